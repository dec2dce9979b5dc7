"""What is done to a table as it is opened: comments and titles go, and SurveyMonkey's two header rows become one."""

from collections.abc import Sequence
from itertools import groupby

from tbls_core.files.tables.cells import Table, cell, table_of
from tbls_core.files.tables.sheet import is_record
from tbls_core.files.tables.words import word_in
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.drafts.values import number_in
from tbls_core.model.errors import shown

_RECORDED_COLUMNS = 4  # SurveyMonkey begins with two ids and two times, which have nothing in the second header row
_COMMENTS_NAMED = 20
_ROWS_COMPARED = 30
_DASHES = frozenset({"", "-", "–", "—"})


def tidied(table: Table, notes: list[str]) -> Table:
    table = _without_a_title(_without_dashes(_without_comments(table, notes)), notes)
    return _with_one_header(table) if _has_questions_above_answers(table) else table


def _without_comments(table: Table, notes: list[str]) -> Table:
    """A comment begins with "#" and a space. As the first heading of a whole row, that means "number"."""
    comments = [at for at, row in enumerate(table.rows) if row[0].startswith("# ")]
    header = next((at for at, row in enumerate(table.rows) if len(row) == table.width), None)
    comments = [at for at in comments if at != header and not table.rows[at][0][2:].isdigit()]
    if not comments or len(comments) == len(table.rows):
        return table
    for at in comments[:_COMMENTS_NAMED]:
        notes.append(Aside(f"{table.place(at)} is a comment, and was passed over: {shown(', '.join(table.rows[at]))}."))
    return table.with_rows(sorted(set(range(len(table.rows))).difference(comments)))


def _without_dashes(table: Table) -> Table:
    """A row of nothing but dashes under the header, as where the columns have no units."""
    rows = table.rows
    is_under_the_header = len(rows) > 2 and _DASHES.issuperset(rows[1]) and rows[0][0][:1].isalpha()
    return table.with_rows([0, *range(2, len(rows))]) if is_under_the_header and rows[1][0] else table


def _without_a_title(table: Table, notes: list[str]) -> Table:
    """Above a table with no header: a lone cell, with an empty row under it, where every other row is full."""
    rows = table.rows
    is_set_apart = len(rows) > 3 and len(rows[0]) == 1 and table.numbers[1] > table.numbers[0] + 1
    if not is_set_apart or any(len(row) < 3 for row in rows[1:]) or not _is_like_the_rows_below(rows[1], rows[2:]):
        return table
    notes.append(Aside(f"{table.place(0)} is a title, and was passed over: {shown(rows[0][0])}."))
    return table.with_rows(range(1, len(rows)))


def _is_like_the_rows_below(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether it names something that they name too, as a header does not."""
    words = [text for text in row[1:] if text and number_in(text) is None]
    return len(words) > 1 and words[-1] in {text for each in below[:_ROWS_COMPARED] for text in each[1:]}


def _has_questions_above_answers(table: Table) -> bool:
    if len(table.rows) < 2:
        return False
    questions, answers, *responses = table.rows[:3]
    begins_alone = all(cell(questions, at) and not cell(answers, at) for at in range(_RECORDED_COLUMNS))
    fills_gaps = any(text and not cell(questions, at) for at, text in enumerate(answers))
    are_headings = not any(is_record(text) or number_in(text) is not None for text in answers)
    return begins_alone and fills_gaps and are_headings and all(row[0].isdigit() for row in responses)


def _with_one_header(table: Table) -> Table:
    """A question heads the first of its columns, and the second row says what each of them is."""
    questions, answers, *body = ([cell(row, at) for at in range(table.width)] for row in table.rows)
    firsts = [0]
    for at in range(1, table.width):
        firsts.append(at if questions[at] else firsts[-1])
    columns: list[list[str]] = []
    for first, group in groupby(range(table.width), firsts.__getitem__):
        own = list(group)
        ticked = [[answers[at] for at in own if row[at]] for row in body]
        if len(own) == 1:
            columns.append([questions[first], *(row[first] for row in body)])
        elif all(
            word_in(row[at]) in ("", word_in(answers[at])) for row in body for at in own
        ):  # a column for each box to tick
            columns.append([questions[first], *map("; ".join, ticked)])
        else:
            columns += [[f"{questions[first]} [{answers[at]}]", *(row[at] for row in body)] for at in own]
    numbers = [table.numbers[0], *table.numbers[2:]]
    return table_of(table.label, zip(numbers, zip(*columns, strict=True), strict=True))
