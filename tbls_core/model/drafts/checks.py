"""The checks, shared by all readers, that turn a draft into an instance."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from tbls_core.model.drafts.draft import UNPRINTABLE, Draft, Names, Row, folded, nearest_name, one_line, usual_sides
from tbls_core.model.drafts.entries import Entries, completed
from tbls_core.model.drafts.faults import Answer, Fault, grouped
from tbls_core.model.drafts.repeats import Responses
from tbls_core.model.drafts.rule_checks import RuleChecks, following_supervisors
from tbls_core.model.drafts.times import parse_times
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.limits import MAX_FAULTS, ReadLimits, too_many_agents, too_many_pairs
from tbls_core.model.lists import Ints, Lists, build_lists
from tbls_core.model.rules import Limits, Rules
from tbls_core.model.words import Side, joined

_MOST_NAMED = 5  # in a warning; more are only counted


class Checked(NamedTuple):
    """The fields of an ``Instance``."""

    left: tuple[str, ...]
    right: tuple[str, ...]
    lists: Lists
    sides: tuple[Side, Side]
    title: str
    description: str
    warnings: tuple[str, ...]
    reading: tuple[str, ...]
    dropped: Ints
    carried: tuple[dict[str, tuple[str, ...]], dict[str, tuple[str, ...]]]
    merit: tuple[float | None, ...]
    rules: Rules | None
    limits: Limits | None
    sent: tuple[str, ...]


def assemble(draft: Draft, limits: ReadLimits) -> Checked:
    """Check a draft, and return the fields of its instance. Entries that are not mutual are dropped, with a warning.

    Raises ``InstanceError`` with all the draft's faults together, or if the draft is larger than ``limits`` allow.
    """
    _require_within(limits, draft)
    faults = draft.faults
    sides = _sides(draft)
    left_rows, right_rows = _one_row_each(draft.left, sides[0], draft), _one_row_each(draft.right, sides[1], draft)
    if not left_rows or not right_rows:
        raise InstanceError(*grouped(faults))
    left_index, right_index = Names(row.name for row in left_rows), Names(row.name for row in right_rows)
    left = _entries(left_rows, left_index, right_index, sides[1], draft)
    right_rows = following_supervisors(draft, right_rows, left, left_index, right_index)
    right = _entries(right_rows, right_index, left_index, sides[0], draft)
    vetoes = (
        _entries(_veto_rows(left_rows), left_index, right_index, sides[1], draft),
        _entries(_veto_rows(right_rows), right_index, left_index, sides[0], draft),
    )
    if faults:
        raise InstanceError(*grouped(faults, draft.unworded))
    _warn_of_missing_lists(left_rows, right_rows, sides[0], draft)
    _warn_of_missing_lists(right_rows, left_rows, sides[1], draft)
    left, right = completed((left_rows, right_rows), (left, right), vetoes, limits)

    left_kept, right_kept = _mutual_entries(left, right, len(right_rows))
    written = build_lists(
        left_count=len(left_rows),
        capacity=np.array([row.capacity for row in (*left_rows, *right_rows)]),
        left=left.owner[left_kept],
        right=left.other[left_kept],
        left_key=left.tie[left_kept],
        right_key=right.tie[right_kept],
        order=np.argsort(right_kept),
    )
    rules = RuleChecks(draft, (left_rows, right_rows), (left_index, right_index), sides, written, right).rules()
    lists = rules.in_force() if rules else written

    left_names, right_names = tuple(left_index.numbers), tuple(right_index.numbers)
    left_called, right_called = tuple(map(sides[0].agent, left_names)), tuple(map(sides[1].agent, right_names))
    warnings = (
        *draft.warnings,
        *_notes_on_drops(left, left_kept, left_called, right_called),
        *_notes_on_drops(right, right_kept, right_called, left_called),
    )
    dropped_left = _dropped_rows(left, left_kept, first_owner=0, first_other=len(left_rows))
    dropped_right = _dropped_rows(right, right_kept, first_owner=len(left_rows), first_other=0)
    by_merit = any(row.merit is not None for row in left_rows) and all(row.ties is None for row in right_rows)
    return Checked(
        left=left_names,
        right=right_names,
        lists=lists,
        sides=sides,
        title=one_line(draft.title),
        description=one_line(draft.description),
        warnings=warnings,
        reading=tuple(draft.told),
        dropped=np.concatenate([dropped_left, dropped_right]),
        carried=(_carried(left_rows), _carried(right_rows)),
        merit=tuple(row.merit for row in left_rows) if by_merit else (),
        rules=rules,
        limits=rules.limits_on(lists) if rules else None,
        sent=_times_sent(left_rows),
    )


def _require_within(limits: ReadLimits, draft: Draft) -> None:
    for rows in (draft.left, draft.right):
        if len(rows) > limits.agents:
            raise too_many_agents(limits)
        if sum(sum(map(len, row.ties or ())) for row in rows) > limits.pairs:
            raise too_many_pairs(limits)


def _mutual_entries(left: Entries, right: Entries, right_count: int) -> tuple[Ints, Ints]:
    """Return each acceptable pair's position in ``left`` and in ``right``, in the order of the left side's lists."""
    _, in_left, in_right = np.intersect1d(
        left.owner * right_count + left.other,
        right.other * right_count + right.owner,
        assume_unique=True,
        return_indices=True,
    )
    as_written = np.argsort(in_left)
    return in_left[as_written], in_right[as_written]


def _times_sent(rows: list[Row]) -> tuple[str, ...]:
    """Return the value of ``Instance.sent``."""
    times = parse_times(row.sent for row in rows)
    if not times:
        return ()
    return tuple(times[row.sent].isoformat() if row.sent in times else "" for row in rows)


def _veto_rows(rows: list[Row]) -> list[Row]:
    """Return rows whose lists are the agents' vetoes, so that the names can be checked like any others."""
    if not any(row.vetoed for row in rows):
        return []
    return [Row(row.name, [list(row.vetoed)], row.place) for row in rows]


