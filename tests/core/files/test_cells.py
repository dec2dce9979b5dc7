"""What spreadsheets and other programs do to cells."""

import datetime
import io
import zipfile

import pandas as pd
import pytest
import xlwt
from openpyxl import Workbook

from tbls_core import InstanceError
from tbls_core.files import read_instance
from tbls_core.files.sources import Source
from tests.core.files.files import lists_of, read, warned
from tests.core.files.test_cases import answering, written

ROWS = [["Student", "Choice 1", "Choice 2"], ["Ana", "Oak", 12], ["Zoë", 12, "Oak"]]


def workbook(rows, change=lambda sheet: None):
    book, content = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(content)
    return content.getvalue()


def replaced(content, old, new):
    original, output = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name in original.namelist():
            archive.writestr(name, original.read(name).replace(old, new))
    assert any(old in original.read(name) for name in original.namelist())
    return output.getvalue()


def as_ods(rows):
    pd.DataFrame(rows).to_excel(content := io.BytesIO(), engine="odf", header=False, index=False)
    return content.getvalue()


def test_xls_and_ods_read_as_xlsx_does():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Wishes")
    for at, row in enumerate(ROWS):
        for column, value in enumerate(row):
            sheet.write(at + 1, column + 1, value)
    book.save(content)
    assert read(content.getvalue()) == read(as_ods(ROWS)) == read(workbook(ROWS))
    with pytest.raises(InstanceError, match="cannot be opened"):
        read(content.getvalue()[:2000])


def test_a_small_ods_that_stands_for_a_vast_sheet_is_refused():
    vast = replaced(as_ods(ROWS), b"<table:table-row>", b'<table:table-row table:number-rows-repeated="300000">')
    with pytest.raises(InstanceError, match=r"limit|cannot be opened"):
        read(replaced(vast, b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="5000" '))


def test_a_merged_rank_is_a_tie_and_a_merged_title_is_a_title():
    rows = [["Wishes"], ["Student", "Oak", "Elm", "Yew"], ["Ana", 1, None, 2], ["Bo", 2, 1, 3]]
    content = workbook(rows, lambda sheet: (sheet.merge_cells("A1:D1"), sheet.merge_cells("B3:C3")))
    assert written(read(content)) == "Ana: (Oak Elm) Yew | Bo: Elm Oak Yew"


def test_dates_carriage_returns_and_hidden_rows():
    rows = [["Student", "Choice 1"], ["Ana", datetime.date(2031, 3, 4)], ["Bo", "Oak_x000D_\n"], ["Cy", "Oak"]]
    instance = read(workbook(rows, lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True)))
    assert written(instance) == "Ana: 2031-03-04 | Bo: Oak | Cy: Oak"
    assert warned(instance, "has 1 hidden row, starting at row 4")


def test_a_formula_that_gives_nothing_is_computed():
    uncomputed = workbook([*ROWS, ["Cy", "Oak", '=""']])
    assert warned(read(uncomputed), "no saved value")
    assert not warned(read(replaced(uncomputed, b'<c r="C4">', b'<c r="C4" t="str">')), "no saved value")


def test_a_cell_of_any_length():
    names = [f"project number {at}" for at in range(8000)]
    assert read(f'Name,Ranking\nAna,"{";".join(names)};"').right == tuple(names)


@pytest.mark.parametrize(
    "table", ["Time,Name,Choice 1\n2031-01-01 10:00,,Oak\n2031-01-01 10:01,,Elm", "Choice 1,Choice 2\nOak,\nElm,"]
)
def test_an_anonymous_form_has_its_rows_numbered(table):
    assert written(instance := read(table)) == "1: Oak | 2: Elm" and warned(instance, "no column with names")


def test_full_width_digits_tabs_and_merge_keys():
    instance = read('Name,Oak,Elm\n"Ana\tVale",１,２\nBo,２,１', "Project,Capacity\nOak,２\nElm,１")  # noqa: RUF001
    assert (
        written(instance, both_sides=True)
        == "Ana.Vale: Oak Elm | Bo: Elm Oak || Oak 2: (Ana.Vale Bo) | Elm: (Ana.Vale Bo)"
    )
    text = "residents:\n  a: [X, Y]\nhospitals:\n  X: &usual {capacity: 2, preferences: [a]}\n"
    text += "  Y: {<<: *usual, capacity: 3}"
    assert lists_of(read(text, suffix=".yaml")) == {
        "left": {"a": ["X", "Y"]},
        "right": {"X": ["a"], "Y": ["a"]},
        "capacities": {"X": 2, "Y": 3},
    }


@pytest.mark.parametrize(
    ("encoding", "name", "language"),
    [("gbk", "张伟", "Chinese"), ("cp949", "김민준", "Korean"), ("cp1250", "Łucja", "Central")],
)
def test_an_encoding_is_picked_by_how_the_names_look(encoding, name, language):
    content = f"Name,Choice 1\n{name},X".encode(encoding)
    assert answering([Source(content, "a.csv")], f"{name} (")[0].left == (name,)
    assert any(language in answer.label for answer in read(content).warnings[0].answers)


def test_a_small_chinese_file_is_not_korean():
    assert read("姓名,志愿1\n张三,数学\n李四,物理".encode("gbk")).left == ("张三", "李四")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Ana: Oak\n\nOak: Ana", "applicants"),
        ("m1: w1\n\nw1: m1", "men"),
        ("Name,Choice 1\nAna,Oak", "applicants"),
        ("Man,Choice 1\nAl,Bea", "men"),
    ],
)
def test_the_sides_are_men_and_women_only_if_the_file_says_so(text, words):
    assert read_instance(text).sides[0].many == words


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ana: Oak Elm\nBo: Elm", "Ana: Oak Elm | Bo: Elm"),
        ("Student 1: Big Oak, (Elm, Old Yew)\nStudent 2: Elm", "Student.1: Big.Oak (Elm Old.Yew) | Student.2: Elm"),
        ("Ana Oak (Elm Yew)\nBo Elm Oak\n\nOak Bo Ana\nElm Ana Bo\nYew Ana", "Ana: Oak (Elm Yew) | Bo: Elm Oak"),
        ("3\n0 1 2\n1 0 2\n2 1 0\n\n2 1 0\n0 1 2\n1 2 0", "0: 0 1 2 | 1: 1 0 2 | 2: 2 1 0"),
        (
            "# DATA TYPE: toi\n# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n2: {1,2}\n1: 2",
            "1: (A B) | 2: (A B) | 3: B",
        ),
    ],
)
def test_plain_text(text, expected):
    assert written(read_instance(text)) == expected


def test_prose_is_not_an_instance():
    with pytest.raises(InstanceError, match="has no colon"):
        read_instance("This is my homework.\nIt has no lists in it at all.")
