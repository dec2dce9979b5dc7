"""Who got which choice, and how a lottery would do."""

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


class Lotteries(NamedTuple):
    """By seed, from 0."""

    sizes: Ints
    first_choices: Ints


def one_lottery(instance: Instance, seed: int) -> Allocation:
    """The students propose, and one draw settles the ties of every place. It fills no minimum.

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
    counts = np.ones(lists.pair_count + 1, bool)
    counts[pair_numbers(lists, by_hand.student, by_hand.place)] = False
    ranks = [lists.rank[pairs[counts[pairs]]] for pairs in lottery_matchings(instance)]
    return Lotteries(np.array([*map(len, ranks)]), np.array([np.count_nonzero(each == 1) for each in ranks]))


def choice_counts(allocation: Allocation, side: int, most: int = 8, down_to: int = 0) -> dict[str, int]:
    """Count a side's partners that are a first choice, a second, and so on, in at most ``most`` bars.

    The last bar takes in the rest. The bars reach at least the rank ``down_to``, so that allocations can share them.
    """
    lists, pairs = allocation.instance.written, allocation.pair[allocation.choice > 0]
    ranks = lists.rank[lists.twin[pairs] if side else pairs]
    worst = int(ranks.max(initial=down_to))
    # A long list has too many ranks for a bar each, so they are grouped.
    width = -(-worst // most) if worst > 3 * most else 1
    bars = min(-(-worst // width), most)
    counts = np.bincount(np.minimum((ranks - 1) // width, most - 1), minlength=bars).tolist()
    spans = [(at * width + 1, worst if at == len(counts) - 1 else (at + 1) * width) for at in range(len(counts))]
    return {
        str(first) if first == last else f"{first}–{last}": count
        for (first, last), count in zip(spans, counts, strict=True)
    }


def first_wishes(instance: Instance) -> np.ndarray:
    """By agent: how many put this place first. Someone with several first choices is shared among them."""
    lists, count = instance.written, instance.written.pair_count
    firsts = np.flatnonzero((lists.rank[:count] == 1) & ~instance.gave_no_choices[lists.owner[:count]])
    shares = 1 / (lists.tie_end[firsts] - lists.tie_start[firsts])
    return np.bincount(lists.other[firsts], shares, len(lists.capacity))
