"""Finding the rows that could be a table's header, and the rows that then hold its agents."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.guess.instructions import Instructions
from tbls_core.files.tables.headings import is_capacity, is_minimum, squeezed
from tbls_core.files.tables.sheet import Sheet, is_data, is_record
from tbls_core.files.tables.syntax import choice_number
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import BLANKS

HEADER_SEARCH_ROWS = 10  # how far down a header is looked for
_CAPACITY_SEARCH_ROWS = 50  # how far under the header a row of capacities is looked for; the last row is tried too
_ROWS_COMPARED = 30  # with a possible header
_TOTALS = ("total", "totals", "sum", "average", "mean")
# The values in Qualtrics's Status column, as codes or as words, that mark a preview, a test or spam.
_NOT_A_REAL_RESPONSE = ("1", "2", "8", "9", "17", "survey preview", "survey test", "spam")


def possible_sheets(table: Table, instructions: Instructions) -> Iterator[Sheet]:
    """A sheet for each row that could be the header, and then one with no header, if that is possible."""
    rows = table.rows
    end = len(rows) - 1 if len(rows) > 1 and _is_a_total(rows[-1]) else len(rows)
    question_row = _qualtrics_question_row(table)
    for header in _possible_headers(table, instructions, question_row):
        first = 0 if header is None else header + 1
        if first < end and _is_qualtrics_import_row(rows[first]):
            first += 1
        body = range(first, end)
        if header is None:
            yield Sheet(table, None, body, instructions.roles)
            continue
        codes = rows[header - 1] if header == question_row else ()
        sheet = Sheet(table, header, body, instructions.roles, codes=codes)
        yield _without_previews_and_spam(_with_its_capacity_row(sheet), codes or rows[header])


def usual_header(table: Table) -> int | None:
    """The likeliest header, for a first look at a table before its layout is known."""
    return _header_under_another_row(table) or (None if _begins_with_an_agent(table) else 0)


def plausible_among(sheets: list[Sheet]) -> list[Sheet]:
    """The sheets that are worth a close look, likeliest first.

    A sheet that is surely headed wins. Otherwise they are the first and the last with a header, and the one with none.
    """
    if len(sheets) == 1:
        return sheets
    headed = [sheet for sheet in sheets if sheet.header is not None]
    surely_headed = next((sheet for sheet in headed if sheet.is_surely_headed), None)
    if surely_headed and not _has_a_record_in_its_header(surely_headed):
        return [surely_headed]
    first_and_last = headed if len(headed) <= 2 else [headed[0], headed[-1]]
    plausible = [sheet for sheet in first_and_last if not _has_a_record_in_its_header(sheet)]
    if len(plausible) == 2 and len(plausible[1].body) > 1 and plausible[1].header_is_unlike_its_cells:
        plausible.reverse()  # the first, narrower row is a title
    return plausible + [sheet for sheet in sheets if sheet.header is None]


def _has_a_record_in_its_header(sheet: Sheet) -> bool:
    return any(map(is_record, sheet.table.headings(sheet.header)))


def _is_a_total(row: list[str]) -> bool:
    label, *texts = row
    are_numbers = bool(texts) and all(not text or number_in(text) is not None for text in texts)
    return label.lower().strip(":") in _TOTALS and are_numbers


def _possible_headers(table: Table, instructions: Instructions, question_row: int | None) -> Sequence[int | None]:
    """The indexes of the rows that could be the header. ``None`` stands for having no header."""
    rows = table.rows
    if instructions.header == 0:
        return [None]
    if instructions.header is not None:
        return [min(instructions.header, len(rows)) - 1]
    if header := question_row or _header_under_another_row(table):
        return [header]
    if _begins_with_an_agent(table):
        return [None]
    first_full_row = next(index for index, row in enumerate(rows) if len(row) == table.width)
    top_rows = range(min(first_full_row + 1, HEADER_SEARCH_ROWS))
    # In a wider table, a row of one cell is a title.
    return [*(index for index in top_rows if len(rows[index]) > 1 or table.width == 1), None]


def _with_its_capacity_row(sheet: Sheet) -> Sheet:
    """Move a row that begins with a word such as "Capacity" out of the body."""
    for capacity_row in (*sheet.body[:_CAPACITY_SEARCH_ROWS], *sheet.body[-1:]):
        if is_capacity(sheet.table.rows[capacity_row][0]):
            return replace(sheet, body=[row for row in sheet.body if row != capacity_row], capacity_row=capacity_row)
    return sheet


def _qualtrics_question_row(table: Table) -> int | None:
    """The index of the row of questions in a Qualtrics export.

    It is found by the row of codes above it or, in a CSV file, the row of import ids below it. Those two are the same
    in every language.
    """
    rows = table.rows
    for index in range(1, min(HEADER_SEARCH_ROWS, len(rows) - 1)):
        above, row, below = rows[index - 1 : index + 2]
        is_a_response = any(is_record(text) or text.startswith("R_") for text in row)  # R_ begins a response's id
        is_under_codes = "responseid" in map(squeezed, above) and len(row) >= len(above)
        if _is_qualtrics_import_row(below) or (is_under_codes and not is_a_response):
            return None if _is_qualtrics_import_row(row) else index
    return None


def _is_qualtrics_import_row(row: list[str]) -> bool:
    return row[0].startswith('{"ImportId"')


def _without_previews_and_spam(sheet: Sheet, codes: Sequence[str]) -> Sheet:
    """Leave out the author's previews, tests and spam, which Qualtrics records among the responses."""
    table = sheet.table
    codes = list(map(squeezed, codes))
    if "responseid" not in codes or "status" not in codes:
        return sheet
    status_column = codes.index("status")
    dropped = [row for row in sheet.body if cell(table.rows[row], status_column).lower() in _NOT_A_REAL_RESPONSE]
    if not dropped or len(dropped) == len(sheet.body):
        return sheet
    notes = [f"{table.place(row)} is a preview of the form, a test or spam, and was skipped." for row in dropped]
    return replace(sheet, body=sorted(set(sheet.body).difference(dropped)), notes=notes)


