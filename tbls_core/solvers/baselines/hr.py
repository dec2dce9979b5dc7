"""HR (Cao, Viet et al.): heuristic repair, in which every hospital admits its best suitor in the same iteration."""

from functools import partial

from tbls_core.compiled.chance import below, uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import satisfy
from tbls_core.solvers.baselines.suitors import next_suitor, revise_suitors
from tbls_core.solvers.baselines.walk import (
    RANDOM_MOVE_CHANCE,
    Walk,
    begin_iteration,
    is_stable,
    order_ties,
    start_at_random,
)


@entry_point
def hr(lists: Lists, walk: Walk, limit: int) -> None:
    """Search on, up to iteration ``limit``."""
    seats, courted = walk.seats, walk.suitors.courted
    while begin_iteration(lists, walk, limit):
        if walk.progress.iteration == 0:
            order_ties(lists, seats)
        if is_stable(walk):
            start_at_random(lists, walk)
        else:
            for slot in range(courted.used[0]):
                satisfy(lists, seats, choose_suitor(lists, walk, courted.members[slot]))
            revise_suitors(lists, seats, walk.suitors)


@subroutine
def choose_suitor(lists: Lists, walk: Walk, hospital: int) -> int:
    """The entry of the hospital's best suitor or, now and then, of a random one."""
    entry: int = walk.suitors.best_suitor[hospital]
    if uniform(walk.seats.chance) < RANDOM_MOVE_CHANCE:
        suitors_to_skip = below(walk.seats.chance, walk.suitors.suitor_count[hospital])
        for _ in range(suitors_to_skip):
            entry = next_suitor(lists, walk.seats, walk.suitors, entry)
    return entry


run_hr = partial(LocalSearch, hr)
