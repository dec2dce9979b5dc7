"""The record of a run, from which the matching and the tie-breaking after any iteration are rebuilt."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbls_core.model.lists import Flags, Ints, Lists, zeros
from tbls_core.runs.events import ROW, STAND_INS, Event


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """A ``ROW`` for each iteration, from 0, and the events of all of them in order.

    In our long searches the later rows are summaries. Methods that take an ``iteration`` mean the number of a row.
    """

    lists: Lists
    rows: NDArray[np.void]
    kinds: NDArray[np.uint8]
    subjects: Ints
    big_m: float
    repair_budget: int
    # What summaries would hide, if there are any: ``TALLIES`` by ``Move``, and (iteration, size) of each record size.
    tallies: Ints | None = None
    gains: tuple[tuple[int, int], ...] = ()

    @property
    def iterations(self) -> int:
        return int(self.rows["iteration"][-1])

    @property
    def last(self) -> int:
        return len(self.rows) - 1

    @property
    def best_iteration(self) -> int:
        return int(self.rows["best_iteration"][-1])

    @property
    def sizes(self) -> Ints:
        return self.rows["matched"]

    @property
    def costs(self) -> Ints:
        return np.abs(self.rows["left_sum"] - self.rows["right_sum"])  # type: ignore[no-any-return]

    @property
    def evaluations(self) -> NDArray[Any]:
        """The paper's E after each iteration."""
        return self.sizes * self.big_m + self.rows["slack"]  # type: ignore[no-any-return]

    @property
    def nbytes(self) -> int:
        return self.rows.nbytes + self.kinds.nbytes + self.subjects.nbytes

    @property
    def is_single(self) -> Flags:
        """By row: whether it is one iteration, and does not stand for many."""
        return ~np.isin(self.rows["move"], STAND_INS)

    def events(self, iteration: int) -> list[tuple[Event, int]]:
        """What one iteration recorded, as (event, subject)."""
        span = slice(self._end(iteration - 1) if iteration else 0, self._end(iteration))
        return list(zip(map(Event, self.kinds[span].tolist()), self.subjects[span].tolist(), strict=True))

    def matching_at(self, iteration: int) -> Ints:
        """The pairs matched after an iteration: those added more often than removed."""
        added, removed = (
            np.bincount(self._subjects(event, iteration), minlength=self.lists.pair_count)
            for event in (Event.ADDED, Event.REMOVED)
        )
        return np.flatnonzero(added > removed)

    def tie_breaking_at(self, iteration: int) -> Ints:
        """All entries in their strict order after an iteration: within a tie, the last promoted is first."""
        promoted = self._subjects(Event.PROMOTED, iteration)
        latest = np.full(len(self.lists.owner), -1)
        np.maximum.at(latest, promoted, np.arange(len(promoted)))
        return np.lexsort((-latest, self.lists.tie_start))

    def agrees_with(self, other: "Trace") -> bool:
        """Whether both tell the same story as far as the shorter goes, whatever detail either has."""
        last = min(self.last, other.last)
        columns = ("move", "adjusted", "matched", "fell_back", "best_iteration")
        return all(
            np.array_equal(self.rows[name][: last + 1], other.rows[name][: last + 1]) for name in columns
        ) and all(
            np.array_equal(self._subjects(event, last), other._subjects(event, last))
            for event in (Event.PROMOTED, Event.ADDED, Event.REMOVED)
        )

    def _end(self, iteration: int) -> int:
        if not 0 <= iteration <= self.last:
            raise IndexError(f"This run has iterations 0 to {self.last}, not {iteration}.")
        return int(self.rows["events_end"][iteration])

    def _subjects(self, event: Event, iteration: int) -> Ints:
        end = self._end(iteration)
        return self.subjects[:end][self.kinds[:end] == event]  # type: ignore[no-any-return]


def empty_trace(lists: Lists) -> Trace:
    """For a run that keeps no log as it goes, and adds summaries to this."""
    return Trace(lists, np.zeros(0, ROW), np.empty(0, np.uint8), zeros(0), 0.0, 0)
