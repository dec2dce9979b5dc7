"""The algorithm ``exact``: a search, and then the solver, started from its matching."""

import time
from dataclasses import replace

import numpy as np

from tbls_core.flows.assignment import completed
from tbls_core.flows.trimming import trimmed
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, frozen
from tbls_core.model.problem import Problem
from tbls_core.runs.events import NO_DETAIL, Detail
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.runs.summaries import Summary, with_summaries
from tbls_core.solvers.best.run import BestRun
from tbls_core.solvers.exact.proof import Proof
from tbls_core.solvers.search.run import Run

_SEARCH_SHARE = 0.5  # the most of the time that the search may take
_ROUNDS_OF_BEST = 1700  # which reach the end of the longest search for the size in its schedule
_POLL_SECONDS = 0.05  # seconds


def exact_run(instance: Instance, settings: Settings, moves: Moves = (), detail: Detail = NO_DETAIL) -> "ExactRun":
    """Return a new run of ``exact``, of the kind that suits the instance."""
    kind = ExactRun if Problem.of(instance).has_only_capacities else ExactRunWithRules
    return kind(instance, settings, moves, detail)


class ExactRun(Run):
    """Runs TBLS+ for up to half of the time, and then the exact solver from the best matching found."""

    _proof: Proof | None = None
    _deadline = 0.0

    @property
    def _seconds_allowed(self) -> float:
        return self.settings.proof_seconds * _SEARCH_SHARE

    @property
    def finished(self) -> bool:
        if self._proof is None:
            return super().stop in (Stop.PROVEN, Stop.NO_TIES)
        return self._proof.done

    @property
    def stop(self) -> Stop:
        if self._proof is None:
            return super().stop if self.finished else Stop.EARLY
        if len(self._proof.matching) >= self._proof.bound:
            return Stop.PROVEN
        return Stop.SOLVER_LOST if self._proof.lost else Stop.EARLY

    @property
    def _out_of_time(self) -> bool:
        return self._proof is not None and self._proof.done and not self.cancelled

    @property
    def needs_solver(self) -> bool:
        return not self._searching and not self.finished

    @property
    def solver_at_work(self) -> bool:
        return self._proof is not None and not self._proof.done

    @property
    def _searching(self) -> bool:
        in_time = self.iteration < 0 or self.seconds < self._seconds_allowed
        return self._proof is None and super().stop is Stop.EARLY and in_time

    def progress(self) -> tuple[float, str]:
        if self._proof is None:
            return 0, super().progress()[1]
        seconds_left = max(self._deadline - time.monotonic(), 0)
        status = f"{len(self._proof.matching):,} pairs found, and at most {self._proof.bound:,} possible"
        return 1 - seconds_left / max(
            self.settings.proof_seconds, 1e-9
        ), f"{status}; up to {seconds_left:.0f} seconds more"

    def _advance(self, until: int | None) -> None:
        if self._searching:
            self._search_on(until)
        elif self._proof is None and not self.finished:
            trimmed_problem = completed(trimmed(Problem.of(self.instance)))
            seconds = max(self.settings.proof_seconds - self.seconds, 0)
            self._deadline = time.monotonic() + seconds
            self._proof = Proof(trimmed_problem, self._best_of_the_search(), self.settings.seed, seconds=seconds)
        elif self._proof is not None:
            self._proof.wait(_POLL_SECONDS)

    def _search_on(self, until: int | None) -> None:
        super()._advance(until)

    def _best_of_the_search(self) -> Ints:
        return self.best()

    def cancel(self) -> None:
        with self._lock:
            super().cancel()
            if self._proof is not None:
                self._proof.cancel()

    def result(self) -> Result:
        with self._lock:
            search_result, proof = super().result(), self._proof
            if proof is not None:
                proof.wait(0)
            matching, trace = (
                frozen(self._best_of_the_search() if proof is None else proof.matching),
                search_result.trace,
            )
            if not np.array_equal(matching, search_result.matching):
                trace = with_summaries(trace, [Summary(trace.iterations, matching, is_better=True)])
            result = Result.checked(self.instance, self.settings, matching, trace, self.ending, self.moves)
            return replace(result, proven_bound=None if proof is None else proof.bound)


class ExactRunWithRules(ExactRun):
    """Searches with ``best``, because TBLS+ ignores supervisors and minimums. TBLS+ only opens the log."""

    def __init__(self, instance: Instance, settings: Settings, moves: Moves, detail: Detail) -> None:
        super().__init__(instance, settings, moves, detail)
        rounds = min(settings.iteration_limit, _ROUNDS_OF_BEST)
        self._best_run = BestRun(instance, Settings("best", settings.seed, rounds), (), NO_DETAIL)

    @property
    def finished(self) -> bool:
        return self._proof is not None and self._proof.done

    @property
    def _searching(self) -> bool:
        in_time = self._best_run.iteration < 0 or self.seconds < self._seconds_allowed
        return self._proof is None and in_time and not (self._best_run.finished or self._best_run.needs_solver)

    def _search_on(self, until: int | None) -> None:
        if self.iteration < 0:
            super()._search_on(0)
        else:
            self._best_run.advance()

    def _best_of_the_search(self) -> Ints:
        return self._best_run.result().matching
