"""What the lessons and exercises have in common.

A class asks for the same few things at once, and none is anyone's own, so they are cached for all visitors.
"""

from functools import lru_cache
from typing import Any

import numpy as np
import streamlit as st

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import capitalised
from tbls_core.runs.result import Result
from tbls_core.teaching import exercises, trials
from tbls_ui.player.component import Listener, show_graph, show_player
from tbls_ui.player.ordering import drawing_order
from tbls_ui.player.payload import graph_payload, run_payload
from tbls_ui.shell.lists_table import lists_html

NO_PAIRS = np.empty(0, dtype=np.int64)

trial = lru_cache(maxsize=64)(trials.trial)
exercise = lru_cache(maxsize=256)(exercises.exercise)
_run_payload = lru_cache(maxsize=8)(run_payload)


@lru_cache(maxsize=256)
def rows_for(instance: Instance, *pairs: int) -> Ints:
    return drawing_order(instance, np.array(pairs, dtype=np.int64))


def graph(
    instance: Instance, matching: Ints, key: str, height: int = 360, on_pick: Listener | None = None, **options: Any
) -> None:
    """A graph whose agents stay where they are, whatever the matching."""
    options.setdefault("rows", rows_for(instance))
    show_graph(graph_payload(instance, matching, pickable=on_pick is not None, **options), key, height, on_pick)


def lists(instance: Instance, order: Ints | None = None) -> None:
    split = len(instance.left)
    for column, side, agents in zip(
        st.columns(2), instance.sides, (range(split), range(split, len(instance.names))), strict=True
    ):
        column.html(f"<b>{capitalised(side.many)}, best first</b>{lists_html(instance, agents, order)}")


def player(result: Result, *views: str) -> None:
    show_player(_run_payload(result) | {"views": views, "height": 540})
