"""The undominated blocking pairs, by which all five local searches choose their moves.

Each agent of the *leading* side has a *candidate*: the first on its list that blocks with it. The published searches
find them all again in every iteration. Here only those that a move can affect are revised, as TBLS's adjustments are,
so that a timing compares the searches and not the care taken over them.
"""

from typing import NamedTuple

from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import Pool, add, clear, empty_pool, remove
from tbls_core.model.lists import NOBODY, Ints, Lists, nobody, zeros
from tbls_core.solvers.baselines.seats import Seats, has_room
from tbls_core.solvers.search.base import side


class Suitors(NamedTuple):
    left_leads: Ints  # ``left_leads[0]`` is 1 or 0
    bar: Ints  # by agent: it would gain by exactly the entries of its list before this one
    candidate: Ints  # by leading agent: an entry of its list, or NOBODY
    demand: Ints  # by agent of the other side: whose candidate it is
    favourite: Ints  # by agent of the other side: the entry of the first of those on its list, or NOBODY
    courting: Pool  # the agents who have a candidate. It is empty exactly when the matching is stable
    courted: Pool  # the agents who have a favourite
    free_left: Pool  # agents with room and a list
    free_right: Pool


def no_suitors(lists: Lists) -> Suitors:
    agents = len(lists.capacity)
    pools = (empty_pool(agents) for _ in range(4))
    return Suitors(zeros(1), zeros(agents), nobody(agents), zeros(agents), nobody(agents), *pools)


@subroutine
def find_suitors(lists: Lists, seats: Seats, suitors: Suitors, left_leads: bool) -> None:
    """Start from nothing, as after a restart."""
    suitors.left_leads[0] = left_leads
    clear(seats.changed)
    clear(suitors.courting)
    clear(suitors.courted)
    for agent in range(len(lists.capacity)):
        suitors.candidate[agent], suitors.demand[agent], suitors.favourite[agent] = NOBODY, 0, NOBODY
        take_in(lists, seats, suitors, agent)
    first, end = side(lists, left_leads)
    for agent in range(first, end):
        look_from(lists, seats, suitors, agent, lists.start[agent])


@subroutine
def revise_suitors(lists: Lists, seats: Seats, suitors: Suitors) -> None:
    """Take in what has changed in the matching, one agent's bar at a time."""
    changed = seats.changed
    for slot in range(changed.used[0]):
        agent = changed.members[slot]
        old = suitors.bar[agent]
        take_in(lists, seats, suitors, agent)
        new = suitors.bar[agent]
        if (agent < lists.left_count) == (suitors.left_leads[0] == 1):
            current = suitors.candidate[agent]
            if current >= new:
                court(lists, seats, suitors, agent, NOBODY)
            elif current == NOBODY:
                look_from(lists, seats, suitors, agent, old)
            continue
        for entry in range(old, new):  # those whom it would now take
            suitor, theirs = lists.other[entry], lists.twin[entry]
            current = suitors.candidate[suitor]
            if theirs < suitors.bar[suitor] and (current == NOBODY or seats.position[theirs] < seats.position[current]):
                court(lists, seats, suitors, suitor, theirs)
        # Those whom it no longer would. Going from the worst up, its favourite is the last to be turned away.
        for at in range(old - 1, new - 1, -1):
            if suitors.demand[agent] == 0:
                break
            theirs = lists.twin[seats.order[at]]
            if suitors.candidate[lists.owner[theirs]] == theirs:
                look_from(lists, seats, suitors, lists.owner[theirs], seats.position[theirs] + 1)
    clear(changed)


@subroutine
def take_in(lists: Lists, seats: Seats, suitors: Suitors, agent: int) -> None:
    """Bring an agent's bar, and whether it counts as free, up to date."""
    free = suitors.free_left if agent < lists.left_count else suitors.free_right
    first, end = lists.start[agent], lists.start[agent + 1]
    if has_room(lists, seats, agent) and first < end:
        suitors.bar[agent] = end
        add(free, agent)
        return
    suitors.bar[agent] = lists.tie_start[seats.cutoff[agent]] if seats.load[agent] else first
    if free.slot[agent] != NOBODY:
        remove(free, agent)


@subroutine
def look_from(lists: Lists, seats: Seats, suitors: Suitors, agent: int, first: int) -> None:
    """Find an agent's candidate, which is known not to come before that position."""
    found = NOBODY
    for at in range(first, suitors.bar[agent]):
        entry = seats.order[at]
        if lists.twin[entry] < suitors.bar[lists.other[entry]]:
            found = entry
            break
    court(lists, seats, suitors, agent, found)


@subroutine
def court(lists: Lists, seats: Seats, suitors: Suitors, agent: int, entry: int) -> None:
    """Make this entry, or NOBODY, the agent's candidate."""
    old = suitors.candidate[agent]
    suitors.candidate[agent] = entry
    if old != NOBODY:
        withdraw(lists, seats, suitors, lists.twin[old])
        remove(suitors.courting, agent)
    if entry != NOBODY:
        courted, standing = lists.other[entry], lists.twin[entry]
        add(suitors.courting, agent)
        add(suitors.courted, courted)
        suitors.demand[courted] += 1
        if suitors.demand[courted] == 1 or seats.position[standing] < seats.position[suitors.favourite[courted]]:
            suitors.favourite[courted] = standing


@subroutine
def withdraw(lists: Lists, seats: Seats, suitors: Suitors, standing: int) -> None:
    """The owner of this entry has lost the suitor that it names."""
    courted = lists.owner[standing]
    suitors.demand[courted] -= 1
    if suitors.demand[courted] == 0:
        suitors.favourite[courted] = NOBODY
        remove(suitors.courted, courted)
    elif suitors.favourite[courted] == standing:
        suitors.favourite[courted] = next_suitor(lists, seats, suitors, standing)


@subroutine
def next_suitor(lists: Lists, seats: Seats, suitors: Suitors, entry: int) -> int:
    """The entry of the next suitor after this one in its owner's list. There must be one."""
    at = seats.position[entry] + 1
    while suitors.candidate[lists.other[seats.order[at]]] != lists.twin[seats.order[at]]:
        at += 1
    found: int = seats.order[at]
    return found
