"""What the decisions so far add up to. It holds only what the organiser said, and nothing that was worked out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

from tbls_core.decisions.blobs import Blob
from tbls_core.model.allocation import ManualSeat
from tbls_core.model.edits import Edits, Pair
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.settings import Settings


@dataclass(frozen=True)
class File:
    """A file that the organiser uploaded or pasted."""

    name: str
    content: bytes = field(repr=False)

    @cached_property
    def blob(self) -> Blob:
        return Blob.of(self.content)


@dataclass(frozen=True)
class OwnAllocation:
    """An allocation that the organiser made in some other way. It may name people who are not, or no longer, known."""

    file_name: str
    pairs: tuple[Pair, ...]
    how_it_was_read: str = ""


@dataclass(frozen=True)
class State:
    """The files, answers, edits, method and manual seats after some decisions. Immutable."""

    files: tuple[File, ...] = ()
    answers: Mapping[str, Any] = field(default_factory=dict)  # as a mapping file holds them
    edits: Edits = field(default_factory=Edits)
    settings: Settings = field(default_factory=Settings)
    steering: Moves = ()
    manual: tuple[ManualSeat, ...] = ()
    announced_on: str | None = None  # as in 2027-01-31
    moves_nobody: bool = False
    title: str = ""
    draw_name: str = ""  # the public phrase or number that gave the seed
    compared_with: OwnAllocation | None = None

    @property
    def people_were_told(self) -> bool:
        """Whether the allocation is announced, or Move nobody is on."""
        return self.announced_on is not None or self.moves_nobody

    def after(self, decisions: Iterable["_Applies"]) -> "State":
        """Return the state after these decisions, in order."""
        state = self
        for decision in decisions:
            changed = decision.apply(state)
            # Steering numbers the entries of the lists, and so does not outlast a change to them.
            is_stale = (changed.files, changed.answers, changed.edits) != (state.files, state.answers, state.edits)
            state = replace(changed, steering=()) if is_stale else changed
        return state


class _Applies(Protocol):
    """A ``Decision``. That class cannot be imported here, because its module imports this one."""

    def apply(self, state: State) -> State: ...
