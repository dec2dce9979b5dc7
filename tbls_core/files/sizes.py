"""Refusing what is too large, at the earliest point at which that can be told and before the memory is spent."""

import re
from collections.abc import Iterable
from itertools import islice

import numpy as np

from tbls_core.files.allocation_file import looks_like_an_allocation
from tbls_core.files.tables.cells import Table
from tbls_core.model.limits import MEGABYTE, ReadLimits, too_large, too_many_agents, too_many_pairs

_SPARE_LINES = 20  # for titles, headers and totals
_CHUNK = 2**22
_IN_A_WORD = ~np.isin(np.arange(256), list(b" \t\n,;|:()[]{}\"'="))
_FILLED_LINE = re.compile(r"^[ \t]*[^\s#]", re.MULTILINE)
_EMPTY_LINE = re.compile(r"\n\s*\n")
_HEADING = re.compile(r"^[ \t]*\[[^\]:\n]+\][ \t]*$", re.MULTILINE)
_FIRST_CHOICE = re.compile(r"^[^#:\n]+:[ (\[\"]*([^\W\d]\w*)", re.MULTILINE)
_SIZES = re.compile(r"^[ \t]*([1-9][\d \t]{0,30})", re.MULTILINE)  # some headers begin with a line that holds 0


def require_few_bytes(contents: Iterable[object], limits: ReadLimits) -> None:
    contents = list(contents)
    megabytes = limits.saved_megabytes if all(map(looks_like_an_allocation, contents)) else limits.megabytes
    if sum(len(each) for each in contents if isinstance(each, bytes | str)) > megabytes * MEGABYTE:
        raise too_large("That is", megabytes, "MB", limits)


def require_few_values(text: str, limits: ReadLimits) -> None:
    """A parser makes something for each word, for each cell even if it is empty, and for each bracket."""
    if len(text) <= limits.values:
        return
    cells = max(map(text.count, ",;\t|")) + text.count("\n")
    if max(cells, sum(map(text.count, "([{"))) > limits.values or _words(text) > limits.values:
        raise too_large("The file has", limits.values, "names, numbers or cells", limits)


def _words(text: str) -> int:
    count = 0
    for first in range(0, len(text), _CHUNK):
        inside = _IN_A_WORD[np.frombuffer(text[first : first + _CHUNK + 1].encode(errors="replace"), np.uint8)]
        count += int(np.count_nonzero(inside[:-1] & ~inside[1:]))
    return count


def require_few_lines(text: str, limits: ReadLimits) -> None:
    """For formats that give each agent of both sides a line."""
    most = 2 * limits.agents + _SPARE_LINES
    if text.count("\n") > most and next(islice(_FILLED_LINE.finditer(text), most, None), None):
        raise too_many_agents(limits)


def require_small_sides(text: str, is_numbered: bool, limits: ReadLimits) -> None:
    """For a text with a line for each agent, where its marks show one side to be too long without reading the lists."""
    if text.count("\n") < limits.agents:
        return
    if is_numbered:
        header = _SIZES.search(text)
        largest = max(map(int, header[1].split())) if header else 0
    else:
        largest = max((len(_FILLED_LINE.findall(side)) for side in _evident_sides(text)), default=0)
    if largest > limits.agents:
        raise too_many_agents(limits)


def _evident_sides(notation: str) -> list[str]:
    """Stretches of the text that each hold one side at most. There are none if only the lists could tell."""
    if len(under_headings := _HEADING.split(notation)) > 1:
        return under_headings[1:]
    first = _FIRST_CHOICE.search(notation)
    if first and not re.search(rf"^\W*{re.escape(first[1])}\b[^:\n]*:", notation, re.MULTILINE | re.IGNORECASE):
        return [notation]  # the first agent's first choice has no line, so the other side has none
    paragraphs = [each for each in _EMPTY_LINE.split(notation) if _FILLED_LINE.search(each)]
    return paragraphs if len(paragraphs) == 2 else []


def require_few_cells_in_all(tables: list[Table], label: str, limits: ReadLimits) -> None:
    if sum(len(table.rows) * table.width for table in tables) > limits.values:
        raise too_large(f"The tables of {label} span", limits.values, "cells", limits)


def require_few_cells(table: Table, limits: ReadLimits) -> None:
    """Short rows count as wide as the widest, since a table is also read by columns."""
    if len(table.rows) * table.width > limits.values:
        raise too_large(f"{table.label} spans", limits.values, "cells", limits)


def require_few_rows(table: Table, a_row_for_each_choice: bool, limits: ReadLimits) -> None:
    """Once its layout is known."""
    if len(table.rows) > limits.agents + _SPARE_LINES + (limits.pairs if a_row_for_each_choice else 0):
        raise too_many_pairs(limits) if a_row_for_each_choice else too_many_agents(limits)


def require_few_names(table: Table, limits: ReadLimits) -> None:
    """Before the guess. Rows that each begin with another name are agents, in every layout."""
    if len(table.rows) > limits.agents + 1:
        names = {row[0] for row in table.rows}
        if len(names) > limits.agents + 1 and not table.rows[-1][0][:1].isdigit():
            raise too_many_agents(limits)
