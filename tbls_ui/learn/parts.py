"""What the lessons and exercises have in common.

A class asks for the same few things at once, so those are cached for all visitors. A visitor's own example is not.
"""

from collections.abc import Collection
from functools import lru_cache
from html import escape
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import capitalised
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.teaching import exercises, trials
from tbls_ui.player.component import Listener, show_graph, show_player
from tbls_ui.player.landscape import landscape
from tbls_ui.player.payload import Payload, file_order, graph_payload, run_payload
from tbls_ui.printing.lists_table import lists_html
from tbls_ui.shell.session import visit

NO_PAIRS = np.empty(0, dtype=np.int64)

_ROW_HEIGHT = 40  # pixels of a graph for each agent of the longer side, at least
_SHORT_LISTS, _SHORT_LIST = 6, 36  # how many lists of a side, and of how many characters, fit beside a graph

exercise = lru_cache(maxsize=256)(exercises.exercise)
_shared_trial = lru_cache(maxsize=64)(trials.trial)


def trial(instance: Instance, settings: Settings, moves: Moves = ()) -> Result:
    current = visit()
    if instance is current.own:
        return current.remember(f"trial {settings}", (instance, moves), lambda: trials.trial(instance, settings, moves))
    return _shared_trial(instance, settings, moves)


def revealed(key: str, question: str, label: str = "Show the answer") -> bool:
    """Asks the question, and holds its answer back until the button has been pressed."""
    seen: set[str] = st.session_state.setdefault("lesson.revealed", set())
    if key not in seen:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{question}**", width="content")
            st.button(label, key=f"reveal.{key}", on_click=seen.add, args=(key,))
    return key in seen


def stepper(key: str, count: int, unit: str = "Step") -> int:
    places: dict[str, int] = st.session_state.setdefault("lesson.steps", {})
    at = places.get(key, 0)
    # The key tells clicks.js that quick clicks here are meant.
    with st.container(horizontal=True, vertical_alignment="center", key=f"stepper-{key}"):
        st.button("Back", disabled=at == 0, on_click=places.update, args=({key: max(at - 1, 0)},))
        ahead = {key: min(at + 1, count - 1)}
        st.button("Forward", type="primary", disabled=at == count - 1, on_click=places.update, args=(ahead,))
        st.markdown(f"{unit} {at + 1} of {count}")
    return at


def graph(
    instance: Instance, matching: Ints, key: str, height: int = 360, on_pick: Listener | None = None, **options: Any
) -> None:
    """A graph whose agents stand in the order of their lists, whatever the matching."""
    height = max(height, _ROW_HEIGHT * _longer_side(instance))
    options.setdefault("rows", file_order(instance))
    show_graph(graph_payload(instance, matching, pickable=on_pick is not None, **options), key, height, on_pick)


class Panes(NamedTuple):
    picture: DeltaGenerator
    beside: DeltaGenerator
    lists: DeltaGenerator


def panes(instance: Instance) -> Panes:
    """Short lists stand beside the picture. Long ones go below it, or they would push the controls off the screen."""
    picture, beside = st.columns(2)
    named = (", ".join([name, *chain(*ties)]) for name, ties in zip(instance.names, instance.all_ties(), strict=True))
    are_short = _longer_side(instance) <= _SHORT_LISTS and max(map(len, named)) <= _SHORT_LIST
    return Panes(picture, beside, beside if are_short else st.container())


def _longer_side(instance: Instance) -> int:
    return max(len(instance.left), len(instance.right))


def lists(instance: Instance, order: Ints | None = None, struck: Collection[int] = ()) -> None:
    split = len(instance.left)
    for column, side, agents in zip(
        st.columns(2), instance.sides, (range(split), range(split, len(instance.names))), strict=True
    ):
        column.html(f"<b>{escape(capitalised(side.many))}, best first</b>{lists_html(instance, agents, order, struck)}")


def player(result: Result, *views: str) -> None:
    payload = _payload.__wrapped__(result, views) if result.instance is visit().own else _payload(result, views)
    show_player(payload)


@lru_cache(maxsize=8)
def _payload(result: Result, views: tuple[str, ...]) -> Payload:
    payload = run_payload(result, rows=file_order(result.instance))
    known = landscape(result.instance) if "all" in views else None
    version = f"{payload['version']}.{views[0]}"
    payload["ending"] = ""  # it would answer the lesson's question
    return payload | {"views": views, "opensIn": views[0], "landscape": known, "height": 540, "version": version}
