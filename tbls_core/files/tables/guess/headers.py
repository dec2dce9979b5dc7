"""Which row of a table could be its header, and which rows then hold its agents."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.guess.wishes import Wishes
from tbls_core.files.tables.headings import (
    is_capacity,
    is_minimum,
    squeezed,
)
from tbls_core.files.tables.sheet import Sheet, is_record
from tbls_core.files.tables.syntax import choice_number
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import BLANKS

_TOTALS = ("total", "totals", "sum", "average", "mean")
_TITLE_ROWS = 10  # how far down a header is looked for
_ROWS_COMPARED = 30  # with a possible header
_TRIAL_STATUSES = (
    "1",
    "8",
    "9",
    "17",
    "survey preview",
    "spam",
    "survey test",
    "2",
)  # Qualtrics's, as numbers or words


def sheets_of(table: Table, wishes: Wishes) -> Iterator[Sheet]:
    """The table under each row that could be its header, and then under none."""
    rows = table.rows
    name, *rest = rows[-1]
    totals = name.lower().strip(":") in _TOTALS and bool(rest) and all(not t or number_in(t) is not None for t in rest)
    end, questions = len(rows) - (1 if totals and len(rows) > 1 else 0), _questions_under_codes(table)
    for header in _headers(table, wishes, questions):
        first = 0 if header is None else header + 1
        if first < end and rows[first][0].startswith('{"ImportId"'):
            first += 1
        edge = [at for at in (*range(first, min(first + 50, end)), end - 1) if at >= first]
        capacities = next((at for at in edge if header is not None and is_capacity(rows[at][0])), None)
        body = range(first, end) if capacities is None else [at for at in range(first, end) if at != capacities]
        codes = rows[header - 1] if header and header == questions else ()
        sheet = Sheet(table, header, body, wishes.roles, capacities, codes)
        yield sheet if header is None else _without_trials(sheet, list(map(squeezed, codes or rows[header])))


def _headers(table: Table, wishes: Wishes, questions: int | None) -> Sequence[int | None]:
    rows = table.rows
    if wishes.header is not None:
        return [min(wishes.header, len(rows)) - 1 if wishes.header else None]
    if header := questions or _header_under_another(table):
        return [header]
    if begins_with_an_agent(table):
        return [None]
    widest = next(at for at, row in enumerate(rows) if len(row) == table.width)
    return [*(at for at in range(min(widest + 1, _TITLE_ROWS)) if len(rows[at]) > 1 or table.width == 1), None]


def usual_header(table: Table) -> int | None:
    """For a first look at a table, before its layout is known."""
    return _header_under_another(table) or (None if begins_with_an_agent(table) else 0)


def _questions_under_codes(table: Table) -> int | None:
    """Qualtrics's row of questions. The row above it and, in a CSV, the row below are the same in every language."""
    rows = table.rows
    for at in range(1, min(_TITLE_ROWS, len(rows) - 1)):
        is_no_response = not any(is_record(text) or text.startswith("R_") for text in rows[at])
        is_under_codes = "responseid" in map(squeezed, rows[at - 1]) and len(rows[at]) >= len(rows[at - 1])
        if rows[at + 1][0].startswith('{"ImportId"') or (is_under_codes and is_no_response):
            return None if rows[at][0].startswith('{"ImportId"') else at
    return None


def _header_under_another(table: Table) -> int | None:
    """Only rows of words may stand above it."""
    for at, row in enumerate(table.rows[:_TITLE_ROWS]):
        if at and _is_the_real_header(table, at):
            return at
        if len(row) > 1 and any(is_record(text) or number_in(text) is not None for text in row):
            return None
    return None


def _without_trials(sheet: Sheet, codes: list[str]) -> Sheet:
    """Qualtrics records the author's previews, and spam, among the responses."""
    table = sheet.table
    if "responseid" not in codes or "status" not in codes:
        return sheet
    status = codes.index("status")
    trials = [row for row in sheet.body if cell(table.rows[row], status).lower() in _TRIAL_STATUSES]
    if not trials or len(trials) == len(sheet.body):
        return sheet
    notes = [f"{table.place(row)} is a preview of the form, a test or spam, and was passed over." for row in trials]
    return replace(sheet, body=sorted(set(sheet.body).difference(trials)), notes=notes)


def _is_the_real_header(table: Table, at: int) -> bool:
    """Whether this row is, though the one above it is filled in too, as with names for groups of columns."""
    rows = table.rows
    if len(rows) < at + 3 or len(rows[at - 1]) < 2:
        return False
    row, below = rows[at], rows[at + 1 : at + 1 + _ROWS_COMPARED]
    if any(is_record(text) or number_in(text) is not None for text in row):
        return False
    over_numbers = [
        text
        for column, text in enumerate(row)
        if column and text.lower() not in BLANKS and all(number_in(cell(each, column)) is not None for each in below)
    ]
    has_gaps_above = len(set(filter(None, rows[at - 1]))) < len(row)
    numbers_the_choices = len(set(filter(None, map(choice_number, row)))) > 1 and not any(map(choice_number, below[0]))
    heads_numbers = any(is_capacity(text) or is_minimum(text) for text in over_numbers)
    return numbers_the_choices or heads_numbers or (has_gaps_above and len(set(over_numbers)) > 1)


def begins_with_an_agent(table: Table) -> bool:
    """Whether the first row is of the same make as those below, as "Site 1, 4" is above "Site 2, 7"."""
    first, *below = ([_shape(text) for text in row] for row in table.rows[:_ROWS_COMPARED])
    if not below or "#" not in first[0] or not any(map(str.isalpha, first[0])) or table.width < 2:
        return False
    # Names of one kind across the top, such as "m1, m2, m3", head a column for each agent.
    is_one_kind = len(set(first)) == 1
    return not is_one_kind and all(
        shape == other for row in below for shape, other in zip(first, row, strict=False) if other
    )


def _shape(text: str) -> str:
    return re.sub(r"\d+", "#", text.casefold())


def plausible_among(sheets: list[Sheet]) -> list[Sheet]:
    """Where no heading is telling: the first row, the widest, and no header, as far as each is plausible."""
    headed = [sheet for sheet in sheets if sheet.header is not None]
    if len(sheets) == 1:
        return sheets
    top = next((sheet for sheet in headed if sheet.is_surely_headed), None)
    if top and not any(map(is_record, top.table.rows[top.header or 0])):
        return [top]
    plausible = [
        sheet
        for sheet in dict.fromkeys(headed[:1] + headed[-1:])
        if not any(is_record(c.heading) for c in sheet.columns)
    ]
    if len(plausible) > 1 and len(plausible[1].body) > 1 and plausible[1].header_is_unlike_its_cells:
        plausible.reverse()  # the narrower row above it is a title
    return plausible + [sheet for sheet in sheets if sheet.header is None]
