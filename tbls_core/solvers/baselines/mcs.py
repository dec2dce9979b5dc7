"""MCS (Viet et al.): max-conflicts search, which marries the most sought-after woman to her best suitor."""

from functools import partial

from tbls_core.compiled.chance import below, uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import satisfy, unseat, worst
from tbls_core.solvers.baselines.suitors import revise_suitors
from tbls_core.solvers.baselines.walk import RANDOM_MOVE, Walk, any_blocking_pair, goes_on, order_ties, start_at_random


@entry_point
def mcs(lists: Lists, walk: Walk, limit: int) -> None:
    seats = walk.seats
    while goes_on(lists, walk, limit):
        if walk.now.iteration == 0:
            order_ties(lists, seats)
            start_at_random(lists, walk)
        elif walk.suitors.courting.used[0] == 0:
            escape(lists, walk)
        else:
            at_random = uniform(seats.chance) < RANDOM_MOVE
            satisfy(lists, seats, any_blocking_pair(walk) if at_random else most_conflicts(lists, walk))
        revise_suitors(lists, seats, walk.suitors)


@subroutine
def most_conflicts(lists: Lists, walk: Walk) -> int:
    """The pair with the highest n * (her suitors) - (her rank of him), and then the lowest-numbered man."""
    suitors, men = walk.suitors, lists.left_count
    chosen, highest = NOBODY, 0
    for slot in range(suitors.courted.used[0]):
        woman = suitors.courted.members[slot]
        entry = suitors.favourite[woman]
        score = (men * suitors.demand[woman] - lists.rank[entry] + 1) * men - lists.other[entry]
        if score > highest:
            chosen, highest = entry, score
    return chosen


@subroutine
def escape(lists: Lists, walk: Walk) -> None:
    """Dissolve the marriage of everyone on the list of one single, whose side a coin decides."""
    seats, men, women = walk.seats, walk.suitors.free_left, walk.suitors.free_right
    singles = men if women.used[0] == 0 or (men.used[0] > 0 and below(seats.chance, 2) == 0) else women
    if singles.used[0] == 0:
        return
    single = singles.members[below(seats.chance, singles.used[0])]
    for entry in range(lists.start[single], lists.start[single + 1]):
        if seats.load[lists.other[entry]] > 0:
            unseat(lists, seats, worst(seats, lists.other[entry]))


run_mcs = partial(LocalSearch, mcs)
