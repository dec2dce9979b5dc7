"""What stands between each student and each place that they would rather have, and whom each rule costs something."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tbls_core.model.allocation import Allocation, How
from tbls_core.model.lists import NOBODY, Flags, Ints, pair_numbers

_UNRANKED = 2**30  # worse than any real rank


class Obstacle(IntEnum):
    """Why a student does not have a place on their list. The order matters: the code compares these values."""

    NOT_WANTED = 0  # the student has this place, or is full of places that are as good
    BARRED = 1
    FIXED = 2  # a rule fixes the student elsewhere
    NO_PLACES = 3  # the place has no seats
    SEATS_FIXED = 4  # rules fix others to all of its seats
    SUPERVISOR_FULL = 5
    TAKEN = 6  # the place is full, and has no preferences
    LOST_ON_A_TIE = 7
    OUTRANKED = 8
    TOO_SMALL = 9  # the place does not run
    NEEDED = 10  # the place has room, but whichever the student would leave would fall under its minimum
    BEHIND_SOMEONE_NEEDED = 11  # the place has room, but prefers a student who is needed elsewhere
    # Nothing stands in the student's way, so they can object.
    HAS_ROOM = 12
    WOULD_BE_PREFERRED = 13


_OF_MINIMUMS = (Obstacle.TOO_SMALL, Obstacle.NEEDED, Obstacle.BEHIND_SOMEONE_NEEDED)


class Cost(NamedTuple):
    """A rule, and the students who have something worse than a place that the rule helps to keep from them."""

    kind: str  # a key of the rules
    subject: tuple[str, ...]  # the pair, or the supervisor
    students: list[int]


def obstacles(allocation: Allocation) -> Ints:
    """Return the ``Obstacle`` for each pair of the lists as written."""
    instance, lists, loads = allocation.instance, allocation.instance.written, allocation.loads
    count, agents, limits = lists.pair_count, len(lists.capacity), allocation.limits
    # These three are by pair. The standing is how the place ranks the student, and lower is better.
    student, place, standing = lists.owner[:count], lists.other[:count], instance.standing
    movable = allocation.is_seated & (allocation.how != How.FIXED)  # by row

    # What each student wants. Arrays with one more item have it at the end, where NOBODY indexes it.
    is_held = np.zeros(count + 1, bool)
    is_held[allocation.pair] = True
    student_has_room, has_room = allocation.room[student] > 0, allocation.room[place] > 0
    is_wanted = ~is_held[:-1] & (student_has_room | _has_worse(allocation, allocation.is_seated))
    can_move = student_has_room | _has_worse(allocation, movable)

    # Whom each place and each supervisor would give up.
    unlisted_rank = _UNRANKED if instance.has_preferences[1] else 1  # the rank of someone who is not on a place's list
    worst_held = np.zeros(agents, np.int64)
    np.maximum.at(worst_held, allocation.place[movable], np.append(standing, unlisted_rank)[allocation.pair[movable]])
    supervisor_is_full, supervisor_prefers = np.zeros(count, bool), np.zeros(count, bool)
    if limits:
        is_full = np.append(limits.loads(allocation.place[allocation.is_seated]) >= limits.capacity, False)
        worst_supervised, rank = np.zeros(len(is_full), np.int64), np.append(limits.rank, unlisted_rank)
        np.maximum.at(worst_supervised, limits.of[allocation.place[movable]], rank[allocation.pair[movable]])
        supervisor_is_full = is_full[limits.of[place]]
        supervisor_prefers = supervisor_is_full & (limits.rank < worst_supervised[limits.of[place]])

    def could_come(leavable: Flags) -> Flags:
        """By pair: whether the student has room, or a worse row to leave, in a way that the supervisor allows."""
        from_anywhere = student_has_room | _has_worse(allocation, leavable)
        if not supervisor_is_full.any():
            return from_anywhere
        return np.where(supervisor_is_full, _has_worse(allocation, leavable, same_supervisor=True), from_anywhere)

    # What the rules prevent.
    is_barred = instance.rules.is_barred(lists) if instance.rules else np.zeros(count, bool)
    is_refused_by_supervisor, is_needed = ~could_come(movable), np.zeros(count, bool)
    if minimums := instance.minimums:
        is_free_to_leave = movable & np.append(loads > minimums.least, False)[allocation.place]
        is_needed = is_wanted & ~is_barred & ~is_refused_by_supervisor & ~could_come(is_free_to_leave)
    best_needed = np.full(agents, _UNRANKED)
    np.minimum.at(best_needed, place[is_needed], standing[is_needed])
    place_prefers = standing < worst_held[place]  # the place would give up one of its students for this one
    # The student's only case is an empty seat: neither the place nor its supervisor prefers them to anyone.
    has_only_room = has_room & ~place_prefers & ~supervisor_prefers

    cases = {  # the first that applies is the obstacle
        Obstacle.NOT_WANTED: ~is_wanted,
        Obstacle.BARRED: is_barred,
        Obstacle.FIXED: ~can_move,
        Obstacle.NO_PLACES: lists.capacity[place] == 0,
        Obstacle.TOO_SMALL: allocation.is_too_small_to_run[place],
        Obstacle.SUPERVISOR_FULL: has_only_room & is_refused_by_supervisor,
        Obstacle.NEEDED: has_only_room & is_needed,
        Obstacle.BEHIND_SOMEONE_NEEDED: has_only_room & (standing > best_needed[place]),
        Obstacle.HAS_ROOM: has_room,
        Obstacle.SEATS_FIXED: worst_held[place] == 0,
        Obstacle.WOULD_BE_PREFERRED: place_prefers,
        Obstacle.TAKEN: np.full(count, not instance.has_preferences[1]),
        Obstacle.LOST_ON_A_TIE: standing == worst_held[place],
    }
    return np.select(list(cases.values()), list(cases), Obstacle.OUTRANKED)


def _has_worse(allocation: Allocation, rows: Flags, same_supervisor: bool = False) -> Flags:
    """By pair: whether the student has a seat, among these rows of the allocation, that they like less than the pair.

    With ``same_supervisor``, only the seats at places with the same supervisor as the pair's place count.
    """
    lists, count, limits = allocation.instance.written, allocation.instance.written.pair_count, allocation.limits
    # A group is a student, or a student and a supervisor. ``groups`` has that of each pair, and then of each row.
    groups = np.concatenate([lists.owner[:count], allocation.student[rows]]).astype(np.int64)
    if same_supervisor and limits:
        supervisor = limits.of[np.concatenate([lists.other[:count], allocation.place[rows]])]
        groups = np.unique(groups * (len(limits.names) + 1) + supervisor + 1, return_inverse=True)[1]
    worst = np.zeros(int(groups.max(initial=0)) + 1, np.int64)
    np.maximum.at(worst, groups[count:], np.where(allocation.rank, allocation.rank, _UNRANKED)[rows])
    is_worse: Flags = lists.rank[:count] < worst[groups[:count]]
    return is_worse


def objections(allocation: Allocation) -> Ints:
    """Return the numbers of the pairs in which the student could object."""
    return np.flatnonzero(obstacles(allocation) >= Obstacle.HAS_ROOM)


def costs(allocation: Allocation) -> Iterator[Cost]:
    """Yield the cost of each fixed pair, each bar and each supervisor's limit."""
    instance, lists, rules = allocation.instance, allocation.instance.written, allocation.instance.rules
    if rules is None:
        return
    obstacle_by_pair, names = obstacles(allocation), instance.names

    def if_hindered(student: int, kind: Obstacle, places: tuple[int, ...] = ()) -> list[int]:
        """Return the student, in a list, if this obstacle keeps them from one of these places, or from any."""
        pairs = range(lists.start[student], lists.start[student + 1])
        is_hindered = any(
            obstacle_by_pair[pair] == kind and (not places or lists.other[pair] in places) for pair in pairs
        )
        return [student] if is_hindered else []

    def applicants(place: int) -> Ints:
        """Return the numbers of the place's pairs."""
        return lists.twin[lists.start[place] : lists.start[place + 1]]

    fixed_pairs = pair_numbers(lists, *np.array(rules.fixed, np.int64).reshape(-1, 2).T).tolist()
    for (student, place), fixed_pair in zip(rules.fixed, fixed_pairs, strict=True):
        # A fixed pair may cost its own student, and also each student who lacks a seat at the place although the place
        # ranks them at least as high.
        others = applicants(place)
        fixed_rank = _UNRANKED if fixed_pair == NOBODY else lists.rank[lists.twin[fixed_pair]]
        as_good = lists.rank[lists.twin[others]] <= fixed_rank
        lacks_a_seat = (obstacle_by_pair[others] >= Obstacle.SEATS_FIXED) & ~np.isin(
            obstacle_by_pair[others], _OF_MINIMUMS
        )
        rivals = lists.owner[others[as_good & lacks_a_seat]]
        yield Cost("fixed", (names[student], names[place]), if_hindered(student, Obstacle.FIXED) + rivals.tolist())
    for student, place in rules.barred:
        yield Cost("barred", (names[student], names[place]), if_hindered(student, Obstacle.BARRED, (place,)))
    for student, position in rules.barred_from:
        supervisor = rules.supervisors[position]
        students = if_hindered(student, Obstacle.BARRED, supervisor.places) if supervisor.places else []
        yield Cost("barred", (names[student], supervisor.name), students)
    for supervisor in rules.supervisors:
        if supervisor.capacity is not None:
            pairs = [pair for place in supervisor.places for pair in applicants(place)]
            refused = [pair for pair in pairs if obstacle_by_pair[pair] == Obstacle.SUPERVISOR_FULL]
            yield Cost("supervisors", (supervisor.name,), sorted(set(lists.owner[refused].tolist())))
