"""Matchings as CSV and JSON: written for people and scripts, and read back to be checked."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import compress, dropwhile
from typing import NamedTuple

import numpy as np

from tbls_core.files.allocation_file import is_allocation, read_allocation
from tbls_core.files.sizes import require_few_bytes, require_few_values
from tbls_core.files.tables.workbook import is_workbook, read_workbook
from tbls_core.files.text.decoding import decode
from tbls_core.files.text.json_format import format_json, parse_json
from tbls_core.model.allocation import HOW_PLACED, Seat
from tbls_core.model.drafts.draft import FORMAT_VERSION, check_version, tidy
from tbls_core.model.errors import InputError, shown
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits
from tbls_core.model.lists import Ints
from tbls_core.runs.result import Result

HOW_HEADING = "how placed"
_SEPARATORS = ",;\t"

# A spreadsheet would run a cell that starts with one of the first four. The last is the guard itself.
_GUARDED = ("=", "+", "-", "@", "'")


class Placement(NamedTuple):
    """A matched pair or, with the other fields ``None``, an agent with no partner.

    The pair of someone who gave no choices has no ranks.
    """

    left: str | None
    right: str | None
    left_rank: int | None = None
    right_rank: int | None = None


def placements(result: Result) -> Iterator[Placement]:
    """Every left agent in order, with each of its partners, and then the right agents who have nobody."""
    instance, lists, pairs = result.instance, result.instance.lists, result.matching
    ranked_pairs = zip(result.pairs, lists.rank[pairs].tolist(), lists.rank[lists.twin[pairs]].tolist(), strict=True)
    matched = defaultdict(list)
    for (left, right), left_rank, right_rank in ranked_pairs:
        if instance.gave_no_choices[instance.numbers[0][left]]:
            matched[left].append(Placement(left, right))
        else:
            matched[left].append(Placement(left, right, left_rank, right_rank or None))  # 0 marks a fixed pair
    taken = {right for _, right in result.pairs}
    for name in instance.left:
        yield from matched.get(name) or [Placement(name, None)]
    yield from (Placement(None, name) for name in instance.right if name not in taken)


def headings(instance: Instance) -> list[str]:
    """Return the headings for the four fields of a ``Placement``, in the instance's words."""
    left, right = (side.one for side in instance.sides)
    return [left, right, f"{left}'s choice", f"{right}'s choice"]


def rows_for_people(result: Result) -> list[list[str | int | None]]:
    """The headings and the placements, with no column of choices for a side that has no preferences."""
    is_column_shown = (True, True, *result.instance.has_preferences)
    return [list(compress(row, is_column_shown)) for row in (headings(result.instance), *placements(result))]


@without_collecting()
def write_csv(result: Result) -> str:
    """Return the matching as CSV for scripts. It always has the same four columns."""
    return csv_text([headings(result.instance), *placements(result)])


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Return rows as CSV. A text that a spreadsheet would run as a formula gets an apostrophe before it."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and cell.startswith(_GUARDED) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def write_result_json(result: Result) -> str:
    """Return the result as JSON: its settings, its measures, its pairs, and who is unmatched."""
    metrics = result.metrics
    unmatched = [placement for placement in placements(result) if None in (placement.left, placement.right)]
    return format_json(
        {
            "version": FORMAT_VERSION,
            "settings": asdict(result.settings),
            "iterations": result.iterations,
            "stable": result.stable,
            **({"broken_limits": result.verdict.broken_limits} if result.instance.limits else {}),
            "upper_bound": result.upper_bound,
            "optimal": result.optimal,
            "goal_proven": result.goal_proven,
            "could_gain": result.could_gain,
            **asdict(metrics),
            "sex_equality_cost": metrics.sex_equality_cost,
            "favoured_side": metrics.favoured_side if all(result.instance.has_preferences) else None,
            "total_rank": metrics.total_rank,
            "worst_rank": metrics.worst_rank,
            "pairs": result.pairs,
            "unmatched": {
                "left": [placement.left for placement in unmatched if placement.left],
                "right": [placement.right for placement in unmatched if placement.right],
            },
        }
    )


@without_collecting()
def read_matching(
    content: bytes | str,
    instance: Instance,
    limits: ReadLimits = LIBRARY_LIMITS,
    is_earlier: bool = False,
    name: str = "",
) -> list[tuple[str, str]]:
    """Return the (left name, right name) pairs in a file. They are not checked against the lists.

    The file is a matching or an allocation that this project wrote, or any table whose first two columns are the
    sides. ``name`` is the file's name, for messages. If the file ``is_earlier`` than the instance, it may have rows
    for those who have since left. Raises ``InputError`` if it cannot be read, or is larger than ``limits`` allow.
    """
    text = text_of(content, limits, name)
    return _read_json(text, name) if text.lstrip().startswith("{") else _read_csv(text, instance, is_earlier)


