"""A set of small whole numbers that adds, removes and draws at random in constant time."""

from typing import NamedTuple

import numpy as np

from tbls_core.compiled.chance import Chance, below
from tbls_core.compiled.compiler import subroutine
from tbls_core.model.lists import NOBODY, Ints


class Pool(NamedTuple):
    """A set, held in arrays of fixed size so that compiled code need not allocate."""

    members: Ints  # the first ``used[0]`` are the set
    slot: Ints  # by number: where it is in ``members``, or NOBODY
    used: Ints  # one item, the size of the set; it is an array so that compiled code can change it


def empty_pool(numbers: int) -> Pool:
    """An empty set that can hold any of 0 .. numbers - 1."""
    return Pool(np.empty(numbers, np.int32), np.full(numbers, NOBODY, np.int32), np.zeros(1, np.int32))


def pool_of(numbers: int, members: Ints) -> Pool:
    """A set that can hold any of 0 .. numbers - 1, and begins with these distinct members."""
    pool = empty_pool(numbers)
    pool.members[: len(members)] = members
    pool.slot[members] = np.arange(len(members))
    pool.used[0] = len(members)
    return pool


@subroutine
def add(pool: Pool, number: int) -> None:
    """Add a number, unless it is a member already."""
    if pool.slot[number] == NOBODY:
        pool.members[pool.used[0]] = number
        pool.slot[number] = pool.used[0]
        pool.used[0] += 1


@subroutine
def remove(pool: Pool, number: int) -> None:
    """Remove a number, which must be a member. The last member moves into its slot."""
    pool.used[0] -= 1
    last, slot = pool.members[pool.used[0]], pool.slot[number]
    pool.members[slot] = last
    pool.slot[last] = slot
    pool.slot[number] = NOBODY


@subroutine
def pop_random(pool: Pool, chance: Chance) -> int:
    """Remove a random member and return it. The set must not be empty."""
    number: int = pool.members[below(chance, pool.used[0])]
    remove(pool, number)
    return number


@subroutine
def pop_last(pool: Pool) -> int:
    """Remove the member in the last slot and return it. The set must not be empty."""
    number: int = pool.members[pool.used[0] - 1]
    remove(pool, number)
    return number


@subroutine
def clear(pool: Pool) -> None:
    """Remove all the members."""
    for slot in range(pool.used[0]):
        pool.slot[pool.members[slot]] = NOBODY
    pool.used[0] = 0
