"""What differs between two allocations, and why.

The two may be of different instances, so agents are matched by name. ``instance.numbers[0]`` gives a student's number
by name, and ``instance.numbers[1]`` a place's.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from enum import StrEnum
from itertools import zip_longest
from typing import NamedTuple

from tbls_core.model.allocation import Allocation, How
from tbls_core.model.words import some

_MOST_NAMED = 2  # in one reason
_REASON_BY_HOW = {
    How.FIXED: "Fixed there by a rule.",
    How.BY_HAND: "Moved by hand.",
    How.OFFERED: "Offered an empty seat.",
}


class Shift(StrEnum):
    """What happened to one seat of a student. They are listed in this order, so that those who must move come first."""

    UNPLACED = "No longer placed"
    ONE_FEWER = "One place fewer"
    WORSE = "Worse choice"
    EQUAL = "Equally good"
    BETTER = "Better choice"
    ONE_MORE = "One place more"
    PLACED = "Now placed"
    JOINED = "Joined"
    WITHDREW = "Withdrew"


class Change(NamedTuple):
    """One difference in a student's seats: the place before and after, and the likeliest reason.

    A choice is 0 for no place, or for one that is not on the student's list.
    """

    name: str
    shift: Shift
    before: str | None
    after: str | None
    choice_before: int = 0
    choice_after: int = 0
    why: str = ""

    @property
    def is_a_move(self) -> bool:
        """Whether the student had a seat, and now has another or none."""
        return self.before is not None and self.shift is not Shift.WITHDREW


def movers(changes: list[Change]) -> list[str]:
    """Return the students who lost or changed a seat, each once."""
    return list(dict.fromkeys(change.name for change in changes if change.is_a_move))


def changes_between(before: Allocation, after: Allocation) -> list[Change]:
    """Return a change for each seat that differs and for each student who joined or withdrew, ordered by ``Shift``."""
    students_before, students_after = before.instance.numbers[0], after.instance.numbers[0]
    choices_before, choices_after = before.choice.tolist(), after.choice.tolist()
    changes = [
        Change(name, Shift.WITHDREW, place, None, choice)
        for (name, place, _), choice in zip(before.seats, choices_before, strict=True)
        if name not in students_after
    ]
    differing = {student for student, _ in set(before.pairs) ^ set(after.pairs)}
    for name, student in students_after.items():
        if name not in students_before:
            rows = after.rows_of(student)
            changes += [Change(name, Shift.JOINED, None, after.seats[row].place, 0, choices_after[row]) for row in rows]
        elif name in differing:
            changes += _changes_of(before, after, name)
    causes = _Causes(before, after, changes)
    explained = (change._replace(why=causes.of(change)) for change in changes)
    return sorted(explained, key=lambda change: list(Shift).index(change.shift))


def _changes_of(before: Allocation, after: Allocation, name: str) -> Iterator[Change]:
    """Yield one student's changes. Each lost place is paired with a gained one: moves by hand first, then by choice."""
    student_before, student_after = before.instance.numbers[0][name], after.instance.numbers[0][name]
    old_rows, new_rows = _rows_by_place(before, student_before), _rows_by_place(after, student_after)
    lost = [place for place in old_rows if place not in new_rows]
    lost.sort(key=lambda place: not _was_given_up(after, student_after, place))
    gained = [place for place in new_rows if place not in old_rows]
    gained.sort(key=lambda place: after.how[new_rows[place]] == How.ALLOCATED)
    for old_place, new_place in zip_longest(lost, gained):
        if old_place is None:
            shift = Shift.ONE_MORE if old_rows else Shift.PLACED
        elif new_place is None:
            shift = Shift.ONE_FEWER if new_rows else Shift.UNPLACED
        else:
            shift = _shift(after.instance.ties(student_after), old_place, new_place)
        choice_before = 0 if old_place is None else int(before.choice[old_rows[old_place]])
        choice_after = 0 if new_place is None else int(after.choice[new_rows[new_place]])
        yield Change(name, shift, old_place, new_place, choice_before, choice_after)


def _rows_by_place(allocation: Allocation, student: int) -> dict[str, int]:
    return {place: row for row in allocation.rows_of(student) if (place := allocation.seats[row].place) is not None}


def _was_given_up(allocation: Allocation, student: int, place: str) -> bool:
    return (student, allocation.instance.numbers[1].get(place)) in allocation.given_up


def _how(allocation: Allocation, student: int, place: str | None) -> How:
    """Return how the student came to have this place or, for None, how a seat of theirs came to be empty."""
    seats = (allocation.seats[row] for row in allocation.rows_of(student))
    return next((seat.how for seat in seats if seat.place == place), How.ALLOCATED)


