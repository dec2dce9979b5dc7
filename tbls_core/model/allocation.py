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
    """How a student came to have a seat."""

    ALLOCATED = 0
    FIXED = 1  # by a rule
    BY_HAND = 2
    OFFERED = 3  # an empty seat, for someone who was left out

    @property
    def is_manual(self) -> bool:
        """Whether the organiser gave the seat, by an offer or a move by hand."""
        return self >= How.BY_HAND


HOW_PLACED = {  # as the papers say it, and as ``tbls check`` reads it back
    How.ALLOCATED: "",
    How.FIXED: "Fixed in advance",
    How.BY_HAND: "Moved by hand",
    How.OFFERED: "Offered an empty seat",
}


class Seat(NamedTuple):
    """A student, their place, and how they came to have it.

    ``place`` is None if the student has no seat at all, or if this seat was emptied by hand.
    """

    student: str
    place: str | None
    how: How = How.ALLOCATED


class ManualSeat(NamedTuple):
    """An offer or a move by hand. With no place, it keeps one of the student's seats empty."""

    student: str
    place: str | None
    how: How
    # For a student who takes several places: the places given up for this seat, for as long as the seat stands.
    # It is empty if they give up none. It is None for a student who takes one place, whose old seat always goes.
    instead_of: tuple[str, ...] | None = None


class Row(NamedTuple):
    """A ``Seat`` by agent number."""

    student: int
    place: int  # or NOBODY
    how: int


class UnderMinimum(NamedTuple):
    """A place that has fewer students than its minimum."""

    place: int
    minimum: int


