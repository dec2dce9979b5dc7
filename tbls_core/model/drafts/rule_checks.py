"""The checks that turn rules, as they were written, into those of an instance.

``where``, and the field ``place`` of a ``DraftSupervisor``, say where in the input a rule stands, as in "Line 3".
"""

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
from tbls_core.model.drafts.orders import ConflictError, Preference, Ties, shared_order
from tbls_core.model.drafts.parts import THREE_SIDES
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.lists import Lists
from tbls_core.model.rules import REPORT, Order, Pairs, Rules, Supervisor, can_bind
from tbls_core.model.words import Side, counted, joined

_MOST_NAMED = 6  # in one message
_LEFT, _RIGHT = 0, 1  # positions in the tuples that have an item for each side


def following_supervisors(draft: Draft, rows: list[Row], left: Entries, students: Names, places: Names) -> list[Row]:
    """Return the places' rows, in which a place with no list takes its supervisor's, cut to its own applicants."""
    lists = {
        folded(supervisor.name): supervisor.ties
        for supervisor in draft.rules.supervisors
        if supervisor.ties is not None
    }
    if not lists:
        return rows
    rows = list(rows)
    applications = set(zip(left.other.tolist(), left.owner.tolist(), strict=True))
    for place_name, supervisor_name, _ in draft.rules.supervised:
        place, order = places.find(place_name), lists.get(folded(supervisor_name))
        if place >= 0 and rows[place].ties is None and order is not None:
            ties = ([name for name in tie if (place, students.find(name)) in applications] for tie in order)
            rows[place] = replace(rows[place], ties=[tie for tie in ties if tie])
    return rows


