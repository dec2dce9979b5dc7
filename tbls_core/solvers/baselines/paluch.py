"""GSM and ASBM (Paluch 2014), which place at least 2/3 of the most possible. GSM is ASBM with every capacity 1.

A full hospital makes room by moving a resident to a *spare*, an equally good hospital with room. Between equally
ranked residents it drops a *flexible* one, who still has some hospital with room on its list. A resident may replace
an equally ranked flexible one only as a *retry*, once it has come to the end of its own list.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from tbls_core.compiled.chance import shuffle
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.compiled.pool import Pool, add, empty_pool, pop_last
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, nobody, zeros
from tbls_core.solvers.baselines.run import SinglePass
from tbls_core.solvers.baselines.seats import Seats, has_room, seat, shuffle_ties, unseat, worst_entry
from tbls_core.solvers.baselines.vacancies import (
    Vacancies,
    all_open,
    close,
    close_those_without_places,
    first_open,
    open_in_tie,
)


class Stacks(NamedTuple):
    """Many stacks of pairs, as linked lists. A pair is in at most one of them.

    A pair that no longer belongs in its stack is not removed at once, but is discarded when it is found on top.
    """

    top: Ints  # by stack: its top pair, or NOBODY
    below: Ints  # by pair: the next pair down
    is_stacked: Flags  # by pair


class Applicants(NamedTuple):
    """How far the applications have come."""

    vacancies: Vacancies  # here a hospital is open while it has room
    cursor: Ints  # by resident: all the pairs before this position are crossed off
    crossed_off: Flags  # by pair
    with_spare: Stacks  # a stack for each hospital: the pairs whose resident has a spare
    flexible: Stacks  # a stack for each tie of a hospital: the pairs whose resident is flexible
    # Each resident has a queue of pairs to retry, as a linked list.
    first_retry: Ints  # by resident
    last_retry: Ints  # by resident
    next_retry: Ints  # by pair
    waiting: Pool  # the residents who may be free


def paluch(lists: Lists, seats: Seats) -> None:
    """Fill the empty ``seats`` with the algorithm's matching."""
    residents, pairs = lists.left_count, lists.pair_count
    applicants = Applicants(
        vacancies=all_open(lists),
        cursor=lists.start[:residents].copy(),
        crossed_off=np.zeros(pairs, bool),
        with_spare=Stacks(nobody(len(lists.capacity)), zeros(pairs), np.zeros(pairs, bool)),
        # A tie is known by its first entry, and there are two entries for each pair.
        flexible=Stacks(nobody(2 * pairs), zeros(pairs), np.zeros(pairs, bool)),
        first_retry=nobody(residents),
        last_retry=nobody(residents),
        next_retry=nobody(pairs),
        waiting=empty_pool(residents),
    )
    place_everyone(lists, seats, applicants)


@entry_point
def place_everyone(lists: Lists, seats: Seats, applicants: Applicants) -> None:
    """Let each free resident go down its list and then through its retries, until it is placed."""
    cursor = applicants.cursor
    shuffle_ties(lists, seats, 0, lists.pair_count)
    shuffle(seats.chance, seats.turn_order, 0, lists.left_count)
    close_those_without_places(lists, applicants.vacancies)
    for turn in range(lists.left_count):
        add(applicants.waiting, seats.turn_order[turn])
    while applicants.waiting.used[0] > 0:
        resident = pop_last(applicants.waiting)
        while seats.partner[resident] == NOBODY and cursor[resident] < lists.start[resident + 1]:
            pair = seats.order[cursor[resident]]
            if open_in_tie(lists, applicants.vacancies, pair) > 0:
                take_vacancy(lists, seats, applicants, pair)
                continue
            cursor[resident] += 1
            if not applicants.crossed_off[pair] and lists.capacity[lists.other[pair]] > 0:
                apply_to_full_hospital(lists, seats, applicants, pair)
        while seats.partner[resident] == NOBODY and applicants.first_retry[resident] != NOBODY:
            pair = applicants.first_retry[resident]
            applicants.first_retry[resident] = applicants.next_retry[pair]
            applicants.next_retry[pair] = NOBODY
            rival_pair = flexible_pair_in_tie(lists, seats, applicants, lists.twin[pair])
            if rival_pair != NOBODY:
                replace_rival(lists, seats, applicants, rival_pair, pair)


