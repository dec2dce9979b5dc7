"""The checks that turn rules, as they were written, into those of an instance."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import numpy as np

from tbls_core.model.drafts.draft import (
    UNPRINTABLE,
    Draft,
    DraftSupervisor,
    Names,
    Row,
    folded,
    read_capacity,
    suggestion,
)
from tbls_core.model.drafts.entries import Entries
from tbls_core.model.drafts.orders import ConflictError, Ties, shared_order
from tbls_core.model.drafts.parts import THREE_SIDES
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.lists import Lists
from tbls_core.model.rules import REPORT, Order, Pairs, Rules, Supervisor, can_bind
from tbls_core.model.words import Side, counted, joined

_NAMED = 6


def following_supervisors(draft: Draft, rows: list[Row], left: Entries, students: Names, places: Names) -> list[Row]:
    """A place with no list of its own takes its supervisor's, as far as that names those who want it."""
    lists = {folded(each.name): each.ties for each in draft.rules.supervisors if each.ties is not None}
    if not lists:
        return rows
    rows, applicants = list(rows), set(zip(left.other.tolist(), left.owner.tolist(), strict=True))
    for place, supervisor, _ in draft.rules.supervised:
        at = places.find(place)
        if at >= 0 and rows[at].ties is None and folded(supervisor) in lists:
            ties = (
                [name for name in tie if (at, students.find(name)) in applicants] for tie in lists[folded(supervisor)]
            )
            rows[at] = replace(rows[at], ties=[tie for tie in ties if tie])
    return rows


