"""What is sent to the solver's process, and what comes back."""

from typing import NamedTuple

from tbls_core.model.goals import Aim
from tbls_core.model.lists import Ints, Lists
from tbls_core.model.rules import Limits


class Problem(NamedTuple):
    lists: Lists
    start: Ints  # a stable matching, or no pairs
    bound: int  # on the size
    limits: Limits | None
    aim: Aim | None  # to pursue once the size is proven
    seconds: float
    effort: float  # a limit that does not depend on the machine: how often HiGHS asks whether to go on, times the pairs
    seed: int


class Finding(NamedTuple):
    matching: Ints
    bound: int
    goal_proven: bool = False
