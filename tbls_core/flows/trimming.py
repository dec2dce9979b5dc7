"""Cutting pairs that are in no stable matching from the lists (after Pettersson et al. 2021).

The lists are cut by one *trial* after another, each for one agent. The agent's *choices* are those whom it ranks k or
better. Its *rivals* are the others whom a choice ranks at least as well as the agent. Fill as many of the choices'
seats as possible with rivals. If the seats left over would fill the agent, then every stable matching fills the agent
with partners of rank k or better, or it would block with one of those seats. So its list can end at rank k. The shorter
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

# Work is counted in list entries examined.
_THOROUGH_WORK = 200_000_000
_QUICK_WORK = 20_000_000
_PAUSE_EVERY = 5_000_000
_MAX_PAIRS_FOR_QUICK_BOUND = 200_000

_quick_bound_cache: WeakKeyDictionary[Instance, int] = WeakKeyDictionary()

_TALLY = np.dtype(
    [
        ("work", np.int64),
        ("trial", np.int64),  # the serial number of the current trial
        ("search", np.int64),  # the serial number of the current search for an augmenting path
        ("agent", np.int64),  # who is on trial next
        ("trials_since_cut", np.int64),  # when every agent has had one, nothing more can be cut
    ],
    align=True,
)


class Rivals(NamedTuple):
    """The state of the trimming: where the lists end, and which rival has which seat in the current trial.

    Values are stamped with the number of their trial or search, so that nothing has to be cleared for the next.
    """

    end: Ints  # by agent: where its list now ends
    load: Ints  # by rival: how many seats it has taken
    load_trial: Ints  # by rival: the trial that ``load`` belongs to
    held: Ints  # a rival's seats, as entries of the choices' lists, are held[start[rival] : start[rival] + load[rival]]
    taken_in: Ints  # by entry: the trial in which its owner gave a seat to the rival that it names
    agents_entry: Ints  # by choice: the entry of its list that names the agent on trial
    # The rest is for the search for an augmenting path.
    reached_by: Ints  # by agent: the last search that reached it
    slot_to_free: Ints  # by choice: the position in ``held`` that it would give up
    came_by: Ints  # by choice: the entry that would take that position
    queue: Ints
    tally: Any  # a _TALLY record


class Trimmed(NamedTuple):
    """A problem with shorter lists, and the same stable matchings."""

    part: Subproblem
    bound: int  # no stable matching is larger


def trimmed(problem: Problem, work: int = _THOROUGH_WORK) -> Steps[Trimmed]:
    """Trim the problem's lists, until nothing more can be cut or about ``work`` list entries have been examined."""
    usable = problem.is_possible
    if problem.has_only_capacities and problem.most_each <= 1:
        usable = yield from _surviving_pairs(problem.lists, work)
    part = problem.restricted(usable)
    yield
    return Trimmed(part, maximum_matching_size(part.problem.lists, part.problem.limits))


def _surviving_pairs(lists: Lists, work_limit: int) -> Steps[Flags]:
    agents, entries, pairs = len(lists.capacity), len(lists.owner), np.arange(lists.pair_count)
    end = np.where(lists.capacity > 0, lists.start[1:], lists.start[:-1]).astype(np.int32)
    rivals = Rivals(
        end=end,
        load=zeros(agents),
        load_trial=np.zeros(agents, np.int64),
        held=zeros(entries),
        taken_in=np.zeros(entries, np.int64),
        agents_entry=zeros(agents),
        reached_by=np.zeros(agents, np.int64),
        slot_to_free=nobody(agents),
        came_by=nobody(agents),
        queue=zeros(agents),
        tally=np.zeros(1, _TALLY)[0],
    )
    while rivals.tally["trials_since_cut"] < agents and rivals.tally["work"] < work_limit:
        pause_at = min(int(rivals.tally["work"]) + _PAUSE_EVERY, work_limit)
        trim(lists, rivals, pause_at, work_limit)
        yield
    return (pairs < end[lists.owner[pairs]]) & (lists.twin[pairs] < end[lists.other[pairs]])


def quick_bound(instance: Instance) -> int:
    """An upper bound on the size of a stable matching, from a few hundredths of a second of trimming. It is cached.

    A large instance is not trimmed, and gets the size of its largest matching.
    """
    if instance.lists.pair_count > _MAX_PAIRS_FOR_QUICK_BOUND:
        return instance.largest_matching_size
    if instance not in _quick_bound_cache:
        _quick_bound_cache[instance] = completed(trimmed(Problem.of(instance), _QUICK_WORK)).bound
    return _quick_bound_cache[instance]


@entry_point
def trim(lists: Lists, rivals: Rivals, pause_at: int, work_limit: int) -> None:
    """Put the agents on trial in turn, round and round, until nothing more can be cut or it is time to pause."""
    tally, agents = rivals.tally, len(lists.capacity)
    while tally.trials_since_cut < agents and tally.work < pause_at:
        end = trimmed_end(lists, rivals, tally.agent, work_limit)
        if end < rivals.end[tally.agent]:
            rivals.end[tally.agent] = end
            tally.trials_since_cut = 0
        tally.trials_since_cut += 1
        tally.agent = (tally.agent + 1) % agents


