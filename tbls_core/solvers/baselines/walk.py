"""What the five local searches share: their state, their random start, and keeping the largest stable matching."""

from typing import Any, NamedTuple

import numpy as np

from tbls_core.compiled.chance import below, shuffle
from tbls_core.compiled.compiler import subroutine
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints, Lists, counting, nobody, zeros
from tbls_core.solvers.baselines.seats import Seats, empty_seats, has_room, seat, shuffle_ties, unseat
from tbls_core.solvers.baselines.suitors import Suitors, empty_suitors, find_suitors

RANDOM_MOVE_CHANCE = 0.03  # how often MCS, MCA and HR satisfy a random blocking pair in place of the best

_PROGRESS = np.dtype(
    [
        ("iteration", np.int64),  # the latest one, or -1 before the start
        ("best_size", np.int64),  # of the largest stable matching so far, or -1 if there has been none
        ("perfect_size", np.int64),  # the size at which one side is full, and the search stops
    ]
)


class Permutation(NamedTuple):
    """The state of AS: a woman for every man. See ``adaptive.py``."""

    woman_of: Ints  # by man
    man_of: Ints  # by woman


class Swaps(NamedTuple):
    """Scratch space for AS: the swaps that it could make in one iteration."""

    man: Ints
    rival: Ints  # the man whose woman he would take
    error: Ints  # how bad the blocking pair is that the swap would mend


class Walk(NamedTuple):
    """The state of a local search. Compiled code allocates nothing, so its scratch space is here too."""

    progress: Any  # a _PROGRESS record
    seats: Seats
    suitors: Suitors
    best: Ints  # a copy of ``seats.partner``, from when the best size was first reached
    reached_in: Ints  # by size: the iteration in which that became the best size, or NOBODY
    moves: Ints  # scratch space for LTIU: the entries of the blocking pairs that it could satisfy
    permutation: Permutation
    swaps: Swaps


def new_walk(instance: Instance, lists: Lists, seed: int) -> Walk:
    """The state before the first iteration."""
    perfect_size = min(lists.left_count, instance.places)
    longer_side = max(len(instance.left), len(instance.right))
    return Walk(
        progress=np.array([(-1, -1, perfect_size)], _PROGRESS)[0],
        seats=empty_seats(lists, seed),
        suitors=empty_suitors(lists),
        best=nobody(lists.left_count),
        reached_in=nobody(lists.left_count + 1),
        moves=zeros(longer_side),
        permutation=Permutation(counting(longer_side), counting(longer_side)),
        swaps=Swaps(zeros(longer_side), zeros(longer_side), zeros(longer_side)),
    )


@subroutine
def is_stable(walk: Walk) -> bool:
    return bool(walk.suitors.courting.used[0] == 0)


@subroutine
def begin_iteration(lists: Lists, walk: Walk, limit: int) -> bool:
    """Keep the matching if it is stable and the largest yet, and then count another iteration.

    Returns False, and counts none, if the search has done iteration ``limit`` or has found a perfect matching.
    """
    progress, size = walk.progress, walk.seats.size[0]
    if progress.iteration >= 0 and is_stable(walk) and size > progress.best_size:
        progress.best_size = size
        walk.reached_in[size] = progress.iteration
        for agent in range(lists.left_count):
            walk.best[agent] = walk.seats.partner[agent]
    if progress.iteration >= limit or progress.best_size == progress.perfect_size:
        return False
    progress.iteration += 1
    return True


@subroutine
def order_ties(lists: Lists, seats: Seats) -> None:
    """Shuffle the left side's ties. Sort the right side's by the agents' numbers, as the authors' code does."""
    shuffle_ties(lists, seats, 0, lists.pair_count)
    # The pairs come in the order of their left agents. During this loop, ``position`` at the head of each tie on the
    # right is borrowed to hold the next position to fill.
    for pair in range(lists.pair_count):
        tie = lists.tie_start[lists.twin[pair]]
        seats.order[seats.position[tie]] = lists.twin[pair]
        seats.position[tie] += 1
    for position in range(lists.pair_count, 2 * lists.pair_count):
        seats.position[seats.order[position]] = position


@subroutine
def start_at_random(lists: Lists, walk: Walk) -> None:
    """Make a new random matching. In random order, each left agent draws a name from its list, and joins if it can."""
    seats = walk.seats
    for agent in range(lists.left_count):
        if seats.partner[agent] != NOBODY:
            unseat(lists, seats, seats.partner[agent])
    shuffle(seats.chance, seats.turn_order, 0, lists.left_count)
    for turn in range(lists.left_count):
        agent = seats.turn_order[turn]
        first, end = lists.start[agent], lists.start[agent + 1]
        if first < end:
            pair = first + below(seats.chance, end - first)
            if has_room(lists, seats, lists.other[pair]):
                seat(lists, seats, pair)
    find_suitors(lists, seats, walk.suitors, True)


@subroutine
def random_blocking_pair(walk: Walk) -> int:
    """The entry of an undominated blocking pair, drawn at random. There must be one."""
    courting = walk.suitors.courting
    suitor = courting.members[below(walk.seats.chance, courting.used[0])]
    entry: int = walk.suitors.candidate[suitor]
    return entry
