"""Where a proposed step is at odds with an earlier decision, and the ways in which the organiser can settle it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Decision, Effect, FollowTheFiles, Rename, SetLeftCapacity, TakeBack
from tbls_core.model.allocation import How, ManualSeat
from tbls_core.model.edits import Ties
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted, some


class Way(NamedTuple):
    label: str
    decision: Decision | None  # None lets the earlier decision stand


class Conflict(NamedTuple):
    question: str
    ways: tuple[Way, ...]
    usual: Way | None = None  # taken unless the organiser chooses another; None if they must choose


def conflicts_with_edits(history: History, rename: Rename, newer: Instance) -> Iterator[Conflict]:
    """Between the edits made on the page and newer data. Where the files say what they said before, an edit stands."""
    edits, older = history.state.edits.renamed(rename.students, rename.places), history.base
    old_student = {new: old for old, new in rename.students.items()}
    old_place = {new: old for old, new in rename.places.items()}

    for student in (*sorted(edits.withdrawn), *(name for name in edits.lists if name not in edits.withdrawn)):
        had, has = _list_of(older, old_student.get(student, student)), _list_of(newer, student)
        had = had and [[rename.places.get(place, place) for place in tie] for tie in had]
        edit = None if student in edits.withdrawn else edits.lists[student]
        is_news = not _same(had, has)
        if _same(has, edit) or (not is_news and (edit is None or has is None)):
            continue
        ours = f"You withdrew {student}." if edit is None else f"You set the choices of {student} to {_in_words(edit)}."
        theirs = "The files no longer have them." if has is None else f"The files have {_in_words(has)}."
        yield _edit_conflict(f"{ours} {theirs}", FollowTheFiles(student=student), is_news)

    for place, seats in ({**edits.capacities} | dict.fromkeys(sorted(edits.closed), 0)).items():
        if (given := newer.capacities.get(place, seats)) != seats:
            ours = f"You gave {place} {counted(seats, 'seat')}." if seats else f"You closed {place}."
            is_news = given != older.capacities.get(old_place.get(place, place))
            question = f"{ours} The files give it {counted(given, 'seat')}."
            yield _edit_conflict(question, FollowTheFiles(place=place), is_news)

    for student, seats in edits.left_capacities.items():
        given, had_given = (
            newer.left_capacities.get(student, seats),
            older.left_capacities.get(old_student.get(student, student)),
        )
        if given not in (seats, had_given):
            question = f"You let {student} take {counted(seats, 'place')}. The files now say {given:,}."
            yield _edit_conflict(question, SetLeftCapacity(student, given), is_news=True)


def _edit_conflict(question: str, follow: Decision, is_news: bool) -> Conflict:
    keep = Way("Keep my change", None)
    return Conflict(question, (keep, Way("Follow the files", follow)), None if is_news else keep)


def conflicts_with_manual_seats(proposed: History) -> Iterator[Conflict]:
    """Between the last step of this history and the offers and moves by hand that were made before it."""
    before, now = proposed.before, proposed.instance
    if before is None or not proposed.state.manual or proposed.steps[-1].effect is Effect.NONE:
        return
    holding = proposed.holding()
    old_rules, new_rules = _RulesOnSeats(before.instance), _RulesOnSeats(now)
    for seat in proposed.state.manual:
        student, place, how, _ = seat
        lead = f"{student} was {'offered' if how == How.OFFERED else 'moved by hand to'} {place or 'no place'}"
        take_back = Way("Take it back", TakeBack(student, place))
        if student not in now.numbers[0]:
            yield Conflict(f"{lead}, and would no longer take part.", (take_back,), take_back)
            continue
        if place is not None and place not in now.numbers[1]:
            yield Conflict(f"{lead}, which would no longer exist.", (take_back,), take_back)
            continue
        reasons = sorted(new_rules.against(seat) - old_rules.against(seat))
        if place in holding.crowded:
            reasons.append(f"{place} would {'not have room for everyone' if now.capacities[place] else 'be closed'}")
        if student in holding.overfull and _has_less_room(before.instance, now, student):
            reasons.append(
                f"they would have more than the {counted(now.left_capacities[student], 'place')} that they take"
            )
        if _has_chosen_again(before.instance, now, student):
            reasons.append("their choices have changed")
        if reasons:
            yield Conflict(f"{lead}, but {some(reasons)}.", (Way("Keep it", None), take_back))


class _RulesOnSeats:
    def __init__(self, instance: Instance) -> None:
        rules, names = instance.rules, instance.names
        self._instance, self._fixed = instance, defaultdict(list)
        for student, place in rules.fixed if rules else ():
            self._fixed[names[student]].append(names[place])
        self._barred = {(names[student], names[place]) for student, place in (rules.all_barred() if rules else ())}

    def against(self, seat: ManualSeat) -> set[str]:
        has_one_seat = self._instance.left_capacities.get(seat.student, 1) <= 1
        overruled = (
            place
            for place in self._fixed[seat.student]
            if place != seat.place and (has_one_seat or place in (seat.instead_of or ()))
        )
        reasons = {f"a rule would fix them to {place}" for place in overruled}
        if (seat.student, seat.place) in self._barred:
            reasons.add("a rule would bar them from it")
        return reasons


def _has_less_room(before: Instance, now: Instance, student: str) -> bool:
    """Beside the seats that rules fix."""
    old, new = (
        each.left_capacities.get(student, 0) - sum(who == student for who, _ in each.rules_by_name().get("fixed", ()))
        for each in (before, now)
    )
    return new < old


def _has_chosen_again(before: Instance, now: Instance, student: str) -> bool:
    """A place that has gone from the data has left everyone's list, which is no choice of theirs."""
    had = [[place for place in tie if place in now.numbers[1]] for tie in _list_of(before, student) or ()]
    return not _same([tie for tie in had if tie], _list_of(now, student))


def _list_of(instance: Instance, student: str) -> Ties | None:
    return instance.ties(instance.numbers[0][student]) if student in instance.numbers[0] else None


def _same(one: Ties | None, other: Ties | None) -> bool:
    if one is None or other is None:
        return one is other
    return [*map(set, one)] == [*map(set, other)]


def _in_words(ties: Ties) -> str:
    return some([" or ".join(tie) for tie in ties]) or "no choices"