def _header_under_another_row(table: Table) -> int | None:
    """The index of a header that is not the first row, such as one under names for groups of columns."""
    for index, row in enumerate(table.rows[:HEADER_SEARCH_ROWS]):
        if index > 0 and _is_a_second_header(table, index):
            return index
        if len(row) > 1 and any(map(is_data, row)):
            return None  # no data may stand above a header
    return None


def _is_a_second_header(table: Table, index: int) -> bool:
    """Whether this row is the header, although the row above it has several cells too."""
    above, row = table.rows[index - 1], table.rows[index]
    rows_below = table.rows[index + 1 : index + 1 + _ROWS_COMPARED]
    if len(rows_below) < 2 or len(above) < 2 or any(map(is_data, row)):
        return False

    def is_numeric(column: int) -> bool:
        return all(number_in(cell(below, column)) is not None for below in rows_below)

    over_numbers = {text for column, text in enumerate(row[1:], 1) if text.lower() not in BLANKS and is_numeric(column)}
    choice_numbers = set(filter(None, map(choice_number, row)))
    numbers_the_choices = len(choice_numbers) > 1 and not any(map(choice_number, rows_below[0]))
    heads_capacities = any(is_capacity(text) or is_minimum(text) for text in over_numbers)
    has_groups_above = len(set(above) - {""}) < len(row)
    return numbers_the_choices or heads_capacities or (has_groups_above and len(over_numbers) > 1)


def _begins_with_an_agent(table: Table) -> bool:
    """Whether the first row has the same shape as the rows below, as "Site 1, 4" has above "Site 2, 7"."""
    first, *rows_below = ([_shape(text) for text in row] for row in table.rows[:_ROWS_COMPARED])
    begins_with_a_numbered_name = "#" in first[0] and any(map(str.isalpha, first[0]))
    if not rows_below or not begins_with_a_numbered_name or table.width < 2:
        return False
    if len(set(first)) == 1:
        return False  # names of one shape across the top, such as "m1, m2, m3", head a column for each agent
    return all(shape == below for row in rows_below for shape, below in zip(first, row, strict=False) if below)


def _shape(text: str) -> str:
    """The text in lower case, with "#" for each number."""
    return re.sub(r"\d+", "#", text.casefold())
