"""MCA (Uyen, Viet et al.): min-conflicts search, which admits the suitor whom any hospital ranks highest."""

from functools import partial

from tbls_core.compiled.chance import uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import satisfy
from tbls_core.solvers.baselines.suitors import revise_suitors
from tbls_core.solvers.baselines.walk import (
    RANDOM_MOVE_CHANCE,
    Walk,
    begin_iteration,
    is_stable,
    order_ties,
    random_blocking_pair,
    start_at_random,
)


@entry_point
def mca(lists: Lists, walk: Walk, limit: int) -> None:
    """Search on, up to iteration ``limit``."""
    seats = walk.seats
    while begin_iteration(lists, walk, limit):
        if walk.progress.iteration == 0:
            order_ties(lists, seats)
        if is_stable(walk):
            start_at_random(lists, walk)
        else:
            at_random = uniform(seats.chance) < RANDOM_MOVE_CHANCE
            satisfy(lists, seats, random_blocking_pair(walk) if at_random else best_ranked_suitor(lists, walk))
            revise_suitors(lists, seats, walk.suitors)


@subroutine
def best_ranked_suitor(lists: Lists, walk: Walk) -> int:
    """The entry of the suitor with the best rank at any hospital. Among equals, the lowest-numbered resident wins."""
    courted = walk.suitors.courted
    chosen, lowest_score = NOBODY, 0
    for slot in range(courted.used[0]):
        entry = walk.suitors.best_suitor[courted.members[slot]]
        score = lists.rank[entry] * lists.left_count + lists.other[entry]
        if chosen == NOBODY or score < lowest_score:
            chosen, lowest_score = entry, score
    return chosen


run_mca = partial(LocalSearch, mca)
