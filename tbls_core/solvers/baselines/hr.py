"""HR (Cao, Viet et al.): heuristic repair, in which every hospital admits its best suitor in the same iteration."""

from functools import partial

from tbls_core.compiled.chance import below, uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import satisfy
from tbls_core.solvers.baselines.suitors import next_suitor, revise_suitors
from tbls_core.solvers.baselines.walk import RANDOM_MOVE, Walk, goes_on, order_ties, start_at_random


@entry_point
def hr(lists: Lists, walk: Walk, limit: int) -> None:
    seats, courted = walk.seats, walk.suitors.courted
    while goes_on(lists, walk, limit):
        if walk.now.iteration == 0:
            order_ties(lists, seats)
        if courted.used[0] == 0:
            start_at_random(lists, walk)
        else:
            for slot in range(courted.used[0]):
                satisfy(lists, seats, one_suitor(lists, walk, courted.members[slot]))
            revise_suitors(lists, seats, walk.suitors)


@subroutine
def one_suitor(lists: Lists, walk: Walk, hospital: int) -> int:
    entry: int = walk.suitors.favourite[hospital]
    if uniform(walk.seats.chance) < RANDOM_MOVE:
        for _ in range(below(walk.seats.chance, walk.suitors.demand[hospital])):
            entry = next_suitor(lists, walk.seats, walk.suitors, entry)
    return entry


run_hr = partial(LocalSearch, hr)
