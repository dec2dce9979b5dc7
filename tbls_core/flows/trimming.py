"""Cutting from the lists pairs that are in no stable matching (after Pettersson et al. 2021).

Take those whom an agent ranks k or better, and fill as many of their seats as possible with the agent's *rivals*: the
others whom they rank at least as well. If the seats left over would fill the agent, then every stable matching fills it
with partners of rank k or better, or it would block with one of those seats. So its list can end there. The shorter
lists have the same stable matchings.

That holds where there are only capacities, and one side has a seat each. Any other problem loses just the pairs that
are in no matching at all.
"""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.flows.assignment import Steps, completed
from tbls_core.model.bound import maximum_matching_size
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Flags, Ints, Lists, nobody, zeros
from tbls_core.model.problem import Problem, Subproblem

_THOROUGH, _QUICK = 200_000_000, 20_000_000  # list entries
_QUICK_PAIRS = 200_000
_PAUSE_EVERY = 5_000_000

_bounds: WeakKeyDictionary[Instance, int] = WeakKeyDictionary()

_TALLY = np.dtype([(name, np.int64) for name in ("work", "trial", "visit", "agent", "since_a_cut")], align=True)


class Rivals(NamedTuple):
    """A trial in which rivals take the seats of one agent's choices. Values from earlier trials count as none."""

    end: Ints  # by agent: where its list now ends
    trial: Ints  # by agent: the trial that ``load`` belongs to
    load: Ints  # by rival: how many seats it has taken
    held: Ints  # from the start of a rival's list on: the entries, in the choices' lists, of those seats
    taken: Ints  # by entry: the trial in which its owner gave a seat to the rival named
    visit: Ints  # by agent: the search that last reached it
    via: Ints  # by choice: the position in ``held`` that it would give up
    came_by: Ints  # by choice: the entry that would take that position
    standing: Ints  # by choice: its entry for the agent on trial
    queue: Ints
    tally: Any


class Trimmed(NamedTuple):
    part: Subproblem
    bound: int  # no stable matching is larger


def trimmed(problem: Problem, work: int = _THOROUGH) -> Steps[Trimmed]:
    """The pairs that are left when the rule cuts no more, or has examined about ``work`` list entries."""
    usable = problem.is_possible
    if problem.has_only_capacities and problem.most_each <= 1:
        usable = yield from _surviving(problem.lists, work)
    part = problem.restricted(usable)
    yield
    return Trimmed(part, maximum_matching_size(part.problem.lists, part.problem.limits))


def _surviving(lists: Lists, work: int) -> Steps[Flags]:
    agents, entries, pairs = len(lists.capacity), len(lists.owner), np.arange(lists.pair_count)
    end = np.where(lists.capacity > 0, lists.start[1:], lists.start[:-1]).astype(np.int32)
    rivals = Rivals(
        end=end,
        trial=np.zeros(agents, np.int64),
        load=zeros(agents),
        held=zeros(entries),
        taken=np.zeros(entries, np.int64),
        visit=np.zeros(agents, np.int64),
        via=nobody(agents),
        came_by=nobody(agents),
        standing=zeros(agents),
        queue=zeros(agents),
        tally=np.zeros(1, _TALLY)[0],
    )
    while rivals.tally["since_a_cut"] < agents and rivals.tally["work"] < work:
        trim(lists, rivals, min(int(rivals.tally["work"]) + _PAUSE_EVERY, work), work)
        yield
    return (pairs < end[lists.owner[pairs]]) & (lists.twin[pairs] < end[lists.other[pairs]])


def quick_bound(instance: Instance) -> int:
    """The bound that trimming gives in a few hundredths of a second. It is remembered."""
    if instance.lists.pair_count > _QUICK_PAIRS:
        return instance.largest_matching_size
    if instance not in _bounds:
        _bounds[instance] = completed(trimmed(Problem.of(instance), _QUICK)).bound
    return _bounds[instance]


@entry_point
def trim(lists: Lists, rivals: Rivals, pause: int, work: int) -> None:
    tally, agents = rivals.tally, len(lists.capacity)
    while tally.since_a_cut < agents and tally.work < pause:
        end = sure_within(lists, rivals, tally.agent, work)
        tally.since_a_cut = 1 if end < rivals.end[tally.agent] else tally.since_a_cut + 1
        rivals.end[tally.agent] = end
        tally.agent = (tally.agent + 1) % agents


