"""Who has which place in the end: a matching, with whatever the organiser has done to it since."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Flags, Ints, pair_numbers
from tbls_core.model.metrics import Metrics, measure
from tbls_core.model.rules import CLOSE, Limits


class How(IntEnum):
    ALLOCATED = 0
    FIXED = 1  # by a rule
    BY_HAND = 2
    OFFERED = 3  # an empty seat, for someone who was left out

    @property
    def is_manual(self) -> bool:
        return self >= How.BY_HAND


HOW_PLACED = {  # as the papers say it, and as ``tbls check`` reads it back
    How.ALLOCATED: "",
    How.FIXED: "Fixed in advance",
    How.BY_HAND: "Moved by hand",
    How.OFFERED: "Offered an empty seat",
}


class Seat(NamedTuple):
    """A pair, and how it came about. With no place, the student has no seat at all, or one was emptied by hand."""

    student: str
    place: str | None
    how: How = How.ALLOCATED


class ManualSeat(NamedTuple):
    """An offer or a move by hand. With no place, it keeps one of the student's seats empty."""

    student: str
    place: str | None
    how: How
    # For a student who takes several places: those that were given up for it, and stay so while it stands.
    instead_of: tuple[str, ...] | None = None


Row = tuple[int, int, int]  # a student, a place or NOBODY, and how