@dataclass
class RuleChecks:
    """Checks a draft's rules against its lists, and turns their names into agent numbers.

    ``rows``, ``index`` and ``sides`` have an item for each side. ``right`` holds the places' lists as written, since
    even an entry that is not mutual says something about a supervisor's order.
    """

    draft: Draft
    rows: tuple[list[Row], list[Row]]
    index: tuple[Names, Names]
    sides: tuple[Side, Side]
    lists: Lists
    right: Entries
    faults: list[str] = field(default_factory=list)

    def rules(self) -> Rules | None:
        """Return the rules, or None if there are none. Raises ``InstanceError`` with all their faults."""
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
        self._report_contradictions(rules)
        if self.faults:
            raise InstanceError(*dict.fromkeys(self.faults))
        return None if rules.are_empty else rules

    def _gave_no_choices(self) -> tuple[int, ...]:
        """Those whom the rules name, and those whose list is all a last resort while someone else chose a place."""
        named = {self._find(_LEFT, name, where) for name, where in self.draft.rules.gave_no_choices}
        students = {student for student in named if student is not None}
        if any(row.ties for row in self.rows[_LEFT]):
            students.update(
                student for student, row in enumerate(self.rows[_LEFT]) if row.takes_the_rest and not row.ties
            )
        return tuple(sorted(students))

    def _name(self, agent: int) -> str:
        split = self.lists.left_count
        return shown(self.rows[_RIGHT][agent - split].name if agent >= split else self.rows[_LEFT][agent].name)

    def _names(self, agents: Iterable[int]) -> str:
        names = list(map(self._name, agents))
        return joined(
            names if len(names) <= _MOST_NAMED else [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED:,} more"]
        )

    def _find(self, side: int, name: str, where: str) -> int | None:
        """Return the agent's number. If the name is unknown on that side, add a fault and return None."""
        number = self.index[side].find(name)
        if number >= 0:
            return number if side == _LEFT else self.lists.left_count + number
        nearest = suggestion(name, self.index[side].numbers, self.faults)
        self.faults.append(f"{where}: {shown(name)} is not one of the {self.sides[side].many}.{nearest}")
        return None

    def _pairs(self, written: Iterable[tuple[str, str, str]]) -> Pairs:
        numbered = [
            (self._find(_LEFT, student, where), self._find(_RIGHT, place, where)) for student, place, where in written
        ]
        return tuple(
            dict.fromkeys((student, place) for student, place in numbered if student is not None and place is not None)
        )

    def _fixed(self) -> Pairs:
        return self._pairs(self.draft.rules.fixed)

    def _barred(self, supervisors: tuple[Supervisor, ...]) -> tuple[Pairs, Pairs]:
        """Return the bars from places, and those from supervisors. A name that both have means the place."""
        students, places = self.index
        supervisor_names = Names(supervisor.name for supervisor in supervisors)
        from_places, from_supervisors = [], []
        for student, name, where in self.draft.rules.barred:
            if places.find(name) >= 0 or supervisor_names.find(name) < 0:
                from_places.append((student, name, where))
            elif (number := self._find(_LEFT, student, where)) is not None:
                from_supervisors.append((number, supervisor_names.find(name)))
        # A conflict of interest is a bar too, but one that names someone unknown is skipped, and is not a fault.
        for student, name, where in self.draft.rules.conflicts:
            if students.find(student) >= 0 and places.find(name) >= 0:
                from_places.append((student, name, where))
        return self._pairs(from_places), tuple(dict.fromkeys(from_supervisors))

    def _minimums(self) -> Pairs:
        """Return (place, minimum) pairs. If the numbers were only guessed to be minimums, faults become warnings."""
        minimums, faults = {}, self.faults
        # The helpers below add to ``self.faults``. For guessed minimums, a temporary list takes its place.
        self.faults = faults if self.draft.rules.minimums_are_sure else []
        for name, value, where in self.draft.rules.minimums:
            fault_count = len(self.faults)
            place, least = self._find(_RIGHT, name, where), read_capacity(value, where, self.faults, what="a minimum")
            if place is not None and len(self.faults) == fault_count and least:
                if 0 < (seats := self.lists.capacity[place]) < least:
                    self.faults.append(
                        f"{where}: {shown(name)} has a minimum of {least:,} but a capacity of {seats:,}."
                    )
                else:
                    minimums[place] = least
        if self.faults is not faults:
            self.draft.warnings += [f"{fault} That minimum was skipped." for fault in self.faults[:_MOST_NAMED]]
        self.faults = faults
        return tuple(sorted(minimums.items()))

    def _supervisors(self) -> tuple[Supervisor, ...]:
        """Return the supervisors. One who is only named beside places, with no limit and no bar, is left out."""
        written, (students, places) = self.draft.rules, self.index
        declared = self._declared_supervisors()
        named_in_bars = {folded(name) for _, name, _ in written.barred if places.find(name) < 0}
        places_of: dict[str, dict[int, None]] = defaultdict(dict)  # ordered sets, by folded name
        supervisor_of: dict[int, str] = {}
        unlimited: dict[str, None] = {}
        for place, name, where in written.supervised:
            if self.draft.from_tables and places.find(place) < 0 and students.find(place) >= 0:
                continue  # a student's own tutor
            if folded(name) in named_in_bars:
                declared.setdefault(folded(name), DraftSupervisor(name, where))
            if folded(name) not in declared:
                unlimited[name] = None
            elif (number := self._find(_RIGHT, place, where)) is not None:
                first_name = supervisor_of.setdefault(number, name)
                if folded(first_name) != folded(name):
                    self.faults.append(f"{shown(place)} has two supervisors, {shown(first_name)} and {shown(name)}.")
                places_of[folded(name)][number] = None
        if unlimited:
            self._warn_of_no_limit(list(unlimited), others_have_one=bool(declared))
        if not written.supervised and any(supervisor.ties for supervisor in declared.values()):
            self.faults.append(THREE_SIDES)
        lists = self._places_lists() if declared else {}
        return tuple(self._supervisor(supervisor, tuple(places_of[key]), lists) for key, supervisor in declared.items())

    def _declared_supervisors(self) -> dict[str, DraftSupervisor]:
        """By folded name: the supervisors who have an entry of their own. Several entries for one are merged."""
        declared: dict[str, DraftSupervisor] = {}
        for entry in self.draft.rules.supervisors:
            if not entry.name or UNPRINTABLE.search(entry.name):
                self.faults.append(f"{entry.place}: {shown(entry.name)} cannot be a supervisor's name.")
            earlier = declared.setdefault(folded(entry.name), entry)
            if None not in (earlier.capacity, entry.capacity) and earlier.capacity != entry.capacity:
                self.faults.append(f"{entry.place}: {shown(entry.name)} already has another limit ({earlier.place}).")
            capacity = earlier.capacity if entry.capacity is None else entry.capacity
            declared[folded(entry.name)] = replace(earlier, capacity=capacity, ties=entry.ties or earlier.ties)
        return declared

    def _warn_of_no_limit(self, names: list[str], others_have_one: bool) -> None:
        if not others_have_one:
            subject = "any supervisor"
        elif len(names) > _MOST_NAMED:
            subject = f"{len(names):,} supervisors"
        else:
            subject = joined([shown(name) for name in names])
        self.draft.warnings.append(f"No limit was given for {subject}, so none applies.")

    def _places_lists(self) -> dict[int, Ties]:
        """By agent number: each place's list as written."""
        ties_of: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for owner, student, tie in zip(*(column.tolist() for column in self.right), strict=True):
            ties_of[owner + self.lists.left_count][tie].append(student)
        return {place: list(ties.values()) for place, ties in ties_of.items()}

    def _supervisor(self, entry: DraftSupervisor, places: tuple[int, ...], written: dict[int, Ties]) -> Supervisor:
        """Return a supervisor, with one order of the students that agrees with their own list and their places'."""
        capacity = None
        if entry.capacity is not None:
            capacity = read_capacity(entry.capacity, entry.place, self.faults, what="a limit")
        mutual_lists = {str(place): self._mutual_list(place) for place in places}
        students = {student for ties in mutual_lists.values() for tie in ties for student in tie}
        # Long names are cut for messages, and two may then be equal. Trailing spaces keep these keys apart.
        lists_by_owner: dict[str, Ties] = {
            self._name(place) + " " * position: written.get(place, []) for position, place in enumerate(places)
        }
        if entry.ties is not None:
            numbered = ([self._find(_LEFT, name, entry.place) for name in tie] for tie in entry.ties)
            known = ([student for student in tie if student is not None] for tie in numbered)
            lists_by_owner[f"the supervisor {shown(entry.name)}"] = [tie for tie in known if tie]
        elif all(self.rows[_RIGHT][place - self.lists.left_count].ties is None for place in places):
            lists_by_owner["the merit order"] = self._by_merit(students)
        try:
            order = shared_order(lists_by_owner, students)
        except ConflictError as conflict:
            if can_bind(capacity, places, self.lists):
                self.faults.append(self._conflict_in_words(entry.name, conflict.steps))
            return Supervisor(entry.name, capacity, places, order=(), own_order=False)
        # The order must be saved with the instance unless the places' mutual lists alone would give it again.
        return Supervisor(entry.name, capacity, places, order, own_order=order != shared_order(mutual_lists, students))

    def _mutual_list(self, place: int) -> Ties:
        """Return a place's list, without the students who do not list the place."""
        first, end = self.lists.start[place : place + 2].tolist()
        bounds = [*np.unique(self.lists.tie_start[first:end]).tolist(), end]
        return [self.lists.other[tie_start:tie_end].tolist() for tie_start, tie_end in pairwise(bounds)]

    def _by_merit(self, students: set[int]) -> Order:
        def merit(student: int) -> float:
            return np.inf if (given := self.rows[_LEFT][student].merit) is None else given

        return tuple(tuple(tie) for _, tie in groupby(sorted(students, key=merit), merit))

    def _conflict_in_words(self, supervisor: str, steps: list[Preference]) -> str:
        clauses = [
            f"{step.owner.rstrip()} ranks {self._name(step.higher)} above {self._name(step.lower)}"
            for step in steps[:_MOST_NAMED]
        ]
        ties = [
            f"other lists make {self._name(step.lower)} equal with {self._name(following.higher)}"
            for step, following in pairwise([*steps, steps[0]])
            if step.lower != following.higher
        ]
        students, places = self.sides
        return (
            f"The limit for {shown(supervisor)} needs one order of the {students.many}, shared by all that "
            f"supervisor's {places.many}. But their orders conflict: "
            f"{joined(clauses + ties[:_MOST_NAMED])}. Make them agree, or remove the limit."
        )

    def _report_contradictions(self, rules: Rules) -> None:
        """Add a fault for each fixed pair that a bar, a capacity or a supervisor's limit makes impossible."""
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
                where = f"both {self._names(places)}" if len(places) == 2 else self._names(places)
                self.faults.append(f"{self._name(student)} is fixed to {where}, but takes at most {seats:,}.")
        for student, position in rules.barred_from:
            supervisor = rules.supervisors[position]
            for place in set(places_of.get(student, ())) & set(supervisor.places):
                lead = f"{self._name(student)} is fixed to {self._name(place)}"
                self.faults.append(f"{lead}, but barred from its supervisor, {shown(supervisor.name)}.")
        for place, students in at_place.items():
            if len(students) > (seats := int(self.lists.capacity[place])):
                lead = f"{self._name(place)} has {counted(seats, 'seat')}"
                self.faults.append(f"{lead}, too few for those who are fixed to it: {self._names(students)}.")
        minimums = {place: least for place, least in rules.minimums if self.lists.capacity[place]}
        for supervisor in rules.supervisors:
            if supervisor.capacity is None:
                continue
            lead = f"{shown(supervisor.name)} takes at most {supervisor.capacity:,}"
            students = [student for place in supervisor.places for student in at_place.get(place, ())]
            if len(students) > supervisor.capacity:
                self.faults.append(f"{lead}, too few for those who are fixed to their places: {self._names(students)}.")
            with_minimums = [place for place in supervisor.places if place in minimums]
            total = sum(minimums[place] for place in with_minimums)
            if total > supervisor.capacity:
                # This is only a warning, because it can still be solved, usually by closing one of the places.
                names = self._names(with_minimums)
                self.draft.warnings.append(f"{lead}, but the minimums of {names} add up to {total:,}.")
