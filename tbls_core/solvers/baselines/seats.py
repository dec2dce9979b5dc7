"""The matching that every comparison algorithm works on, and the order in which it reads the lists."""

from typing import NamedTuple

import numpy as np

from tbls_core.compiled.chance import Chance, seeded, shuffle
from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import Pool, add, empty_pool
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, counting, nobody, zeros


class Seats(NamedTuple):
    """A matching, with a tie-breaking.

    A *position* is a slot in the lists as they are read. The positions of a tie are the numbers of its entries, and
    ``order`` shuffles the entries among them.
    """

    chance: Chance
    order: Ints  # by position: the entry there
    position: Ints  # by entry: the inverse of ``order``
    turn_order: Ints  # the agents of each side, in the order in which they take turns
    partner: Ints  # by left agent: its pair, or NOBODY
    is_matched: Flags  # by entry
    load: Ints  # by agent: how many partners it has
    last_position: Ints  # by agent: no partner lies past this position, and a full agent's worst partner lies on it
    size: Ints  # one number: how many pairs are matched
    changed: Pool  # the agents who have gained or lost a partner since this was last emptied


def empty_seats(lists: Lists, seed: int) -> Seats:
    """A matching with no pairs, and the ties in their written order."""
    agents, entries = len(lists.capacity), len(lists.owner)
    return Seats(
        chance=seeded(seed),
        order=counting(entries),
        position=counting(entries),
        turn_order=counting(agents),
        partner=nobody(lists.left_count),
        is_matched=np.zeros(entries, bool),
        load=zeros(agents),
        last_position=nobody(agents),
        size=zeros(1),
        changed=empty_pool(agents),
    )


@subroutine
def shuffle_ties(lists: Lists, seats: Seats, first: int, end: int) -> None:
    """Shuffle each tie among the entries ``first .. end - 1``.

    If ties were read as written, everyone would crowd to the agents who are written first.
    """
    tie = first
    while tie < end:
        shuffle(seats.chance, seats.order, tie, lists.tie_end[tie])
        tie = lists.tie_end[tie]
    for position in range(first, end):
        seats.position[seats.order[position]] = position


@subroutine
def has_room(lists: Lists, seats: Seats, agent: int) -> bool:
    return bool(seats.load[agent] < lists.capacity[agent])


@subroutine
def worst_entry(seats: Seats, agent: int) -> int:
    """The entry of a full agent's worst partner."""
    entry: int = seats.order[seats.last_position[agent]]
    return entry


@subroutine
def pair_and_twin(lists: Lists, entry: int) -> tuple[int, int]:
    """Both entries of a pair, given either: the one in the left agent's list, and the one in the right agent's."""
    return min(entry, lists.twin[entry]), max(entry, lists.twin[entry])


@subroutine
def seat(lists: Lists, seats: Seats, entry: int) -> None:
    """Match the two agents of an entry. Both must have room."""
    pair, twin = pair_and_twin(lists, entry)
    seats.partner[lists.owner[pair]] = pair
    seats.size[0] += 1
    for own_entry in (pair, twin):
        agent = lists.owner[own_entry]
        add(seats.changed, agent)
        seats.is_matched[own_entry] = True
        seats.load[agent] += 1
        seats.last_position[agent] = max(seats.last_position[agent], seats.position[own_entry])
        while not has_room(lists, seats, agent) and not seats.is_matched[worst_entry(seats, agent)]:
            seats.last_position[agent] -= 1


@subroutine
def unseat(lists: Lists, seats: Seats, entry: int) -> None:
    """Separate the two agents of an entry, who must be matched to each other."""
    pair, twin = pair_and_twin(lists, entry)
    seats.partner[lists.owner[pair]] = NOBODY
    seats.size[0] -= 1
    for own_entry in (pair, twin):
        agent = lists.owner[own_entry]
        add(seats.changed, agent)
        seats.is_matched[own_entry] = False
        seats.load[agent] -= 1
        if seats.load[agent] == 0:
            seats.last_position[agent] = NOBODY


@subroutine
def satisfy(lists: Lists, seats: Seats, entry: int) -> None:
    """Match the two agents of an entry. Each of them, if it is full, first drops its worst partner."""
    for agent in (lists.owner[entry], lists.other[entry]):
        if not has_room(lists, seats, agent):
            unseat(lists, seats, worst_entry(seats, agent))
    seat(lists, seats, entry)
