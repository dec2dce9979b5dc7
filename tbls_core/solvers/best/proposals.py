"""Students proposing to places that may have supervisors (Abraham, Irving and Manlove 2007), once ties are broken."""

from heapq import heappop, heappush

import numpy as np

from tbls_core.flows.flow import capacities_of, parents_of
from tbls_core.model.lists import Ints, loads_of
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
    is_closed, proposing = np.zeros(len(lists.capacity), bool), _Proposing(problem, asked, weakness)
    while True:
        matching = proposing.finish()
        loads = loads_of(lists, matching)
        too_small = np.flatnonzero(problem.may_close & ~is_closed & (loads < problem.least))
        if not len(too_small):
            return matching
        emptiest = too_small[np.argsort(loads[too_small] / problem.least[too_small], kind="stable")]
        is_closed[emptiest[: (len(emptiest) + 1) // 2]] = True
        if problem.limits:  # a place that closes gives its supervisor room for students who were refused
            proposing = _Proposing(problem, asked, weakness)
        proposing.close(np.flatnonzero(is_closed).tolist())


class _Proposing:
    """``asked`` has each student's pairs in a strict order. By pair, the lower ``weakness`` is what a place prefers."""

    def __init__(self, problem: Problem, asked: Ints, weakness: Ints) -> None:
        self._lists, self._asked, self._weakness = problem.lists, asked, weakness
        parent = parents_of(problem).tolist()
        self._holders = [(node,) if above == len(parent) - 1 else (node, above) for node, above in enumerate(parent)]
        self._position, self._room = problem.lists.start.tolist(), capacities_of(problem).tolist()
        # The weakest is on top. Of a student's pairs with one supervisor, that is the one that it asked for last.
        self._heaps: list[list[tuple[int, int]]] = [[] for _ in parent]
        self._held: set[int] = set()
        self._waiting = list(reversed(range(problem.lists.left_count)))

    def close(self, places: list[int]) -> None:
        """Whoever they hold goes on proposing."""
        for place in places:
            for _, position in self._heaps[place]:
                if (pair := int(self._asked[-position])) in self._held:
                    self._held.remove(pair)
                    self._waiting.append(student := int(self._lists.owner[pair]))
                    self._room[student] += 1
            self._heaps[place], self._room[place] = [], 0

    def finish(self) -> Ints:
        """Propose until nobody can. Returns the pairs that are then held."""
        lists, position, room, holders = self._lists, self._position, self._room, self._holders
        heaps, held, waiting, ends = self._heaps, self._held, self._waiting, lists.start[1:].data
        # Views, and not lists, since few of the pairs of a long list are ever looked at.
        pair_at, weakness_of, owner, place_of = (
            self._asked.data,
            self._weakness.data,
            lists.owner.data,
            lists.other.data,
        )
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
