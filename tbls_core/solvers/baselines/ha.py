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
from tbls_core.solvers.baselines.seats import Seats, has_room, seat, shuffle_ties, unseat, worst


class WorkingLists(NamedTuple):
    crossed_off: Flags  # by pair
    length: Ints  # by resident: the hospitals that it has not crossed off
    cursor: Ints  # by resident: all before this position are crossed off


def ha(lists: Lists, seats: Seats) -> None:
    start = lists.start[: lists.left_count + 1]
    defer_acceptance(lists, seats, WorkingLists(np.zeros(lists.pair_count, bool), np.diff(start), start[:-1].copy()))


@entry_point
def defer_acceptance(lists: Lists, seats: Seats, working: WorkingLists) -> None:
    queue, count = seats.deck, lists.left_count  # a ring, in which nobody stands twice
    shuffle_ties(lists, seats, 0, lists.pair_count)
    shuffle(seats.chance, queue, 0, count)
    head, tail = 0, count
    while head < tail:
        resident = queue[head % count]
        head += 1
        if working.length[resident] == 0:
            continue
        pair = emptiest_hospital(lists, seats, working, resident)
        if has_room(lists, seats, lists.other[pair]):
            seat(lists, seats, pair)
            continue
        dropped = least_wanted(lists, seats, working, pair)
        if dropped != pair:
            unseat(lists, seats, dropped)
            seat(lists, seats, pair)
        working.crossed_off[dropped] = True
        working.length[lists.owner[dropped]] -= 1
        queue[tail % count] = lists.owner[dropped]
        tail += 1


@subroutine
def emptiest_hospital(lists: Lists, seats: Seats, working: WorkingLists, resident: int) -> int:
    """The pair to try, from the resident's best remaining tie. Full hospitals come last."""
    while working.crossed_off[seats.order[working.cursor[resident]]]:
        working.cursor[resident] += 1
    chosen, least = NOBODY, 2.0
    for at in range(working.cursor[resident], lists.tie_end[working.cursor[resident]]):
        pair = seats.order[at]
        hospital = lists.other[pair]
        fullness = seats.load[hospital] / (lists.capacity[hospital] + 1) if has_room(lists, seats, hospital) else 1.0
        if not working.crossed_off[pair] and fullness < least:
            chosen, least = pair, fullness
    return chosen


@subroutine
def least_wanted(lists: Lists, seats: Seats, working: WorkingLists, newcomer: int) -> int:
    """The pair that a full hospital gives up when one more applies. All else being equal, it is the newcomer's."""
    hospital, standing = lists.other[newcomer], lists.twin[newcomer]
    if lists.capacity[hospital] == 0:
        return newcomer
    tie = lists.tie_start[worst(seats, hospital)]
    if lists.tie_start[standing] > tie:
        return newcomer
    chosen, longest = newcomer, working.length[lists.owner[newcomer]] if lists.tie_start[standing] == tie else 0
    for at in range(tie, seats.cutoff[hospital] + 1):
        entry = seats.order[at]
        if seats.paired[entry] and working.length[lists.other[entry]] > longest:
            chosen, longest = lists.twin[entry], working.length[lists.other[entry]]
    return chosen


run_ha = partial(SinglePass, ha)
