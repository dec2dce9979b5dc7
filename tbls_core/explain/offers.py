"""The empty seats that can be offered to those who are left out."""

from collections import defaultdict

import numpy as np

from tbls_core.model.allocation import Allocation, How, Seat
from tbls_core.model.lists import NOBODY, Ints, restricted
from tbls_core.solvers.best.proposals import lottery


def offers(allocation: Allocation, seed: int) -> tuple[Seat, ...]:
    """Whoever listed a place with room comes first. The others get what is left. No bar or limit is overridden.

    A student whom the organiser moved to no place is not offered one.
    """
    to_listers = _to_those_who_listed_them(allocation, seed)
    seats = [*to_listers, *_to_the_others(allocation.after(to_listers), seed)]
    return tuple(sorted(seats, key=lambda seat: allocation.instance.numbers[0][seat.student]))


def _waiting(allocation: Allocation) -> Ints:
    return np.flatnonzero((allocation.place == NOBODY) & (allocation.how != How.BY_HAND))


def _empty_seats(allocation: Allocation) -> Ints:
    """By agent."""
    empty: Ints = (allocation.instance.lists.capacity - allocation.loads).clip(min=0)
    return empty


def _spare(allocation: Allocation) -> Ints:
    """By supervisor: how many more each may take."""
    if (limits := allocation.limits) is None:
        return np.zeros(0, np.int64)
    spare: Ints = (limits.capacity - limits.loads(allocation.place[allocation.place != NOBODY])).clip(min=0)
    return spare


def _to_those_who_listed_them(allocation: Allocation, seed: int) -> list[Seat]:
    """They propose to the places with room, which choose by their own lists and then by lot."""
    instance, lists, empty = allocation.instance, allocation.instance.written, _empty_seats(allocation)
    is_open = np.isin(lists.owner[: lists.pair_count], _waiting(allocation)) & (
        empty[lists.other[: lists.pair_count]] > 0
    )
    if instance.rules:
        is_open &= ~instance.rules.is_barred(lists)
    if not is_open.any():
        return []
    part, limits = restricted(lists, is_open), allocation.limits
    if limits:
        limits = limits._replace(capacity=_spare(allocation), rank=limits.rank[part.pairs])
    pairs = part.pairs[lottery(part.lists._replace(capacity=empty), limits, seed)].tolist()
    return [Seat(instance.names[lists.owner[pair]], instance.names[lists.other[pair]], How.OFFERED) for pair in pairs]


def _to_the_others(allocation: Allocation, seed: int) -> list[Seat]:
    """Seats that nobody would rather have go first. Among those, places under their minimum, and then the emptiest."""
    instance, lists, limits = allocation.instance, allocation.instance.written, allocation.limits
    room, count = _empty_seats(allocation), lists.pair_count
    refused = defaultdict(list)
    for student, place in (*(instance.rules.all_barred() if instance.rules else ()), *instance.dropped[:, :2].tolist()):
        refused[student].append(place)
    short = np.zeros(len(room), np.int64)
    for place, least in allocation.under_minimum():
        short[place] = least - allocation.loads[place]
    is_better = lists.rank[:count] < allocation.choice[lists.owner[:count]]
    is_unwanted = np.bincount(lists.other[:count][is_better], minlength=len(room)) == 0
    supervisor = limits.of if limits else np.full(len(room), NOBODY)
    spare = np.append(_spare(allocation), len(instance.left))  # the last is for places that have no supervisor

    waiting = np.random.default_rng(seed).permutation(_waiting(allocation)).tolist()
    places, seats = np.arange(len(instance.left), len(room)), []
    for student in sorted(waiting, key=lambda student: -len(refused[student])):  # who has the fewest options first
        places = places[(room[places] > 0) & (spare[supervisor[places]] > 0)]
        options = np.setdiff1d(places, refused[student]) if refused[student] else places
        if len(options):
            place = int(options[np.lexsort((-room[options], short[options] <= 0, ~is_unwanted[options]))[0]])
            room[place] -= 1
            short[place] -= 1
            spare[supervisor[place]] -= 1
            seats.append(Seat(instance.left[student], instance.names[place], How.OFFERED))
    return seats
