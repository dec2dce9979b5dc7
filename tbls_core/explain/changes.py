"""What differs between two allocations, and why."""

from collections import Counter, defaultdict
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from tbls_core.model.allocation import Allocation, How
from tbls_core.model.words import some

_NAMED = 2
_WAYS = {How.FIXED: "Fixed there by a rule.", How.BY_HAND: "Moved by hand.", How.OFFERED: "Offered an empty seat."}


class Shift(StrEnum):
    """What happened to one student. They are listed in this order, so that those who must move come first."""

    UNPLACED = "No longer placed"
    WORSE = "Worse choice"
    EQUAL = "Equally good"
    BETTER = "Better choice"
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


def changes_between(before: Allocation, after: Allocation) -> list[Change]:
    """Everyone whose place differs, or who is in only one of the two."""
    old, new = before.instance.numbers[0], after.instance.numbers[0]
    changes = [
        Change(name, Shift.WITHDREW, place, None, int(before.choice[at]))
        for at, (name, place, _) in enumerate(before.seats)
        if name not in new
    ]
    for at, (name, place, _) in enumerate(after.seats):
        if name not in old:
            changes.append(Change(name, Shift.JOINED, None, place, 0, int(after.choice[at])))
        elif (had := before.seats[old[name]].place) != place:
            shift = _shift(after.instance.ties(at), had, place)
            changes.append(Change(name, shift, had, place, int(before.choice[old[name]]), int(after.choice[at])))
    causes = _Causes(before, after, changes)
    explained = (change._replace(why=causes.of(change)) for change in changes)
    return sorted(explained, key=lambda change: list(Shift).index(change.shift))


def _shift(ties: list[list[str]], had: str | None, has: str | None) -> Shift:
    if had is None:
        return Shift.PLACED
    if has is None:
        return Shift.UNPLACED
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
        if way := _WAYS.get(How(self._after.how[new])):
            return way
        if How(self._before.how[old]).is_manual:
            return f"The {'offer' if self._before.how[old] == How.OFFERED else 'move by hand'} was taken back."
        if change.before is not None:
            # These come first even for someone who gained, since they would have had to move anyway.
            reason = self._why_the_seat_is_gone(change.before, old, new) or self._why_there_is_less_room(change.before)
            if reason:
                return reason
        has_gained = change.shift in (Shift.PLACED, Shift.BETTER)
        reasons = (
            self._why_there_is_room(change.after or "") if has_gained else "",
            self._who_took_the_seat(change.before or ""),
            "Their list has changed." if self._has_another_list(old, new) else "",
            "The rule that fixed them was lifted." if self._before.how[old] == How.FIXED else "",
            self._by_a_supervisor(change, has_gained),
            f"{change.after} had an empty seat." if has_gained and self._had_an_empty_seat(change.after or "") else "",
        )
        return next(filter(None, reasons), "Others' moves left this the stable choice.")

    def _why_the_seat_is_gone(self, place: str, old: int, new: int) -> str:
        """The reasons for which the student could not have it even if nobody else wanted it."""
        instance = self._after.instance
        if place not in instance.capacities:
            return f"{place} is no longer on offer."
        if not instance.capacities[place]:
            return f"{place} was closed."
        if (new, instance.numbers[1][place]) in self._barred:
            return f"Now barred from {place}."
        if self._before.choice[old] and not any(place in tie for tie in instance.ties(new)):
            still_chosen = (instance.dropped[:, :2] == (new, instance.numbers[1][place])).all(axis=1).any()
            return f"{place} no longer lists them." if still_chosen else f"{place} is no longer on their list."
        return ""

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
        if not (limits := after.limits) or (supervisor := limits.of[agent]) < 0:
            return ""
        agents = np.flatnonzero(limits.of == supervisor)
        places, limit = {after.instance.names[each] for each in agents}, limits.capacity[supervisor]
        had = sum(self._loads_before[each] for each in places)
        if after.loads[agents].sum() >= limit and (had > limit or any(map(self._put_in, places))):
            return f"{limits.names[supervisor]} is at the limit."
        return ""

    def _put_in(self, place: str) -> list[str]:
        """Those who came by a rule or by hand."""
        students = self._after.instance.numbers[0]
        return [name for name in self._came[place] if How(self._after.how[students[name]]) in _WAYS]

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
