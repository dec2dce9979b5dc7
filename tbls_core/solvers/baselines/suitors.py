"""The undominated blocking pairs, by which all five local searches choose their moves.

One side *leads*. The *candidate* of a leading agent is the first on its list with whom it forms a blocking pair, and
the agent is then a *suitor* of that candidate. These are the undominated blocking pairs.

The published searches find them all again in every iteration. Here only those that a move can affect are revised, as
TBLS's adjustments are, so that a timing compares the searches and not the care that was taken in writing them.
"""

from typing import NamedTuple

from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import Pool, add, clear, empty_pool, remove
from tbls_core.model.lists import NOBODY, Ints, Lists, nobody, zeros
from tbls_core.solvers.baselines.seats import Seats, has_room
from tbls_core.solvers.search.base import side


class Suitors(NamedTuple):
    """The undominated blocking pairs of a matching, as seen from both sides."""

    left_leads: Ints  # one number: 1 if the left side leads, and 0 if the right does
    wanted_end: Ints  # by agent: it would gain by exactly the entries of its list that come before this one
    candidate: Ints  # by leading agent: the entry of its candidate, or NOBODY
    suitor_count: Ints  # by agent of the other side
    best_suitor: Ints  # by agent of the other side: the entry of the first suitor on its list, or NOBODY
    courting: Pool  # the agents who have a candidate. It is empty exactly when the matching is stable
    courted: Pool  # the agents who have a suitor
    free_left: Pool  # the left agents who have room, and a list that is not empty
    free_right: Pool  # the same on the right


def empty_suitors(lists: Lists) -> Suitors:
    """The arrays, for ``find_suitors`` to fill in."""
    agents = len(lists.capacity)
    return Suitors(
        left_leads=zeros(1),
        wanted_end=zeros(agents),
        candidate=nobody(agents),
        suitor_count=zeros(agents),
        best_suitor=nobody(agents),
        courting=empty_pool(agents),
        courted=empty_pool(agents),
        free_left=empty_pool(agents),
        free_right=empty_pool(agents),
    )


@subroutine
def find_suitors(lists: Lists, seats: Seats, suitors: Suitors, left_leads: bool) -> None:
    """Find every candidate from scratch, as is needed after a restart or when the other side is to lead."""
    suitors.left_leads[0] = 1 if left_leads else 0
    clear(seats.changed)
    clear(suitors.courting)
    clear(suitors.courted)
    for agent in range(len(lists.capacity)):
        suitors.candidate[agent] = NOBODY
        suitors.suitor_count[agent] = 0
        suitors.best_suitor[agent] = NOBODY
        update_wants(lists, seats, suitors, agent)
    first, end = side(lists, left_leads)
    for agent in range(first, end):
        find_candidate(lists, seats, suitors, agent, lists.start[agent])


@subroutine
def revise_suitors(lists: Lists, seats: Seats, suitors: Suitors) -> None:
    """Bring the candidates up to date, looking only at the agents whose partners have changed."""
    changed = seats.changed
    for slot in range(changed.used[0]):
        agent = changed.members[slot]
        old_end = suitors.wanted_end[agent]
        update_wants(lists, seats, suitors, agent)
        is_left, left_leads = agent < lists.left_count, suitors.left_leads[0] == 1
        if is_left == left_leads:
            revise_own_candidate(lists, seats, suitors, agent, old_end)
        else:
            revise_those_on_list(lists, seats, suitors, agent, old_end)
    clear(changed)


@subroutine
def revise_own_candidate(lists: Lists, seats: Seats, suitors: Suitors, agent: int, old_end: int) -> None:
    """Revise the candidate of a leading agent whose ``wanted_end`` has moved from ``old_end``."""
    candidate = suitors.candidate[agent]
    if candidate >= suitors.wanted_end[agent]:
        set_candidate(lists, seats, suitors, agent, NOBODY)
    elif candidate == NOBODY:
        find_candidate(lists, seats, suitors, agent, old_end)


