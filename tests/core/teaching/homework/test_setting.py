"""From a class list to the sheets and their key."""

from pathlib import Path

import pytest

from tbls_core.model.errors import InputError
from tbls_core.teaching.exercises import MAX_EXERCISE, numbered
from tbls_core.teaching.homework import sheets as sheets_module
from tbls_core.teaching.homework.class_list import Student, read_class
from tbls_core.teaching.homework.key import read_key, write_key
from tbls_core.teaching.homework.sheets import make_sheets
from tbls_core.teaching.question import SEEDS_PER_NUMBER
from tests.core.teaching.homework.course import ANA, BO, JOSE, table, workbook

SAVED = Path(__file__).parents[3] / "saved" / "homework-key-v1.csv"
CHOSEN = numbered(["blocking-pairs", "fairness", "capacities"])
NAMES_ONLY = [Student(ANA.name), Student(JOSE.name)]
FULL = "Name,Student ID,Email\nAna Vale,1,ana@example.org\nJosé Núñez,2,jose@example.org\n"


@pytest.mark.parametrize(
    ("content", "students"),
    [
        ("Ana Vale\nJosé Núñez\n", NAMES_ONLY),
        ("Ana,Vale\nJosé Núñez\n", NAMES_ONLY),
        ("Class list\n\nStudent\nAna Vale\n\nJosé Núñez", NAMES_ONLY),
        ("Nom;Prénom;Groupe\nVale;Ana;A\nNúñez;José;B", NAMES_ONLY),
        ("Max\nNan\nNa", [Student("Max"), Student("Nan"), Student("Na")]),
        ("s1001\ns1002", [Student("s1001", "s1001"), Student("s1002", "s1002")]),
        (FULL, [ANA, JOSE]),
        (FULL.partition("\n")[2], [ANA, JOSE]),
        (FULL.replace("Name,Student ID,Email", "Oppilas,Tunnus,Sähköposti"), [ANA, JOSE]),
        (FULL.replace(",", ";").encode("cp1252"), [ANA, JOSE]),
        (FULL.replace(",", "\t").encode("utf-16"), [ANA, JOSE]),
        (
            workbook(
                [["Algorithms"], [], ["E-mail", "Name", "ID"], *([s.email, s.name, int(s.id)] for s in (ANA, JOSE))]
            ),
            [ANA, JOSE],
        ),
        (
            "First name,Last name,ID number,Institution,Email address,Quiz 1 (Real)\n"
            "Ana,Vale,1,,ana@example.org,7\nJosé,Núñez,2,,jose@example.org,-",
            [ANA, JOSE],
        ),
        ("No.,Name,Username\n1,Ana Vale,av\n2,Ana Vale,av2", [Student(ANA.name, "av"), Student(ANA.name, "av2")]),
    ],
    ids=lambda value: repr(value)[:24] if isinstance(value, str) else "",
)
def test_a_class_list_is_read(content, students):
    assert read_class(table(content)) == students


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n", "is empty"),
        ("Name,Email\n", "no students"),
        ("Ana Vale\nBo Reed\nana  vale", "row 3 has the same name as row 1"),
        ("Name,ID\nAna,7\nBo,007", "row 3 has the same ID as row 2"),
        ("Name,Group\nAna,A\n,B", "row 3 has no name"),
        ("Ana,Vale,Red,Maths\nBo,Reed,Blue,Art", "which column has the names"),
        (b"%PDF-1.4\n\0\0", "not a plain text file"),
    ],
)
def test_a_bad_class_list_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_class(table(content))


def codes_and_lists(students, secret="heron"):
    sheets = make_sheets(students, secret, CHOSEN)
    return [(sheet.code, *(str(task.instance.to_dict()["left"]) for task in sheet.exercises)) for sheet in sheets]


def test_a_sheet_depends_on_the_name_and_the_secret_and_not_on_the_rest_of_the_class():
    sheets = codes_and_lists([ANA, JOSE, ANA._replace(id="9")])
    assert codes_and_lists([BO, JOSE, ANA])[1:] == [sheets[1], sheets[0]]
    parts = [part for sheet in (*sheets, *codes_and_lists([ANA], "egret")) for part in sheet]
    assert len(set(parts)) == len(parts)
    with pytest.raises(InputError, match="secret word is empty"):
        codes_and_lists([ANA], " ")


def test_two_students_who_draw_the_same_exercises_do_not_keep_them(monkeypatch):
    real = sheets_module.unlisted_exercise
    monkeypatch.setattr(sheets_module, "unlisted_exercise", lambda topic, draw: real(topic, draw % 4))
    sheets = make_sheets([Student(name) for name in "abcd"], "heron", numbered(["capacities"]))
    assert len({sheet.exercises[0].instance for sheet in sheets}) == 4


def test_no_number_in_the_app_gives_an_exercise_of_a_sheet():
    for sheet in make_sheets([ANA, JOSE, BO], "heron", CHOSEN):
        for task in sheet.exercises:
            assert int(task.instance.description.split()[-1].rstrip(".")) > 100 * MAX_EXERCISE * SEEDS_PER_NUMBER


def test_the_key_has_each_exercises_answer_and_no_cell_that_a_spreadsheet_would_run():
    students = [Student("=1+1", "-7", "@x"), Student("'t Hooft"), JOSE]
    sheets = list(make_sheets(students, "heron", CHOSEN))
    written = table(write_key(sheets, CHOSEN))
    assert not [cell for row in written.rows for cell in row if cell.startswith(("=", "+", "-", "@"))]
    for keyed, sheet in zip(read_key(written), sheets, strict=True):
        assert (keyed.student, keyed.code) == (sheet.student, sheet.code)
        for question, task in zip(keyed.questions, sheet.exercises, strict=True):
            assert [*question.options.values()] == [*task.options] and question.several == task.several
            assert {question.options[letter] for letter in question.answer} == task.answer


def test_a_key_of_version_1_still_opens_and_its_secret_still_gives_its_sheets():
    again = write_key(list(make_sheets([ANA, JOSE, BO], "heron", CHOSEN)), CHOSEN)
    assert read_key(table(SAVED.read_bytes())) == read_key(table(again))


def test_a_key_that_was_sorted_and_saved_by_a_spreadsheet_is_the_same_key():
    header, *rows = table(SAVED.read_bytes()).rows
    resaved = [header, *([int(cell) if cell.isdigit() else cell for cell in row] for row in reversed(rows))]
    assert read_key(table(workbook(resaved), "key.xlsx"))[::-1] == read_key(table(SAVED.read_bytes()))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda lines: lines[1:], "is not a homework key"),
        (lambda lines: lines[:1], "no rows"),
        (lambda lines: lines[:-1], "lacks question 3 of Bo Reed"),
        (lambda lines: [*lines, lines[1]], "row 11: sheet .* has question 1 twice"),
        (lambda lines: [lines[0], f"2{lines[1][1:]}"], "row 2: the version is '2'"),
        (lambda lines: [*lines[:2], lines[2].replace("Ana", "Eve")], "is Eve Vale"),
        (lambda lines: [lines[0], lines[1].replace(",all,", ",all,Z")], "among the letters"),
    ],
)
def test_a_damaged_key_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        read_key(table("\n".join(change(SAVED.read_text("utf-8-sig").splitlines()))))
