"""What is sent to the solver's process, and what comes back."""

from typing import NamedTuple

from tbls_core.model.lists import Ints
from tbls_core.model.problem import Problem


class Request(NamedTuple):
    """A problem for the solver, with where to start and when to stop."""

    problem: Problem
    start: Ints  # a stable matching, or no pairs
    bound: int  # on the size
    with_goal: bool  # otherwise it stops after the size and the minimums
    seconds: float
    effort: float  # a limit that does not depend on the machine: how often HiGHS asks whether to go on, times the pairs
    seed: int


class Finding(NamedTuple):
    """The solver's best stable matching so far, and its upper bound on the size."""

    matching: Ints
    bound: int
    goal_proven: bool = False
