"""The assignment that is exactly best for a goal, whether or not it is stable.

"First choices" and "worst off" are series of aims, each to have the fewest past some rank. Each is one flow, on the
pairs that the prices of the one before show to be in some optimum. No weights are needed, so no list is too long.
"""

from collections.abc import Generator
from typing import TypeVar

import numpy as np

from tbls_core.flows.flow import Flow, matching_in, new_flow
from tbls_core.flows.phases import seating
from tbls_core.model.goals import EQUAL, Aim
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, restricted

Value = TypeVar("Value")
Steps = Generator[None, None, Value]  # work that pauses every few hundredths of a second

_PAUSE_EVERY = 5_000_000  # list entries


def completed(steps: Steps[Value]) -> Value:
    while True:
        try:
            next(steps)
        except StopIteration as end:
            value: Value = end.value
            return value


def best_assignment(lists: Lists, aim: Aim, must_fill: Flags | None = None) -> Steps[Ints]:
    """The largest and then the best of those that fill these agents; for ``equal``, of the least total rank."""
    pairs, goal, size_counts = np.arange(lists.pair_count), aim.goal, True
    must_fill = np.zeros(len(lists.capacity), bool) if must_fill is None else must_fill
    if aim.home is not None:
        usable, must_fill = _optimal_face(lists, (yield from _cheapest(lists, ~aim.kept(lists), must_fill, True)))
        (lists, pairs), size_counts = restricted(lists, usable), False
    count = lists.pair_count
    ranks = lists.rank[:count]
    past = int(ranks.max(initial=0)) - 1 if goal == "worst-off" else 1
    cost = {"ranks": ranks, EQUAL: ranks + lists.rank[lists.twin[:count]]}.get(goal, ranks > past)
    while True:
        flow = yield from _cheapest(lists, cost, must_fill, size_counts)
        matching = matching_in(flow)
        worst = int(lists.rank[matching].max(initial=0))
        past = min(past, worst) - 1 if goal == "worst-off" else past + 1
        if goal in ("ranks", EQUAL) or not 0 < past < worst:
            return pairs[matching]
        usable, must_fill = _optimal_face(lists, flow)
        if goal == "worst-off":
            usable &= lists.rank[: lists.pair_count] <= worst
        lists, kept = restricted(lists, usable)
        pairs, cost, size_counts = pairs[kept], lists.rank[: lists.pair_count] > past, False


def best_with_most_firsts(lists: Lists, must_fill: Flags) -> Steps[Ints]:
    """Of the assignments that are best for ``ranks``, one that has the most first choices."""
    flow = yield from _cheapest(lists, lists.rank[: lists.pair_count], must_fill, True)
    usable, must_fill = _optimal_face(lists, flow)
    face, pairs = restricted(lists, usable)
    return pairs[matching_in((yield from _cheapest(face, face.rank[: face.pair_count] > 1, must_fill, False)))]


def _cheapest(lists: Lists, cost: Ints | Flags, must_fill: Flags, size_counts: bool) -> Steps[Flow]:
    dear = len(lists.capacity) * int(cost.max(initial=0)) + 1  # more than any chain of moves costs
    idle = 3 * dear * must_fill.astype(np.int64)
    idle[: lists.left_count] += dear * size_counts
    flow = new_flow(lists, cost.astype(np.int64), idle, lists.start[1:])
    yield from seating(lists, flow, _PAUSE_EVERY)
    return flow


def _optimal_face(lists: Lists, flow: Flow) -> tuple[Flags, Flags]:
    """An assignment is as cheap as the flow's exactly when it uses only these pairs, and fills these agents."""
    students, count, (_, idle, price, _) = lists.left_count, lists.pair_count, flow.now
    outlay = price[:students] + np.where(flow.place == NOBODY, 0, price[flow.place])
    usable = flow.cost[:count] + price[lists.other[:count]] == outlay[lists.owner[:count]]
    return usable, np.concatenate([outlay < idle[:students], price[students:] > -idle[students:]])
