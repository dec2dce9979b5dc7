"""Shuffling a problem's agents, so that the order of the file plays no part in the search.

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
    """A problem with its agents in a random order, and the way back to the original's pair numbers."""

    problem: Problem
    pairs: Ints  # by its pair: the number in the original

    def original(self, matching: Ints) -> Ints:
        """Renumber a matching from the shuffled problem to the original."""
        return np.sort(self.pairs[matching])

    def own(self, matching: Ints) -> Ints:
        """Renumber a matching from the original problem to the shuffled one."""
        return np.flatnonzero(np.isin(self.pairs, matching))


def shuffled(instance: Instance, problem: Problem, seed: int) -> Shuffled:
    """Shuffle a problem. The order depends only on the seed and the agents' names, which ``instance`` gives."""
    lists, left_count, count = problem.lists, problem.lists.left_count, problem.lists.pair_count
    order = np.concatenate([_order_by_lot(instance.left, seed), left_count + _order_by_lot(instance.right, seed)])
    new_number = np.argsort(order)
    left, right = new_number[lists.owner[:count]], new_number[lists.other[:count]] - left_count
    position = lists.tie_start[:count] - lists.start[lists.owner[:count]]
    ranked = Ranked(left, right, lists.rank[:count], lists.rank[lists.twin[:count]], position)
    new_lists, pairs = ranked_lists(left_count, lists.capacity[order], ranked, left_turn=right, right_turn=left)
    limits = problem.limits and _shuffled_limits(problem.limits, order, pairs, seed)
    minimums = problem.minimums and Minimums(*(by_agent[order] for by_agent in problem.minimums))
    kept = None if problem.kept is None else problem.kept[pairs]
    wishes = problem.size_wishes and problem.size_wishes._replace(least=problem.size_wishes.least[order])
    return Shuffled(
        replace(problem, lists=new_lists, limits=limits, minimums=minimums, kept=kept, size_wishes=wishes), pairs
    )


def _shuffled_limits(limits: Limits, agent_order: Ints, pairs: Ints, seed: int) -> Limits:
    order = _order_by_lot(limits.names, seed)
    new_number = np.append(np.argsort(order), NOBODY).astype(np.int32)
    names = tuple(limits.names[supervisor] for supervisor in order.tolist())
    return Limits(names, limits.capacity[order], new_number[limits.of[agent_order]], limits.rank[pairs])


def _order_by_lot(names: Sequence[str], seed: int) -> Ints:
    """Return the positions of the names, sorted by a hash of each name with the seed."""
    salt = int(seed).to_bytes(8, "little")
    numbers = b"".join(blake2b(salt + name.encode(errors="surrogatepass"), digest_size=8).digest() for name in names)
    return np.argsort(np.frombuffer(numbers, "<u8"))