def _sides(draft: Draft) -> tuple[Side, Side]:
    if draft.plurals is not None:
        left, right = (Side.called(one_line(plural)) for plural in draft.plurals)
        if left.one and right.one and left.one.casefold() != right.one.casefold():
            return left, right
        draft.faults.append("The two sides need two different words, such as residents and hospitals.")
    return usual_sides(all(row.capacity <= 1 for row in (*draft.left, *draft.right)))


def _one_row_each(rows: list[Row], side: Side, draft: Draft) -> list[Row]:
    """One row for each agent. Someone with two is a fault, unless the user has said which to keep."""
    if not rows:
        draft.faults.append(f"There are no {side.many}. Each side needs at least one agent.")
    responses = Responses(rows, draft)
    for row in rows:
        if not row.name:
            nameless = f"{row.place}: one of the {side.many} has no name."
            draft.faults.append(Fault(nameless, cause=("nameless", side), advice="Give it one."))
        elif UNPRINTABLE.search(row.name):
            draft.faults.append(f"{row.place}: {shown(row.name)} holds a line break or a control character. Remove it.")
        else:
            responses.add(row)
    return responses.kept


def _entries(rows: list[Row], own: Names, others: Names, other_side: Side, draft: Draft) -> Entries:
    """Turn one side's lists into arrays. Unknown and repeated names are reported in the draft, and left out."""
    ties = [tie for row in rows for tie in row.ties or ()]
    tie_sizes = np.fromiter(map(len, ties), np.int64, len(ties))
    ties_per_row = np.array([len(row.ties or ()) for row in rows], int)
    owner = np.repeat(np.repeat(np.arange(len(rows)), ties_per_row), tie_sizes)
    other = others.find_all(list(chain.from_iterable(ties)))

    # Going through a list by name is slow, so it is done only for the lists that have something wrong.
    keys = np.sort((owner * len(others.numbers) + other)[other >= 0])
    with_repeats = keys[1:][np.diff(keys) == 0] // len(others.numbers)
    with_unknown_names = owner[other < 0]
    is_usable = np.ones(len(owner), dtype=bool)
    for agent in np.union1d(with_unknown_names, with_repeats).tolist():
        first, end = np.searchsorted(owner, [agent, agent + 1])
        usable = _usable_positions(rows[agent], own, others, other_side, draft)
        is_usable[first:end] = np.isin(np.arange(end - first), usable)
    return Entries(owner[is_usable], other[is_usable], np.repeat(np.arange(len(ties)), tie_sizes)[is_usable])


