"""Telling the improvements of ``best`` as chains of people who moved, in a log that the player can show.

In a chain each student takes the seat that the next one leaves. It closes on itself, or ends at a seat that was empty
or with a student who is left out.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tbls_core.model.lists import NOBODY, Ints, Lists, nobody
from tbls_core.model.problem import Problem
from tbls_core.runs.events import Event, Move
from tbls_core.runs.summaries import Summary, with_summaries
from tbls_core.runs.trace import Trace, empty_trace

_MOST_MOVERS = 5000  # in an improvement that is told chain by chain
_MOST_TRIALS, _TRIAL_PAIRS = 1000, 5_000_000  # of chains on their own: so many, or this over the instance's pairs

Chain = list[int]  # students


class Improvement(NamedTuple):
    iteration: int
    matching: Ints


def trace_of(problem: Problem, found: Sequence[Improvement], iterations: int) -> Trace:
    """The first that was found is the opening. A chain that is an improvement by itself gets a row of its own."""
    lists = problem.lists
    trials = min(_MOST_TRIALS, _TRIAL_PAIRS // max(lists.pair_count, 1)) // len(found)
    rows = [Summary(0, found[0].matching, True, Move.START)]
    for (_, before), (iteration, after) in pairwise(found):
        for matching, chains in _steps(problem, before, after, trials):
            rows.append(Summary(iteration, matching, True, Move.IMPROVEMENT, _events(chains)))
    if iterations > rows[-1].iteration:
        rows.append(Summary(iterations, rows[-1].matching, False))
    return with_summaries(empty_trace(lists), rows)


def _events(chains: list[Chain]) -> list[tuple[Event, int]]:
    return [(Event.FOLLOWS if at else Event.LEADS, student) for chain in chains for at, student in enumerate(chain)]


def _steps(problem: Problem, before: Ints, after: Ints, trials: int) -> Iterator[tuple[Ints, list[Chain]]]:
    """Stable matchings, each better than the last, that lead from one to the other, with the chains that make each."""
    lists = problem.lists
    if problem.most_each > 1:  # a student would be in several chains, and the log names only students
        yield after, []
        return
    seats, target = _seats(lists, before), _seats(lists, after)
    chains = chains_between(lists, seats, target) if np.count_nonzero(seats != target) <= _MOST_MOVERS else []
    now, end, at = problem.score(before), problem.score(after), 0
    while at < len(chains) > 1 and trials:
        tried = seats.copy()
        tried[chains[at]] = target[chains[at]]
        matching, trials = tried[tried != NOBODY], trials - 1
        new = problem.score(matching)
        if end < new < now and problem.is_stable(matching):
            yield matching, [chains.pop(at)]
            seats, now, at = tried, new, 0
        else:
            at += 1
    yield after, chains


def _seats(lists: Lists, matching: Ints) -> Ints:
    seats = nobody(lists.left_count)
    seats[lists.owner[matching]] = matching
    return seats


def chains_between(lists: Lists, before: Ints, after: Ints) -> list[Chain]:
    """For seats by student. Those that gain the most come first, and none passes through a place twice."""
    movers = np.flatnonzero(before != after)
    unplaced = len(lists.capacity)  # as a rank, worse than any
    old, new = (np.where(seats[movers] == NOBODY, unplaced, lists.rank[seats[movers]]) for seats in (before, after))
    source, target = (np.where(each[movers] == NOBODY, NOBODY, lists.other[each[movers]]) for each in (before, after))
    gain = dict(zip(movers.tolist(), (old - new).tolist(), strict=True))
    # The moves are arcs between places. An arc with no student, to or from NOBODY, stands for an empty seat.
    arcs: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    growth = np.bincount(target + 1, minlength=unplaced + 1) - np.bincount(source + 1, minlength=unplaced + 1)
    for place in np.flatnonzero(growth[1:]).tolist():
        start, end = (place, NOBODY) if growth[place + 1] > 0 else (NOBODY, place)
        arcs[start] += [(end, NOBODY)] * abs(growth[place + 1])
    for student, start, end in zip(movers.tolist(), source.tolist(), target.tolist(), strict=True):
        arcs[start].append((end, student))
    chains = [[student for student in cycle if student != NOBODY] for cycle in _cycles(arcs)]
    return sorted(chains, key=lambda chain: (-sum(map(gain.__getitem__, chain)), len(chain)))


def _cycles(arcs: dict[int, list[tuple[int, int]]]) -> Iterator[list[int]]:
    """Use up a graph in which as many arcs enter each node as leave it. A cycle through NOBODY begins there."""
    for first in sorted(arcs):
        depth, labels = {first: 0}, []
        node = first
        while arcs[node]:
            node, label = arcs[node].pop()
            labels.append(label)
            if node not in depth:
                depth[node] = len(labels)
                continue
            yield labels[depth[node] :]
            del labels[depth[node] :]
            while len(depth) > len(labels) + 1:
                depth.popitem()
