"""The independent checker. It reads the instance and a list of couples, and shares no code with a solver."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from tbls_core.model.errors import require_choice, shown
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Flags, Ints, Lists
from tbls_core.model.rules import Limits, Minimums
from tbls_core.model.words import counted, joined

# A pair outside the matching blocks if neither of the two would lose, and at least this many of them would gain.
KINDS = {"weak": 2, "strong": 1, "super": 0}


@dataclass(frozen=True)
class Verdict:
    """``faults`` are reasons why this is no matching at all; if there are any, stability is not judged.

    ``broken_limits`` names supervisors who are over their limit, and places that run under a minimum when they were to
    close. Such a matching is not stable, and its blocking pairs are those that it would have without supervisors.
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

    The stricter ``KINDS`` (Irving 1994) are not defined here for supervisors' limits or enforced minimums.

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
    require_choice("The kind of stability", kind, ["weak"] if instance.limits or instance.minimums else KINDS)
    lists, names = instance.lists, instance.names
    load = np.bincount(np.concatenate([left, right]), minlength=len(names))
    matched = _acceptable_pairs(lists, left, right, load)
    if len(matched) < len(left) or (load > lists.capacity).any():
        return Verdict(_faults(instance, left, right, load))

    broken = instance.limits.broken(right) if instance.limits else ()
    blocking = blocking_pairs(lists, None if broken else instance.limits, instance.minimums, matched, kind)
    too_small = tuple(
        f"{names[place]} has {load[place]:,}, under its minimum, and is not closed."
        for place in _too_small(instance.minimums, load)
    )
    return Verdict((), tuple((names[lists.owner[p]], names[lists.other[p]]) for p in blocking), broken + too_small)


def is_stable(lists: Lists, limits: Limits | None, minimums: Minimums | None, matched: Ints) -> bool:
    """For a set of pairs by their numbers."""
    load = np.bincount(np.concatenate([lists.owner[matched], lists.other[matched]]), minlength=len(lists.capacity))
    if (load > lists.capacity).any() or _too_small(minimums, load):
        return False
    if limits and (limits.loads(lists.other[matched]) > limits.capacity).any():
        return False
    return not len(blocking_pairs(lists, limits, minimums, matched))


def blocking_pairs(
    lists: Lists, limits: Limits | None, minimums: Minimums | None, matched: Ints, kind: str = "weak"
) -> Ints:
    """The numbers of the pairs that block a matching. A fixed pair that is missing always does."""
    count = lists.pair_count
    student, place = lists.owner[:count], lists.other[:count]
    left_tie, right_tie = lists.tie_start[:count], lists.tie_start.take(lists.twin[:count])
    load = np.bincount(np.concatenate([student[matched], place[matched]]), minlength=len(lists.capacity))

    # An agent would take anyone in a tie before its bar: the tie of its worst partner, if it is full.
    bar = np.full(len(load), -1, dtype=left_tie.dtype)
    np.maximum.at(bar, student[matched], left_tie[matched])
    np.maximum.at(bar, place[matched], right_tie[matched])
    bar[load < lists.capacity] = 2 * count
    left_bar, right_bar = bar.take(student), bar.take(place)
    willing = (left_tie <= left_bar) & (right_tie <= right_bar)
    willing[matched] = False
    gaining = (left_tie < left_bar).astype(np.int8) + (right_tie < right_bar)
    pairs = np.flatnonzero(willing & (gaining >= KINDS[kind]))
    if not (limits or minimums):
        return pairs
    blocks = _Rules(lists, limits, minimums, matched, load).let_block(pairs)
    is_fixed: Flags = lists.rank[lists.twin[pairs]] == 0
    return pairs[blocks | is_fixed]


