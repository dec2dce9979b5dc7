"""HA-style: deferred acceptance in the outline of HA (Cao, Thanh and Viet 2023), with two scores of our own.

Within a tie a resident tries the emptiest hospital. Among its worst residents an overfull hospital drops the one
with the most hospitals left to try.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from tbls_core.compiled.chance import shuffle
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists
from tbls_core.solvers.baselines.run import SinglePass
from tbls_core.solvers.baselines.seats import Seats, has_room, seat, shuffle_ties, unseat, worst_entry

_FULL = 1.0  # the fullness of a hospital with no room. That of any other is lower


class WorkingLists(NamedTuple):
    """What is left of the residents' lists. A resident crosses off each hospital that drops it."""

    crossed_off: Flags  # by pair
    remaining: Ints  # by resident: how many hospitals it has not crossed off
    cursor: Ints  # by resident: all the pairs before this position are crossed off


def ha(lists: Lists, seats: Seats) -> None:
    """Fill the empty ``seats`` with the algorithm's matching."""
    start = lists.start[: lists.left_count + 1]
    working = WorkingLists(np.zeros(lists.pair_count, bool), remaining=np.diff(start), cursor=start[:-1].copy())
    defer_acceptance(lists, seats, working)


@entry_point
def defer_acceptance(lists: Lists, seats: Seats, working: WorkingLists) -> None:
    """Let the free residents apply in turn, until each is placed or has no hospital left."""
    # The queue is a ring buffer. No resident is in it twice, so a slot for each is enough.
    queue, queue_size = seats.turn_order, lists.left_count
    shuffle_ties(lists, seats, 0, lists.pair_count)
    shuffle(seats.chance, queue, 0, queue_size)
    head, tail = 0, queue_size
    while head < tail:
        resident = queue[head % queue_size]
        head += 1
        if working.remaining[resident] == 0:
            continue
        pair = pair_with_emptiest_hospital(lists, seats, working, resident)
        if has_room(lists, seats, lists.other[pair]):
            seat(lists, seats, pair)
            continue
        dropped = pair_to_drop(lists, seats, working, pair)
        if dropped != pair:
            unseat(lists, seats, dropped)
            seat(lists, seats, pair)
        working.crossed_off[dropped] = True
        working.remaining[lists.owner[dropped]] -= 1
        queue[tail % queue_size] = lists.owner[dropped]
        tail += 1


@subroutine
def pair_with_emptiest_hospital(lists: Lists, seats: Seats, working: WorkingLists, resident: int) -> int:
    """The pair that the resident tries next: of its best remaining tie, the one whose hospital is least full."""
    while working.crossed_off[seats.order[working.cursor[resident]]]:
        working.cursor[resident] += 1
    chosen, least_fullness = NOBODY, np.inf
    for position in range(working.cursor[resident], lists.tie_end[working.cursor[resident]]):
        pair = seats.order[position]
        hospital = lists.other[pair]
        fullness = seats.load[hospital] / (lists.capacity[hospital] + 1) if has_room(lists, seats, hospital) else _FULL
        if not working.crossed_off[pair] and fullness < least_fullness:
            chosen, least_fullness = pair, fullness
    return chosen


@subroutine
def pair_to_drop(lists: Lists, seats: Seats, working: WorkingLists, new_pair: int) -> int:
    """The pair that a full hospital gives up when one more resident applies. Among equals, it is the new one."""
    hospital = lists.other[new_pair]
    if lists.capacity[hospital] == 0:
        return new_pair
    worst_tie = lists.tie_start[worst_entry(seats, hospital)]
    applicants_tie = lists.tie_start[lists.twin[new_pair]]
    if applicants_tie > worst_tie:
        return new_pair
    chosen = new_pair
    most_remaining = working.remaining[lists.owner[new_pair]] if applicants_tie == worst_tie else 0
    for position in range(worst_tie, seats.last_position[hospital] + 1):
        entry = seats.order[position]
        resident = lists.other[entry]
        if seats.is_matched[entry] and working.remaining[resident] > most_remaining:
            chosen, most_remaining = lists.twin[entry], working.remaining[resident]
    return chosen


run_ha = partial(SinglePass, ha)
