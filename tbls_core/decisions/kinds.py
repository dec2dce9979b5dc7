"""Every kind of decision. Each says what it changes, whether the method must run again, and what it is in words.

A saved allocation holds each decision under its ``key`` with its fields, so neither may be renamed.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import IntEnum
from typing import Any, ClassVar

from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.draws import seed_of
from tbls_core.decisions.state import File, OwnAllocation, State
from tbls_core.model.allocation import How, ManualSeat
from tbls_core.model.edits import Supervision, Ties
from tbls_core.model.errors import InputError, require_choice, require_whole
from tbls_core.model.goals import GOALS
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.rules import CLOSE, FILL, REPORT, UNDER_MINIMUM
from tbls_core.model.words import counted, day_in_words, some
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.settings import Settings


class Effect(IntEnum):
    """What a decision asks of the method. A step has the highest effect of its decisions."""

    NONE = 0  # the method's allocation stands
    ALLOCATE = 1  # for the goal alone, unless there is an announcement to stay close to
    MOVE_THE_FEWEST = 2
    RESTORE = 3  # the announced seats are held


KINDS: dict[str, type["Decision"]] = {}


@dataclass(frozen=True)
class Decision(ABC):
    """One thing that the organiser does. A subclass with a ``key`` is entered in ``KINDS``, and can be saved."""

    key: ClassVar[str]
    summary: ClassVar[str]  # the same as ``words``, naming nobody

    def __init_subclass__(cls) -> None:
        if "key" in vars(cls):
            KINDS[cls.key] = cls

    @property
    def effect(self) -> Effect:
        """What the decision asks of the method."""
        return Effect.ALLOCATE

    @property
    def words(self) -> str:
        """The decision as a sentence with no full stop. Empty for one that only accompanies another."""
        return self.summary

    @abstractmethod
    def apply(self, state: State) -> State:
        """The state after this decision."""


def _with_edits(state: State, **changes: Any) -> State:
    return replace(state, edits=replace(state.edits, **changes))


def _without(mapping: Mapping[str, Any], name: str) -> dict[str, Any]:
    return {key: value for key, value in mapping.items() if key != name}


class _LateChange(Decision):
    """A decision after which the method runs again, moving as few students as it can."""

    @property
    def effect(self) -> Effect:
        return Effect.MOVE_THE_FEWEST


class _LeavesTheMethodAlone(Decision):
    """A decision after which the method need not run again."""

    @property
    def effect(self) -> Effect:
        return Effect.NONE


# The files, and how they are read


class Reading(Decision):
    """A decision after which the files must be read again."""


@dataclass(frozen=True)
class AddFiles(Reading):
    key, summary = "add-files", "Added a file"
    files: tuple[File, ...]
    is_late: bool = False  # a newer export, for an allocation that people have seen

    @property
    def effect(self) -> Effect:
        return Effect.MOVE_THE_FEWEST if self.is_late else Effect.ALLOCATE

    @property
    def words(self) -> str:
        return f"Added {some([file.name for file in self.files])}"

    def apply(self, state: State) -> State:
        return replace(state, files=(*state.files, *self.files))


@dataclass(frozen=True)
class RemoveFile(Reading):
    key, summary = "remove-file", "Removed a file"
    name: str

    @property
    def words(self) -> str:
        return f"Removed {self.name}"

    def apply(self, state: State) -> State:
        return replace(state, files=tuple(file for file in state.files if file.name != self.name))


@dataclass(frozen=True)
class ReplaceFile(Reading):
    key, summary = "replace-file", "Replaced a file"
    name: str
    file: File
    is_late: bool = False  # as in ``AddFiles``

    @property
    def effect(self) -> Effect:
        return Effect.MOVE_THE_FEWEST if self.is_late else Effect.ALLOCATE

    @property
    def words(self) -> str:
        return f"Replaced {self.name} with {'a newer one' if self.file.name == self.name else self.file.name}"

    def apply(self, state: State) -> State:
        return replace(state, files=tuple(self.file if file.name == self.name else file for file in state.files))


@dataclass(frozen=True)
class Answer(Reading):
    """Changes how the files are read."""

    key, summary = "answer", "Said how to read the files"
    answers: Mapping[str, Any]  # all the answers so far, including this one
    said: str = ""  # this answer, in words

    @property
    def words(self) -> str:
        return self.said

    def apply(self, state: State) -> State:
        return replace(state, answers=self.answers)


@dataclass(frozen=True)
class Rename(_LeavesTheMethodAlone):
    """Follows names that are spelt differently in a newer export. Both fields give new names by old."""

    key, summary = "rename", "Followed people whose names were corrected"
    students: Mapping[str, str] = field(default_factory=dict)
    places: Mapping[str, str] = field(default_factory=dict)

    @property
    def words(self) -> str:
        changes = [f"{old} is now {new}" for names in (self.students, self.places) for old, new in names.items()]
        return some(changes)

    def apply(self, state: State) -> State:
        def renamed(seat: ManualSeat) -> ManualSeat:
            student, place, how, instead_of = seat
            if place:
                place = self.places.get(place, place)
            if instead_of:
                instead_of = tuple(self.places.get(given_up, given_up) for given_up in instead_of)
            return ManualSeat(self.students.get(student, student), place, how, instead_of)

        manual = tuple(map(renamed, state.manual))
        own = state.compared_with
        if own is not None:
            pairs = (
                (self.students.get(student, student), self.places.get(place, place)) for student, place in own.pairs
            )
            own = replace(own, pairs=tuple(pairs))
        return replace(state, edits=state.edits.renamed(self.students, self.places), manual=manual, compared_with=own)


# Late changes


@dataclass(frozen=True)
class Withdraw(_LateChange):
    key, summary = "withdraw", "Withdrew someone"
    students: tuple[str, ...]

    @property
    def words(self) -> str:
        return f"Withdrew {some(self.students)}"

    def apply(self, state: State) -> State:
        return _with_edits(state, withdrawn=state.edits.withdrawn.union(self.students))


@dataclass(frozen=True)
class SetList(_LateChange):
    """Sets a student's choices. A student who is new, or had withdrawn, is added."""

    key, summary = "set-list", "Set someone's choices"
    student: str
    ties: Ties

    @property
    def words(self) -> str:
        return f"Set the choices of {self.student}: {some([' or '.join(tie) for tie in self.ties]) or 'none'}"

    def apply(self, state: State) -> State:
        lists = {**state.edits.lists, self.student: self.ties}
        return _with_edits(state, lists=lists, withdrawn=state.edits.withdrawn - {self.student})


