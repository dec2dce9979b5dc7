"""Algorithm 4's removal of blocking pairs, which looks only at the agents that a change can affect."""

from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import add, clear, pop_random
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.runs.events import Event
from tbls_core.solvers.search.pairing import is_full, join, make_room, would_accept
from tbls_core.solvers.search.recording import record_step
from tbls_core.solvers.search.state import Search


@subroutine
def repair(lists: Lists, search: Search) -> bool:
    """Examine pending agents until none is left. False if the budget, the paper's T, ran out first."""
    pending = search.pending
    while pending.used[0] > 0 and search.now.examined <= search.rules.repair_budget:
        examine(lists, search, pop_random(pending, search.chance))
    stable = bool(pending.used[0] == 0)
    clear(pending)
    return stable


@subroutine
def examine(lists: Lists, search: Search, agent: int) -> None:
    """Remove each pair that blocks with this agent, best first."""
    record_step(search, Event.EXAMINED, agent)
    matching, first = search.matching, lists.start[agent]
    at, end = first, lists.start[agent + 1]
    while at < end and (at < matching.cutoff[agent] or not is_full(lists, search, agent)):
        entry = search.tie_breaking.order[at]
        if not matching.paired[entry] and would_accept(lists, search, lists.other[entry], lists.twin[entry]):
            remove_blocking_pair(lists, search, entry)
        at += 1
    search.now.examined += at - first


@subroutine
def remove_blocking_pair(lists: Lists, search: Search, entry: int) -> None:
    """Match the two agents of an entry, and queue whoever they leave."""
    record_step(search, Event.BLOCKING, entry)
    for agent in (lists.owner[entry], lists.other[entry]):
        displaced = make_room(lists, search, agent)
        if displaced != NOBODY:
            add(search.pending, displaced)
            record_step(search, Event.QUEUED, displaced)
    join(lists, search, entry)
    search.now.repairs += 1
