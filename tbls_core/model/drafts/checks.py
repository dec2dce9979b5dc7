"""The checks, shared by all readers, that turn a draft into an instance."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from tbls_core.model.drafts.draft import UNPRINTABLE, Draft, Names, Row, one_line, suggestion, usual_sides
from tbls_core.model.errors import InstanceError, shown
from tbls_core.model.limits import MAX_FAULTS, ReadLimits, too_many_agents, too_many_pairs
from tbls_core.model.lists import Ints, Lists, build_lists
from tbls_core.model.words import Side, capitalised, joined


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


class _Entries(NamedTuple):
    """One side's entries in the order written, with agents numbered within their own sides."""

    owner: Ints
    other: Ints
    tie: Ints  # the same within a tie, and rising down each list


def assemble(draft: Draft, limits: ReadLimits) -> Checked:
    """Check a draft, reporting all its faults together, and drop the entries that are not mutual."""
    for rows in (draft.left, draft.right):
        if len(rows) > limits.agents:
            raise too_many_agents(limits)
        if sum(sum(map(len, row.ties or ())) for row in rows) > limits.pairs:
            raise too_many_pairs(limits)
    faults = draft.faults
    sides = _sides(draft)
    left_rows, right_rows = _distinct(draft.left, sides[0], draft), _distinct(draft.right, sides[1], draft)
    if not left_rows or not right_rows:
        raise InstanceError(*faults)
    faults += [
        f"{row.place}: {shown(row.name)} is on the first side, whose agents take one partner each. "
        "Remove the capacity or, if only this side has capacities, set the option swap_sides."
        for row in left_rows
        if row.capacity != 1
    ]
    left_index, right_index = Names(row.name for row in left_rows), Names(row.name for row in right_rows)
    left = _entries(left_rows, left_index, right_index, sides[1], draft)
    right = _entries(right_rows, right_index, left_index, sides[0], draft)
    left, right = (
        _with_indifferent(left_rows, left, right, sides[0], draft),
        _with_indifferent(right_rows, right, left, sides[1], draft),
    )
    if faults:
        raise InstanceError(*faults)

    width = len(right_rows)
    _, in_left, in_right = np.intersect1d(
        left.owner * width + left.other,
        right.other * width + right.owner,
        assume_unique=True,
        return_indices=True,
    )
    as_written = np.argsort(in_left)
    in_left, in_right = in_left[as_written], in_right[as_written]
    lists = build_lists(
        left_count=len(left_rows),
        capacities=np.array([row.capacity for row in right_rows]),
        left=left.owner[in_left],
        right=left.other[in_left],
        left_key=left.tie[in_left],
        right_key=right.tie[in_right],
        order=np.argsort(in_right),
    )
    left_names, right_names = tuple(left_index.numbers), tuple(right_index.numbers)
    called = tuple(map(sides[0].agent, left_names)), tuple(map(sides[1].agent, right_names))
    warnings = (
        *draft.warnings,
        *_dropped(left, in_left, *called),
        *_dropped(right, in_right, *called[::-1]),
    )
    split = len(left_rows)
    dropped = np.concatenate([_standing(left, in_left, 0, split), _standing(right, in_right, split, 0)])
    title, description = one_line(draft.title), one_line(draft.description)
    return Checked(left_names, right_names, lists, sides, title, description, warnings, tuple(draft.told), dropped)


def _sides(draft: Draft) -> tuple[Side, Side]:
    if draft.plurals is not None:
        left, right = (Side.called(one_line(plural)) for plural in draft.plurals)
        if left.one and right.one and left.one.casefold() != right.one.casefold():
            return left, right
        draft.faults.append("The two sides need two different words, such as residents and hospitals.")
    return usual_sides(all(row.capacity <= 1 for row in draft.right))


def _distinct(rows: list[Row], side: Side, draft: Draft) -> list[Row]:
    """One row for each agent. Someone with two is a fault, unless the user has said which to keep."""
    if not rows:
        draft.faults.append(f"There are no {side.many}. Each side needs at least one agent.")
    kept: dict[str, Row] = {}
    for row in rows:
        key = " ".join(row.name.casefold().split()) if draft.from_tables else row.name
        if not row.name:
            draft.faults.append(f"{row.place}: one of the {side.many} has no name. Give it one.")
        elif UNPRINTABLE.search(row.name):
            draft.faults.append(f"{row.place}: {shown(row.name)} holds a line break or a control character. Remove it.")
        elif (earlier := kept.setdefault(key, row)) is not row:
            lead = f"{row.place}: {shown(row.name)} already has a list ({earlier.place})."
            if draft.repeats is None:
                draft.faults.append(f"{lead} Remove or rename one, or set the option repeats to first or last.")
            else:
                draft.warnings.append(f"{lead} The {draft.repeats} was kept.")
                kept[key] = row if draft.repeats == "last" else earlier
    return list(kept.values())


