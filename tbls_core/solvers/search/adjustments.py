"""Algorithm 3: the adjustments on offer.

An adjustment (f, x) promotes a free agent f in the list of x, where f is tied with a partner of x: in the
paper, x is in xi_f and phi_f(x) meets M(x). The balanced set R^b holds min(free places, adjustments) of each
f's, chosen at random. To draw from it is to draw f with that weight and then one of f's adjustments
uniformly, so only the weights are kept, and only those that a changed pair affects are revised.
"""

from tbls_core.compiled.chance import below
from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import add, remove
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.runs.events import Event
from tbls_core.solvers.search.recording import record_step
from tbls_core.solvers.search.state import Search


@subroutine
def is_adjustment(lists: Lists, search: Search, entry: int) -> bool:
    """Whether this entry, which names a free agent, can be promoted past a partner of its owner."""
    return bool(search.adjustments.held[lists.tie_start[entry]] > 0 and not search.matching.paired[entry])


@subroutine
def reweigh(lists: Lists, search: Search, agent: int) -> None:
    """Work out an agent's weight again, and give it that many tickets."""
    book = search.adjustments
    # Free places and adjustments are the capacity and the reach, each less the load.
    weight = max(0, min(lists.capacity[agent], book.reach[agent]) - search.matching.load[agent])
    if weight == book.weight[agent]:
        return
    tickets = book.left_tickets if agent < lists.left_count else book.right_tickets
    for ticket in range(book.weight[agent], weight):
        add(tickets, lists.start[agent] + ticket)
    for ticket in range(weight, book.weight[agent]):
        remove(tickets, lists.start[agent] + ticket)
    book.weight[agent] = weight


@subroutine
def revise_adjustments(lists: Lists, search: Search, pair: int, change: int) -> None:
    """Take in that a pair was added (+1) or removed (-1)."""
    book = search.adjustments
    for end in (pair, lists.twin[pair]):
        tie = lists.tie_start[end]
        was_held = book.held[tie] > 0
        book.held[tie] += change
        if (book.held[tie] > 0) != was_held:
            for member in range(tie, lists.tie_end[end]):
                book.reach[lists.other[member]] += change
                reweigh(lists, search, lists.other[member])
        else:
            reweigh(lists, search, lists.other[end])


@subroutine
def allowed_tickets(search: Search) -> tuple[int, int]:
    """How many adjustments of each side may be drawn. TBLS-E keeps to the favoured side while it has any."""
    left, right = search.adjustments.left_tickets.used[0], search.adjustments.right_tickets.used[0]
    if search.rules.restricts_by_bias:
        if search.now.left_sum < search.now.right_sum and left > 0:
            right = 0
        elif search.now.left_sum > search.now.right_sum and right > 0:
            left = 0
    return left, right


@subroutine
def list_adjustments(lists: Lists, search: Search) -> tuple[int, int]:
    """Note in the log what is on offer, and return the allowed tickets of each side."""
    left, right = allowed_tickets(search)
    search.now.candidates = left + right
    if search.now.detailed:
        record_candidates(lists, search, left, right)
    return left, right


@subroutine
def ticket_at(search: Search, draw: int, left: int) -> int:
    """One of the allowed tickets, of which the first ``left`` are the left side's."""
    book = search.adjustments
    ticket: int = book.left_tickets.members[draw] if draw < left else book.right_tickets.members[draw - left]
    return ticket


@subroutine
def draw_adjustment(lists: Lists, search: Search, left: int, right: int) -> int:
    """The entry to promote, drawn from that many tickets of each side."""
    book = search.adjustments
    free = lists.owner[ticket_at(search, below(search.chance, left + right), left)]
    skip = below(search.chance, book.reach[free] - search.matching.load[free])
    for own in range(lists.start[free], lists.start[free + 1]):
        entry: int = lists.twin[own]
        if is_adjustment(lists, search, entry):
            if skip == 0:
                return entry
            skip -= 1
    return NOBODY


@subroutine
def record_candidates(lists: Lists, search: Search, left: int, right: int) -> None:
    """Log every adjustment of the agents who hold one of those tickets."""
    for draw in range(left + right):
        ticket = ticket_at(search, draw, left)
        free = lists.owner[ticket]
        if ticket == lists.start[free]:  # an agent's first ticket stands for it
            for own in range(lists.start[free], lists.start[free + 1]):
                if is_adjustment(lists, search, lists.twin[own]):
                    record_step(search, Event.CANDIDATE, lists.twin[own])
