"""MCA (Uyen, Viet et al.): min-conflicts search, which admits the suitor whom any hospital ranks highest."""

from functools import partial

from tbls_core.compiled.chance import uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import satisfy
from tbls_core.solvers.baselines.suitors import revise_suitors
from tbls_core.solvers.baselines.walk import RANDOM_MOVE, Walk, any_blocking_pair, goes_on, order_ties, start_at_random


@entry_point
def mca(lists: Lists, walk: Walk, limit: int) -> None:
    seats = walk.seats
    while goes_on(lists, walk, limit):
        if walk.now.iteration == 0:
            order_ties(lists, seats)
        if walk.suitors.courting.used[0] == 0:
            start_at_random(lists, walk)
        else:
            at_random = uniform(seats.chance) < RANDOM_MOVE
            satisfy(lists, seats, any_blocking_pair(walk) if at_random else best_ranked(lists, walk))
            revise_suitors(lists, seats, walk.suitors)


@subroutine
def best_ranked(lists: Lists, walk: Walk) -> int:
    """Among equals, the lowest-numbered resident's pair."""
    courted, chosen, lowest = walk.suitors.courted, NOBODY, 0
    for slot in range(courted.used[0]):
        entry = walk.suitors.favourite[courted.members[slot]]
        score = lists.rank[entry] * lists.left_count + lists.other[entry]
        if chosen == NOBODY or score < lowest:
            chosen, lowest = entry, score
    return chosen


run_mca = partial(LocalSearch, mca)