def _entries(rows: list[Row], own: Names, others: Names, other_side: Side, draft: Draft) -> _Entries:
    ties = [tie for row in rows for tie in row.ties or ()]
    tie_sizes = np.fromiter(map(len, ties), np.int64, len(ties))
    owner = np.repeat(np.repeat(np.arange(len(rows)), [len(row.ties or ()) for row in rows]), tie_sizes)
    other = others.find_all(list(chain.from_iterable(ties)))
    # Only the lists that have a stranger or a repeat in them are gone through by name.
    pairs = np.sort((owner * len(others.numbers) + other)[other >= 0])
    sound = np.ones(len(owner), dtype=bool)
    for at in np.union1d(owner[other < 0], pairs[1:][np.diff(pairs) == 0] // len(others.numbers)).tolist():
        first, end = np.searchsorted(owner, [at, at + 1])
        sound[first:end] = np.isin(np.arange(end - first), _usable(rows[at], own, others, other_side, draft))
    return _Entries(owner[sound], other[sound], np.repeat(np.arange(len(ties)), tie_sizes)[sound])


def _usable(row: Row, own: Names, others: Names, other_side: Side, draft: Draft) -> list[int]:
    """The positions of a list's sound entries. The rest are reported."""
    first_seen: dict[int, int] = {}
    for at, name in enumerate(name for tie in row.ties or () for name in tie):
        if len(draft.faults) >= MAX_FAULTS:
            raise InstanceError(*draft.faults)
        lead, number = f"{row.place}: {shown(row.name)} lists {shown(name)}", others.find(name)
        if number < 0 and name in own.numbers:
            draft.faults.append(f"{lead}, who is on the same side. This list may name only {other_side.many}.")
        elif number < 0:
            nearest = suggestion(name, others.numbers, draft.faults)
            draft.faults.append(
                f"{lead}, who is not one of the {other_side.many}.{nearest} Correct the name, or add them."
            )
        elif first_seen.setdefault(number, at) != at and draft.repeats:
            draft.warnings.append(f"{lead} more than once. The best position was kept.")
        elif first_seen[number] != at:
            draft.faults.append(f"{lead} more than once. Remove the extra, or set the option repeats to keep the best.")
    return list(first_seen.values())


def _with_indifferent(rows: list[Row], own: _Entries, theirs: _Entries, side: Side, draft: Draft) -> _Entries:
    """Give each agent with no preferences one tie of all who list it. Any order would favour someone."""
    silent = np.array([row.ties is None for row in rows])
    if not silent.any():
        return own
    names = [row.name for row in rows if row.ties is None]
    who = f"the {side.many}" if silent.all() else joined(names) if len(names) <= 5 else side.count(len(names))
    draft.warnings.append(f"{capitalised(who)} gave no preferences, so each is indifferent among all who list it.")
    asked = silent[theirs.other]
    added = (theirs.other[asked], theirs.owner[asked], np.zeros(asked.sum(), dtype=np.int64))
    columns = [np.concatenate(pair) for pair in zip(own, added, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return _Entries(*(column[order] for column in columns))


def _standing(entries: _Entries, kept: Ints, first_owner: int, first_other: int) -> Ints:
    """For each entry that is not kept: its owner, whom it names, and how many of the kept ties are no worse."""
    owner, other, tie = (np.delete(column, kept) for column in entries)
    width = int(entries.tie.max(initial=0)) + 1
    ties = np.unique((entries.owner * width + entries.tie)[kept]) if len(owner) else kept
    no_worse = np.searchsorted(ties, owner * width + tie, side="right") - np.searchsorted(ties, owner * width)
    return np.column_stack([owner + first_owner, other + first_other, no_worse])


def _dropped(entries: _Entries, kept: Ints, owners: tuple[str, ...], others: tuple[str, ...]) -> list[str]:
    dropped = zip(np.delete(entries.owner, kept).tolist(), np.delete(entries.other, kept).tolist(), strict=True)
    return [
        f"{owners[a]} lists {others[b]}, but {others[b]} does not list {owners[a]}: the entry was dropped."
        for a, b in dropped
    ]
