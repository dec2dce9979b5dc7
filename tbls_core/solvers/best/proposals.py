"""Students proposing to places that may have supervisors (Abraham, Irving and Manlove 2007), once ties are broken."""

from heapq import heappop, heappush

import numpy as np

from tbls_core.flows.flow import capacities_of, parents_of
from tbls_core.model.lists import Ints, loads_of
from tbls_core.model.problem import Problem


def lottery(problem: Problem, seed: int) -> Ints:
    """Return a stable matching, as pair numbers, in which one random order of the students settles all places' ties.

    The pairs to be kept, if there are any, win their ties. Places that are too small close, the emptiest first. No
    minimum is filled.
    """
    lists, chance = problem.lists, np.random.default_rng(seed)
    owner = lists.owner[: lists.pair_count]
    # Both turns are by pair, and the lower wins a tie: in the student's list, and in the place's.
    students_turn = chance.permutation(lists.pair_count)
    places_turn = chance.permutation(lists.left_count)[owner]
    if problem.kept is not None:
        students_turn = students_turn + np.where(problem.kept, 0, lists.pair_count)
        # A supervisor has one order of the students, so a kept student wins at all its places.
        parent = parents_of(problem)
        root = len(parent) - 1
        top_holder = np.where(parent == root, np.arange(len(parent)), parent)  # a place's supervisor, or else itself
        keys = owner.astype(np.int64) * len(parent) + top_holder[lists.other[: lists.pair_count]]
        places_turn = places_turn + np.where(np.isin(keys, keys[problem.kept]), 0, lists.left_count)

    proposal_order = np.argsort(lists.tie_start[: lists.pair_count] * np.int64(2 * lists.pair_count) + students_turn)
    strict_rank = problem.standing.astype(np.int64) * (2 * lists.left_count) + places_turn
    is_closed, proposing = np.zeros(len(lists.capacity), bool), _Proposing(problem, proposal_order, strict_rank)
    while True:
        matching = proposing.finish()
        loads = loads_of(lists, matching)
        too_small = np.flatnonzero(problem.may_close & ~is_closed & (loads < problem.least))
        if not len(too_small):
            return matching
        emptiest = too_small[np.argsort(loads[too_small] / problem.least[too_small], kind="stable")]
        is_closed[emptiest[: (len(emptiest) + 1) // 2]] = True  # only half, since their students may fill the others
        if problem.limits:  # a place that closes gives its supervisor room for students who were refused
            proposing = _Proposing(problem, proposal_order, strict_rank)
        proposing.close(np.flatnonzero(is_closed).tolist())


class _Proposing:
    """Deferred acceptance, which can go on after places are closed.

    ``proposal_order`` holds each student's pairs in a strict order. ``strict_rank`` is by pair, and a place or a
    supervisor prefers the lower. A pair's *holders* are its place and, if there is one, that place's supervisor.
    """

    def __init__(self, problem: Problem, proposal_order: Ints, strict_rank: Ints) -> None:
        self._lists, self._proposal_order, self._strict_rank = problem.lists, proposal_order, strict_rank
        parent = parents_of(problem).tolist()
        root = len(parent) - 1
        self._holders = [(node,) if above == root else (node, above) for node, above in enumerate(parent)]
        self._position, self._room = problem.lists.start.tolist(), capacities_of(problem).tolist()
        # By holder: (-strict rank, -position in the proposal order), so that the worst pair is on top. Among one
        # student's pairs with a supervisor, that is the last one proposed. Plain tuples are used here for speed.
        self._heaps: list[list[tuple[int, int]]] = [[] for _ in parent]
        self._held: set[int] = set()
        self._waiting = list(reversed(range(problem.lists.left_count)))

    def close(self, places: list[int]) -> None:
        """Close these places. The students whom they hold go back to proposing."""
        for place in places:
            for _, negated_position in self._heaps[place]:
                pair = int(self._proposal_order[-negated_position])
                if pair in self._held:
                    student = int(self._lists.owner[pair])
                    self._held.remove(pair)
                    self._waiting.append(student)
                    self._room[student] += 1
            self._heaps[place], self._room[place] = [], 0

    def finish(self) -> Ints:
        """Propose until nobody can. Returns the pairs that are then held."""
        lists, position, room, holders = self._lists, self._position, self._room, self._holders
        heaps, held, waiting, ends = self._heaps, self._held, self._waiting, lists.start[1:].data
        # These are memory views. Converting to lists would be slower, since few pairs of a long list are ever read.
        pair_at, strict_rank_of = self._proposal_order.data, self._strict_rank.data
        owner, place_of = lists.owner.data, lists.other.data
        while waiting:
            student = waiting.pop()
            while room[student] > 0 and position[student] < ends[student]:
                pair = pair_at[position[student]]
                held.add(pair)
                room[student] -= 1
                for holder in holders[place_of[pair]]:
                    room[holder] -= 1
                    heappush(heaps[holder], (-strict_rank_of[pair], -position[student]))
                position[student] += 1
                for holder in holders[place_of[pair]]:
                    while room[holder] < 0:
                        _, negated_position = heappop(heaps[holder])
                        rejected = pair_at[-negated_position]
                        if rejected in held:  # its other holder may have rejected it already
                            held.remove(rejected)
                            waiting.append(owner[rejected])
                            for node in (owner[rejected], *holders[place_of[rejected]]):
                                room[node] += 1
        return np.array(sorted(held), np.int64)
