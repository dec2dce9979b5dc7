"""What stands between each student and each place that she would rather have, and whom each rule costs something."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tbls_core.model.allocation import Allocation, How
from tbls_core.model.lists import NOBODY, Ints

_UNRANKED = 2**30


class Obstacle(IntEnum):
    NOT_WANTED = 0
    BARRED = 1
    FIXED = 2  # she is, elsewhere
    NO_PLACES = 3
    SEATS_FIXED = 4  # all of them, to others
    SUPERVISOR_FULL = 5
    TAKEN = 6  # the place is full, and has no preferences
    LOST_ON_A_TIE = 7
    OUTRANKED = 8
    # Nothing stands in her way, so she can object.
    HAS_ROOM = 9
    WOULD_BE_PREFERRED = 10


class Cost(NamedTuple):
    """Those who have something worse than a place that this rule helps to keep from them."""

    kind: str  # a key of the rules
    subject: tuple[str, ...]  # the pair, or the supervisor
    students: list[int]


def obstacles(allocation: Allocation) -> Ints:
    """By pair of the lists as written."""
    instance, lists = allocation.instance, allocation.instance.written
    count, agents = lists.pair_count, len(lists.capacity)
    student, place, standing = lists.owner[:count], lists.other[:count], lists.rank[lists.twin[:count]]
    wanted = lists.rank[:count] < np.where(allocation.choice, allocation.choice, _UNRANKED)[student]
    movable = np.flatnonzero((allocation.place != NOBODY) & (allocation.how != How.FIXED))
    stranger = _UNRANKED if instance.has_preferences[1] else 1  # the rank of someone who is not on a place's list
    worst = np.zeros(agents, np.int64)
    np.maximum.at(worst, allocation.place[movable], np.append(standing, stranger)[allocation.pair[movable]])
    has_room, refused = (allocation.loads < lists.capacity)[place], np.zeros(count, bool)
    if limits := allocation.limits:
        is_full = np.append(limits.loads(allocation.place[allocation.place != NOBODY]) >= limits.capacity, False)
        hers, her_worst = np.append(limits.of, NOBODY)[allocation.place], np.zeros(len(is_full), np.int64)
        np.maximum.at(her_worst, hers[movable], np.append(limits.rank, stranger)[allocation.pair[movable]])
        supervisor = limits.of[place]
        refused = is_full[supervisor] & (hers[student] != supervisor) & (limits.rank >= her_worst[supervisor])
    cases = {
        Obstacle.NOT_WANTED: ~wanted,
        Obstacle.BARRED: instance.rules.is_barred(lists) if instance.rules else np.zeros(count, bool),
        Obstacle.FIXED: allocation.how[student] == How.FIXED,
        Obstacle.NO_PLACES: lists.capacity[place] == 0,
        Obstacle.SUPERVISOR_FULL: has_room & refused,
        Obstacle.HAS_ROOM: has_room,
        Obstacle.SEATS_FIXED: worst[place] == 0,
        Obstacle.WOULD_BE_PREFERRED: standing < worst[place],
        Obstacle.TAKEN: np.full(count, not instance.has_preferences[1]),
        Obstacle.LOST_ON_A_TIE: standing == worst[place],
    }
    return np.select(list(cases.values()), list(cases), Obstacle.OUTRANKED)


def objections(allocation: Allocation) -> Ints:
    """The pairs that would both rather be together."""
    return np.flatnonzero(obstacles(allocation) >= Obstacle.HAS_ROOM)


def costs(allocation: Allocation) -> Iterator[Cost]:
    instance, lists, rules = allocation.instance, allocation.instance.written, allocation.instance.rules
    if rules is None:
        return
    kinds, names = obstacles(allocation), instance.names

    def own(student: int, kind: Obstacle, places: tuple[int, ...] = ()) -> list[int]:
        pairs = range(lists.start[student], lists.start[student + 1])
        return [student] * any(kinds[pair] == kind and (not places or lists.other[pair] in places) for pair in pairs)

    def applicants(place: int) -> Ints:
        return lists.twin[lists.start[place] : lists.start[place + 1]]

    for student, place in rules.fixed:
        hers, theirs = allocation.pair[student], applicants(place)
        as_good = lists.rank[lists.twin[theirs]] <= (_UNRANKED if hers == NOBODY else lists.rank[lists.twin[hers]])
        rivals = lists.owner[theirs[as_good & (kinds[theirs] >= Obstacle.SEATS_FIXED)]]
        yield Cost("fixed", (names[student], names[place]), own(student, Obstacle.FIXED) + rivals.tolist())
    for student, place in rules.barred:
        yield Cost("barred", (names[student], names[place]), own(student, Obstacle.BARRED, (place,)))
    for student, at in rules.barred_from:
        each = rules.supervisors[at]
        yield Cost("barred", (names[student], each.name), own(student, Obstacle.BARRED, each.places or (NOBODY,)))
    for each in (each for each in rules.supervisors if each.capacity is not None):
        pairs = [pair for place in each.places for pair in applicants(place) if kinds[pair] == Obstacle.SUPERVISOR_FULL]
        yield Cost("supervisors", (each.name,), sorted(set(lists.owner[pairs].tolist())))
