"""The independent checker. It reads the instance and a list of couples, and shares no code with a solver."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from tbls_core.model.errors import require_choice, shown
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Flags, Ints
from tbls_core.model.rules import Limits
from tbls_core.model.words import counted

# A pair outside the matching blocks if neither of the two would lose, and at least this many of them would gain.
KINDS = {"weak": 2, "strong": 1, "super": 0}


@dataclass(frozen=True)
class Verdict:
    """``faults`` are reasons why this is no matching at all; if there are any, stability is not judged.

    One with ``broken_limits`` is not stable, and its blocking pairs are those that it would have without supervisors.
    """

    faults: tuple[str, ...] = ()
    blocking_pairs: tuple[tuple[str, str], ...] = ()
    broken_limits: tuple[str, ...] = ()

    @property
    def stable(self) -> bool:
        return self.stable_but_for_limits and not self.broken_limits

    @property
    def stable_but_for_limits(self) -> bool:
        return not self.faults and not self.blocking_pairs


def check(instance: Instance, couples: Iterable[tuple[str, str]], kind: str = "weak") -> Verdict:
    """Judge a matching given as (left name, right name), by default under weak stability (Qiu, section 3.1).

    The stricter ``KINDS`` (Irving 1994) are not defined here for supervisors' limits.

    >>> instance = Instance.from_dict({"left": {"a": ["X"], "b": ["X"]}, "right": {"X": ["a", "b"]}})
    >>> check(instance, [("b", "X")]).blocking_pairs
    (('a', 'X'),)
    """
    left_numbers, right_numbers = instance.numbers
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
    verdict = check_numbered(instance, left, right, kind)
    return Verdict((*dict.fromkeys(faults), *verdict.faults)) if faults else verdict


def check_numbered(instance: Instance, left: Ints, right: Ints, kind: str = "weak") -> Verdict:
    """Judge the matching that joins agent ``left[i]`` to agent ``right[i]``."""
    require_choice("The kind of stability", kind, ["weak"] if instance.limits else KINDS)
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
    left_bar, right_bar = bar.take(pair_left), bar.take(pair_right)
    willing = (left_rank <= left_bar) & (right_rank <= right_bar)
    willing[matched] = False
    gaining = (left_rank < left_bar).astype(np.int8) + (right_rank < right_bar)
    blocking = np.flatnonzero(willing & (gaining >= KINDS[kind]))
    broken = instance.limits.broken(right) if instance.limits else ()
    if instance.limits and not broken:
        blocking = blocking[~_refused(instance, instance.limits, blocking, matched, load)]
    return Verdict((), tuple((names[pair_left[p]], names[pair_right[p]]) for p in blocking), broken)


def strictest_kind(instance: Instance, matching: Ints) -> str | None:
    """Of the ``KINDS``, the last that these pairs meet. Each implies those before it."""
    left, right = instance.lists.owner[matching], instance.lists.other[matching]
    met = list(takewhile(lambda kind: check_numbered(instance, left, right, kind).stable, KINDS))
    return met[-1] if met else None


def _refused(instance: Instance, limits: Limits, pairs: Ints, matched: Ints, load: Ints) -> Flags:
    """Whether the place has room, but its supervisor is full of others whom she likes no less (SPA-ST)."""
    lists = instance.lists
    holders = limits.of[lists.other[matched]]
    # Each array has one more item, at -1, for the places that have no supervisor.
    is_full = np.append(limits.loads(lists.other[matched]) == limits.capacity, False)
    worst, has = np.zeros(len(is_full), np.int64), np.full(lists.left_count, -1)
    np.maximum.at(worst, holders, limits.rank[matched])
    has[lists.owner[matched]] = holders
    place, supervisor = lists.other[pairs], limits.of[lists.other[pairs]]
    full_of_others = is_full[supervisor] & (has[lists.owner[pairs]] != supervisor)
    refused: Flags = (load[place] < lists.capacity[place]) & full_of_others & (limits.rank[pairs] >= worst[supervisor])
    return refused


def _why_unacceptable(instance: Instance, student: int, place: int) -> str:
    rules, lists = instance.rules, instance.written
    if rules and (fixed := dict(rules.fixed).get(student)):
        return f"{instance.names[student]} is fixed to {instance.names[fixed]}"
    listed = place in lists.other[lists.start[student] : lists.start[student + 1]]
    return "the pair is barred" if listed else "do not both list each other"


def _faults(instance: Instance, left: Ints, right: Ints, load: Ints) -> tuple[str, ...]:
    lists, names = instance.lists, instance.names
    unacceptable = [
        f"{names[u]} and {names[w]} are paired, but {_why_unacceptable(instance, u, w)}."
        for u, w in zip(left, right, strict=True)
        if w not in lists.other[lists.start[u] : lists.start[u + 1]]
    ]
    overfull = [
        f"{names[v]} is in {counted(int(load[v]), 'pair')}, but can take only {lists.capacity[v]:,}."
        for v in np.flatnonzero(load > lists.capacity)
    ]
    return (*unacceptable, *overfull)
