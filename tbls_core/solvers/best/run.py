"""The algorithm ``best`` as a run: its schedule driven in slices, and a record of what improved when."""

import math
from dataclasses import replace

import numpy as np

from tbls_core.compiled.compiler import working_clock
from tbls_core.flows.assignment import Steps
from tbls_core.flows.sizes import with_better_sizes
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, frozen
from tbls_core.runs.events import Detail
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.keeping import Keep, problem_of
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_core.solvers.best.chains import Improvement, trace_of
from tbls_core.solvers.best.progress import Next, Progress
from tbls_core.solvers.best.schedule import work

_NOT_BEGUN = -1
_SLICE_SECONDS = 0.02
_SECONDS_AFTER_CANCEL = 0.2  # for the last polishing
_RECORD_SPACING = 1.1  # of the rounds whose best matchings are kept, so that a million rounds keep about a hundred


class BestRun(SlicedRun):
    """An iteration is a round of the schedule. Its result is always that of the last whole round."""

    def __init__(
        self, instance: Instance, settings: Settings, moves: Moves, detail: Detail, keep: Keep | None = None
    ) -> None:
        super().__init__(instance, settings, moves, detail)
        self.keep = keep
        self._progress = Progress(instance, problem_of(instance, settings.chosen_goal, keep), settings.seed)
        self._work = work(self._progress)
        self._rounds = _NOT_BEGUN  # the number of the last whole round
        self._bound = self._progress.bound  # on the size, as it stood after that round
        self._kept = [Improvement(0, self._progress.opening)]
        self._kept_until = _NOT_BEGUN  # the last of those may be replaced until this round
        self._next: Next | None = None  # what the schedule does after its present pause
        self._end: Stop | None = None

    @property
    def iteration(self) -> int:
        return self._rounds

    @property
    def stop(self) -> Stop:
        return self._end or (Stop.EARLY if self._rounds < self.limit else Stop.ITERATION_LIMIT)

    @property
    def needs_solver(self) -> bool:
        return self._next is Next.SOLVER

    @property
    def solver_at_work(self) -> bool:
        return self._progress.proof is not None and not self._progress.proof.done

    def progress(self) -> tuple[float, str]:
        share, placed = super().progress()[0], len(self._kept[-1].matching)
        if self._rounds < 0:
            return share, "working out what is possible"
        if self.needs_solver:
            return share, f"{placed:,} placed; trying to prove that none is better"
        most = "the most possible" if placed == self._bound else f"and at most {self._bound:,} could be"
        return share, f"{placed:,} placed, {most}; looking for better"

    def _advance(self, until: int | None) -> None:
        began, opened = working_clock(), self._rounds >= 0
        last = self.limit if until is None else min(until, self.limit)
        while not self._end and self._rounds < last and working_clock() - began < _SLICE_SECONDS:
            self._step()
            if self.needs_solver or (self._rounds >= 0) != opened:  # the solver may have to wait for a turn
                break

    def _step(self) -> None:
        """Take the schedule on to its next pause, and note the best matching if that ends a round."""
        self._next = next(self._work, None)
        if self._progress.goal_proven:
            self._end = Stop.GOAL_PROVEN
        if self._end or self._next is Next.ROUND:
            self._rounds, self._bound, self._next = self._rounds + 1, self._progress.bound, None
            self._keep(Improvement(self._rounds, self._progress.best))

    def _keep(self, latest: Improvement) -> None:
        if latest.matching is not self._kept[-1].matching:
            if latest.iteration <= self._kept_until:
                self._kept.pop()
            else:
                self._kept_until = int(latest.iteration * _RECORD_SPACING)
            self._kept.append(latest)

    def cancel(self) -> None:
        with self._lock:
            super().cancel()
            if self._progress.proof is not None:
                self._progress.proof.cancel()

    def growth(self) -> list[tuple[int, int]]:
        sizes = {iteration: len(matching) for iteration, matching in self._improvements()}
        firsts = {size: iteration for iteration, size in reversed(sizes.items())}
        return sorted((iteration, size) for size, iteration in firsts.items())

    def _improvements(self) -> list[Improvement]:
        """Return the kept matchings, by the pairs of the instance. The last one is polished, and its sizes evened."""
        with self._lock:
            deadline = working_clock() + _SECONDS_AFTER_CANCEL if self.cancelled else math.inf
            while self._rounds < 0 and working_clock() < deadline:
                self.advance(until=0)
            last = self._kept[-1].matching
            polished = _unless_late(self._progress.finished(last), deadline, last)
            final = _unless_late(self._with_better_sizes(polished), deadline, polished)
            kept = self._kept
            if not np.array_equal(final, last):
                kept = [*kept, Improvement(max(self._rounds, 0), final)]
            return [Improvement(iteration, self._progress.shuffled.original(matching)) for iteration, matching in kept]

    def _with_better_sizes(self, matching: Ints) -> Steps[Ints]:
        part = self._progress.part
        if part.problem.size_wishes is None:
            return matching
        return part.pairs[(yield from with_better_sizes(part.problem, part.within(matching)))]

    def result(self) -> Result:
        with self._lock:
            improvements = self._improvements()
            trace = trace_of(self._progress.given, improvements, self._rounds)
            result = Result.checked(self.instance, self.settings, frozen(improvements[-1].matching), trace, self.ending)
            return replace(result, proven_bound=self._bound, goal_proven=self._end is Stop.GOAL_PROVEN, keep=self.keep)


def _unless_late(steps: Steps[Ints], deadline: float, otherwise: Ints) -> Ints:
    """Return the matching that the steps end with, or ``otherwise`` if the deadline comes first."""
    while working_clock() < deadline:
        try:
            next(steps)
        except StopIteration as end:
            matching: Ints = end.value
            return matching
    return otherwise