@subroutine
def sure_within(lists: Lists, rivals: Rivals, agent: int, work: int) -> int:
    """The end of the first tie by which the agent is sure to be full, or of its list."""
    tally, end = rivals.tally, rivals.end[agent]
    tally.trial += 1
    tally.visit += 1
    tally.work += 1
    spare = 0
    for entry in range(lists.start[agent], end):
        if lists.tie_end[entry] >= end or tally.work > work:
            break
        choice, twin = lists.other[entry], lists.twin[entry]
        if twin < rivals.end[choice]:
            if give_seats(lists, rivals, twin) < lists.capacity[choice]:
                spare += 1  # however many seats the choice has left, since a pair is used once
            if spare >= lists.capacity[agent]:
                return int(lists.tie_end[entry])
    return int(end)


@subroutine
def give_seats(lists: Lists, rivals: Rivals, twin: int) -> int:
    """Fill what can be filled of the seats of the choice whose list has this entry, and return how many."""
    choice, filled = lists.owner[twin], 0
    rivals.standing[choice] = twin
    for entry in range(lists.start[choice], lists.tie_end[twin]):
        if filled == lists.capacity[choice]:
            return filled
        if is_rival(lists, rivals, entry) and take_if_free(lists, rivals, entry):
            filled += 1
    while filled < lists.capacity[choice] and make_room(lists, rivals, choice):
        filled += 1
    return filled


@subroutine
def is_rival(lists: Lists, rivals: Rivals, entry: int) -> bool:
    """Whether the entry, which is no worse than the agent's own, names someone else who could take a further seat."""
    rivals.tally.work += 1
    listed = lists.twin[entry] < rivals.end[lists.other[entry]]
    return bool(listed and entry != rivals.standing[lists.owner[entry]] and rivals.taken[entry] != rivals.tally.trial)


@subroutine
def take_if_free(lists: Lists, rivals: Rivals, entry: int) -> bool:
    rival = lists.other[entry]
    if rivals.trial[rival] != rivals.tally.trial:
        rivals.trial[rival], rivals.load[rival] = rivals.tally.trial, 0
    if rivals.load[rival] == lists.capacity[rival]:
        return False
    rivals.held[lists.start[rival] + rivals.load[rival]] = entry
    rivals.load[rival] += 1
    rivals.taken[entry] = rivals.tally.trial
    return True


@subroutine
def make_room(lists: Lists, rivals: Rivals, first: int) -> bool:
    """Find one more rival for a choice by an augmenting path. What a failed search reached stays marked, as useless."""
    tally = rivals.tally
    rivals.queue[0], rivals.visit[first] = first, tally.visit
    head, queued = 0, 1
    while head < queued:
        choice, head = rivals.queue[head], head + 1
        for entry in range(lists.start[choice], lists.tie_end[rivals.standing[choice]]):
            rival = lists.other[entry]
            if not is_rival(lists, rivals, entry) or rivals.visit[rival] == tally.visit:
                continue
            if take_if_free(lists, rivals, entry):
                shift(lists, rivals, choice, first)
                tally.visit += 1
                return True
            rivals.visit[rival] = tally.visit
            tally.work += rivals.load[rival]
            for position in range(lists.start[rival], lists.start[rival] + rivals.load[rival]):
                holder = lists.owner[rivals.held[position]]
                if rivals.visit[holder] != tally.visit:
                    rivals.visit[holder], rivals.via[holder], rivals.came_by[holder] = tally.visit, position, entry
                    rivals.queue[queued], queued = holder, queued + 1
    return False


@subroutine
def shift(lists: Lists, rivals: Rivals, choice: int, first: int) -> None:
    """Each choice on the path, having gained a rival, passes one on to the choice before it."""
    while choice != first:
        position, entry = rivals.via[choice], rivals.came_by[choice]
        rivals.taken[rivals.held[position]] = 0
        rivals.held[position], rivals.taken[entry] = entry, rivals.tally.trial
        choice = lists.owner[entry]
