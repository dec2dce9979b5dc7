"""The stages of ``best``. Each says which problems it supports, and improves the matching or the bounds.

Their time is counted in rounds of fixed work, so a seed gives the same run anywhere.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace

import numpy as np

from tbls_core.flows.assignment import best_assignment, open_bounds
from tbls_core.flows.trimming import Trimmed, trimmed
from tbls_core.model.goals import EQUAL, USUAL_GOAL
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_ITERATIONS, MAX_SEED
from tbls_core.model.lists import NOBODY, Ints, in_a_tie
from tbls_core.model.problem import SHORTFALL, Problem
from tbls_core.runs.hand_moves import HandMove, Moves
from tbls_core.runs.settings import Settings
from tbls_core.solvers.best.cooling import Tariff, cool, for_goal, for_keeping, for_loads, for_size
from tbls_core.solvers.best.progress import Next, Progress, Work
from tbls_core.solvers.exact.proof import Proof
from tbls_core.solvers.search.run import Run

_ITERATIONS_A_ROUND = 2000  # of TBLS+ or TBLS-E+
_TINY_PAIRS = 150  # so few that the solver needs no good start, and the search need not be compiled
_FEW_PAIRS, _FEW_PAIRS_EFFORT = 1200, 150_000  # the solver has a few seconds for whatever trimming leaves so small
_CLASS, _CLASS_EFFORT = 60, 3_000_000  # and a minute or so for a class
_LOOK_EVERY = 0.02  # seconds


class Stage(ABC):
    def supports(self, problem: Problem) -> bool:
        return True

    @abstractmethod
    def run(self, progress: Progress) -> Work: ...


def has_ties(problem: Problem) -> bool:
    """A supervisor may tie two students who share no place."""
    lists, count = problem.lists, problem.lists.pair_count
    if in_a_tie(lists).any():
        return True
    supervisor = problem.supervisor[lists.other[:count]]
    seen = np.stack([supervisor, problem.standing, lists.owner[:count]], axis=1)[supervisor != NOBODY]
    return len(np.unique(seen, axis=0)) > len(np.unique(seen[:, :2], axis=0))


def has_one_size(problem: Problem) -> bool:
    """Whether proposing gives every student its best partners of any stable matching, all of which are as large."""
    is_classic = problem.minimums is None and (problem.limits is None or problem.most_each <= 1)
    return is_classic and not has_ties(problem)


def is_one_sided(problem: Problem) -> bool:
    """Whether one side is indifferent, so that a flow's best assignment is often stable."""
    return not ((problem.lists.rank[: problem.lists.pair_count] > 1).any() and (problem.standing > 1).any())


class TrustTheOpening(Stage):
    """Without ties, the opening is the best for every goal that concerns the students alone."""

    def supports(self, problem: Problem) -> bool:
        return has_one_size(problem)

    def run(self, progress: Progress) -> Work:
        progress.bound = len(progress.best)
        if progress.problem.kept is None and progress.problem.goal != EQUAL:
            progress.declare_best()
        yield None


class Trim(Stage):
    """Drop pairs that are in no stable matching. Where one side is indifferent, few are worth looking for."""

    def run(self, progress: Progress) -> Work:
        problem = progress.problem
        if is_one_sided(problem) and problem.goal != EQUAL:
            progress.part = problem.restricted(problem.is_possible)
        else:
            progress.part, bound = yield from trimmed(problem)
            progress.bound = min(progress.bound, bound)


class KeepAsItIs(Stage):
    def supports(self, problem: Problem) -> bool:
        return problem.kept is not None

    def run(self, progress: Progress) -> Work:
        assert progress.problem.kept is not None
        if progress.problem.is_stable(kept := np.flatnonzero(progress.problem.kept)):
            progress.offer(kept)
        yield None


class SolveOneFlow(Stage):
    """The best assignment that ignores stability is a bound, and the answer if it is stable.

    It always is where the places have no preferences, nothing is to be kept and no place may close.
    """

    def supports(self, problem: Problem) -> bool:
        return problem.goal != EQUAL

    def run(self, progress: Progress) -> Work:
        part, pairs = progress.part
        ideal = yield from best_assignment(part, open_bounds(part), with_most_firsts=is_one_sided(part))
        progress.ideal, progress.bound = progress.problem.score(pairs[ideal]), min(progress.bound, len(ideal))
        if part.is_stable(ideal):
            progress.offer(pairs[ideal])
            if _first_choices(progress.problem, pairs[ideal]) > _first_choices(progress.problem, progress.best):
                progress.best = pairs[ideal]  # it scores the same, and has settled what the goal leaves open
        elif is_one_sided(part):
            yield from progress.offer_mended(ideal)


