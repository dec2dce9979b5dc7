"""Reading an allocation that an organiser made some other way, in whatever shape their spreadsheet has.

It may have a row for each student, a row for each place, or a column for each place. The columns are found by the
names in them. Nothing in it has to be right: it is only compared with.
"""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from tbls_core.decisions.state import OwnAllocation
from tbls_core.files.matchings import read_matching, text_of
from tbls_core.model.drafts.draft import folded, one_line, tidy
from tbls_core.model.drafts.vocabulary import BLANKS, CHOICE, RANK, mentions
from tbls_core.model.edits import Pair
from tbls_core.model.errors import InputError, shown
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS, ReadLimits
from tbls_core.model.words import joined

_RESULT_WORDS = ("alloc", "assign", "placed", "placement", "given", "result", "final", "match")
_NOBODY = BLANKS | {
    "unplaced",
    "unmatched",
    "unassigned",
    "unallocated",
    "not placed",
    "no place",
    "waitlist",
    "waiting list",
}
# Several columns hold students if together they name this many times as many as the fullest of them.
_SPREAD_OUT = 1.25

Grid = list[list[str]]


class _Reading(NamedTuple):
    pairs: tuple[Pair, ...]
    in_words: str
    students_placed: int  # known students, at known places


class _Directory:
    """Finds the name in the instance that a cell stands for."""

    def __init__(self, names: tuple[str, ...], other_columns: list[tuple[str, ...]]) -> None:
        """A cell may also hold a value that only one agent has in another column, such as an e-mail address."""
        self._exact = set(names)
        self._loose: dict[str, str] = {}
        for cells in (*other_columns, names):
            keys = [folded(cell) for cell in cells]
            times = Counter(keys)
            self._loose |= {key: name for key, name in zip(keys, names, strict=True) if key and times[key] == 1}

    def find(self, cell: str) -> str | None:
        if cell in self._exact:
            return cell
        # Our own CSV puts an apostrophe before a name that a spreadsheet would run as a formula.
        return self._loose.get(folded(cell)) or self._loose.get(folded(cell.removeprefix("'")))

    def names_in(self, cell: str) -> list[str]:
        """Return the names in a cell, which may hold several. One that is not known stays as it was written."""
        if (name := self.find(cell)) is not None:
            return [name]
        parts = [cell]
        for separator in "\n;,":
            if separator in cell and any(self.find(part.strip()) for part in cell.split(separator)):
                parts = cell.split(separator)
                break
        written = (one_line(part) for part in parts)
        return [self.find(part) or part for part in written if part.lower() not in _NOBODY]

    def known_in(self, cells: list[str]) -> set[str]:
        return {name for cell in set(cells) for name in self.names_in(cell) if name in self._exact}


def read_own_allocation(
    content: bytes, name: str, instance: Instance, limits: ReadLimits = LIBRARY_LIMITS
) -> OwnAllocation:
    """Read the pairs in a CSV file, a workbook, a matching in JSON or a saved allocation.

    Names are spelt as in the instance. One that is not in it stays as it was written.

    Raises ``InputError`` if the file cannot be read, or puts none of the instance's students in one of its places.
    """
    text = text_of(content, limits, name)
    identifying = [cells for cells in instance.carried[0].values() if _identifies(cells)]
    directories = _Directory(instance.left, identifying), _Directory(instance.right, [])
    if text.lstrip().startswith("{"):
        grids = [[list(pair) for pair in read_matching(content, instance, limits, name=name)]]
    else:
        grids = [_parse(text, separator, name) for separator in ",;\t" if separator in text]
    readings = [reading for grid in grids for reading in _readings(grid, instance, *directories)]
    best = max(readings, key=lambda reading: reading.students_placed, default=None)
    if best is None or not best.students_placed:
        left, right = instance.sides
        raise InputError(
            f"{name} puts none of the {left.many} in any of the {right.many}. It needs a column of {left.many} and a "
            f"column of {right.many}, named as in your files: {shown(instance.left[0])}, {shown(instance.right[0])}."
        )
    return OwnAllocation(name, best.pairs, best.in_words)


def _identifies(cells: tuple[str, ...]) -> bool:
    """Whether a carried column is one like the e-mail address, in which nearly every value is different."""
    filled = [cell for cell in cells if cell]
    return len(set(filled)) > 0.9 * len(filled)


def _parse(text: str, separator: str, name: str) -> Grid:
    try:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
        return [[tidy(cell) for cell in row] for row in rows if any(row)]
    except csv.Error as error:
        raise InputError(f"{name} is not valid CSV: {error}.") from None


def _transposed(grid: Grid) -> Grid:
    return [list(cells) for cells in zip_longest(*grid, fillvalue="")]


def _readings(grid: Grid, instance: Instance, students: _Directory, places: _Directory) -> Iterator[_Reading]:
    """Yield the reading in which a row holds a pair, and the one in which a column does."""
    width = max(map(len, grid), default=0)
    if width * len(grid) > 50 * sum(map(len, grid)):  # one very long row, which padding would blow up
        return
    columns = _transposed(grid)
    yield from _reading(columns, instance, students, places, "column")
    yield from _reading(_transposed(columns), instance, students, places, "row")


def _reading(
    columns: Grid, instance: Instance, students: _Directory, places: _Directory, called: str
) -> Iterator[_Reading]:
    """``called`` is what the user would call one of the ``columns``, which are the file's rows if it was transposed."""
    student_columns = _student_columns(columns, students)
    if not student_columns:
        return
    rows = range(len(columns[0]))
    first_row = next(row for row in rows if students.known_in([columns[at][row] for at in student_columns]))
    headings = [column[first_row - 1] if first_row else "" for column in columns]
    others = {at: column[first_row:] for at, column in enumerate(columns) if at not in student_columns}
    place_columns = _place_columns(others, headings, places, instance.several_each and len(student_columns) == 1)

    pairs: dict[Pair, None] = {}
    for row in rows[first_row:]:
        for student in (name for at in student_columns for name in students.names_in(columns[at][row])):
            for place in (name for at in place_columns for name in places.names_in(columns[at][row])):
                pairs[student, place] = None
    known_students, known_places = instance.numbers
    placed = {student for student, place in pairs if student in known_students and place in known_places}
    sources = [shown(headings[at]) if headings[at] else f"{called} {at + 1}" for at in place_columns]
    how = f"The {instance.sides[1].many} were read from {joined(sources)}."
    yield _Reading(tuple(pairs), how, len(placed))


def _student_columns(columns: Grid, students: _Directory) -> list[int]:
    named = {at: names for at, column in enumerate(columns) if (names := students.known_in(column))}
    if not named:
        return []
    fullest = max(named, key=lambda at: len(named[at]))
    if len(set().union(*named.values())) >= _SPREAD_OUT * len(named[fullest]):
        return list(named)
    return [fullest]


def _place_columns(columns: dict[int, list[str]], headings: list[str], places: _Directory, several: bool) -> list[int]:
    """A sheet may hold the choices as well as the result, so a heading that says which is which comes first."""
    named = {at: places.known_in(cells) for at, cells in columns.items()}
    candidates = [at for at in columns if named[at]]
    not_choices = [at for at in candidates if not mentions(headings[at], CHOICE | RANK)]
    results = [at for at in candidates if any(word in headings[at].lower() for word in _RESULT_WORDS)]
    likeliest = [at for at in results if at in not_choices] or results or not_choices or candidates
    if several or not likeliest:
        return likeliest
    return [max(likeliest, key=lambda at: len(named[at]))]
