"""Running a comparison algorithm, in slices as TBLS is. It keeps its best matching, and no log to play."""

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

_SLICE_SECONDS = 0.02
_FIRST_SLICE, _FIRST_SLICE_AGENTS = 1000, 1_000_000  # iterations, and iterations times agents


class _BaselineRun(SlicedRun):
    def __init__(self, instance: Instance, settings: Settings, moves: Moves, detail: Detail) -> None:
        super().__init__(instance, settings, moves, detail)
        self.walk = new_walk(instance, self._lists, settings.seed)

    @property
    def iteration(self) -> int:
        return int(self.walk.now["iteration"])

    def growth(self) -> list[tuple[int, int]]:
        sizes = np.flatnonzero(self.walk.reached != NOBODY)
        return list(zip(self.walk.reached[sizes].tolist(), sizes.tolist(), strict=True))

    def result(self) -> Result:
        """The largest stable matching seen or, if there was none, the unstable one that the search has come to."""
        with self._lock:
            if self.iteration < 0:
                self.advance()
            growth = self.growth()
            found, partner = (growth[-1][0], self.walk.best) if growth else (self.iteration, self.walk.seats.partner)
            matching = frozen(partner[partner != NOBODY])
            summaries = [
                Summary(0, matching[:0], is_better=True, move=Move.START),
                Summary(found, matching, is_better=True),
                Summary(self.iteration, matching, is_better=False),
            ]
            return Result.checked(
                self.instance, self.settings, matching, with_summaries(empty_trace(self._lists), summaries), self.ending
            )


class SinglePass(_BaselineRun):
    def __init__(self, make_the_pass: Callable[[Lists, Seats], None], *given: Any) -> None:
        super().__init__(*given)
        self._make_the_pass = make_the_pass

    @property
    def stop(self) -> Stop:
        return Stop.SINGLE_PASS if self.iteration >= 0 else Stop.EARLY

    def _advance(self, until: int | None) -> None:
        walk = self.walk
        if self.iteration < 0:
            self._make_the_pass(self._lists, walk.seats)
            walk.best[:] = walk.seats.partner
            walk.now["iteration"], walk.now["best_size"], walk.reached[walk.seats.size[0]] = 0, walk.seats.size[0], 0


class LocalSearch(_BaselineRun):
    def __init__(self, search_until: Callable[[Lists, Walk, int], None], *given: Any, costly: bool = False) -> None:
        super().__init__(*given)
        self._search_until = search_until
        self._stride = 1 if costly else 1 + min(_FIRST_SLICE_AGENTS // len(self._lists.capacity), _FIRST_SLICE)

    @property
    def stop(self) -> Stop:
        now = self.walk.now
        if now["best_size"] == now["perfect_size"]:
            return Stop.SIDE_FULL
        return Stop.EARLY if self.iteration < self.limit else Stop.ITERATION_LIMIT

    def _advance(self, until: int | None) -> None:
        began, first = working_clock(), self.iteration
        limit = 0 if first < 0 else min(self.limit, first + self._stride, self.limit if until is None else until)
        self._search_until(self._lists, self.walk, limit)
        if first >= 0:
            self._stride = 1 + int((limit - first) * _SLICE_SECONDS / max(working_clock() - began, _SLICE_SECONDS / 16))