def _first_choices(problem: Problem, matching: Ints) -> int:
    return int(np.count_nonzero(problem.lists.rank[matching] == 1))


class FavourThePlaces(Stage):
    """If one side is indifferent, the largest assignment of the least total rank is stable."""

    def supports(self, problem: Problem) -> bool:
        students_rank = (problem.lists.rank[: problem.lists.pair_count] > 1).any()
        return is_one_sided(problem) and (problem.goal == EQUAL or not students_rank)

    def run(self, progress: Progress) -> Work:
        part = replace(progress.part.problem, goal=EQUAL, kept=None)
        found = yield from best_assignment(part, open_bounds(part))
        yield from progress.offer_mended(found)
        # The indifferent side's ranks add up to the size, so this also makes the gap between the sides least.
        if progress.problem.goal == EQUAL and progress.problem.kept is None and not part.is_fixed.any():
            progress.ideal = progress.problem.score(progress.part.pairs[found])


class Polish(Stage):
    def run(self, progress: Progress) -> Work:
        yield from progress.polish()


@dataclass(frozen=True)
class Prove(Stage):
    """Hand a small problem to the exact solver: either a tiny one, before any search, or any other.

    What it finds is taken only when it ends by itself, so that cancelling and going on changes nothing.
    """

    tiny: bool

    def run(self, progress: Progress) -> Work:
        pairs = progress.part.problem.lists.pair_count
        is_a_class = progress.problem.lists.left_count <= _CLASS and pairs <= _CLASS**2
        if (pairs <= _TINY_PAIRS) != self.tiny:
            return
        yield Next.ROUND
        while is_a_class or pairs <= _FEW_PAIRS:
            yield Next.SOLVER
            start, effort = Trimmed(progress.part, progress.bound), _CLASS_EFFORT if is_a_class else _FEW_PAIRS_EFFORT
            proof = progress.proof = Proof(start, progress.best, progress.seed, with_goal=True, effort=effort)
            while not proof.done:
                proof.wait(_LOOK_EVERY)
                yield Next.SOLVER
            proof.wait(0)
            if not proof.cancelled:
                progress.offer(proof.matching)
                progress.bound = proof.bound
                if proof.goal_proven:
                    progress.declare_best()
                return


@dataclass(frozen=True)
class SearchTies(Stage):
    """A short run of TBLS+, which places more quickly where the annealing would start far off."""

    rounds: int

    def supports(self, problem: Problem) -> bool:
        return problem.has_only_capacities

    def run(self, progress: Progress) -> Work:
        if not progress.size_proven:
            start = progress.best if progress.problem.kept is not None else progress.best[:0]
            yield from _follow(progress, "tbls-plus", start, self.rounds)


