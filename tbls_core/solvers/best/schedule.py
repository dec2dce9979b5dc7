"""What ``best`` does, in order. Its time is counted in rounds of fixed work, so a seed gives the same run anywhere."""

from collections.abc import Generator, Iterator
from enum import Enum, auto
from itertools import chain, count, repeat

from tbls_core.compiled.chance import seeded
from tbls_core.flows.assignment import Steps, best_assignment, best_with_most_firsts
from tbls_core.flows.cutoffs import polished
from tbls_core.flows.trimming import trimmed
from tbls_core.model.checker import check_numbered
from tbls_core.model.goals import EQUAL, USUAL_GOAL, score
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_ITERATIONS, MAX_SEED
from tbls_core.model.lists import Ints
from tbls_core.runs.hand_moves import HandMove, Moves
from tbls_core.runs.settings import Settings
from tbls_core.solvers.best.cooling import Tariff, cool, for_goal, for_size
from tbls_core.solvers.best.shuffling import shuffled
from tbls_core.solvers.exact.proof import Proof
from tbls_core.solvers.search.run import Run


class Next(Enum):
    """What comes after a pause, unless it is more of the same round."""

    ROUND = auto()
    SOLVER = auto()  # more of the same round, in another process


Work = Iterator[Next | None]

_ITERATIONS_A_ROUND = 2000  # of TBLS+ or TBLS-E+
_OPENING_ROUNDS = 10
_FLOOR_ROUNDS = 500  # TBLS+ with its usual limit
# Rounds for the size and then for the goal. With the opening, the solver's round and the floor, three add up to 3,000.
_QUICK, _MIDDLING, _FULL, _FURTHER = (10, 9), (180, 120), (1350, 820), (1800, 1200)
# The solver has a minute or so for a class, and a few seconds for anything else that trimming leaves small enough.
_CLASS, _CLASS_EFFORT = 60, 3_000_000
_FEW_PAIRS, _FEW_PAIRS_EFFORT = 1200, 150_000
_TINY_PAIRS = 150  # so few that the solver needs no good start, and the search need not be compiled
_LOOK_EVERY = 0.02  # seconds