@dataclass(frozen=True)
class SetCapacity(_LateChange):
    """Sets a place's capacity. 0 closes the place instead, so that reopening it restores the earlier capacity."""

    key, summary = "set-capacity", "Changed a capacity"
    place: str
    seats: int

    def __post_init__(self) -> None:
        require_whole("A capacity", self.seats, 0, MAX_CAPACITY)

    @property
    def words(self) -> str:
        return f"Gave {self.place} {counted(self.seats, 'seat')}" if self.seats else f"Closed {self.place}"

    def apply(self, state: State) -> State:
        if not self.seats:
            return Close(self.place).apply(state)
        capacities = {**state.edits.capacities, self.place: self.seats}
        return _with_edits(state, capacities=capacities, closed=state.edits.closed - {self.place})


@dataclass(frozen=True)
class SetLeftCapacity(_LateChange):
    """Sets how many places a student takes."""

    key, summary = "set-left-capacity", "Changed how many places someone takes"
    student: str
    seats: int

    def __post_init__(self) -> None:
        require_whole("A capacity", self.seats, 0, MAX_CAPACITY)

    @property
    def words(self) -> str:
        return f"Let {self.student} take {counted(self.seats, 'place')}"

    def apply(self, state: State) -> State:
        return _with_edits(state, left_capacities={**state.edits.left_capacities, self.student: self.seats})


