"""Refusing input that is too large, as early as that can be seen and before the memory is spent.

Each ``require_`` function raises ``InputError`` if its input is beyond the ``limits``, and otherwise does nothing.
"""

import re
from collections.abc import Iterable
from itertools import islice

import numpy as np

from tbls_core.files.allocation_file import looks_like_an_allocation
from tbls_core.files.tables.cells import Table
from tbls_core.model.limits import MEGABYTE, ReadLimits, too_large, too_many_agents, too_many_pairs

_SPARE_LINES = 20  # for titles, headers and totals
_CHUNK_CHARACTERS = 2**22  # words are counted a chunk at a time, to keep the arrays small
_IS_WORD_BYTE = ~np.isin(np.arange(256), list(b" \t\n,;|:()[]{}\"'="))

_FILLED_LINE = re.compile(r"^[ \t]*[^\s#]", re.MULTILINE)  # one that is neither empty nor a comment
_EMPTY_LINE = re.compile(r"\n\s*\n")
_HEADING = re.compile(r"^[ \t]*\[[^\]:\n]+\][ \t]*$", re.MULTILINE)
_FIRST_CHOICE = re.compile(r"^[^#:\n]+:[ (\[\"]*([^\W\d]\w*)", re.MULTILINE)
_SIZES = re.compile(r"^[ \t]*([1-9][\d \t]{0,30})", re.MULTILINE)  # skips a header's first line if that is 0


def require_few_bytes(contents: Iterable[object], limits: ReadLimits) -> None:
    """Limit the total size of these files' contents. Saved allocations have a limit of their own."""
    contents = list(contents)
    megabytes = limits.saved_megabytes if all(map(looks_like_an_allocation, contents)) else limits.megabytes
    if sum(len(content) for content in contents if isinstance(content, bytes | str)) > megabytes * MEGABYTE:
        raise too_large("That is", megabytes, "MB", limits)


def require_few_values(text: str, limits: ReadLimits) -> None:
    """Limit the objects that a parser would make: one for each word, each bracket, and each cell even if empty."""
    if len(text) <= limits.values:
        return
    cell_count = max(map(text.count, ",;\t|")) + text.count("\n")
    bracket_count = sum(map(text.count, "([{"))
    if max(cell_count, bracket_count) > limits.values or _count_words(text) > limits.values:
        raise too_large("The file has", limits.values, "names, numbers or cells", limits)


def _count_words(text: str) -> int:
    """Count the ends of words. Each chunk overlaps the next by a character, so that no end is missed."""
    count = 0
    for start in range(0, len(text), _CHUNK_CHARACTERS):
        chunk = text[start : start + _CHUNK_CHARACTERS + 1].encode(errors="replace")
        in_a_word = _IS_WORD_BYTE[np.frombuffer(chunk, np.uint8)]
        count += int(np.count_nonzero(in_a_word[:-1] & ~in_a_word[1:]))
    return count


def require_few_lines(text: str, limits: ReadLimits) -> None:
    """Limit the lines of a text that has a line for each agent of both sides."""
    max_lines = 2 * limits.agents + _SPARE_LINES
    if text.count("\n") <= max_lines:
        return
    filled_lines_beyond_the_limit = islice(_FILLED_LINE.finditer(text), max_lines, None)
    if any(filled_lines_beyond_the_limit):
        raise too_many_agents(limits)


def require_small_sides(text: str, is_numbered: bool, limits: ReadLimits) -> None:
    """Limit each side of numbered text or of the notation, where its size shows without parsing the lists."""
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
    """The parts of the text that each hold at most one side. Empty if only the lists could show where a side ends."""
    _, *under_headings = _HEADING.split(notation)
    if under_headings:
        return under_headings
    if first_choice := _FIRST_CHOICE.search(notation):
        own_line = rf"^\W*{re.escape(first_choice[1])}\b[^:\n]*:"
        if not re.search(own_line, notation, re.MULTILINE | re.IGNORECASE):
            return [notation]  # the first agent's first choice has no line, so the text holds only one side
    paragraphs = [paragraph for paragraph in _EMPTY_LINE.split(notation) if _FILLED_LINE.search(paragraph)]
    return paragraphs if len(paragraphs) == 2 else []


def require_few_cells_in_all(tables: list[Table], label: str, limits: ReadLimits) -> None:
    """Limit the cells of all the tables in the file called ``label``."""
    if sum(len(table.rows) * table.width for table in tables) > limits.values:
        raise too_large(f"The tables of {label} span", limits.values, "cells", limits)


def require_few_cells(table: Table, limits: ReadLimits) -> None:
    """Limit a table's cells. A short row counts as much as the widest, since a table is also read by columns."""
    if len(table.rows) * table.width > limits.values:
        raise too_large(f"{table.label} spans", limits.values, "cells", limits)


def require_few_rows(table: Table, has_a_row_for_each_pair: bool, limits: ReadLimits) -> None:
    """Limit a table's rows, once its layout is known."""
    max_rows = limits.agents + _SPARE_LINES
    if has_a_row_for_each_pair:
        if len(table.rows) > max_rows + limits.pairs:
            raise too_many_pairs(limits)
    elif len(table.rows) > max_rows:
        raise too_many_agents(limits)


def require_few_names(table: Table, limits: ReadLimits) -> None:
    """Limit the different names in a table's first column, before the guess. In every layout they are agents."""
    max_names = limits.agents + 1  # with the heading
    if len(table.rows) <= max_names:
        return
    could_be_row_numbers = table.rows[-1][0][:1].isdigit()
    if not could_be_row_numbers and len({row[0] for row in table.rows}) > max_names:
        raise too_many_agents(limits)
