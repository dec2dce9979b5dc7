"""The code of the solver's own process. It runs HiGHS on one aim after another: the size, the minimums, the goal."""

import math
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import highspy
import numpy as np

from tbls_core.flows.assignment import completed
from tbls_core.flows.vacancies import without_waste
from tbls_core.model.goals import EQUAL
from tbls_core.model.lists import Ints
from tbls_core.model.problem import SHORTFALL
from tbls_core.solvers.exact.messages import Finding, Request
from tbls_core.solvers.exact.stability import stable_model
from tbls_core.solvers.processes import Listener, serve

_TOLERANCE = 1e-4  # for rounding errors in a bound from HiGHS
_MAX_WEIGHT = 5000  # in an aim, so that HiGHS's tolerances cannot hide a difference of 1
_SEED_RANGE = 2**31  # HiGHS takes a 32-bit seed
_PAIRS_FOR_A_CHECK = 30  # presolving takes about as long as one more check-in for each so many pairs


class _Aim(NamedTuple):
    """Something to minimise."""

    costs: Ints  # by variable
    least: int  # a value that it cannot go below


def main() -> None:
    serve(lambda request, send: _Solver(request, send).solve())


class _Solver:
    """Solves one request, and sends a ``Finding`` each time that the matching or the bound improves.

    ``matching`` is the model's latest solution, which may waste seats and so need not be stable. ``stable`` is the best
    stable matching so far. ``effort`` is what is left of ``Request.effort``.
    """

    def __init__(self, request: Request, send: Listener) -> None:
        self.request, self.problem, self.send = request, request.problem, send
        self.stable, self.bound = request.start, request.bound  # the best that were sent so far
        self.deadline, self.effort = time.monotonic() + request.seconds, request.effort
        self.figures = None if request.with_goal else SHORTFALL + 1  # how many figures of a score count

    def solve(self) -> None:
        """Solve the request, until it is proven or the time or effort runs out.

        With minimums, a smaller model that may waste seats is tried first, and the wasted seats are then filled. That
        nearly always gives the optimum, but it can spoil the pairs to keep and the goal ``equal``.
        """
        problem = self.problem
        tries_smaller_model = problem.minimums is not None and problem.kept is None and problem.goal != EQUAL
        attempts = (True, False) if tries_smaller_model else (False,)
        for allows_waste in attempts:
            self._load(allows_waste)
            if not self._minimise_each_aim():
                return
            if problem.score(self.stable)[: self.figures] <= problem.score(self.matching)[: self.figures]:
                self.send(Finding(self.stable, self.bound, goal_proven=self.request.with_goal))
                return

    def _load(self, allows_waste: bool) -> None:
        """Build the model, and load it into a new HiGHS. The search will start from the best stable matching."""
        self.model, self.matching = stable_model(self.problem, allows_waste=allows_waste), self.stable
        self.highs: Any = highspy.Highs()
        # Every aim is a whole number, so a gap below 1 is a proof. The default relative gap would stop too soon.
        options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.99, "threads": 1}
        # Goals are solved only on small instances, where restarts cost more than they save.
        options["mip_allow_restart"] = not self.request.with_goal
        options["random_seed"] = int(self.request.seed % _SEED_RANGE)
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        self.model.load_into(self.highs)
        self.highs.cbMipImprovingSolution.subscribe(lambda event: self._take_solution(event.data_out.mip_solution))
        self.highs.cbMipInterrupt.subscribe(self._check_in)

    def _minimise_each_aim(self) -> bool:
        """Minimise each aim in turn, holding the earlier ones at their optimum. Return whether all were proven."""
        model, self.is_solving_for_size = self.model, True
        if not self._minimise(model.aim(model.pairs, -1), -self.bound):
            return False
        self._tighten_bound(-len(self.matching))
        self.is_solving_for_size = False
        if not self._minimise(model.aim(model.shortfalls, 1), 0):
            return False
        return not self.request.with_goal or all(self._minimise(costs, least) for costs, least in self._later_aims())

    def _later_aims(self) -> Iterator[_Aim]:
        """Yield the aims that follow the size and the minimums: the spread, the pairs to keep, and the goal."""
        model, problem, pairs = self.model, self.problem, self.model.pairs
        ranks = problem.lists.rank[pairs]
        for level in model.spread:
            yield _Aim(model.aim(level, -1), -len(level))
        if problem.kept is not None:
            yield _Aim(model.aim(pairs, ~problem.kept), 0)
        if problem.goal == EQUAL:
            yield _Aim(model.aim(model.gap, 1), 0)
            yield _Aim(model.aim(pairs, ranks + problem.lists.rank[problem.lists.twin[pairs]]), 0)
        elif problem.goal == "ranks":
            yield _Aim(model.aim(pairs, ranks - 1), 0)
        else:
            yield from self._aims_rank_by_rank(ranks)

    def _aims_rank_by_rank(self, ranks: Ints) -> Iterator[_Aim]:
        """Yield aims for the fewest pairs past each rank: from the best rank or, for ``worst-off``, from the worst.

        To save solves, a few ranks share one aim. Each of them weighs more than all pairs can at the next.
        """
        thresholds = np.unique(ranks)[:-1]
        if self.problem.goal == "worst-off":
            thresholds = thresholds[::-1]
        base = max(self.bound, 1) + 1
        ranks_per_aim = 1 + int(math.log(_MAX_WEIGHT, base))
        for first in range(0, len(thresholds), ranks_per_aim):
            group = thresholds[first : first + ranks_per_aim]
            weights = base ** np.arange(len(group))[::-1]
            is_past = ranks[:, None] > group  # by pair, and by threshold
            yield _Aim(self.model.aim(self.model.pairs, is_past @ weights), 0)

    def _minimise(self, aim: Ints, least: int) -> bool:
        """Minimise one aim, and add a row that holds it at its optimum. Return whether that was proven.

        The aim cannot go below ``least``, so HiGHS is not run if the present matching is already there.
        """
        highs, columns = self.highs, np.flatnonzero(aim)
        if aim @ self.model.values_of(self.matching) > least:
            highs.changeColsCost(len(aim), np.arange(len(aim)), aim.astype(float))
            highs.setOptionValue("time_limit", max(self.deadline - time.monotonic(), 0.0))
            if len(self.matching):
                hint = highspy.HighsSolution()
                hint.col_value = self.model.values_of(self.matching).astype(float).tolist()
                highs.setSolution(hint)
            self.effort -= self.problem.lists.pair_count**2 / _PAIRS_FOR_A_CHECK
            highs.run()
            if highs.getSolution().value_valid:
                self._take_solution(highs.getSolution().col_value)
            status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
            if status in (statuses.kTimeLimit, statuses.kInterrupt):
                self._tighten_bound(highs.getInfo().mip_dual_bound)
                return False
            if status != statuses.kOptimal:
                raise RuntimeError(f"HiGHS ended with the status {highs.modelStatusToString(status)}.")
        value = aim @ self.model.values_of(self.matching)
        highs.addRow(-math.inf, float(value), len(columns), columns, aim[columns].astype(float))
        return True

    def _check_in(self, event: Any) -> None:
        """Answer HiGHS when it asks whether to go on. Each time uses up some of the effort."""
        self._tighten_bound(event.data_out.mip_dual_bound)
        self.effort -= self.problem.lists.pair_count
        if self.effort < 0:
            event.interrupt()

    def _take_solution(self, values: Any) -> None:
        """Fill any seats that a solution wastes, and send it if it is then the best stable matching so far."""
        self.matching = self.model.matching_in(values)
        stable = completed(without_waste(self.problem, self.matching))
        if stable is not None and self.problem.score(stable) < self.problem.score(self.stable):
            self.stable = stable
            self.send(Finding(stable, self.bound))

    def _tighten_bound(self, dual_bound: float) -> None:
        """Turn HiGHS's bound on the negated size into an upper bound on the size, and send it if it is better."""
        if self.is_solving_for_size and math.isfinite(dual_bound):
            bound = math.floor(_TOLERANCE - dual_bound)
            if len(self.matching) <= bound < self.bound:  # anything less is a solver that had not yet begun
                self.bound = bound
                self.send(Finding(self.stable, bound))
