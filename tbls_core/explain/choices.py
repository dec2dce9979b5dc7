"""Who got which choice, and how many a lottery would place."""

import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.runs.result import Result
from tbls_core.solver import solve

_MOST_LOTTERIES, _FEWEST_LOTTERIES = 200, 10
_LOTTERY_EFFORT = 2_000_000  # pairs times lotteries: a fraction of a second


def lottery_sizes(instance: Instance) -> Ints:
    """The sizes that Gale-Shapley gives after lotteries with seeds 0, 1, 2 and so on."""
    count = np.clip(_LOTTERY_EFFORT // max(instance.lists.pair_count, 1), _FEWEST_LOTTERIES, _MOST_LOTTERIES)
    return np.array([solve(instance, "gs", seed).size for seed in range(count)])


def loads(result: Result) -> Ints:
    """By agent: how many partners it has."""
    lists = result.instance.lists
    ends = np.concatenate([lists.owner[result.matching], lists.other[result.matching]])
    return np.bincount(ends, minlength=len(lists.capacity))


def choice_counts(result: Result, side: int, most: int = 8) -> dict[str, int]:
    """How many of a side's partners are a first choice, a second, and so on; the last bar takes in the rest."""
    lists = result.instance.lists
    ranks = lists.rank[lists.twin[result.matching] if side else result.matching]
    worst = int(ranks.max(initial=0))
    # A long list has too many ranks for a bar each, so they are grouped.
    width = -(-worst // most) if worst > 3 * most else 1
    counts = np.bincount(np.minimum((ranks - 1) // width, most - 1)).tolist()
    spans = [(at * width + 1, worst if at == len(counts) - 1 else (at + 1) * width) for at in range(len(counts))]
    return {
        str(first) if first == last else f"{first}–{last}": count
        for (first, last), count in zip(spans, counts, strict=True)
    }