class _Rules:
    """Which of the pairs that would block without supervisors and minimums still do.

    The three ways are those of docs/best-allocation.md. With no minimums they are SPA-ST's (Abraham, Irving and
    Manlove 2007).
    """

    def __init__(
        self, lists: Lists, limits: Limits | None, minimums: Minimums | None, matched: Ints, load: Ints
    ) -> None:
        agents = len(load)
        self._lists, self._matched, self._has_room = lists, matched, load < lists.capacity
        self._supervisor = limits.of if limits else np.full(agents, -1)
        self._standing = limits.rank if limits else np.zeros(lists.pair_count, np.int64)
        # By supervisor, with one more item, at -1, for the places that have none.
        self._is_full = np.append(limits.loads(lists.other[matched]) >= limits.capacity if limits else [], 0) > 0
        self._needs_them = load <= minimums.least if minimums else np.zeros(agents, bool)
        self._is_closed = minimums.may_close & (load == 0) if minimums else np.zeros(agents, bool)

    def let_block(self, pairs: Ints) -> Flags:
        """For pairs in which the student would take the place, and the place has room or prefers the student."""
        lists, matched, place = self._lists, self._matched, self._lists.other[pairs]
        worst_held = np.full(len(self._has_room), -1)
        np.maximum.at(worst_held, lists.other[matched], lists.tie_start[lists.twin[matched]])
        is_passed_over = lists.tie_start[lists.twin[pairs]] < worst_held[place]

        supervisor = self._supervisor[place]
        worst_supervised = np.zeros(len(self._is_full), np.int64)
        np.maximum.at(worst_supervised, self._supervisor[lists.other[matched]], self._standing[matched])
        supervisor_prefers = self._is_full[supervisor] & (self._standing[pairs] < worst_supervised[supervisor])
        blocks: Flags = (is_passed_over | supervisor_prefers | self._wastes_a_seat(pairs)) & ~self._is_closed[place]
        return blocks

    def _wastes_a_seat(self, pairs: Ints) -> Flags:
        lists, place = self._lists, self._lists.other[pairs]
        needed_or_not, free_to_leave = self._matched, self._matched[~self._needs_them[lists.other[self._matched]]]
        could_come = self._could_come(pairs, free_to_leave)
        is_needed = self._could_come(pairs, needed_or_not) & ~could_come
        best_needed, tie = np.full(len(self._has_room), 2 * lists.pair_count), lists.tie_start[lists.twin[pairs]]
        np.minimum.at(best_needed, place[is_needed], tie[is_needed])
        wasted: Flags = self._has_room[place] & could_come & (tie <= best_needed[place])
        return wasted

    def _could_come(self, pairs: Ints, leavable: Ints) -> Flags:
        """Whether the student has room, or a worse pair to leave, in a way that the supervisor's limit allows."""
        lists, student = self._lists, self._lists.owner[pairs]
        supervisor = self._supervisor[lists.other[pairs]]
        worst = np.full(len(self._has_room), -1)
        np.maximum.at(worst, lists.owner[leavable], lists.tie_start[leavable])
        from_anywhere = self._has_room[student] | (lists.tie_start[pairs] < worst[student])

        both = np.concatenate([pairs, leavable])
        couples = lists.owner[both].astype(np.int64) * len(self._is_full) + self._supervisor[lists.other[both]] + 1
        couple, worst_with = np.unique(couples, return_inverse=True)[1], np.full(len(both), -1)
        np.maximum.at(worst_with, couple[len(pairs) :], lists.tie_start[leavable])
        from_the_same_supervisor = lists.tie_start[pairs] < worst_with[couple[: len(pairs)]]
        return np.where(self._is_full[supervisor], from_the_same_supervisor, from_anywhere)


def _acceptable_pairs(lists: Lists, left: Ints, right: Ints, load: Ints) -> Ints:
    """The numbers of the pairs that join ``left[i]`` to ``right[i]``, each once."""
    agents, student, place = len(load), lists.owner[: lists.pair_count], lists.other[: lists.pair_count]
    # Searching is the slow part, so first rule out what can be: the other pairs of a student who has one partner.
    a_partner = np.full(agents, -1)
    a_partner[left] = right
    pairs = np.flatnonzero((a_partner.take(student) == place) | (load > 1).take(student))
    keys = student[pairs].astype(np.int64) * agents + place[pairs]
    given = np.append(np.sort(left.astype(np.int64) * agents + right), -1)
    is_given: Flags = given[np.searchsorted(given[:-1], keys)] == keys
    return pairs[is_given]


def _too_small(minimums: Minimums | None, load: Ints) -> list[int]:
    return np.flatnonzero(minimums.may_close & (load > 0) & (load < minimums.least)).tolist() if minimums else []


def strictest_kind(instance: Instance, matching: Ints) -> str | None:
    """Of the ``KINDS``, the last that these pairs meet. Each implies those before it."""
    left, right = instance.lists.owner[matching], instance.lists.other[matching]
    met = list(takewhile(lambda kind: check_numbered(instance, left, right, kind).stable, KINDS))
    return met[-1] if met else None


def _why_unacceptable(instance: Instance, student: int, place: int) -> str:
    rules, lists = instance.rules, instance.written
    fixed = [instance.names[where] for who, where in (rules.fixed if rules else ()) if who == student]
    if fixed and len(fixed) >= lists.capacity[student]:
        return f"{instance.names[student]} is fixed to {joined(fixed)}"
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
    times = Counter(zip(left.tolist(), right.tolist(), strict=True))
    repeated = [f"{names[u]} and {names[w]} are paired more than once." for (u, w), n in times.items() if n > 1]
    return (*unacceptable, *(overfull or repeated))