@subroutine
def trimmed_end(lists: Lists, rivals: Rivals, agent: int, work_limit: int) -> int:
    """Run one trial. Returns the end of the first tie by which the agent is sure to be full, or else of its list."""
    tally, end = rivals.tally, rivals.end[agent]
    tally.trial += 1
    tally.search += 1
    tally.work += 1
    seats_left_over = 0
    for entry in range(lists.start[agent], end):
        if lists.tie_end[entry] >= end or tally.work > work_limit:
            break
        choice, twin = lists.other[entry], lists.twin[entry]
        if twin < rivals.end[choice]:
            if fill_with_rivals(lists, rivals, twin) < lists.capacity[choice]:
                seats_left_over += 1  # however many the choice has left, the agent can take only one of them
            if seats_left_over >= lists.capacity[agent]:
                return int(lists.tie_end[entry])
    return int(end)


@subroutine
def fill_with_rivals(lists: Lists, rivals: Rivals, agents_entry: int) -> int:
    """Give rivals as many seats of one choice as possible, and return how many.

    ``agents_entry`` is the entry of the choice's list that names the agent on trial.
    """
    choice, filled = lists.owner[agents_entry], 0
    rivals.agents_entry[choice] = agents_entry
    for entry in range(lists.start[choice], lists.tie_end[agents_entry]):
        if filled == lists.capacity[choice]:
            return filled
        if is_rival(lists, rivals, entry) and seat_rival_if_free(lists, rivals, entry):
            filled += 1
    while filled < lists.capacity[choice] and augment(lists, rivals, choice):
        filled += 1
    return filled


@subroutine
def is_rival(lists: Lists, rivals: Rivals, entry: int) -> bool:
    """Whether an entry of a choice's list names a rival who has no seat at that choice yet.

    The caller makes sure that the entry is ranked no worse than the agent on trial.
    """
    rivals.tally.work += 1
    still_lists_the_choice = lists.twin[entry] < rivals.end[lists.other[entry]]
    return bool(
        still_lists_the_choice
        and entry != rivals.agents_entry[lists.owner[entry]]
        and rivals.taken_in[entry] != rivals.tally.trial
    )


@subroutine
def seat_rival_if_free(lists: Lists, rivals: Rivals, entry: int) -> bool:
    """Give the rival that the entry names a seat at the entry's owner, unless it is full. Returns whether it did."""
    rival = lists.other[entry]
    if rivals.load_trial[rival] != rivals.tally.trial:
        rivals.load_trial[rival], rivals.load[rival] = rivals.tally.trial, 0
    if rivals.load[rival] == lists.capacity[rival]:
        return False
    rivals.held[lists.start[rival] + rivals.load[rival]] = entry
    rivals.load[rival] += 1
    rivals.taken_in[entry] = rivals.tally.trial
    return True


@subroutine
def augment(lists: Lists, rivals: Rivals, path_start: int) -> bool:
    """Find one more rival for a choice, by a breadth-first search for an augmenting path. Returns whether it did.

    A failed search does not get a new number, so the next search skips what it reached: that leads nowhere.
    """
    tally = rivals.tally
    rivals.queue[0], rivals.reached_by[path_start] = path_start, tally.search
    head, queue_size = 0, 1
    while head < queue_size:
        choice = rivals.queue[head]
        head += 1
        for entry in range(lists.start[choice], lists.tie_end[rivals.agents_entry[choice]]):
            rival = lists.other[entry]
            if not is_rival(lists, rivals, entry) or rivals.reached_by[rival] == tally.search:
                continue
            if seat_rival_if_free(lists, rivals, entry):
                pass_rivals_back(lists, rivals, choice, path_start)
                tally.search += 1
                return True
            rivals.reached_by[rival] = tally.search
            tally.work += rivals.load[rival]
            for slot in range(lists.start[rival], lists.start[rival] + rivals.load[rival]):
                holder = lists.owner[rivals.held[slot]]
                if rivals.reached_by[holder] != tally.search:
                    rivals.reached_by[holder] = tally.search
                    rivals.slot_to_free[holder], rivals.came_by[holder] = slot, entry
                    rivals.queue[queue_size] = holder
                    queue_size += 1
    return False


@subroutine
def pass_rivals_back(lists: Lists, rivals: Rivals, choice: int, path_start: int) -> None:
    """Follow the augmenting path back. Each choice on it has gained a rival, and passes one to the choice before it."""
    while choice != path_start:
        slot, entry = rivals.slot_to_free[choice], rivals.came_by[choice]
        rivals.taken_in[rivals.held[slot]] = 0  # no trial has this number
        rivals.held[slot] = entry
        rivals.taken_in[entry] = rivals.tally.trial
        choice = lists.owner[entry]
