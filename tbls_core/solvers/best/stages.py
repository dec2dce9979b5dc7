"""The stages of ``best``. Each says which problems it supports, and improves the matching or the bounds.

Their time is counted in rounds of fixed work, so a seed gives the same run anywhere.

Most stages work on ``progress.part``: the problem without the pairs that ``Trim`` dropped. It numbers its pairs afresh.
``part.pairs[matching]`` gives a matching of the part in the whole problem's numbers, and ``part.within`` goes back.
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
from tbls_core.model.problem import Problem
from tbls_core.runs.hand_moves import HandMove, Moves
from tbls_core.runs.settings import Settings
from tbls_core.solvers.best.cooling import Tariff, cool, for_goal, for_keeping, for_loads, for_size
from tbls_core.solvers.best.progress import Next, Progress, Work
from tbls_core.solvers.exact.proof import Proof
from tbls_core.solvers.search.run import Run

_ITERATIONS_A_ROUND = 2000  # of TBLS+ or TBLS-E+
_TINY_PAIRS = 150  # so few that the solver needs no good start, and the search need not be compiled
# The solver's effort is as in ``exact/messages.py``. It has a few seconds for a problem that is small once trimmed.
_FEW_PAIRS = 1200
_FEW_PAIRS_EFFORT = 150_000
# It has a minute or so for a class of students.
_CLASS_SIZE = 60
_CLASS_EFFORT = 3_000_000
_POLL_SECONDS = 0.02


class Stage(ABC):
    """One part of the schedule."""

    def supports(self, problem: Problem) -> bool:
        """Whether the stage is of use for this problem. If not, the schedule skips it."""
        return True

    @abstractmethod
    def run(self, progress: Progress) -> Work:
        """Improve ``progress``. Yield ``Next.ROUND`` before each round, and None wherever the run may pause."""


def has_ties(problem: Problem) -> bool:
    """Whether any list has a tie. A supervisor's order counts too, and may tie two students who share no place."""
    lists, count = problem.lists, problem.lists.pair_count
    if in_a_tie(lists).any():
        return True
    supervisor = problem.supervisor[lists.other[:count]]
    rows = np.stack([supervisor, problem.standing, lists.owner[:count]], axis=1)[supervisor != NOBODY]
    supervised_students = len(np.unique(rows, axis=0))
    distinct_standings = len(np.unique(rows[:, :2], axis=0))
    return supervised_students > distinct_standings


def has_one_size(problem: Problem) -> bool:
    """Whether all stable matchings have one size, and proposing gives each student their best partners in any."""
    is_classic = problem.minimums is None and (problem.limits is None or problem.most_each <= 1)
    return is_classic and not has_ties(problem)


def is_one_sided(problem: Problem) -> bool:
    """Whether one side is indifferent, so that a flow's best assignment is often stable."""
    students_rank = (problem.lists.rank[: problem.lists.pair_count] > 1).any()
    places_rank = (problem.standing > 1).any()
    return not (students_rank and places_rank)


class TrustTheOpening(Stage):
    """Declare the opening matching optimal if there are no ties, for any goal that concerns the students alone."""

    def supports(self, problem: Problem) -> bool:
        return has_one_size(problem)

    def run(self, progress: Progress) -> Work:
        progress.bound = len(progress.best)
        if progress.problem.kept is None and progress.problem.goal != EQUAL:
            progress.declare_best()
        yield None


class Trim(Stage):
    """Drop pairs that are in no stable matching. If one side is indifferent, only the impossible ones are sought."""

    def run(self, progress: Progress) -> Work:
        problem = progress.problem
        if is_one_sided(problem) and problem.goal != EQUAL:
            progress.part = problem.restricted(problem.is_possible)
        else:
            progress.part, bound = yield from trimmed(problem)
            progress.bound = min(progress.bound, bound)


