"""Bringing the flow up to date when a cut-off moves, by the three rules of ``flows/cutoffs.py``.

The flow always obeys the first rule. It may breach the others for a fine: for a claim that is not met (rule 2), for an
empty seat (rule 3), and for each seat by which a place that may close is under its minimum.
"""

from tbls_core.compiled.compiler import subroutine
from tbls_core.flows.cutoffs import CLOSED, OPEN
from tbls_core.flows.flow import revise_link, revise_student, set_cost, set_worths, touch
from tbls_core.model.lists import Lists
from tbls_core.solvers.best.state import Annealing


@subroutine
def set_cutoff(lists: Lists, annealing: Annealing, node: int, cutoff: int) -> None:
    """Move the cut-off of a student, a place or a supervisor, and revise all that depends on it."""
    annealing.cutoff[node] = cutoff
    if node < lists.left_count:
        revise_claims(lists, annealing, node)
        return
    if node >= len(lists.capacity):  # a supervisor
        revise_link(annealing.flow, node, 0, fine_for_an_empty_seat(annealing, node, cutoff != OPEN))
    for position in range(count_places_under(lists, annealing, node)):
        revise_place(lists, annealing, place_under(lists, annealing, node, position))


@subroutine
def take_back_cutoff(lists: Lists, annealing: Annealing, node: int, cutoff: int) -> None:
    """Put a cut-off and its claims back as they were. The flow is restored separately, by ``roll_back``."""
    annealing.cutoff[node] = cutoff
    for position in range(count_places_under(lists, annealing, node)):
        place = place_under(lists, annealing, node, position)
        claims_end, _, _ = ends_of(lists, annealing, place)
        annealing.claims_end[place] = claims_end


@subroutine
def count_places_under(lists: Lists, annealing: Annealing, node: int) -> int:
    """How many places obey this node's cut-off."""
    if node < len(lists.capacity):
        return 0 if node < lists.left_count else 1
    first_child = annealing.flow.network.first_child
    return int(first_child[node + 1] - first_child[node])


@subroutine
def place_under(lists: Lists, annealing: Annealing, node: int, position: int) -> int:
    """Return one of the places that obey this node's cut-off: a supervisor's place, or the node itself."""
    network = annealing.flow.network
    return int(node if node < len(lists.capacity) else network.children[network.first_child[node] + position])


@subroutine
def fine_for_an_empty_seat(annealing: Annealing, node: int, is_tighter: bool) -> int:
    """Return the fine under rule 3, for a node whose cut-off may be tighter than its parent's."""
    network = annealing.flow.network
    is_excused = annealing.state.excuses_empty_seats and network.parent[node] == network.root
    return int(annealing.state.fine if is_tighter and not is_excused else 0)


@subroutine
def ends_of(lists: Lists, annealing: Annealing, place: int) -> tuple[int, int, bool]:
    """Combine a place's cut-off with its supervisor's.

    Return the entry at which its claims end, the entry at which those whom it admits end, and whether its own cut-off
    is the tighter of the two.
    """
    own_cutoff, first, last = annealing.cutoff[place], int(lists.start[place]), int(lists.start[place + 1])
    if own_cutoff == CLOSED or first == last:
        return first, first, False
    parent_cutoff = annealing.cutoff[annealing.flow.network.parent[place]]
    above_parent_end = admitted_end = last
    if parent_cutoff != OPEN:
        above_parent_end = first_with_worse_standing(lists, annealing, first, last, parent_cutoff - 1)
        admitted_end = first_with_worse_standing(lists, annealing, above_parent_end, last, parent_cutoff)
    # Fixed pairs have rank 0 and so come first. They are claims wherever the cut-off is.
    fixed_end = lists.tie_end[first] if lists.rank[first] == 0 else first
    if own_cutoff < above_parent_end:
        return int(max(own_cutoff, fixed_end)), int(lists.tie_end[own_cutoff]), True
    return int(max(above_parent_end, fixed_end)), admitted_end, False


@subroutine
def first_with_worse_standing(lists: Lists, annealing: Annealing, first: int, last: int, standing: int) -> int:
    """Return the first of a place's entries in this range with a worse standing, or ``last``, by binary search."""
    while first < last:
        middle = (first + last) >> 1
        if annealing.facts.standing[lists.twin[middle]] <= standing:
            first = middle + 1
        else:
            last = middle
    return first


@subroutine
def revise_place(lists: Lists, annealing: Annealing, place: int) -> None:
    """Update a place after its cut-off or its supervisor's has moved, and each student whom that affects."""
    flow, nodes = annealing.flow, annealing.flow.nodes
    old_claims_end, old_end = annealing.claims_end[place], nodes.end[place]
    claims_end, end, is_tighter = ends_of(lists, annealing, place)
    least = 0 if annealing.cutoff[place] == CLOSED else annealing.facts.minimum[place]
    revise_link(flow, place, least, fine_for_an_empty_seat(annealing, place, is_tighter))
    if claims_end == old_claims_end and end == old_end:
        return
    touch(flow, place)
    annealing.claims_end[place], nodes.end[place] = claims_end, end
    first, last = min(old_claims_end, claims_end), max(old_end, end)
    flow.tally.work += last - first
    for entry in range(first, last):
        is_as_before = (entry < old_claims_end) == (entry < claims_end) and (entry < old_end) == (entry < end)
        # A student whose usable entries end before this place has enough better claims, and is not affected.
        if not is_as_before and lists.twin[entry] < nodes.end[lists.other[entry]]:
            revise_claims(lists, annealing, lists.other[entry])


@subroutine
def is_claim(lists: Lists, annealing: Annealing, pair: int) -> bool:
    """Whether the student is strictly above the place's cut-off."""
    return bool(lists.twin[pair] < annealing.claims_end[lists.other[pair]])


@subroutine
def revise_claims(lists: Lists, annealing: Annealing, student: int) -> None:
    """Update a student after their claims have changed: which pairs they may use, and what they are fined for."""
    flow, nodes, state = annealing.flow, annealing.flow.nodes, annealing.state
    first, last = lists.start[student], lists.start[student + 1]
    cutoff, seats = annealing.cutoff[student], lists.capacity[student]
    for pair in range(first, cutoff):  # bring the cut-off forward to the claim that would take the last seat
        if is_claim(lists, annealing, pair):
            seats -= 1
            if seats == 0:
                cutoff = lists.tie_start[pair]
                break
    touch(flow, student)
    nodes.end[student] = last if cutoff == last else lists.tie_end[cutoff]
    empty_seat_fine = 0 if cutoff == last else state.fine
    set_worths(flow, student, 0, state.usual_seat + empty_seat_fine, nodes.load[student])
    if lists.capacity[student] > 1:  # with one seat, the first claim is the cut-off, so rule 2 asks nothing
        flow.tally.work += 2 * (last - first)  # for the loop above too
        for pair in range(first, last):
            cost = annealing.facts.cost[pair]
            if pair < cutoff and is_claim(lists, annealing, pair):  # rule 2: this claim must be met
                cost -= state.fine
            if cost != flow.pairs.cost[pair]:
                flow.tally.rise += flow.pairs.cost[pair] - cost  # the fine is owed, and paid back if the pair is held
                set_cost(flow, pair, cost)
    revise_student(lists, flow, student)