@dataclass(frozen=True)
class FollowTheFiles(_LateChange):
    """Drops the edits of one student's list and withdrawal, or of one place's capacity."""

    key, summary = "follow-the-files", "Followed the files instead of an edit"
    student: str | None = None
    place: str | None = None

    @property
    def words(self) -> str:
        return f"Followed the files for {self.student or self.place}"

    def apply(self, state: State) -> State:
        edits = state.edits
        if self.student is not None:
            lists = _without(edits.lists, self.student)
            return _with_edits(state, lists=lists, withdrawn=edits.withdrawn - {self.student})
        place = self.place or ""
        return _with_edits(state, capacities=_without(edits.capacities, place), closed=edits.closed - {place})


# Rules


@dataclass(frozen=True)
class Fix(Decision):
    """Fixes a student to a place or, if ``holds`` is false, lifts that rule."""

    key, summary = "fix", "Changed a fixed pair"
    student: str
    place: str
    holds: bool = True

    @property
    def words(self) -> str:
        return f"{'Fixed' if self.holds else 'No longer fixed'} {self.student} to {self.place}"

    def apply(self, state: State) -> State:
        return _with_edits(state, fixed={**state.edits.fixed, (self.student, self.place): self.holds})


@dataclass(frozen=True)
class Bar(Decision):
    """Bars a student from a place or, if ``holds`` is false, lifts that rule."""

    key, summary = "bar", "Changed a barred pair"
    student: str
    place: str  # or a supervisor
    holds: bool = True

    @property
    def words(self) -> str:
        return f"{'Barred' if self.holds else 'No longer barred'} {self.student} from {self.place}"

    def apply(self, state: State) -> State:
        return _with_edits(state, barred={**state.edits.barred, (self.student, self.place): self.holds})


@dataclass(frozen=True)
class SetLimits(Decision):
    """Sets the limit and the places of each of these supervisors. A limit of None means that there is none."""

    key, summary = "set-limits", "Changed a supervisor's limit"
    supervisors: Mapping[str, Supervision]

    @property
    def words(self) -> str:
        limits = [
            f"{name} ({'no limit' if limit is None else f'at most {limit:,}'})"
            for name, (limit, _) in self.supervisors.items()
        ]
        return f"Set the limit of {some(limits)}"

    def apply(self, state: State) -> State:
        return _with_edits(state, supervisors={**state.edits.supervisors, **self.supervisors})


@dataclass(frozen=True)
class SetMinimum(_LeavesTheMethodAlone):
    """Sets the places' minimum; 0 removes it. The method runs again only if ``MeetTheMinimums`` is added."""

    key, summary = "set-minimum", "Changed a minimum"
    places: tuple[str, ...]
    least: int

    @property
    def words(self) -> str:
        if not self.least:
            return f"Removed the minimum of {some(self.places)}"
        return f"Set a minimum of {self.least:,} for {some(self.places)}"

    def apply(self, state: State) -> State:
        return _with_edits(state, minimums={**state.edits.minimums, **dict.fromkeys(self.places, self.least)})


@dataclass(frozen=True)
class MeetTheMinimums(Decision):
    """Changes nothing itself, but makes the method run again after a ``SetMinimum``."""

    key, summary = "meet-the-minimums", ""

    def apply(self, state: State) -> State:
        return state


@dataclass(frozen=True)
class SetUnderMinimum(Decision):
    key, summary = "set-under-minimum", "Chose what happens to a place under its minimum"
    choice: str

    def __post_init__(self) -> None:
        require_choice("What happens under a minimum", self.choice, UNDER_MINIMUM)

    @property
    def words(self) -> str:
        verb = {REPORT: "only report", FILL: "fill", CLOSE: "close"}[self.choice]
        return f"Chose to {verb} places that are under their minimum"

    def apply(self, state: State) -> State:
        return _with_edits(state, under_minimum=self.choice)


@dataclass(frozen=True)
class KeepSizesEven(Decision):
    key, summary = "keep-sizes-even", "Chose whether to keep group sizes even"
    is_on: bool

    @property
    def words(self) -> str:
        return "Chose to keep group sizes even" if self.is_on else "Chose to let group sizes differ"

    def apply(self, state: State) -> State:
        return _with_edits(state, even_sizes=self.is_on)


