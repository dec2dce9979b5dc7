"""AS (Munera et al. 2015): adaptive search, which swaps partners in a permutation.

Every man is assigned a woman, and an unacceptable couple counts as two singles. The shorter side is padded with
agents who accept nobody. In the permutation, the women are numbered from 0.

A man's *candidate* is the first woman on his list with whom he forms a blocking pair (see ``suitors.py``). A man who
has one has an *error*, which grows with what she would gain by him. An iteration swaps the man with the largest error
and the *rival* who has his candidate. If that does not lower the cost, it makes a second swap.
"""

from functools import partial

from tbls_core.compiled.chance import below, shuffle, uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import seat, shuffle_ties, unseat
from tbls_core.solvers.baselines.suitors import find_suitors, revise_suitors
from tbls_core.solvers.baselines.walk import Walk, begin_iteration

_SECOND_FIX_CHANCE = 0.98  # that the second swap mends the next largest error, and is not a random one


@entry_point
def adaptive_search(lists: Lists, walk: Walk, limit: int) -> None:
    """Search on, up to iteration ``limit``."""
    while begin_iteration(lists, walk, limit):
        if walk.progress.iteration == 0:
            start_with_random_permutation(lists, walk)
            continue
        swap_count = list_swaps(lists, walk)
        cost_before = cost(lists, walk)
        man, rival = NOBODY, NOBODY
        if swap_count > 0:
            man, rival = swap_with_largest_error(walk, swap_count, NOBODY, NOBODY)
            swap(lists, walk, man, rival)
            if cost(lists, walk) < cost_before:
                continue
            man, rival = swap_with_largest_error(walk, swap_count, man, rival)
        if man == NOBODY or uniform(walk.seats.chance) >= _SECOND_FIX_CHANCE:
            man, rival = random_swap(lists, walk)
        swap(lists, walk, man, rival)


@subroutine
def start_with_random_permutation(lists: Lists, walk: Walk) -> None:
    shuffle_ties(lists, walk.seats, 0, lists.pair_count)
    woman_of = walk.permutation.woman_of
    shuffle(walk.seats.chance, woman_of, 0, len(woman_of))
    for man in range(len(woman_of)):
        assign(lists, walk, man, woman_of[man])
    find_suitors(lists, walk.seats, walk.suitors, True)  # True: the men lead


@subroutine
def cost(lists: Lists, walk: Walk) -> int:
    """The number of single men, plus n for each undominated blocking pair, where n is the number of men."""
    single_men = lists.left_count - walk.seats.size[0]
    return int(lists.left_count * walk.suitors.courting.used[0] + single_men)


@subroutine
def list_swaps(lists: Lists, walk: Walk) -> int:
    """Fill ``walk.swaps`` with a swap for each man who has a candidate, and return how many there are."""
    courting, seats, swaps = walk.suitors.courting, walk.seats, walk.swaps
    swap_count: int = courting.used[0]
    for slot in range(swap_count):
        man = courting.members[slot]
        pair = walk.suitors.candidate[man]
        woman = lists.other[pair]
        ranks_gained = 0
        if seats.load[woman] > 0:
            ranks_gained = lists.rank[seats.last_position[woman]] - lists.rank[lists.twin[pair]]
        swaps.man[slot] = man
        swaps.rival[slot] = walk.permutation.man_of[woman - lists.left_count]
        swaps.error[slot] = 1 + ranks_gained
    return swap_count


@subroutine
def swap_with_largest_error(walk: Walk, swap_count: int, barred: int, also_barred: int) -> tuple[int, int]:
    """The man and the rival of the listed swap with the largest error, at random among equals.

    Swaps that involve either of the two barred men are skipped. If none is left, both results are NOBODY.
    """
    chosen = (NOBODY, NOBODY)
    largest_error, equally_large = 0, 0
    for slot in range(swap_count):
        man, rival, error = walk.swaps.man[slot], walk.swaps.rival[slot], walk.swaps.error[slot]
        if error >= largest_error and man != barred and man != also_barred and rival != barred and rival != also_barred:
            if error > largest_error:
                largest_error, equally_large = error, 0
            equally_large += 1
            if equally_large == 1 or below(walk.seats.chance, equally_large) == 0:
                chosen = (man, rival)
    return chosen


@subroutine
def random_swap(lists: Lists, walk: Walk) -> tuple[int, int]:
    """A random single man, and the man who has a random woman from his list. If no man is single, any two men."""
    chance, single_men, man_of = walk.seats.chance, walk.suitors.free_left, walk.permutation.man_of
    if single_men.used[0] == 0:
        return below(chance, len(man_of)), below(chance, len(man_of))
    man = single_men.members[below(chance, single_men.used[0])]
    pair = lists.start[man] + below(chance, lists.start[man + 1] - lists.start[man])
    return man, man_of[lists.other[pair] - lists.left_count]


@subroutine
def swap(lists: Lists, walk: Walk, man: int, rival: int) -> None:
    """Give each of the two men the other's woman."""
    if man == rival:
        return
    for swapper in (man, rival):
        is_padding = swapper >= lists.left_count
        if not is_padding and walk.seats.partner[swapper] != NOBODY:
            unseat(lists, walk.seats, walk.seats.partner[swapper])
    mans_woman, rivals_woman = walk.permutation.woman_of[man], walk.permutation.woman_of[rival]
    for swapper, woman in ((man, rivals_woman), (rival, mans_woman)):
        assign(lists, walk, swapper, woman)
    revise_suitors(lists, walk.seats, walk.suitors)


@subroutine
def assign(lists: Lists, walk: Walk, man: int, woman: int) -> None:
    """Put the two together in the permutation, and match them if they are acceptable to each other."""
    walk.permutation.woman_of[man] = woman
    walk.permutation.man_of[woman] = man
    if man < lists.left_count:
        for pair in range(lists.start[man], lists.start[man + 1]):
            if lists.other[pair] == lists.left_count + woman and lists.capacity[lists.other[pair]] > 0:
                seat(lists, walk.seats, pair)


run_adaptive_search = partial(LocalSearch, adaptive_search)
