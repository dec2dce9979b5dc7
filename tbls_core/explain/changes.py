"""What differs between two allocations, and why."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from enum import StrEnum
from itertools import zip_longest
from typing import NamedTuple

from tbls_core.model.allocation import Allocation, How
from tbls_core.model.words import some

_NAMED = 2
_WAYS = {How.FIXED: "Fixed there by a rule.", How.BY_HAND: "Moved by hand.", How.OFFERED: "Offered an empty seat."}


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
    """A choice is 0 for no place, or for one that is not on the student's list."""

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
    """Each once, however many of their seats changed."""
    return list(dict.fromkeys(change.name for change in changes if change.is_a_move))


def changes_between(before: Allocation, after: Allocation) -> list[Change]:
    """Each seat that differs, and everyone who is in only one of the two."""
    old, new = before.instance.numbers[0], after.instance.numbers[0]
    choices_before, choices_after = before.choice.tolist(), after.choice.tolist()
    changes = [
        Change(name, Shift.WITHDREW, place, None, choice)
        for (name, place, _), choice in zip(before.seats, choices_before, strict=True)
        if name not in new
    ]
    differing = {student for student, _ in set(before.pairs) ^ set(after.pairs)}
    for name, student in new.items():
        if name not in old:
            rows = after.rows_of(student)
            changes += [Change(name, Shift.JOINED, None, after.seats[row].place, 0, choices_after[row]) for row in rows]
        elif name in differing:
            changes += _changes_of(before, after, name)
    causes = _Causes(before, after, changes)
    explained = (change._replace(why=causes.of(change)) for change in changes)
    return sorted(explained, key=lambda change: list(Shift).index(change.shift))


def _changes_of(before: Allocation, after: Allocation, name: str) -> Iterator[Change]:
    """Each place that was lost is set beside one that was gained: first those moved by hand, and then by choice."""
    old, new = before.instance.numbers[0][name], after.instance.numbers[0][name]
    had, has = _rows_by_place(before, old), _rows_by_place(after, new)
    lost = sorted((place for place in had if place not in has), key=lambda place: not _was_given_up(after, new, place))
    gained = sorted((place for place in has if place not in had), key=lambda place: not after.how[has[place]])
    for left, came in zip_longest(lost, gained):
        if left is None:
            shift = Shift.ONE_MORE if had else Shift.PLACED
        elif came is None:
            shift = Shift.ONE_FEWER if has else Shift.UNPLACED
        else:
            shift = _shift(after.instance.ties(new), left, came)
        choice_before = 0 if left is None else int(before.choice[had[left]])
        yield Change(name, shift, left, came, choice_before, 0 if came is None else int(after.choice[has[came]]))


def _rows_by_place(allocation: Allocation, student: int) -> dict[str, int]:
    return {place: row for row in allocation.rows_of(student) if (place := allocation.seats[row].place) is not None}


def _was_given_up(allocation: Allocation, student: int, place: str) -> bool:
    return (student, allocation.instance.numbers[1].get(place)) in allocation.given_up


def _how(allocation: Allocation, student: int, place: str | None) -> How:
    """With no place, how a seat came to be empty."""
    hows = (allocation.seats[row].how for row in allocation.rows_of(student) if allocation.seats[row].place == place)
    return next(hows, How.ALLOCATED)


def _shift(ties: list[list[str]], had: str, has: str) -> Shift:
    ranks = {place: rank for rank, tie in enumerate(ties) for place in tie}
    old, new = ranks.get(had, len(ties)), ranks.get(has, len(ties))
    if old == new:
        return Shift.EQUAL
    return Shift.BETTER if new < old else Shift.WORSE


