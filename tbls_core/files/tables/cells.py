"""A table as rows of text, from CSV, spaced words or a DataFrame."""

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
from typing import TYPE_CHECKING, Any

from tbls_core.model.drafts.draft import tidy
from tbls_core.model.errors import InputError, shown

if TYPE_CHECKING:
    import pandas as pd

_SEPARATORS = "\t;,|"
_SNIFFED_ROWS = 60
_SPACED = re.compile(r'\(([^()]*)\)|"([^"]*)"|(\S+)')

csv.field_size_limit(max(csv.field_size_limit(), 2**31 - 1))  # the limits on a whole file are guard enough


@dataclass
class Table:
    """Rows that are not empty, without their trailing empty cells. ``numbers`` are those that the user sees."""

    label: str
    rows: list[list[str]]
    numbers: list[int]
    # By line of the file, the row's number, where a cell runs over several lines. Version 1 mappings count lines.
    row_of_line: Mapping[int, int] = field(default_factory=dict)

    def with_rows(self, rows: Sequence[int]) -> "Table":
        return replace(self, rows=[self.rows[at] for at in rows], numbers=[self.numbers[at] for at in rows])

    def place(self, row: int) -> str:
        return f"{self.label}, row {self.numbers[row]}"

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def headings(self, header: int | None) -> list[str]:
        return [cell([] if header is None else self.rows[header], column) for column in range(self.width)]

    def edited(self, edits: Sequence[Sequence[Any]], notes: list[str]) -> "Table":
        """An edit is (row as the user sees it, column from 1, old text, new text)."""
        rows = list(self.rows) if edits else self.rows
        positions = {number: at for at, number in enumerate(self.numbers)} if edits else {}
        for number, column, old, new in edits:
            possible = (each for each in (number, self.row_of_line.get(number)) if each in positions)
            number = next(
                (each for each in possible if column > 0 and cell(rows[positions[each]], column - 1) == old), None
            )
            if number is not None and column <= self.width:
                row = rows[positions[number]]
                rows[positions[number]] = [
                    cell_text(new) if at == column - 1 else cell(row, at) for at in range(max(len(row), column))
                ]
                notes.append(f"{self.place(positions[number])}: {shown(old)} was changed to {shown(new)}.")
        return table_of(self.label, zip(self.numbers, rows, strict=True), trimmed=False) if edits else self


def table_of(label: str, rows: Iterable[tuple[int, Iterable[object]]], trimmed: bool = True) -> Table:
    table = Table(label, [], [])
    for number, row in rows:
        cells = [cell if type(cell) is str and cell.isalnum() and cell.isascii() else cell_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            table.rows.append(cells)
            table.numbers.append(number)
    margin = min((next(at for at, cell in enumerate(row) if cell) for row in table.rows), default=0)
    table.rows = [row[margin:] for row in table.rows] if margin and trimmed else table.rows
    return table


def cell_text(value: object) -> str:
    if isinstance(value, str):
        value = value.replace("_x000D_", "") if "_x" in value else value  # how Excel stores a carriage return
        return value.strip() if value.isascii() else tidy(value)
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value)) if value.is_integer() else repr(float(value))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, list | tuple):
        return json.dumps(value, ensure_ascii=False, default=str)
    return "" if value is None else str(value)


def cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def read_csv(label: str, text: str) -> Table:
    declared = re.match(r'"?sep=(.)"?[,;]*\n', text)  # Excel's way of naming the separator
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda separator: _fit(text, separator))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ")
    bracketed = "[" in text
    try:
        rows = [(reader.line_num, _rejoined(row, separator) if bracketed else row) for row in reader]
    except csv.Error as error:
        raise InputError(f"{label}, row {reader.line_num}: this is not valid CSV ({error}).") from None
    if rows and rows[-1][1] and "\n" in rows[-1][1][-1] and text.count('"') % 2:
        raise InputError(f"{label}, row {len(rows)}: a quotation mark is never closed.")
    rows = rows[1:] if declared else rows
    table = table_of(label, enumerate((row for _, row in rows), 2 if declared else 1))
    if reader.line_num > len(rows) + bool(declared):
        table.row_of_line = {line: number for number, (line, _) in enumerate(rows, 2 if declared else 1)}
    return table


def _fit(text: str, separator: str) -> tuple[int, bool, int]:
    """How many of the first rows a separator divides, whether all alike, and how often it is no mere punctuation."""
    try:
        rows = list(islice(csv.reader(io.StringIO(text[:500_000]), delimiter=separator), _SNIFFED_ROWS))
    except csv.Error:
        return (0, False, 0)
    divided = [row for row in rows if len(row) > 1]
    tight = sum(not row[1].startswith(" ") and not any(mark in row[0] for mark in "\t;") for row in divided)
    return len(divided), len(set(map(len, divided))) == 1, tight


def _rejoined(row: list[str], separator: str) -> list[str]:
    """Mend a list like [A,B,C] that was written without quotes, and so fell into several cells."""
    first = next((at for at, text in enumerate(row) if text[:1] == "[" and text.count("[") > text.count("]")), None)
    if first is None:
        return row
    last = next((at for at in range(len(row) - 1, first, -1) if row[at].rstrip().endswith("]")), first)
    return [*row[:first], separator.join(row[first : last + 1]), *row[last + 1 :]]


def read_spaced(label: str, text: str) -> list[Table]:
    """Words with spaces between them and ties in brackets. An empty line may divide the two sides."""
    blocks: list[list[tuple[int, list[str]]]] = [[]]
    for number, line in enumerate(text.split("\n"), 1):
        found = _SPACED.findall(line.partition("#")[0])
        blocks[-1] += [(number, [";".join(tie.split()) or quoted or word for tie, quoted, word in found])] * bool(found)
        blocks += [[]] * bool(blocks[-1] and not line.strip())
    blocks = [block for block in blocks if block]
    if len(blocks) == 2:
        return [table_of(f"{label}, part {at}", block) for at, block in enumerate(blocks, 1)]
    return [table_of(label, chain.from_iterable(blocks))]


def read_frame(label: str, frame: "pd.DataFrame | pd.Series") -> Table:
    """An index counts as the first column, and the column names as the header, unless they only count from 0."""
    import pandas as pd

    frame = frame.to_frame(frame.name or "capacity") if isinstance(frame, pd.Series) else frame
    # An index that counts from 0, even with gaps left by a filter, only numbers the rows.
    indexed = not (frame.index.name is None and pd.api.types.is_integer_dtype(frame.index) and 0 in frame.index)
    headings = ["" if str(name).startswith("Unnamed: ") else name for name in frame.columns]
    header = [[frame.index.name, *headings] if indexed else headings]
    body = frame.astype(object).where(frame.notna(), None).itertuples(index=indexed, name=None)
    headless = isinstance(frame.columns, pd.RangeIndex) and frame.columns.start == 0
    return table_of(label, enumerate([*([] if headless else header), *body], 1))
