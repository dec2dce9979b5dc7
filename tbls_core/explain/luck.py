"""How much of each student's result is due to the draw: the same method, run again with other seeds."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.history import History
from tbls_core.model.allocation import Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_SEED
from tbls_core.model.problem import SIZE, Problem, Score
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tbls_core.solvers.best.schedule import SHORT_RUN

USUAL_DRAWS = 20
# The shares by which a short run may fall behind the allocation, in the number placed and in any other aim, and still
# count as a draw. They are about what full runs with different seeds differ by.
_SIZE_TOLERANCE, _TOLERANCE = 0.002, 0.005

# The choices that a student has, the best first: empty if unplaced, and with 0 for a seat that was not chosen.
Level = tuple[int, ...]


class Draw(NamedTuple):
    """One allocation, by student."""

    levels: tuple[Level, ...]
    places: tuple[tuple[int, ...], ...]

    @classmethod
    def of(cls, allocation: Allocation) -> "Draw":
        levels: list[list[int]] = [[] for _ in allocation.instance.left]
        places: list[list[int]] = [[] for _ in allocation.instance.left]
        columns = (allocation.student, allocation.choice, allocation.place)
        for student, choice, place in zip(*(column[allocation.is_seated].tolist() for column in columns), strict=True):
            levels[student].append(choice)
            places[student].append(place)
        return cls(_as_shared_tuples(levels), _as_shared_tuples(places))


def _as_shared_tuples(lists: list[list[int]]) -> tuple[tuple[int, ...], ...]:
    """Equal lists become one tuple, so that a draw takes a few bytes for each student."""
    distinct: dict[tuple[int, ...], tuple[int, ...]] = {}
    return tuple(distinct.setdefault(values, values) for values in map(tuple, lists))


@dataclass(frozen=True)
class Redraw:
    """The task of making one more draw. It can be sent to a worker process.

    Nine tenths of a run of ``best`` go to its last few improvements. So if there is a score to match, and a short run
    comes near it, that is the draw. Otherwise the same run goes on to its end.
    """

    instance: Instance
    settings: Settings
    to_match: Score | None = None

    def perform(self) -> Iterator[tuple[int, Draw]]:
        """Yield the seed with its draw."""
        run = start(self.instance, self.settings)
        while self.to_match and not run.finished and run.iteration < SHORT_RUN:
            run.advance(until=SHORT_RUN)
        if not (self.to_match and _comes_near(run.result(), self.to_match)):
            run.finish()
        yield self.settings.seed, Draw.of(Allocation.of(self.instance, run.result().pairs))


def _problem_of(result: Result) -> Problem:
    return Problem.of(result.instance, result.settings.chosen_goal)


def _comes_near(result: Result, wanted: Score) -> bool:
    """Compare the aims that come before the goal, and the first figure of the goal that is not 0 in both."""
    problem = _problem_of(result)
    for position, (figure, wanted_figure) in enumerate(zip(problem.score(result.matching), wanted, strict=True)):
        if figure - wanted_figure > abs(wanted_figure) * (_SIZE_TOLERANCE if position == SIZE else _TOLERANCE):
            return False
        if position > problem.scale.kept and (figure or wanted_figure):
            break
    return True


def _settings_of(history: History) -> Settings:
    """Return the settings of the allocation's own run. If that was cut short, they stop where it did."""
    result = history.result
    if result.stop.cut_short and not result.ended_in_solver:
        return replace(result.settings, iterations=result.iterations, time_limit=None)
    return result.settings


def redraws(history: History, count: int) -> list[Redraw]:
    """Return the tasks for ``count`` draws, with the seeds that follow the allocation's own.

    Like a lottery that is compared with it, each starts afresh: it keeps no announced seat and makes no offer.
    """
    instance, settings, result = history.starting_point.instance, _settings_of(history), history.result
    to_match = None
    if ALGORITHMS[settings.algorithm].has_goal and result.keep is None and result.instance == instance:
        to_match = _problem_of(result).score(result.matching)
    seeds = ((settings.seed + step) % (MAX_SEED + 1) for step in range(1, count + 1))
    return [Redraw(instance, replace(settings, seed=seed), to_match) for seed in seeds]


@dataclass(frozen=True, eq=False)
class Luck:
    """What some draws say of each student. Those who take no place at all are in none of its lists."""

    instance: Instance
    draws: tuple[Draw, ...]

    def odds(self, student: int) -> Counter[Level]:
        """Return how many of the draws give the student each level."""
        return Counter(draw.levels[student] for draw in self.draws)

    @cached_property
    def _levels_seen(self) -> dict[int, set[Level]]:
        by_student = zip(*(draw.levels for draw in self.draws), strict=True)
        takes_a_place = self.instance.lists.capacity > 0
        return {student: set(levels) for student, levels in enumerate(by_student) if takes_a_place[student]}

    @cached_property
    def same_level(self) -> list[int]:
        """The students who are placed, at the same level, in every draw."""
        return [student for student, levels in self._levels_seen.items() if len(levels) == 1 and () not in levels]

    @cached_property
    def depend_on_the_draw(self) -> list[int]:
        return [student for student, levels in self._levels_seen.items() if len(levels) > 1]

    @cached_property
    def always_left_out(self) -> list[int]:
        return [student for student, levels in self._levels_seen.items() if levels == {()}]

    @cached_property
    def same_level_elsewhere(self) -> list[int]:
        """Those of ``same_level`` whose place differs between draws, among places that they like equally."""
        return [student for student in self.same_level if len({draw.places[student] for draw in self.draws}) > 1]

    def draws_worse_and_better(self, student: int, level: Level) -> tuple[int, int]:
        """Return how many draws give the student something worse than this level, and how many something better."""
        drawn = [worth(draw.levels[student]) for draw in self.draws]
        return sum(other < worth(level) for other in drawn), sum(other > worth(level) for other in drawn)


def worth(level: Level) -> tuple[int, int, int]:
    """Order levels, the best highest: by the seats, then by the seats that were chosen, then by the sum of choices."""
    return len(level), len(level) - level.count(0), -sum(level)
