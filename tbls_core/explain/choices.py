"""Who got which choice, and how a lottery would do."""

from typing import NamedTuple

import numpy as np

from tbls_core.model.allocation import Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints
from tbls_core.solver import solve
from tbls_core.solvers.best.proposals import lottery

_MOST_LOTTERIES, _FEWEST_LOTTERIES = 200, 10
_LOTTERY_EFFORT = 2_000_000  # pairs times lotteries: a fraction of a second
_SLOWER_IN_PYTHON = 10


class Lotteries(NamedTuple):
    """By seed, from 0. First choices are those of one draw for all places, which gives more than a draw at each."""

    sizes: Ints
    first_choices: Ints


def one_lottery(instance: Instance, seed: int) -> Ints:
    """The students propose, once the ties are broken by lot. It honours every rule."""
    return lottery(instance.lists, instance.limits, seed) if instance.limits else solve(instance, "gs", seed).matching


def lotteries(instance: Instance) -> Lotteries:
    lists, pairs = instance.lists, max(instance.lists.pair_count, 1)
    affordable = min(_LOTTERY_EFFORT // (pairs * _SLOWER_IN_PYTHON), _MOST_LOTTERIES)
    slow = max(affordable, _FEWEST_LOTTERIES) if instance.limits else affordable * instance.ranks_on[0]
    drawn = [lists.rank[lottery(lists, instance.limits, seed)] for seed in range(slow)]
    count = np.clip(_LOTTERY_EFFORT // pairs, _FEWEST_LOTTERIES, _MOST_LOTTERIES)
    sizes = [*map(len, drawn)] if instance.limits else [solve(instance, "gs", seed).size for seed in range(count)]
    return Lotteries(np.array(sizes), np.array([np.count_nonzero(ranks == 1) for ranks in drawn]))


def choice_counts(allocation: Allocation, side: int, most: int = 8) -> dict[str, int]:
    """How many of a side's partners are a first choice, a second, and so on; the last bar takes in the rest."""
    lists, pairs = allocation.instance.written, allocation.pair[allocation.pair != NOBODY]
    ranks = lists.rank[lists.twin[pairs] if side else pairs]
    worst = int(ranks.max(initial=0))
    # A long list has too many ranks for a bar each, so they are grouped.
    width = -(-worst // most) if worst > 3 * most else 1
    counts = np.bincount(np.minimum((ranks - 1) // width, most - 1)).tolist()
    spans = [(at * width + 1, worst if at == len(counts) - 1 else (at + 1) * width) for at in range(len(counts))]
    return {
        str(first) if first == last else f"{first}–{last}": count
        for (first, last), count in zip(spans, counts, strict=True)
    }


def first_wishes(instance: Instance) -> np.ndarray:
    """By agent: how many put this place first. Someone with several first choices is shared among them."""
    lists, count = instance.written, instance.written.pair_count
    firsts = np.flatnonzero(lists.rank[:count] == 1)
    shares = 1 / (lists.tie_end[firsts] - lists.tie_start[firsts])
    return np.bincount(lists.other[firsts], shares, len(lists.capacity))
