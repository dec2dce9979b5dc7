"""How each group of students fares, beside what a lottery gives it and what chance alone could explain.

"Chance" here means that the group's label has nothing to do with the result, so that the group fares like any set of as
many students picked at random. For each figure there is a range that such a set nearly always falls in. The ranges are
so wide that, over all the groups and figures together, a column of random labels leaves them in at most
``FALSE_ALARMS`` of cases (Bonferroni's correction).
"""

from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbls_core.decisions.history import History
from tbls_core.explain.choices import lottery_matchings
from tbls_core.explain.groups import Group, groups_by
from tbls_core.model.allocation import Allocation, How
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints

Floats = NDArray[np.float64]

FALSE_ALARMS = 0.01
_RANDOM_SETS = 20_000  # drawn to find the range of an average that has no formula
_ROUNDING = 1e-9


class Measure(StrEnum):
    PLACED = "placed"  # the share of the group with a seat
    FIRST_CHOICE = "first choice"  # the share with a first choice
    AVERAGE_CHOICE = "average choice"  # over those who have one of their choices; each person counts once


class Tally(NamedTuple):
    """One measure, by student. A set of students has the figure ``sum(total) / sum(weight)``."""

    total: Floats
    weight: Floats

    def of(self, students: Ints) -> float | None:
        weight = self.weight[students].sum()
        return float(self.total[students].sum() / weight) if weight else None


Tallies = dict[Measure, Tally]


class Figure(NamedTuple):
    """One measure of one group. An average is None where nobody counts towards it."""

    value: float | None
    of_the_rest: float | None
    by_lottery: float | None
    of_the_rest_by_lottery: float | None
    by_chance: tuple[float, float] | None  # the lowest and highest value that chance explains
    is_worse: bool  # than chance explains
    is_better: bool


class GroupResult(NamedTuple):
    label: str
    people: int
    offered: int  # people with an offer, which does not count as placed
    figures: dict[Measure, Figure]


class Breakdown(NamedTuple):
    column: str
    groups: list[GroupResult]
    lotteries: int  # over which the lottery's figures are averaged


def columns_with_groups(history: History) -> list[str]:
    """Return the students' carried columns that make at least two groups that may be shown."""
    return [column for column in history.instance.carried[0] if len(_groups(history, column)) > 1]


def _taking_part(instance: Instance) -> Ints:
    return np.flatnonzero(instance.lists.capacity[: len(instance.left)])


def _groups(history: History, column: str) -> list[Group]:
    instance = history.instance
    return groups_by(instance.carried[0][column], _taking_part(instance).tolist(), history.hides_names)


def break_down(history: History, column: str) -> Breakdown:
    """Return the figures of each group that a carried column of the students makes.

    So that the difference from the lottery is the method's alone, moves by hand count the same for both, and offers
    count for neither. Students who take no place at all are left out.
    """
    instance, allocation = history.instance, history.allocation
    students, groups = _taking_part(instance), _groups(history, column)

    counted = allocation.is_seated & (allocation.how != How.OFFERED)
    actual = _tallies(instance, allocation.student[counted], allocation.choice[counted])
    by_lottery, lotteries = _lottery_tallies(history, actual)
    measures = list(Measure) if instance.has_preferences[0] else [Measure.PLACED]
    tail = _tail_probability(groups, [actual[measure] for measure in measures], students)

    results = []
    for group in groups:
        rest = np.setdiff1d(students, group.students)
        figures = {
            measure: _figure(measure, actual[measure], by_lottery[measure], group.students, rest, tail)
            for measure in measures
        }
        results.append(GroupResult(group.label, len(group.students), _offered(allocation, group), figures))
    return Breakdown(column, results, lotteries)


