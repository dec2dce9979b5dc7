"""MCS (Viet et al.): max-conflicts search, which marries the most sought-after woman to her best suitor.

A man is a *suitor* of the first woman on his list with whom he forms a blocking pair (see ``suitors.py``).
"""

from functools import partial

from tbls_core.compiled.chance import below, uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import satisfy, unseat, worst_entry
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
def mcs(lists: Lists, walk: Walk, limit: int) -> None:
    """Search on, up to iteration ``limit``."""
    seats = walk.seats
    while begin_iteration(lists, walk, limit):
        if walk.progress.iteration == 0:
            order_ties(lists, seats)
            start_at_random(lists, walk)
        elif is_stable(walk):
            escape(lists, walk)
        else:
            at_random = uniform(seats.chance) < RANDOM_MOVE_CHANCE
            satisfy(lists, seats, random_blocking_pair(walk) if at_random else most_conflicts(lists, walk))
        revise_suitors(lists, seats, walk.suitors)


@subroutine
def most_conflicts(lists: Lists, walk: Walk) -> int:
    """The entry, in a woman's list, of the blocking pair with the most conflicts.

    With n men, a pair has n * (the number of her suitors) - (her rank of him) conflicts. Among equals, the
    lowest-numbered man wins.
    """
    suitors, man_count = walk.suitors, lists.left_count
    chosen, highest_score = NOBODY, 0
    for slot in range(suitors.courted.used[0]):
        woman = suitors.courted.members[slot]
        entry = suitors.best_suitor[woman]
        conflicts = man_count * suitors.suitor_count[woman] - lists.rank[entry]
        # One number, always above 0, that orders by the conflicts and then by the lower-numbered man.
        score = (conflicts + 1) * man_count - lists.other[entry]
        if score > highest_score:
            chosen, highest_score = entry, score
    return chosen


@subroutine
def escape(lists: Lists, walk: Walk) -> None:
    """Leave a stable matching: draw one single, and dissolve the marriage of everyone on that single's list."""
    seats, single_men, single_women = walk.seats, walk.suitors.free_left, walk.suitors.free_right
    draws_a_man = single_women.used[0] == 0
    if single_men.used[0] > 0 and single_women.used[0] > 0:
        draws_a_man = below(seats.chance, 2) == 0  # a coin decides
    singles = single_men if draws_a_man else single_women
    if singles.used[0] == 0:
        return
    single = singles.members[below(seats.chance, singles.used[0])]
    for entry in range(lists.start[single], lists.start[single + 1]):
        if seats.load[lists.other[entry]] > 0:
            unseat(lists, seats, worst_entry(seats, lists.other[entry]))  # the worst partner is the only one


run_mcs = partial(LocalSearch, mcs)
