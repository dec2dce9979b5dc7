"""Writing and reading the key: a CSV table with a row for each question of each sheet. Marking needs nothing else."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from tbls_core.files.matchings import csv_text
from tbls_core.files.tables.cells import Table, cell
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.values import number_in
from tbls_core.model.errors import InputError, require_choice, shown
from tbls_core.model.words import joined
from tbls_core.teaching.exercises import Numbered
from tbls_core.teaching.homework.class_list import Student
from tbls_core.teaching.homework.sheets import Sheet
from tbls_core.teaching.homework.tables import HEADER_ROWS
from tbls_core.teaching.homework.typed_answers import chosen_letters
from tbls_core.teaching.question import Exercise

KEY_VERSION = 1

_MAIN_HEADINGS = ["version", "sheet", "name", "id", "email", "question", "choose", "answer"]
_REQUIRED_HEADINGS = {*_MAIN_HEADINGS, "a", "b"}  # a question has at least two options
_ONE, _ALL = "one", "all"  # in the column "choose": how many options a question asks for


class KeyedQuestion(NamedTuple):
    """One question, as the key records it."""

    options: dict[str, str]  # each option's label, by its letter
    answer: frozenset[str]  # the right letters
    several: bool  # whether it asks for all the options that apply


class KeyedSheet(NamedTuple):
    """One student's sheet, as the key records it."""

    student: Student
    code: str
    questions: list[KeyedQuestion]


def lettered(options: Iterable[str]) -> dict[str, str]:
    """Give the options the letters from A on."""
    return dict(zip(ascii_uppercase, options, strict=False))


def write_key(sheets: Sequence[Sheet], chosen: Sequence[Numbered]) -> bytes:
    """The key of the sheets, as a CSV file. ``chosen`` is the choice of exercises that they were made from."""
    most_options = max(len(task.options) for sheet in sheets for task in sheet.exercises)
    letters = ascii_uppercase[:most_options]
    rows: list[list[object]] = [
        ["version", "sheet", "name", "id", "email", "question", "lesson", "choose", "answer", *letters, "why"]
    ]
    for sheet in sheets:
        for number, (task, choice) in enumerate(zip(sheet.exercises, chosen, strict=True), 1):
            rows.append([KEY_VERSION, sheet.code, *sheet.student, number, choice.topic, *_answer_cells(task, letters)])
    return csv_text(rows).encode("utf-8-sig")  # Excel needs the byte-order mark


def _answer_cells(task: Exercise, letters: str) -> list[str]:
    """A question's cells from "choose" to "why"."""
    options = lettered(task.options)
    right_letters = [letter for letter, label in options.items() if label in task.answer]
    labels = [options.get(letter, "") for letter in letters]
    why = " ".join(task.options[options[letter]] for letter in right_letters)
    return [_ALL if task.several else _ONE, " ".join(right_letters), *labels, why]


def is_key(table: Table) -> bool:
    """Whether the table has the headings of a key."""
    return _header_row(table) is not None


def read_key(table: Table) -> list[KeyedSheet]:
    """The sheets of a key, which all have the same number of questions. Its rows and columns may be in any order.

    Raises ``InputError`` if the table is not a key, is of another version, or has a damaged, repeated or missing row.
    """
    header = _header_row(table)
    if header is None:
        raise InputError(
            f"{table.label} is not a homework key. Use the CSV file that was made with the sheets: "
            f"its headings include {joined(_MAIN_HEADINGS)}."
        )
    headings = [folded(text) for text in table.rows[header]]
    students: dict[str, Student] = {}  # by sheet code
    questions: dict[str, dict[int, KeyedQuestion]] = defaultdict(dict)  # by sheet code, and then by number
    for row in range(header + 1, len(table.rows)):
        cells = {heading: _unescaped(cell(table.rows[row], column)) for column, heading in enumerate(headings)}
        try:
            number, question = _parse_question(cells)
        except InputError as error:
            raise InputError(f"{table.place(row)}: {error}") from None
        code, student = cells["sheet"].upper(), Student(cells["name"], cells["id"], cells["email"])
        if students.setdefault(code, student) != student:
            raise InputError(
                f"{table.place(row)}: the student of sheet {code} is {student} here, "
                f"but {students[code]} in an earlier row."
            )
        if number in questions[code]:
            raise InputError(f"{table.place(row)}: sheet {code} has question {number} twice.")
        questions[code][number] = question
    if not students:
        raise InputError(f"{table.label} has the headings of a key, and no rows.")

    last_number = max(max(by_number) for by_number in questions.values())
    numbers = range(1, last_number + 1)
    sheets = []
    for code, student in students.items():
        for number in numbers:
            if number not in questions[code]:
                raise InputError(f"{table.label} lacks question {number} of {student}. Use the key as it was made.")
        sheets.append(KeyedSheet(student, code, [questions[code][number] for number in numbers]))
    return sheets


def _header_row(table: Table) -> int | None:
    for position, row in enumerate(table.rows[:HEADER_ROWS]):
        if _REQUIRED_HEADINGS.issubset(map(folded, row)):
            return position
    return None


def _parse_question(cells: dict[str, str]) -> tuple[int, KeyedQuestion]:
    """The number and the question in one row of the key, given its cells by heading."""
    if folded(cells["version"]) != str(KEY_VERSION):
        raise InputError(
            f"the version is {shown(cells['version'])}, and this release reads keys of version {KEY_VERSION}. "
            "If a later release of tbls made the key, use that release to mark."
        )
    for heading in ("sheet", "name"):
        if not cells[heading]:
            raise InputError(f"the column “{heading}” is empty.")
    number = number_in(cells["question"])
    if number is None or number < 1 or not number.is_integer():
        raise InputError(f"the question must be a number from 1, not {shown(cells['question'])}.")
    require_choice("the column “choose”", folded(cells["choose"]), (_ONE, _ALL))
    options = {letter: label for letter in ascii_uppercase if (label := cells.get(letter.lower()))}
    answer = chosen_letters(cells["answer"], options)
    if not answer:
        raise InputError(f"the answer must be among the letters {', '.join(options)}, not {shown(cells['answer'])}.")
    return int(number), KeyedQuestion(options, answer, several=folded(cells["choose"]) == _ALL)


def _unescaped(text: str) -> str:
    """Remove the apostrophe that ``csv_text`` puts before a cell which a spreadsheet would run as a formula.

    Any other apostrophe stays, as in the name 't Hooft.
    """
    if not text.startswith("'"):
        return text
    rest = text[1:]
    would_be_escaped = csv_text([[rest]]).lstrip('"').startswith("'")
    return rest if would_be_escaped else text
