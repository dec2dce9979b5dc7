"""What the stages of ``best`` share: the problem, the best stable matching so far, and the bounds."""

from collections.abc import Generator
from enum import Enum, auto
from itertools import count

import numpy as np

from tbls_core.compiled.chance import seeded
from tbls_core.flows.assignment import Steps
from tbls_core.flows.cutoffs import polished
from tbls_core.flows.vacancies import without_waste
from tbls_core.model.goals import EQUAL
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, seats_of
from tbls_core.model.problem import Problem, Score, Subproblem
from tbls_core.solvers.best.proposals import lottery
from tbls_core.solvers.best.shuffling import shuffled
from tbls_core.solvers.exact.proof import Proof


class Next(Enum):
    """What a stage yields to say what comes after a pause. It yields None for more of the same round."""

    ROUND = auto()  # a new round
    SOLVER = auto()  # more of the same round, in another process


Work = Generator[Next | None, None, None]


class Progress:
    """The state of one run of ``best``, which each stage reads and improves.

    ``instance`` and ``given`` are as the caller gave them. ``problem`` and all the matchings are of the shuffled copy.
    """

    def __init__(self, instance: Instance, problem: Problem, seed: int) -> None:
        self.instance, self.given, self.seed = instance, problem, seed
        self.shuffled = shuffled(instance, problem, seed)
        self.problem = self.shuffled.problem
        self.chance, self.seeds = seeded(seed), count(seed)
        self.opening = self.best = lottery(self.problem, seed)
        self.score = self.problem.score(self.best)
        # The pairs that are left after trimming. Every stable matching lies within them.
        self.part = Subproblem(self.problem, np.arange(problem.lists.pair_count))
        self.bound = int(seats_of(problem.lists).sum())  # on the size
        self.ideal: Score = ()  # no stable matching has a lower score
        self.spare_rounds = 0  # that a stage did not need, and the next may use
        self.proof: Proof | None = None
        self.fresh_run: tuple[Progress, Work] | None = None  # of the same problem with nothing to keep
        self._polished: Ints | None = None

    @property
    def goal_proven(self) -> bool:
        return self.score == self.ideal

    @property
    def size_proven(self) -> bool:
        return len(self.best) >= self.bound

    def take_spare_rounds(self) -> int:
        """Return the rounds that earlier stages did not need, leaving none."""
        rounds, self.spare_rounds = self.spare_rounds, 0
        return rounds

    def declare_best(self) -> None:
        """Record that the best matching is proven optimal, for the size and for the goal."""
        self.bound, self.ideal = len(self.best), self.score

    def offer(self, stable: Ints) -> None:
        """Take a stable matching as the best, if it scores better."""
        if (score := self.problem.score(stable)) < self.score:
            self.best, self.score = stable, score

    def offer_mended(self, matching: Ints) -> Steps[None]:
        """Fill the seats that a matching of ``part`` wastes, and offer it if that makes it stable."""
        if (stable := (yield from without_waste(self.part.problem, matching))) is not None:
            self.offer(self.part.pairs[stable])

    def finished(self, matching: Ints) -> Steps[Ints]:
        """Return the matching after polishing, without offering it. It is unchanged if polishing cannot help."""
        if self.problem.goal == EQUAL or matching is self._polished or self.problem.score(matching) == self.ideal:
            return matching
        return self.part.pairs[(yield from polished(self.part.problem, self.part.within(matching)))]

    def polish(self) -> Steps[None]:
        """Replace the best matching by the best assignment for its own cut-offs, until that is no better."""
        self.offer((yield from self.finished(self.best)))
        self._polished = self.best
