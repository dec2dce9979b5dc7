"""The matching that every comparison algorithm works on, and the order in which it reads the lists."""

from typing import NamedTuple

import numpy as np

from tbls_core.compiled.chance import Chance, seeded, shuffle
from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import Pool, add, empty_pool
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, counting, nobody, zeros


class Seats(NamedTuple):
    chance: Chance
    order: Ints  # by position: the entry there. A tie keeps the positions of its entries
    position: Ints  # by entry
    deck: Ints  # the agents of each side, in the order in which they take turns
    partner: Ints  # by left agent: its pair, or NOBODY
    paired: Flags  # by entry
    load: Ints  # by agent: how many partners it has
    cutoff: Ints  # by agent: no partner lies past this position, and a full agent's worst lies on it
    size: Ints  # ``size[0]`` pairs are matched
    changed: Pool  # agents who have gained or lost a partner since this was last emptied


def empty_seats(lists: Lists, seed: int) -> Seats:
    agents, entries = len(lists.capacity), len(lists.owner)
    return Seats(
        chance=seeded(seed),
        order=counting(entries),
        position=counting(entries),
        deck=counting(agents),
        partner=nobody(lists.left_count),
        paired=np.zeros(entries, bool),
        load=zeros(agents),
        cutoff=nobody(agents),
        size=zeros(1),
        changed=empty_pool(agents),
    )


@subroutine
def shuffle_ties(lists: Lists, seats: Seats, first: int, end: int) -> None:
    """Among the entries ``first .. end - 1``. Reading ties as written would crowd those who are written first."""
    front = first
    while front < end:
        shuffle(seats.chance, seats.order, front, lists.tie_end[front])
        front = lists.tie_end[front]
    for at in range(first, end):
        seats.position[seats.order[at]] = at


@subroutine
def has_room(lists: Lists, seats: Seats, agent: int) -> bool:
    return bool(seats.load[agent] < lists.capacity[agent])


@subroutine
def worst(seats: Seats, agent: int) -> int:
    """The entry of a full agent's worst partner."""
    entry: int = seats.order[seats.cutoff[agent]]
    return entry


@subroutine
def ends(lists: Lists, entry: int) -> tuple[int, int]:
    """An entry and its twin, the left agent's first."""
    return min(entry, lists.twin[entry]), max(entry, lists.twin[entry])


@subroutine
def seat(lists: Lists, seats: Seats, entry: int) -> None:
    """Match the two agents of an entry, both of whom have room."""
    pair, twin = ends(lists, entry)
    seats.partner[lists.owner[pair]] = pair
    seats.size[0] += 1
    for end in (pair, twin):
        agent = lists.owner[end]
        add(seats.changed, agent)
        seats.paired[end] = True
        seats.load[agent] += 1
        seats.cutoff[agent] = max(seats.cutoff[agent], seats.position[end])
        while not has_room(lists, seats, agent) and not seats.paired[worst(seats, agent)]:
            seats.cutoff[agent] -= 1


@subroutine
def unseat(lists: Lists, seats: Seats, entry: int) -> None:
    pair, twin = ends(lists, entry)
    seats.partner[lists.owner[pair]] = NOBODY
    seats.size[0] -= 1
    for end in (pair, twin):
        agent = lists.owner[end]
        add(seats.changed, agent)
        seats.paired[end] = False
        seats.load[agent] -= 1
        if seats.load[agent] == 0:
            seats.cutoff[agent] = NOBODY


@subroutine
def satisfy(lists: Lists, seats: Seats, entry: int) -> None:
    """Match the two agents of an entry. Either, if full, first drops its worst partner."""
    for agent in (lists.owner[entry], lists.other[entry]):
        if not has_room(lists, seats, agent):
            unseat(lists, seats, worst(seats, agent))
    seat(lists, seats, entry)
