"""The base algorithms, which find a stable matching from nothing under the current tie-breaking.

Each returns the number of list entries it examined, one for each proposal.
"""

from tbls_core.compiled.chance import below
from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import add, pop_last
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.runs.events import Event
from tbls_core.solvers.search.pairing import is_full, join, make_room, part_everyone, would_accept
from tbls_core.solvers.search.recording import record_step
from tbls_core.solvers.search.state import Search


@subroutine
def run_base_algorithm(lists: Lists, search: Search) -> int:
    """Empty the matching, and build it again with Gale-Shapley or PDB."""
    part_everyone(lists, search)
    for agent in range(len(lists.capacity)):
        # A cursor before the head of its list refuses everyone, as an agent with no places must.
        search.cursor[agent] = lists.start[agent] if lists.capacity[agent] > 0 else NOBODY
    return pdb(lists, search) if search.rules.use_pdb else gale_shapley(lists, search)


@subroutine
def side(lists: Lists, left: bool) -> tuple[int, int]:
    """The range of one side's agents: the first, and one past the last."""
    return (0, lists.left_count) if left else (lists.left_count, len(lists.capacity))


@subroutine
def is_active(lists: Lists, search: Search, agent: int) -> bool:
    """Whether the agent has room and someone left to ask."""
    return bool(not is_full(lists, search, agent) and search.cursor[agent] < lists.start[agent + 1])


@subroutine
def gale_shapley(lists: Lists, search: Search) -> int:
    """Deferred acceptance (Gale and Shapley 1962). Agents enter in order; whoever is displaced goes next."""
    waiting, proposals = search.pending, 0
    first, end = side(lists, search.rules.left_proposes)
    for newcomer in range(first, end):
        add(waiting, newcomer)
        while waiting.used[0] > 0:
            agent = pop_last(waiting)
            while is_active(lists, search, agent):
                entry = search.tie_breaking.order[search.cursor[agent]]
                search.cursor[agent] += 1
                proposals += 1
                record_step(search, Event.PROPOSED, entry)
                if would_accept(lists, search, lists.other[entry], lists.twin[entry]):
                    # A displaced agent that still had room has no one left to ask, or is waiting already.
                    displaced = make_room(lists, search, lists.other[entry])
                    join(lists, search, entry)
                    if displaced != NOBODY:
                        add(waiting, displaced)
                else:
                    record_step(search, Event.REFUSED, entry)
    return proposals


@subroutine
def pdb(lists: Lists, search: Search) -> int:
    """Permanent Discontent Ban (Tziavelis et al. 2020), for one-to-one instances with incomplete lists.

    The sides take turns to propose. A turn is one pass over a side or, if that makes no new couple, as many
    as it takes to make one. Once a side has nobody left to propose, the other finishes alone.
    """
    left = below(search.chance, 2) == 0
    proposals, first_pass, finishing = 0, True, False
    while True:
        made, gained = pdb_pass(lists, search, left, stop_at_gain=not (first_pass or finishing))
        proposals += made
        if finishing:
            if made == 0:
                return proposals
        elif gained or made == 0:
            left, first_pass, finishing = not left, True, made == 0
        else:
            first_pass = False


@subroutine
def pdb_pass(lists: Lists, search: Search, left: bool, stop_at_gain: bool) -> tuple[int, bool]:
    """Each active agent of a side proposes once. Returns how many did, and whether a couple was gained."""
    order, position = search.tie_breaking
    cursor, proposals, gained = search.cursor, 0, False
    first, end = side(lists, left)
    for agent in range(first, end):
        if not is_active(lists, search, agent):
            continue
        entry = order[cursor[agent]]
        asked, standing = lists.other[entry], position[lists.twin[entry]]
        proposals += 1
        record_step(search, Event.PROPOSED, entry)
        if standing > cursor[asked]:  # even a single refuses those whom its own cursor has not reached
            cursor[agent] += 1
            record_step(search, Event.REFUSED, entry)
            continue
        gained |= make_room(lists, search, asked) == NOBODY
        join(lists, search, entry)
        cursor[asked] = standing
        if gained and stop_at_gain:
            break
    return proposals, gained
