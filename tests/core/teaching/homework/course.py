"""A small class with its homework, made up for the tests."""

import io

from openpyxl import Workbook

from tbls_core.files.sources import Source
from tbls_core.teaching.homework.class_list import Student
from tbls_core.teaching.homework.key import KeyedQuestion, KeyedSheet, lettered
from tbls_core.teaching.homework.tables import open_table

ANA = Student("Ana Vale", "1", "ana@example.org")
JOSE = Student("José Núñez", "2", "jose@example.org")
BO = Student("Bo Reed", "3", "bo@example.org")

PAIRS = lettered(["m1–w3", "m2–w1", "m3–w1", "m3–w2"])
SIZES = lettered(["1 pair", "2 pairs", "3 pairs", "4 pairs"])


def keyed(student, code, pairs, size):
    questions = [KeyedQuestion(PAIRS, frozenset(pairs), True), KeyedQuestion(SIZES, frozenset(size), False)]
    return KeyedSheet(student, code, questions)


KEY = [keyed(ANA, "KTR-WMP", "AC", "C"), keyed(JOSE, "LLN-XQS", "B", "D"), keyed(BO, "ZPJ-TVK", "BD", "C")]


def table(content, name="file.csv"):
    return open_table(Source(content, name)).table


def workbook(*sheets):
    book, content = Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()