@dataclass(frozen=True)
class PlaceMore(Stage):
    """Anneal for the size, and then for the minimums and the spread. Spare rounds go to the next stage."""

    rounds: int

    def run(self, progress: Progress) -> Work:
        problem, loads = progress.part.problem, slice(SHORTFALL, progress.problem.scale.kept)
        rounds = self.rounds if problem.kept is None else self.rounds // 2
        has_loads = problem.most_each > 1 or problem.least[~problem.may_close].any()

        def are_loads_ideal() -> bool:
            return progress.score[: loads.stop] == progress.ideal[: loads.stop]

        used, tariffs, size_rounds = 0, for_size(problem), rounds * 2 // 3 if has_loads else rounds
        for tariff in tariffs:
            used += yield from _anneal(progress, tariff, size_rounds // len(tariffs), lambda: progress.size_proven)
        if has_loads:
            used += yield from _anneal(progress, for_loads(problem), rounds - used, are_loads_ideal)
        progress.spare_rounds += self.rounds - used
        yield from progress.polish()


@dataclass(frozen=True)
class ImproveChoices(Stage):
    """Anneal for the pairs to keep or, if there are none, for the goal."""

    rounds: int

    def supports(self, problem: Problem) -> bool:
        return problem.goal != EQUAL or problem.kept is not None

    def run(self, progress: Progress) -> Work:
        part, rounds, progress.spare_rounds = progress.part, self.rounds + progress.spare_rounds, 0
        keeps = part.problem.kept is not None
        tariff = for_keeping(part.problem) if keeps else for_goal(part.problem, part.within(progress.best))
        yield from _anneal(progress, tariff, rounds)
        yield from progress.polish()


@dataclass(frozen=True)
class TakeDetours(Stage):
    """Anneal leniently for the goal, with rounds that other stages did not need.

    Under minimums the way from one good matching to another often leads through worse ones, as a place closes.
    """

    most_rounds: int

    def supports(self, problem: Problem) -> bool:
        return problem.minimums is not None and problem.kept is None and problem.goal != EQUAL

    def run(self, progress: Progress) -> Work:
        part, rounds = progress.part, min(self.most_rounds, progress.spare_rounds)
        progress.spare_rounds -= rounds
        yield from _anneal(progress, for_goal(part.problem, part.within(progress.best), is_lenient=True), rounds)
        yield from progress.polish()


class HoldOnToPairs(ImproveChoices):
    """The same, before any search for the size, while few have moved."""

    def supports(self, problem: Problem) -> bool:
        return problem.kept is not None


@dataclass(frozen=True)
class EvenOut(Stage):
    """TBLS-E+ pursues the goal ``equal``, which is no sum over the pairs."""

    rounds: int

    def supports(self, problem: Problem) -> bool:
        return problem.goal == EQUAL and problem.kept is None

    def run(self, progress: Progress) -> Work:
        rounds, progress.spare_rounds = self.rounds + progress.spare_rounds, 0
        yield from _follow(progress, "tbls-e-plus", progress.best, rounds)


@dataclass(frozen=True)
class MatchTblsPlus(Stage):
    """Never place fewer than TBLS+ does with this seed, on the lists in the order in which they were given."""

    rounds: int

    def run(self, progress: Progress) -> Work:
        problem = progress.problem
        if progress.size_proven or not problem.has_only_capacities or problem.kept is not None:
            progress.spare_rounds += self.rounds
            return
        run = Run(progress.instance, Settings("tbls-plus", progress.seed))
        for done in range(1, self.rounds + 1):
            yield from _round_of(run, done)
        if len(run.best()) > len(progress.best):
            progress.offer(progress.shuffled.own(run.best()))


@dataclass(frozen=True)
class MatchAFreshRun(Stage):
    """Never place fewer than a run with this seed and nothing to keep. Each call takes that run so many rounds on."""

    rounds: int
    fresh_rounds: int
    schedule: Callable[[Progress], Work]

    def supports(self, problem: Problem) -> bool:
        return problem.kept is not None

    def run(self, progress: Progress) -> Work:
        progress.spare_rounds = 0  # this stage has the time that the search for size left
        if progress.size_proven:
            progress.spare_rounds = self.rounds
            return
        if progress.fresh_run is None:
            fresh = Progress(progress.instance, replace(progress.given, kept=None), progress.seed)
            progress.fresh_run = fresh, self.schedule(fresh)
        (fresh, work), done = progress.fresh_run, 0
        for pause in work:
            progress.proof = fresh.proof
            done += pause is Next.ROUND
            if done > self.fresh_rounds or fresh.size_proven:
                break
            is_a_round = pause is Next.ROUND and done % (self.fresh_rounds // self.rounds) == 0
            yield pause if is_a_round or pause is Next.SOLVER else None
        progress.bound = min(progress.bound, fresh.bound)
        progress.offer((yield from fresh.finished(fresh.best)))
        yield from progress.polish()


def _anneal(
    progress: Progress, tariff: Tariff, rounds: int, is_done: Callable[[], bool] = lambda: False
) -> Generator[Next | None, None, int]:
    """Returns the rounds that it used."""
    part, used = progress.part, 0
    problem = replace(part.problem, goal=USUAL_GOAL) if part.problem.goal == EQUAL else part.problem
    cooling = cool(problem, part.within(progress.best), tariff, rounds, progress.chance)
    while used < rounds and not is_done():
        yield Next.ROUND
        used += 1
        if (found := next(cooling)) is not None:
            yield from progress.offer_mended(found)
    return used


def _follow(progress: Progress, algorithm: str, start: Ints, rounds: int) -> Work:
    """Run one of the searches over the ties. It knows only the lists, so its matchings are checked."""
    lists, named = progress.problem.lists, progress.instance
    moves: Moves = (HandMove(0, (*start.tolist(), *lists.twin[start].tolist())),) if len(start) else ()
    settings = Settings(algorithm, next(progress.seeds) % MAX_SEED, MAX_ITERATIONS)
    run = Run(Instance(named.left, named.right, lists, named.sides), settings, moves)
    run.advance(until=0)
    for done in range(1, rounds + 1):
        yield from _round_of(run, done)
        if progress.problem.has_only_capacities or progress.problem.is_stable(run.best()):
            progress.offer(run.best())


def _round_of(run: Run, number: int) -> Work:
    yield Next.ROUND
    while run.iteration < number * _ITERATIONS_A_ROUND and not run.finished:
        run.advance(until=number * _ITERATIONS_A_ROUND)
        yield None
