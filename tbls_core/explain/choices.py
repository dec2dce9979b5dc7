"""Who got which choice, and how a lottery would do."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tbls_core.model.allocation import Allocation, ManualSeat
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, pair_numbers
from tbls_core.model.problem import Problem
from tbls_core.solvers.best.proposals import lottery

_MOST_LOTTERIES, _FEWEST_LOTTERIES = 200, 5
_LOTTERY_EFFORT = 300_000  # pairs times lotteries: a fraction of a second
_PASSES_TO_CLOSE = 5  # about so many are made in one lottery, where places that are too small close
_GROUPED_FROM = 3  # ranks are grouped when there are more than this many times as many as there are bars


class Lotteries(NamedTuple):
    """The totals of several lotteries. Each array is by seed, from 0."""

    sizes: Ints
    first_choices: Ints


def one_lottery(instance: Instance, seed: int) -> Allocation:
    """Allocate by lottery: the students propose, and one draw settles every place's ties. No minimum is filled.

    A fresh draw at each place would give far fewer first choices, and so flatter whatever is compared with it.
    """
    lists, pairs = instance.lists, lottery(Problem.of(instance), seed)
    ends = zip(lists.owner[pairs].tolist(), lists.other[pairs].tolist(), strict=True)
    return Allocation.of(instance, ((instance.names[student], instance.names[place]) for student, place in ends))


def lottery_matchings(instance: Instance) -> Iterator[Ints]:
    """Yield the pairs of ``one_lottery`` with the seeds from 0, as many times as a fraction of a second allows."""
    problem = Problem.of(instance)
    effort = instance.lists.pair_count * (_PASSES_TO_CLOSE if problem.may_close.any() else 1)
    draws = np.clip(_LOTTERY_EFFORT // max(effort, 1), _FEWEST_LOTTERIES, _MOST_LOTTERIES)
    return (lottery(problem, seed) for seed in range(draws))


def lotteries(instance: Instance, moves: Sequence[ManualSeat] = ()) -> Lotteries:
    """Return the totals of ``lottery_matchings``. The moves by hand, which the instance fixes, do not count."""
    lists = instance.lists
    by_hand = Allocation.of(instance, ((seat.student, seat.place) for seat in moves if seat.place is not None))
    is_counted = np.ones(lists.pair_count + 1, bool)  # by pair, with one more item for NOBODY
    is_counted[pair_numbers(lists, by_hand.student, by_hand.place)] = False
    ranks_by_seed = [lists.rank[pairs[is_counted[pairs]]] for pairs in lottery_matchings(instance)]
    return Lotteries(
        sizes=np.array([len(ranks) for ranks in ranks_by_seed]),
        first_choices=np.array([np.count_nonzero(ranks == 1) for ranks in ranks_by_seed]),
    )


def choice_counts(allocation: Allocation, side: int, most: int = 8, down_to: int = 0) -> dict[str, int]:
    """Count a side's partners that are a first choice, a second, and so on, in at most ``most`` bars.

    ``side`` is 0 for the students and 1 for the places. The result is by each bar's label, such as "1" or "8–12".
    The last bar takes in the rest. The bars reach at least the rank ``down_to``, so that allocations can share them.
    """
    lists, pairs = allocation.instance.written, allocation.pair[allocation.choice > 0]
    ranks = lists.rank[lists.twin[pairs] if side else pairs]
    worst = int(ranks.max(initial=down_to))
    # A long list has too many ranks for a bar each, so they are grouped.
    ranks_per_bar = math.ceil(worst / most) if worst > _GROUPED_FROM * most else 1
    bars = min(math.ceil(worst / ranks_per_bar), most)
    counts = np.bincount(np.minimum((ranks - 1) // ranks_per_bar, most - 1), minlength=bars).tolist()
    counts_by_label = {}
    for bar, count in enumerate(counts):
        first = bar * ranks_per_bar + 1
        last = worst if bar == len(counts) - 1 else (bar + 1) * ranks_per_bar
        counts_by_label[str(first) if first == last else f"{first}–{last}"] = count
    return counts_by_label


def first_wishes(instance: Instance) -> np.ndarray:
    """By agent: how many put this place first. Someone with several first choices is shared among them."""
    lists, count = instance.written, instance.written.pair_count
    firsts = np.flatnonzero((lists.rank[:count] == 1) & ~instance.gave_no_choices[lists.owner[:count]])
    shares = 1 / (lists.tie_end[firsts] - lists.tie_start[firsts])
    return np.bincount(lists.other[firsts], shares, len(lists.capacity))
