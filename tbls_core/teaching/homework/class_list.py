"""Reading a class list: a name for each student and, where the list has them, an ID and an e-mail address."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.headings import NAMES, only_says, part_of_a_name
from tbls_core.model.drafts.draft import folded, one_line
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import BLANKS, CONTACT, IDENTIFIER, LEFT_WORDS, mentions, side_word, words_in
from tbls_core.model.errors import InputError, shown
from tbls_core.teaching.homework.tables import HEADER_ROWS

MAX_STUDENTS = 5000

_GIVEN_NAME, _FAMILY_NAME = 1, 2  # as `part_of_a_name` numbers them
_MAX_NAME_COLUMNS = 3  # without a heading, more columns of text than this cannot all be parts of a name
_ID_WORDS = IDENTIFIER | {"matriculation", "matrikelnummer", "registration"}
_WORDS_BESIDE_AN_ID = {"user", "sis"}  # as in Canvas's "SIS User ID"
_NAME_WORDS = NAMES | {"display", "your", "preferred"}


class Student(NamedTuple):
    """A person in the class. The ID and the address are empty if the list has none."""

    name: str
    id: str = ""
    email: str = ""

    def __str__(self) -> str:
        detail = self.id or self.email
        return f"{self.name} ({detail})" if detail and detail != self.name else self.name


class _Columns(NamedTuple):
    """Where a class list has each detail."""

    name: list[int]  # the parts of the name, in order
    id: int | None
    email: int | None


def read_class(table: Table) -> list[Student]:
    """The students of a class list, in its order. The table need not have headings.

    Raises ``InputError`` if there are no students or too many, if it is not clear which column has the names, if a row
    names nobody, or if two students could not be told apart.
    """
    header = _header_row(table)
    body = range(0 if header is None else header + 1, len(table.rows))
    if not body:
        raise InputError(f"{table.label} has headings and no students. It needs a row for each student.")
    if len(body) > MAX_STUDENTS:
        raise InputError(f"{table.label} has {len(body):,} students, and the limit is {MAX_STUDENTS:,}.")
    columns = _find_columns(table, table.headings(header), [table.rows[row] for row in body])
    student_by_row = {row: _student_in(table.rows[row], columns) for row in body}
    if faults := list(_faults(table, student_by_row)):
        raise InputError(*faults)
    return list(student_by_row.values())


def name_columns(headings: list[str]) -> list[int]:
    """The columns that the headings say make up a name: the given and the family name, or else the whole name.

    >>> name_columns(["Surname", "First name", "Group"]), name_columns(["ID", "Student"])
    ([1, 0], [1])
    """
    given = [column for column, heading in enumerate(headings) if part_of_a_name(heading) == _GIVEN_NAME]
    family = [column for column, heading in enumerate(headings) if part_of_a_name(heading) == _FAMILY_NAME]
    if given and family:
        return [given[0], family[0]]
    whole = [column for column, heading in enumerate(headings) if _says_name(heading) and column not in given + family]
    # Beside "Prénom" or "Vorname", a column that just says "name" has the family name.
    return [*given[:1], *whole[:1], *family[:1]]


def _says_name(heading: str) -> bool:
    """Whether a heading is like "Your name", or is one word like "Student"."""
    return only_says(heading, _NAME_WORDS) or (side_word(heading) in LEFT_WORDS and heading.isalpha())


def _says_id(heading: str) -> bool:
    other_words = {word for word in words_in(heading) if word not in _ID_WORDS and not side_word(word)}
    return mentions(heading, _ID_WORDS) and other_words <= _WORDS_BESIDE_AN_ID


def _is_email(text: str) -> bool:
    return "@" in text[1:] and " " not in text


def _is_number(text: str) -> bool:
    return number_in(text) is not None


def _looks_like_an_id(text: str) -> bool:
    return any(map(str.isdigit, text)) and " " not in text and not _is_email(text)


def _header_row(table: Table) -> int | None:
    """The position of the row of headings, or ``None`` if the table has none."""
    header = _row_with_known_headings(table)
    return _row_above_the_details(table) if header is None else header


def _row_with_known_headings(table: Table) -> int | None:
    """The widest row above the data that has a heading for a name, an ID or an address. A narrower one is a title."""
    candidates = []
    for position, row in enumerate(table.rows[:HEADER_ROWS]):
        is_data = len(row) == table.width and any(_is_email(text) or _is_number(text) for text in row)
        if is_data:
            break
        if name_columns(row) or any(_says_id(text) or only_says(text, CONTACT) for text in row):
            candidates.append(position)
    return max(candidates, key=lambda position: len(table.rows[position]), default=None)


def _row_above_the_details(table: Table) -> int | None:
    """The last row with no address or ID, if every row below it has one. This finds headings in any language."""
    has_details = [any(_is_email(text) or _looks_like_an_id(text) for text in row) for row in table.rows]
    if not any(has_details):
        return None
    first_student = has_details.index(True)
    if 0 < first_student <= HEADER_ROWS and all(has_details[first_student:]):
        return first_student - 1
    return None


def _find_columns(table: Table, headings: list[str], rows: list[list[str]]) -> _Columns:
    """Tell the columns apart by their headings or, where those do not help, by what they hold."""
    texts = [[text for row in rows if (text := _text_in(row, column))] for column in range(table.width)]
    used = [column for column in range(table.width) if texts[column]]

    def columns_where_most(test: Callable[[str], bool]) -> list[int]:
        return [column for column in used if sum(map(test, texts[column])) > len(texts[column]) / 2]

    def only_counts_the_rows(column: int) -> bool:
        return texts[column] == [str(number) for number in range(1, len(rows) + 1)]

    def has_no_repeats(column: int) -> bool:
        return len(set(texts[column])) == len(texts[column])

    name = [column for column in name_columns(headings) if column in used]
    emails = [column for column in columns_where_most(_is_email) if column not in name]
    ids = [column for column in used if _says_id(headings[column]) and column not in emails]
    ids.sort(key=only_counts_the_rows)  # a column of 1, 2, 3, ... is the last resort
    if not name:
        if not ids:
            ids = [column for column in columns_where_most(_looks_like_an_id) if has_no_repeats(column)]
        not_names = {*emails, *ids, *columns_where_most(_is_number)}
        name = [column for column in used if column not in not_names]
        if len(name) > _MAX_NAME_COLUMNS:
            raise InputError(f"{table.label} does not say which column has the names. Put the heading Name above it.")
    return _Columns(name, id=ids[0] if ids else None, email=emails[0] if emails else None)


def _text_in(row: list[str], column: int | None) -> str:
    """A cell's text on one line. It is empty if there is no such column, or if the cell only stands for a blank."""
    if column is None:
        return ""
    text = one_line(cell(row, column))
    stands_for_a_blank = text.lower() in BLANKS and not text.istitle()  # "NA" does, but Na and Nan are names
    return "" if stands_for_a_blank else text


def _student_in(row: list[str], columns: _Columns) -> Student:
    name_parts = [_text_in(row, column) for column in columns.name]
    name = " ".join(part for part in name_parts if part)
    student_id, email = _text_in(row, columns.id), _text_in(row, columns.email)
    return Student(name or student_id or email, student_id, email)


def _faults(table: Table, student_by_row: dict[int, Student]) -> Iterator[str]:
    """A message for each row that names nobody, or that could be taken for the student of an earlier row."""
    first_row_with: dict[tuple[str, str], int] = {}  # by the kind of detail and its text
    for row, student in student_by_row.items():
        if not student.name:
            yield f"{table.place(row)} has no name, ID or e-mail address. Fill one in, or remove the row."
            continue
        if student.id or student.email:
            must_be_unique = {"ID": student.id, "e-mail address": student.email}
        else:
            must_be_unique = {"name": student.name}
        for kind, text in must_be_unique.items():
            earlier = first_row_with.setdefault((kind, folded(text)), row)
            if text and earlier != row:
                yield (
                    f"{table.place(row)} has the same {kind} as row {table.numbers[earlier]}: {shown(text)}. "
                    "Remove one of the rows. If they are two students, give each their own ID or e-mail address."
                )
                break
