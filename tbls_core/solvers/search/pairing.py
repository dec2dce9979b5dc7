"""Changing the matching one pair at a time."""

from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import add
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.runs.events import Event
from tbls_core.solvers.search.recording import record_step
from tbls_core.solvers.search.state import Search


@subroutine
def is_full(lists: Lists, search: Search, agent: int) -> bool:
    return bool(search.matching.load[agent] >= lists.capacity[agent])


@subroutine
def would_accept(lists: Lists, search: Search, agent: int, entry: int) -> bool:
    """Whether the agent is free or, under the tie-breaking, prefers this entry to its worst partner."""
    return bool(
        not is_full(lists, search, agent) or search.tie_breaking.position[entry] < search.matching.cutoff[agent]
    )


@subroutine
def tighten_cutoff(lists: Lists, search: Search, agent: int) -> None:
    """Bring a full agent's cutoff up to its worst partner. A free agent's worst is never needed."""
    matching = search.matching
    if matching.load[agent] == lists.capacity[agent]:
        while not matching.paired[search.tie_breaking.order[matching.cutoff[agent]]]:
            matching.cutoff[agent] -= 1


@subroutine
def reseat(search: Search, agent: int, old: int, new: int) -> None:
    """Put ``new`` in the first of a left agent's seats that holds ``old``. Each is a pair, or NOBODY."""
    matching = search.matching
    seat = matching.first_seat[agent]
    while matching.seat[seat] != old:
        seat += 1
    matching.seat[seat] = new
    add(matching.touched, seat)


@subroutine
def join(lists: Lists, search: Search, entry: int) -> None:
    """Match the two agents of an entry, both of whom have room."""
    matching, twin = search.matching, lists.twin[entry]
    pair = min(entry, twin)
    reseat(search, lists.owner[pair], NOBODY, pair)
    for end in (entry, twin):
        agent = lists.owner[end]
        matching.paired[end] = True
        matching.load[agent] += 1
        matching.cutoff[agent] = max(matching.cutoff[agent], search.tie_breaking.position[end])
        tighten_cutoff(lists, search, agent)
    record_step(search, Event.JOINED, pair)


@subroutine
def part(lists: Lists, search: Search, entry: int) -> None:
    """Part the two agents of an entry."""
    matching, twin = search.matching, lists.twin[entry]
    pair = min(entry, twin)
    reseat(search, lists.owner[pair], pair, NOBODY)
    for end in (entry, twin):
        agent = lists.owner[end]
        matching.paired[end] = False
        matching.load[agent] -= 1
        if matching.load[agent] == 0:
            matching.cutoff[agent] = NOBODY
    record_step(search, Event.LEFT, pair)


@subroutine
def make_room(lists: Lists, search: Search, agent: int) -> int:
    """Part a full agent from its worst partner. Returns that partner if it was full too, else NOBODY."""
    if not is_full(lists, search, agent):
        return NOBODY
    worst = search.tie_breaking.order[search.matching.cutoff[agent]]
    displaced: int = lists.other[worst]
    was_full = is_full(lists, search, displaced)
    part(lists, search, worst)
    return displaced if was_full else NOBODY


@subroutine
def part_everyone(lists: Lists, search: Search) -> None:
    matching = search.matching
    for seat in range(len(matching.seat)):
        pair = matching.seat[seat]
        if pair != NOBODY:
            matching.paired[pair] = matching.paired[lists.twin[pair]] = False
            matching.seat[seat] = NOBODY
            add(matching.touched, seat)
    for agent in range(len(lists.capacity)):
        matching.load[agent] = 0
        matching.cutoff[agent] = NOBODY
