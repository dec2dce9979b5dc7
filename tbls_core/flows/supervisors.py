"""Assignments within supervisors' limits, by the same flow as those without.

A supervisor whose places have more seats than she may fill gets a *stand-in* for each seat too many. Stand-ins will sit
at any of her places and must all be seated, which leaves her limit to the students.
"""

from typing import NamedTuple

import numpy as np

from tbls_core.flows.assignment import Steps, best_assignment, best_with_most_firsts
from tbls_core.model.goals import Aim
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, nobody, ranked_lists
from tbls_core.model.rules import Limits

_OPEN = 2**30


class Bounds(NamedTuple):
    usable: Flags  # by pair
    must_fill: Flags  # by agent
    must_be_full: Flags  # by supervisor


def assignment_within(lists: Lists, limits: Limits, aim: Aim, bounds: Bounds | None = None) -> Steps[Ints]:
    """The largest and then the best, whether or not it is stable. Without ``bounds``, fixed students are seated."""
    students, count = lists.left_count, lists.pair_count
    usable, must_fill, must_be_full = bounds or Bounds(
        np.ones(count, bool), fixed_students(lists), np.zeros(len(limits.names), bool)
    )
    pairs, of = np.flatnonzero(usable), limits.of[students:]
    seats = np.minimum(lists.capacity[students:], np.bincount(lists.other[pairs] - students, minlength=len(of)))
    seats = np.minimum(seats, np.append(limits.capacity, _OPEN)[of])
    sitters, places, stand_ins = [lists.owner[pairs]], [lists.other[pairs] - students], 0
    supervised = np.flatnonzero(of != NOBODY)
    groups: dict[int, list[int]] = {}
    for place, supervisor in zip(supervised.tolist(), of[supervised].tolist(), strict=True):
        groups.setdefault(supervisor, []).append(place)
    for supervisor, own in groups.items():
        spare = max(int(seats[own].sum() - limits.capacity[supervisor]), 0)
        free = np.array(own)[~must_fill[students:][own]]
        sitters.append(np.repeat(students + stand_ins + np.arange(spare), len(free)))
        places.append(np.tile(free, spare))
        stand_ins += spare
    left, right = np.concatenate(sitters), np.concatenate(places)
    ranks = (
        np.append(lists.rank[ends], np.ones(len(left) - len(pairs), np.int32)) for ends in (pairs, lists.twin[pairs])
    )
    wider = ranked_lists(students + stand_ins, seats, left, right, next(ranks), next(ranks), left)
    filled = [must_fill[:students], np.ones(stand_ins, bool), must_fill[students:] | np.append(must_be_full, False)[of]]
    if aim.home is not None:
        aim = aim._replace(
            home=np.append(np.where(aim.home == NOBODY, NOBODY, aim.home + stand_ins), nobody(stand_ins))
        )
    if bounds is None and aim.goal == "ranks" and aim.home is None:
        found = yield from best_with_most_firsts(wider, np.concatenate(filled))
    else:
        found = yield from best_assignment(wider, aim, np.concatenate(filled))
    return pairs[found[found < len(pairs)]]


def fixed_students(lists: Lists) -> Flags:
    """By agent."""
    fixed = np.zeros(len(lists.capacity), bool)
    fixed[lists.other[lists.rank == 0]] = True
    return fixed


def bounds_of(lists: Lists, limits: Limits, matching: Ints, nobody_loses: bool) -> Bounds:
    """Bounds that a stable matching meets, and within which every matching is stable.

    As in ``cutoffs.py``, but a place with an empty seat can be closed to a student by its supervisor's cut-off. Then
    the supervisor must stay full, and must not have that student at a place that she likes less.
    """
    agents, count = len(lists.capacity), lists.pair_count
    student, place, rank, standing = (
        lists.owner[:count],
        lists.other[:count],
        lists.rank[:count],
        lists.rank[lists.twin[:count]],
    )
    supervisor = limits.of[place]
    has = np.full(agents, _OPEN)
    has[student[matching]] = rank[matching]
    wanted, is_full = rank < has[student], (np.bincount(place[matching], minlength=agents) == lists.capacity)[place]
    cutoff, hers = np.full(agents, _OPEN), np.full(len(limits.names) + 1, _OPEN)
    np.minimum.at(cutoff, place[wanted & is_full], standing[wanted & is_full])
    np.minimum.at(hers, supervisor[wanted & ~is_full], limits.rank[wanted & ~is_full])
    by_place, by_supervisor = standing >= cutoff[place], limits.rank >= hers[supervisor]

    least = has.copy() if nobody_loses else np.full(agents, _OPEN)
    claims = ~by_place & ~by_supervisor
    np.minimum.at(least, student[claims], rank[claims])
    couple = np.unique(student.astype(np.int64) * len(hers) + supervisor + 1, return_inverse=True)[1]
    least_with_her = np.full(count, _OPEN)
    np.minimum.at(least_with_her, couple[by_supervisor & ~by_place], rank[by_supervisor & ~by_place])
    admitted = (standing <= cutoff[place]) & (limits.rank <= hers[supervisor])
    usable = admitted & (rank <= least[student]) & (rank <= least_with_her[couple])
    return Bounds(usable, (least < _OPEN) | (cutoff < _OPEN), hers[:-1] < _OPEN)
