"""Who has which place in the end: a matching, with whatever the organiser has done to it since."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints, nobody, zeros
from tbls_core.model.metrics import Metrics, measure
from tbls_core.model.rules import Limits, pair_numbers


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
    """A pair, and how it came about. With no place, it says that the student has no seat."""

    student: str
    place: str | None
    how: How = How.ALLOCATED


@dataclass(frozen=True, eq=False)
class Allocation:
    """It need not be stable, or keep to anyone's list or capacity. Pairs are numbered as in ``instance.written``."""

    instance: Instance
    place: Ints  # by student: an agent, or NOBODY
    how: Ints

    @classmethod
    def of(cls, instance: Instance, pairs: Iterable[tuple[str, str]]) -> "Allocation":
        count = len(instance.left)
        found = cls(instance, nobody(count), zeros(count)).after(Seat(*pair) for pair in pairs)
        for student, place in instance.rules.fixed if instance.rules else ():
            if found.place[student] == place:
                found.how[student] = How.FIXED
        return found

    def after(self, seats: Iterable[Seat]) -> "Allocation":
        """Those that name someone unknown are passed over."""
        (left, right), place, how = self.instance.numbers, self.place.copy(), self.how.copy()
        for name, new, way in seats:
            if name in left and (new is None or new in right):
                place[left[name]], how[left[name]] = NOBODY if new is None else right[new], way
        return Allocation(self.instance, place, how)

    @cached_property
    def seats(self) -> list[Seat]:
        """One for each student."""
        names, rows = self.instance.names, zip(self.instance.left, self.place.tolist(), self.how.tolist(), strict=True)
        return [Seat(name, None if place == NOBODY else names[place], How(how)) for name, place, how in rows]

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        return [(name, place) for name, place, _ in self.seats if place is not None]

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.place != NOBODY))

    @property
    def by_the_method(self) -> "Allocation":
        """Without the manual seats."""
        is_manual = self.how >= How.BY_HAND
        return Allocation(self.instance, np.where(is_manual, NOBODY, self.place), np.where(is_manual, 0, self.how))

    @cached_property
    def metrics(self) -> Metrics:
        """A seat that is not on the student's list counts as a pair, and has no ranks."""
        split = len(self.instance.left)
        empty = (self.instance.lists.capacity - self.loads)[split:].clip(min=0)
        ranks = measure(self.instance, self.pair[self.pair != NOBODY], self.instance.written)
        return replace(ranks, size=self.size, unmatched_left=split - self.size, unfilled_places=int(empty.sum()))

    @cached_property
    def pair(self) -> Ints:
        """By student; NOBODY also if her place is not on her list."""
        return pair_numbers(self.instance.written, np.arange(len(self.place)), self.place)

    @cached_property
    def choice(self) -> Ints:
        """By student: her rank of her place, or 0."""
        return np.append(self.instance.written.rank, 0)[self.pair]

    @cached_property
    def loads(self) -> Ints:
        """By agent: how many partners it has."""
        loads = np.bincount(self.place[self.place != NOBODY], minlength=len(self.instance.names))
        loads[: len(self.place)] = self.place != NOBODY
        return loads

    @cached_property
    def limits(self) -> Limits | None:
        """Those that can bind, which are more where manual seats put a place over its capacity."""
        rules, written = self.instance.rules, self.instance.written
        return rules.limits_on(written._replace(capacity=np.maximum(written.capacity, self.loads))) if rules else None

    @cached_property
    def rosters(self) -> dict[int, list[int]]:
        """Every place's students, in the order of the file."""
        rosters: dict[int, list[int]] = {place: [] for place in range(len(self.place), len(self.instance.names))}
        for student in np.flatnonzero(self.place != NOBODY).tolist():
            rosters[int(self.place[student])].append(student)
        return rosters

    def under_minimum(self) -> list[tuple[int, int]]:
        """(place, its minimum). A place that is closed has none."""
        minimums, capacity = self.instance.rules.minimums if self.instance.rules else (), self.instance.lists.capacity
        return [(place, least) for place, least in minimums if capacity[place] and self.loads[place] < least]
