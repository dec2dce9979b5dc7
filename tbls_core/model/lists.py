"""Preference lists as flat arrays, whose memory grows with the acceptable pairs alone."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]

NOBODY = -1


class Lists(NamedTuple):
    """Every agent's list, laid end to end.

    *Agents* are numbered through the left side and on through the right. An *entry* is one name in one
    list, best first. An acceptable pair has two entries, each the other's *twin*, and is known by the one
    in the left agent's list: pairs are the entries ``0 .. pair_count - 1``.
    """

    left_count: int
    pair_count: int
    capacity: Ints  # by agent
    start: Ints  # agent v owns the entries start[v] .. start[v + 1] - 1
    owner: Ints  # by entry: whose list it is in
    other: Ints  # by entry: whom it names
    twin: Ints
    # By entry: from 1, and equal within a tie. Rules and ``restricted`` leave gaps, and a fixed pair stands first in
    # its student's list whatever its rank. So compare ``tie_start`` to tell which of two entries is preferred.
    rank: Ints
    tie_start: Ints  # by entry: the first entry of its tie, which also identifies the tie
    tie_end: Ints  # by entry: one past the last entry of its tie


def build_lists(
    left_count: int, capacity: Ints, left: Ints, right: Ints, left_key: Ints, right_key: Ints, order: Ints
) -> Lists:
    """Arrange acceptable pairs as lists. ``capacity`` is by agent.

    Pair ``i`` joins ``left[i]`` and ``right[i]``, each numbered from 0 on its own side; the pairs come in
    the order of the left side's lists, and ``order`` puts them in the order of the right side's. Neighbours
    in a list are tied when the owner's key for them is equal.
    """
    pair_count, agent_count = len(left), len(capacity)
    owner = np.concatenate([left, right[order] + left_count], dtype=np.int32)
    key = np.concatenate([left_key, right_key[order]], dtype=np.int32)
    twin = np.concatenate([order, order], dtype=np.int32)
    twin[order] = np.arange(pair_count, 2 * pair_count)
    start = np.concatenate([[0], np.cumsum(np.bincount(owner, minlength=agent_count))])

    opens_tie = np.ones(len(owner), dtype=bool)
    opens_tie[1:] = (owner[1:] != owner[:-1]) | (key[1:] != key[:-1])
    tie = np.cumsum(opens_tie, dtype=np.int32) - 1
    bounds = np.append(np.flatnonzero(opens_tie), len(owner)).astype(np.int32)
    rank = tie - tie[start[owner]] + 1
    arrays = (capacity.copy(), start, owner, owner[twin], twin, rank, bounds[tie], bounds[tie + 1])
    return Lists(left_count, pair_count, *(frozen(array.astype(np.int32, copy=False)) for array in arrays))


class Ranked(NamedTuple):
    """Acceptable pairs in any order, with their ranks. Agents are numbered from 0 on each side."""

    left: Ints
    right: Ints
    left_rank: Ints
    right_rank: Ints
    left_key: Ints  # orders the left side's lists, and is equal within a tie


def ranked_lists(left_count: int, capacity: Ints, pairs: Ranked, left_turn: Ints, right_turn: Ints) -> "Part":
    """Arrange pairs as lists, like ``build_lists``, but keep their ranks as given.

    ``left_turn`` and ``right_turn`` are by pair, and order the pairs within a tie on that side, lowest first.
    The result's ``pairs`` are positions in the ``pairs`` that were given, and need not ascend.
    """
    by_left = _in_list_order(pairs.left, pairs.left_key, left_turn)
    left, right, left_rank, right_rank, left_key = (column[by_left] for column in pairs)
    by_right = _in_list_order(right, right_rank, right_turn[by_left])
    lists = build_lists(left_count, capacity, left, right, left_key, right_rank, by_right)
    rank = np.concatenate([left_rank, right_rank[by_right]], dtype=np.int32)
    return Part(lists._replace(rank=frozen(rank)), by_left)


def _in_list_order(owner: Ints, key: Ints, turn: Ints) -> Ints:
    """Return the order that sorts by owner, then key, then turn.

    The three are packed into one 64-bit number if they fit, because that sorts several times faster.
    """
    key = key.astype(np.int64) - key.min(initial=0)
    owner_range, key_range, turn_range = (int(column.max(initial=0)) + 1 for column in (owner, key, turn))
    if owner_range * key_range * turn_range >= 2**63:
        return np.lexsort((turn, key, owner))
    return np.argsort((owner.astype(np.int64) * key_range + key) * turn_range + turn, kind="stable")


class Part(NamedTuple):
    """Some of an instance's pairs, as lists of their own. Ranks stay as they were, and so may skip."""

    lists: Lists
    pairs: Ints  # by pair: its number in the whole, ascending

    def within(self, matching: Ints) -> Ints:
        """Renumber a matching from the whole to this part. All of its pairs must be in the part."""
        return np.searchsorted(self.pairs, matching)


