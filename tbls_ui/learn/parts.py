"""The building blocks of the lessons and exercises: runs, graphs, lists, the player and a few controls.

A whole class opens the same lesson at once, so work on the built-in examples is cached for all visitors. Work on a
visitor's own example never goes into a shared cache.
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

_MIN_ROW_HEIGHT = 40  # pixels of a graph for each agent of the longer side
_PLAYER_HEIGHT = 540  # pixels
# The most that fits beside a graph:
_MAX_LISTS_BESIDE = 6  # lists on one side
_MAX_CHARACTERS_BESIDE = 36  # in one list

exercise = lru_cache(maxsize=256)(exercises.exercise)
_shared_trial = lru_cache(maxsize=64)(trials.trial)


def trial(instance: Instance, settings: Settings, moves: Moves = ()) -> Result:
    """The cached result of a run with every step recorded, steered by any ``moves``."""
    current = visit()
    if instance is current.own:
        return current.remember(f"trial {settings}", (instance, moves), lambda: trials.trial(instance, settings, moves))
    return _shared_trial(instance, settings, moves)


def ask_then_reveal(key: str, question: str, label: str = "Show the answer") -> bool:
    """Draw a question with a button, until the button is pressed. Returns whether it has been, for this ``key``.

    The caller then draws the answer.
    """
    revealed: set[str] = st.session_state.setdefault("lesson.revealed", set())
    if key not in revealed:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{question}**", width="content")
            st.button(label, key=f"reveal.{key}", on_click=revealed.add, args=(key,))
    return key in revealed


def stepper(key: str, count: int, unit: str = "Step") -> int:
    """Draw Back and Forward buttons over ``count`` steps, and return the current one, counted from 0."""
    positions: dict[str, int] = st.session_state.setdefault("lesson.steps", {})
    position, last = positions.get(key, 0), count - 1

    def go_to(target: int) -> None:
        positions[key] = target

    # The container's key tells clicks.js that quick clicks here are meant, and are not one double click.
    with st.container(horizontal=True, vertical_alignment="center", key=f"stepper-{key}"):
        st.button("Back", disabled=position == 0, on_click=go_to, args=(max(position - 1, 0),))
        st.button("Forward", type="primary", disabled=position == last, on_click=go_to, args=(min(position + 1, last),))
        st.markdown(f"{unit} {position + 1} of {count}")
    return position


def graph(
    instance: Instance, matching: Ints, key: str, height: int = 360, on_pick: Listener | None = None, **options: Any
) -> None:
    """Draw a matching. The agents stand in the instance's order, so that they stay put when the matching changes.

    ``height`` is in pixels, and grows if there are many agents. With ``on_pick`` the pairs can be clicked. The other
    ``options`` are those of ``graph_payload``.
    """
    height = max(height, _MIN_ROW_HEIGHT * _longer_side(instance))
    options.setdefault("rows", file_order(instance))
    show_graph(graph_payload(instance, matching, pickable=on_pick is not None, **options), key, height, on_pick)


class Panes(NamedTuple):
    """The containers of a lesson's layout."""

    picture: DeltaGenerator
    beside: DeltaGenerator  # for the controls and the messages
    lists: DeltaGenerator


def panes(instance: Instance) -> Panes:
    """Lay out a lesson. Short lists stand beside the picture, and long ones below it, to keep the controls in view."""
    picture, beside = st.columns(2)
    written_lists = [
        ", ".join([name, *chain(*ties)]) for name, ties in zip(instance.names, instance.all_ties(), strict=True)
    ]
    fit_beside = _longer_side(instance) <= _MAX_LISTS_BESIDE and max(map(len, written_lists)) <= _MAX_CHARACTERS_BESIDE
    return Panes(picture, beside, lists=beside if fit_beside else st.container())


def _longer_side(instance: Instance) -> int:
    return max(len(instance.left), len(instance.right))


def lists(instance: Instance, order: Ints | None = None, struck: Collection[int] = ()) -> None:
    """Draw both sides' lists, with the ties in the tie-breaking ``order`` and the pairs in ``struck`` struck out."""
    agents_by_side = (range(len(instance.left)), range(len(instance.left), len(instance.names)))
    for column, side, agents in zip(st.columns(2), instance.sides, agents_by_side, strict=True):
        column.html(f"<b>{escape(capitalised(side.many))}, best first</b>{lists_html(instance, agents, order, struck)}")


def player(result: Result, *views: str) -> None:
    """Draw the player for a run, with only these views. It opens in the first."""
    is_own_example = result.instance is visit().own
    show_player(_player_payload(result, views) if is_own_example else _shared_player_payload(result, views))


def _player_payload(result: Result, views: tuple[str, ...]) -> Payload:
    payload = run_payload(result, rows=file_order(result.instance))
    return payload | {
        "ending": "",  # the sentence on how the run ended would give away the lesson's answer
        "views": views,
        "opensIn": views[0],
        "landscape": landscape(result.instance) if "all" in views else None,
        "height": _PLAYER_HEIGHT,
        "version": f"{payload['version']}.{views[0]}",
    }


_shared_player_payload = lru_cache(maxsize=8)(_player_payload)
