"""The key: a CSV table with a row for each question of each sheet. It holds all that marking needs."""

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

KEY_VERSION = 1

_NEEDED = ("version", "sheet", "name", "id", "email", "question", "choose", "answer", "a", "b")
_ONE, _ALL = "one", "all"  # how many options a question asks for


class KeyedQuestion(NamedTuple):
    options: dict[str, str]  # by letter
    answer: frozenset[str]  # the right letters
    several: bool  # whether it asks for all that apply


class KeyedSheet(NamedTuple):
    student: Student
    code: str
    questions: list[KeyedQuestion]


def lettered(options: Iterable[str]) -> dict[str, str]:
    return dict(zip(ascii_uppercase, options, strict=False))


def write_key(sheets: Sequence[Sheet], chosen: Sequence[Numbered]) -> bytes:
    letters = ascii_uppercase[: max(len(task.options) for sheet in sheets for task in sheet.exercises)]
    rows: list[list[object]] = [["version", "sheet", "name", "id", "email", "question", "lesson", "choose"]]
    rows[0] += ["answer", *letters, "why"]
    for sheet in sheets:
        for number, (task, source) in enumerate(zip(sheet.exercises, chosen, strict=True), 1):
            options = lettered(task.options)
            right = [letter for letter, option in options.items() if option in task.answer]
            why = " ".join(task.options[options[letter]] for letter in right)
            about = [KEY_VERSION, sheet.code, *sheet.student, number, source.topic, _ALL if task.several else _ONE]
            rows.append([*about, " ".join(right), *(options.get(letter, "") for letter in letters), why])
    return csv_text(rows).encode("utf-8-sig")  # Excel needs the byte-order mark


def is_key(table: Table) -> bool:
    return _header_of(table) is not None


def read_key(table: Table) -> list[KeyedSheet]:
    """The sheets, which all have the same number of questions. The rows and columns may be in any order."""
    header = _header_of(table)
    if header is None:
        raise InputError(
            f"{table.label} is not a homework key. Use the CSV file that was made with the sheets: "
            f"its headings include {joined(list(_NEEDED[:-2]))}."
        )
    headings = [folded(text) for text in table.rows[header]]
    students: dict[str, Student] = {}
    questions: dict[str, dict[int, KeyedQuestion]] = defaultdict(dict)
    for row in range(header + 1, len(table.rows)):
        cells = {heading: _unguarded(cell(table.rows[row], at)) for at, heading in enumerate(headings)}
        try:
            number, question = _question_in(cells)
        except InputError as error:
            raise InputError(f"{table.place(row)}: {error}") from None
        code, student = cells["sheet"].upper(), Student(cells["name"], cells["id"], cells["email"])
        if students.setdefault(code, student) != student:
            raise InputError(f"{table.place(row)}: sheet {code} is {student}'s here, and {students[code]}'s above.")
        if number in questions[code]:
            raise InputError(f"{table.place(row)}: sheet {code} has question {number} twice.")
        questions[code][number] = question
    if not students:
        raise InputError(f"{table.label} has the headings of a key, and no rows.")
    numbers = range(1, max(map(max, questions.values())) + 1)
    for code, found in questions.items():
        if lacking := next((number for number in numbers if number not in found), None):
            raise InputError(f"{table.label} lacks question {lacking} of {students[code]}. Use the key as it was made.")
    return [KeyedSheet(student, code, [questions[code][n] for n in numbers]) for code, student in students.items()]


def _header_of(table: Table) -> int | None:
    return next((at for at, row in enumerate(table.rows[:HEADER_ROWS]) if {*_NEEDED} <= {*map(folded, row)}), None)


def _question_in(cells: dict[str, str]) -> tuple[int, KeyedQuestion]:
    if folded(cells["version"]) != str(KEY_VERSION):
        raise InputError(
            f"the version is {shown(cells['version'])}, and this release reads keys of version {KEY_VERSION}. "
            "If a later release made the key, mark with that."
        )
    for heading in ("sheet", "name"):
        if not cells[heading]:
            raise InputError(f"the {heading} is empty.")
    number = number_in(cells["question"])
    if number is None or number < 1 or not number.is_integer():
        raise InputError(f"the question must be a number from 1, not {shown(cells['question'])}.")
    require_choice("the column “choose”", folded(cells["choose"]), (_ONE, _ALL))
    options = {letter: text for letter in ascii_uppercase if (text := cells.get(letter.lower()))}
    answer = chosen_letters(cells["answer"], options)
    if not answer:
        raise InputError(f"the answer must be among the letters {', '.join(options)}, not {shown(cells['answer'])}.")
    return int(number), KeyedQuestion(options, answer, folded(cells["choose"]) == _ALL)


def _unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running the cell as a formula."""
    return text[1:] if text.startswith("'") and csv_text([[text[1:]]]).lstrip('"').startswith("'") else text
