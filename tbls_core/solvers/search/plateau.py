"""Our additions to TBLS: moves along plateaus of equal size, and undoing the moves that lose ground."""

from tbls_core.compiled.chance import below, uniform
from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import add, remove
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.runs.events import Event, Move
from tbls_core.solvers.search.adjustments import draw_adjustment, list_adjustments
from tbls_core.solvers.search.pairing import is_full, join, part, would_accept
from tbls_core.solvers.search.recording import record_step
from tbls_core.solvers.search.repair import repair
from tbls_core.solvers.search.state import Search
from tbls_core.solvers.search.tie_breaking import demote, promote

# Set by measurement on large one-to-one instances and on real allocations of students to projects.
_SIDESTEP_SHARE = 0.5
_SIDESTEP_TRIES = 8
_NEAR_FREE_SHARE = 0.8  # of sidesteps that are looked for near a free agent, where they can lead to a gain
_NEAR_STEPS = 3
_LOSS_CHANCE = 0.001  # of keeping a move that leaves the matching one pair short of the best
_COST_WEIGHT = 2  # above 1, or no rank would ever be given up to close the gap
_HOTTEST = 40.0
_COOLING_PER_AGENT = 50  # iterations from the hottest to the coldest


@subroutine
def try_a_move(lists: Lists, search: Search) -> None:
    """Make an adjustment or a sidestep, repair the matching, and take it all back unless it is worth keeping."""
    now = search.now
    left, right = list_adjustments(lists, search)
    if now.candidates > 0 and uniform(search.chance) >= _SIDESTEP_SHARE:
        now.move, now.adjusted = Move.ADJUSTMENT.value, draw_adjustment(lists, search, left, right)
    else:
        now.move, now.adjusted = Move.SIDESTEP.value, draw_sidestep(lists, search)
    origin = search.tie_breaking.position[now.adjusted]
    promote(lists, search, now.adjusted)
    add(search.pending, lists.owner[now.adjusted])
    if not (repair(lists, search) and worth_keeping(lists, search)):
        undo(lists, search, origin)


@subroutine
def draw_sidestep(lists: Lists, search: Search) -> int:
    """An entry just behind its owner's worst partner, in the same tie, that names someone who would gain or tie."""
    chance, cutoffs = search.chance, search.matching.cutoff
    for _ in range(_SIDESTEP_TRIES):
        near = search.free.used[0] > 0 and uniform(chance) < _NEAR_FREE_SHARE
        agent = near_a_free_agent(lists, search) if near else lists.owner[any_tied_entry(search)]
        behind = cutoffs[agent] + 1
        if is_full(lists, search, agent) and behind > 0 and behind < lists.tie_end[behind - 1]:
            entry: int = search.tie_breaking.order[behind + below(chance, lists.tie_end[behind - 1] - behind)]
            other, twin = lists.other[entry], lists.twin[entry]
            if would_accept(lists, search, other, twin) or lists.tie_start[twin] <= cutoffs[other]:
                return entry
    return any_tied_entry(search)


@subroutine
def any_tied_entry(search: Search) -> int:
    entry: int = search.tied[below(search.chance, len(search.tied))]
    return entry


@subroutine
def near_a_free_agent(lists: Lists, search: Search) -> int:
    """The end of a short random walk from a free agent, along acceptable pairs and on to partners."""
    chance = search.chance
    agent: int = search.free.members[below(chance, search.free.used[0])]
    for _ in range(1 + below(chance, _NEAR_STEPS)):
        agent = lists.other[lists.start[agent] + below(chance, lists.start[agent + 1] - lists.start[agent])]
        if uniform(chance) < 0.5 and is_full(lists, search, agent) and lists.capacity[agent] > 0:
            agent = lists.other[search.tie_breaking.order[search.matching.cutoff[agent]]]
    return agent


@subroutine
def worth_keeping(lists: Lists, search: Search) -> bool:
    """Whether to keep a move: always if it gains, rarely if it loses, and otherwise unless it is much less fair."""
    matching, now = search.matching, search.now
    size, left, right = now.matched, now.left_sum, now.right_sum
    for slot in range(matching.touched.used[0]):
        seat = matching.touched.members[slot]
        for pair, change in ((matching.seat[seat], 1), (matching.previous[seat], -1)):
            if pair != NOBODY:
                size += change
                left += change * lists.rank[pair]
                right += change * lists.rank[lists.twin[pair]]
    if size < now.matched:
        return bool(size >= search.best.totals.matched - 1 and uniform(search.chance) < _LOSS_CHANCE)
    if size > now.matched or not search.rules.evens_out:
        return True
    # Annealing, over and over: while hot the search roams for size, and as it cools it settles on a fair matching.
    period = _COOLING_PER_AGENT * lists.left_count
    heat = _HOTTEST * (1 - now.iteration % period / period) ** 2
    worsening = _COST_WEIGHT * (abs(left - right) - abs(now.left_sum - now.right_sum))
    return bool(worsening + left + right - now.left_sum - now.right_sum <= heat * uniform(search.chance))


@subroutine
def beats_the_best(search: Search) -> bool:
    """Whether the matching is better than the best: by size, then by cost if that is an aim, then by total rank."""
    now, best = search.now, search.best.totals
    if now.matched != best.matched:
        return bool(now.matched > best.matched)
    cost, best_cost = abs(now.left_sum - now.right_sum), abs(best.left_sum - best.right_sum)
    if search.rules.evens_out and cost != best_cost:
        return bool(cost < best_cost)
    return bool(now.left_sum + now.right_sum < best.left_sum + best.right_sum)


@subroutine
def note_if_free(lists: Lists, search: Search, agent: int) -> None:
    """Keep ``search.free`` up to date for this agent."""
    if not is_full(lists, search, agent):
        add(search.free, agent)
    elif search.free.slot[agent] != NOBODY:
        remove(search.free, agent)


@subroutine
def undo(lists: Lists, search: Search, origin: int) -> None:
    """Put back the matching and the tie as they were when the iteration began."""
    matching, now = search.matching, search.now
    record_step(search, Event.UNDONE, NOBODY)
    detailed, now.detailed, now.undone = now.detailed, False, True
    for slot in range(matching.touched.used[0]):
        pair = matching.seat[matching.touched.members[slot]]
        if pair != NOBODY:
            part(lists, search, pair)
    demote(lists, search, now.adjusted, origin)
    for slot in range(matching.touched.used[0]):
        pair = matching.previous[matching.touched.members[slot]]
        if pair != NOBODY:
            join(lists, search, pair)
    now.detailed = detailed
