"""The best assignment for a problem within given bounds, whether or not it is stable. The result is exact.

The first flow settles the size, the minimums and the spread, by giving them weights. The pairs to keep, and the goals
"first choices" and "worst off", are a series of *aims*, each of which is one more flow. The prices of a flow show which
bounds all its optima meet, and the next flow stays within those. So later aims need no weights, which would overflow
with long lists.
"""

from collections.abc import Generator
from typing import NamedTuple, TypeVar

import numpy as np

from tbls_core.flows.flow import Flow, Worths, capacities_of, matching_in, new_flow
from tbls_core.flows.phases import seating
from tbls_core.model.goals import EQUAL
from tbls_core.model.lists import Flags, Ints, seats_of
from tbls_core.model.problem import Problem, Subproblem

Value = TypeVar("Value")
# Work that yields every few hundredths of a second, so that it can be watched or stopped, and then returns its value.
Steps = Generator[None, None, Value]

_PAUSE_EVERY = 5_000_000  # list entries
_BOUND_WEIGHT = 8  # what a bound is worth, in pairs: well above what any cycle of moves can gain


class Bounds(NamedTuple):
    """What an assignment must keep to."""

    usable: Flags  # by pair: whether it may be in the assignment
    forced: Flags  # by pair: whether it must be
    least: Ints  # by node of the flow: the fewest seats that it may fill
    most: Ints  # by node of the flow: the most


class _Weights(NamedTuple):
    worths: Worths
    forced_bonus: int  # what is taken off the cost of a forced pair