@dataclass(frozen=True)
class Close(Decision):
    """Closes a place or, if ``holds`` is false, reopens it."""

    key, summary = "close", "Closed or reopened a place"
    place: str
    holds: bool = True

    @property
    def words(self) -> str:
        return f"{'Closed' if self.holds else 'Reopened'} {self.place}"

    def apply(self, state: State) -> State:
        closed = state.edits.closed
        return _with_edits(state, closed=closed | {self.place} if self.holds else closed - {self.place})


# The method


@dataclass(frozen=True)
class UseMethod(Decision):
    key, summary = "use-method", "Chose the method"
    settings: Settings
    steering: Moves = ()  # the moves of the search that were chosen by hand, which the run makes again

    @property
    def words(self) -> str:
        settings, algorithm = self.settings, ALGORITHMS[self.settings.algorithm]
        if algorithm.has_goal:
            parts = [f"Chose the goal “{GOALS[settings.chosen_goal].title}”"]
        else:
            parts = [f"Chose the method {algorithm.title}"]
        if settings.seed:
            parts.append(f"draw number {settings.seed}")
        if settings.iterations is not None:
            parts.append(f"a search of up to {counted(settings.iterations, 'round')}")
        if self.steering:
            parts.append("steered by hand")
        return ", ".join(parts)

    def apply(self, state: State) -> State:
        draw_name = state.draw_name if self.settings.seed == state.settings.seed else ""
        return replace(state, settings=self.settings, steering=self.steering, draw_name=draw_name)


@dataclass(frozen=True)
class NameTheDraw(Decision):
    """Takes the seed from a phrase or number that was made public, so that nobody can say that it was picked."""

    key, summary = "name-the-draw", "Named the draw"
    name: str

    @property
    def words(self) -> str:
        return f"Named the draw “{self.name}”"

    def apply(self, state: State) -> State:
        if state.people_were_told:
            raise InputError("The allocation is announced, so it is too late to name its draw.")
        settings = replace(state.settings, seed=seed_of(self.name))
        return replace(state, draw_name=self.name, settings=settings, steering=())


@dataclass(frozen=True)
class ContinueSearch(_LateChange):
    """Continues the last search or, if other decisions came since, starts one from the present seats."""

    key, summary = "continue-search", "Searched further"
    iterations: int | None = None  # a new limit

    def apply(self, state: State) -> State:
        if self.iterations is None:
            return state
        return replace(state, settings=replace(state.settings, iterations=self.iterations))


# Manual seats


@dataclass(frozen=True)
class GiveSeats(_LeavesTheMethodAlone):
    """One move by hand, or one round of offers."""

    key, summary = "give-seats", "Placed someone by hand, or made offers"
    seats: tuple[ManualSeat, ...]

    @property
    def words(self) -> str:
        if all(seat.how == How.OFFERED for seat in self.seats):
            return f"Offered {some([f'{seat.place} to {seat.student}' for seat in self.seats])}"
        moves = []
        for student, place, _, instead_of in self.seats:
            origin = f" from {some(instead_of)}" if instead_of else ""
            moves.append(f"{student}{origin} to {place or 'no place'}")
        return f"Moved {some(moves)} by hand"

    def apply(self, state: State) -> State:
        by_student: dict[str, list[ManualSeat]] = {}
        for seat in state.manual:
            by_student.setdefault(seat.student, []).append(seat)
        for seat in self.seats:
            by_student[seat.student] = _with_one_more(by_student.pop(seat.student, []), seat)
        return replace(state, manual=tuple(seat for seats in by_student.values() for seat in seats))


