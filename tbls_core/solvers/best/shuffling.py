"""The lottery that stands in for the order of the file.

Every agent draws a number from the seed and its name. The search sees the agents in that order alone, so it cannot
favour the first row, and sorting a spreadsheet changes nothing that it does.
"""

from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, build_lists, frozen


class Shuffled(NamedTuple):
    instance: Instance
    pairs: Ints  # by its pair: the number in the original

    def original(self, matching: Ints) -> Ints:
        return np.sort(self.pairs[matching])

    def own(self, matching: Ints) -> Ints:
        return np.flatnonzero(np.isin(self.pairs, matching))


def shuffled(instance: Instance, seed: int) -> Shuffled:
    lists, count = instance.lists, instance.lists.pair_count
    left_order, right_order = _drawn(instance.left, seed), _drawn(instance.right, seed)
    left = np.argsort(left_order)[lists.owner[:count]]
    right = np.argsort(right_order)[lists.other[:count] - lists.left_count]
    left_rank, right_rank = lists.rank[:count], lists.rank[lists.twin[:count]]
    pairs = _in_list_order(left, left_rank, right)
    left, right, left_rank, right_rank = left[pairs], right[pairs], left_rank[pairs], right_rank[pairs]
    capacities = lists.capacity[lists.left_count :][right_order]
    order = _in_list_order(right, right_rank, left)
    new = build_lists(lists.left_count, capacities, left, right, left_rank, right_rank, order)
    new = new._replace(rank=frozen(np.concatenate([left_rank, right_rank[order]])))  # rules leave gaps in them
    if limits := instance.limits:
        of = np.concatenate([limits.of[: lists.left_count], limits.of[lists.left_count :][right_order]])
        limits = limits._replace(of=of, rank=limits.rank[pairs])
    names = (
        tuple(map(side.__getitem__, at.tolist()))
        for side, at in ((instance.left, left_order), (instance.right, right_order))
    )
    return Shuffled(Instance(next(names), next(names), new, instance.sides, limits=limits), pairs)


def _drawn(names: Sequence[str], seed: int) -> Ints:
    salt = int(seed).to_bytes(8, "little")
    numbers = b"".join(blake2b(salt + name.encode(errors="surrogatepass"), digest_size=8).digest() for name in names)
    return np.argsort(np.frombuffer(numbers, "<u8"))


def _in_list_order(owner: Ints, rank: Ints, other: Ints) -> Ints:
    return np.argsort((owner * (rank.max(initial=0) + 1) + rank) * (other.max(initial=0) + 1) + other)
