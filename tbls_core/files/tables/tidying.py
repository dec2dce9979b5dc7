"""What is done to a table as it is opened: comment lines go, and SurveyMonkey's two header rows become one."""

from itertools import groupby

from tbls_core.files.tables.cells import Table, cell, table_of
from tbls_core.files.tables.sheet import is_record
from tbls_core.files.tables.words import word_in
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.drafts.values import number_in
from tbls_core.model.errors import shown

_RECORDED_COLUMNS = 4  # SurveyMonkey begins with two ids and two times, which have nothing in the second header row
_COMMENTS_NAMED = 20


def tidied(table: Table, notes: list[str]) -> Table:
    table = _without_comments(table, notes)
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
