"""A sheet of exercises for each student, decided by the student's name and the teacher's secret word."""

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
    student: Student
    code: str  # such as "KTR-WMP". It is printed on the sheet, and ties a response to this key
    exercises: list[Exercise]


def make_sheets(students: Sequence[Student], secret: str, chosen: Sequence[Numbered]) -> Iterator[Sheet]:
    """The sheets, in the order of the students. No two have the same code or the same exercises.

    A sheet does not depend on the rest of the class, so a late student can be added. The exception is a sheet that
    would repeat an earlier one, as a namesake's would: that is drawn again.
    """
    if not secret.strip():
        raise InputError("The secret word is empty. Choose one that the students cannot guess.")
    codes: set[str] = set()
    contents: set[str] = set()
    for student in students:
        for attempt in count():
            sheet = _sheet(student, tidy(secret), chosen, attempt)
            content = json.dumps([[task.question, *task.instance.all_ties()] for task in sheet.exercises])
            if sheet.code not in codes and content not in contents:
                break
        codes.add(sheet.code)
        contents.add(content)
        yield sheet


def _sheet(student: Student, secret: str, chosen: Sequence[Numbered], attempt: int) -> Sheet:
    def draw(purpose: object) -> int:
        message = json.dumps([folded(student.name), attempt, purpose]).encode()
        return int.from_bytes(hmac.digest(secret.encode(errors="surrogatepass"), message, "sha256"))

    number, base = draw(chosen), len(CODE_LETTERS)
    letters = "".join(CODE_LETTERS[number // base**place % base] for place in range(CODE_LENGTH))
    exercises = [unlisted_exercise(each.topic, draw(each)) for each in chosen]
    return Sheet(student, f"{letters[:3]}-{letters[3:]}", exercises)
