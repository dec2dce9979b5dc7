"""What one visitor has chosen. It lasts while they move between pages, and nobody else sees it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar
from uuid import uuid4

import streamlit as st

from tbls_core.experiments.rows import Row
from tbls_core.files.samples import load_sample
from tbls_core.files.sources import Source
from tbls_core.model.instance import Instance
from tbls_core.runs.hand_moves import Moves, last_steerable
from tbls_core.runs.project import Project
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_ui.player.replay import Replay
from tbls_ui.shell.comparison_store import Store
from tbls_ui.shell.limits import most_iterations
from tbls_ui.shell.uploads import Upload

Value = TypeVar("Value")

FIRST_SAMPLE = "table-1"
_UNDONE = 20  # decisions that can be taken back
LESSON, EXERCISE = "lesson.topic", "lesson.exercise"  # the keys of the widgets that an address can set
TEXT, TEXT_IN_USE = "editor.text", "editor.clean"  # and of the typed lists, as they are and as they were last read


@dataclass
class Visit:
    project: Project = field(default_factory=lambda: Project.of(load_sample(FIRST_SAMPLE)))
    earlier: list[Project] = field(default_factory=list)  # to undo to
    recipe: dict[str, Any] | None = None  # the arguments of `generate`, if the instance came from it
    own_project: Project | None = None  # the last that was uploaded, typed or worked on, which could not be had again
    saved: tuple[Project, Settings] | None = None  # as they were when they were last saved or opened
    restored: Result | None = None  # from a saved allocation; it stands in for its search
    upload: Upload = field(default_factory=Upload)
    moves: Moves = ()
    runs: dict[str, SlicedRun] = field(default_factory=dict)  # the main run, and the second one on the plots
    cancelled: set[str] = field(default_factory=set)
    largest_seen: int = 0  # of the stable matchings that any run has found of this instance
    opened: Result | None = None  # from a run file; it stands until the instance, a setting or a move changes
    steps_from: int | None = None  # the iteration whose steps the player has asked for
    moment: int | None = None  # the iteration that the player has asked to open, where the log only sums up
    wants_landscape: bool = False  # whether it has asked for all the stable matchings
    course: list[Replay] = field(default_factory=list)
    typed: Instance | None = None  # an address may hold lists that were typed, and never those of an upload
    start: dict[str, Any] | None = None  # where the player is to begin, once
    elsewhere: Source | None = None  # a matching to check
    comparison: Store = field(default_factory=Store)
    table: tuple[str, dict[str, list[Row]], list[str]] | None = None  # opened: its name, its parts, and notes on it
    page: str = ""
    link_fault: str = ""
    not_restored: list[str] = field(default_factory=list)  # what the address said that it could not hold
    widget_pages: dict[str, str] = field(default_factory=dict)  # where each kept widget was last drawn
    _made: dict[str, tuple[object, Any]] = field(default_factory=dict)
    _lasting: dict[str, tuple[object, Any]] = field(default_factory=dict)

    @property
    def instance(self) -> Instance:
        return self.project.instance

    @property
    def own(self) -> Instance | None:
        return self.own_project.instance if self.own_project else None

    def choose(self, instance: Instance, *, own: bool = False, recipe: dict[str, Any] | None = None) -> None:
        self.open(self.own_project if self.own_project and instance is self.own else Project.of(instance), own, recipe)

    def open(self, project: Project, own: bool = True, recipe: dict[str, Any] | None = None) -> None:
        if project is not self.own_project:
            self.earlier = []
            if own:
                self.saved = self.restored = None
        self._turn_to(project, recipe)
        self.own_project = project if own else self.own_project

    def amend(self, project: Project) -> None:
        """A decision about the allocation in hand, which can be undone."""
        self.earlier = [*self.earlier[-_UNDONE:], self.project]
        self._go_on_with(project)

    def undo(self) -> None:
        if self.earlier:
            self._go_on_with(
                replace(self.earlier.pop(), title=self.project.title, hides_names=self.project.hides_names)
            )

    def present(self, **how: Any) -> None:
        """Change the title, or whether names are hidden."""
        is_own, self.project = self.project is self.own_project, replace(self.project, **how)
        self.own_project = self.project if is_own or self.project.has_decisions else self.own_project

    def _go_on_with(self, project: Project) -> None:
        if project.instance is not self.instance:
            self._turn_to(project, None)
        self.project = self.own_project = project

    def _turn_to(self, project: Project, recipe: dict[str, Any] | None) -> None:
        self.project, self.recipe = project, recipe
        self.moves, self.opened, self.start, self.steps_from = (), None, None, None
        self.moment, self.wants_landscape = None, False
        for slot, run in list(self.runs.items()):
            if run.instance is not project.to_solve or run.keep is None:  # or it has tried out this very change
                self.runs.pop(slot).cancel()
        self._made.clear()
        self.elsewhere, self.largest_seen, self.upload.waiting = None, 0, False
        if self.page:  # and so not on arrival
            self.forget_the_link()

    def moves_for(self, settings: Settings) -> Moves:
        """Moves that this algorithm does not reach wait for one that does."""
        last = min(last_steerable(settings), most_iterations(settings.algorithm))
        return tuple(move for move in self.moves if move.iteration <= last)

    def forget_the_link(self) -> None:
        self.link_fault, self.not_restored = "", []

    def stop_work(self) -> None:
        self.comparison.stop()
        for run in list(self.runs.values()):
            run.cancel()

    def start_at(self, *, play: bool = False, **place: object) -> None:
        self.start = {"token": uuid4().hex, "play": play, "place": place}

    def remember(self, name: str, source: object, make: Callable[[], Value], lasting: bool = False) -> Value:
        """Keep one value under this name until its source changes or, unless it is ``lasting``, the instance does."""
        made = self._lasting if lasting else self._made
        if name not in made or made[name][0] != source:
            made.pop(name, None)  # so that the old and the new are not held at once
            made[name] = (source, make())
        value: Value = made[name][1]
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


def has_unused_text() -> bool:
    return bool(st.session_state.get(TEXT) != st.session_state.get(TEXT_IN_USE))


def kept(key: str, default: object) -> dict[str, Any]:
    """The arguments for a widget that keeps its value from page to page."""
    current = visit()
    # The same key on another page is another widget, which `persist_state` alone would start afresh.
    if current.widget_pages.get(key) != current.page or key not in st.session_state:
        st.session_state[key] = st.session_state.get(key, default)
    current.widget_pages[key] = current.page
    return {"key": key, "persist_state": "session"}
