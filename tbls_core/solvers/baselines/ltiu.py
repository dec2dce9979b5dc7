"""LTIU (Gelain et al. 2013), which tries every undominated blocking pair before it satisfies one."""

from functools import partial

from tbls_core.compiled.chance import below, uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import satisfy, seat, shuffle_ties, unseat, worst
from tbls_core.solvers.baselines.suitors import find_suitors, revise_suitors
from tbls_core.solvers.baselines.walk import Walk, goes_on, start_at_random

_RANDOM_WALK = 0.2


@entry_point
def ltiu(lists: Lists, walk: Walk, limit: int) -> None:
    seats, suitors = walk.seats, walk.suitors
    while goes_on(lists, walk, limit):
        if walk.now.iteration == 0:
            shuffle_ties(lists, seats, 0, len(lists.owner))
        count = suitors.courted.used[0]
        if count == 0:
            start_at_random(lists, walk)
            continue
        for slot in range(count):
            walk.moves[slot, 0] = suitors.favourite[suitors.courted.members[slot]]
        at_random = count == 1 or uniform(seats.chance) < _RANDOM_WALK
        satisfy(lists, seats, walk.moves[below(seats.chance, count) if at_random else cheapest(lists, walk, count), 0])
        find_suitors(lists, seats, suitors, suitors.left_leads[0] == 0)


@subroutine
def cheapest(lists: Lists, walk: Walk, count: int) -> int:
    """Which of the moves leaves the lowest cost, at random among equals."""
    seats, chosen, lowest, equals = walk.seats, 0, 0, 0
    for move in range(count):
        entry = walk.moves[move, 0]
        parted = (held_by(walk, lists.owner[entry]), held_by(walk, lists.other[entry]))
        satisfy(lists, seats, entry)
        revise_suitors(lists, seats, walk.suitors)  # which also takes in that the move before was taken back
        after = cost(lists, walk)
        if move == 0 or after < lowest:
            lowest, equals = after, 0
        if after == lowest:
            equals += 1
            chosen = move if below(seats.chance, equals) == 0 else chosen
        unseat(lists, seats, entry)
        for old in parted:
            if old != NOBODY:
                seat(lists, seats, old)
    return chosen


@subroutine
def held_by(walk: Walk, agent: int) -> int:
    return worst(walk.seats, agent) if walk.seats.load[agent] else NOBODY


@subroutine
def cost(lists: Lists, walk: Walk) -> int:
    """The number of moves, and of singles who are in none of them."""
    courted, load = walk.suitors.courted, walk.seats.load
    total: int = len(lists.capacity) - 2 * walk.seats.size[0] + courted.used[0]
    for slot in range(courted.used[0]):
        agent = courted.members[slot]
        total -= 2 - load[agent] - load[lists.other[walk.suitors.favourite[agent]]]
    return total


run_ltiu = partial(LocalSearch, ltiu, costly=True)
