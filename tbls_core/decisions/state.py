"""What the decisions so far add up to. It holds only what the organiser said, and nothing that was worked out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

from tbls_core.decisions.blobs import Blob
from tbls_core.model.allocation import ManualSeat
from tbls_core.model.edits import Edits
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.settings import Settings


@dataclass(frozen=True)
class File:
    name: str
    content: bytes = field(repr=False)

    @cached_property
    def blob(self) -> Blob:
        return Blob.of(self.content)


@dataclass(frozen=True)
class State:
    files: tuple[File, ...] = ()
    answers: Mapping[str, Any] = field(default_factory=dict)  # as a mapping file holds them
    edits: Edits = field(default_factory=Edits)
    settings: Settings = field(default_factory=Settings)
    steering: Moves = ()
    manual: tuple[ManualSeat, ...] = ()
    announced_on: str | None = None  # as in 2027-01-31
    moves_nobody: bool = False
    title: str = ""

    def after(self, decisions: Iterable["_Applies"]) -> "State":
        state = self
        for decision in decisions:
            changed = decision.apply(state)
            # Steering numbers the entries of the lists, and so does not outlast a change to them.
            is_stale = (changed.files, changed.answers, changed.edits) != (state.files, state.answers, state.edits)
            state = replace(changed, steering=()) if is_stale else changed
        return state


class _Applies(Protocol):
    def apply(self, state: State) -> State: ...
