"""Where a proposed step is at odds with an earlier decision, and the ways in which the organiser can settle it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Decision, Effect, FollowTheFiles, Rename, SetLeftCapacity, TakeBack
from tbls_core.model.allocation import How, ManualSeat
from tbls_core.model.edits import Edits, Ties
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted, some


class Way(NamedTuple):
    """One way to settle a conflict: the label of its option, and the decision that it adds to the step."""

    label: str
    decision: Decision | None  # None lets the earlier decision stand


class Conflict(NamedTuple):
    """A question that a proposed step raises, and the ways to settle it."""

    question: str
    ways: tuple[Way, ...]
    usual: Way | None = None  # taken unless the organiser chooses another; None if they must choose


def conflicts_with_edits(history: History, rename: Rename, newer: Instance) -> Iterator[Conflict]:
    """Yield the conflicts between the edits made on the page and the ``newer`` data.

    ``rename`` gives the names that have changed in it. Where the files say what they said before, the edit stands
    unless the organiser chooses otherwise. Where they say something new, the organiser must choose.
    """
    edits = history.state.edits.renamed(rename.students, rename.places)
    yield from _conflicts_over_lists(edits, rename, history.base, newer)
    yield from _conflicts_over_capacities(edits, rename, history.base, newer)


def _conflicts_over_lists(edits: Edits, rename: Rename, older: Instance, newer: Instance) -> Iterator[Conflict]:
    old_name = {new: old for old, new in rename.students.items()}
    for student in (*sorted(edits.withdrawn), *(name for name in edits.lists if name not in edits.withdrawn)):
        # Each of these three lists is None if the student does not take part there.
        old_list, new_list = _list_of(older, old_name.get(student, student)), _list_of(newer, student)
        edited_list = None if student in edits.withdrawn else edits.lists[student]
        if old_list:
            old_list = [[rename.places.get(place, place) for place in tie] for tie in old_list]
        files_changed = not _same_list(old_list, new_list)
        if _same_list(new_list, edited_list):
            continue
        if not files_changed and (edited_list is None or new_list is None):
            continue  # the student was withdrawn or added on the page, and the files say nothing new about them
        if edited_list is None:
            about_the_edit = f"You withdrew {student}."
        else:
            about_the_edit = f"You set the choices of {student} to {_in_words(edited_list)}."
        if new_list is None:
            about_the_files = "The files no longer have them."
        else:
            about_the_files = f"The files have {_in_words(new_list)}."
        yield _edit_conflict(f"{about_the_edit} {about_the_files}", FollowTheFiles(student=student), files_changed)


def _conflicts_over_capacities(edits: Edits, rename: Rename, older: Instance, newer: Instance) -> Iterator[Conflict]:
    old_place = {new: old for old, new in rename.places.items()}
    for place, seats in ({**edits.capacities} | dict.fromkeys(sorted(edits.closed), 0)).items():
        new_seats = newer.capacities.get(place, seats)
        old_seats = older.capacities.get(old_place.get(place, place))
        if new_seats != seats:
            about_the_edit = f"You gave {place} {counted(seats, 'seat')}." if seats else f"You closed {place}."
            question = f"{about_the_edit} The files give it {counted(new_seats, 'seat')}."
            yield _edit_conflict(question, FollowTheFiles(place=place), files_changed=new_seats != old_seats)

    old_student = {new: old for old, new in rename.students.items()}
    for student, seats in edits.left_capacities.items():
        new_seats = newer.left_capacities.get(student, seats)
        old_seats = older.left_capacities.get(old_student.get(student, student))
        if new_seats not in (seats, old_seats):
            question = f"You let {student} take {counted(seats, 'place')}. The files now say {new_seats:,}."
            yield _edit_conflict(question, SetLeftCapacity(student, new_seats), files_changed=True)


def _edit_conflict(question: str, follow: Decision, files_changed: bool) -> Conflict:
    keep = Way("Keep my change", None)
    return Conflict(question, (keep, Way("Follow the files", follow)), None if files_changed else keep)


def conflicts_with_manual_seats(proposed: History) -> Iterator[Conflict]:
    """Yield the conflicts between this history's last step and the offers and moves by hand made before it."""
    before, now = proposed.before, proposed.instance
    if before is None or not proposed.state.manual or proposed.steps[-1].effect is Effect.NONE:
        return
    holding = proposed.holding()
    old_rules, new_rules = _RulesOnSeats(before.instance), _RulesOnSeats(now)
    for seat in proposed.state.manual:
        student, place, how, _ = seat
        verb = "offered" if how == How.OFFERED else "moved by hand to"
        lead = f"{student} was {verb} {place or 'no place'}"
        take_back = Way("Take it back", TakeBack(student, place))
        if student not in now.numbers[0]:
            yield Conflict(f"{lead}, and would no longer take part.", (take_back,), take_back)
            continue
        if place is not None and place not in now.numbers[1]:
            yield Conflict(f"{lead}, which would no longer exist.", (take_back,), take_back)
            continue
        reasons = sorted(new_rules.against(seat) - old_rules.against(seat))
        if place in holding.crowded:
            is_open = now.capacities[place] > 0
            reasons.append(f"{place} would not have room for everyone" if is_open else f"{place} would be closed")
        if student in holding.overfull and _has_less_room(before.instance, now, student):
            reasons.append(
                f"they would have more than the {counted(now.left_capacities[student], 'place')} that they take"
            )
        if _has_chosen_again(before.instance, now, student):
            reasons.append("their choices have changed")
        if reasons:
            yield Conflict(f"{lead}, but {some(reasons)}.", (Way("Keep it", None), take_back))


class _RulesOnSeats:
    """An instance's fixed and barred pairs, by name."""

    def __init__(self, instance: Instance) -> None:
        rules, names = instance.rules, instance.names
        self._instance, self._fixed = instance, defaultdict(list)
        for student, place in rules.fixed if rules else ():
            self._fixed[names[student]].append(names[place])
        self._barred = {(names[student], names[place]) for student, place in (rules.all_barred() if rules else ())}

    def against(self, seat: ManualSeat) -> set[str]:
        """Return, in words, each rule that the manual seat goes against."""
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
    """Whether the student now takes fewer places, not counting those that rules fix."""

    def unfixed_seats(instance: Instance) -> int:
        fixed_seats = sum(name == student for name, _ in instance.rules_by_name().get("fixed", ()))
        return instance.left_capacities.get(student, 0) - fixed_seats

    return unfixed_seats(now) < unfixed_seats(before)


def _has_chosen_again(before: Instance, now: Instance, student: str) -> bool:
    """Whether the student's list has changed, apart from places that no longer exist."""
    old_list = [[place for place in tie if place in now.numbers[1]] for tie in _list_of(before, student) or ()]
    return not _same_list([tie for tie in old_list if tie], _list_of(now, student))


def _list_of(instance: Instance, student: str) -> Ties | None:
    return instance.ties(instance.numbers[0][student]) if student in instance.numbers[0] else None


def _same_list(one: Ties | None, other: Ties | None) -> bool:
    if one is None or other is None:
        return one is other
    return [*map(set, one)] == [*map(set, other)]


def _in_words(ties: Ties) -> str:
    return some([" or ".join(tie) for tie in ties]) or "no choices"
