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

MOST_STUDENTS = 5000

_GIVEN, _FAMILY = 1, 2  # as `part_of_a_name` numbers them
_MOST_NAME_PARTS = 3
_ID_WORDS = IDENTIFIER | {"matriculation", "matrikelnummer", "registration"}
_NAME_WORDS = NAMES | {"display", "your", "preferred"}


class Student(NamedTuple):
    name: str
    id: str = ""
    email: str = ""

    def __str__(self) -> str:
        detail = self.id or self.email
        return f"{self.name} ({detail})" if detail and detail != self.name else self.name


class _Columns(NamedTuple):
    name: list[int]  # its parts, in order
    id: int | None
    email: int | None


def read_class(table: Table) -> list[Student]:
    """Raises ``InputError`` if two students could not be told apart, or if a row has nobody in it."""
    header = _header_of(table)
    body = range(0 if header is None else header + 1, len(table.rows))
    if not body:
        raise InputError(f"{table.label} has headings and no students. It needs a row for each student.")
    if len(body) > MOST_STUDENTS:
        raise InputError(f"{table.label} has {len(body):,} students, and the limit is {MOST_STUDENTS:,}.")
    columns = _columns_of(table, table.headings(header), [table.rows[row] for row in body])
    students = {row: _student(table.rows[row], columns) for row in body}
    if faults := list(_faults(table, students)):
        raise InputError(*faults)
    return list(students.values())


def name_columns(headings: list[str]) -> list[int]:
    """The column of whole names or else those of given and family names, as far as the headings tell.

    >>> name_columns(["Surname", "First name", "Group"]), name_columns(["ID", "Student"])
    ([1, 0], [1])
    """
    given, family = ([at for at, text in enumerate(headings) if part_of_a_name(text) == n] for n in (_GIVEN, _FAMILY))
    whole = [at for at, text in enumerate(headings) if _says_name(text) and at not in given + family]
    if given and family:
        return [given[0], family[0]]
    # Beside "Prénom" or "Vorname", a column that just says "name" has the family name.
    return [*given[:1], *whole[:1], *family[:1]]


def _says_name(heading: str) -> bool:
    return only_says(heading, _NAME_WORDS) or (side_word(heading) in LEFT_WORDS and heading.isalpha())


def _says_id(heading: str) -> bool:
    others = [word for word in words_in(heading) if word not in _ID_WORDS and not side_word(word)]
    return mentions(heading, _ID_WORDS) and set(others) <= {"user", "sis"}


def _is_email(text: str) -> bool:
    return "@" in text[1:] and " " not in text


def _looks_like_an_id(text: str) -> bool:
    return any(map(str.isdigit, text)) and " " not in text and not _is_email(text)


def _header_of(table: Table) -> int | None:
    """A row with a heading that we know or else, in any language, a row of words above addresses or IDs."""
    top = table.rows[:HEADER_ROWS]
    headers = []
    for at, row in enumerate(top):
        if any(_is_email(text) or number_in(text) is not None for text in row) and len(row) == table.width:
            break
        if name_columns(row) or any(_says_id(text) or only_says(text, CONTACT) for text in row):
            headers.append(at)
    if headers:
        return max(headers, key=lambda at: len(top[at]))  # a narrower row above it is a title
    has_details = [any(_is_email(text) or _looks_like_an_id(text) for text in row) for row in table.rows]
    first = has_details.index(True) if any(has_details) else 0
    return first - 1 if 0 < first <= HEADER_ROWS and all(has_details[first:]) else None


def _columns_of(table: Table, headings: list[str], rows: list[list[str]]) -> _Columns:
    texts = [[text for row in rows if (text := _filled(row, at))] for at in range(table.width)]
    used = [at for at in range(table.width) if texts[at]]

    def mostly(test: Callable[[str], bool]) -> list[int]:
        return [at for at in used if 2 * sum(map(test, texts[at])) > len(texts[at])]

    name = [at for at in name_columns(headings) if at in used]
    emails = [at for at in mostly(_is_email) if at not in name]
    ids = [at for at in used if _says_id(headings[at]) and at not in emails]
    ids.sort(key=lambda at: texts[at] == [str(number + 1) for number in range(len(rows))])  # one that counts is last
    if not name:
        ids = ids or [at for at in mostly(_looks_like_an_id) if len(set(texts[at])) == len(texts[at])]
        name = [at for at in used if at not in (*emails, *ids, *mostly(lambda text: number_in(text) is not None))]
        if len(name) > _MOST_NAME_PARTS:
            raise InputError(f"{table.label} does not say which column has the names. Put the heading Name above it.")
    return _Columns(name, next(iter(ids), None), next(iter(emails), None))


def _filled(row: list[str], column: int | None) -> str:
    text = "" if column is None else one_line(cell(row, column))
    return "" if text.lower() in BLANKS and not text.istitle() else text  # Na and Nan are names


def _student(row: list[str], columns: _Columns) -> Student:
    name = " ".join(filter(None, (_filled(row, at) for at in columns.name)))
    student_id, email = _filled(row, columns.id), _filled(row, columns.email)
    return Student(name or student_id or email, student_id, email)


def _faults(table: Table, students: dict[int, Student]) -> Iterator[str]:
    first_with: dict[tuple[str, str], int] = {}
    for row, student in students.items():
        if not student.name:
            yield f"{table.place(row)} has no name, ID or e-mail address. Fill one in, or remove the row."
            continue
        details = {"ID": student.id, "e-mail address": student.email}
        for what, text in (details if any(details.values()) else {"name": student.name}).items():
            earlier = first_with.setdefault((what, folded(text)), row)
            if text and earlier != row:
                yield (
                    f"{table.place(row)} has the same {what} as row {table.numbers[earlier]}: {shown(text)}. "
                    "Remove one or, if they are two students, give each their own ID or e-mail address."
                )
                break