def restricted(lists: Lists, kept: Flags) -> Part:
    """Return lists of only those pairs for which ``kept`` is true."""
    is_kept_entry = np.concatenate([kept, kept[lists.twin[lists.pair_count :]]])
    entries, count = np.flatnonzero(is_kept_entry), int(kept.sum())
    new_number = np.concatenate([zeros(1), np.cumsum(is_kept_entry, dtype=np.int32)])  # by old entry: its new number
    arrays = (
        new_number[lists.start],
        lists.owner[entries],
        lists.other[entries],
        new_number[lists.twin[entries]],
        lists.rank[entries],
        new_number[lists.tie_start[entries]],
        new_number[lists.tie_end[entries]],
    )
    return Part(Lists(lists.left_count, count, frozen(lists.capacity), *map(frozen, arrays)), entries[:count])


def loads_of(lists: Lists, matching: Ints) -> Ints:
    """By agent: how many of these pairs it is in."""
    return np.bincount(np.concatenate([lists.owner[matching], lists.other[matching]]), minlength=len(lists.capacity))


def seats_of(lists: Lists) -> Ints:
    """By student: the most pairs that they can be in, given their capacity and the length of their list."""
    return np.minimum(lists.capacity, np.diff(lists.start))[: lists.left_count]


def pair_numbers(lists: Lists, students: Ints, places: Ints) -> Ints:
    """Return the number of the pair of ``students[i]`` and ``places[i]``, or NOBODY if they are not a pair."""
    agent_count, pair_count = len(lists.capacity), lists.pair_count
    # A student and a place are packed into one key. Each of the lists' keys is then looked up among those wanted.
    wanted = students.astype(np.int64) * agent_count + places
    if not len(wanted):
        return wanted
    distinct, slot_of_wanted = np.unique(wanted, return_inverse=True)
    keys = lists.owner[:pair_count].astype(np.int64) * agent_count + lists.other[:pair_count]
    slot_of_pair = np.minimum(np.searchsorted(distinct, keys), len(distinct) - 1)
    pairs = np.flatnonzero(distinct[slot_of_pair] == keys)
    pair_in_slot = nobody(len(distinct))
    pair_in_slot[slot_of_pair[pairs]] = pairs
    return np.where(places == NOBODY, NOBODY, pair_in_slot[slot_of_wanted])


def in_a_tie(lists: Lists) -> Flags:
    """By entry: whether it is ranked equal with another."""
    return lists.tie_end - lists.tie_start > 1


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Make the array read-only, in place, and return it."""
    array.flags.writeable = False
    return array


def read_only(lists: Lists) -> Lists:
    """Freeze the lists' arrays again. Pickling makes them writable, and Numba would compile anew for those."""
    return Lists(*lists[:2], *map(frozen, lists[2:]))


def zeros(size: int) -> Ints:
    return np.zeros(size, np.int32)


def nobody(size: int) -> Ints:
    return np.full(size, NOBODY, np.int32)


def counting(size: int) -> Ints:
    return np.arange(size, dtype=np.int32)
