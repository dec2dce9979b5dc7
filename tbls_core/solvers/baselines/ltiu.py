"""LTIU (Gelain et al. 2013), which tries every undominated blocking pair before it satisfies one.

The two sides take turns to lead. The moves are the pairs that are undominated from both sides: each courted agent with
its best suitor.
"""

from functools import partial

from tbls_core.compiled.chance import below, uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import satisfy, seat, shuffle_ties, unseat, worst_entry
from tbls_core.solvers.baselines.suitors import find_suitors, revise_suitors
from tbls_core.solvers.baselines.walk import Walk, begin_iteration, is_stable, start_at_random

_RANDOM_MOVE_CHANCE = 0.2  # how often it satisfies a random one of the pairs in place of the best


@entry_point
def ltiu(lists: Lists, walk: Walk, limit: int) -> None:
    """Search on, up to iteration ``limit``."""
    seats, suitors = walk.seats, walk.suitors
    while begin_iteration(lists, walk, limit):
        if walk.progress.iteration == 0:
            shuffle_ties(lists, seats, 0, len(lists.owner))
        if is_stable(walk):
            start_at_random(lists, walk)
            continue
        move_count = suitors.courted.used[0]
        for slot in range(move_count):
            walk.moves[slot] = suitors.best_suitor[suitors.courted.members[slot]]
        at_random = move_count == 1 or uniform(seats.chance) < _RANDOM_MOVE_CHANCE
        chosen = below(seats.chance, move_count) if at_random else cheapest_move(lists, walk, move_count)
        satisfy(lists, seats, walk.moves[chosen])
        left_leads_next = suitors.left_leads[0] == 0
        find_suitors(lists, seats, suitors, left_leads_next)


@subroutine
def cheapest_move(lists: Lists, walk: Walk, move_count: int) -> int:
    """The position in ``walk.moves`` of the move that leaves the lowest cost, at random among equals.

    Each move is made, measured and taken back.
    """
    seats = walk.seats
    chosen, lowest_cost, equally_cheap = 0, 0, 0
    for move in range(move_count):
        entry = walk.moves[move]
        broken_up = (partner_entry(walk, lists.owner[entry]), partner_entry(walk, lists.other[entry]))
        satisfy(lists, seats, entry)
        revise_suitors(lists, seats, walk.suitors)  # this also accounts for taking back the move before
        cost_after = cost(lists, walk)
        if move == 0 or cost_after < lowest_cost:
            lowest_cost, equally_cheap = cost_after, 0
        if cost_after == lowest_cost:
            equally_cheap += 1
            if below(seats.chance, equally_cheap) == 0:  # which gives each of them the same chance in the end
                chosen = move
        unseat(lists, seats, entry)
        for old_entry in broken_up:
            if old_entry != NOBODY:
                seat(lists, seats, old_entry)
    return chosen


@subroutine
def partner_entry(walk: Walk, agent: int) -> int:
    """The entry of the agent's one partner, or NOBODY."""
    return worst_entry(walk.seats, agent) if walk.seats.load[agent] > 0 else NOBODY


@subroutine
def cost(lists: Lists, walk: Walk) -> int:
    """The number of moves, plus the number of singles who are in no move."""
    courted, load = walk.suitors.courted, walk.seats.load
    singles: int = len(lists.capacity) - 2 * walk.seats.size[0]
    move_count: int = courted.used[0]
    singles_in_moves = 0
    for slot in range(move_count):
        agent = courted.members[slot]
        suitor = lists.other[walk.suitors.best_suitor[agent]]
        singles_in_moves += 2 - load[agent] - load[suitor]
    return move_count + singles - singles_in_moves


run_ltiu = partial(LocalSearch, ltiu, has_slow_iterations=True)
