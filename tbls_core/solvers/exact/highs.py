"""What runs in the solver's own process: HiGHS, on one aim after another."""

import math
import time
from collections.abc import Iterator
from typing import Any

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

_TOLERANCE = 1e-4
_HEAVIEST = 5000
_PAIRS_FOR_A_CHECK = 30  # presolving takes about as long as one more check-in for each so many pairs


def main() -> None:
    serve(lambda request, send: _Solver(request, send).solve())


class _Solver:
    def __init__(self, request: Request, send: Listener) -> None:
        self.request, self.problem, self.send = request, request.problem, send
        self.stable, self.bound = request.start, request.bound  # the best that it has sent
        self.deadline, self.effort = time.monotonic() + request.seconds, request.effort
        self.figures = None if request.with_goal else SHORTFALL + 1  # those of a score that count

    def solve(self) -> None:
        """With minimums, the best matching that passes nobody over is nearly always as good as a stable one.

        Filling the seats that it wastes can spoil only what is kept, and the goal ``equal``.
        """
        problem = self.problem
        may_suffice = problem.minimums is not None and problem.kept is None and problem.goal != EQUAL
        for allows_waste in (True, False) if may_suffice else (False,):
            self._load(allows_waste)
            if not self._minimise_each_aim():
                return
            if problem.score(self.stable)[: self.figures] <= problem.score(self.matching)[: self.figures]:
                self.send(Finding(self.stable, self.bound, goal_proven=self.request.with_goal))
                return

    def _load(self, allows_waste: bool) -> None:
        self.model, self.matching = stable_model(self.problem, allows_waste=allows_waste), self.stable
        self.highs: Any = highspy.Highs()
        # Every aim is a whole number, so a gap below 1 is a proof. The default relative gap would stop too soon.
        options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.99, "threads": 1}
        options["mip_allow_restart"] = not self.request.with_goal  # goals come on small instances, where they cost more
        for name, value in (options | {"random_seed": int(self.request.seed % 2**31)}).items():
            self.highs.setOptionValue(name, value)
        self.model.load_into(self.highs)
        self.highs.cbMipImprovingSolution.subscribe(lambda event: self._found(event.data_out.mip_solution))
        self.highs.cbMipInterrupt.subscribe(self._check_in)

    def _minimise_each_aim(self) -> bool:
        """Each in turn is made least, and then held at that while the next one is. Returns whether all were proven."""
        model, self.on_size = self.model, True
        if not self._minimise(model.aim(model.pairs, -1), -self.bound):
            return False
        self._tighten(-len(self.matching))
        self.on_size = False
        if not self._minimise(model.aim(model.shortfalls, 1), 0):
            return False
        return not self.request.with_goal or all(self._minimise(*each) for each in self._later_aims())

    def _later_aims(self) -> Iterator[tuple[Ints, int]]:
        """Each with the least that it can be."""
        model, problem, pairs = self.model, self.problem, self.model.pairs
        ranks = problem.lists.rank[pairs]
        for level in model.spread:
            yield model.aim(level, -1), -len(level)
        if problem.kept is not None:
            yield model.aim(pairs, ~problem.kept), 0
        if problem.goal == EQUAL:
            yield model.aim(model.gap, 1), 0
            yield model.aim(pairs, ranks + problem.lists.rank[problem.lists.twin[pairs]]), 0
        elif problem.goal == "ranks":
            yield model.aim(pairs, ranks - 1), 0
        else:
            # Each aim is to have the fewest past some rank. A few go together, with weights that HiGHS can still hold.
            pasts, base = np.unique(ranks)[:-1][:: -1 if problem.goal == "worst-off" else 1], max(self.bound, 1) + 1
            together = 1 + int(math.log(_HEAVIEST, base))
            for first in range(0, len(pasts), together):
                some = pasts[first : first + together]
                yield model.aim(pairs, (ranks[:, None] > some) @ base ** np.arange(len(some))[::-1]), 0

    def _minimise(self, aim: Ints, least: int) -> bool:
        """Whether its optimum was proven. It cannot be below ``least``."""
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
                self._found(highs.getSolution().col_value)
            status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
            if status in (statuses.kTimeLimit, statuses.kInterrupt):
                self._tighten(highs.getInfo().mip_dual_bound)
                return False
            if status != statuses.kOptimal:
                raise RuntimeError(f"HiGHS ended with the status {highs.modelStatusToString(status)}.")
        value = aim @ self.model.values_of(self.matching)
        highs.addRow(-math.inf, float(value), len(columns), columns, aim[columns].astype(float))
        return True

    def _check_in(self, event: Any) -> None:
        self._tighten(event.data_out.mip_dual_bound)
        self.effort -= self.problem.lists.pair_count
        if self.effort < 0:
            event.interrupt()

    def _found(self, values: Any) -> None:
        self.matching = self.model.matching_in(values)
        stable = completed(without_waste(self.problem, self.matching))
        if stable is not None and self.problem.score(stable) < self.problem.score(self.stable):
            self.stable = stable
            self.send(Finding(stable, self.bound))

    def _tighten(self, dual_bound: float) -> None:
        if self.on_size and math.isfinite(dual_bound):
            bound = math.floor(_TOLERANCE - dual_bound)
            if len(self.matching) <= bound < self.bound:  # anything less is a solver that had not yet begun
                self.bound = bound
                self.send(Finding(self.stable, bound))
