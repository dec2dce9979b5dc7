"""Running a comparison algorithm, in slices as TBLS is. It keeps its best matching, and no log to play."""

import time
from collections.abc import Callable

import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Lists, frozen
from tbls_core.runs.events import Move
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_core.runs.summaries import Summary, with_summaries
from tbls_core.runs.trace import empty_trace
from tbls_core.solvers.baselines.adaptive import adaptive_search
from tbls_core.solvers.baselines.ha import ha
from tbls_core.solvers.baselines.hr import hr
from tbls_core.solvers.baselines.kiraly import gsa2, hpa
from tbls_core.solvers.baselines.ltiu import ltiu
from tbls_core.solvers.baselines.mca import mca
from tbls_core.solvers.baselines.mcs import mcs
from tbls_core.solvers.baselines.paluch import paluch
from tbls_core.solvers.baselines.seats import Seats
from tbls_core.solvers.baselines.walk import Walk, new_walk

SINGLE_PASSES: dict[str, Callable[[Lists, Seats], None]] = {
    "gsa2": gsa2,
    "hpa": hpa,
    "gsm": paluch,
    "asbm": paluch,
    "ha": ha,
}
LOCAL_SEARCHES: dict[str, Callable[[Lists, Walk, int], None]] = {
    "ltiu": ltiu,
    "as": adaptive_search,
    "mcs": mcs,
    "mca": mca,
    "hr": hr,
}

_SLICE_SECONDS = 0.02
_FIRST_SLICE_AGENTS = 1_000_000  # iterations times agents. One iteration of LTIU can cost far more


class BaselineRun(SlicedRun):
    def __init__(self, instance: Instance, settings: Settings, moves: Moves = ()) -> None:
        super().__init__(instance, settings, moves)
        self.walk = new_walk(instance, self._lists, settings.seed)
        self._stride = 1 if settings.algorithm == "ltiu" else 1 + _FIRST_SLICE_AGENTS // len(self._lists.capacity)

    @property
    def iteration(self) -> int:
        return int(self.walk.now["iteration"])

    @property
    def stop(self) -> Stop:
        now = self.walk.now
        if self.iteration >= 0 and self.settings.algorithm in SINGLE_PASSES:
            return Stop.SINGLE_PASS
        if now["best_size"] == now["perfect_size"]:
            return Stop.SIDE_FULL
        return Stop.EARLY if self.iteration < self.limit else Stop.ITERATION_LIMIT

    def advance(self, until: int | None = None) -> None:
        with self._lock:
            if self.settings.algorithm in SINGLE_PASSES:
                self._make_the_pass()
            elif self.iteration < 0:  # any compiling happens in this slice, which is not timed
                LOCAL_SEARCHES[self.settings.algorithm](self._lists, self.walk, 0)
            else:
                began, first = time.perf_counter(), self.iteration
                limit = min(self.limit, first + self._stride, self.limit if until is None else until)
                LOCAL_SEARCHES[self.settings.algorithm](self._lists, self.walk, limit)
                spent = time.perf_counter() - began
                self.seconds += spent
                self._stride = 1 + int((limit - first) * _SLICE_SECONDS / max(spent, _SLICE_SECONDS / 16))

    def _make_the_pass(self) -> None:
        walk = self.walk
        if self.iteration < 0:
            SINGLE_PASSES[self.settings.algorithm](self._lists, walk.seats)
            walk.best[:] = walk.seats.partner
            walk.now["iteration"], walk.now["best_size"], walk.reached[walk.seats.size[0]] = 0, walk.seats.size[0], 0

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