def _shift(ties: list[list[str]], old_place: str, new_place: str) -> Shift:
    """Compare two places by a student's list. A place that is not on it comes last."""
    ranks = {place: rank for rank, tie in enumerate(ties) for place in tie}
    old_rank, new_rank = ranks.get(old_place, len(ties)), ranks.get(new_place, len(ties))
    if old_rank == new_rank:
        return Shift.EQUAL
    return Shift.BETTER if new_rank < old_rank else Shift.WORSE


class _Causes:
    """Finds the likeliest reason for each change.

    Each method that looks for one kind of reason returns a sentence, or "" if that kind does not apply.
    ``student_before`` and ``student_after`` are one student's numbers in the two instances.
    """

    def __init__(self, before: Allocation, after: Allocation, changes: list[Change]) -> None:
        self._before, self._after = before, after
        self._leavers: defaultdict[str | None, list[str]] = defaultdict(list)
        self._arrivals: defaultdict[str | None, list[str]] = defaultdict(list)
        for change in changes:
            self._leavers[change.before].append(change.name)
            self._arrivals[change.after].append(change.name)
        self._loads_before = Counter(place for _, place in before.pairs)
        rules = after.instance.rules
        self._barred = set(rules.all_barred()) if rules else set()

    def of(self, change: Change) -> str:
        """Return the first reason that applies, trying the organiser's own decisions before their effects."""
        if change.shift in (Shift.JOINED, Shift.WITHDREW):
            return ""
        student_before = self._before.instance.numbers[0][change.name]
        student_after = self._after.instance.numbers[0][change.name]
        how_before, how_now = (
            _how(self._before, student_before, change.before),
            _how(self._after, student_after, change.after),
        )
        has_one_seat = self._after.instance.lists.capacity[student_after] <= 1
        if change.before is not None and _was_given_up(self._after, student_after, change.before):
            return _REASON_BY_HOW[How.BY_HAND]
        # A student with several seats may have lost one for one reason, and gained another for a second.
        # And a seat may have been emptied by hand long before this change.
        was_given_just_now = how_now != _how(self._before, student_before, change.after)
        if how_now in _REASON_BY_HOW and was_given_just_now and (has_one_seat or change.before is None):
            return _REASON_BY_HOW[how_now]
        if how_before.is_manual:
            return f"The {'offer' if how_before == How.OFFERED else 'move by hand'} was taken back."
        if change.before is not None:
            # These come first even for someone who gained, since they would have had to move anyway.
            reason = (
                self._why_the_seat_is_gone(change, student_after)
                or self._why_they_have_less_room(student_before, student_after)
                or self._why_there_is_less_room(change.before)
            )
            if reason:
                return reason
            if self._after.is_too_small_to_run[self._after.instance.numbers[1][change.before]]:
                return f"{change.before} is too small to run."
        has_gained = change.shift in (Shift.PLACED, Shift.ONE_MORE, Shift.BETTER)
        reasons = (
            "They now take more places."
            if change.before is None and self._takes_more(student_before, student_after)
            else "",
            self._why_there_is_room(change.after or "") if has_gained else "",
            self._who_took_the_seat(change.before or ""),
            "Their list has changed." if self._has_another_list(student_before, student_after) else "",
            "The rule that fixed them was lifted." if how_before == How.FIXED else "",
            self._reason_from_a_supervisor(change, has_gained),
            self._reason_from_a_minimum(change, has_gained),
            f"{change.after} had an empty seat." if has_gained and self._had_an_empty_seat(change.after or "") else "",
        )
        return next(filter(None, reasons), "Others moved, and this change keeps the allocation stable.")

    def _why_the_seat_is_gone(self, change: Change, student: int) -> str:
        """Look for a reason why the student could not have the old seat even if nobody else wanted it."""
        instance, place = self._after.instance, change.before or ""
        if place not in instance.capacities:
            return f"{place} is no longer on offer."
        if not instance.capacities[place]:
            return f"{place} was closed."
        if (student, instance.numbers[1][place]) in self._barred:
            return f"Now barred from {place}."
        if change.choice_before and not any(place in tie for tie in instance.ties(student)):
            still_chosen = (instance.dropped[:, :2] == (student, instance.numbers[1][place])).all(axis=1).any()
            return f"{place} no longer lists them." if still_chosen else f"{place} is no longer on their list."
        return ""

    def _why_they_have_less_room(self, student_before: int, student_after: int) -> str:
        """Look for a reason why the student is now full: they take fewer places, or were given another seat."""
        after, old_rows = self._after, _rows_by_place(self._before, student_before)
        seats_used = sum(after.is_seated[row] or after.how[row] == How.BY_HAND for row in after.rows_of(student_after))
        if seats_used < after.instance.lists.capacity[student_after]:
            return ""
        if after.instance.lists.capacity[student_after] < self._before.instance.lists.capacity[student_before]:
            return "They now take fewer places."
        given = [  # the new seats that came from a rule, an offer or a move by hand
            place
            for place, row in _rows_by_place(after, student_after).items()
            if after.how[row] and place not in old_rows
        ]
        return f"Made room for the seat that they were given at {some(given, _MOST_NAMED)}." if given else ""

    def _takes_more(self, student_before: int, student_after: int) -> bool:
        return bool(
            self._after.instance.lists.capacity[student_after] > self._before.instance.lists.capacity[student_before]
        )

    def _reason_from_a_minimum(self, change: Change, has_gained: bool) -> str:
        minimums, place = self._after.instance.minimums, self._after.instance.numbers[1].get(change.after or "")
        if minimums is None or place is None or self._after.loads[place] > minimums.least[place]:
            return ""
        if has_gained:
            was_closed = minimums.may_close[place] and not self._loads_before[change.after or ""]
            return f"{change.after} now runs." if was_closed else ""
        return f"Needed at {change.after}, for its minimum of {minimums.least[place]:,}."

    def _why_there_is_room(self, place: str) -> str:
        if self._after.instance.capacities[place] > self._before.instance.capacities.get(place, 0):
            return f"{place} has more seats."
        return f"{some(self._leavers[place], _MOST_NAMED)} left {place}." if self._leavers[place] else ""

    def _had_an_empty_seat(self, place: str) -> bool:
        return self._loads_before[place] < self._before.instance.capacities.get(place, 0)

    def _why_there_is_less_room(self, place: str) -> str:
        """Look for a decision that took the room: fewer seats, a lower limit, or a seat given to someone else."""
        after, agent = self._after, self._after.instance.numbers[1][place]
        if self._is_full(place):
            if after.instance.capacities[place] < self._before.instance.capacities[place]:
                return f"{place} has fewer seats."
            if put_there := self._placed_by_rule_or_hand(place):
                return f"Made room at {place} for {some(put_there, _MOST_NAMED)}."
        for supervisor in after.instance.rules.supervisors if after.instance.rules else ():
            limit = supervisor.capacity
            if agent not in supervisor.places or limit is None:
                continue
            places = [after.instance.names[number] for number in supervisor.places]
            load_before = sum(self._loads_before[name] for name in places)
            is_full = after.loads[list(supervisor.places)].sum() >= limit
            if is_full and (load_before > limit or any(map(self._placed_by_rule_or_hand, places))):
                return f"{supervisor.name} is at the limit."
        return ""

    def _placed_by_rule_or_hand(self, place: str) -> list[str]:
        """Return the students who came to this place by a rule, an offer or a move by hand."""
        students = self._after.instance.numbers[0]
        return [name for name in self._arrivals[place] if _how(self._after, students[name], place) in _REASON_BY_HOW]

    def _is_full(self, place: str) -> bool:
        now = self._after.instance
        return place in now.capacities and self._after.loads[now.numbers[1][place]] >= now.capacities[place]

    def _who_took_the_seat(self, place: str) -> str:
        arrivals = self._arrivals[place]
        return f"Made room at {place} for {some(arrivals, _MOST_NAMED)}." if arrivals and self._is_full(place) else ""

    def _has_another_list(self, student_before: int, student_after: int) -> bool:
        return [*map(set, self._before.instance.ties(student_before))] != [
            *map(set, self._after.instance.ties(student_after))
        ]

    def _reason_from_a_supervisor(self, change: Change, has_gained: bool) -> str:
        """Look for a supervisor who is full now, at the lost place, or who was full before, at the gained one."""
        cases = [(self._after, change.before, "is at the limit")]
        if has_gained:
            cases.append((self._before, change.after, "now has room"))
        for allocation, place, words in cases:
            limits, agent = allocation.limits, allocation.instance.numbers[1].get(place or "")
            if limits and agent is not None and (supervisor := limits.of[agent]) >= 0:
                load = allocation.loads[limits.of == supervisor].sum()
                if load >= limits.capacity[supervisor]:
                    return f"{limits.names[supervisor]} {words}."
        return ""
