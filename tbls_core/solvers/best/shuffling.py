"""The lottery that stands in for the order of the file.

Every agent draws a number from the seed and its name. The search sees the agents in that order alone, so it cannot
favour the first row, and sorting a spreadsheet changes nothing that it does.
"""

from collections.abc import Sequence
from dataclasses import replace
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints, Ranked, ranked_lists
from tbls_core.model.problem import Problem
from tbls_core.model.rules import Limits, Minimums


class Shuffled(NamedTuple):
    problem: Problem
    pairs: Ints  # by its pair: the number in the original

    def original(self, matching: Ints) -> Ints:
        return np.sort(self.pairs[matching])

    def own(self, matching: Ints) -> Ints:
        return np.flatnonzero(np.isin(self.pairs, matching))


def shuffled(instance: Instance, problem: Problem, seed: int) -> Shuffled:
    """The instance gives the problem's agents their names."""
    lists, split, count = problem.lists, problem.lists.left_count, problem.lists.pair_count
    order = np.concatenate([_drawn(instance.left, seed), split + _drawn(instance.right, seed)])
    number = np.argsort(order)
    left, right = number[lists.owner[:count]], number[lists.other[:count]] - split
    position = lists.tie_start[:count] - lists.start[lists.owner[:count]]
    ranked = Ranked(left, right, lists.rank[:count], lists.rank[lists.twin[:count]], position)
    new, pairs = ranked_lists(split, lists.capacity[order], ranked, left_turn=right, right_turn=left)
    limits = problem.limits and _shuffled_limits(problem.limits, order, pairs, seed)
    minimums = problem.minimums and Minimums(*(by_agent[order] for by_agent in problem.minimums))
    kept = None if problem.kept is None else problem.kept[pairs]
    wishes = problem.size_wishes and problem.size_wishes._replace(least=problem.size_wishes.least[order])
    return Shuffled(replace(problem, lists=new, limits=limits, minimums=minimums, kept=kept, size_wishes=wishes), pairs)


def _shuffled_limits(limits: Limits, agents: Ints, pairs: Ints, seed: int) -> Limits:
    order = _drawn(limits.names, seed)
    number = np.append(np.argsort(order), NOBODY).astype(np.int32)
    names = tuple(limits.names[at] for at in order.tolist())
    return Limits(names, limits.capacity[order], number[limits.of[agents]], limits.rank[pairs])


def _drawn(names: Sequence[str], seed: int) -> Ints:
    salt = int(seed).to_bytes(8, "little")
    numbers = b"".join(blake2b(salt + name.encode(errors="surrogatepass"), digest_size=8).digest() for name in names)
    return np.argsort(np.frombuffer(numbers, "<u8"))