@dataclass
class RuleChecks:
    """``right`` holds the places' lists with the entries that are not mutual, which still tell of an order."""

    draft: Draft
    rows: tuple[list[Row], list[Row]]
    index: tuple[Names, Names]
    sides: tuple[Side, Side]
    lists: Lists
    right: Entries
    faults: list[str] = field(default_factory=list)

    def rules(self) -> Rules | None:
        supervisors = self._supervisors()
        barred, barred_from = self._barred(supervisors)
        rules = Rules(
            written=self.lists,
            fixed=self._fixed(),
            barred=barred,
            barred_from=barred_from,
            minimums=self._minimums(),
            supervisors=supervisors,
            under_minimum=self.draft.rules.under_minimum or REPORT,
            even_sizes=self.draft.rules.even_sizes,
            gave_no_choices=self._gave_no_choices(),
        )
        self._require_no_contradiction(rules)
        if self.faults:
            raise InstanceError(*dict.fromkeys(self.faults))
        return None if rules.are_empty else rules

    def _gave_no_choices(self) -> tuple[int, ...]:
        """Those whom the rules name, and those whose list is all a last resort while someone else chose a place."""
        named = {self._find(0, name, where) for name, where in self.draft.rules.gave_no_choices}
        students = {student for student in named if student is not None}
        if any(row.ties for row in self.rows[0]):
            students.update(at for at, row in enumerate(self.rows[0]) if row.takes_the_rest and not row.ties)
        return tuple(sorted(students))

    def _name(self, agent: int) -> str:
        split = self.lists.left_count
        return shown(self.rows[1][agent - split].name if agent >= split else self.rows[0][agent].name)

    def _some(self, agents: Iterable[int]) -> str:
        names = list(map(self._name, agents))
        return joined(names if len(names) <= _NAMED else [*names[:_NAMED], f"{len(names) - _NAMED:,} more"])

    def _find(self, side: int, name: str, where: str) -> int | None:
        if (at := self.index[side].find(name)) >= 0:
            return at + side * self.lists.left_count
        nearest = suggestion(name, self.index[side].numbers, self.faults)
        self.faults.append(f"{where}: {shown(name)} is not one of the {self.sides[side].many}.{nearest}")
        return None

    def _pairs(self, written: Iterable[tuple[str, str, str]]) -> Pairs:
        found = [(self._find(0, student, where), self._find(1, place, where)) for student, place, where in written]
        return tuple(dict.fromkeys((a, b) for a, b in found if a is not None and b is not None))

    def _fixed(self) -> Pairs:
        return self._pairs(self.draft.rules.fixed)

    def _barred(self, supervisors: tuple[Supervisor, ...]) -> tuple[Pairs, Pairs]:
        """A name that is both a place's and a supervisor's means the place."""
        known, places, others = Names(each.name for each in supervisors), [], []
        for student, name, where in self.draft.rules.barred:
            if self.index[1].find(name) >= 0 or known.find(name) < 0:
                places.append((student, name, where))
            elif (number := self._find(0, student, where)) is not None:
                others.append((number, known.find(name)))
        students, all_places = self.index
        places += [
            each for each in self.draft.rules.conflicts if min(students.find(each[0]), all_places.find(each[1])) >= 0
        ]
        return self._pairs(places), tuple(dict.fromkeys(others))

    def _minimums(self) -> Pairs:
        """One that was only guessed to be a minimum, and cannot be, is passed over with a warning."""
        found, faults = {}, self.faults
        self.faults = faults if self.draft.rules.minimums_are_sure else []
        for name, value, where in self.draft.rules.minimums:
            before = len(self.faults)
            place, least = self._find(1, name, where), read_capacity(value, where, self.faults, what="a minimum")
            if place is not None and len(self.faults) == before and least:
                if 0 < (seats := self.lists.capacity[place]) < least:
                    self.faults.append(
                        f"{where}: {shown(name)} has a minimum of {least:,} but a capacity of {seats:,}."
                    )
                else:
                    found[place] = least
        if self.faults is not faults:
            self.draft.warnings += [f"{fault} That minimum was passed over." for fault in self.faults[:_NAMED]]
        self.faults = faults
        return tuple(sorted(found.items()))

    def _supervisors(self) -> tuple[Supervisor, ...]:
        """Those who are only named beside places, with no limit and no bar, are not rules."""
        written = self.draft.rules
        places: dict[str, dict[int, None]] = defaultdict(dict)
        said: dict[str, DraftSupervisor] = {}
        for each in written.supervisors:
            if not each.name or UNPRINTABLE.search(each.name):
                self.faults.append(f"{each.place}: {shown(each.name)} cannot be a supervisor's name.")
            earlier = said.setdefault(folded(each.name), each)
            if None not in (earlier.capacity, each.capacity) and earlier.capacity != each.capacity:
                self.faults.append(f"{each.place}: {shown(each.name)} already has another limit ({earlier.place}).")
            capacity = earlier.capacity if each.capacity is None else each.capacity
            said[folded(each.name)] = replace(earlier, capacity=capacity, ties=each.ties or earlier.ties)
        bars = {folded(name) for _, name, _ in written.barred if self.index[1].find(name) < 0}
        of: dict[int, str] = {}
        unlimited: dict[str, None] = {}
        for place, name, where in written.supervised:
            if self.index[1].find(place) < 0 <= self.index[0].find(place) and self.draft.from_tables:
                continue  # a student's own tutor
            if folded(name) in bars:
                said.setdefault(folded(name), DraftSupervisor(name, where))
            if folded(name) not in said:
                unlimited[name] = None
            elif (number := self._find(1, place, where)) is not None:
                if folded(of.setdefault(number, name)) != folded(name):
                    self.faults.append(f"{shown(place)} has two supervisors, {shown(of[number])} and {shown(name)}.")
                places[folded(name)][number] = None
        if unlimited:
            who = joined([*map(shown, unlimited)]) if said and len(unlimited) <= _NAMED else "any supervisor"
            who = f"{len(unlimited):,} supervisors" if said and len(unlimited) > _NAMED else who
            self.draft.warnings.append(f"No limit was given for {who}, so none holds.")
        if said and not written.supervised and any(each.ties for each in said.values()):
            self.faults.append(THREE_SIDES)
        lists = self._places_lists() if said else {}
        return tuple(self._supervisor(each, tuple(places[key]), lists) for key, each in said.items())

    def _places_lists(self) -> dict[int, Ties]:
        entries = zip(*(column.tolist() for column in self.right), strict=True)
        return {
            owner + self.lists.left_count: [[entry[1] for entry in tie] for _, tie in groupby(own, lambda e: e[2])]
            for owner, own in groupby(entries, lambda entry: entry[0])
        }

    def _supervisor(self, said: DraftSupervisor, places: tuple[int, ...], written: dict[int, Ties]) -> Supervisor:
        lists, split = self.lists, self.lists.left_count
        capacity = (
            None if said.capacity is None else read_capacity(said.capacity, said.place, self.faults, what="a limit")
        )
        mutual = {f"{place} ": self._mutual(place) for place in places}
        among = {student for ties in mutual.values() for tie in ties for student in tie}
        given: dict[str, Ties] = {
            self._name(place) + " " * at: written.get(place, []) for at, place in enumerate(places)
        }
        if said.ties is not None:
            own = ([self._find(0, name, said.place) for name in tie] for tie in said.ties)
            given[f"{shown(said.name)} herself"] = [kept for tie in own if (kept := [s for s in tie if s is not None])]
        elif all(self.rows[1][place - split].ties is None for place in places):
            given["the merit order"] = self._by_merit(among)
        try:
            order = shared_order(given, among)
        except ConflictError as conflict:
            if can_bind(capacity, places, lists):
                self.faults.append(self._conflict(said.name, conflict.steps))
            return Supervisor(said.name, capacity, places, (), False)
        return Supervisor(said.name, capacity, places, order, order != shared_order(mutual, among))

    def _mutual(self, place: int) -> Ties:
        first, end = self.lists.start[place : place + 2].tolist()
        bounds = [*np.unique(self.lists.tie_start[first:end]).tolist(), end]
        return [self.lists.other[a:b].tolist() for a, b in pairwise(bounds)]

    def _by_merit(self, students: set[int]) -> Order:
        def merit(student: int) -> float:
            return np.inf if (given := self.rows[0][student].merit) is None else given

        return tuple(tuple(tie) for _, tie in groupby(sorted(students, key=merit), merit))

    def _conflict(self, supervisor: str, steps: list[tuple[str, int, int]]) -> str:
        told = [f"{owner.rstrip()} ranks {self._name(a)} above {self._name(b)}" for owner, a, b in steps[:_NAMED]]
        tied = [(one[2], then[1]) for one, then in pairwise([*steps, steps[0]]) if one[2] != then[1]]
        told += [f"her other lists make {self._name(a)} equal with {self._name(b)}" for a, b in tied[:_NAMED]]
        return (
            f"A limit for {shown(supervisor)} needs one order of the {self.sides[0].many} for all of her "
            f"{self.sides[1].many}, but their orders conflict: {joined(told)}. Make them agree, or remove the limit."
        )

    def _require_no_contradiction(self, rules: Rules) -> None:
        at_place: dict[int, list[int]] = defaultdict(list)
        places_of: dict[int, list[int]] = defaultdict(list)
        barred = set(rules.barred)
        for student, place in rules.fixed:
            at_place[place].append(student)
            places_of[student].append(place)
            if (student, place) in barred:
                self.faults.append(f"{self._name(student)} is both fixed to {self._name(place)} and barred from it.")
        for student, places in places_of.items():
            if len(places) > (seats := int(self.lists.capacity[student])):
                where = f"both {self._some(places)}" if len(places) == 2 else self._some(places)
                self.faults.append(f"{self._name(student)} is fixed to {where}, but takes at most {seats:,}.")
        for student, at in rules.barred_from:
            for place in set(places_of.get(student, ())) & set((each := rules.supervisors[at]).places):
                lead = f"{self._name(student)} is fixed to {self._name(place)}"
                self.faults.append(f"{lead}, but barred from its supervisor, {shown(each.name)}.")
        for place, students in at_place.items():
            if len(students) > (seats := int(self.lists.capacity[place])):
                lead = f"{self._name(place)} has {counted(seats, 'seat')}"
                self.faults.append(f"{lead}, too few for those who are fixed to it: {self._some(students)}.")
        minimums = {place: least for place, least in rules.minimums if self.lists.capacity[place]}
        for each in (each for each in rules.supervisors if each.capacity is not None):
            students = [student for place in each.places for student in at_place.get(place, ())]
            lead, needed = (
                f"{shown(each.name)} takes at most {each.capacity:,}",
                [p for p in each.places if p in minimums],
            )
            if len(students) > (each.capacity or 0):
                self.faults.append(f"{lead}, too few for those who are fixed to her places: {self._some(students)}.")
            if (total := sum(map(minimums.__getitem__, needed))) > (each.capacity or 0):
                # It can still be solved, and closing one of them is the usual way out.
                self.draft.warnings.append(f"{lead}, but the minimums of {self._some(needed)} add up to {total:,}.")
