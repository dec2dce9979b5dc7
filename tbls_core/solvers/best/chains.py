"""Describing the improvements of ``best`` as chains of students who moved, in a log that the player can show.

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

_MOST_MOVERS = 5000  # an improvement that moves more students is logged without its chains
# Trying a chain by itself checks every pair. So a run has this many trials, or fewer if it would check too many pairs.
_MOST_TRIALS = 1000
_MOST_PAIRS_CHECKED = 5_000_000

Chain = list[int]  # students


class Improvement(NamedTuple):
    """A stable matching that was the best so far, and the iteration at which it was found."""

    iteration: int
    matching: Ints


class _Arc(NamedTuple):
    """A move to a place, or to NOBODY. With NOBODY as its student, it stands for a seat that is or becomes empty."""

    target: int
    student: int


def trace_of(problem: Problem, improvements: Sequence[Improvement], iterations: int) -> Trace:
    """Return the log of a run, given its improvements in order. The first of them is the opening matching.

    A chain that is an improvement by itself gets a row of its own.
    """
    lists = problem.lists
    trials = min(_MOST_TRIALS, _MOST_PAIRS_CHECKED // max(lists.pair_count, 1)) // len(improvements)
    rows = [Summary(0, improvements[0].matching, True, Move.START)]
    for (_, before), (iteration, after) in pairwise(improvements):
        for matching, chains in _steps(problem, before, after, trials):
            rows.append(Summary(iteration, matching, True, Move.IMPROVEMENT, _events(chains)))
    if iterations > rows[-1].iteration:
        rows.append(Summary(iterations, rows[-1].matching, False))
    return with_summaries(empty_trace(lists), rows)


def _events(chains: list[Chain]) -> list[tuple[Event, int]]:
    events = []
    for first, *followers in filter(None, chains):
        events.append((Event.LEADS, first))
        events += [(Event.FOLLOWS, student) for student in followers]
    return events


def _steps(problem: Problem, before: Ints, after: Ints, trials: int) -> Iterator[tuple[Ints, list[Chain]]]:
    """Yield ever better stable matchings from ``before`` to ``after``, each with the chains that lead to it."""
    lists = problem.lists
    if problem.most_each > 1:  # a student would be in several chains, and the log names only students
        yield after, []
        return
    seats, target = _seats(lists, before), _seats(lists, after)
    chains = chains_between(lists, seats, target) if np.count_nonzero(seats != target) <= _MOST_MOVERS else []
    score, final_score = problem.score(before), problem.score(after)
    position = 0
    while len(chains) > 1 and position < len(chains) and trials > 0:
        trials -= 1
        chain, new_seats = chains[position], seats.copy()
        new_seats[chain] = target[chain]
        matching = new_seats[new_seats != NOBODY]
        new_score = problem.score(matching)
        if final_score < new_score < score and problem.is_stable(matching):
            yield matching, [chains.pop(position)]
            seats, score, position = new_seats, new_score, 0
        else:
            position += 1
    yield after, chains


def _seats(lists: Lists, matching: Ints) -> Ints:
    """By student: their pair in the matching, or NOBODY."""
    seats = nobody(lists.left_count)
    seats[lists.owner[matching]] = matching
    return seats


def chains_between(lists: Lists, before: Ints, after: Ints) -> list[Chain]:
    """Split the difference between two matchings, each given as a pair by student, into chains.

    The chains that gain the most ranks come first. None passes through a place twice.
    """
    movers = np.flatnonzero(before != after)
    agent_count = len(lists.capacity)

    def ranks(pairs: Ints) -> Ints:
        return np.where(pairs == NOBODY, agent_count, lists.rank[pairs])  # no place is worse than any rank

    def places(pairs: Ints) -> Ints:
        return np.where(pairs == NOBODY, NOBODY, lists.other[pairs])

    gain = dict(zip(movers.tolist(), (ranks(before[movers]) - ranks(after[movers])).tolist(), strict=True))
    source, target = places(before[movers]), places(after[movers])

    # The moves are arcs between places. Arcs for the empty seats make as many leave each place as enter it.
    arcs: defaultdict[int, list[_Arc]] = defaultdict(list)
    arrivals = np.bincount(target[target != NOBODY], minlength=agent_count)
    growth = arrivals - np.bincount(source[source != NOBODY], minlength=agent_count)
    for place in np.flatnonzero(growth).tolist():
        start, end = (place, NOBODY) if growth[place] > 0 else (NOBODY, place)
        arcs[start] += [_Arc(end, NOBODY)] * abs(growth[place])
    for student, start, end in zip(movers.tolist(), source.tolist(), target.tolist(), strict=True):
        arcs[start].append(_Arc(end, student))
    chains = [[student for student in cycle if student != NOBODY] for cycle in _cycles(arcs)]
    return sorted(chains, key=lambda chain: (-sum(gain[student] for student in chain), len(chain)))


def _cycles(arcs: dict[int, list[_Arc]]) -> Iterator[list[int]]:
    """Split a graph into cycles, and yield the students on each. The arcs are used up.

    As many arcs must enter each node as leave it. A cycle through NOBODY begins there.
    """
    for first in sorted(arcs):
        depth, path = {first: 0}, []
        node = first
        while arcs[node]:
            node, student = arcs[node].pop()
            path.append(student)
            if node not in depth:
                depth[node] = len(path)
                continue
            yield path[depth[node] :]
            del path[depth[node] :]
            while len(depth) > len(path) + 1:
                depth.popitem()
