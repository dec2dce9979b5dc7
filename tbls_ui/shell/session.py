"""One visit, in parts by how long each lasts. It follows the visitor from page to page, and nobody else sees it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import RLock
from typing import Any, TypeVar
from urllib.parse import urlencode
from uuid import uuid4

import streamlit as st

from tbls_core.decisions.history import History
from tbls_core.experiments.rows import Row
from tbls_core.files.sources import Source
from tbls_core.model.instance import Instance
from tbls_core.runs.hand_moves import Moves, last_steerable
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_ui.player.replay import Replay
from tbls_ui.shell.comparison_store import Store
from tbls_ui.shell.desk import Desk, Origin, Work
from tbls_ui.shell.limits import most_iterations
from tbls_ui.shell.redrawing import Redrawing

Value = TypeVar("Value")

MAIN_RUN, SECOND_RUN = "main", "second"  # in ``Search.runs``
LESSON, EXERCISE = "lesson.topic", "lesson.exercise"  # the keys of the widgets that an address can set
TEXT, TEXT_IN_USE = "editor.text", "editor.clean"  # and of the typed lists, as they are and as they were last read


class Memo:
    """A cache with one value under each name, which is made again when its source changes."""

    def __init__(self) -> None:
        self._made: dict[str, tuple[object, Any]] = {}

    def remember(self, name: str, source: object, make: Callable[[], Value]) -> Value:
        made = self._made.get(name)
        if made is None or made[0] != source:
            made = None
            self._made.pop(name, None)  # so that the old and the new are not held at once
            made = self._made[name] = (source, make())
        value: Value = made[1]
        return value


@dataclass(frozen=True)
class Cancellation:
    """The run with these settings and moves goes no further than this iteration."""

    settings: Settings
    moves: Moves
    iteration: int

    def is_of(self, settings: Settings, moves: Moves) -> bool:
        return (self.settings, self.moves) == (settings, moves)


@dataclass
class Search:
    """The runs on one instance, and the player's place in them. It lasts as long as that instance is in use."""

    work: Work
    instance: Instance
    steering: Moves = ()
    steerings: int = 0  # requests to steer so far. One that repeats a move changes nothing else that the player sees
    runs: dict[str, SlicedRun] = field(default_factory=dict)  # by what each is for: the main run, a preview, a goal
    cancelled: dict[str, Cancellation] = field(default_factory=dict)  # by the same names
    largest_seen: int = 0  # of the stable matchings that any run has found
    opened: Result | None = None  # from a run file; it stands until a setting or a move changes
    steps_from: int | None = None  # the iteration whose steps the player has asked for
    opened_at: int | None = None  # the iteration that the player has asked to open, where the log only sums up
    wants_landscape: bool = False  # whether it has asked for all the stable matchings
    start: dict[str, Any] | None = None  # where the player is to begin, once
    wanted_replay: Replay | None = None  # from the click until the file has been handed over
    elsewhere: Source | None = None  # a matching to check
    redrawing: Redrawing = field(default_factory=Redrawing)
    memo: Memo = field(default_factory=Memo)

    def steering_for(self, settings: Settings) -> Moves:
        """Return the moves by hand that a run with these settings reaches. The others are kept for other settings."""
        last = min(last_steerable(settings), most_iterations(settings.algorithm))
        return tuple(move for move in self.steering if move.iteration <= last)

    def start_at(self, *, play: bool = False, **moment: str) -> None:
        self.start = {"token": uuid4().hex, "play": play, "query": urlencode(moment)}

    def stop(self) -> None:
        self.redrawing.stop()
        for run in list(self.runs.values()):
            run.cancel()


@dataclass
class Arrival:
    """What the address could not do. It is shown until it is dismissed, or another instance is chosen."""

    fault: str = ""
    not_restored: list[str] = field(default_factory=list)  # keys of what an address cannot hold


@dataclass
class Visit:
    # These last as long as the visit. The visitor's browser also keeps what is on the desk.
    desk: Desk = field(default_factory=Desk)
    course: list[Replay] = field(default_factory=list)
    comparison: Store = field(default_factory=Store)
    table: tuple[str, dict[str, list[Row]], list[str]] | None = None  # opened: its name, its parts, and notes on it
    memo: Memo = field(default_factory=Memo)
    arrival: Arrival = field(default_factory=Arrival)
    widget_pages: dict[str, str] = field(default_factory=dict)  # where each kept widget was last drawn
    # These last until the next run of a page.
    page: str = ""
    has_just_come: bool = True  # to that page
    requests: list[Callable[["Visit"], None]] = field(default_factory=list)  # what clicks have asked for
    refusal: list[str] = field(default_factory=list)  # why the last of them could not be done
    goes_to_the_files: bool = False  # Undo has reopened a question about them
    lock: RLock = field(default_factory=RLock)  # a page's run may overlap with the one that it interrupts
    _search: Search | None = None

    @property
    def work(self) -> Work:
        return self.desk.in_use

    @property
    def history(self) -> History:
        return self.work.history

    @property
    def instance(self) -> Instance:
        return self.history.instance

    @property
    def own(self) -> Instance | None:
        """The instance that was last uploaded, typed or decided on, if any."""
        return work.history.instance if (work := self.desk.own) else None

    @property
    def search(self) -> Search:
        """The runs on the present instance. A change of instance starts afresh, so nothing stale can be shown."""
        work, old = self.work, self._search
        if old is not None and old.work is work and old.instance is work.history.instance:
            return old
        if old is not None:
            old.stop()
        self._search = Search(work, work.history.instance, work.history.state.steering)
        return self._search

    def remember(self, name: str, source: object, make: Callable[[], Value]) -> Value:
        """Keep one value under this name until its source, or the instance, changes."""
        return self.search.memo.remember(name, source, make)

    def choose(self, instance: Instance, origin: Origin = Origin.EXAMPLE, recipe: dict[str, Any] | None = None) -> None:
        self.turn_to(Work(History.start(instance), origin, recipe))

    def turn_to(self, work: Work) -> None:
        self.desk.turn_to(work)
        if self.page:  # which is empty while the address is being opened
            self.arrival = Arrival()

    def stop_work(self) -> None:
        self.comparison.stop()
        if self._search is not None:
            self._search.stop()


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state.visit = Visit()
    current: Visit = st.session_state.visit
    return current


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