@subroutine
def take_vacancy(lists: Lists, seats: Seats, applicants: Applicants, tied_with: int) -> None:
    """Seat a resident at a hospital that has room, in the tie of the pair ``tied_with``.

    If the resident has a spare, the pair is not crossed off: it may be moved away, and apply there again.
    """
    pair = first_open(lists, seats, applicants.vacancies, tied_with)
    hospital = lists.other[pair]
    if open_in_tie(lists, applicants.vacancies, pair) > 1:
        push(applicants.with_spare, hospital, pair)
    else:
        applicants.crossed_off[pair] = True
    admit(lists, seats, applicants, pair)
    if not has_room(lists, seats, hospital):
        close(lists, applicants.vacancies, hospital)


@subroutine
def apply_to_full_hospital(lists: Lists, seats: Seats, applicants: Applicants, pair: int) -> None:
    """The hospital makes room by moving a resident to a spare, or by dropping a worse one. Otherwise it refuses."""
    hospital, applicants_entry = lists.other[pair], lists.twin[pair]
    movable_pair = pair_with_spare(lists, seats, applicants, hospital)
    worst = worst_entry(seats, hospital)
    if movable_pair != NOBODY:
        unseat(lists, seats, movable_pair)
        admit(lists, seats, applicants, pair)
        take_vacancy(lists, seats, applicants, movable_pair)
    elif lists.rank[applicants_entry] < lists.rank[worst]:
        rival_pair = flexible_pair_in_tie(lists, seats, applicants, worst)
        if rival_pair == NOBODY:
            rival_pair = lists.twin[worst]
        replace_rival(lists, seats, applicants, rival_pair, pair)
    elif flexible_pair_in_tie(lists, seats, applicants, applicants_entry) != NOBODY:
        retry_later(lists, applicants, pair)


@subroutine
def admit(lists: Lists, seats: Seats, applicants: Applicants, pair: int) -> None:
    """Match a pair. Its resident counts as flexible until ``flexible_pair_in_tie`` finds otherwise."""
    seat(lists, seats, pair)
    push(applicants.flexible, lists.tie_start[lists.twin[pair]], pair)


@subroutine
def replace_rival(lists: Lists, seats: Seats, applicants: Applicants, rival_pair: int, pair: int) -> None:
    """Give the seat of one pair to another. The resident who is dropped must apply again."""
    unseat(lists, seats, rival_pair)
    admit(lists, seats, applicants, pair)
    add(applicants.waiting, lists.owner[rival_pair])
    if flexible_pair_in_tie(lists, seats, applicants, lists.twin[rival_pair]) != NOBODY:
        retry_later(lists, applicants, rival_pair)


@subroutine
def pair_with_spare(lists: Lists, seats: Seats, applicants: Applicants, hospital: int) -> int:
    """The pair of a resident at this hospital who has a spare, or NOBODY."""
    pair: int = applicants.with_spare.top[hospital]
    while pair != NOBODY and not (seats.is_matched[pair] and open_in_tie(lists, applicants.vacancies, pair) > 0):
        pair = discard_top(applicants.with_spare, hospital)
    return pair


@subroutine
def flexible_pair_in_tie(lists: Lists, seats: Seats, applicants: Applicants, entry: int) -> int:
    """The pair of a flexible resident whom the hospital holds in the tie of this entry, or NOBODY."""
    tie = lists.tie_start[entry]
    pair: int = applicants.flexible.top[tie]
    while pair != NOBODY and not (seats.is_matched[pair] and applicants.vacancies.in_list[lists.owner[pair]] > 0):
        pair = discard_top(applicants.flexible, tie)
    return pair


@subroutine
def retry_later(lists: Lists, applicants: Applicants, pair: int) -> None:
    """Add a pair to the end of its resident's queue of retries, unless it is already in the queue."""
    resident = lists.owner[pair]
    if applicants.first_retry[resident] == NOBODY:
        applicants.first_retry[resident] = applicants.last_retry[resident] = pair
    elif applicants.next_retry[pair] == NOBODY and applicants.last_retry[resident] != pair:
        applicants.next_retry[applicants.last_retry[resident]] = pair
        applicants.last_retry[resident] = pair


@subroutine
def push(stacks: Stacks, stack: int, pair: int) -> None:
    if not stacks.is_stacked[pair]:
        stacks.below[pair] = stacks.top[stack]
        stacks.top[stack] = pair
        stacks.is_stacked[pair] = True


@subroutine
def discard_top(stacks: Stacks, stack: int) -> int:
    """Remove the top pair of a stack, and return the new top, or NOBODY."""
    stacks.is_stacked[stacks.top[stack]] = False
    top: int = stacks.below[stacks.top[stack]]
    stacks.top[stack] = top
    return top


run_paluch = partial(SinglePass, paluch)