def _tallies(instance: Instance, students: Ints, choices: Ints) -> Tallies:
    """The two arrays are by seat. A choice is 0 for a seat that the student did not choose."""

    def by_student(values: Ints | NDArray[np.bool_]) -> Floats:
        return np.bincount(students, values, len(instance.left)).astype(np.float64)

    everyone, chosen_seats = np.ones(len(instance.left)), by_student(choices > 0)
    return {
        Measure.PLACED: Tally(by_student(choices >= 0).clip(max=1), everyone),
        Measure.FIRST_CHOICE: Tally(by_student(choices == 1).clip(max=1), everyone),
        Measure.AVERAGE_CHOICE: Tally(by_student(choices) / chosen_seats.clip(min=1), chosen_seats.clip(max=1)),
    }


def _lottery_tallies(history: History, actual: Tallies) -> tuple[Tallies, int]:
    """Return the mean over many lotteries, and their number. Whoever was moved by hand keeps their actual figures."""
    instance = history.starting_point.instance
    draws = []
    for pairs in lottery_matchings(instance):
        students = instance.lists.owner[pairs]
        choices = np.where(instance.gave_no_choices[students], 0, instance.lists.rank[pairs])
        draws.append(_tallies(instance, students, choices))

    moved = history.allocation.student[history.allocation.how == How.BY_HAND]
    means = {}
    for measure in Measure:
        total, weight = np.mean([draw[measure] for draw in draws], axis=0)
        total[moved], weight[moved] = actual[measure].total[moved], actual[measure].weight[moved]
        means[measure] = Tally(total, weight)
    return means, len(draws)


def _offered(allocation: Allocation, group: Group) -> int:
    return int(np.isin(group.students, allocation.student[allocation.how == How.OFFERED]).sum())


def _values(tally: Tally, students: Ints) -> Floats:
    """Return the values of those of the students who count towards the measure."""
    return tally.total[students[tally.weight[students] > 0]]


def _tail_probability(groups: list[Group], tallies: list[Tally], students: Ints) -> float:
    """Share ``FALSE_ALARMS`` among both ends of every range. Two groups make only one comparison."""
    varying = sum(len(np.unique(_values(tally, students))) > 1 for tally in tallies)
    comparisons = varying * (1 if len(groups) == 2 else len(groups))
    return FALSE_ALARMS / (2 * max(comparisons, 1))


def _figure(measure: Measure, actual: Tally, lottery: Tally, group: Ints, rest: Ints, tail: float) -> Figure:
    value, by_chance = actual.of(group), None
    is_low = is_high = False
    if value is not None:
        own_values = _values(actual, group)
        by_chance = _range_by_chance(np.concatenate([own_values, _values(actual, rest)]), len(own_values), tail)
        is_low, is_high = value < by_chance[0] - _ROUNDING, value > by_chance[1] + _ROUNDING
    is_worse, is_better = (is_high, is_low) if measure is Measure.AVERAGE_CHOICE else (is_low, is_high)
    return Figure(value, actual.of(rest), lottery.of(group), lottery.of(rest), by_chance, is_worse, is_better)


def _range_by_chance(values: Floats, size: int, tail: float) -> tuple[float, float]:
    """Return the range of the mean of ``size`` values picked at random, leaving out at most ``tail`` at each end.

    With two different values it is exact, and is Fisher's test. With more it comes from seeded random sets.
    """
    from scipy.stats import hypergeom  # which takes most of a second to import

    levels, counts = np.unique(values, return_counts=True)
    if len(levels) == 1:
        return float(levels[0]), float(levels[0])
    if len(levels) == 2:
        at_the_higher_level = hypergeom(len(values), counts[1], size)
        ends = np.array([at_the_higher_level.ppf(tail), at_the_higher_level.isf(tail)])
        low, high = levels[0] + (levels[1] - levels[0]) * ends / size
        return float(low), float(high)
    random_sets = np.random.default_rng(0).multivariate_hypergeometric(counts, size, _RANDOM_SETS)
    means = random_sets @ levels / size
    return float(np.quantile(means, tail, method="lower")), float(np.quantile(means, 1 - tail, method="higher"))
