"""The allocations that a visitor has open. Choosing another one sets the first aside, and loses nothing."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any
from uuid import uuid4

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Decision
from tbls_core.decisions.state import State
from tbls_core.files.samples import load_sample
from tbls_core.files.uploads import Upload, read_upload
from tbls_core.model.words import joined
from tbls_ui.shell.limits import PAGE_LIMITS
from tbls_ui.wording.results import title_of

FIRST_SAMPLE = "table-1"
_MOST_OPEN = 4  # of the visitor's own


class Origin(Enum):
    EXAMPLE = auto()  # a sample or a generated instance, which can be had again
    TYPED = auto()
    FILES = auto()
    SAVED = auto()  # a saved allocation or run


@dataclass(eq=False)
class Work:
    """One history, and the steps that wait for the organiser's word before they join it."""

    history: History
    origin: Origin
    recipe: dict[str, Any] | None = None  # the arguments of `generate`, if the data came from it
    pending: list[tuple[Decision, ...]] = field(default_factory=list)
    revision: int = 0  # rises with every step, Undo and Redo, so that a click can be tied to what it was meant for
    method_revision: int = 0  # rises when the settings form must be set to the history's method
    saved_revision: int | None = None  # at which it was last saved or opened
    id: str = field(default_factory=lambda: uuid4().hex)
    _upload: tuple[tuple[object, ...], Upload] | None = None

    @property
    def is_own(self) -> bool:
        """Whether the visitor made it, so that it would be lost if it were closed. A plain sample would not be."""
        return self.origin is not Origin.EXAMPLE or self.has_decisions_on_seats

    @property
    def has_decisions_on_seats(self) -> bool:
        """Whether the history has any, counting the steps that Redo would bring back."""
        history = self.history
        return replace(history, steps=(*history.steps, *history.undone)).has_decisions_on_seats

    @property
    def title(self) -> str:
        state = self.history.state
        if state.title or state.files:
            return state.title or joined([file.name for file in state.files])
        return title_of(self.history.base) if self.history.data else "Your files"

    @property
    def pending_decisions(self) -> tuple[Decision, ...]:
        return tuple(decision for step in self.pending for decision in step)

    @property
    def state_in_hand(self) -> State:
        """The state as it would be with the pending steps."""
        return self.history.state.after(self.pending_decisions)

    def upload(self, state: State | None = None) -> Upload:
        """Read the files of a state, by default of ``state_in_hand``. The last reading is cached."""
        state = state or self.state_in_hand
        if self._upload is None or self._upload[0] != (state.files, state.answers):
            self._upload = None  # so that the old and the new are not held at once
            self._upload = (state.files, state.answers), read_upload(state, PAGE_LIMITS)
        return self._upload[1]

    def has_read(self, state: State) -> bool:
        return self._upload is not None and self._upload[0] == (state.files, state.answers)

    def go_on_with(self, history: History) -> None:
        """Make this the work's history."""
        old, new = self.history.state, history.state
        if (old.settings, old.steering) != (new.settings, new.steering) or history.undone:
            self.method_revision += 1
        self.history = history
        self.revision += 1

    def undo(self) -> None:
        if self.pending:
            self.pending.pop()
            self.revision += 1
        else:
            self.go_on_with(self.history.undo())

    def redo(self) -> None:
        self.go_on_with(self.history.redo())
        self.method_revision += 1


def _first_work() -> Work:
    return Work(History.start(load_sample(FIRST_SAMPLE)), Origin.EXAMPLE)


@dataclass
class Desk:
    works: list[Work] = field(default_factory=lambda: [_first_work()])  # the most recently used first

    @property
    def in_use(self) -> Work:
        """The work that the pages show. While an upload cannot be read yet, that is the work before it."""
        if all(work.history.data is None for work in self.works):
            self.works.append(_first_work())
        return next(work for work in self.works if work.history.data is not None)

    @property
    def waiting(self) -> Work | None:
        """The upload that has questions open, unless something else has been chosen since."""
        first = self.works[0]
        return first if first.history.data is None and first.history.state.files else None

    @property
    def with_files(self) -> Work | None:
        """The work that the Upload tab shows."""
        first = self.works[0]
        return first if first.origin in (Origin.FILES, Origin.SAVED) or first.state_in_hand.files else None

    @property
    def own(self) -> Work | None:
        return next((work for work in self.works if work.is_own and work.history.data is not None), None)

    @property
    def set_aside(self) -> list[Work]:
        return [work for work in self.works[1:] if work.is_own]

    def turn_to(self, work: Work) -> None:
        """Put this work first. Plain samples are closed, and so are the oldest works if too many are open.

        Works with decisions on seats are the last to be closed.
        """
        in_use = self.in_use if work.history.data is None else None
        others = [other for other in self.works if other is not work and not _is_empty(other)]
        own = [other for other in others if other.is_own and not _is_retyped(other, work)]
        kept = sorted(own, key=lambda other: not other.has_decisions_on_seats)[: _MOST_OPEN - 1]
        self.works = [work, *(other for other in others if other in kept or other is in_use)]


def _is_empty(work: Work) -> bool:
    return work.history.data is None and not work.history.state.files and not work.history.undone


def _is_retyped(old: Work, new: Work) -> bool:
    return old.origin is new.origin is Origin.TYPED and not old.has_decisions_on_seats
