"""Drawing the next move of the annealing. ``flows/cutoffs.py`` defines cut-offs and claims.

A move is returned as (node, its new cut-off). The node is NOBODY if no move was found.
"""

import math

from tbls_core.compiled.chance import below, uniform
from tbls_core.compiled.compiler import subroutine
from tbls_core.flows.cutoffs import CLOSED, OPEN
from tbls_core.flows.flow import Flow, worth_to
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.best.revising import is_claim
from tbls_core.solvers.best.state import Annealing

# Set by measurement on real allocations and on generated markets with popular places, tiers and coarse marks.
_AIMED_SHARE = 0.7  # of the moves of places' cut-offs; the others are blind
_AIM_TRIES = 30  # random draws, before the search for a move is given up
_QUIET_SHARE = 0.4  # of the blind moves: those that disturb nobody
_STRIDE = 0.05  # the mean length of the other blind moves, as a share of the place's list
_SUPERVISOR_SHARE = 0.4  # of the moves at a full place that go to its supervisor; the reverse if it has room
# One uniform draw chooses a student's move: under the first it opens the cut-off, and from the second it tightens it.
_OPENS_UNDER, _TIGHTENS_FROM = 0.4, 0.8
_WORK_PER_TRY = 4  # in list entries


@subroutine
def draw_move(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """Draw a move of one cut-off: a student's, or a place's or supervisor's that is aimed or blind."""
    if uniform(annealing.chance) < annealing.state.student_share:
        return move_of_a_student(lists, annealing, lists.owner[below(annealing.chance, lists.pair_count)])
    if uniform(annealing.chance) < _AIMED_SHARE:
        return aimed_move(lists, annealing)
    return blind_move(lists, annealing)


@subroutine
def aimed_move(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """Find a pair that the prices favour and a cut-off bars, and move that cut-off to the student."""
    flow, nodes = annealing.flow, annealing.flow.nodes
    for _ in range(_AIM_TRIES):
        flow.tally.work += _WORK_PER_TRY
        pair = below(annealing.chance, lists.pair_count)
        student, place = lists.owner[pair], lists.other[pair]
        cost_with_price = annealing.facts.cost[pair] + max(nodes.price[place], 0)
        is_too_dear = cost_with_price >= dearest_seat(lists, annealing, student)
        if is_too_dear or flow.pairs.held[pair] or annealing.cutoff[place] == CLOSED:
            continue
        if lists.twin[pair] >= nodes.end[place]:  # the student is below the cut-off of the place or its supervisor
            parent = flow.network.parent[place]
            if annealing.facts.standing[pair] > annealing.cutoff[parent]:
                return parent, annealing.facts.standing[pair]
            return place, lists.tie_start[lists.twin[pair]]
        # The place would take the student, so a better claim may be what holds the student back.
        claim = random_claim(lists, annealing, student)
        if claim != NOBODY:
            return move_to_entry(lists, annealing, lists.other[claim], lists.twin[claim])
    return NOBODY, NOBODY


@subroutine
def dearest_seat(lists: Lists, annealing: Annealing, student: int) -> int:
    """Return the cost, with prices and without fines, of the student's dearest pair, or of an empty seat."""
    flow, load = annealing.flow, annealing.flow.nodes.load[student]
    if load < flow.network.most[student]:
        return worth_to(flow, student, load)
    dearest = 0
    for slot in range(lists.start[student], lists.start[student] + load):
        pair = flow.members[slot]
        dearest = max(dearest, annealing.facts.cost[pair] + flow.nodes.price[lists.other[pair]])
    return dearest


@subroutine
def random_claim(lists: Lists, annealing: Annealing, student: int) -> int:
    """Draw one of the student's best claims, of which as many count as they have seats. NOBODY if there is none."""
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
def move_to_entry(lists: Lists, annealing: Annealing, place: int, entry: int) -> tuple[int, int]:
    """Return a move of the place's cut-off, or its supervisor's, to this entry. Past the list's end, it opens."""
    flow = annealing.flow
    parent, last = flow.network.parent[place], lists.start[place + 1]
    if parent != flow.network.root:
        has_room = flow.nodes.load[place] < lists.capacity[place]
        supervisor_share = 1 - _SUPERVISOR_SHARE if has_room else _SUPERVISOR_SHARE
        if uniform(annealing.chance) < supervisor_share:
            return parent, annealing.facts.standing[lists.twin[entry]] if entry < last else OPEN
    return place, lists.tie_start[entry] if entry < last else last


@subroutine
def blind_move(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """Move a random place's cut-off by a short random step, or else as far as it can go and disturb nobody."""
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
        if tighter:  # up to the worst student that the place holds
            entry = max(flow.nodes.end[place] - 1, first)
            while entry > first and not flow.pairs.held[lists.twin[entry]]:
                entry -= 1
        else:  # down to the best student who would rather be there
            entry = cutoff
            while entry < last and not would_rather(lists, flow, lists.twin[entry]):
                entry += 1
        flow.tally.work += abs(entry - cutoff)
    return move_to_entry(lists, annealing, place, entry)


@subroutine
def worst_held(lists: Lists, flow: Flow, student: int) -> int:
    """Return the last pair in the student's list that they hold, or NOBODY."""
    worst = NOBODY
    for slot in range(lists.start[student], lists.start[student] + flow.nodes.load[student]):
        worst = max(worst, flow.members[slot])
    return worst


@subroutine
def would_rather(lists: Lists, flow: Flow, pair: int) -> bool:
    """Whether the student lacks this pair, and either has room for it or holds a worse one."""
    student = lists.owner[pair]
    has_room = flow.nodes.load[student] < lists.capacity[student]
    return bool(not flow.pairs.held[pair] and (has_room or worst_held(lists, flow, student) >= lists.tie_end[pair]))


@subroutine
def move_of_a_student(lists: Lists, annealing: Annealing, student: int) -> tuple[int, int]:
    """Move the cut-off of a student with several seats: open it, or set it at their worst pair, or just above."""
    flow, first, last = annealing.flow, lists.start[student], lists.start[student + 1]
    seats, draw = lists.capacity[student], uniform(annealing.chance)
    if not 1 < seats < last - first:
        return NOBODY, NOBODY
    if draw < _OPENS_UNDER or flow.nodes.load[student] < seats:
        return student, last
    worst = worst_held(lists, flow, student)
    return student, lists.tie_start[worst if draw < _TIGHTENS_FROM else worst - 1]


@subroutine
def draw_closing(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """Draw (a place to close, a place to let run). Either may be NOBODY.

    Only a place at about its minimum is closed. Half of the time a swap is sought, with a place that some student
    lists too.
    """
    chance, flow, facts = annealing.chance, annealing.flow, annealing.facts
    place = facts.closable[below(chance, len(facts.closable))]
    is_closed, other = annealing.cutoff[place] == CLOSED, NOBODY
    first, last = lists.start[place], lists.start[place + 1]
    if first == last or flow.nodes.load[place] > facts.minimum[place] + below(chance, 2):
        return NOBODY, NOBODY
    tries = _AIM_TRIES if below(chance, 2) == 1 else 0
    for _ in range(tries):
        student = lists.other[first + below(chance, last - first)]
        also_listed = lists.other[lists.start[student] + below(chance, lists.start[student + 1] - lists.start[student])]
        is_small = facts.may_close[also_listed] and flow.nodes.load[also_listed] <= facts.minimum[also_listed]
        flow.tally.work += _WORK_PER_TRY
        if is_small and (annealing.cutoff[also_listed] == CLOSED) != is_closed:
            other = also_listed
            break
    return (other, place) if is_closed else (place, other)


@subroutine
def cutoff_for_running(lists: Lists, annealing: Annealing, place: int) -> int:
    """Draw a cut-off for a place that reopens, so that between its minimum and its capacity would come."""
    least = annealing.facts.minimum[place]
    seats = least + below(annealing.chance, lists.capacity[place] - least + 1)
    for entry in range(lists.start[place], lists.start[place + 1]):
        annealing.flow.tally.work += 2
        if would_rather(lists, annealing.flow, lists.twin[entry]):
            seats -= 1
            if seats == 0:
                return int(lists.tie_start[entry])
    return int(lists.tie_start[lists.start[place + 1] - 1])