@subroutine
def revise_those_on_list(lists: Lists, seats: Seats, suitors: Suitors, agent: int, old_end: int) -> None:
    """For an agent of the other side whose ``wanted_end`` has moved, revise the leading agents that it has passed."""
    new_end = suitors.wanted_end[agent]
    # Those whom the agent now wants may prefer it to their present candidate.
    for entry in range(old_end, new_end):
        suitor, suitors_entry = lists.other[entry], lists.twin[entry]
        candidate = suitors.candidate[suitor]
        would_gain = suitors_entry < suitors.wanted_end[suitor]
        if would_gain and (candidate == NOBODY or seats.position[suitors_entry] < seats.position[candidate]):
            set_candidate(lists, seats, suitors, suitor, suitors_entry)
    # Those whom it no longer wants must look further. Going from the worst up, its best suitor is the last to leave.
    for position in range(old_end - 1, new_end - 1, -1):
        if suitors.suitor_count[agent] == 0:
            break
        suitors_entry = lists.twin[seats.order[position]]
        suitor = lists.owner[suitors_entry]
        if suitors.candidate[suitor] == suitors_entry:
            find_candidate(lists, seats, suitors, suitor, seats.position[suitors_entry] + 1)


@subroutine
def update_wants(lists: Lists, seats: Seats, suitors: Suitors, agent: int) -> None:
    """Bring an agent's ``wanted_end`` up to date, and whether it counts as free."""
    free = suitors.free_left if agent < lists.left_count else suitors.free_right
    first, end = lists.start[agent], lists.start[agent + 1]
    if has_room(lists, seats, agent) and first < end:
        suitors.wanted_end[agent] = end
        add(free, agent)
        return
    suitors.wanted_end[agent] = lists.tie_start[seats.last_position[agent]] if seats.load[agent] > 0 else first
    if free.slot[agent] != NOBODY:
        remove(free, agent)


@subroutine
def find_candidate(lists: Lists, seats: Seats, suitors: Suitors, agent: int, first_position: int) -> None:
    """Find and set a leading agent's candidate, which is known not to come before ``first_position``."""
    candidate = NOBODY
    for position in range(first_position, suitors.wanted_end[agent]):
        entry = seats.order[position]
        if lists.twin[entry] < suitors.wanted_end[lists.other[entry]]:
            candidate = entry
            break
    set_candidate(lists, seats, suitors, agent, candidate)


@subroutine
def set_candidate(lists: Lists, seats: Seats, suitors: Suitors, agent: int, entry: int) -> None:
    """Make this entry, or NOBODY, the agent's candidate."""
    old_entry = suitors.candidate[agent]
    suitors.candidate[agent] = entry
    if old_entry != NOBODY:
        remove_suitor(lists, seats, suitors, lists.twin[old_entry])
        remove(suitors.courting, agent)
    if entry != NOBODY:
        courted, twin = lists.other[entry], lists.twin[entry]
        add(suitors.courting, agent)
        add(suitors.courted, courted)
        suitors.suitor_count[courted] += 1
        if suitors.suitor_count[courted] == 1 or seats.position[twin] < seats.position[suitors.best_suitor[courted]]:
            suitors.best_suitor[courted] = twin


@subroutine
def remove_suitor(lists: Lists, seats: Seats, suitors: Suitors, entry: int) -> None:
    """Record that the agent whom this entry names is no longer a suitor of the entry's owner."""
    courted = lists.owner[entry]
    suitors.suitor_count[courted] -= 1
    if suitors.suitor_count[courted] == 0:
        suitors.best_suitor[courted] = NOBODY
        remove(suitors.courted, courted)
    elif suitors.best_suitor[courted] == entry:
        suitors.best_suitor[courted] = next_suitor(lists, seats, suitors, entry)


@subroutine
def next_suitor(lists: Lists, seats: Seats, suitors: Suitors, entry: int) -> int:
    """The entry of the next suitor after this entry, in the same list. There must be one."""
    position = seats.position[entry] + 1
    while suitors.candidate[lists.other[seats.order[position]]] != lists.twin[seats.order[position]]:
        position += 1
    next_entry: int = seats.order[position]
    return next_entry
