"""``Table``, which holds rows of text, and how one is made from CSV, from words with spaces, or from a DataFrame."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from tbls_core.model.drafts.draft import tidy
from tbls_core.model.errors import InputError, shown

if TYPE_CHECKING:
    import pandas as pd

_SEPARATORS = "\t;,|"
_SNIFFED_ROWS = 60
_SNIFFED_CHARACTERS = 500_000
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;]*\n')  # a first line by which Excel names the separator
_SPACED_CELL = re.compile(r'\(([^()]*)\)|"([^"]*)"|(\S+)')  # a tie in brackets, a quoted name, or a word

csv.field_size_limit(max(csv.field_size_limit(), 2**31 - 1))  # the limit on a whole file's size is guard enough


@dataclass
class Table:
    """The rows of a file or a sheet that are not empty, as text. A row has no empty cells at its end."""

    label: str  # what messages call the table
    rows: list[list[str]]
    numbers: list[int]  # for each row, the number that the user sees in a spreadsheet
    # The row number at each line of a CSV file in which a cell spans lines. Mappings of version 1 count lines.
    row_of_line: Mapping[int, int] = field(default_factory=dict)

    def with_rows(self, rows: Sequence[int]) -> "Table":
        """A copy with only the rows at these indexes."""
        return replace(self, rows=[self.rows[row] for row in rows], numbers=[self.numbers[row] for row in rows])

    def place(self, row: int) -> str:
        """Where the row at this index is, for a message: "students.csv, row 3"."""
        return f"{self.label}, row {self.numbers[row]}"

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def headings(self, header: int | None) -> list[str]:
        """A heading for every column, from the row at index ``header``. With no header, all are empty."""
        header_row = [] if header is None else self.rows[header]
        return [cell(header_row, column) for column in range(self.width)]

    def edited(self, edits: Sequence[Sequence[Any]], notes: list[str]) -> "Table":
        """The table with some cells changed. A note on each change is added to ``notes``.

        An edit is ``[row number, column counted from 1, old text, new text]``. It is made only if the cell still holds
        the old text.
        """
        if not edits:
            return self
        rows = list(self.rows)
        index_by_number = {number: index for index, number in enumerate(self.numbers)}
        for number, column, old, new in edits:
            if not 1 <= column <= self.width:
                continue
            for row_number in (number, self.row_of_line.get(number)):
                if row_number in index_by_number and cell(rows[index_by_number[row_number]], column - 1) == old:
                    index = index_by_number[row_number]
                    rows[index] = padded(rows[index], column)
                    rows[index][column - 1] = cell_text(new)
                    notes.append(f"{self.place(index)}: {shown(old)} was changed to {shown(new)}.")
                    break
        return table_of(self.label, zip(self.numbers, rows, strict=True), trim_margin=False)


def table_of(label: str, rows: Iterable[tuple[int, Iterable[object]]], trim_margin: bool = True) -> Table:
    """Make a table from (row number, values) pairs. ``trim_margin`` drops the empty columns at the left."""
    table = Table(label, [], [])
    for number, row in rows:
        # Most values are plain words, and testing for that here saves a call for each.
        cells = [
            value if type(value) is str and value.isalnum() and value.isascii() else cell_text(value) for value in row
        ]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            table.rows.append(cells)
            table.numbers.append(number)
    if trim_margin and (margin := min(map(_first_filled_column, table.rows), default=0)):
        table.rows = [row[margin:] for row in table.rows]
    return table


def _first_filled_column(row: list[str]) -> int:
    return next(column for column, text in enumerate(row) if text)


def cell_text(value: object) -> str:
    """A value from a workbook or a DataFrame, as the text that a user would have typed."""
    if isinstance(value, str):
        if "_x" in value:
            value = value.replace("_x000D_", "")  # how Excel stores a carriage return
        return value.strip() if value.isascii() else tidy(value)
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() else repr(float(value))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, list | tuple):
        return json.dumps(value, ensure_ascii=False, default=str)
    return "" if value is None else str(value)


def cell(row: Sequence[str], column: int) -> str:
    """The text in this column, which is empty if the row ends before it."""
    return row[column] if column < len(row) else ""


def padded(row: Sequence[str], width: int) -> list[str]:
    """A copy of the row, with empty cells added to make it at least this wide."""
    return [*row, *[""] * (width - len(row))]


def read_csv(label: str, text: str) -> Table:
    """Parse CSV text into a table called ``label``, and work out its separator.

    Raises ``InputError``, naming the row, if the text is not valid CSV.
    """
    declared = _DECLARED_SEPARATOR.match(text)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _separator_fit(text, mark))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")
    has_brackets = "[" in text
    rows = []
    last_lines = []  # for each row, the line of the file on which it ends
    try:
        for row in reader:
            rows.append(_rejoin_bracketed_list(row, separator) if has_brackets else row)
            last_lines.append(reader.line_num)
    except csv.Error as error:
        raise InputError(f"{label}, row {reader.line_num}: this is not valid CSV ({error}).") from None
    last_cell = rows[-1][-1] if rows and rows[-1] else ""
    if "\n" in last_cell and text.count('"') % 2 == 1:
        raise InputError(f"{label}, row {len(rows)}: a quotation mark is never closed.")
    skipped = 1 if declared else 0
    table = table_of(label, enumerate(rows[skipped:], skipped + 1))
    if reader.line_num > len(rows):
        table.row_of_line = {line: number for number, line in enumerate(last_lines[skipped:], skipped + 1)}
    return table


class _SeparatorFit(NamedTuple):
    """How well a separator suits the first rows of a text. Fits are compared field by field."""

    rows_divided: int
    are_equally_wide: bool
    rows_divided_cleanly: int  # where the separator does not seem to be punctuation inside a cell


def _separator_fit(text: str, separator: str) -> _SeparatorFit:
    try:
        rows = list(islice(csv.reader(io.StringIO(text[:_SNIFFED_CHARACTERS]), delimiter=separator), _SNIFFED_ROWS))
    except csv.Error:
        return _SeparatorFit(0, False, 0)
    divided = [row for row in rows if len(row) > 1]
    clean = [row for row in divided if not row[1].startswith(" ") and "\t" not in row[0] and ";" not in row[0]]
    return _SeparatorFit(len(divided), len(set(map(len, divided))) == 1, len(clean))


def _rejoin_bracketed_list(row: list[str], separator: str) -> list[str]:
    """Put back into one cell a list like [A,B,C] that was written without quotes, and so fell into several."""
    openings = (column for column, text in enumerate(row) if text[:1] == "[" and text.count("[") > text.count("]"))
    first = next(openings, None)
    if first is None:
        return row
    closings = (column for column in range(len(row) - 1, first, -1) if row[column].rstrip().endswith("]"))
    last = next(closings, first)
    return [*row[:first], separator.join(row[first : last + 1]), *row[last + 1 :]]


def read_spaced(label: str, text: str) -> list[Table]:
    """Read lines of words with spaces between them, and ties in round brackets.

    Returns a table for each side if empty lines divide the text into exactly two paragraphs, and otherwise one table.
    """
    paragraphs: list[list[tuple[int, list[str]]]] = [[]]  # of (line number, cells)
    for number, line in enumerate(text.split("\n"), 1):
        matches = _SPACED_CELL.findall(line.partition("#")[0])
        if matches:
            cells = [";".join(tie.split()) or quoted or word for tie, quoted, word in matches]
            paragraphs[-1].append((number, cells))
        elif not line.strip():
            paragraphs.append([])
    paragraphs = [paragraph for paragraph in paragraphs if paragraph]
    if len(paragraphs) == 2:
        return [table_of(f"{label}, part {part}", paragraph) for part, paragraph in enumerate(paragraphs, 1)]
    return [table_of(label, chain.from_iterable(paragraphs))]


def read_frame(label: str, frame: "pd.DataFrame | pd.Series") -> Table:
    """Make a table from a DataFrame, or from a Series of capacities.

    The index becomes the first column, and the column names become the header, unless they only count from 0.
    """
    import pandas as pd

    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name or "capacity")
    # The default index may have gaps, where the user has filtered the rows.
    has_default_index = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index) and 0 in frame.index
    has_default_headings = isinstance(frame.columns, pd.RangeIndex) and frame.columns.start == 0
    rows: list[Iterable[object]] = []
    if not has_default_headings:
        headings = ["" if str(name).startswith("Unnamed: ") else name for name in frame.columns]
        rows.append(headings if has_default_index else [frame.index.name, *headings])
    rows += frame.astype(object).where(frame.notna(), None).itertuples(index=not has_default_index, name=None)
    return table_of(label, enumerate(rows, 1))
