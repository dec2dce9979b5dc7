"""GSM and ASBM (Paluch 2014), which place at least 2/3 of the most possible. GSM is ASBM with every capacity 1.

A full hospital makes room by moving a resident to a *spare*, an equally good hospital with room. Between equally
ranked residents it drops a *flexible* one, who still has some hospital with room on its list.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from tbls_core.compiled.chance import shuffle
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.compiled.pool import Pool, add, empty_pool, pop_last
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, nobody, zeros
from tbls_core.solvers.baselines.run import SinglePass
from tbls_core.solvers.baselines.seats import Seats, has_room, seat, shuffle_ties, unseat, worst
from tbls_core.solvers.baselines.vacancies import (
    Vacancies,
    all_open,
    close,
    close_those_without_places,
    first_open,
    open_in_tie,
)


class Stacks(NamedTuple):
    """Stacks of pairs, each pair in at most one. What has ceased to belong is thrown out when it is on top."""

    top: Ints
    under: Ints  # by pair
    stacked: Flags  # by pair


class Applicants(NamedTuple):
    vacancies: Vacancies  # the hospitals with room
    cursor: Ints  # by resident: all before this position are crossed off
    crossed_off: Flags  # by pair
    with_spare: Stacks  # by hospital
    flexible: Stacks  # by tie of a hospital
    next_retry: Ints  # by resident: the head of its queue of pairs to try again
    last_retry: Ints
    after_retry: Ints  # by pair
    waiting: Pool


def paluch(lists: Lists, seats: Seats) -> None:
    left, pairs = lists.left_count, lists.pair_count
    applicants = Applicants(
        vacancies=all_open(lists),
        cursor=lists.start[:left].copy(),
        crossed_off=np.zeros(pairs, bool),
        with_spare=Stacks(nobody(len(lists.capacity)), zeros(pairs), np.zeros(pairs, bool)),
        flexible=Stacks(nobody(2 * pairs), zeros(pairs), np.zeros(pairs, bool)),
        next_retry=nobody(left),
        last_retry=nobody(left),
        after_retry=nobody(pairs),
        waiting=empty_pool(left),
    )
    place_everyone(lists, seats, applicants)


@entry_point
def place_everyone(lists: Lists, seats: Seats, applicants: Applicants) -> None:
    cursor = applicants.cursor
    shuffle_ties(lists, seats, 0, lists.pair_count)
    shuffle(seats.chance, seats.deck, 0, lists.left_count)
    close_those_without_places(lists, applicants.vacancies)
    for turn in range(lists.left_count):
        add(applicants.waiting, seats.deck[turn])
    while applicants.waiting.used[0] > 0:
        resident = pop_last(applicants.waiting)
        while seats.partner[resident] == NOBODY and cursor[resident] < lists.start[resident + 1]:
            pair = seats.order[cursor[resident]]
            if open_in_tie(lists, applicants.vacancies, pair) > 0:
                take_vacancy(lists, seats, applicants, pair)
                continue
            cursor[resident] += 1
            if not applicants.crossed_off[pair] and lists.capacity[lists.other[pair]] > 0:
                apply(lists, seats, applicants, pair)
        while seats.partner[resident] == NOBODY and applicants.next_retry[resident] != NOBODY:
            pair = applicants.next_retry[resident]
            applicants.next_retry[resident], applicants.after_retry[pair] = applicants.after_retry[pair], NOBODY
            rival = flexible_partner(lists, seats, applicants, lists.twin[pair])
            if rival != NOBODY:
                expel(lists, seats, applicants, rival, pair)


@subroutine
def take_vacancy(lists: Lists, seats: Seats, applicants: Applicants, tied_with: int) -> None:
    """Seat a resident at a hospital with room in the tie of this pair. With a spare, it may come back to it."""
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
def apply(lists: Lists, seats: Seats, applicants: Applicants, pair: int) -> None:
    """An application to a full hospital."""
    hospital, standing = lists.other[pair], lists.twin[pair]
    mover, last = partner_with_spare(lists, seats, applicants, hospital), worst(seats, hospital)
    if mover != NOBODY:
        unseat(lists, seats, mover)
        admit(lists, seats, applicants, pair)
        take_vacancy(lists, seats, applicants, mover)
    elif lists.rank[standing] < lists.rank[last]:
        rival = flexible_partner(lists, seats, applicants, last)
        expel(lists, seats, applicants, lists.twin[last] if rival == NOBODY else rival, pair)
    elif flexible_partner(lists, seats, applicants, standing) != NOBODY:
        retry_later(lists, applicants, pair)


@subroutine
def admit(lists: Lists, seats: Seats, applicants: Applicants, pair: int) -> None:
    seat(lists, seats, pair)
    push(applicants.flexible, lists.tie_start[lists.twin[pair]], pair)


@subroutine
def expel(lists: Lists, seats: Seats, applicants: Applicants, rival: int, pair: int) -> None:
    unseat(lists, seats, rival)
    admit(lists, seats, applicants, pair)
    add(applicants.waiting, lists.owner[rival])
    if flexible_partner(lists, seats, applicants, lists.twin[rival]) != NOBODY:
        retry_later(lists, applicants, rival)


@subroutine
def partner_with_spare(lists: Lists, seats: Seats, applicants: Applicants, hospital: int) -> int:
    pair: int = applicants.with_spare.top[hospital]
    while pair != NOBODY and not (seats.paired[pair] and open_in_tie(lists, applicants.vacancies, pair) > 0):
        pair = discard_top(applicants.with_spare, hospital)
    return pair


@subroutine
def flexible_partner(lists: Lists, seats: Seats, applicants: Applicants, entry: int) -> int:
    """The pair of a flexible resident whom the hospital holds in the tie of this entry, or NOBODY."""
    tie = lists.tie_start[entry]
    pair: int = applicants.flexible.top[tie]
    while pair != NOBODY and not (seats.paired[pair] and applicants.vacancies.in_list[lists.owner[pair]] > 0):
        pair = discard_top(applicants.flexible, tie)
    return pair


@subroutine
def retry_later(lists: Lists, applicants: Applicants, pair: int) -> None:
    resident = lists.owner[pair]
    if applicants.next_retry[resident] == NOBODY:
        applicants.next_retry[resident] = applicants.last_retry[resident] = pair
    elif applicants.after_retry[pair] == NOBODY and applicants.last_retry[resident] != pair:
        applicants.after_retry[applicants.last_retry[resident]] = pair
        applicants.last_retry[resident] = pair


@subroutine
def push(stacks: Stacks, stack: int, pair: int) -> None:
    if not stacks.stacked[pair]:
        stacks.under[pair], stacks.top[stack], stacks.stacked[pair] = stacks.top[stack], pair, True


@subroutine
def discard_top(stacks: Stacks, stack: int) -> int:
    """Returns the new top."""
    stacks.stacked[stacks.top[stack]] = False
    top: int = stacks.under[stacks.top[stack]]
    stacks.top[stack] = top
    return top


run_paluch = partial(SinglePass, paluch)
