"""What the five local searches share: their state, their start, and the memory of the largest stable matching."""

from typing import Any, NamedTuple

import numpy as np

from tbls_core.compiled.chance import below, shuffle
from tbls_core.compiled.compiler import subroutine
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints, Lists, counting, nobody, zeros
from tbls_core.solvers.baselines.seats import Seats, empty_seats, has_room, seat, shuffle_ties, unseat
from tbls_core.solvers.baselines.suitors import Suitors, find_suitors, no_suitors

RANDOM_MOVE = 0.03  # how often MCS, MCA and HR satisfy any pair in place of the best

_NOW = np.dtype([("iteration", np.int64), ("best_size", np.int64), ("perfect_size", np.int64)])


class Walk(NamedTuple):
    now: Any  # a _NOW record
    seats: Seats
    suitors: Suitors
    best: Ints  # ``seats.partner`` of the first of the largest stable matchings
    reached: Ints  # by size: the iteration in which the best came to have it, or NOBODY
    moves: Ints  # room for one iteration's notes, a row for each agent
    assigned: Ints  # AS's permutation of the women and, in row 1, its inverse


def new_walk(instance: Instance, lists: Lists, seed: int) -> Walk:
    now = np.array([(NOBODY, NOBODY, min(lists.left_count, instance.places))], _NOW)[0]
    longer = max(len(instance.left), len(instance.right))
    return Walk(
        now=now,
        seats=empty_seats(lists, seed),
        suitors=no_suitors(lists),
        best=nobody(lists.left_count),
        reached=nobody(lists.left_count + 1),
        moves=zeros(3 * longer).reshape(longer, 3),
        assigned=np.stack([counting(longer)] * 2),
    )


@subroutine
def goes_on(lists: Lists, walk: Walk, limit: int) -> bool:
    """Remember the matching if it is stable and the largest yet. Then begin another iteration, if one is due."""
    now, size = walk.now, walk.seats.size[0]
    if now.iteration >= 0 and walk.suitors.courting.used[0] == 0 and size > now.best_size:
        now.best_size, walk.reached[size] = size, now.iteration
        for agent in range(lists.left_count):
            walk.best[agent] = walk.seats.partner[agent]
    if now.iteration >= limit or now.best_size == now.perfect_size:
        return False
    now.iteration += 1
    return True


@subroutine
def order_ties(lists: Lists, seats: Seats) -> None:
    """Shuffle the left side's ties. In the right side's, the lower number comes first, as in the authors' code."""
    shuffle_ties(lists, seats, 0, lists.pair_count)
    # For now, ``position`` at the head of each tie is the next position to fill.
    for pair in range(lists.pair_count):
        tie = lists.tie_start[lists.twin[pair]]
        seats.order[seats.position[tie]] = lists.twin[pair]
        seats.position[tie] += 1
    for at in range(lists.pair_count, 2 * lists.pair_count):
        seats.position[seats.order[at]] = at


@subroutine
def start_at_random(lists: Lists, walk: Walk) -> None:
    """In random order, each left agent draws one from its list, and joins it if it has room."""
    seats = walk.seats
    for agent in range(lists.left_count):
        if seats.partner[agent] != NOBODY:
            unseat(lists, seats, seats.partner[agent])
    shuffle(seats.chance, seats.deck, 0, lists.left_count)
    for turn in range(lists.left_count):
        first, end = lists.start[seats.deck[turn]], lists.start[seats.deck[turn] + 1]
        if first < end:
            pair = first + below(seats.chance, end - first)
            if has_room(lists, seats, lists.other[pair]):
                seat(lists, seats, pair)
    find_suitors(lists, seats, walk.suitors, True)


@subroutine
def any_blocking_pair(walk: Walk) -> int:
    courting = walk.suitors.courting
    pair: int = walk.suitors.candidate[courting.members[below(walk.seats.chance, courting.used[0])]]
    return pair