def _with_one_more(earlier: list[ManualSeat], new: ManualSeat) -> list[ManualSeat]:
    """Return one student's manual seats, with a new one added.

    Places that were given up for a seat that the new one replaces now count as given up for the new one.
    """
    if new.instead_of is None:  # the student takes one place
        return [new]
    replaced = [seat for seat in earlier if seat.place is not None and seat.place in (new.place, *new.instead_of)]
    if new.place is not None and not new.instead_of:  # it fills a seat that was emptied by hand, if there is one
        replaced += [seat for seat in earlier if seat.place is None][:1]
    given_up = dict.fromkeys(place for seat in (*replaced, new) for place in seat.instead_of or ())
    seats = [*(seat for seat in earlier if seat not in replaced), new._replace(instead_of=tuple(given_up))]
    return [_no_longer_giving_up(seat, new.place) for seat in seats]


def _no_longer_giving_up(seat: ManualSeat, place: str | None) -> ManualSeat:
    if not seat.instead_of:
        return seat
    return seat._replace(instead_of=tuple(given_up for given_up in seat.instead_of if given_up != place))


@dataclass(frozen=True)
class TakeBack(_LateChange):
    """Removes one manual seat."""

    key, summary = "take-back", "Took back an offer or a move by hand"
    student: str
    place: str | None

    @property
    def words(self) -> str:
        if self.place is None:
            return f"Took back the move of {self.student} to no place"
        return f"Took back the placing of {self.student} in {self.place}"

    def apply(self, state: State) -> State:
        staying = (seat for seat in state.manual if (seat.student, seat.place) != (self.student, self.place))
        return replace(state, manual=tuple(staying))


# Announcing


@dataclass(frozen=True)
class Announce(_LeavesTheMethodAlone):
    """Records that people were told the present allocation. Later changes stay close to it."""

    key, summary = "announce", "Announced the allocation"
    day: str  # in ISO 8601, as in "2025-03-31"

    def __post_init__(self) -> None:
        date.fromisoformat(self.day)  # raises ValueError if it is not a date

    @property
    def words(self) -> str:
        return f"{self.summary} on {day_in_words(self.day)}"

    def apply(self, state: State) -> State:
        return replace(state, announced_on=self.day)


@dataclass(frozen=True)
class MoveNobody(Decision):
    """While this is on, every seat is held."""

    key, summary = "move-nobody", "Switched Move nobody on or off"
    is_on: bool

    @property
    def effect(self) -> Effect:
        return Effect.NONE if self.is_on else Effect.MOVE_THE_FEWEST

    @property
    def words(self) -> str:
        return f"Switched Move nobody {'on' if self.is_on else 'off'}"

    def apply(self, state: State) -> State:
        return replace(state, moves_nobody=self.is_on)


@dataclass(frozen=True)
class RestoreAnnounced(Decision):
    """Gives people back their announced seats. It changes no state: ``History`` acts on its ``effect``."""

    key, summary = "restore-announced", "Gave people back the seats that were announced"

    @property
    def effect(self) -> Effect:
        return Effect.RESTORE

    def apply(self, state: State) -> State:
        return state


@dataclass(frozen=True)
class AllocateAfresh(Decision):
    """Forgets the announcement and switches Move nobody off, so that the method aims for the goal alone."""

    key, summary = "allocate-afresh", "Allocated afresh"

    def apply(self, state: State) -> State:
        return replace(state, announced_on=None, moves_nobody=False)


# Presenting


@dataclass(frozen=True)
class CompareWith(_LeavesTheMethodAlone):
    """Sets the organiser's own allocation, to be shown beside the present one. None removes it."""

    key, summary = "compare-with", "Changed the allocation to compare with"
    own: OwnAllocation | None

    @property
    def words(self) -> str:
        return f"Compared with {self.own.file_name}" if self.own else "Stopped comparing with another allocation"

    def apply(self, state: State) -> State:
        return replace(state, compared_with=self.own)


@dataclass(frozen=True)
class SetTitle(_LeavesTheMethodAlone):
    key, summary = "set-title", "Changed the title"
    title: str

    @property
    def words(self) -> str:
        return f"Set the title “{self.title}”" if self.title else "Removed the title"

    def apply(self, state: State) -> State:
        return replace(state, title=self.title)
