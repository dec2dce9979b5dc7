"""The schedule where supervisors have limits: ties are broken a little otherwise, and each outcome is polished."""

from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from tbls_core.flows.assignment import Steps
from tbls_core.flows.cutoffs import polished
from tbls_core.flows.supervisors import assignment_within
from tbls_core.flows.trimming import Trimmed
from tbls_core.model.goals import EQUAL, USUAL_GOAL, score
from tbls_core.model.lists import NOBODY, Ints, Part, nobody
from tbls_core.model.rules import Limits
from tbls_core.solvers.best.proposals import proposed
from tbls_core.solvers.best.schedule import Next, Schedule, Work

_PAIRS_A_ROUND = 1500
_TRIALS = 40  # in each half of a spell
_FEW_PAIRS = 2000, 600_000  # and the solver's effort on them
_PROMOTED = 3  # the most students who win all their ties in one trial
_MEMORY = 0.9


class SupervisorSchedule(Schedule):
    @property
    def _limits(self) -> Limits:
        assert self._instance.limits  # or another schedule would have been chosen
        return self._instance.limits

    def _open(self) -> Ints:
        self._random = np.random.default_rng(self._seed)
        return self._near(np.flatnonzero(self._aim.kept(self._lists)), np.zeros(self._lists.left_count))

    def finished(self, matching: Ints) -> Steps[Ints]:
        if self._needs_no_polish(matching):
            return matching
        return (yield from polished(self._lists, matching, self._aim, limits=self._limits))

    def work(self) -> Work:
        lists, aim = self._lists, self._aim
        if aim.goal != EQUAL and aim.home is None and not self._has_ties():
            yield from self._prove_by_theory()
            return
        ideal = yield from assignment_within(
            lists, self._limits, aim._replace(goal=USUAL_GOAL) if aim.goal == EQUAL else aim
        )
        self.bound = len(ideal)
        self._trimmed = Trimmed(Part(lists, np.arange(lists.pair_count)), self.bound)
        self._ideal = () if aim.goal == EQUAL else score(aim, lists, ideal)
        self._offer_if_stable(ideal)  # as it is whenever the supervisors are indifferent
        yield from self._polish()
        if not self._is_tiny:
            yield from self._spell()
        yield from self._solver(*_FEW_PAIRS)
        while True:
            yield from self._spell()

    def _has_ties(self) -> bool:
        """A supervisor may tie two students who share no place."""
        lists, count = self._lists, self._lists.pair_count
        of = self._limits.of[lists.other[:count]]
        seen = np.stack([of, self._limits.rank, lists.owner[:count]], axis=1)[of != NOBODY]
        return self._instance.has_ties or len(np.unique(seen, axis=0)) > len(np.unique(seen[:, :2], axis=0))

    def _spell(self) -> Work:
        if len(self.best) < self.bound:
            yield from self._place_more()
        yield from self._wander()

    def _trial(self, pairs: Ints, claims: NDArray[np.float64]) -> Generator[Next | None, None, Ints]:
        yield from [Next.ROUND] * (1 + self._lists.pair_count // _PAIRS_A_ROUND)
        found = yield from self.finished(self._near(pairs, claims))
        self._offer(found)
        return found

    def _place_more(self) -> Work:
        """Ties go to those who were lately left out, which sends others on to places that they have yet to try."""
        now, claims = self.best, np.zeros(self._lists.left_count)
        for _ in range(_TRIALS):
            claims = _MEMORY * claims + 1
            claims[self._lists.owner[now]] -= 1
            now = yield from self._trial(now, claims + 0.01 * self._random.random(len(claims)))

    def _wander(self) -> Work:
        """It moves on to any matching that is no worse, which is how it gets along a plateau."""
        lists, now = self._lists, self.best
        for _ in range(_TRIALS):
            claims = self._random.random(lists.left_count)
            claims[lists.owner[now[lists.rank[now] == 1]]] = 0
            claims[np.argsort(-claims)[self._random.integers(1, _PROMOTED + 1) :]] = 0
            found = yield from self._trial(now, claims)
            now = found if score(self._aim, lists, found) <= score(self._aim, lists, now) else now

    def _near(self, pairs: Ints, claims: NDArray[np.float64]) -> Ints:
        """The places' ties go to the greater claim. Otherwise all ties go to these pairs, and then by lottery."""
        lists, count = self._lists, self._lists.pair_count
        owner, place = lists.owner[:count], lists.other[:count]
        holder = np.where(self._limits.of[place] == NOBODY, place, self._limits.of[place] + len(lists.capacity))
        is_with, hers = nobody(lists.left_count), self._random.permutation(count) + 1
        is_with[owner[pairs]], hers[pairs] = holder[pairs], 0
        turn = 2 * np.unique(-claims, return_inverse=True)[1][owner] + (is_with[owner] != holder)
        return proposed(lists, self._limits, hers, turn * len(claims) + self._random.permutation(len(claims))[owner])
