"""Drawing the next move of the annealing: a node, and its new cut-off."""

import math

from tbls_core.compiled.chance import below, uniform
from tbls_core.compiled.compiler import subroutine
from tbls_core.flows.cutoffs import CLOSED, OPEN
from tbls_core.flows.flow import Flow, worth_to
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.best.revising import is_claim
from tbls_core.solvers.best.state import Annealing

# Set by measurement on real allocations and on generated markets with popular places, tiers and coarse marks.
_AIMED_SHARE = 0.7
_AIM_TRIES = 30
_QUIET_SHARE = 0.4  # of the other moves
_STRIDE = 0.05  # the mean length of the rest, as a share of the place's list
_SUPERVISOR_SHARE = 0.4  # of the moves at a place that could be its supervisor's instead


@subroutine
def draw_move(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """The node is NOBODY if no move was found."""
    draw = uniform(annealing.chance)
    if draw < annealing.state.student_share:
        return move_of_a_student(lists, annealing, lists.owner[below(annealing.chance, lists.pair_count)])
    if uniform(annealing.chance) < _AIMED_SHARE:
        return aimed_move(lists, annealing)
    return blind_move(lists, annealing)


@subroutine
def aimed_move(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """Find a pair that the prices favour and a cut-off bars, and move that cut-off to the student."""
    flow, now = annealing.flow, annealing.flow.nodes
    for _ in range(_AIM_TRIES):
        flow.tally.work += 4
        pair = below(annealing.chance, lists.pair_count)
        student, place = lists.owner[pair], lists.other[pair]
        asked = annealing.facts.cost[pair] + max(now.price[place], 0)
        if asked >= would_pay(lists, annealing, student) or flow.pairs.held[pair] or annealing.cutoff[place] == CLOSED:
            continue
        if lists.twin[pair] >= now.end[place]:
            parent = flow.network.parent[place]
            if annealing.facts.standing[pair] > annealing.cutoff[parent]:
                return parent, annealing.facts.standing[pair]
            return place, lists.tie_start[lists.twin[pair]]
        claim = any_claim(lists, annealing, student)
        if claim != NOBODY:
            return at_entry(lists, annealing, lists.other[claim], lists.twin[claim])
    return NOBODY, NOBODY


@subroutine
def would_pay(lists: Lists, annealing: Annealing, student: int) -> int:
    """The dearest thing that the student has, an empty seat included, if no claim were forced."""
    flow, load = annealing.flow, annealing.flow.nodes.load[student]
    if load < flow.network.most[student]:
        return worth_to(flow, student, load)
    dearest = 0
    for slot in range(lists.start[student], lists.start[student] + load):
        pair = flow.members[slot]
        dearest = max(dearest, annealing.facts.cost[pair] + flow.nodes.price[lists.other[pair]])
    return dearest


@subroutine
def any_claim(lists: Lists, annealing: Annealing, student: int) -> int:
    """One of those that bind the student, or NOBODY."""
    chosen, seen = NOBODY, 0
    for pair in range(lists.start[student], annealing.flow.nodes.end[student]):
        if is_claim(lists, annealing, pair):
            seen += 1
            if seen == 1 or below(annealing.chance, seen) == 0:
                chosen = pair
            if seen == lists.capacity[student]:
                break
    return chosen


@subroutine
def at_entry(lists: Lists, annealing: Annealing, place: int, entry: int) -> tuple[int, int]:
    """Move a place's cut-off, or its supervisor's, to this entry of its list or past the end of that."""
    flow = annealing.flow
    parent, last = flow.network.parent[place], lists.start[place + 1]
    if parent != flow.network.root:
        has_room = flow.nodes.load[place] < lists.capacity[place]
        if uniform(annealing.chance) < (1 - _SUPERVISOR_SHARE if has_room else _SUPERVISOR_SHARE):
            return parent, annealing.facts.standing[lists.twin[entry]] if entry < last else OPEN
    return place, lists.tie_start[entry] if entry < last else last


@subroutine
def blind_move(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """Move a cut-off a little or, quietly, as far as it can go without disturbing anyone."""
    chance, flow = annealing.chance, annealing.flow
    place = lists.other[below(chance, lists.pair_count)]
    if annealing.cutoff[place] == CLOSED:
        return NOBODY, NOBODY
    cutoff, first, last = annealing.claims_end[place], lists.start[place], lists.start[place + 1]
    tighter = uniform(chance) < 0.5
    if uniform(chance) >= _QUIET_SHARE:
        step = int(-math.log(1 - uniform(chance)) * _STRIDE * (last - first))
        entry = max(cutoff - 1 - step, first) if tighter else flow.nodes.end[place] + step
    else:
        entry = max(flow.nodes.end[place] - 1, first) if tighter else cutoff
        while tighter and entry > first and not flow.pairs.held[lists.twin[entry]]:
            entry -= 1
        while not tighter and entry < last and not would_rather(lists, flow, lists.twin[entry]):
            entry += 1
        flow.tally.work += abs(entry - cutoff)
    return at_entry(lists, annealing, place, entry)


@subroutine
def worst_held(lists: Lists, flow: Flow, student: int) -> int:
    worst = NOBODY
    for slot in range(lists.start[student], lists.start[student] + flow.nodes.load[student]):
        worst = max(worst, flow.members[slot])
    return worst


@subroutine
def would_rather(lists: Lists, flow: Flow, pair: int) -> bool:
    student = lists.owner[pair]
    has_room = flow.nodes.load[student] < lists.capacity[student]
    return bool(not flow.pairs.held[pair] and (has_room or worst_held(lists, flow, student) >= lists.tie_end[pair]))


@subroutine
def move_of_a_student(lists: Lists, annealing: Annealing, student: int) -> tuple[int, int]:
    """Open its cut-off, or bring it up to its worst pair, or to the entry before that."""
    flow, first, last = annealing.flow, lists.start[student], lists.start[student + 1]
    seats, draw = lists.capacity[student], uniform(annealing.chance)
    if not 1 < seats < last - first:
        return NOBODY, NOBODY
    if draw < 0.4 or flow.nodes.load[student] < seats:
        return student, last
    worst = worst_held(lists, flow, student)
    return student, lists.tie_start[worst if draw < 0.8 else worst - 1]


@subroutine
def draw_closing(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """A place to close and a place to let run, either of which may be NOBODY. If both, a student lists the two."""
    chance, flow, facts = annealing.chance, annealing.flow, annealing.facts
    place = facts.closable[below(chance, len(facts.closable))]
    is_closed, other = annealing.cutoff[place] == CLOSED, NOBODY
    first, last = lists.start[place], lists.start[place + 1]
    if first == last or flow.nodes.load[place] > facts.minimum[place] + below(chance, 2):
        return NOBODY, NOBODY
    for _ in range(below(chance, 2) * _AIM_TRIES):
        student = lists.other[first + below(chance, last - first)]
        near = lists.other[lists.start[student] + below(chance, lists.start[student + 1] - lists.start[student])]
        is_small = facts.may_close[near] and flow.nodes.load[near] <= facts.minimum[near]
        flow.tally.work += 4
        if is_small and (annealing.cutoff[near] == CLOSED) != is_closed:
            other = near
            break
    return (other, place) if is_closed else (place, other)


@subroutine
def cutoff_for_running(lists: Lists, annealing: Annealing, place: int) -> int:
    """Just after about as many as it could take of those who would rather be there."""
    least = annealing.facts.minimum[place]
    seats = least + below(annealing.chance, lists.capacity[place] - least + 1)
    for entry in range(lists.start[place], lists.start[place + 1]):
        annealing.flow.tally.work += 2
        if would_rather(lists, annealing.flow, lists.twin[entry]):
            seats -= 1
            if seats == 0:
                return int(lists.tie_start[entry])
    return int(lists.tie_start[lists.start[place + 1] - 1])