def _usable_positions(row: Row, own: Names, others: Names, other_side: Side, draft: Draft) -> list[int]:
    """Return the positions in a list of the names that are known and not repeats. Report the rest in the draft."""
    first_seen: dict[int, int] = {}
    for position, name in enumerate(name for tie in row.ties or () for name in tie):
        if len(draft.faults) >= MAX_FAULTS:
            raise InstanceError(*grouped(draft.faults, draft.unworded))
        number = others.find(name)
        if number >= 0 and first_seen.setdefault(number, position) == position:
            continue
        cause = ("twice",) if number >= 0 else ("stranger", other_side, folded(name))
        lead = f"{row.place}: {shown(row.name)} lists {shown(name)}"
        if number >= 0 and (draft.repeats or draft.drops_repeated_choices):
            draft.warnings.append(f"{lead} more than once. The best position was kept.")
        elif cause in draft.unworded:
            draft.unworded[cause] += 1
        elif number >= 0:
            keep = Answer("Keep the best position", {"drops_repeated_choices": True})
            advice = "Remove the extra, or set the option repeats to keep the best."
            draft.faults.append(Fault(f"{lead} more than once.", keep, cause=cause, advice=advice))
        else:
            fault = _unknown_name_fault(lead, name, name in own.numbers, others, other_side, draft)
            draft.faults.append(fault.but(cause=cause))
        draft.unworded.setdefault(cause, 0)
    return list(first_seen.values())


def _unknown_name_fault(
    lead: str, name: str, on_own_side: bool, others: Names, other_side: Side, draft: Draft
) -> Fault:
    drop = Answer("Drop this choice", {"renamed": {name: ""}})
    if on_own_side:
        return Fault(f"{lead}, who is on the same side. This list may name only {other_side.many}.", drop, respell=name)
    question, answers = f"{lead}, who is not one of the {other_side.many}.", [drop]
    if nearest := nearest_name(name, others.numbers, draft.faults):
        question += f" Did you mean {shown(nearest)}?"
        answers.insert(0, Answer(f"Yes: {shown(nearest)}", {"renamed": {name: nearest}}))
    should_be_a_place = draft.right[0].name in others.numbers and draft.left[0].name not in others.numbers
    if should_be_a_place:
        answers.append(Answer("Add it, with one place", {"added": {name: 1}}))
    return Fault(question, *answers, advice="Correct the name, or add them.", respell=name)


def _warn_of_missing_lists(rows: list[Row], others: list[Row], side: Side, draft: Draft) -> None:
    def subject(names: list[str]) -> str:
        if len(names) == len(rows):
            return f"The {side.many}"
        return side.count(len(names)) if len(names) > _MOST_NAMED else joined(names)

    if names := [row.name for row in rows if row.ties is None]:
        by_merit = any(row.merit is not None for row in others)
        outcome = "follows the merit order" if by_merit else "is indifferent among all who list it"
        draft.warnings.append(f"{subject(names)} gave no preferences, so each {outcome}.")
    if draft.from_tables and (names := [row.name for row in rows if row.ties == [] and not row.takes_the_rest]):
        draft.warnings.append(f"{subject(names)} gave no choices, and so cannot be matched.")


def _carried(rows: list[Row]) -> dict[str, tuple[str, ...]]:
    """Return the user's own columns by heading, each with a text for every row."""
    headings = dict.fromkeys(heading for row in rows for heading in row.carried or ())
    return {heading: tuple((row.carried or {}).get(heading, "") for row in rows) for heading in headings}


def _dropped_rows(entries: Entries, kept: Ints, first_owner: int, first_other: int) -> Ints:
    """Return one side's rows of ``Instance.dropped``.

    ``first_owner`` and ``first_other`` are the agent numbers at which this side and the other begin.
    """
    owner, other, tie = (np.delete(column, kept) for column in entries)
    width = int(entries.tie.max(initial=0)) + 1
    ties = np.unique((entries.owner * width + entries.tie)[kept]) if len(owner) else kept
    no_worse = np.searchsorted(ties, owner * width + tie, side="right") - np.searchsorted(ties, owner * width)
    return np.column_stack([owner + first_owner, other + first_other, no_worse])


def _notes_on_drops(entries: Entries, kept: Ints, owners: tuple[str, ...], others: tuple[str, ...]) -> list[str]:
    dropped = zip(np.delete(entries.owner, kept).tolist(), np.delete(entries.other, kept).tolist(), strict=True)
    return [note_on_a_drop(owners[owner], others[other]) for owner, other in dropped]


def note_on_a_drop(owner: str, other: str) -> str:
    """Return the warning for an entry that was dropped because it was not mutual."""
    return f"{owner} lists {other}, but {other} does not list {owner}: the entry was dropped."
