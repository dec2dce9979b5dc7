"""Setting and marking homework, by the command and on the page."""

import csv
import io
import re
import zipfile
from html import escape
from pathlib import Path

import pytest

from tbls_ui.cli import main
from tbls_ui.shell import page
from tests.ui.test_pages import by_link, open_page, press

HOMEWORK = "pages/6_Homework.py"
NAMES = ["Ana Vale", "<i>Bo</i> Reed", "../Cy"]
SET = "handout --class names.csv --secret heron --lessons blocking-pairs,capacities"


@pytest.fixture(autouse=True)
def class_list(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("names.csv").write_text("\n".join(NAMES), encoding="utf-8")


def rows_of(file):
    return list(csv.DictReader(io.StringIO(Path(file).read_text("utf-8-sig"))))


def answers(second_answer):
    """Ana is right twice, in words and by letter. Bo's second answer is given, and Cy has not responded."""
    ana_1, ana_2, bo_1, *_ = rows_of("key.csv")
    in_words = " ".join(ana_1[letter] for letter in ana_1["answer"].split())
    rows = [f"{NAMES[0]},{in_words},{ana_2['answer']}", f"{NAMES[1]},{bo_1['answer']},{second_answer}"]
    return "\n".join(["Name,Question 1,Question 2", *rows]).encode()


def test_each_sheet_has_its_own_options_under_the_keys_letters_and_no_answers():
    assert main(f"{SET} -o sheets.html --key key.csv".split()) == 0
    assert main(f"{SET} -o sheets.zip".split()) == 0
    assert Path("sheets-key.csv").read_bytes() == Path("key.csv").read_bytes()
    html = Path("sheets.html").read_text("utf-8")
    sheets = dict(zip(NAMES, re.findall("<article.*?</article>", html), strict=True))
    for row in rows_of("key.csv"):
        sheet = sheets[row["name"]]
        assert escape(row["name"]) in sheet and row["sheet"] in sheet and escape(row["why"]) not in html
        question = sheet.split("<section")[int(row["question"])]
        assert re.findall(r"<b>(\w)\)</b> (.*?)<", question) == [
            (key, row[key]) for key in row if row[key] and key.isupper()
        ]
    assert "heron" not in html + Path("key.csv").read_text("utf-8") and "exercise=" not in html
    with zipfile.ZipFile("sheets.zip") as archive:
        for file, sheet in zip(archive.namelist(), sheets.values(), strict=True):
            assert re.fullmatch(r"[\w-]+\.html", file)
            assert re.findall("<article.*?</article>", archive.read(file).decode()) == [sheet]


def test_the_command_marks_and_exits_with_1_while_a_response_is_in_doubt(capsys):
    main(f"{SET} --key key.csv".split())
    Path("answers.csv").write_bytes(answers("perhaps"))
    assert main(["mark", "answers.csv", "--key", "key.csv"]) == 1
    printed = capsys.readouterr()
    assert re.search(r"Ana Vale +2 +1 +1\n.*Reed +\? +1 +\?\n.*Cy +- +- +-", printed.out)
    assert "not understood: 'perhaps'" in printed.err and "No response from ../Cy" in printed.err
    Path("answers.csv").write_bytes(answers("nobody"))
    assert main(["mark", "answers.csv", "--key", "key.csv", "-o", "marks.csv"]) == 0
    assert [(row["name"], row["mark"]) for row in rows_of("marks.csv")] == [*zip(NAMES, ("2", "1", ""), strict=True)]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("handout --class names.csv", "needs both"),
        ("handout --secret heron", "needs both"),
        (f"{SET} --key names.csv", "would be overwritten"),
        (f"{SET} --key key.xlsx", "ends in .csv"),
        (f"{SET} --encoding klingon", "is not an encoding"),
        ("mark names.csv --key names.csv", "is not a homework key"),
        ("mark names.csv --key key.csv -o names.csv", "would be overwritten"),
    ],
)
def test_a_bad_command_writes_nothing(command, message, capsys):
    assert main(command.split()) == 2 and message in capsys.readouterr().err
    assert [file.read_text("utf-8") for file in Path().iterdir()] == ["\n".join(NAMES)]


def downloads(app):
    return [button.proto.label for button in app.get("download_button")]


def test_the_page_makes_the_commands_key_and_offers_nothing_that_is_out_of_date():
    app = by_link("", HOMEWORK)
    app.text_area[0].set_value("\n".join(NAMES))
    app.multiselect[0].set_value(["blocking-pairs", "capacities"])
    press(app, "Make the sheets")
    assert "secret word" in app.error[0].value and not downloads(app)
    app.text_input[0].set_value("heron")
    press(app, "Make the sheets")
    main(f"{SET} --key key.csv".split())
    assert app.session_state["homework.made"].key == Path("key.csv").read_bytes() and "The key" in downloads(app)
    assert "The key" in downloads(open_page(open_page(app, page.LEARN), HOMEWORK))
    assert not downloads(app.text_input[0].set_value("egret").run())
    app.text_area[0].set_value("\n".join(f"Student {number}" for number in range(1501)))
    press(app, "Make the sheets")
    assert "3,002 exercises" in app.error[0].value
