"""Algorithm 2: refining the tie-breaking strategy by an adjustment or a disruption."""

from tbls_core.compiled.chance import below, shuffle, uniform
from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import add
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.runs.events import Event, Move
from tbls_core.solvers.search.adjustments import draw_adjustment, is_adjustment, list_adjustments
from tbls_core.solvers.search.pairing import is_full, tighten_cutoff
from tbls_core.solvers.search.recording import record
from tbls_core.solvers.search.state import Search


@subroutine
def refine_tie_breaking(lists: Lists, search: Search) -> None:
    """Make one move. The agents whose lists it alters, the paper's Q_a, are left in ``search.pending``."""
    now = search.now
    left, right = list_adjustments(lists, search)
    if is_steered(search):
        if search.script.entries[search.script.done[0]] != NOBODY:
            steer(lists, search)
            return
        search.script.done[0] += 1
        now.move = Move.HAND_DISRUPTION.value
    elif now.candidates == 0 or uniform(search.chance) < search.rules.disruption_probability:
        now.move = Move.CHANCE_DISRUPTION.value if now.candidates else Move.FORCED_DISRUPTION.value
    else:
        now.move = Move.ADJUSTMENT.value
        now.adjusted = draw_adjustment(lists, search, left, right)
        promote(lists, search, now.adjusted)
        add(search.pending, lists.owner[now.adjusted])
        return
    disrupt(lists, search)


@subroutine
def is_steered(search: Search) -> bool:
    """Whether a move by hand is due in this iteration."""
    iterations, _, done = search.script
    return bool(done[0] < len(iterations) and iterations[done[0]] == search.now.iteration)


@subroutine
def steer(lists: Lists, search: Search) -> None:
    """Make the promotions by hand that are due."""
    now, (_, entries, done) = search.now, search.script
    first = done[0]
    while is_steered(search):
        promote(lists, search, entries[done[0]])
        if now.iteration > 0:
            add(search.pending, lists.owner[entries[done[0]]])
        done[0] += 1
    if now.iteration > 0:
        entry = entries[first]
        if (
            done[0] == first + 1
            and not is_full(lists, search, lists.other[entry])
            and is_adjustment(lists, search, entry)
        ):
            now.move, now.adjusted = Move.HAND_ADJUSTMENT.value, entry
        else:
            now.move = Move.HAND_REORDER.value


@subroutine
def promote(lists: Lists, search: Search, entry: int) -> None:
    """Move an entry to the front of its tie; the others keep their order."""
    order, position = search.tie_breaking
    front = lists.tie_start[entry]
    for at in range(position[entry], front, -1):
        order[at] = order[at - 1]
        position[order[at]] = at
    order[front] = entry
    position[entry] = front
    record(search, Event.PROMOTED, entry)
    restore_cutoff(lists, search, front)


@subroutine
def demote(lists: Lists, search: Search, entry: int, origin: int) -> None:
    """Take back a promotion from the position ``origin``. The log shows it as promoting each entry that was passed."""
    order, position = search.tie_breaking
    front = lists.tie_start[entry]
    for at in range(front, origin):
        order[at] = order[at + 1]
        position[order[at]] = at
    order[origin] = entry
    position[entry] = origin
    for at in range(origin - 1, front - 1, -1):
        record(search, Event.PROMOTED, order[at])
    restore_cutoff(lists, search, front)


@subroutine
def disrupt(lists: Lists, search: Search) -> None:
    """Pick some agents of each side at random, and shuffle their ties."""
    deck, rules = search.deck, search.rules
    sides = (
        (0, lists.left_count, rules.disrupted_left),
        (lists.left_count, len(deck), rules.disrupted_right),
    )
    for first, end, count in sides:
        for at in range(first, first + count):
            pick = at + below(search.chance, end - at)
            deck[at], deck[pick] = deck[pick], deck[at]
            record(search, Event.DISRUPTED, deck[at])
            break_ties(lists, search, lists.start[deck[at]], lists.start[deck[at] + 1])
            add(search.pending, deck[at])


@subroutine
def break_ties(lists: Lists, search: Search, first: int, end: int) -> None:
    """Shuffle every tie among the entries ``first .. end - 1``."""
    order, position = search.tie_breaking
    front = first
    while front < end:
        tie_end = lists.tie_end[front]
        if tie_end - front > 1:
            shuffle(search.chance, order, front, tie_end)
            # Logged from the back, so that promoting each entry in turn gives the same order.
            for at in range(tie_end - 1, front - 1, -1):
                position[order[at]] = at
                record(search, Event.PROMOTED, order[at])
            restore_cutoff(lists, search, front)
        front = tie_end


@subroutine
def restore_cutoff(lists: Lists, search: Search, tie: int) -> None:
    """Find the owner's worst partner again, if it was in the tie that has just been reordered."""
    agent, cutoff = lists.owner[tie], search.matching.cutoff
    if tie <= cutoff[agent] < lists.tie_end[tie]:
        cutoff[agent] = lists.tie_end[tie] - 1
        tighten_cutoff(lists, search, agent)
