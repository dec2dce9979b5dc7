"""Opening a saved allocation of version 1, which held one state and no history, as the decisions that lead to it."""

import base64
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tbls_core.decisions import kinds
from tbls_core.decisions.data import Data, as_it_was_read
from tbls_core.decisions.history import History
from tbls_core.decisions.plain import from_plain
from tbls_core.decisions.record import RESULT_DOES_NOT_FIT, Record
from tbls_core.decisions.state import File
from tbls_core.decisions.terms import Terms
from tbls_core.files.mapping import answers_of, read_mapping
from tbls_core.files.run_file import read_run
from tbls_core.model.allocation import ManualSeat
from tbls_core.model.drafts.dictionary import from_dictionary
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.edits import Supervision, Ties
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.limits import ReadLimits
from tbls_core.runs.result import Result


def read_version_1(data: Mapping[str, Any], limits: ReadLimits) -> History:
    """Return a history that ends in the saved state. Only its moves by hand and offers can be undone.

    A damaged file may raise any error. ``read_allocation`` turns those into ``InputError``.
    """
    base = as_it_was_read(Instance(*from_dictionary(data["instance"], limits)), data["read"])
    if len(base.dropped) > len(base.warnings):
        raise ValueError("A dropped entry has no note.")
    result = read_run(data["run"], limits)

    history = History.start(base, result.settings)
    if announced := data["announced"]:
        instance = Instance(*from_dictionary(announced["instance"], limits)) if announced["instance"] else base
        history = _history_up_to_announcement(instance, _seats(announced["seatings"]), announced["date"], result)

    manual = _manual_seats_in_the_result(data, result)
    decisions = [
        *_decisions_on_files(data),
        *_decisions_on_edits(data["edits"], base),
        *(kinds.TakeBack(seat.student, seat.place) for seat in history.state.manual if seat not in manual),
        *(kinds.GiveSeats((seat,)) for seat in manual if seat not in history.state.manual),
        kinds.UseMethod(result.settings, result.moves),
    ]
    if data["moves_nobody"]:
        decisions.append(kinds.MoveNobody(True))
    if title := one_line(data["title"]):
        decisions.append(kinds.SetTitle(title))
    history = history.decide(*decisions, data=Data(base))
    history = history.with_record(Record.of(result, _terms(history.instance, result)))

    history = replace(history, permanent=len(history.steps), hides_names=bool(data["hides_names"]))
    for step in data["steps"]:
        history = history.decide(kinds.GiveSeats(_seats(step)))
    return history


def _seats(rows: object) -> tuple[ManualSeat, ...]:
    seats: tuple[ManualSeat, ...] = from_plain(tuple[ManualSeat, ...], rows)
    return seats


def _history_up_to_announcement(instance: Instance, seats: tuple[ManualSeat, ...], day: str, result: Result) -> History:
    """Return a history that ends with these seats being announced.

    Version 1 did not save how they were found. So their record is a stand-in, of which only the pairs are used.
    """
    pairs = tuple((seat.student, seat.place) for seat in seats if seat.place is not None)
    record = replace(Record.of(result, Terms()), pairs=pairs, proven_bound=None, goal_proven=False)
    history = History.start(instance, result.settings).with_record(record)
    if manual := tuple(seat for seat in seats if seat.how.is_manual):
        history = history.decide(kinds.GiveSeats(manual))
    return history.decide(kinds.Announce(day))


def _manual_seats_in_the_result(data: Mapping[str, Any], result: Result) -> list[ManualSeat]:
    """The manual seats of the allocation before the last change, where the run kept them."""
    if not data["basis"] or result.keep is None:
        return []
    places = dict.fromkeys(result.instance.left) | dict(result.pairs)  # None for someone who has no place
    kept = set(places.items()) - {tuple(pair) for pair in _own_fixed_pairs(data)}
    return [
        seat for seat in _seats(data["basis"]["seatings"]) if seat.how.is_manual and (seat.student, seat.place) in kept
    ]


def _own_fixed_pairs(data: Mapping[str, Any]) -> Any:
    return data["edits"]["rules"].get("fixed", data["instance"].get("fixed", ()))


def _decisions_on_files(data: Mapping[str, Any]) -> Iterator[kinds.Decision]:
    files = tuple(File(one_line(name), base64.b64decode(content, validate=True)) for name, content in data["files"])
    if files:
        yield kinds.AddFiles(files)
    yield kinds.Answer({} if data["mapping"] is None else answers_of(read_mapping(data["mapping"])))


def _decisions_on_edits(edits: Mapping[str, Any], base: Instance) -> Iterator[kinds.Decision]:
    for student, ties in from_plain(Mapping[str, Ties], edits["lists"]).items():
        yield kinds.SetList(student, ties)
    if withdrawn := from_plain(tuple[str, ...], edits["withdrawn"]):
        yield kinds.Withdraw(withdrawn)
    for place, seats in edits["capacities"].items():
        yield kinds.SetCapacity(place, seats)
    # In version 1, each key replaced all the rules of its kind.
    yield from _decisions_on_rules(old=base.rules_by_name(), new=base.rules_by_name() | edits["rules"])


def _decisions_on_rules(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[kinds.Decision]:
    """Yield the decisions that turn the old rules into the new."""
    for name, supervisor in new.get("supervisors", {}).items():
        supervision = from_plain(Supervision, [supervisor["capacity"], supervisor["places"]])
        old_supervisor = old.get("supervisors", {}).get(name)
        if old_supervisor is None or supervision != (old_supervisor["capacity"], tuple(old_supervisor["places"])):
            yield kinds.SetLimits({name: supervision})
    for key, kind in (("fixed", kinds.Fix), ("barred", kinds.Bar)):
        before, after = (from_plain(list[tuple[str, str]], rules.get(key, [])) for rules in (old, new))
        yield from (kind(student, place, False) for student, place in before if (student, place) not in after)
        yield from (kind(student, place) for student, place in after if (student, place) not in before)
    minimums = dict.fromkeys(old.get("minimums", ()), 0) | from_plain(Mapping[str, int], new.get("minimums", {}))
    for place, least in minimums.items():
        if least != old.get("minimums", {}).get(place):
            yield kinds.SetMinimum((place,), least)


def _terms(instance: Instance, result: Result) -> Terms:
    """Work out the run's terms. Its held seats are the pairs that its instance fixes besides the organiser's own."""
    own = {tuple(pair) for pair in instance.rules_by_name().get("fixed", ())}
    fixed = [(student, place) for student, place in result.instance.rules_by_name().get("fixed", ())]
    terms = Terms(held=tuple(pair for pair in fixed if pair not in own), keep=result.keep)
    solved = terms.imposed_on(instance)
    arrays: Iterator[tuple[Any, Any]] = zip(solved.lists, result.instance.lists, strict=True)
    if solved.names != result.instance.names or not all(np.array_equal(*pair) for pair in arrays):
        raise InputError(RESULT_DOES_NOT_FIT)
    return terms