class Schedule:
    """Matchings here are of the shuffled instance."""

    def __init__(self, instance: Instance, goal: str, seed: int) -> None:
        self._given, self._goal, self._seed, self._chance = instance, goal, seed, seeded(seed)
        self._seeds = count(seed)
        self.shuffled = shuffled(instance, seed)
        self._instance, self._lists = self.shuffled.instance, self.shuffled.instance.lists
        self.opening = self.best = self._search("gs").best()
        self._score = score(goal, self._lists, self.best)
        self._ideal: tuple[int, ...] = ()  # no stable matching has a lower score
        self._polished: Ints | None = None
        self.bound = len(instance.left)
        self.proof: Proof | None = None

    @property
    def goal_proven(self) -> bool:
        return self._score == self._ideal

    def work(self) -> Work:
        """It goes on for ever, unless there is nothing left to try. Whoever drives it stops at ``goal_proven``."""
        if not self._instance.has_ties and self._goal != EQUAL:
            return self._prove_by_theory()
        if not all(self._instance.ranks_on):
            return self._solve_by_one_flow()
        return self._search_cutoffs()

    def finished(self, matching: Ints) -> Steps[Ints]:
        """The matching, or a better one, such that nobody on the left can gain unless one of them loses."""
        if self._goal == EQUAL or matching is self._polished or score(self._goal, self._lists, matching) == self._ideal:
            return matching
        part = self._trimmed.part
        return part.pairs[(yield from polished(part.lists, part.within(matching), self._goal))]

    def _prove_by_theory(self) -> Work:
        """Without ties, Gale-Shapley gives everyone on the left their best partner of any stable matching."""
        self.bound, self._ideal = len(self.best), self._score
        yield from ()

    def _solve_by_one_flow(self) -> Work:
        """If one side is indifferent, the largest assignment that is best for the other is stable."""
        goal = self._goal if self._instance.ranks_on[0] else EQUAL
        lists = self._lists
        found = yield from best_with_most_firsts(lists) if goal == "ranks" else best_assignment(lists, goal)
        self._offer(found)
        if goal == "ranks" and score("first-choices", lists, found)[:2] < score("first-choices", lists, self.best)[:2]:
            self.best = found
        yield from self._prove_by_theory()

    def _search_cutoffs(self) -> Work:
        self._trimmed = trimmed(self._instance)
        part, self.bound = self._trimmed
        if self._goal != EQUAL:
            ideal = part.pairs[(yield from best_assignment(part.lists, self._goal))]
            self._ideal = score(self._goal, self._lists, ideal)
            if check_numbered(self._instance, self._lists.owner[ideal], self._lists.other[ideal]).stable:
                self._offer(ideal)
        if not self._instance.has_ties:
            self.bound = len(self.best)
            self._offer(self._search("pdb").best())
            yield from self._solver()
            return
        yield from self._polish()
        if solver_first := part.lists.pair_count <= _TINY_PAIRS:
            yield from self._solver()
        if len(self.best) < self.bound:
            yield from self._follow(self._search("tbls-plus"), _OPENING_ROUNDS)
        for spell in chain([_QUICK, _MIDDLING, _FULL], repeat(_FURTHER)):
            spare = yield from self._place_more(spell[0])
            if spell is _FULL:
                spare += yield from self._match_tbls_plus()
            yield from self._improve_choices(spell[1] + spare)
            if spell is _QUICK and not solver_first:
                yield from self._solver()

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
        if self._goal == EQUAL:
            partners_first = HandMove(0, (*self.best.tolist(), *self._lists.twin[self.best].tolist()))
            yield from self._follow(self._search("tbls-e-plus", (partners_first,) * bool(len(self.best))), rounds)
            return
        cooling = self._cool(for_goal(self._goal, self._lists, self.best), rounds)
        for _ in range(rounds):
            yield Next.ROUND
            self._offer(next(cooling))
        yield from self._polish()

    def _solver(self) -> Work:
        """What it finds is taken only when it ends by itself, so that cancelling and going on changes nothing."""
        yield Next.ROUND
        pairs = self._trimmed.part.lists.pair_count
        is_a_class = len(self._instance.left) <= _CLASS and pairs <= _CLASS**2
        while is_a_class or pairs <= _FEW_PAIRS:
            yield Next.SOLVER
            shorter = self._trimmed._replace(bound=self.bound)
            effort = _CLASS_EFFORT if is_a_class else _FEW_PAIRS_EFFORT
            proof = self.proof = Proof(self._instance, shorter, self.best, self._seed, goal=self._goal, effort=effort)
            while not proof.done:
                proof.wait(_LOOK_EVERY)
                yield Next.SOLVER
            proof.wait(0)
            if not proof.cancelled:
                self._offer(proof.matching)
                self.bound = proof.bound
                self._ideal = self._score if proof.goal_proven else self._ideal
                return

    def _search(self, algorithm: str, moves: Moves = ()) -> Run:
        run = Run(self._instance, Settings(algorithm, next(self._seeds) % MAX_SEED, MAX_ITERATIONS), moves)
        run.advance(until=0)
        return run

    def _follow(self, run: Run, rounds: int) -> Work:
        for done in range(1, rounds + 1):
            yield from _round_of(run, done)
            self._offer(run.best())

    def _cool(self, tariff: Tariff, rounds: int) -> Iterator[Ints | None]:
        part, goal = self._trimmed.part, USUAL_GOAL if self._goal == EQUAL else self._goal
        for found in cool(part.lists, part.within(self.best), goal, tariff, rounds, self._chance):
            yield None if found is None else part.pairs[found]

    def _polish(self) -> Steps[None]:
        self._offer((yield from self.finished(self.best)))
        self._polished = self.best

    def _offer(self, matching: Ints | None) -> None:
        if matching is not None and (new := score(self._goal, self._lists, matching)) < self._score:
            self.best, self._score = matching, new


def _round_of(run: Run, number: int) -> Work:
    yield Next.ROUND
    while run.iteration < number * _ITERATIONS_A_ROUND and not run.finished:
        run.advance(until=number * _ITERATIONS_A_ROUND)
        yield None
