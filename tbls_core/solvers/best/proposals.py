"""Students proposing to places that have supervisors (Abraham, Irving and Manlove 2007), once the ties are broken."""

from heapq import heappop, heappush

import numpy as np

from tbls_core.model.lists import NOBODY, Ints, Lists, nobody, zeros
from tbls_core.model.rules import Limits


def standings(lists: Lists, limits: Limits) -> Ints:
    """By pair: the student's rank with the supervisor or, where there is none, with the place."""
    count = lists.pair_count
    return np.where(limits.of[lists.other[:count]] == NOBODY, lists.rank[lists.twin[:count]], limits.rank)


def lottery(lists: Lists, limits: Limits | None, seed: int) -> Ints:
    """One order of the students, drawn by lot, settles all the places' ties."""
    limits = limits or Limits((), zeros(0), nobody(len(lists.capacity)), zeros(lists.pair_count))
    chance, count = np.random.default_rng(seed), lists.pair_count
    return proposed(lists, limits, chance.permutation(count), chance.permutation(lists.left_count)[lists.owner[:count]])


def proposed(lists: Lists, limits: Limits, hers: Ints, theirs: Ints) -> Ints:
    """A stable matching. By pair, the lower of ``hers`` wins a student's tie, and the lower of ``theirs`` a place's.

    ``theirs`` must be the same for a student at all of one supervisor's places, and must differ between students.
    """
    count = lists.pair_count
    # Views, and not lists, since few of the pairs of a long list are ever looked at.
    asked = np.argsort(lists.tie_start[:count] * np.int64(hers.max(initial=0) + 1) + hers, kind="stable").data
    weakness = (standings(lists, limits).astype(np.int64) * (int(theirs.max(initial=0)) + 1) + theirs).data
    owner, place_of, ends, turn = lists.owner.data, lists.other.data, lists.start[1:].tolist(), lists.start.tolist()
    # Supervisors are numbered on from the agents. Each has a heap, as each place has, with the weakest on top.
    above = np.where(limits.of == NOBODY, NOBODY, limits.of + len(lists.capacity)).tolist()
    room = [*lists.capacity.tolist(), *limits.capacity.tolist()]
    heaps: list[list[tuple[int, int]]] = [[] for _ in room]
    seat = [NOBODY] * lists.left_count
    for student in range(lists.left_count):
        while student != NOBODY and turn[student] < ends[student]:
            pair = seat[student] = asked[turn[student]]
            turn[student] += 1
            place, student = place_of[pair], NOBODY
            for holder in (place, above[place])[: 1 + (above[place] != NOBODY)]:
                room[holder] -= 1
                heappush(heaps[holder], (-weakness[pair], pair))
            over = place if room[place] < 0 else above[place]
            while over != NOBODY and room[over] < 0:
                pair = heappop(heaps[over])[1]
                if seat[owner[pair]] == pair:
                    student, place = owner[pair], place_of[pair]
                    seat[student] = NOBODY
                    for holder in (place, above[place])[: 1 + (above[place] != NOBODY)]:
                        room[holder] += 1
    return np.array([pair for pair in seat if pair != NOBODY], np.int64)