@dataclass(frozen=True, eq=False)
class Allocation:
    """A row for each seat, and one for each student who has none, in the order of the students and of their choices.

    It need not be stable, or keep to anyone's list or capacity. Pairs are numbered as in ``instance.written``.
    """

    instance: Instance
    student: Ints  # by row
    place: Ints  # by row: an agent, or NOBODY
    how: Ints  # by row
    pair: Ints  # by row; NOBODY also if the place is not on the student's list
    given_up: frozenset[tuple[int, int]] = frozenset()  # students and places, for manual seats

    @classmethod
    def of(cls, instance: Instance, pairs: Iterable[tuple[str, str]]) -> "Allocation":
        """Pairs that name someone unknown are passed over."""
        (students, places), fixed = instance.numbers, set(instance.rules.fixed if instance.rules else ())
        known = dict.fromkeys((students[a], places[b]) for a, b in pairs if a in students and b in places)
        return cls.of_rows(instance, [(*pair, How.FIXED if pair in fixed else How.ALLOCATED) for pair in known])

    @classmethod
    def of_rows(cls, instance: Instance, rows: Iterable[Row] | Ints) -> "Allocation":
        """They may come in any order, and need none for the students who have no seat."""
        given = np.array(rows if isinstance(rows, np.ndarray) else list(rows), np.int64).reshape(-1, 3)
        given = given[(given[:, 1] != NOBODY) | (given[:, 2] != How.ALLOCATED)]
        without = np.flatnonzero(np.bincount(given[:, 0], minlength=len(instance.left)) == 0)
        padding = np.column_stack([without, np.full(len(without), NOBODY), np.zeros_like(without)])
        student, place, how = np.concatenate([given, padding]).T
        pair = pair_numbers(instance.written, student, place)
        order = np.lexsort((place, pair, pair == NOBODY, place == NOBODY, student))
        return cls(instance, student[order], place[order], how[order], pair[order])

    def after(self, manual: Iterable[ManualSeat]) -> "Allocation":
        """A student who takes one place loses any other. Seats that name someone unknown are passed over."""
        (students, places), capacity = self.instance.numbers, self.instance.lists.capacity
        added: list[Row] = []
        given_up, replaced = set(self.given_up), set[int]()
        for name, place, how, instead_of in manual:
            if name in students and (place is None or place in places):
                added.append((student := students[name], NOBODY if place is None else places[place], how))
                given_up |= {(student, places[each]) for each in instead_of or () if each in places}
                if instead_of is None and capacity[student] <= 1:
                    replaced.add(student)
        if not added:
            return self
        taken = {(student, place) for student, place, _ in added if place != NOBODY}
        gone, rows = given_up | taken, zip(self.student.tolist(), self.place.tolist(), self.how.tolist(), strict=True)
        staying = [row for row in rows if row[0] not in replaced and row[:2] not in gone]
        return replace(self.of_rows(self.instance, staying + added), given_up=frozenset(given_up - taken))

    @cached_property
    def seats(self) -> list[Seat]:
        """By row."""
        names = self.instance.names
        rows = zip(self.student.tolist(), self.place.tolist(), self.how.tolist(), strict=True)
        return [Seat(names[who], None if where == NOBODY else names[where], How(how)) for who, where, how in rows]

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        return [(name, place) for name, place, _ in self.seats if place is not None]

    @cached_property
    def is_seated(self) -> Flags:
        """By row."""
        seated: Flags = self.place != NOBODY
        return seated

    @cached_property
    def _first_rows(self) -> list[int]:
        first: list[int] = np.searchsorted(self.student, np.arange(len(self.instance.left) + 1)).tolist()
        return first

    def rows_of(self, student: int) -> range:
        return range(self._first_rows[student], self._first_rows[student + 1])

    def places_of(self, student: int) -> list[int]:
        """The best choice first."""
        return [int(self.place[row]) for row in self.rows_of(student) if self.is_seated[row]]

    @property
    def size(self) -> int:
        """How many pairs."""
        return int(np.count_nonzero(self.is_seated))

    @cached_property
    def unplaced(self) -> Ints:
        """The students who have no seat, though they could take one."""
        students = slice(len(self.instance.left))
        return np.flatnonzero((self.loads[students] == 0) & (self.instance.lists.capacity[students] > 0))

    @property
    def placed(self) -> int:
        """How many students have a seat."""
        return int(np.count_nonzero(self.loads[: len(self.instance.left)]))

    @cached_property
    def room(self) -> Ints:
        """By agent: its empty seats."""
        room: Ints = (self.instance.lists.capacity - self.loads).clip(min=0)
        return room

    def differing(self, other: "Allocation") -> int:
        """How many students have other places there."""
        return len({student for student, _ in set(self.pairs) ^ set(other.pairs)})

    @property
    def by_the_method(self) -> "Allocation":
        """Without the manual seats."""
        rows = np.column_stack([self.student, self.place, self.how])
        return self.of_rows(self.instance, rows[self.how < How.BY_HAND])

    @cached_property
    def metrics(self) -> Metrics:
        """A seat that the student did not choose counts as a pair, and has no ranks."""
        split = len(self.instance.left)
        ranks = measure(self.instance, self.pair[self.choice > 0], self.instance.written)
        empty = int(self.room[split:].sum())
        return replace(ranks, size=self.size, unmatched_left=split - self.placed, unfilled_places=empty)

    @cached_property
    def rank(self) -> Ints:
        """By row: the rank of the place in the student's list, or 0 if it is not there."""
        return np.append(self.instance.written.rank, 0)[self.pair]

    @cached_property
    def choice(self) -> Ints:
        """By row: which choice the seat is. That is its ``rank``, but 0 for a student who gave no choices."""
        return np.where(self.instance.gave_no_choices[self.student], 0, self.rank)

    @cached_property
    def loads(self) -> Ints:
        """By agent: how many partners it has."""
        ends = np.concatenate([self.student[self.is_seated], self.place[self.is_seated]])
        return np.bincount(ends, minlength=len(self.instance.names))

    @cached_property
    def limits(self) -> Limits | None:
        """Those that can bind, which are more where manual seats put a place over its capacity."""
        rules, written = self.instance.rules, self.instance.written
        return rules.limits_on(written._replace(capacity=np.maximum(written.capacity, self.loads))) if rules else None

    @cached_property
    def rosters(self) -> dict[int, list[int]]:
        """Every place's rows, in the order of the file."""
        rosters: dict[int, list[int]] = {place: [] for place in self.instance.numbers[1].values()}
        for row in np.flatnonzero(self.is_seated).tolist():
            rosters[int(self.place[row])].append(row)
        return rosters

    @cached_property
    def is_too_small_to_run(self) -> Flags:
        """By agent: a place that the method closed, since it would have been under its minimum."""
        minimums = self.instance.minimums
        return minimums.may_close & (self.loads == 0) if minimums else np.zeros(len(self.loads), bool)

    def under_minimum(self) -> list[tuple[int, int]]:
        """(place, its minimum). A place that is closed has none, and nor has an empty one where small places close."""
        rules, capacity = self.instance.rules, self.instance.lists.capacity
        fewest = 1 if self.instance.under_minimum == CLOSE else 0
        minimums = rules.minimums if rules else ()
        return [(place, least) for place, least in minimums if capacity[place] and fewest <= self.loads[place] < least]