class _Causes:
    def __init__(self, before: Allocation, after: Allocation, changes: list[Change]) -> None:
        self._before, self._after = before, after
        self._left: defaultdict[str | None, list[str]] = defaultdict(list)
        self._came: defaultdict[str | None, list[str]] = defaultdict(list)
        for change in changes:
            self._left[change.before].append(change.name)
            self._came[change.after].append(change.name)
        self._loads_before = Counter(place for _, place in before.pairs)
        rules = after.instance.rules
        self._barred = set(rules.all_barred()) if rules else set()

    def of(self, change: Change) -> str:
        if change.shift in (Shift.JOINED, Shift.WITHDREW):
            return ""
        old, new = (each.instance.numbers[0][change.name] for each in (self._before, self._after))
        how_before, how_now = _how(self._before, old, change.before), _how(self._after, new, change.after)
        has_one_seat = self._after.instance.lists.capacity[new] <= 1
        if change.before is not None and _was_given_up(self._after, new, change.before):
            return _WAYS[How.BY_HAND]
        # A student with several seats may have lost one for one reason, and gained another for a second.
        is_new = how_now != _how(self._before, old, change.after)  # a seat may have been emptied by hand long before
        if how_now in _WAYS and is_new and (has_one_seat or change.before is None):
            return _WAYS[how_now]
        if how_before.is_manual:
            return f"The {'offer' if how_before == How.OFFERED else 'move by hand'} was taken back."
        if change.before is not None:
            # These come first even for someone who gained, since they would have had to move anyway.
            reason = self._why_the_seat_is_gone(change, new) or self._why_they_have_less_room(old, new)
            if reason := reason or self._why_there_is_less_room(change.before):
                return reason
            if self._after.is_too_small_to_run[self._after.instance.numbers[1][change.before]]:
                return f"{change.before} is too small to run."
        has_gained = change.shift in (Shift.PLACED, Shift.ONE_MORE, Shift.BETTER)
        reasons = (
            "They now take more places." if change.before is None and self._takes_more(old, new) else "",
            self._why_there_is_room(change.after or "") if has_gained else "",
            self._who_took_the_seat(change.before or ""),
            "Their list has changed." if self._has_another_list(old, new) else "",
            "The rule that fixed them was lifted." if how_before == How.FIXED else "",
            self._by_a_supervisor(change, has_gained),
            self._by_a_minimum(change, has_gained),
            f"{change.after} had an empty seat." if has_gained and self._had_an_empty_seat(change.after or "") else "",
        )
        return next(filter(None, reasons), "Others' moves left this the stable choice.")

    def _why_the_seat_is_gone(self, change: Change, student: int) -> str:
        """The reasons for which the student could not have it even if nobody else wanted it."""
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

    def _why_they_have_less_room(self, old: int, new: int) -> str:
        after, had = self._after, _rows_by_place(self._before, old)
        seats_used = sum(after.is_seated[row] or after.how[row] == How.BY_HAND for row in after.rows_of(new))
        if seats_used < after.instance.lists.capacity[new]:
            return ""
        if after.instance.lists.capacity[new] < self._before.instance.lists.capacity[old]:
            return "They now take fewer places."
        given = [place for place, row in _rows_by_place(after, new).items() if after.how[row] and place not in had]
        return f"Made room for the seat that they were given at {some(given, _NAMED)}." if given else ""

    def _takes_more(self, old: int, new: int) -> bool:
        return bool(self._after.instance.lists.capacity[new] > self._before.instance.lists.capacity[old])

    def _by_a_minimum(self, change: Change, has_gained: bool) -> str:
        minimums, place = self._after.instance.minimums, self._after.instance.numbers[1].get(change.after or "")
        if minimums is None or place is None or self._after.loads[place] > minimums.least[place]:
            return ""
        if has_gained:
            return (
                f"{change.after} now runs."
                if minimums.may_close[place] and not self._loads_before[change.after or ""]
                else ""
            )
        return f"Needed at {change.after}, for its minimum of {minimums.least[place]:,}."

    def _why_there_is_room(self, place: str) -> str:
        if self._after.instance.capacities[place] > self._before.instance.capacities.get(place, 0):
            return f"{place} has more seats."
        return f"{some(self._left[place], _NAMED)} left {place}." if self._left[place] else ""

    def _had_an_empty_seat(self, place: str) -> bool:
        return self._loads_before[place] < self._before.instance.capacities.get(place, 0)

    def _why_there_is_less_room(self, place: str) -> str:
        """The organiser's own doing: fewer seats, a lower limit, or a seat that was given to someone else."""
        after, agent = self._after, self._after.instance.numbers[1][place]
        if self._is_full(place):
            if after.instance.capacities[place] < self._before.instance.capacities[place]:
                return f"{place} has fewer seats."
            if put_there := self._put_in(place):
                return f"Made room at {place} for {some(put_there, _NAMED)}."
        supervisors = after.instance.rules.supervisors if after.instance.rules else ()
        for name, limit, agents, *_ in (each for each in supervisors if agent in each.places):
            places = [after.instance.names[each] for each in agents]
            had, has = sum(self._loads_before[each] for each in places), after.loads[list(agents)].sum()
            if limit is not None and has >= limit and (had > limit or any(map(self._put_in, places))):
                return f"{name} is at the limit."
        return ""

    def _put_in(self, place: str) -> list[str]:
        """Those who came by a rule or by hand."""
        students = self._after.instance.numbers[0]
        return [name for name in self._came[place] if _how(self._after, students[name], place) in _WAYS]

    def _is_full(self, place: str) -> bool:
        now = self._after.instance
        return place in now.capacities and self._after.loads[now.numbers[1][place]] >= now.capacities[place]

    def _who_took_the_seat(self, place: str) -> str:
        came = self._came[place]
        return f"Made room at {place} for {some(came, _NAMED)}." if came and self._is_full(place) else ""

    def _has_another_list(self, old: int, new: int) -> bool:
        return [*map(set, self._before.instance.ties(old))] != [*map(set, self._after.instance.ties(new))]

    def _by_a_supervisor(self, change: Change, has_gained: bool) -> str:
        """The supervisor of the place that was lost is full now, or that of the place that was gained was full."""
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
