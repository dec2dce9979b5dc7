"""Choosing, among matchings that are equally good, one that meets the reported minimums and has even sizes.

Both wishes come to one step: bring as many students as can be to the places that are under some target size, and take
no other place below its own. The minimums are the first targets. For even sizes the targets are then 1, 2, 3 and so on.
Without supervisors the sizes that equally good matchings can have are the bases of a polymatroid, and so raising the
smallest first also gives the least sum of squares.

A function that returns ``Steps`` is a generator. It yields only so that a run can pause, and then returns its result.
"""

import numpy as np

from tbls_core.flows.assignment import Optima, Steps, all_best_assignments, cheapest_within
from tbls_core.flows.cutoffs import bounds_of, cutoffs_of
from tbls_core.flows.vacancies import without_waste
from tbls_core.model.goals import EQUAL
from tbls_core.model.lists import Flags, Ints, loads_of
from tbls_core.model.problem import Problem
from tbls_core.model.rules import SizeWishes


def with_better_sizes(problem: Problem, matching: Ints) -> Steps[Ints]:
    """Return a stable matching that is as good as this one and nearer to the size wishes, or else this one."""
    wishes = problem.size_wishes
    if wishes is None or problem.goal == EQUAL:
        return matching
    if not wishes.even and not _distance(problem, wishes, matching)[0]:  # no place is short of its minimum
        return matching

    optima = yield from all_best_assignments(problem, bounds_of(problem, cutoffs_of(problem, matching)))
    balanced = yield from _raised_towards(optima, optima.example, wishes.least)
    if wishes.even:
        balanced = yield from _evened(optima, balanced, wishes.least)
    stable = yield from without_waste(problem, optima.part.pairs[balanced])
    if stable is None or _distance(problem, wishes, stable) >= _distance(problem, wishes, matching):
        return matching
    return stable if problem.score(stable) <= problem.score(matching) else matching


def _distance(problem: Problem, wishes: SizeWishes, matching: Ints) -> tuple[int, int]:
    """Return the seats short of the minimums, and then the sum of the squared sizes if they are to be even."""
    loads = loads_of(problem.lists, matching)
    unevenness = int(np.square(loads[problem.lists.left_count :]).sum()) if wishes.even else 0
    return int((wishes.least - loads).clip(min=0).sum()), unevenness


def _is_a_place(optima: Optima) -> Flags:
    """By agent: whether it is a place, and not a student."""
    lists = optima.part.problem.lists
    return np.arange(len(lists.capacity)) >= lists.left_count


def _evened(optima: Optima, matching: Ints, minimums: Ints) -> Steps[Ints]:
    """Raise the smallest places by one, again and again. A place that cannot be raised never can be later."""
    lists = optima.part.problem.lists
    loads, most = loads_of(lists, matching), optima.bounds.most[: len(lists.capacity)]
    can_grow = _is_a_place(optima)
    while (can_grow := can_grow & (loads < most)).any():
        size = int(loads[can_grow].min()) + 1
        matching = yield from _raised_towards(optima, matching, np.maximum(minimums, size))
        loads = loads_of(lists, matching)
        can_grow &= loads >= size
    return matching


def _raised_towards(optima: Optima, matching: Ints, targets: Ints) -> Steps[Ints]:
    """Return the one of the optima that has the most at the places which ``matching`` leaves under their targets."""
    problem, bounds = optima.part.problem, optima.bounds
    loads, is_a_place = loads_of(problem.lists, matching), _is_a_place(optima)
    places, under = np.flatnonzero(is_a_place), np.flatnonzero(is_a_place & (loads < targets))
    least, most = bounds.least.copy(), bounds.most.copy()
    least[places] = np.maximum(least[places], np.minimum(loads, targets)[places])
    most[under] = np.minimum(most[under], targets[under])
    if not (loads[under] < most[under]).any() or not (loads[places] > least[places]).any():
        return matching
    # As a cost, this is 1 for each pair outside the places that are under target. The cheapest brings them the most.
    goes_elsewhere = ~np.isin(problem.lists.other[: problem.lists.pair_count], under)
    return (yield from cheapest_within(problem, bounds._replace(least=least, most=most), goes_elsewhere))
