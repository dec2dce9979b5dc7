"""What stands between each student and each place that they would rather have, and whom each rule costs something."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tbls_core.model.allocation import Allocation, How
from tbls_core.model.lists import NOBODY, Flags, Ints, pair_numbers

_UNRANKED = 2**30


class Obstacle(IntEnum):
    NOT_WANTED = 0
    BARRED = 1
    FIXED = 2  # the student is, elsewhere
    NO_PLACES = 3
    SEATS_FIXED = 4  # all of them, to others
    SUPERVISOR_FULL = 5
    TAKEN = 6  # the place is full, and has no preferences
    LOST_ON_A_TIE = 7
    OUTRANKED = 8
    TOO_SMALL = 9  # the place does not run
    NEEDED = 10  # the place has room, but whichever the student would leave would fall under its minimum
    BEHIND_SOMEONE_NEEDED = 11  # whom the place ranks higher
    # Nothing stands in the student's way, so they can object.
    HAS_ROOM = 12
    WOULD_BE_PREFERRED = 13


_OF_MINIMUMS = (Obstacle.TOO_SMALL, Obstacle.NEEDED, Obstacle.BEHIND_SOMEONE_NEEDED)


class Cost(NamedTuple):
    """Those who have something worse than a place that this rule helps to keep from them."""

    kind: str  # a key of the rules
    subject: tuple[str, ...]  # the pair, or the supervisor
    students: list[int]


def obstacles(allocation: Allocation) -> Ints:
    """By pair of the lists as written."""
    instance, lists, loads = allocation.instance, allocation.instance.written, allocation.loads
    count, agents, limits = lists.pair_count, len(lists.capacity), allocation.limits
    student, place, standing = lists.owner[:count], lists.other[:count], instance.standing
    movable = allocation.is_seated & (allocation.how != How.FIXED)  # by row
    is_held = np.zeros(count + 1, bool)
    is_held[allocation.pair] = True
    student_has_room, has_room = allocation.room[student] > 0, allocation.room[place] > 0
    is_wanted = ~is_held[:-1] & (student_has_room | _has_worse(allocation, allocation.is_seated))
    can_move = student_has_room | _has_worse(allocation, movable)

    stranger = _UNRANKED if instance.has_preferences[1] else 1  # the rank of someone who is not on a place's list
    worst = np.zeros(agents, np.int64)
    np.maximum.at(worst, allocation.place[movable], np.append(standing, stranger)[allocation.pair[movable]])
    supervisor_is_full, supervisor_prefers = np.zeros(count, bool), np.zeros(count, bool)
    if limits:
        is_full = np.append(limits.loads(allocation.place[allocation.is_seated]) >= limits.capacity, False)
        worst_supervised, rank = np.zeros(len(is_full), np.int64), np.append(limits.rank, stranger)
        np.maximum.at(worst_supervised, limits.of[allocation.place[movable]], rank[allocation.pair[movable]])
        supervisor_is_full = is_full[limits.of[place]]
        supervisor_prefers = supervisor_is_full & (limits.rank < worst_supervised[limits.of[place]])

    def could_come(leavable: Flags) -> Flags:
        from_anywhere = student_has_room | _has_worse(allocation, leavable)
        if not supervisor_is_full.any():
            return from_anywhere
        return np.where(supervisor_is_full, _has_worse(allocation, leavable, same_supervisor=True), from_anywhere)

    is_barred = instance.rules.is_barred(lists) if instance.rules else np.zeros(count, bool)
    is_refused, is_needed = ~could_come(movable), np.zeros(count, bool)
    if minimums := instance.minimums:
        is_spare = movable & np.append(loads > minimums.least, False)[allocation.place]
        is_needed = is_wanted & ~is_barred & ~is_refused & ~could_come(is_spare)
    best_needed = np.full(agents, _UNRANKED)
    np.minimum.at(best_needed, place[is_needed], standing[is_needed])
    is_passed_over = standing < worst[place]
    has_only_room = has_room & ~is_passed_over & ~supervisor_prefers
    cases = {
        Obstacle.NOT_WANTED: ~is_wanted,
        Obstacle.BARRED: is_barred,
        Obstacle.FIXED: ~can_move,
        Obstacle.NO_PLACES: lists.capacity[place] == 0,
        Obstacle.TOO_SMALL: allocation.is_too_small_to_run[place],
        Obstacle.SUPERVISOR_FULL: has_only_room & is_refused,
        Obstacle.NEEDED: has_only_room & is_needed,
        Obstacle.BEHIND_SOMEONE_NEEDED: has_only_room & (standing > best_needed[place]),
        Obstacle.HAS_ROOM: has_room,
        Obstacle.SEATS_FIXED: worst[place] == 0,
        Obstacle.WOULD_BE_PREFERRED: is_passed_over,
        Obstacle.TAKEN: np.full(count, not instance.has_preferences[1]),
        Obstacle.LOST_ON_A_TIE: standing == worst[place],
    }
    return np.select(list(cases.values()), list(cases), Obstacle.OUTRANKED)


def _has_worse(allocation: Allocation, rows: Flags, same_supervisor: bool = False) -> Flags:
    """By pair: whether the student likes one of these rows less, perhaps only among those of the pair's supervisor."""
    lists, count, limits = allocation.instance.written, allocation.instance.written.pair_count, allocation.limits
    groups = np.concatenate([lists.owner[:count], allocation.student[rows]]).astype(np.int64)
    if same_supervisor and limits:
        supervisor = limits.of[np.concatenate([lists.other[:count], allocation.place[rows]])]
        groups = np.unique(groups * (len(limits.names) + 1) + supervisor + 1, return_inverse=True)[1]
    worst = np.zeros(int(groups.max(initial=0)) + 1, np.int64)
    np.maximum.at(worst, groups[count:], np.where(allocation.rank, allocation.rank, _UNRANKED)[rows])
    is_worse: Flags = lists.rank[:count] < worst[groups[:count]]
    return is_worse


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
        is_hindered = any(kinds[pair] == kind and (not places or lists.other[pair] in places) for pair in pairs)
        return [student] if is_hindered else []

    def applicants(place: int) -> Ints:
        return lists.twin[lists.start[place] : lists.start[place + 1]]

    fixed_pairs = pair_numbers(lists, *np.array(rules.fixed, np.int64).reshape(-1, 2).T).tolist()
    for (student, place), fixed in zip(rules.fixed, fixed_pairs, strict=True):
        others = applicants(place)
        as_good = lists.rank[lists.twin[others]] <= (_UNRANKED if fixed == NOBODY else lists.rank[lists.twin[fixed]])
        lacks_a_seat = (kinds[others] >= Obstacle.SEATS_FIXED) & ~np.isin(kinds[others], _OF_MINIMUMS)
        rivals = lists.owner[others[as_good & lacks_a_seat]]
        yield Cost("fixed", (names[student], names[place]), own(student, Obstacle.FIXED) + rivals.tolist())
    for student, place in rules.barred:
        yield Cost("barred", (names[student], names[place]), own(student, Obstacle.BARRED, (place,)))
    for student, at in rules.barred_from:
        each = rules.supervisors[at]
        yield Cost("barred", (names[student], each.name), own(student, Obstacle.BARRED, each.places or (NOBODY,)))
    for each in (each for each in rules.supervisors if each.capacity is not None):
        pairs = [pair for place in each.places for pair in applicants(place) if kinds[pair] == Obstacle.SUPERVISOR_FULL]
        yield Cost("supervisors", (each.name,), sorted(set(lists.owner[pairs].tolist())))
