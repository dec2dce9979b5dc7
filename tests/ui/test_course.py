"""What a teacher hands out: links to typed lists, and printed exercises."""

from html import escape
from pathlib import Path

import pytest

from tbls_core import generate
from tbls_core.files import WRITERS
from tbls_core.teaching.exercises import TOPICS, exercise
from tbls_ui.cli import main
from tbls_ui.shell import page
from tbls_ui.shell.session import TEXT
from tests.ui.shell.test_keeping import address
from tests.ui.test_pages import by_link, instance_of, press

SAVED = (Path(__file__).parents[1] / "saved" / "link-v1.txt").read_text(encoding="utf-8").strip()


def test_the_saved_link_of_version_1_opens_whole_and_stays_in_the_address():
    app = by_link(SAVED, page.SEARCH)
    lists = {"left": {"Zoë": [["X", "Y"]], "b": ["X"]}, "right": {"X": [["Zoë", "b"]], "Y": ["Zoë"]}}
    assert instance_of(app).to_dict() == lists | {"capacities": {"X": 2, "Y": 1}}
    assert "lists=1." in address(app) and "unsaved" not in address(app)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (SAVED[:-6], "cut short"),
        (SAVED[:-2], "cut short"),
        ("lists=hello", "cut short"),
        ("lists=1.é", "cut short"),
        (SAVED.replace("=1.", "=2."), "update tbls"),
        (f"{SAVED}&view=sideways", "view"),
    ],
)
def test_a_damaged_link_says_so_and_changes_nothing(query, message, table_1):
    app = by_link(query, page.SEARCH)
    assert message in app.error[0].value and instance_of(app) == table_1


def test_typed_lists_that_are_too_long_for_an_address_are_marked_as_unsaved():
    app = by_link("", page.INSTANCE)
    app.text_area(key=TEXT).set_value(WRITERS["notation"](generate(60, p1=0.5)).decode())
    press(app, "Use these lists")
    assert "lists=" not in address(app) and "unsaved=instance" in address(app)


def test_a_handout_has_the_apps_exercises_and_its_key_alone_has_the_reasons(tmp_path):
    assert main(["handout", "--count", "2", "--first", "7", "--title", "<CS>", "-o", str(tmp_path / "week.html")]) == 0
    sheet, key = ((tmp_path / name).read_text(encoding="utf-8") for name in ("week.html", "week-key.html"))
    tasks = [exercise(topic, number) for topic in TOPICS for number in (7, 8)]
    for position, task in enumerate(tasks, 1):
        heading, reason = f"<h2>{position}. {escape(task.question)}", escape(task.options[min(task.answer)])
        assert heading in sheet and heading in key and reason in key and reason not in sheet
    assert "<CS>" not in sheet + key


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--lessons poetry", "A lesson must"),
        ("--count 0", "from 1"),
        ("-o a.html --key a.html", "of its own"),
        ("--lessons ,", "at least one"),
    ],
)
def test_a_bad_handout_is_refused(flags, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["handout", *flags.split()]) == 2
    assert message in capsys.readouterr().err and not any(tmp_path.iterdir())
