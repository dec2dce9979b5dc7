"""Running a comparison algorithm in slices, as TBLS is run. Such a run keeps its best matching, but no log to play."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tbls_core.compiled.compiler import working_clock
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Lists, frozen
from tbls_core.runs.events import Detail, Move
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_core.runs.summaries import Summary, with_summaries
from tbls_core.runs.trace import empty_trace
from tbls_core.solvers.baselines.seats import Seats
from tbls_core.solvers.baselines.walk import Walk, new_walk

_SLICE_SECONDS = 0.02  # what a slice should take. Each is sized by the speed of the one before
_MAX_SLICE_GROWTH = 16  # times the slice before, since a very short one is not timed reliably
# The first slice has no speed to go by, so it is limited in two ways.
_FIRST_SLICE_ITERATIONS = 1000
_FIRST_SLICE_WORK = 1_000_000  # iterations times agents


class _BaselineRun(SlicedRun):
    """What the single passes and the local searches share. Both keep their state in a ``Walk``."""

    def __init__(self, instance: Instance, settings: Settings, moves: Moves, detail: Detail) -> None:
        super().__init__(instance, settings, moves, detail)
        self.walk = new_walk(instance, self._lists, settings.seed)

    @property
    def iteration(self) -> int:
        return int(self.walk.progress["iteration"])

    def growth(self) -> list[tuple[int, int]]:
        sizes = np.flatnonzero(self.walk.reached_in != NOBODY)
        return list(zip(self.walk.reached_in[sizes].tolist(), sizes.tolist(), strict=True))

    def result(self) -> Result:
        """The largest stable matching seen or, if there was none, the unstable one that the search has come to."""
        with self._lock:
            if self.iteration < 0:
                self.advance()
            if growth := self.growth():
                found_in, _ = growth[-1]
                partner = self.walk.best
            else:
                found_in = self.iteration
                partner = self.walk.seats.partner
            matching = frozen(partner[partner != NOBODY])
            summaries = [
                Summary(0, matching[:0], is_better=True, move=Move.START),
                Summary(found_in, matching, is_better=True),
                Summary(self.iteration, matching, is_better=False),
            ]
            trace = with_summaries(empty_trace(self._lists), summaries)
            return Result.checked(self.instance, self.settings, matching, trace, self.ending)


class SinglePass(_BaselineRun):
    """The run of an algorithm that builds one stable matching and stops. All of it is iteration 0."""

    def __init__(self, fill_seats: Callable[[Lists, Seats], None], *run_arguments: Any) -> None:
        super().__init__(*run_arguments)
        self._fill_seats = fill_seats

    @property
    def stop(self) -> Stop:
        return Stop.SINGLE_PASS if self.iteration >= 0 else Stop.EARLY

    def _advance(self, until: int | None) -> None:
        if self.iteration >= 0:
            return
        walk = self.walk
        self._fill_seats(self._lists, walk.seats)
        size = walk.seats.size[0]
        walk.best[:] = walk.seats.partner
        walk.reached_in[size] = 0
        walk.progress["best_size"] = size
        walk.progress["iteration"] = 0


class LocalSearch(_BaselineRun):
    """The run of a local search. ``search_until`` goes on from the walk's state, up to the iteration it is given."""

    def __init__(
        self, search_until: Callable[[Lists, Walk, int], None], *run_arguments: Any, has_slow_iterations: bool = False
    ) -> None:
        super().__init__(*run_arguments)
        self._search_until = search_until
        self._slice_iterations = 1
        if not has_slow_iterations:
            self._slice_iterations += min(_FIRST_SLICE_WORK // len(self._lists.capacity), _FIRST_SLICE_ITERATIONS)

    @property
    def stop(self) -> Stop:
        progress = self.walk.progress
        if progress["best_size"] == progress["perfect_size"]:
            return Stop.SIDE_FULL
        return Stop.EARLY if self.iteration < self.limit else Stop.ITERATION_LIMIT

    def _advance(self, until: int | None) -> None:
        first = self.iteration
        if first < 0:
            self._search_until(self._lists, self.walk, 0)  # the opening is a slice of its own
            return
        last = min(self.limit, first + self._slice_iterations)
        if until is not None:
            last = min(last, until)
        began = working_clock()
        self._search_until(self._lists, self.walk, last)
        seconds = max(working_clock() - began, _SLICE_SECONDS / _MAX_SLICE_GROWTH)
        self._slice_iterations = 1 + int((last - first) * _SLICE_SECONDS / seconds)
