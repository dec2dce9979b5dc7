"""The assignment that is exactly best for a problem within some bounds, whether or not it is stable.

The size, the minimums and the spread are settled by weights, in the first flow. What is kept, and the goals "first
choices" and "worst off", are series of aims. Each is one more flow, within the bounds that the prices of the flow
before show every optimum to meet. That needs no weights, so no list is too long.
"""

from collections.abc import Generator
from typing import NamedTuple, TypeVar

import numpy as np

from tbls_core.flows.flow import Flow, Worths, capacities_of, matching_in, new_flow
from tbls_core.flows.phases import seating
from tbls_core.model.goals import EQUAL
from tbls_core.model.lists import Flags, Ints, seats_of
from tbls_core.model.problem import Problem

Value = TypeVar("Value")
Steps = Generator[None, None, Value]  # work that pauses every few hundredths of a second

_PAUSE_EVERY = 5_000_000  # list entries


class Bounds(NamedTuple):
    usable: Flags  # by pair
    forced: Flags  # by pair
    least: Ints  # by node of the flow
    most: Ints


def completed(steps: Steps[Value]) -> Value:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            value: Value = end.value
            return value


def open_bounds(problem: Problem) -> Bounds:
    """Only the capacities, the limits and the fixed pairs. A place that may close is allowed any number."""
    most = capacities_of(problem)
    return Bounds(np.ones(problem.lists.pair_count, bool), problem.is_fixed, np.zeros_like(most), most)


def best_assignment(problem: Problem, bounds: Bounds, with_most_firsts: bool = False) -> Steps[Ints]:
    """For the goal ``equal`` it gives the least total rank.

    With ``with_most_firsts``, of those that are best for the goal ``ranks``, it gives one with the most first choices.
    """
    ranks = problem.lists.rank[: problem.lists.pair_count]
    series = _Series(problem, bounds)
    if problem.kept is not None:
        yield from series.minimise(~problem.kept)
    if problem.goal == EQUAL:
        yield from series.minimise(ranks + problem.standing)
    elif problem.goal == "ranks":
        yield from series.minimise(ranks)
        if with_most_firsts and series.worst_rank > 1:
            yield from series.minimise(ranks > 1)
    elif problem.goal == "first-choices":
        yield from series.minimise(ranks > (past := 1))
        while (past := past + 1) < series.worst_rank:
            yield from series.minimise(ranks > past)
    else:
        yield from series.minimise(ranks > (past := int(ranks.max(initial=0)) - 1))
        while (past := min(past, series.worst_rank) - 1) > 0:
            yield from series.minimise(ranks > past, among=ranks <= series.worst_rank)
    return series.matching


class _Series:
    """Aims that are met one after another, each without giving up anything of those before."""

    def __init__(self, problem: Problem, bounds: Bounds) -> None:
        self._ranks, self._part, self._bounds = problem.lists.rank, problem, bounds
        self._pairs = np.arange(problem.lists.pair_count)  # by pair of the part: its number in the whole
        self._flow: Flow | None = None
        self.matching = self._pairs[:0]

    @property
    def worst_rank(self) -> int:
        return int(self._ranks[self.matching].max(initial=0))

    def minimise(self, cost: Ints | Flags, among: Flags | None = None) -> Steps[None]:
        """Both arguments are by pair of the whole problem."""
        is_the_first = self._flow is None
        bounds = self._bounds if self._flow is None else _bounds_of_the_optimum(self._part, self._flow)
        self._part, kept = self._part.restricted(bounds.usable if among is None else bounds.usable & among[self._pairs])
        self._pairs, lists = self._pairs[kept], self._part.lists
        own_cost = cost[self._pairs].astype(np.int64)
        worths, insistence = _worths(self._part, bounds, int(own_cost.max(initial=0)), is_the_first)
        self._flow = new_flow(self._part, own_cost - insistence * bounds.forced[kept], worths, lists.start[1:])
        yield from seating(lists, self._flow, _PAUSE_EVERY)
        self.matching = self._pairs[matching_in(self._flow)]


def _worths(problem: Problem, bounds: Bounds, dearest: int, is_the_first: bool) -> tuple[Worths, int]:
    """Also returns what it is worth to meet a bound. Each weight exceeds what a cycle of moves can cost below it."""
    lists, students = problem.lists, slice(problem.lists.left_count)
    most, usual = bounds.most.copy(), np.zeros(len(bounds.most), np.int64)
    most[students] = np.minimum(most[students], seats_of(lists))
    spread = lists.left_count * dearest + 1
    if not is_the_first:
        return Worths(most, bounds.least, usual, usual + spread), spread

    supervisors = len(problem.limits.names) if problem.limits else 0
    shortfall = spread * (problem.most_each + 1)
    size = shortfall * (2 * supervisors + 3 if problem.minimums else 1)
    usual[students] = size + spread * problem.most_each
    insistence = 8 * size
    minimums = np.zeros_like(most)
    minimums[: len(lists.capacity)] = np.where(problem.may_close, 0, problem.least)
    is_bound = bounds.least > 0
    least, extra = np.where(is_bound, bounds.least, minimums), np.where(is_bound, insistence, shortfall)
    return Worths(most, least, usual, extra, spread), insistence


def _bounds_of_the_optimum(problem: Problem, flow: Flow) -> Bounds:
    """An assignment is as cheap as the flow's exactly when it is within these."""
    lists, network, nodes, students = problem.lists, flow.network, flow.nodes, problem.lists.left_count
    owner, matching = lists.owner[: lists.pair_count], matching_in(flow)
    gap, high = nodes.price[network.parent] - nodes.price, nodes.usual + network.extra
    least = np.where(nodes.usual > gap, network.most, np.where(high > gap, nodes.least, 0))
    most = np.where(nodes.usual >= gap, network.most, np.where(high >= gap, nodes.least, 0))

    # A student's own price is the dearest thing that it has: a pair, or an empty seat.
    seat_owner = np.repeat(np.arange(students), network.most[:students])
    seat = np.arange(len(seat_owner)) - np.searchsorted(seat_owner, seat_owner)
    worth = np.where(seat < nodes.least[seat_owner], high[seat_owner], nodes.usual[seat_owner]) - network.spread * seat
    outlay, is_empty = flow.pairs.cost + nodes.price[lists.other[: lists.pair_count]], seat >= nodes.load[seat_owner]
    price = np.full(students, np.iinfo(np.int64).min)
    np.maximum.at(price, owner[matching], outlay[matching])
    np.maximum.at(price, seat_owner[is_empty], worth[is_empty])
    least[:students] = np.bincount(seat_owner[worth > price[seat_owner]], minlength=students)
    most[:students] = np.bincount(seat_owner[worth >= price[seat_owner]], minlength=students)

    is_open = (network.most[owner] > 0) & (network.most[lists.other[: lists.pair_count]] > 0)
    return Bounds(is_open & (outlay <= price[owner]), is_open & (outlay < price[owner]), least, most)