def completed(steps: Steps[Value]) -> Value:
    """Do all the work without pausing, and return its value."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            value: Value = end.value
            return value


def open_bounds(problem: Problem) -> Bounds:
    """The loosest bounds: only the capacities, the supervisors' limits and the fixed pairs.

    Minimums are not among them, so a place that may close is allowed any number up to its capacity.
    """
    most = capacities_of(problem)
    return Bounds(np.ones(problem.lists.pair_count, bool), problem.is_fixed, np.zeros_like(most), most)


def best_assignment(problem: Problem, bounds: Bounds, with_most_firsts: bool = False) -> Steps[Ints]:
    """The pairs of the assignment within the ``bounds`` that has the best score for the problem.

    For the goal ``equal`` it is the one with the least total rank instead. For the goal ``ranks``,
    ``with_most_firsts`` asks for the one with the most first choices among those that are best.
    """
    return (yield from _with_all_aims_met(problem, bounds, with_most_firsts)).matching


class Optima(NamedTuple):
    """All the assignments that are best for a problem: exactly those of ``part`` that keep to ``bounds``."""

    part: Subproblem
    bounds: Bounds  # by the pairs of the part
    example: Ints  # one of them, by the pairs of the part


def all_best_assignments(problem: Problem, bounds: Bounds) -> Steps[Optima]:
    """Describe every assignment that ``best_assignment``, with the most first choices, could have returned."""
    return (yield from _with_all_aims_met(problem, bounds, with_most_firsts=True)).optima()


def cheapest_within(problem: Problem, bounds: Bounds, cost: Ints | Flags) -> Steps[Ints]:
    """The pairs of an assignment with the least total ``cost``, which is by pair. Only the bounds decide its size."""
    part = problem.restricted(bounds.usable)
    flow = yield from _solved_flow(part, bounds, cost[part.pairs], is_first_aim=False)
    return part.pairs[matching_in(flow)]


def _with_all_aims_met(problem: Problem, bounds: Bounds, with_most_firsts: bool) -> Steps["_SeriesOfAims"]:
    ranks = problem.lists.rank[: problem.lists.pair_count]
    aims = _SeriesOfAims(problem, bounds)
    if problem.kept is not None:
        yield from aims.minimise(~problem.kept)
    if problem.goal == EQUAL:
        yield from aims.minimise(ranks + problem.standing)
    elif problem.goal == "ranks":
        yield from aims.minimise(ranks)
        if with_most_firsts and aims.worst_rank > 1:
            yield from aims.minimise(ranks > 1)
    elif problem.goal == "first-choices":
        yield from _most_first_choices(aims, ranks)
    else:
        yield from _best_for_the_worst_off(aims, ranks)
    return aims


class _SeriesOfAims:
    """Meets aims one after another, each without giving up anything of those before."""

    def __init__(self, problem: Problem, bounds: Bounds) -> None:
        self._ranks = problem.lists.rank
        self._first_bounds = bounds
        self._part = problem  # the problem, less the pairs that have been ruled out so far
        self._pairs = np.arange(problem.lists.pair_count)  # by pair of the part: its number in the whole problem
        self._flow: Flow | None = None  # the solved flow of the latest aim
        self.matching = self._pairs[:0]  # its assignment, by the numbers of the whole problem

    @property
    def worst_rank(self) -> int:
        """The worst choice that any student has in the latest assignment."""
        return int(self._ranks[self.matching].max(initial=0))

    def minimise(self, cost: Ints | Flags, among: Flags | None = None) -> Steps[None]:
        """Meet the next aim: the least total ``cost``, using only the pairs in ``among`` if that is given.

        Both are by pair of the whole problem. With flags for the cost, the aim is the fewest flagged pairs.
        """
        is_first_aim = self._flow is None
        bounds = self._first_bounds if self._flow is None else _bounds_of_the_optimum(self._part, self._flow)
        usable = bounds.usable if among is None else bounds.usable & among[self._pairs]
        remaining = self._part.restricted(usable)
        self._part, self._pairs = remaining.problem, self._pairs[remaining.pairs]
        self._flow = yield from _solved_flow(remaining, bounds, cost[self._pairs], is_first_aim)
        self.matching = self._pairs[matching_in(self._flow)]

    def optima(self) -> Optima:
        """All the assignments that meet the aims so far, of which there must be at least one."""
        assert self._flow is not None
        bounds = _bounds_of_the_optimum(self._part, self._flow)
        return Optima(Subproblem(self._part, self._pairs), bounds, matching_in(self._flow))


def _solved_flow(part: Subproblem, bounds: Bounds, cost: Ints | Flags, is_first_aim: bool) -> Steps[Flow]:
    """``bounds`` are by the pairs of the problem that ``part`` was cut from, and ``cost`` by those of the part."""
    lists, cost = part.problem.lists, cost.astype(np.int64)
    weights = _weights(part.problem, bounds, int(cost.max(initial=0)), is_first_aim)
    cost[bounds.forced[part.pairs]] -= weights.forced_bonus
    flow = new_flow(part.problem, cost, weights.worths, lists.start[1:])
    yield from seating(lists, flow, _PAUSE_EVERY)
    return flow


def _most_first_choices(aims: _SeriesOfAims, ranks: Ints) -> Steps[None]:
    """Have the fewest pairs below the first choice, then the fewest below the second, and so on."""
    yield from aims.minimise(ranks > 1)
    rank = 2
    while rank < aims.worst_rank:
        yield from aims.minimise(ranks > rank)
        rank += 1


def _best_for_the_worst_off(aims: _SeriesOfAims, ranks: Ints) -> Steps[None]:
    """Have the fewest pairs at the worst rank, then the fewest at the next worst or below, and so on."""
    rank = int(ranks.max(initial=0))
    yield from aims.minimise(ranks >= rank)
    while True:
        rank = min(rank - 1, aims.worst_rank)  # skip the ranks that nobody has any longer
        if rank <= 1:
            return
        yield from aims.minimise(ranks >= rank, among=ranks <= aims.worst_rank)


def _weights(problem: Problem, bounds: Bounds, highest_cost: int, is_first_aim: bool) -> _Weights:
    """Weights that put the flow's concerns in a strict order: the bounds, the size, the minimums, the spread, the cost.

    Each weight is more than a cycle of moves can gain from all the concerns that come after it.
    """
    lists, students = problem.lists, slice(problem.lists.left_count)
    most = bounds.most.copy()
    most[students] = np.minimum(most[students], seats_of(lists))
    usual = np.zeros(len(most), np.int64)
    above_any_cost = lists.left_count * highest_cost + 1
    if not is_first_aim:  # the bounds now hold the size, the minimums and the spread at their best
        extra = np.full_like(usual, above_any_cost)
        return _Weights(Worths(most, bounds.least, usual, extra), forced_bonus=above_any_cost)

    spread_weight = above_any_cost
    minimum_weight = spread_weight * (problem.most_each + 1)
    size_weight = minimum_weight
    if problem.minimums:
        # A path of moves can change the loads of two places for each supervisor, and of those at its two ends.
        supervisors = len(problem.limits.names) if problem.limits else 0
        size_weight *= 2 * supervisors + 3
    bound_weight = _BOUND_WEIGHT * size_weight

    usual[students] = size_weight + spread_weight * problem.most_each
    minimums = np.zeros_like(most)
    minimums[: len(lists.capacity)] = np.where(problem.may_close, 0, problem.least)
    has_lower_bound = bounds.least > 0
    least = np.where(has_lower_bound, bounds.least, minimums)
    extra = np.where(has_lower_bound, bound_weight, minimum_weight)
    return _Weights(Worths(most, least, usual, extra, spread_weight), forced_bonus=bound_weight)


def _bounds_of_the_optimum(problem: Problem, flow: Flow) -> Bounds:
    """The bounds within which an assignment is exactly as cheap as that of this solved flow.

    This is complementary slackness. What is strictly worth its price must be used, and what is strictly not must not.
    """
    lists, network, nodes = problem.lists, flow.network, flow.nodes
    student_count = lists.left_count
    student, place = lists.owner[: lists.pair_count], lists.other[: lists.pair_count]

    # The links of the places and the supervisors.
    gap = nodes.price[network.parent] - nodes.price
    with_extra = nodes.usual + network.extra
    least = np.where(nodes.usual > gap, network.most, np.where(with_extra > gap, nodes.least, 0))
    most = np.where(nodes.usual >= gap, network.most, np.where(with_extra >= gap, nodes.least, 0))

    # The students' seats, laid end to end.
    seat_owner = np.repeat(np.arange(student_count), network.most[:student_count])
    seat_number = np.arange(len(seat_owner)) - np.searchsorted(seat_owner, seat_owner)
    seat_worth = np.where(seat_number < nodes.least[seat_owner], with_extra[seat_owner], nodes.usual[seat_owner])
    seat_worth -= network.spread * seat_number
    is_empty = seat_number >= nodes.load[seat_owner]

    # A student's own price is that of the dearest thing that it has: a pair, or an empty seat.
    matching = matching_in(flow)
    priced_cost = flow.pairs.cost + nodes.price[place]
    student_price = np.full(student_count, np.iinfo(np.int64).min)
    np.maximum.at(student_price, student[matching], priced_cost[matching])
    np.maximum.at(student_price, seat_owner[is_empty], seat_worth[is_empty])
    least[:student_count] = np.bincount(seat_owner[seat_worth > student_price[seat_owner]], minlength=student_count)
    most[:student_count] = np.bincount(seat_owner[seat_worth >= student_price[seat_owner]], minlength=student_count)

    both_have_seats = (network.most[student] > 0) & (network.most[place] > 0)
    usable = both_have_seats & (priced_cost <= student_price[student])
    forced = both_have_seats & (priced_cost < student_price[student])
    return Bounds(usable, forced, least, most)
