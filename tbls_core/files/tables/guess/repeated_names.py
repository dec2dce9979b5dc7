"""The question about rows that share a name, when they may not be one person's repeated responses.

They could also be different people, one person on different days, or one choice in each row. Keeping only one of them
would then lose data. Plain repeated responses are left to ``model/drafts/repeats.py``.
"""

from collections import Counter

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.guess.guessed import GuessedTable
from tbls_core.files.tables.roles import UNUSED
from tbls_core.files.tables.sheet import Column
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.vocabulary import IDENTIFIER, mentions
from tbls_core.model.errors import shown
from tbls_core.model.words import counted

_MANY_REPEATS = 0.25  # a larger share of the rows than this is too many to be responses that were sent again
_MAX_COLUMNS_OFFERED = 2
_MAX_VALUES_OFFERED = 7  # enough for the days of a week


def rows_that_share_a_name(table: GuessedTable) -> Fault | None:
    """Ask what the rows with one name are, unless repeated responses are the only likely cause."""
    plan, sheet, settled = table.plan, table.sheet, table.data_answers
    if plan.layout in ("long", "columns") or plan.columns("filter", "side") or settled.all_repeats_settled:
        return None
    names = sheet.row_names(plan.columns("name"))
    counts = Counter(name for name in names if name and name not in settled.repeats_settled)
    repeat_count = counts.total() - len(counts)
    if not repeat_count:
        return None
    are_many = repeat_count > 1 and repeat_count > _MANY_REPEATS * len(names)

    # Columns that the user left unused count too. A mapping gives every column a role, but new namesakes may come.
    unused = [
        column for column in table.columns(*UNUSED) if column.texts and not (column.is_timestamp or column.is_prose)
    ]
    identities = list(filter(_could_be_an_identity, unused))
    telling_apart = [
        column for column in unused if len(set(zip(names, sheet.row_names([column.index]), strict=True))) == len(names)
    ]
    answers = _answers_other_than_repeats(table, telling_apart, identities, are_many)
    an_identity_repeats_too = any(column not in telling_apart for column in identities)
    if not are_many or plan.timestamp_column is not None or an_identity_repeats_too:  # they may have been sent again
        if not answers:
            return None
        answers += [
            Answer(f"They are the same person: keep the {which} response", {"repeats": which})
            for which in ("last", "first")
        ]

    repeated_name = next(name for name, count in counts.items() if count > 1)
    example_row = sheet.table.rows[sheet.body[names.index(repeated_name)]]
    example = " ".join(cell(example_row, column) for column in plan.columns("name"))
    question = (
        f"In {table.label}, {counted(repeat_count, 'row')} would repeat an earlier row's name, "
        f"such as {shown(example)}."
    )
    if not answers:
        question += f" Is {table.quoted(*table.columns('name'))} the right column for the names?"
    return Fault(question, *answers)


def _could_be_an_identity(column: Column) -> bool:
    return column.is_email or (mentions(column.heading, IDENTIFIER) and not column.counts_the_rows)


def _answers_other_than_repeats(
    table: GuessedTable, telling_apart: list[Column], identities: list[Column], are_many: bool
) -> list[Answer]:
    """The answers by which the rows are not repeats. ``telling_apart`` are the columns in which they all differ."""
    if are_many:
        offered = telling_apart
    elif identities:
        offered = [column for column in telling_apart if column in identities]
    else:
        offered = [column for column in telling_apart if column.is_text]
    answers = []
    for column in offered[:_MAX_COLUMNS_OFFERED]:
        values = list(dict.fromkeys(column.texts))
        if are_many and len(values) <= _MAX_VALUES_OFFERED and column.variety <= 0.5:  # such as days
            for value in values:
                answers.append(table.roles_answer(f"Allocate {shown(value)} only", {column: f"filter {value}"}))
        elif column.is_text or column in identities:
            label = f"They are different people: add {table.quoted(column)} to the name"
            answers.append(table.roles_answer(label, dict.fromkeys([*table.columns("name"), column], "name")))
    choice_columns = table.columns("choice", "list")
    if are_many and len(choice_columns) == 1:
        answers.append(table.roles_answer("Each row is one choice, best first", {choice_columns[0]: "chosen"}))
    return answers
