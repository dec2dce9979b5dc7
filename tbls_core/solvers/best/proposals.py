"""Students proposing to places that may have supervisors (Abraham, Irving and Manlove 2007), once ties are broken."""

from heapq import heappop, heappush

import numpy as np

from tbls_core.flows.flow import capacities_of, parents_of
from tbls_core.model.lists import Flags, Ints, loads_of
from tbls_core.model.problem import Problem


def lottery(problem: Problem, seed: int) -> Ints:
    """A stable matching. One order of the students, drawn by lot, settles all the places' ties.

    The pairs to be kept, if there are any, win their ties. Places that are too small close, the emptiest first. No
    minimum is filled.
    """
    lists, chance = problem.lists, np.random.default_rng(seed)
    owner = lists.owner[: lists.pair_count]
    students_turn, places_turn = chance.permutation(lists.pair_count), chance.permutation(lists.left_count)[owner]
    if problem.kept is not None:
        students_turn = students_turn + np.where(problem.kept, 0, lists.pair_count)
        # A supervisor has one order of the students, so a kept student wins at all its places.
        parent = parents_of(problem)
        holder = np.where(parent == len(parent) - 1, np.arange(len(parent)), parent)[lists.other[: lists.pair_count]]
        couple = owner.astype(np.int64) * len(parent) + holder
        places_turn = places_turn + np.where(np.isin(couple, couple[problem.kept]), 0, lists.left_count)

    asked = np.argsort(lists.tie_start[: lists.pair_count] * np.int64(2 * lists.pair_count) + students_turn)
    weakness = problem.standing.astype(np.int64) * (2 * lists.left_count) + places_turn
    is_closed = np.zeros(len(lists.capacity), bool)
    while True:
        matching = _proposed(problem, asked, weakness, is_closed)
        loads = loads_of(lists, matching)
        too_small = np.flatnonzero(problem.may_close & ~is_closed & (loads < problem.least))
        if not len(too_small):
            return matching
        emptiest = too_small[np.argsort(loads[too_small] / problem.least[too_small], kind="stable")]
        is_closed[emptiest[: (len(emptiest) + 1) // 2]] = True


def _proposed(problem: Problem, asked: Ints, weakness: Ints, is_closed: Flags) -> Ints:
    """``asked`` has each student's pairs in a strict order. By pair, the lower ``weakness`` is what a place prefers."""
    lists = problem.lists
    # Views, and not lists, since few of the pairs of a long list are ever looked at.
    pair_at, weakness_of, owner, place_of = asked.data, weakness.data, lists.owner.data, lists.other.data
    position, ends, parent = lists.start.tolist(), lists.start[1:].tolist(), parents_of(problem).tolist()
    root, capacities = len(parent) - 1, capacities_of(problem)
    capacities[: len(is_closed)][is_closed] = 0
    room = capacities.tolist()
    holders = [(node,) if above == root else (node, above) for node, above in enumerate(parent)]
    # The weakest is on top. Of a student's pairs with one supervisor, that is the one that it asked for last.
    heaps: list[list[tuple[int, int]]] = [[] for _ in room]
    held: set[int] = set()
    waiting = list(reversed(range(lists.left_count)))
    while waiting:
        student = waiting.pop()
        while room[student] > 0 and position[student] < ends[student]:
            pair = pair_at[position[student]]
            held.add(pair)
            room[student] -= 1
            for holder in holders[place_of[pair]]:
                room[holder] -= 1
                heappush(heaps[holder], (-weakness_of[pair], -position[student]))
            position[student] += 1
            for holder in holders[place_of[pair]]:
                while room[holder] < 0:
                    weakest = pair_at[-heappop(heaps[holder])[1]]
                    if weakest in held:
                        held.remove(weakest)
                        waiting.append(owner[weakest])
                        for node in (owner[weakest], *holders[place_of[weakest]]):
                            room[node] += 1
    return np.array(sorted(held), np.int64)
