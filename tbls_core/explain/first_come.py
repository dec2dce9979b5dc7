"""First come, first served: how places are often given out without a program."""

from collections import Counter

import numpy as np

from tbls_core.model.edits import Pair
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY


def order_of_arrival(instance: Instance) -> list[int]:
    """Return the students by the time of their response or, where there is none, by their row.

    Those with no time come after those with one, and those who gave no choices come last.
    """
    sent = instance.sent or ("",) * len(instance.left)
    gave_no_choices = instance.gave_no_choices.tolist()
    return sorted(range(len(sent)), key=lambda student: (gave_no_choices[student], not sent[student], sent[student]))


def first_come_first_served(instance: Instance, seed: int) -> list[Pair]:
    """Return the pairs that come about if each student in turn takes their best places that still have room.

    Fixed pairs are seated first. Bars, supervisors' limits and a place's refusal of a student hold. The places' own
    orders and their minimums play no part. The seed settles which of several equal choices a student takes.
    """
    lists, limits, count = instance.lists, instance.limits, instance.lists.pair_count
    turn = np.empty(len(instance.left), np.int64)
    turn[order_of_arrival(instance)] = np.arange(len(turn))
    is_free = lists.rank[lists.twin[:count]] > 0  # a fixed pair has rank 0 at its place
    lots = np.random.default_rng(seed).permutation(count)
    in_order = np.lexsort((lots, lists.tie_start[:count], turn[lists.owner[:count]], is_free))

    room, supervisor_of = lists.capacity.tolist(), limits.of.tolist() if limits else [NOBODY] * len(lists.capacity)
    supervised: Counter[int] = Counter()
    pairs = []
    for student, place in zip(lists.owner[in_order].tolist(), lists.other[in_order].tolist(), strict=True):
        if not room[student] or not room[place]:
            continue
        supervisor = supervisor_of[place]
        if limits and supervisor != NOBODY and supervised[supervisor] >= limits.capacity[supervisor]:
            continue
        room[student] -= 1
        room[place] -= 1
        supervised[supervisor] += 1
        pairs.append((instance.names[student], instance.names[place]))
    return pairs
