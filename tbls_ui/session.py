"""What one visitor has chosen. It lasts while they move between pages, and nobody else sees it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar
from uuid import uuid4

import streamlit as st

from tbls_core.experiments.rows import Row
from tbls_core.formats.sources import Source
from tbls_core.instance import Instance
from tbls_core.result import Result
from tbls_core.samples import load_sample
from tbls_core.sliced import SlicedRun
from tbls_core.steering import Moves
from tbls_ui.compare.store import Store

Value = TypeVar("Value")


@dataclass
class Visit:
    instance: Instance = field(default_factory=lambda: load_sample("table-1"))
    recipe: dict[str, Any] | None = None  # the arguments of `generate`, if the instance came from it
    own: Instance | None = None  # the last instance uploaded or typed, which could not be had again
    files: tuple[Source, ...] = ()  # the last upload, kept so that its reading can be corrected later
    uploads: int = 0  # how many there have been
    moves: Moves = ()
    runs: dict[str, SlicedRun] = field(default_factory=dict)  # the main run, and the second one on the plots
    cancelled: set[str] = field(default_factory=set)
    opened: Result | None = None  # from a run file; it stands until the instance, a setting or a move changes
    steps_from: int | None = None  # the iteration whose steps the player has asked for
    start: dict[str, Any] | None = None  # where the player is to begin, once
    comparison: Store = field(default_factory=Store)
    table: tuple[str, dict[str, list[Row]], list[str]] | None = None  # opened: its name, its parts, and notes on it
    page: str = ""
    link_fault: str = ""
    widget_pages: dict[str, str] = field(default_factory=dict)  # where each kept widget was last drawn
    _made: dict[str, tuple[object, Any]] = field(default_factory=dict)

    def choose(self, instance: Instance, *, own: bool = False, recipe: dict[str, Any] | None = None) -> None:
        self.instance, self.recipe = instance, recipe
        self.moves, self.opened, self.start, self.steps_from = (), None, None, None
        for run in self.runs.values():
            run.cancel()
        self.runs.clear()
        if own:
            self.own = instance

    def stop_work(self) -> None:
        self.comparison.stop()
        for run in list(self.runs.values()):
            run.cancel()

    def start_at(self, *, play: bool = False, **place: object) -> None:
        self.start = {"token": uuid4().hex, "play": play, "place": place}

    def remember(self, name: str, source: object, make: Callable[[], Value]) -> Value:
        """Keep one value under this name, and make it again only when its source changes."""
        if name not in self._made or self._made[name][0] != source:
            self._made[name] = (source, make())
        value: Value = self._made[name][1]
        return value


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state.visit = Visit()
    current: Visit = st.session_state.visit
    return current


@st.cache_resource(scope="session", on_release=Visit.stop_work, show_spinner=False)
def stop_when_gone(_visit: Visit) -> Visit:
    """Streamlit releases this when the visitor's connection closes."""
    return _visit


def kept(key: str, default: object) -> dict[str, Any]:
    """The arguments for a widget that keeps its value from page to page."""
    current = visit()
    # The same key on another page is another widget, which `persist_state` alone would start afresh.
    if current.widget_pages.get(key) != current.page or key not in st.session_state:
        st.session_state[key] = st.session_state.get(key, default)
    current.widget_pages[key] = current.page
    return {"key": key, "persist_state": "session"}
