"""Making a sheet of exercises for each student, from the student's name and the teacher's secret word."""

import hmac
import json
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from tbls_core.model.drafts.draft import folded, tidy
from tbls_core.model.errors import InputError
from tbls_core.teaching.exercises import Numbered, unlisted_exercise
from tbls_core.teaching.homework.class_list import Student
from tbls_core.teaching.question import Exercise

# No digits, which a spreadsheet could turn into a number or a date; no vowels; and no letter that names an option.
CODE_LETTERS = "JKLMNPQRSTVWXZ"
CODE_LENGTH = 6


class Sheet(NamedTuple):
    """One student's homework."""

    student: Student
    code: str  # such as "KTR-WMP". It is printed on the sheet, and ties a response to the sheet
    exercises: list[Exercise]


def make_sheets(students: Sequence[Student], secret: str, chosen: Sequence[Numbered]) -> Iterator[Sheet]:
    """Yield a sheet for each student in turn, with one exercise for each of ``chosen``.

    No two sheets have the same code or the same exercises: one that would repeat an earlier sheet, as a namesake's
    would, is drawn again. Apart from that a sheet does not depend on the rest of the class, so a late student can be
    added. Raises ``InputError`` if the ``secret`` is blank.
    """
    if not secret.strip():
        raise InputError("The secret word is empty. Choose one that the students cannot guess.")
    used_codes: set[str] = set()
    used_contents: set[str] = set()
    for student in students:
        for attempt in count():
            sheet = _draw_sheet(student, tidy(secret), chosen, attempt)
            content = json.dumps([[task.question, *task.instance.all_ties()] for task in sheet.exercises])
            if sheet.code not in used_codes and content not in used_contents:
                break
        used_codes.add(sheet.code)
        used_contents.add(content)
        yield sheet


def _draw_sheet(student: Student, secret: str, chosen: Sequence[Numbered], attempt: int) -> Sheet:
    def secret_number(purpose: Numbered | Sequence[Numbered]) -> int:
        """A large number that is the same every time, and that nobody can work out without the secret."""
        message = json.dumps([folded(student.name), attempt, purpose]).encode()
        return int.from_bytes(hmac.digest(secret.encode(errors="surrogatepass"), message, "sha256"))

    exercises = [unlisted_exercise(choice.topic, secret_number(choice)) for choice in chosen]
    return Sheet(student, _sheet_code(secret_number(chosen)), exercises)


def _sheet_code(number: int) -> str:
    """The last digits of the number, with ``CODE_LETTERS`` for digits, in two groups."""
    letters = ""
    for _ in range(CODE_LENGTH):
        number, digit = divmod(number, len(CODE_LETTERS))
        letters += CODE_LETTERS[digit]
    half = CODE_LENGTH // 2
    return f"{letters[:half]}-{letters[half:]}"
