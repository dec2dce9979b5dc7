"""What one visitor has chosen. It lasts while they move between pages, and nobody else sees it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import streamlit as st

from tbls_core.instance import Instance
from tbls_core.samples import load_sample

if TYPE_CHECKING:
    from tbls_core.search.run import Run

Value = TypeVar("Value")


@dataclass
class Visit:
    instance: Instance = field(default_factory=lambda: load_sample("table-1"))
    own: Instance | None = None  # the last instance uploaded or typed, which could not be had again
    run: "Run | None" = None
    cancelled: bool = False
    autoplay: str | None = None
    page: str = ""
    widget_pages: dict[str, str] = field(default_factory=dict)  # where each kept widget was last drawn
    _made: dict[str, tuple[object, Any]] = field(default_factory=dict)

    def choose(self, instance: Instance, *, own: bool = False) -> None:
        self.instance = instance
        if own:
            self.own = instance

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


def kept(key: str, default: object) -> dict[str, Any]:
    """The arguments for a widget that keeps its value from page to page."""
    current = visit()
    # The same key on another page is another widget, which `persist_state` alone would start afresh.
    if current.widget_pages.get(key) != current.page or key not in st.session_state:
        st.session_state[key] = st.session_state.get(key, default)
    current.widget_pages[key] = current.page
    return {"key": key, "persist_state": "session"}


def title_of(instance: Instance) -> str:
    return instance.title or "Your instance"
