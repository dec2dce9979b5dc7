"""What differs between two allocations, and why."""

from collections import defaultdict
from typing import NamedTuple

from tbls_core.model.allocation import Allocation, How
from tbls_core.model.words import joined

EFFECTS = ("Now placed", "Better choice", "Equally good", "Worse choice", "No longer placed", "Joined", "Withdrew")
_NAMED = 2
_WAYS = {How.FIXED: "Fixed there by a rule.", How.BY_HAND: "Moved by hand.", How.OFFERED: "Offered an empty seat."}


class Change(NamedTuple):
    """A choice is 0 for no place, or for one that is not on her list."""

    name: str
    effect: str
    before: str | None
    after: str | None
    choice_before: int = 0
    choice_after: int = 0
    why: str = ""

    @property
    def is_a_move(self) -> bool:
        """Whether she had a place, and now has another or none."""
        return self.before is not None and self.effect != "Withdrew"


def changes_between(before: Allocation, after: Allocation) -> list[Change]:
    """Everyone whose place differs, or who is in only one of the two, by effect."""
    old, new = before.instance.numbers[0], after.instance.numbers[0]
    changes = [
        Change(name, "Withdrew", place, None, int(before.choice[at]))
        for at, (name, place, _) in enumerate(before.seatings)
        if name not in new
    ]
    for at, (name, place, _) in enumerate(after.seatings):
        choice = int(after.choice[at])
        if name not in old:
            changes.append(Change(name, "Joined", None, place, 0, choice))
        elif (had := before.seatings[old[name]].place) != place:
            ranks = {each: rank for rank, tie in enumerate(after.instance.ties(at), 1) for each in tie}
            gain = ranks.get(had or "", len(ranks) + 1) - ranks.get(place or "", len(ranks) + 1)
            effect = EFFECTS[0 if had is None else 4 if place is None else 2 - (gain > 0) + (gain < 0)]
            changes.append(Change(name, effect, had, place, int(before.choice[old[name]]), choice))
    return sorted(_Causes(before, after, changes).explained(), key=lambda change: EFFECTS.index(change.effect))


class _Causes:
    def __init__(self, before: Allocation, after: Allocation, changes: list[Change]) -> None:
        self.before, self.after, self.changes = before, after, changes
        self.left: defaultdict[str | None, list[str]] = defaultdict(list)
        self.came: defaultdict[str | None, list[str]] = defaultdict(list)
        for each in changes:
            self.left[each.before].append(each.name)
            self.came[each.after].append(each.name)
        rules = after.instance.rules
        self.barred = set(rules.all_barred()) if rules else set()

    def explained(self) -> list[Change]:
        return [each._replace(why="" if each.effect in EFFECTS[-2:] else self._why(each)) for each in self.changes]

    def _why(self, change: Change) -> str:
        (old, _), (new, places) = self.before.instance.numbers, self.after.instance.numbers
        student, had, has = new[change.name], change.before, change.after
        if way := _WAYS.get(How(self.after.how[student])):
            return way
        if self.before.instance.ties(old[change.name]) != self.after.instance.ties(student):
            return "Their list has changed."
        if had is not None and not self._seats(self.after, had):
            return f"{had} was closed."
        if had is not None and (student, places[had]) in self.barred:
            return f"Now barred from {had}."
        if has is not None and change.effect in EFFECTS[:2]:
            if self._seats(self.after, has) > self._seats(self.before, has):
                return f"{has} has more seats."
            if self.left[has]:
                return f"{_some(self.left[has])} left {has}."
        if had is not None and self._seats(self.after, had) < self._seats(self.before, had):
            return f"{had} has fewer seats."
        if had is not None and self.came[had]:
            return f"Made room at {had} for {_some(self.came[had])}."
        return self._by_a_supervisor(change) or "Others' moves left this the stable choice."

    def _by_a_supervisor(self, change: Change) -> str:
        allocation, place = (self.before, change.after) if change.effect in EFFECTS[:2] else (self.after, change.before)
        limits, agent = allocation.limits, allocation.instance.numbers[1].get(place or "")
        if limits is None or agent is None or (supervisor := limits.of[agent]) < 0:
            return ""
        return f"{limits.names[supervisor]} {'now has room' if allocation is self.before else 'is at the limit'}."

    @staticmethod
    def _seats(allocation: Allocation, place: str) -> int:
        agent = allocation.instance.numbers[1].get(place)
        return 0 if agent is None else int(allocation.instance.lists.capacity[agent])


def _some(names: list[str]) -> str:
    return joined(names if len(names) <= _NAMED + 1 else [*names[:_NAMED], f"{len(names) - _NAMED:,} more"])
