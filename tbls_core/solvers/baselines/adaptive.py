"""AS (Munera et al. 2015): adaptive search, which swaps partners in a permutation.

Every man is assigned a woman, and an unacceptable couple counts as two singles. The shorter side is padded with
agents who accept nobody. Women are numbered from 0 here.
"""

from functools import partial

from tbls_core.compiled.chance import below, shuffle, uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.model.lists import NOBODY, Lists
from tbls_core.solvers.baselines.run import LocalSearch
from tbls_core.solvers.baselines.seats import seat, shuffle_ties, unseat
from tbls_core.solvers.baselines.suitors import find_suitors, revise_suitors
from tbls_core.solvers.baselines.walk import Walk, goes_on

_SECOND_FIX = 0.98
_WOMAN_OF, _MAN_OF = 0, 1  # the rows of ``walk.assigned``
_MAN, _RIVAL, _ERROR = 0, 1, 2  # the columns of ``walk.moves``


@entry_point
def adaptive_search(lists: Lists, walk: Walk, limit: int) -> None:
    while goes_on(lists, walk, limit):
        if walk.now.iteration == 0:
            start(lists, walk)
            continue
        count, before, man, rival = note_errors(lists, walk), cost(lists, walk), NOBODY, NOBODY
        if count > 0:
            man, rival = largest_error(walk, count, NOBODY, NOBODY)
            swap(lists, walk, man, rival)
            if cost(lists, walk) < before:
                continue
            man, rival = largest_error(walk, count, man, rival)
        if man == NOBODY or uniform(walk.seats.chance) >= _SECOND_FIX:
            man, rival = kick(lists, walk)
        swap(lists, walk, man, rival)


@subroutine
def start(lists: Lists, walk: Walk) -> None:
    shuffle_ties(lists, walk.seats, 0, lists.pair_count)
    women = walk.assigned[_WOMAN_OF]
    shuffle(walk.seats.chance, women, 0, len(women))
    for man in range(len(women)):
        assign(lists, walk, man, women[man])
    find_suitors(lists, walk.seats, walk.suitors, True)


@subroutine
def cost(lists: Lists, walk: Walk) -> int:
    return int(lists.left_count * (walk.suitors.courting.used[0] + 1) - walk.seats.size[0])


@subroutine
def note_errors(lists: Lists, walk: Walk) -> int:
    """For each man with a candidate, note who has her and by how much she would gain. Returns how many there are."""
    courting, seats = walk.suitors.courting, walk.seats
    count: int = courting.used[0]
    for slot in range(count):
        pair = walk.suitors.candidate[courting.members[slot]]
        woman = lists.other[pair]
        gain = lists.rank[seats.cutoff[woman]] - lists.rank[lists.twin[pair]] if seats.load[woman] else 0
        walk.moves[slot, _MAN], walk.moves[slot, _ERROR] = courting.members[slot], 1 + gain
        walk.moves[slot, _RIVAL] = walk.assigned[_MAN_OF, woman - lists.left_count]
    return count


@subroutine
def largest_error(walk: Walk, count: int, one: int, another: int) -> tuple[int, int]:
    """The two men of the noted swap with the largest error that involves neither of those, at random among equals."""
    chosen, largest, equals = (NOBODY, NOBODY), 0, 0
    for slot in range(count):
        man, rival, error = walk.moves[slot, _MAN], walk.moves[slot, _RIVAL], walk.moves[slot, _ERROR]
        if error >= largest and man != one and man != another and rival != one and rival != another:
            equals, largest = equals + 1 if error == largest else 1, error
            if equals == 1 or below(walk.seats.chance, equals) == 0:
                chosen = (man, rival)
    return chosen


@subroutine
def kick(lists: Lists, walk: Walk) -> tuple[int, int]:
    """A single man and whoever has a woman drawn from his list; with no single, any two men."""
    chance, singles, size = walk.seats.chance, walk.suitors.free_left, walk.assigned.shape[1]
    if singles.used[0] == 0:
        return below(chance, size), below(chance, size)
    man = singles.members[below(chance, singles.used[0])]
    woman = lists.other[lists.start[man] + below(chance, lists.start[man + 1] - lists.start[man])]
    return man, walk.assigned[_MAN_OF, woman - lists.left_count]


@subroutine
def swap(lists: Lists, walk: Walk, man: int, rival: int) -> None:
    if man == rival:
        return
    for each in (man, rival):
        if each < lists.left_count and walk.seats.partner[each] != NOBODY:
            unseat(lists, walk.seats, walk.seats.partner[each])
    his, theirs = walk.assigned[_WOMAN_OF, man], walk.assigned[_WOMAN_OF, rival]
    for each, woman in ((man, theirs), (rival, his)):
        assign(lists, walk, each, woman)
    revise_suitors(lists, walk.seats, walk.suitors)


@subroutine
def assign(lists: Lists, walk: Walk, man: int, woman: int) -> None:
    """The two are matched if they are acceptable to each other."""
    walk.assigned[_WOMAN_OF, man], walk.assigned[_MAN_OF, woman] = woman, man
    if man < lists.left_count:
        for pair in range(lists.start[man], lists.start[man + 1]):
            if lists.other[pair] == lists.left_count + woman and lists.capacity[lists.other[pair]] > 0:
                seat(lists, walk.seats, pair)


run_adaptive_search = partial(LocalSearch, adaptive_search)
