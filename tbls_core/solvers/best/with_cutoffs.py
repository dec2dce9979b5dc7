"""The usual schedule: one flow where that is exact, and otherwise TBLS+ and spells of annealing over the cut-offs."""

from collections.abc import Generator, Iterator
from itertools import chain, count, repeat

import numpy as np

from tbls_core.compiled.chance import seeded
from tbls_core.flows.assignment import Steps, best_assignment, best_with_most_firsts
from tbls_core.flows.cutoffs import polished
from tbls_core.flows.supervisors import fixed_students
from tbls_core.flows.trimming import trimmed
from tbls_core.model.goals import EQUAL, USUAL_GOAL, Aim, score
from tbls_core.model.limits import MAX_ITERATIONS, MAX_SEED
from tbls_core.model.lists import Ints
from tbls_core.runs.hand_moves import HandMove, Moves
from tbls_core.runs.settings import Settings
from tbls_core.solvers.best.cooling import Tariff, cool, for_goal, for_keeping, for_size
from tbls_core.solvers.best.schedule import Next, Schedule, Work
from tbls_core.solvers.search.run import Run

_ITERATIONS_A_ROUND = 2000  # of TBLS+ or TBLS-E+
_OPENING_ROUNDS = 10
_FLOOR_ROUNDS = 500  # TBLS+ with its usual limit
# Rounds for the size and then for the goal. With the opening, the solver's round and the floor, three add up to 3,000.
_QUICK, _MIDDLING, _FULL, _FURTHER = (10, 9), (180, 120), (1350, 820), (1800, 1200)
_FEW_PAIRS = 1200, 150_000  # the solver has a few seconds, by this effort, for whatever trimming leaves so small


class CutoffSchedule(Schedule):
    def _open(self) -> Ints:
        self._chance, self._seeds = seeded(self._seed), count(self._seed)
        return self._search("gs", self._partners_first(np.flatnonzero(self._aim.kept(self._lists)))).best()

    def work(self) -> Work:
        if self._aim.home is None and not self._instance.has_ties and self._aim.goal != EQUAL:
            return self._prove_by_theory()
        if self._aim.home is None and not all(self._instance.ranks_on):
            return self._solve_by_one_flow()
        return self._search_cutoffs()

    def finished(self, matching: Ints) -> Steps[Ints]:
        """Unless some are to be kept, nobody on the left can then gain unless one of them loses."""
        if self._needs_no_polish(matching):
            return matching
        part = self._trimmed.part
        return part.pairs[(yield from polished(part.lists, part.within(matching), self._aim))]

    def _solve_by_one_flow(self) -> Work:
        """If one side is indifferent, the largest assignment that is best for the other is stable."""
        aim = self._aim if self._instance.ranks_on[0] else Aim(EQUAL)
        lists, fixed, firsts = self._lists, fixed_students(self._lists), Aim("first-choices")
        found = (
            yield from best_with_most_firsts(lists, fixed)
            if aim.goal == "ranks"
            else best_assignment(lists, aim, fixed)
        )
        self._offer(found)
        if aim.goal == "ranks" and score(firsts, lists, found)[:2] < score(firsts, lists, self.best)[:2]:
            self.best = found
        yield from self._prove_by_theory()

    def _search_cutoffs(self) -> Work:
        self._trimmed = trimmed(self._instance)
        (part, self.bound), keeps = self._trimmed, self._aim.home is not None
        if keeps:
            self._offer_if_stable(np.flatnonzero(self._aim.kept(self._lists)))
        if self._aim.goal != EQUAL:
            ideal = part.pairs[(yield from best_assignment(part.lists, self._aim, fixed_students(part.lists)))]
            self._ideal = score(self._aim, self._lists, ideal)
            self._offer_if_stable(ideal)
        if not self._instance.has_ties:
            self.bound = len(self.best)
        if not self._instance.has_ties and not keeps:
            self._offer(self._search("pdb").best())
            yield from self._solver(*_FEW_PAIRS)
            return
        yield from self._polish()
        if solver_first := self._is_tiny:
            yield from self._solver(*_FEW_PAIRS)
        if keeps:
            yield from self._improve_choices(_MIDDLING[1])
        if len(self.best) < self.bound:
            opening = self._partners_first(self.best) * keeps
            yield from self._follow(self._search("tbls-plus", opening), _OPENING_ROUNDS)
        for spell in chain([_QUICK, _MIDDLING, _FULL], repeat(_FURTHER)):
            spare = yield from self._place_more(spell[0] // (1 + keeps))
            if spell is _FULL:
                spare += yield from self._match_tbls_plus()
            yield from self._improve_choices(spell[1] + spare + spell[0] // 2 * keeps)
            if spell is _QUICK and not solver_first:
                yield from self._solver(*_FEW_PAIRS)

    def _place_more(self, rounds: int) -> Generator[Next | None, None, int]:
        """Returns the rounds that it did not need."""
        cooling = self._cool(for_size(self._lists), rounds)
        while rounds and len(self.best) < self.bound:
            yield Next.ROUND
            self._offer(next(cooling))
            rounds -= 1
        yield from self._polish()
        return rounds

    def _match_tbls_plus(self) -> Generator[Next | None, None, int]:
        """Never place fewer than TBLS+ does with this seed, on the lists in the order in which they were given."""
        if len(self.best) == self.bound:
            return _FLOOR_ROUNDS
        run = Run(self._given, Settings("tbls-plus", self._seed))
        for done in range(1, _FLOOR_ROUNDS + 1):
            yield from _round_of(run, done)
        if len(run.best()) > len(self.best):
            self._offer(self.shuffled.own(run.best()))
        return 0

    def _improve_choices(self, rounds: int) -> Work:
        if self._aim.goal == EQUAL and self._aim.home is None:
            yield from self._follow(self._search("tbls-e-plus", self._partners_first(self.best)), rounds)
            return
        tariff = (
            for_goal(self._aim.goal, self._lists, self.best) if self._aim.home is None else for_keeping(self._lists)
        )
        cooling = self._cool(tariff, rounds)
        for _ in range(rounds):
            yield Next.ROUND
            self._offer(next(cooling))
        yield from self._polish()

    def _partners_first(self, pairs: Ints) -> Moves:
        return (HandMove(0, (*pairs.tolist(), *self._lists.twin[pairs].tolist())),) * bool(len(pairs))

    def _search(self, algorithm: str, moves: Moves = ()) -> Run:
        run = Run(self._instance, Settings(algorithm, next(self._seeds) % MAX_SEED, MAX_ITERATIONS), moves)
        run.advance(until=0)
        return run

    def _follow(self, run: Run, rounds: int) -> Work:
        for done in range(1, rounds + 1):
            yield from _round_of(run, done)
            self._offer(run.best())

    def _cool(self, tariff: Tariff, rounds: int) -> Iterator[Ints | None]:
        part, aim = self._trimmed.part, self._aim._replace(goal=USUAL_GOAL) if self._aim.goal == EQUAL else self._aim
        for found in cool(part.lists, part.within(self.best), aim, tariff, rounds, self._chance):
            yield None if found is None else part.pairs[found]


def _round_of(run: Run, number: int) -> Work:
    yield Next.ROUND
    while run.iteration < number * _ITERATIONS_A_ROUND and not run.finished:
        run.advance(until=number * _ITERATIONS_A_ROUND)
        yield None