def read_manual_seats(content: bytes | str, instance: Instance, limits: ReadLimits = LIBRARY_LIMITS) -> list[Seat]:
    """The rows that a table of ours marks as offers or moves by hand. Empty for any other file."""
    text = text_of(content, limits, "")
    first_line, _, _ = text.partition("\n")
    if HOW_HEADING not in first_line:
        return []
    how_by_label = {label: how for how, label in HOW_PLACED.items() if how.is_manual}
    for separator in _SEPARATORS:
        header, *rows = csv.reader(io.StringIO(text), delimiter=separator)
        if header[-1] == HOW_HEADING and len(header) > 2:
            students, places, how_column = set(instance.left), set(instance.right), len(header) - 1
            marked = (
                Seat(_unguarded(row[0], students), _unguarded(row[1], places) or None, how_by_label[row[how_column]])
                for row in rows
                if len(row) > how_column and row[how_column] in how_by_label
            )
            return [seat for seat in marked if seat.student in students]
    return []


def text_of(content: bytes | str, limits: ReadLimits, name: str) -> str:
    """Return the text of a file that holds a matching. A workbook's sheet is turned into CSV."""
    require_few_bytes([content], limits)
    if isinstance(content, bytes) and is_workbook(content):
        tables, _ = read_workbook(name, content, limits)
        candidates = [table for table in tables if table.label == "Sheet Matching"] or tables
        return csv_text(candidates[0].rows if candidates else [])
    text, _ = decode(content)
    require_few_values(text, limits)
    return text


def pairs_named(instance: Instance, couples: Iterable[tuple[str, str]]) -> Ints:
    """The numbers of these pairs, all of which must be acceptable."""
    lists = instance.lists
    left_numbers, right_numbers = instance.numbers
    pairs = []
    for left, right in couples:
        first, end = lists.start[left_numbers[left]], lists.start[left_numbers[left] + 1]
        pairs.append(first + np.argmax(lists.other[first:end] == right_numbers[right]))
    return np.array(pairs, dtype=np.int64)


def _read_json(text: str, name: str) -> list[tuple[str, str]]:
    data = parse_json(text, name)
    if is_allocation(data):
        history = read_allocation(data)
        return (history.announced or history.solved()).allocation.pairs
    check_version(data.get("version", FORMAT_VERSION))
    pairs = data.get("pairs")
    if not isinstance(pairs, list):
        raise InputError('A matching in JSON needs a list of "pairs", like {"pairs": [["m1", "w1"]]}.')
    couples = []
    for pair in pairs:
        match pair:
            case [str() | int() as left, str() | int() as right]:
                couples.append((tidy(str(left)), tidy(str(right))))
            case _:
                raise InputError(f'Each of the "pairs" must be two names, like ["m1", "w1"], not {shown(pair)}.')
    return couples


def _read_csv(text: str, instance: Instance, is_earlier: bool) -> list[tuple[str, str]]:
    sides = set(instance.left), set(instance.right)
    left_word, right_word = instance.sides

    def known_names(row: tuple[str, str]) -> int:
        """Count the row's names that are on the side of their column."""
        return sum(name in names for name, names in zip(row, sides, strict=True))

    # Remove our own headings: all four, or those of ``rows_for_people``.
    for has_choice_columns in ((True, True), instance.has_preferences):
        text = text.removeprefix(csv_text([compress(headings(instance), (True, True, *has_choice_columns))]))
    try:
        # The right separator is the one that uncovers the most names.
        readings = [_rows(text, separator, sides) for separator in _SEPARATORS]
    except csv.Error as error:
        raise InputError(f"The matching is not valid CSV: {error}.") from None
    rows = max(readings, key=lambda rows: sum(known_names(row) + known_names(row[::-1]) for row in rows))
    if not rows:
        raise InputError("The matching file is empty. It needs a row for each pair, like m1,w1")
    if sum(known_names(row[::-1]) for row in rows) > sum(map(known_names, rows)):
        raise InputError(f"The matching's columns are swapped. Put the {left_word.many} first.")
    rows = list(dropwhile(lambda row: not known_names(row), rows))  # a title and a header
    if not rows:
        raise InputError(
            f"The matching names none of the {left_word.many} or {right_word.many}. "
            "It needs a row for each pair, like m1,w1"
        )
    if unknown_names := ["".join(row) for row in rows if not (all(row) or known_names(row) or is_earlier)]:
        raise InputError(*(f"The matching has a row for {shown(name)}, who is not known." for name in unknown_names))
    return [row for row in rows if all(row)]


def _rows(text: str, separator: str, sides: tuple[set[str], set[str]]) -> list[tuple[str, str]]:
    """Return the first two cells of each row in which either is filled."""
    rows = []
    for cells in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True):
        left, right, *_ = (*cells, "", "")
        if left.strip() or right.strip():
            rows.append((_unguarded(left, sides[0]), _unguarded(right, sides[1])))
    return rows


def _unguarded(cell: str, names: set[str]) -> str:
    """Return the name in a cell, without the apostrophe that ``csv_text`` may have put before it."""
    name = tidy(cell)
    guarded = name.startswith("'") and name[1:].startswith(_GUARDED)
    return name[1:] if guarded and (name[1:] in names or name not in names) else name
