"""Bringing the flow up to date when a cut-off moves, by the rules of ``flows/cutoffs.py``.

The flow obeys the first rule. It is only fined for a claim that is not met under the second, for an empty seat under
the third, and for each seat by which a place that may close is under its minimum.
"""

from tbls_core.compiled.compiler import subroutine
from tbls_core.flows.cutoffs import CLOSED, OPEN
from tbls_core.flows.flow import revise_link, revise_student, set_cost, set_worths, touch
from tbls_core.model.lists import Lists
from tbls_core.solvers.best.state import Annealing


@subroutine
def set_cutoff(lists: Lists, annealing: Annealing, node: int, cutoff: int) -> None:
    annealing.cutoff[node] = cutoff
    if node < lists.left_count:
        revise_claims(lists, annealing, node)
        return
    if node >= len(lists.capacity):
        revise_link(annealing.flow, node, 0, fine_for_an_empty_seat(annealing, node, cutoff != OPEN))
    for at in range(places_under(lists, annealing, node)):
        revise_place(lists, annealing, place_under(lists, annealing, node, at))


@subroutine
def take_back_cutoff(lists: Lists, annealing: Annealing, node: int, cutoff: int) -> None:
    """The flow takes back its own part."""
    annealing.cutoff[node] = cutoff
    for at in range(places_under(lists, annealing, node)):
        place = place_under(lists, annealing, node, at)
        annealing.claims_end[place] = ends_of(lists, annealing, place)[0]


@subroutine
def places_under(lists: Lists, annealing: Annealing, node: int) -> int:
    """How many places obey this node's cut-off."""
    if node < len(lists.capacity):
        return 0 if node < lists.left_count else 1
    first_child = annealing.flow.network.first_child
    return int(first_child[node + 1] - first_child[node])


@subroutine
def place_under(lists: Lists, annealing: Annealing, node: int, at: int) -> int:
    network = annealing.flow.network
    return int(node if node < len(lists.capacity) else network.children[network.first_child[node] + at])


@subroutine
def fine_for_an_empty_seat(annealing: Annealing, node: int, is_tighter: bool) -> int:
    network = annealing.flow.network
    is_excused = annealing.state.excuses_empty_seats and network.parent[node] == network.root
    return int(annealing.state.fine if is_tighter and not is_excused else 0)


@subroutine
def ends_of(lists: Lists, annealing: Annealing, place: int) -> tuple[int, int, bool]:
    """Where its claims end, where those whom it admits end, and whether its cut-off is tighter than its parent's."""
    own, first, last = annealing.cutoff[place], int(lists.start[place]), int(lists.start[place + 1])
    if own == CLOSED or first == last:
        return first, first, False
    parents = annealing.cutoff[annealing.flow.network.parent[place]]
    above = admitted = last
    if parents != OPEN:
        above = first_below(lists, annealing, first, last, parents - 1)
        admitted = first_below(lists, annealing, above, last, parents)
    fixed = lists.tie_end[first] if lists.rank[first] == 0 else first
    if own < above:
        return int(max(own, fixed)), int(lists.tie_end[own]), True
    return int(max(above, fixed)), admitted, False


@subroutine
def first_below(lists: Lists, annealing: Annealing, first: int, last: int, standing: int) -> int:
    """The first of a place's entries in this range with a worse standing, or ``last``."""
    while first < last:
        middle = (first + last) >> 1
        if annealing.facts.standing[lists.twin[middle]] <= standing:
            first = middle + 1
        else:
            last = middle
    return first


@subroutine
def revise_place(lists: Lists, annealing: Annealing, place: int) -> None:
    flow, now = annealing.flow, annealing.flow.nodes
    old_claims_end, old_end = annealing.claims_end[place], now.end[place]
    claims_end, end, is_tighter = ends_of(lists, annealing, place)
    least = 0 if annealing.cutoff[place] == CLOSED else annealing.facts.minimum[place]
    revise_link(flow, place, least, fine_for_an_empty_seat(annealing, place, is_tighter))
    if claims_end == old_claims_end and end == old_end:
        return
    touch(flow, place)
    annealing.claims_end[place], now.end[place] = claims_end, end
    first, last = min(old_claims_end, claims_end), max(old_end, end)
    flow.tally.work += last - first
    for entry in range(first, last):
        is_as_before = (entry < old_claims_end) == (entry < claims_end) and (entry < old_end) == (entry < end)
        # Past the end of a student's list there are enough better claims, and this place is nothing to it.
        if not is_as_before and lists.twin[entry] < now.end[lists.other[entry]]:
            revise_claims(lists, annealing, lists.other[entry])


@subroutine
def is_claim(lists: Lists, annealing: Annealing, pair: int) -> bool:
    return bool(lists.twin[pair] < annealing.claims_end[lists.other[pair]])


@subroutine
def revise_claims(lists: Lists, annealing: Annealing, student: int) -> None:
    flow, now, state = annealing.flow, annealing.flow.nodes, annealing.state
    first, last = lists.start[student], lists.start[student + 1]
    cutoff, seats = annealing.cutoff[student], lists.capacity[student]
    for pair in range(first, cutoff):
        if is_claim(lists, annealing, pair):
            seats -= 1
            if seats == 0:
                cutoff = lists.tie_start[pair]
                break
    touch(flow, student)
    now.end[student] = last if cutoff == last else lists.tie_end[cutoff]
    set_worths(flow, student, 0, state.usual_seat + (0 if cutoff == last else state.fine), now.load[student])
    if lists.capacity[student] > 1:
        flow.tally.work += 2 * (last - first)  # for the pass above too
        for pair in range(first, last):
            cost = annealing.facts.cost[pair] - (
                state.fine if pair < cutoff and is_claim(lists, annealing, pair) else 0
            )
            if cost != flow.pairs.cost[pair]:
                flow.tally.rise += flow.pairs.cost[pair] - cost  # the fine is owed, and paid back if the pair is held
                set_cost(flow, pair, cost)
    revise_student(lists, flow, student)
