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
    """What the checker found. A matching is stable if all three fields are empty.

    ``faults`` are reasons why the pairs are not a matching at all. If there are any, stability is not judged.
    ``broken_limits`` has a sentence for each supervisor who is over their limit, and for each place that runs under
    its minimum when it should close. If a supervisor is over, the blocking pairs are judged without supervisors.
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
    """Judge a matching, by default under weak stability (Qiu, section 3.1).

    ``couples`` holds a (left name, right name) for each pair. Unknown names are reported among the verdict's faults.
    ``kind`` is one of ``KINDS`` (Irving 1994). Any other raises ``InputError``, and so does any but "weak" on an
    instance with supervisors' limits or enforced minimums.

    >>> instance = Instance.from_dict({"left": {"a": ["X"], "b": ["X"]}, "right": {"X": ["a", "b"]}})
    >>> check(instance, [("b", "X")]).blocking_pairs
    (('a', 'X'),)
    """
    left_numbers, right_numbers = instance.numbers
    faults, numbered = [], []
    for couple in couples:
        unknown_names = [
            f"{shown(name)} is not one of the {side.many}."
            for name, numbers, side in zip(couple, (left_numbers, right_numbers), instance.sides, strict=True)
            if name not in numbers
        ]
        faults += unknown_names
        if not unknown_names:
            numbered.append((left_numbers[couple[0]], right_numbers[couple[1]]))
    left, right = np.array(numbered, dtype=np.int64).reshape(-1, 2).T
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
    blocking_names = tuple((names[lists.owner[pair]], names[lists.other[pair]]) for pair in blocking)
    return Verdict(blocking_pairs=blocking_names, broken_limits=broken + too_small)


def is_stable(lists: Lists, limits: Limits | None, minimums: Minimums | None, matched: Ints) -> bool:
    """Whether the pairs numbered in ``matched`` keep to every capacity and rule, and have no blocking pair."""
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

    # An agent gains by anyone in a tie before its threshold. That is the tie of its worst partner if it is full,
    # and past the end of every list if it has room.
    threshold = np.full(len(load), -1, dtype=left_tie.dtype)
    np.maximum.at(threshold, student[matched], left_tie[matched])
    np.maximum.at(threshold, place[matched], right_tie[matched])
    threshold[load < lists.capacity] = 2 * count
    left_threshold, right_threshold = threshold.take(student), threshold.take(place)
    neither_loses = (left_tie <= left_threshold) & (right_tie <= right_threshold)
    neither_loses[matched] = False
    how_many_gain = (left_tie < left_threshold).astype(np.int8) + (right_tie < right_threshold)
    pairs = np.flatnonzero(neither_loses & (how_many_gain >= KINDS[kind]))
    if not (limits or minimums):
        return pairs
    blocks = _BlockingUnderRules(lists, limits, minimums, matched, load).still_block(pairs)
    is_fixed: Flags = lists.rank[lists.twin[pairs]] == 0
    return pairs[blocks | is_fixed]


class _BlockingUnderRules:
    """Decides which pairs still block once supervisors and minimums are taken into account.

    A pair blocks if the place prefers the student to someone it holds, if its full supervisor does, or if a seat is
    wasted. docs/best-allocation.md defines the three. With no minimums they are those of SPA-ST (Abraham, Irving and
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
        is_full = limits.loads(lists.other[matched]) >= limits.capacity if limits else np.zeros(0, bool)
        self._is_full = np.append(is_full, False)
        self._needs_its_students = load <= minimums.least if minimums else np.zeros(agents, bool)
        self._is_closed = minimums.may_close & (load == 0) if minimums else np.zeros(agents, bool)

    def still_block(self, pairs: Ints) -> Flags:
        """For each of the ``pairs``, which would all block without the rules: whether it blocks with them."""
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
        """For each pair: whether the student could take an empty seat there.

        The seat is not wasted if the place prefers someone else, who wants it but is needed where they are.
        """
        lists, matched = self._lists, self._matched
        place, tie = lists.other[pairs], lists.tie_start[lists.twin[pairs]]
        free_to_leave = matched[~self._needs_its_students[lists.other[matched]]]
        could_come = self._could_come(pairs, free_to_leave)
        is_needed = self._could_come(pairs, matched) & ~could_come
        best_needed = np.full(len(self._has_room), 2 * lists.pair_count)  # by place: a tie of its list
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

        # If the supervisor is full, the student must leave another place of that supervisor. So pairs are grouped
        # by student and supervisor.
        both = np.concatenate([pairs, leavable])
        keys = lists.owner[both].astype(np.int64) * len(self._is_full) + self._supervisor[lists.other[both]] + 1
        _, groups = np.unique(keys, return_inverse=True)
        group_of_pair, group_of_leavable = groups[: len(pairs)], groups[len(pairs) :]
        worst_in_group = np.full(len(both), -1)
        np.maximum.at(worst_in_group, group_of_leavable, lists.tie_start[leavable])
        from_the_same_supervisor = lists.tie_start[pairs] < worst_in_group[group_of_pair]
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
    """Return the places that should have closed: they have some students, but fewer than their minimum."""
    if minimums is None:
        return []
    return np.flatnonzero(minimums.may_close & (load > 0) & (load < minimums.least)).tolist()


def strictest_kind(instance: Instance, matching: Ints) -> str | None:
    """Return the strictest of the ``KINDS`` of stability that the matching has, or None if it has none."""
    left, right = instance.lists.owner[matching], instance.lists.other[matching]
    met = list(takewhile(lambda kind: check_numbered(instance, left, right, kind).stable, KINDS))
    return met[-1] if met else None


def _why_unacceptable(instance: Instance, student: int, place: int) -> str:
    """Say why the two cannot be paired, in words that follow "are paired, but"."""
    rules, lists = instance.rules, instance.written
    fixed = [instance.names[where] for who, where in (rules.fixed if rules else ()) if who == student]
    if fixed and len(fixed) >= lists.capacity[student]:
        return f"{instance.names[student]} is fixed to {joined(fixed)}"
    listed = place in lists.other[lists.start[student] : lists.start[student + 1]]
    return "the pair is barred" if listed else "do not both list each other"


def _faults(instance: Instance, left: Ints, right: Ints, load: Ints) -> tuple[str, ...]:
    """Say why the pairs are not a matching: some are unacceptable or repeated, or exceed a capacity."""
    lists, names = instance.lists, instance.names
    unacceptable = [
        f"{names[student]} and {names[place]} are paired, but {_why_unacceptable(instance, student, place)}."
        for student, place in zip(left, right, strict=True)
        if place not in lists.other[lists.start[student] : lists.start[student + 1]]
    ]
    overfull = [
        f"{names[agent]} is in {counted(int(load[agent]), 'pair')}, but can take only {lists.capacity[agent]:,}."
        for agent in np.flatnonzero(load > lists.capacity)
    ]
    times = Counter(zip(left.tolist(), right.tolist(), strict=True))
    repeated = [
        f"{names[student]} and {names[place]} are paired more than once."
        for (student, place), count in times.items()
        if count > 1
    ]
    return (*unacceptable, *(overfull or repeated))
