"""The empty seats that can be offered to those who are left out, or have fewer places than they take."""

from collections import defaultdict

import numpy as np

from tbls_core.model.allocation import Allocation, How, ManualSeat
from tbls_core.model.lists import NOBODY, Flags, Ints
from tbls_core.model.problem import Problem
from tbls_core.solvers.best.proposals import lottery


def offers(allocation: Allocation, seed: int) -> tuple[ManualSeat, ...]:
    """Return offers of the empty seats, in the order of the students. ``seed`` settles the ties.

    Students who listed a place with room come first, and the others get what is left. No bar or limit is overridden.
    A seat that the organiser emptied is not filled, and a place that does not run is not offered.
    """
    to_listers = _to_those_who_listed_them(allocation, seed)
    seats = [*to_listers, *_to_the_others(allocation.after(to_listers), seed)]
    return tuple(sorted(seats, key=lambda seat: allocation.instance.numbers[0][seat.student]))


def _offer(allocation: Allocation, student: int, place: int) -> ManualSeat:
    instance = allocation.instance
    instead_of = () if instance.lists.capacity[student] > 1 else None
    return ManualSeat(instance.names[student], instance.names[place], How.OFFERED, instead_of)


def _empty_seats(allocation: Allocation) -> Ints:
    """By agent: how many of its empty seats an offer may fill."""
    emptied = allocation.student[~allocation.is_seated & (allocation.how == How.BY_HAND)]
    empty = allocation.room - np.bincount(emptied, minlength=len(allocation.room))
    return np.where(allocation.is_too_small_to_run, 0, empty.clip(min=0))


def _supervisors_room(allocation: Allocation) -> Ints:
    """By supervisor: how many more each may take."""
    if (limits := allocation.limits) is None:
        return np.zeros(0, np.int64)
    spare: Ints = (limits.capacity - limits.loads(allocation.place[allocation.is_seated])).clip(min=0)
    return spare


def _ruled_out(allocation: Allocation) -> dict[int, list[int]]:
    """By student: the places not to offer. The student has them, gave them up, is barred or was not listed back."""
    instance, ruled_out = allocation.instance, defaultdict(list)
    seated = allocation.is_seated & (allocation.room[allocation.student] > 0)
    held = zip(allocation.student[seated].tolist(), allocation.place[seated].tolist(), strict=True)
    barred = instance.rules.all_barred() if instance.rules else ()
    for student, place in (*held, *allocation.given_up, *barred, *instance.dropped[:, :2].tolist()):
        ruled_out[student].append(place)
    return ruled_out


def _to_those_who_listed_them(allocation: Allocation, seed: int) -> list[ManualSeat]:
    """Let students propose to the places on their lists that have room. Places choose by rank, then by lot."""
    lists, empty, limits = allocation.instance.written, _empty_seats(allocation), allocation.limits
    student, place, ruled_out = lists.owner[: lists.pair_count], lists.other[: lists.pair_count], _ruled_out(allocation)
    is_open = (empty[student] > 0) & (empty[place] > 0) & ~allocation.instance.gave_no_choices[student]
    for pair in np.flatnonzero(is_open).tolist():
        is_open[pair] = int(place[pair]) not in ruled_out.get(int(student[pair]), ())
    if limits:
        limits = limits._replace(capacity=_supervisors_room(allocation))
    what_is_left = Problem(lists._replace(capacity=empty), limits)
    part = what_is_left.restricted(is_open)
    return [_offer(allocation, student[pair], place[pair]) for pair in part.pairs[lottery(part.problem, seed)]]


def _is_wanted(allocation: Allocation) -> Flags:
    """By agent: whether some student would rather have this place than one that they have."""
    lists = allocation.instance.written
    count, agent_count = lists.pair_count, len(lists.capacity)
    worst_choice = np.zeros(agent_count, np.int64)
    np.maximum.at(worst_choice, allocation.student, allocation.choice)
    is_better = np.append(lists.rank[:count] < worst_choice[lists.owner[:count]], False)  # the last is for NOBODY
    is_better[allocation.pair] = False
    return np.bincount(lists.other[:count][is_better[:-1]], minlength=agent_count) > 0


def _to_the_others(allocation: Allocation, seed: int) -> list[ManualSeat]:
    """Offer the remaining seats to students who did not list them.

    Places that no student would rather have go first. Among those, places under their minimum, and then the emptiest.
    """
    instance, limits = allocation.instance, allocation.limits
    room, ruled_out, is_wanted = _empty_seats(allocation), _ruled_out(allocation), _is_wanted(allocation)
    shortfall = np.zeros(len(room), np.int64)
    for place, minimum in allocation.under_minimum():
        shortfall[place] = minimum - allocation.loads[place]
    supervisor = limits.of if limits else np.full(len(room), NOBODY)
    supervisor_room = np.append(
        _supervisors_room(allocation), room.sum()
    )  # the last is for places that have no supervisor

    # Each has one turn before anyone has another. Those with the fewest places, and then the fewest options, go first.
    waiting = np.random.default_rng(seed).permutation(np.flatnonzero(room[: len(instance.left)])).tolist()
    waiting.sort(key=lambda student: (allocation.loads[student], -len(ruled_out[student])))
    places, seats = np.arange(len(instance.left), len(room)), []
    for student in waiting:
        places = places[(room[places] > 0) & (supervisor_room[supervisor[places]] > 0)]
        options = np.setdiff1d(places, ruled_out[student]) if ruled_out[student] else places
        if len(options):
            best_first = np.lexsort((-room[options], shortfall[options] <= 0, is_wanted[options]))
            place = int(options[best_first[0]])
            room[[student, place]] -= 1
            shortfall[place] -= 1
            supervisor_room[supervisor[place]] -= 1
            ruled_out[student].append(place)
            seats.append(_offer(allocation, student, place))
            if room[student]:
                waiting.append(student)
    return seats
