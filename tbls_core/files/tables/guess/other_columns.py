"""Guessing the roles of the columns that hold neither preferences nor names: capacities, supervisors and the like."""

from collections import Counter
from collections.abc import Iterator, Mapping

from tbls_core.files.tables.headings import BARRED, VETO, is_capacity, is_minimum, only_says, squeezed
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import SEARCHED_COLUMNS, Column, Sheet, share_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.parts import COUPLES
from tbls_core.model.drafts.vocabulary import (
    ASIDE,
    CAPACITY,
    CONTACT,
    COUPLE,
    IDENTIFIER,
    RANK,
    SCORE,
    THIRD_WORDS,
    TIME,
    mentions,
    side_word,
    word_set,
    words_in,
)
from tbls_core.model.errors import InputError

_LIMIT = CAPACITY | word_set("limit load")
_AMOUNT = word_set("of total")  # these make a heading like "Number of students" a count, and not an id
_MAX_FOR_MIN = {"min": "max", "minimum": "maximum"}
_MIN_IDENTITY_VARIETY = 0.6  # some people answer twice, so an identity may repeat
_MIN_CROSSING_SHARE = 0.9  # of the choices, that must go from one side's rows to the other's


def other_roles(sheet: Sheet, columns: list[Column], rows_are_pairs: bool) -> dict[int, Role]:
    """A role for each of these columns, by index. Raises ``InputError`` if one of them shows couples.

    A capacity with no heading to show it is not found here. ``plans.py`` finds it, once the sides are known.
    """
    has_capacity = any(role.kind == "capacity" for role in sheet.given_roles.values())
    about_supervisors = [column for column in columns if side_word(column.heading) in THIRD_WORDS]
    names_supervisors = (
        any(column.is_text for column in about_supervisors) or Role("supervisor") in sheet.given_roles.values()
    )
    min_and_max: dict[Column, str] = {}
    if not has_capacity and not any(is_capacity(column.heading) for column in columns):
        min_and_max = _min_and_max_columns(columns)

    roles = {}
    for column in columns:
        heading = column.heading
        is_about_supervisors = column in about_supervisors
        if not column.texts or column.is_timestamp or mentions(heading, TIME) or column.is_qualtrics_metadata:
            kind = "ignore"
        elif names_supervisors and is_about_supervisors and column.holds_whole_numbers and only_says(heading, _LIMIT):
            kind = "supervisor-limit"
        elif rows_are_pairs and _marks_conflicts(column):
            kind = "conflict"
        elif column in min_and_max:
            kind = min_and_max[column]
        elif is_minimum(heading):
            kind = "minimum"
        elif is_capacity(heading) and not has_capacity:
            kind = "capacity"
            has_capacity = True
        elif only_says(heading, COUPLE | IDENTIFIER) and mentions(heading, COUPLE):
            if any(text.lower() not in ("0", "no", "false") for text in column.texts):
                raise InputError(COUPLES)
            kind = "carry"
        elif is_about_supervisors and not mentions(heading, CONTACT):
            kind = "supervisor"
        else:
            kind = "carry"
        roles[column.index] = Role(kind)
    return roles


def _min_and_max_columns(columns: list[Column]) -> dict[Column, str]:
    """The roles of two columns whose headings differ only in "min" and "max", such as "min_staff" and "max_staff"."""
    column_by_words = {
        tuple(words_in(column.heading)): column for column in columns[:SEARCHED_COLUMNS] if column.holds_whole_numbers
    }
    for words, minimum in column_by_words.items():
        maximum = column_by_words.get(tuple(_MAX_FOR_MIN.get(word, word) for word in words))
        if maximum and maximum is not minimum and not mentions(minimum.heading, ASIDE | SCORE | RANK | THIRD_WORDS):
            return {minimum: "minimum", maximum: "capacity"}
    return {}


def _marks_conflicts(column: Column) -> bool:
    """Whether the column holds marks, and its heading or its marks speak of conflicts (of interest: COI)."""
    marks = set(map(folded, column.texts))
    return len(marks) <= 2 and (mentions(column.heading, VETO | BARRED | {"coi"}) or marks <= {"conflict", "coi"})


def identity_column(sheet: Sheet, columns: list[Column]) -> int | None:
    """The index of the first of these columns that seems to hold each respondent's own e-mail address or id."""
    if sheet.header is None:
        return None
    for column in columns:
        is_an_id = mentions(column.heading, IDENTIFIER) and column.is_about_the_row and not column.counts_the_rows
        is_response_id = "responseid" in (squeezed(column.heading), squeezed(column.code))
        is_not_their_own = is_response_id or mentions(column.heading, THIRD_WORDS)
        if (column.is_email or is_an_id) and column.variety > _MIN_IDENTITY_VARIETY and not is_not_their_own:
            return column.index
    return None


def side_column(sheet: Sheet, row_names: list[str], roles: Mapping[int, Role], columns: list[Column]) -> Column | None:
    """The column that says which side each row is on, if both sides answered one form.

    Unless the user has named it, it is the first of ``columns`` with two marks, such as Mentor and Mentee, where the
    rows with one mark choose among the rows with the other.
    """
    for index, role in sheet.given_roles.items():
        if role.kind == "side":
            return sheet.columns[index]
    for column in columns:
        marks = list(map(folded, column.cells))
        counts = Counter(marks)
        if len(counts) != 2 or "" in counts or min(counts.values()) < 2:
            continue
        mark_by_name = dict(zip(row_names, marks, strict=False))
        choices = list(_choices_by_row(sheet, roles))
        crosses = [mark_by_name[name] != marks[row] for row, name in choices if name in mark_by_name]
        choose_one_another = share_in((name for _, name in choices), mark_by_name) > 0.5
        if choose_one_another and sum(crosses) > _MIN_CROSSING_SHARE * len(crosses):
            return column
    return None


def other_mark(marks: Column, mark: str) -> str:
    """The first text in a column of sides that is not this mark, or "" if there is none."""
    return next((text for text in marks.texts if folded(text) != folded(mark)), "")


def _choices_by_row(sheet: Sheet, roles: Mapping[int, Role]) -> Iterator[tuple[int, str]]:
    """Each (sampled row, folded name that it chose)."""
    for index, role in roles.items():
        column = sheet.columns[index]
        if role.kind == "choice":
            yield from ((row, name) for row, tie in enumerate(column.ties) for name in tie)
        elif role.kind == "option" and role.detail:
            yield from ((row, folded(role.detail)) for row, text in enumerate(column.cells) if text)


def could_be_capacity(column: Column, largest: int) -> bool:
    """Whether the column holds whole numbers up to ``largest``, and is not row numbers or headed as something else."""
    heading = column.heading
    could_head_a_count = side_word(heading) or words_in(heading) == ["number"] or mentions(heading, _AMOUNT)
    if column.clearly_counts_the_rows or (column.is_about_the_row and not could_head_a_count):
        return False
    return column.holds_whole_numbers and 0 < max(column.numbers) <= largest