@dataclass(frozen=True, eq=False)
class Allocation:
    """Who has which seat, as a table: a row for each seat, and one for each student who has none.

    The rows are in the order of the students, and then of their choices. Unlike a matching, an allocation may go
    outside the lists and over a capacity. It need not be stable. Pairs are numbered as in ``instance.written``.
    """

    instance: Instance
    student: Ints  # by row
    place: Ints  # by row: an agent, or NOBODY
    how: Ints  # by row
    pair: Ints  # by row; NOBODY also if the place is not on the student's list
    given_up: frozenset[tuple[int, int]] = frozenset()  # (student, place): given up for a manual seat

    @classmethod
    def of(cls, instance: Instance, pairs: Iterable[tuple[str, str]]) -> "Allocation":
        """Make an allocation from (student, place) names. Pairs that name someone unknown are skipped."""
        students, places = instance.numbers
        fixed = set(instance.rules.fixed if instance.rules else ())
        known = dict.fromkeys(
            (students[student], places[place]) for student, place in pairs if student in students and place in places
        )
        return cls.of_rows(instance, [(*pair, How.FIXED if pair in fixed else How.ALLOCATED) for pair in known])

    @classmethod
    def of_rows(cls, instance: Instance, rows: Iterable[tuple[int, int, int]] | Ints) -> "Allocation":
        """Make an allocation from rows laid out like ``Row``, in any order. Students with no seat need no row."""
        given = np.array(rows if isinstance(rows, np.ndarray) else list(rows), np.int64).reshape(-1, 3)
        _, given_place, given_how = given.T
        # Rows with no place are dropped, unless the seat was emptied by hand. Then each student with no row gets one.
        given = given[(given_place != NOBODY) | (given_how != How.ALLOCATED)]
        unseated = np.flatnonzero(np.bincount(given[:, 0], minlength=len(instance.left)) == 0)
        empty_rows = np.column_stack([unseated, np.full(len(unseated), NOBODY), np.zeros_like(unseated)])
        student, place, how = np.concatenate([given, empty_rows]).T
        pair = pair_numbers(instance.written, student, place)
        # For each student: listed places, best first, then places that are not on the list, then empty seats.
        order = np.lexsort((place, pair, pair == NOBODY, place == NOBODY, student))
        return cls(instance, student[order], place[order], how[order], pair[order])

    def after(self, manual: Iterable[ManualSeat]) -> "Allocation":
        """Return the allocation with these manual seats added.

        A student who takes one place loses the seat that they had. Seats that name someone unknown are skipped.
        """
        students, places = self.instance.numbers
        added: list[Row] = []
        given_up = set(self.given_up)
        reseated_students: set[int] = set()
        for name, place, how, instead_of in manual:
            if name not in students or (place is not None and place not in places):
                continue
            student = students[name]
            added.append(Row(student, NOBODY if place is None else places[place], how))
            given_up |= {(student, places[old_place]) for old_place in instead_of or () if old_place in places}
            if instead_of is None and self.instance.lists.capacity[student] <= 1:
                reseated_students.add(student)
        if not added:
            return self
        manual_pairs = {(row.student, row.place) for row in added if row.place != NOBODY}
        replaced_pairs = given_up | manual_pairs
        staying = [
            (student, place, how)
            for student, place, how in zip(self.student.tolist(), self.place.tolist(), self.how.tolist(), strict=True)
            if student not in reseated_students and (student, place) not in replaced_pairs
        ]
        return replace(self.of_rows(self.instance, [*staying, *added]), given_up=frozenset(given_up - manual_pairs))

    @cached_property
    def seats(self) -> list[Seat]:
        """The rows, with names in place of numbers."""
        names = self.instance.names
        rows = zip(self.student.tolist(), self.place.tolist(), self.how.tolist(), strict=True)
        return [
            Seat(names[student], None if place == NOBODY else names[place], How(how)) for student, place, how in rows
        ]

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        """The names of the student and the place, for each seat."""
        return [(name, place) for name, place, _ in self.seats if place is not None]

    @cached_property
    def is_seated(self) -> Flags:
        """By row: whether it has a place."""
        seated: Flags = self.place != NOBODY
        return seated

    @cached_property
    def _first_rows(self) -> list[int]:
        """By student: the number of their first row. One more item marks the end."""
        first: list[int] = np.searchsorted(self.student, np.arange(len(self.instance.left) + 1)).tolist()
        return first

    def rows_of(self, student: int) -> range:
        """Return the numbers of a student's rows. There is always at least one."""
        return range(self._first_rows[student], self._first_rows[student + 1])

    def places_of(self, student: int) -> list[int]:
        """Return a student's places, the best choice first."""
        return [int(self.place[row]) for row in self.rows_of(student) if self.is_seated[row]]

    @property
    def size(self) -> int:
        """The number of seats that are filled."""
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
        """Count the students whose places differ between the two allocations."""
        return len({student for student, _ in set(self.pairs) ^ set(other.pairs)})

    @property
    def by_the_method(self) -> "Allocation":
        """The allocation without its manual seats."""
        rows = np.column_stack([self.student, self.place, self.how])
        return self.of_rows(self.instance, rows[self.how < How.BY_HAND])

    @cached_property
    def metrics(self) -> Metrics:
        """The allocation's size and ranks. A seat that the student did not choose has no ranks."""
        left_count = len(self.instance.left)
        ranks = measure(self.instance, self.pair[self.choice > 0], self.instance.written)
        empty_seats = int(self.room[left_count:].sum())
        return replace(ranks, size=self.size, unmatched_left=left_count - self.placed, unfilled_places=empty_seats)

    @cached_property
    def rank(self) -> Ints:
        """By row: the rank of the place in the student's list, or 0 if it is not there."""
        return np.append(self.instance.written.rank, 0)[self.pair]  # NOBODY is -1, and so picks the appended 0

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
        """The supervisors' limits that can bind, allowing for places that manual seats put over capacity."""
        rules, written = self.instance.rules, self.instance.written
        if rules is None:
            return None
        return rules.limits_on(written._replace(capacity=np.maximum(written.capacity, self.loads)))

    @cached_property
    def rosters(self) -> dict[int, list[int]]:
        """By place, in the order of the file: the rows of its students."""
        rosters: dict[int, list[int]] = {place: [] for place in self.instance.numbers[1].values()}
        for row in np.flatnonzero(self.is_seated).tolist():
            rosters[int(self.place[row])].append(row)
        return rosters

    @cached_property
    def is_too_small_to_run(self) -> Flags:
        """By agent: a place that the method closed, since it would have been under its minimum."""
        minimums = self.instance.minimums
        return minimums.may_close & (self.loads == 0) if minimums else np.zeros(len(self.loads), bool)

    def under_minimum(self) -> list[UnderMinimum]:
        """Return the places that run with fewer students than their minimum.

        A place with no capacity does not run. Nor does an empty place, if places under their minimum are to close.
        """
        rules, capacity = self.instance.rules, self.instance.lists.capacity
        fewest_to_run = 1 if self.instance.under_minimum == CLOSE else 0
        return [
            UnderMinimum(place, minimum)
            for place, minimum in (rules.minimums if rules else ())
            if capacity[place] and fewest_to_run <= self.loads[place] < minimum
        ]