class KeepAsItIs(Stage):
    """Offer the pairs to keep, if they are a stable matching just as they are."""

    def supports(self, problem: Problem) -> bool:
        return problem.kept is not None

    def run(self, progress: Progress) -> Work:
        assert progress.problem.kept is not None
        if progress.problem.is_stable(kept := np.flatnonzero(progress.problem.kept)):
            progress.offer(kept)
        yield None


class SolveOneFlow(Stage):
    """Find the best assignment that ignores stability. It is a bound, and it is the answer if it is stable.

    It is always stable if the places have no preferences, nothing is to be kept and no place may close.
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
    """Find the largest assignment of the least total rank, which is stable if one side is indifferent."""

    def supports(self, problem: Problem) -> bool:
        students_rank = (problem.lists.rank[: problem.lists.pair_count] > 1).any()
        return is_one_sided(problem) and (problem.goal == EQUAL or not students_rank)

    def run(self, progress: Progress) -> Work:
        part = replace(progress.part.problem, goal=EQUAL, kept=None)
        assignment = yield from best_assignment(part, open_bounds(part))
        yield from progress.offer_mended(assignment)
        # The indifferent side's ranks add up to the size, so this also makes the gap between the sides least.
        if progress.problem.goal == EQUAL and progress.problem.kept is None and not part.is_fixed.any():
            progress.ideal = progress.problem.score(progress.part.pairs[assignment])


class Polish(Stage):
    """Replace the best matching by the best assignment for its own cut-offs."""

    def run(self, progress: Progress) -> Work:
        yield from progress.polish()


@dataclass(frozen=True)
class Prove(Stage):
    """Hand a small problem to the exact solver.

    The schedule has this stage twice. With ``tiny``, it comes before any search and takes only tiny problems. Without,
    it comes later and takes the other small ones. It counts as one round, even if the problem is too large for it.

    The solver's matching is taken only if it ends by itself, so that cancelling and going on changes nothing.
    """

    tiny: bool

    def run(self, progress: Progress) -> Work:
        pairs = progress.part.problem.lists.pair_count
        is_a_class = progress.problem.lists.left_count <= _CLASS_SIZE and pairs <= _CLASS_SIZE**2
        is_tiny = pairs <= _TINY_PAIRS
        if is_tiny != self.tiny:
            return
        yield Next.ROUND
        if not is_a_class and pairs > _FEW_PAIRS:
            return
        effort = _CLASS_EFFORT if is_a_class else _FEW_PAIRS_EFFORT
        while True:  # a proof that was cancelled begins again if the run goes on
            yield Next.SOLVER
            start = Trimmed(progress.part, progress.bound)
            proof = progress.proof = Proof(start, progress.best, progress.seed, with_goal=True, effort=effort)
            while not proof.done:
                proof.wait(_POLL_SECONDS)
                yield Next.SOLVER
            proof.wait(0)  # raises if the solver failed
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
            start = progress.best if progress.problem.kept is not None else progress.best[:0]  # or no pairs
            yield from _run_tie_search(progress, "tbls-plus", start, self.rounds)


@dataclass(frozen=True)
class PlaceMore(Stage):
    """Anneal for the size, and then for the minimums and the spread. Spare rounds go to the next stage."""

    rounds: int

    def run(self, progress: Progress) -> Work:
        problem = progress.part.problem
        rounds = self.rounds if problem.kept is None else self.rounds // 2
        has_loads = problem.most_each > 1 or problem.least[~problem.may_close].any()

        def are_loads_ideal() -> bool:
            # A score begins with the size, the shortfall and the spread. ``scale.kept`` is the position after them.
            figures = progress.problem.scale.kept
            return progress.score[:figures] == progress.ideal[:figures]

        size_rounds = rounds * 2 // 3 if has_loads else rounds
        tariffs, used = for_size(problem), 0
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
        part, rounds = progress.part, self.rounds + progress.take_spare_rounds()
        if part.problem.kept is not None:
            tariff = for_keeping(part.problem)
        else:
            tariff = for_goal(part.problem, part.within(progress.best))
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
    """Anneal for the pairs to keep before any search for the size, while few students have moved."""

    def supports(self, problem: Problem) -> bool:
        return problem.kept is not None


@dataclass(frozen=True)
class EvenOut(Stage):
    """Run TBLS-E+ for the goal ``equal``. A flow cannot pursue that goal, as it is not a sum over the pairs."""

    rounds: int

    def supports(self, problem: Problem) -> bool:
        return problem.goal == EQUAL and problem.kept is None

    def run(self, progress: Progress) -> Work:
        rounds = self.rounds + progress.take_spare_rounds()
        yield from _run_tie_search(progress, "tbls-e-plus", progress.best, rounds)


@dataclass(frozen=True)
class MatchTblsPlus(Stage):
    """Run TBLS+ with this seed on the unshuffled lists, so that ``best`` never places fewer than it does."""

    rounds: int

    def run(self, progress: Progress) -> Work:
        problem = progress.problem
        if progress.size_proven or not problem.has_only_capacities or problem.kept is not None:
            progress.spare_rounds += self.rounds
            return
        run = Run(progress.instance, Settings("tbls-plus", progress.seed))
        for done in range(1, self.rounds + 1):
            yield from _run_one_round(run, done)
        if len(run.best()) > len(progress.best):
            progress.offer(progress.shuffled.own(run.best()))


@dataclass(frozen=True)
class MatchAFreshRun(Stage):
    """Run ``best`` with this seed and nothing to keep, so that keeping pairs never places fewer.

    Each time, that run goes on for ``fresh_rounds`` of its own rounds, which count as ``rounds`` of this run.
    """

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
        fresh, work = progress.fresh_run
        fresh_rounds_per_round = self.fresh_rounds // self.rounds
        fresh_rounds_begun = 0
        for pause in work:
            progress.proof = fresh.proof
            if pause is Next.ROUND:
                fresh_rounds_begun += 1
            if fresh_rounds_begun > self.fresh_rounds or fresh.size_proven:
                break
            if pause is Next.ROUND and fresh_rounds_begun % fresh_rounds_per_round != 0:
                yield None
            else:
                yield pause
        progress.bound = min(progress.bound, fresh.bound)
        progress.offer((yield from fresh.finished(fresh.best)))
        yield from progress.polish()


def _anneal(
    progress: Progress, tariff: Tariff, rounds: int, is_done: Callable[[], bool] = lambda: False
) -> Generator[Next | None, None, int]:
    """Run one pass of annealing, offering each improvement, until ``is_done``. Return the rounds that it used."""
    part, used = progress.part, 0
    problem = replace(part.problem, goal=USUAL_GOAL) if part.problem.goal == EQUAL else part.problem
    cooling = cool(problem, part.within(progress.best), tariff, rounds, progress.chance)
    while used < rounds and not is_done():
        yield Next.ROUND
        used += 1
        if (improved := next(cooling)) is not None:
            yield from progress.offer_mended(improved)
    return used


def _run_tie_search(progress: Progress, algorithm: str, start: Ints, rounds: int) -> Work:
    """Run TBLS+ or TBLS-E+ from ``start``. They ignore supervisors and minimums, so their matchings are checked."""
    lists, instance = progress.problem.lists, progress.instance
    moves: Moves = ()
    if len(start):  # put both entries of each of its pairs at the front of their ties
        moves = (HandMove(0, (*start.tolist(), *lists.twin[start].tolist())),)
    settings = Settings(algorithm, next(progress.seeds) % MAX_SEED, MAX_ITERATIONS)
    run = Run(Instance(instance.left, instance.right, lists, instance.sides), settings, moves)
    run.advance(until=0)
    for round_number in range(1, rounds + 1):
        yield from _run_one_round(run, round_number)
        if progress.problem.has_only_capacities or progress.problem.is_stable(run.best()):
            progress.offer(run.best())


def _run_one_round(run: Run, number: int) -> Work:
    yield Next.ROUND
    while run.iteration < number * _ITERATIONS_A_ROUND and not run.finished:
        run.advance(until=number * _ITERATIONS_A_ROUND)
        yield None
