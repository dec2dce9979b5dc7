"""Tidying a table as it is opened: comments and titles are dropped, and SurveyMonkey's two header rows become one."""

from collections.abc import Sequence
from itertools import pairwise

from tbls_core.files.tables.cells import Table, cell, padded, table_of
from tbls_core.files.tables.sheet import is_data
from tbls_core.files.tables.words import word_in
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.drafts.values import number_in
from tbls_core.model.errors import shown

_SURVEYMONKEY_METADATA_COLUMNS = 4  # two ids and two timestamps, which have nothing in the second header row
_MAX_NOTES_ON_COMMENTS = 20
_ROWS_COMPARED = 30
_DASHES = frozenset({"", "-", "–", "—"})


def tidied(table: Table, notes: list[str]) -> Table:
    """The table without comments or a title, and with one header row. Notes on what was dropped go into ``notes``."""
    table = _without_comments(table, notes)
    table = _without_a_row_of_dashes(table)
    table = _without_a_title(table, notes)
    return _with_one_header(table) if _has_surveymonkey_headers(table) else table


def _without_comments(table: Table, notes: list[str]) -> Table:
    """Drop the rows that begin with "# ". In the header, or before digits, that sign means "number" instead."""
    first_full_row = next((index for index, row in enumerate(table.rows) if len(row) == table.width), None)
    comments = [
        index
        for index, row in enumerate(table.rows)
        if row[0].startswith("# ") and index != first_full_row and not row[0][2:].isdigit()
    ]
    if not comments or len(comments) == len(table.rows):
        return table
    for index in comments[:_MAX_NOTES_ON_COMMENTS]:
        text = ", ".join(table.rows[index])
        notes.append(Aside(f"{table.place(index)} is a comment, and was skipped: {shown(text)}."))
    return table.with_rows(sorted(set(range(len(table.rows))).difference(comments)))


def _without_a_row_of_dashes(table: Table) -> Table:
    """Drop a row of nothing but dashes under the header, which some tools write for columns that have no units."""
    if len(table.rows) <= 2:
        return table
    header, second = table.rows[:2]
    if header[0][:1].isalpha() and second[0] and _DASHES.issuperset(second):
        return table.with_rows([0, *range(2, len(table.rows))])
    return table


def _without_a_title(table: Table, notes: list[str]) -> Table:
    """Drop the title of a table that has no header: a lone cell, then an empty row, then rows of three cells or more.

    A title above a header is left for the guess, which finds the header.
    """
    rows = table.rows
    is_set_apart = len(rows) > 3 and len(rows[0]) == 1 and table.numbers[1] > table.numbers[0] + 1
    if not is_set_apart or any(len(row) < 3 for row in rows[1:]) or not _is_like_the_rows_below(rows[1], rows[2:]):
        return table
    notes.append(Aside(f"{table.place(0)} is a title, and was skipped: {shown(rows[0][0])}."))
    return table.with_rows(range(1, len(rows)))


def _is_like_the_rows_below(row: Sequence[str], rows_below: Sequence[Sequence[str]]) -> bool:
    """Whether the row's last word also appears in the rows below, as a heading would not."""
    words = [text for text in row[1:] if text and number_in(text) is None]
    return len(words) > 1 and any(words[-1] in other[1:] for other in rows_below[:_ROWS_COMPARED])


def _has_surveymonkey_headers(table: Table) -> bool:
    """Whether the first row holds questions, and the second holds the options of each question."""
    if len(table.rows) < 2:
        return False
    questions, options, *responses = table.rows[:3]
    begins_with_metadata = all(
        cell(questions, column) and not cell(options, column) for column in range(_SURVEYMONKEY_METADATA_COLUMNS)
    )
    options_fill_gaps = any(text and not cell(questions, column) for column, text in enumerate(options))
    responses_have_ids = all(row[0].isdigit() for row in responses)
    return begins_with_metadata and options_fill_gaps and responses_have_ids and not any(map(is_data, options))


def _with_one_header(table: Table) -> Table:
    """Join SurveyMonkey's two header rows, in which a question stands above only the first of its columns.

    A question's tick boxes become one column, with the ticked options in each cell. The columns of any other question
    are headed "Question [Option]", as in Google Forms.
    """
    questions, options, *body = (padded(row, table.width) for row in table.rows)
    starts = [column for column in range(table.width) if column == 0 or questions[column]]
    new_columns: list[list[str]] = []
    for start, end in pairwise([*starts, table.width]):
        question, columns = questions[start], range(start, end)
        if len(columns) == 1:
            new_columns.append([question, *(row[start] for row in body)])
        elif all(word_in(row[column]) in ("", word_in(options[column])) for row in body for column in columns):
            ticked = ["; ".join(options[column] for column in columns if row[column]) for row in body]
            new_columns.append([question, *ticked])
        else:
            for column in columns:
                new_columns.append([f"{question} [{options[column]}]", *(row[column] for row in body)])
    numbers = [table.numbers[0], *table.numbers[2:]]
    new_rows = zip(*new_columns, strict=True)
    return table_of(table.label, zip(numbers, new_rows, strict=True))
