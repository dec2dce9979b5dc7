"""The independent checker. It reads the instance and a list of couples, and shares no code with a solver."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tbls_core.model.errors import shown
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import counted


@dataclass(frozen=True)
class Verdict:
    """``faults`` are reasons why this is no matching at all; if there are any, stability is not judged."""

    faults: tuple[str, ...] = ()
    blocking_pairs: tuple[tuple[str, str], ...] = ()

    @property
    def stable(self) -> bool:
        return not self.faults and not self.blocking_pairs


def check(instance: Instance, couples: Iterable[tuple[str, str]]) -> Verdict:
    """Judge a matching given as (left name, right name), under weak stability (Qiu, section 3.1).

    >>> instance = Instance.from_dict({"left": {"a": ["X"], "b": ["X"]}, "right": {"X": ["a", "b"]}})
    >>> check(instance, [("b", "X")]).blocking_pairs
    (('a', 'X'),)
    """
    left_numbers = {name: number for number, name in enumerate(instance.left)}
    right_numbers = {name: number for number, name in enumerate(instance.right, len(instance.left))}
    faults, known = [], []
    for couple in couples:
        strangers = [
            f"{shown(name)} is not one of the {side.many}."
            for name, numbers, side in zip(couple, (left_numbers, right_numbers), instance.sides, strict=True)
            if name not in numbers
        ]
        faults += strangers
        if not strangers:
            known.append((left_numbers[couple[0]], right_numbers[couple[1]]))
    left, right = np.array(known, dtype=np.int64).reshape(-1, 2).T
    verdict = check_numbered(instance, left, right)
    return Verdict((*dict.fromkeys(faults), *verdict.faults)) if faults else verdict


def check_numbered(instance: Instance, left: Ints, right: Ints) -> Verdict:
    """Judge the matching that joins agent ``left[i]`` to agent ``right[i]``."""
    lists, names = instance.lists, instance.names
    count = lists.pair_count
    pair_left, pair_right = lists.owner[:count], lists.other[:count]
    left_rank, right_rank = lists.rank[:count], lists.rank.take(lists.twin[:count])

    load = np.bincount(np.concatenate([left, right]), minlength=len(names))
    partner = np.full(len(instance.left), -1, dtype=pair_right.dtype)
    partner[left] = right
    matched = np.flatnonzero(partner.take(pair_left) == pair_right)
    if len(matched) < len(left) or (load > lists.capacity).any():
        return Verdict(_faults(instance, left, right, load))

    # An agent would take anyone ranked strictly better than its bar: its worst partner, if it is full.
    bar = np.zeros(len(names), dtype=lists.rank.dtype)
    bar[pair_left[matched]] = left_rank[matched]
    np.maximum.at(bar, pair_right[matched], right_rank[matched])
    bar[load < lists.capacity] = len(names) + 1
    blocking = np.flatnonzero((left_rank < bar.take(pair_left)) & (right_rank < bar.take(pair_right)))
    return Verdict(blocking_pairs=tuple((names[pair_left[p]], names[pair_right[p]]) for p in blocking))


def _faults(instance: Instance, left: Ints, right: Ints, load: Ints) -> tuple[str, ...]:
    lists, names = instance.lists, instance.names
    unacceptable = [
        f"{names[u]} and {names[w]} are paired, but do not both list each other."
        for u, w in zip(left, right, strict=True)
        if w not in lists.other[lists.start[u] : lists.start[u + 1]]
    ]
    overfull = [
        f"{names[v]} is in {counted(int(load[v]), 'pair')}, but can take only {lists.capacity[v]:,}."
        for v in np.flatnonzero(load > lists.capacity)
    ]
    return (*unacceptable, *overfull)
