"""What runs in the solver's own process: HiGHS, on one aim after another."""

import math
import time
from collections.abc import Iterator
from typing import Any

import highspy
import numpy as np

from tbls_core.model.goals import EQUAL, Aim
from tbls_core.model.lists import Ints
from tbls_core.solvers.exact.model import Model
from tbls_core.solvers.exact.problem import Finding, Problem
from tbls_core.solvers.exact.supervisors import SupervisorModel
from tbls_core.solvers.processes import Listener, serve

_TOLERANCE = 1e-4
_HEAVIEST = 5000
_PAIRS_FOR_A_CHECK = 30  # presolving takes about as long as one more check-in for each so many pairs


def main() -> None:
    serve(lambda problem, send: _Solver(problem, send).solve())


class _Solver:
    def __init__(self, problem: Problem, send: Listener) -> None:
        self.problem, self.send = problem, send
        with_gap = problem.aim is not None and problem.aim.goal == EQUAL
        self.model = (
            SupervisorModel(problem.lists, problem.limits, with_gap)
            if problem.limits
            else Model(problem.lists, with_gap)
        )
        self.matching, self.bound = problem.start, problem.bound
        self.deadline = time.monotonic() + problem.seconds
        self.effort = problem.effort
        self.highs: Any = highspy.Highs()
        # Every aim is a whole number, so a gap below 1 is a proof. The default relative gap would stop too soon.
        options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.99, "threads": 1}
        options["mip_allow_restart"] = problem.aim is None  # goals come on small instances, where restarts cost more
        for name, value in (options | {"random_seed": int(problem.seed % 2**31)}).items():
            self.highs.setOptionValue(name, value)
        self.model.load_into(self.highs)
        self.highs.cbMipImprovingSolution.subscribe(lambda event: self._found(event.data_out.mip_solution))
        self.highs.cbMipInterrupt.subscribe(self._check_in)
        self.on_size = True

    def solve(self) -> None:
        """Each aim in turn is made least, and then held at that while the next one is."""
        if not self._minimise(self.model.on_pairs(-1), -self.bound):
            return
        self._tighten(-len(self.matching))
        self.on_size = False
        if (aim := self.problem.aim) is not None and all(self._minimise(each, 0) for each in self._aims(aim)):
            self.send(Finding(self.matching, self.bound, goal_proven=True))

    def _aims(self, aim: Aim) -> Iterator[Ints]:
        model, lists, goal = self.model, self.problem.lists, aim.goal
        ranks = lists.rank[: lists.pair_count]
        if aim.home is not None:
            yield model.on_pairs(~aim.kept(lists))
        if goal == EQUAL:
            yield from (model.gap(), model.on_pairs(ranks + lists.rank[lists.twin[: lists.pair_count]]))
        elif goal == "ranks":
            yield model.on_pairs(ranks - 1)
        else:
            # Each aim is to have the fewest past some rank. A few go together, with weights that HiGHS can still hold.
            pasts, base = np.unique(ranks)[:-1][:: -1 if goal == "worst-off" else 1], lists.left_count + 1
            together = 1 + int(math.log(_HEAVIEST, base))
            for first in range(0, len(pasts), together):
                some = pasts[first : first + together]
                yield model.on_pairs((ranks[:, None] > some) @ base ** np.arange(len(some))[::-1])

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
        self.send(Finding(self.matching, self.bound))

    def _tighten(self, dual_bound: float) -> None:
        if self.on_size and math.isfinite(dual_bound):
            bound = math.floor(_TOLERANCE - dual_bound)
            if len(self.matching) <= bound < self.bound:  # anything less is a solver that had not yet begun
                self.bound = bound
                self.send(Finding(self.matching, bound))
