"""What ``best`` does, in order. Its time is counted in rounds of fixed work, so a seed gives the same run anywhere."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from enum import Enum, auto

from tbls_core.flows.assignment import Steps
from tbls_core.flows.trimming import Trimmed
from tbls_core.model.checker import check_numbered
from tbls_core.model.goals import EQUAL, score
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.runs.keeping import Keep, aim_of
from tbls_core.solvers.best.shuffling import shuffled
from tbls_core.solvers.exact.proof import Proof


class Next(Enum):
    """What comes after a pause, unless it is more of the same round."""

    ROUND = auto()
    SOLVER = auto()  # more of the same round, in another process


Work = Iterator[Next | None]

_CLASS, _CLASS_EFFORT = 60, 3_000_000  # the solver has a minute or so for a class
_TINY_PAIRS = 150  # so few that the solver needs no good start, and the search need not be compiled
_LOOK_EVERY = 0.02  # seconds


class Schedule(ABC):
    """Matchings here are of the shuffled instance."""

    _trimmed: Trimmed

    def __init__(self, instance: Instance, goal: str, seed: int, keep: Keep | None) -> None:
        self._given, self._seed = instance, seed
        self.shuffled = shuffled(instance, seed)
        self._instance, self._lists = self.shuffled.instance, self.shuffled.instance.lists
        self._aim = aim_of(self._instance, goal, keep)
        self.opening = self.best = self._open()
        self._score = score(self._aim, self._lists, self.best)
        self._ideal: tuple[int, ...] = ()  # no stable matching has a lower score
        self._polished: Ints | None = None
        self.bound = len(instance.left)
        self.proof: Proof | None = None

    @abstractmethod
    def _open(self) -> Ints:
        """A stable matching from a lottery, in which the pairs to be kept win their ties."""

    @abstractmethod
    def work(self) -> Work:
        """It goes on for ever, unless there is nothing left to try. Whoever drives it stops at ``goal_proven``."""

    @abstractmethod
    def finished(self, matching: Ints) -> Steps[Ints]:
        """The matching, or a better one that no polishing improves."""

    @property
    def goal_proven(self) -> bool:
        return self._score == self._ideal

    @property
    def _is_tiny(self) -> bool:
        return self._trimmed.part.lists.pair_count <= _TINY_PAIRS

    def _prove_by_theory(self) -> Work:
        """Without ties, proposing gives everyone on the left their best partner of any stable matching."""
        self.bound, self._ideal = len(self.best), self._score
        yield from ()

    def _solver(self, most_pairs: int, effort: int) -> Work:
        """What it finds is taken only when it ends by itself, so that cancelling and going on changes nothing."""
        yield Next.ROUND
        pairs = self._trimmed.part.lists.pair_count
        is_a_class = len(self._instance.left) <= _CLASS and pairs <= _CLASS**2
        while is_a_class or pairs <= most_pairs:
            yield Next.SOLVER
            shorter, effort = self._trimmed._replace(bound=self.bound), _CLASS_EFFORT if is_a_class else effort
            proof = self.proof = Proof(self._instance, shorter, self.best, self._seed, aim=self._aim, effort=effort)
            while not proof.done:
                proof.wait(_LOOK_EVERY)
                yield Next.SOLVER
            proof.wait(0)
            if not proof.cancelled:
                self._offer(proof.matching)
                self.bound = proof.bound
                self._ideal = self._score if proof.goal_proven else self._ideal
                return

    def _needs_no_polish(self, matching: Ints) -> bool:
        return (
            self._aim.goal == EQUAL
            or matching is self._polished
            or score(self._aim, self._lists, matching) == self._ideal
        )

    def _polish(self) -> Steps[None]:
        self._offer((yield from self.finished(self.best)))
        self._polished = self.best

    def _offer(self, matching: Ints | None) -> None:
        if matching is not None and (new := score(self._aim, self._lists, matching)) < self._score:
            self.best, self._score = matching, new

    def _offer_if_stable(self, matching: Ints) -> None:
        if check_numbered(self._instance, self._lists.owner[matching], self._lists.other[matching]).stable:
            self._offer(matching)
            if score(self._aim, self._lists, matching) == self._score and self._instance.limits:
                self.best = matching  # the flow has also settled what the goal leaves open
