"""What every reader hands over, and the checks that turn it into an instance."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from tbls_core.errors import FAULTS_SHOWN, InstanceError, shown
from tbls_core.instance import Instance
from tbls_core.limits import MAX_CAPACITY
from tbls_core.lists import Ints, build_lists
from tbls_core.words import HOSPITALS, MARRIAGE, Side

FORMAT_VERSION = 1

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


@dataclass
class Row:
    """One agent as written. ``place`` opens any message about it, as in "Line 3"."""

    name: str
    ties: list[list[str]]
    place: str
    capacity: int = 1


@dataclass
class Draft:
    """An instance as written, with the faults and warnings that its reader has found so far."""

    left: list[Row] = field(default_factory=list)
    right: list[Row] = field(default_factory=list)
    plurals: tuple[str, str] | None = None
    title: str = ""
    description: str = ""
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class _Entries(NamedTuple):
    """One side's entries in the order written, with agents numbered within their own sides."""

    owner: Ints
    other: Ints
    tie: Ints


def tidy(name: str) -> str:
    """Spellings that look the same on screen are the same name."""
    return unicodedata.normalize("NFC", name.strip())


def one_line(text: str) -> str:
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def usual_sides(one_to_one: bool) -> tuple[Side, Side]:
    return MARRIAGE if one_to_one else HOSPITALS


def check_version(version: object) -> None:
    if isinstance(version, bool) or version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
        raise InstanceError(
            f"The format version is {shown(version)}, and this release reads version {FORMAT_VERSION}. "
            "If a later release wrote the file, update tbls."
        )


def read_capacity(value: object, place: str, faults: list[str]) -> int:
    if isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value.strip()):
        value = int(value)
    if isinstance(value, int | float | np.integer) and not isinstance(value, bool):
        number = float(min(value, MAX_CAPACITY + 1)) if value >= 0 else -1.0
        if 0 <= number <= MAX_CAPACITY and number.is_integer():
            return int(number)
    faults.append(f"{place}: a capacity must be a whole number from 0 to {MAX_CAPACITY:,}, not {shown(value)}.")
    return 1


def suggestion(name: str, known: Iterable[str], faults: list[str]) -> str:
    """Offer the nearest known name. That is slow, so it is done only for faults that will be shown."""
    if len(faults) >= FAULTS_SHOWN:
        return ""
    folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), folded, n=1)
    return f" Did you mean {shown(folded[nearest[0]])}?" if nearest else ""


def assemble(draft: Draft) -> Instance:
    """Check a draft, reporting all its faults together, and drop the entries that are not mutual."""
    faults = draft.faults
    sides = _sides(draft)
    left_numbers, right_numbers = (
        _number(draft.left, sides[0], faults),
        _number(draft.right, sides[1], faults),
    )
    if not draft.left or not draft.right:
        raise InstanceError(*faults)
    left = _entries(draft.left, left_numbers, right_numbers, sides[1], faults)
    right = _entries(draft.right, right_numbers, left_numbers, sides[0], faults)
    if faults:
        raise InstanceError(*faults)

    width = len(draft.right)
    _, in_left, in_right = np.intersect1d(
        left.owner * width + left.other,
        right.other * width + right.owner,
        assume_unique=True,
        return_indices=True,
    )
    as_written = np.argsort(in_left)
    in_left, in_right = in_left[as_written], in_right[as_written]
    lists = build_lists(
        left_count=len(draft.left),
        capacities=np.array([row.capacity for row in draft.right]),
        left=left.owner[in_left],
        right=left.other[in_left],
        left_key=left.tie[in_left],
        right_key=right.tie[in_right],
        order=np.argsort(in_right),
    )
    left_names, right_names = tuple(left_numbers), tuple(right_numbers)
    warnings = (
        *draft.warnings,
        *_dropped(left, in_left, left_names, right_names),
        *_dropped(right, in_right, right_names, left_names),
    )
    title, description = one_line(draft.title), one_line(draft.description)
    return Instance(left_names, right_names, lists, sides, title, description, warnings)


def _sides(draft: Draft) -> tuple[Side, Side]:
    if draft.plurals is not None:
        left, right = (Side.called(one_line(plural)) for plural in draft.plurals)
        if left.one and right.one and left.one.casefold() != right.one.casefold():
            return left, right
        draft.faults.append("The two sides need two different words, such as residents and hospitals.")
    return usual_sides(all(row.capacity <= 1 for row in draft.right))


def _number(rows: list[Row], side: Side, faults: list[str]) -> dict[str, int]:
    if not rows:
        faults.append(f"There are no {side.many}. Each side needs at least one agent.")
    numbers: dict[str, int] = {}
    for number, row in enumerate(rows):
        if not row.name:
            faults.append(f"{row.place}: one of the {side.many} has no name. Give it one.")
        elif _UNPRINTABLE.search(row.name):
            faults.append(f"{row.place}: {shown(row.name)} holds a line break or a control character. Remove it.")
        elif numbers.setdefault(row.name, number) != number:
            faults.append(f"{row.place}: {shown(row.name)} already has a list. Keep one list, or rename one of them.")
    return numbers


def _entries(
    rows: list[Row], own: dict[str, int], others: dict[str, int], other_side: Side, faults: list[str]
) -> _Entries:
    lengths, named, ties = [], [], []
    for row in rows:
        numbers = [others.get(name, -1) for tie in row.ties for name in tie]
        if -1 in numbers or len(set(numbers)) < len(numbers):
            _report_list(row, own, others, other_side, faults)
        lengths.append(len(numbers))
        named += numbers
        ties += [rank for rank, tie in enumerate(row.ties) for _ in tie]
    owner = np.repeat(np.arange(len(rows)), lengths)
    return _Entries(owner, np.array(named, dtype=np.int64), np.array(ties, dtype=np.int64))


def _report_list(row: Row, own: dict[str, int], others: dict[str, int], other_side: Side, faults: list[str]) -> None:
    seen = set()
    for name in (name for tie in row.ties for name in tie):
        lead = f"{row.place}: {shown(row.name)} lists {shown(name)}"
        if name in seen:
            faults.append(f"{lead} more than once. Keep the entry in the right position and remove the rest.")
        elif name in own and name not in others:
            faults.append(f"{lead}, who is on the same side. This list may name only {other_side.many}.")
        elif name not in others:
            nearest = suggestion(name, others, faults)
            faults.append(
                f"{lead}, who is not one of the {other_side.many}.{nearest} Correct the name, or give it a list."
            )
        seen.add(name)


def _dropped(entries: _Entries, kept: Ints, owners: tuple[str, ...], others: tuple[str, ...]) -> list[str]:
    dropped = zip(np.delete(entries.owner, kept).tolist(), np.delete(entries.other, kept).tolist(), strict=True)
    return [
        f"{owners[a]} lists {others[b]}, but {others[b]} does not list {owners[a]}: the entry was dropped."
        for a, b in dropped
    ]
