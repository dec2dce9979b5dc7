"""A committee's three questions, on the page and in the papers."""

import io
import json
import re
import time
from dataclasses import replace
from html import unescape

import pytest
from openpyxl import load_workbook

from tbls_core.decisions.kinds import CompareWith, NameTheDraw
from tbls_core.decisions.state import File, OwnAllocation
from tbls_core.explain.luck import Draw, Luck, redraws
from tbls_core.files.allocation_file import read_allocation, write_allocation
from tbls_ui.results.alternatives import Alternative, comparison_rows, merged, other_methods
from tbls_ui.results.papers.findings import Findings, luck_rows, luck_sentences
from tbls_ui.results.papers.report import report_html
from tbls_ui.results.papers.sheets import allocation_workbook
from tbls_ui.shell.desk import Origin, Work
from tbls_ui.wording.luck import odds_in_words
from tests.organising import department
from tests.organising.papers import outcome_of
from tests.ui.results.test_page import choose, click, rerun, rows_of, said, tab
from tests.ui.results.test_papers import parsed

YEARS = ("<b>one</b>", "=two", "=two", "<b>one</b>")


@pytest.fixture(scope="module")
def history():
    """The last student is alone in their year."""
    rows = [[name, mail, YEARS[at % 4], *choices] for at, (name, mail, *choices) in enumerate(department.responses())]
    rows[-1][2] = "Visiting"
    lines = ["Student,Email,<i>Year,Choice 1,Choice 2,Choice 3", *map(",".join, rows)]
    return department.uploaded(File("form.csv", "\n".join(lines).encode()), department.projects())


@pytest.fixture(scope="module")
def luck(history):
    return Luck(history.instance, tuple(draw for task in redraws(history, 20) for _, draw in task.perform()))


def opened(history, name):
    app = tab("sample=table-1", name)
    app.session_state["visit"].turn_to(Work(history, Origin.SAVED, method_revision=1))
    return rerun(app, name)


def cells_of(workbook):
    return [cell for sheet in load_workbook(io.BytesIO(workbook)) for row in sheet for cell in row if cell.value]


def test_groups_are_shown_and_a_small_one_is_not_while_names_are_hidden(history):
    app = opened(history, "Groups")
    assert app.main.selectbox[0].options == ["<i>Year"] and "Every difference is within" in app.info[0].value
    assert [(unescape(row[0]), row[1]) for row in rows_of(app)] == [
        ("<b>one</b>", "19"),
        ("=two", "20"),
        ("Visiting", "1"),
    ]
    rerun(choose(app, "Groups", "Hide names", True), "Groups")
    assert [row[:2] for row in rows_of(app)] == [["=two", "20"], ["All others", "20"]]


def test_without_a_column_the_tab_says_what_to_add():
    assert "add a column such as Programme" in tab("sample=residents", "Groups").info[0].value


def test_drawing_again_replaces_nothing_and_reaches_ask_why(history, luck):
    app = click(opened(history, "Luck"), "Luck", "Draw again")
    visit, deadline = app.session_state["visit"], time.monotonic() + 300
    while visit.search.redrawing.job:
        assert time.monotonic() < deadline
        time.sleep(0.1)
        visit.search.redrawing.collect()
    assert luck_sentences(outcome_of(history), luck)[0] in rerun(app, "Luck").info[0].value
    assert len(rows_of(app)) == len(luck.depend_on_the_draw) + len(luck.always_left_out)
    assert visit.history is history

    student = luck.depend_on_the_draw[0]
    choose(rerun(app, "Ask why"), "Ask why", "Ask about anyone", student)
    assert odds_in_words(luck, student) in said(app)

    rerun(app, "Luck").text_input(key="luck.name").set_value(" 3  14 15 ")
    click(rerun(app, "Luck"), "Luck", "Allocate with this draw")
    assert "The draw was named “3 14 15”" in said(rerun(app, "Luck"))
    assert not app.info, "the draws were of the allocation before"


def test_the_odds_and_the_verdicts_in_words(history):
    own = Draw.of(history.allocation)
    lucky = own.levels.index((1,))
    worse = own._replace(levels=tuple((3,) if at == lucky else level for at, level in enumerate(own.levels)))
    luck, outcome = Luck(history.instance, (own,) * 6 + (worse,) * 14), outcome_of(history)
    odds = "a first choice in 6 of 20 draws, and a third choice in 14"
    assert luck_rows(outcome, luck)[1] == [history.instance.left[lucky], "Lucky", "a first choice", odds]
    left_out = [name for name, place, _ in history.allocation.seats if place is None]
    assert luck_sentences(outcome, luck) == [
        "In 20 other draws, 33 students get the same level of choice every time, 1 depends on the draw, and "
        f"{', '.join(left_out[:-1])} and {left_out[-1]} are left out every time.",
        "In this allocation 1 does better than in most draws, and nobody does worse.",
    ]


def test_hidden_names_keep_each_students_odds(history, luck):
    outcome = outcome_of(replace(history, hides_names=True))
    choices = dict(zip(outcome.instance.left, outcome.allocation.choice.tolist(), strict=True))
    words = ["no place", "a first choice", "a second choice", "a third choice"]
    rows = luck_rows(outcome, luck)[1:]
    assert len(rows) > 5 and all(has == words[choices[name]] for name, _, has, _ in rows)


def test_an_own_allocation_is_compared_saved_and_undone(history):
    app = opened(history, "Goals")
    own = "Name,Project\n" + "\n".join(f"{name},Robots" for name in (*history.instance.left, "Zed"))
    app.file_uploader[0].set_value(("own.csv", own.encode(), "text/csv"))
    text, visit = said(rerun(app, "Goals")), app.session_state["visit"]
    off_the_list = sum("Robots" not in row[2:] for row in department.responses())
    assert "35 seats over capacity" in text and f"{off_the_list} seats off people's lists" in text
    assert "was skipped: Zed" in " ".join(each.value for each in app.caption)
    assert visit.history.allocation.pairs == history.allocation.pairs
    assert read_allocation(json.loads(write_allocation(visit.history))).state == visit.history.state

    app.file_uploader[0].set_value(("wrong.csv", b"a,b", "text/csv"))
    assert "puts none of the students" in said(rerun(app, "Goals")) and "35 seats over capacity" in said(app)
    assert "over capacity" not in said(click(app, "Goals", "Undo"))


def test_cards_with_the_same_outcome_merge(history):
    same = history.decide(CompareWith(OwnAllocation("same.csv", tuple(history.allocation.pairs))))
    now = same.allocation
    cards = merged([Alternative("One", now, now), Alternative("Two", now, now)], other_methods(same))
    assert [[member.title for member in card] for card in cards] == [
        ["One", "Two", "Your own allocation"],
        ["A lottery"],
        ["First come, first served"],
    ]


def test_the_choices_side_by_side(history):
    lists = {name: choices for name, _, *choices in department.responses()}
    seats, counts = dict.fromkeys(department.PROJECTS, 5), [0, 0, 0, 0]
    for choices in lists.values():
        rank = next((at for at, place in enumerate(choices) if seats[place]), 3)
        counts[rank] += 1
        if rank < 3:
            seats[choices[rank]] -= 1
    header, *rows = comparison_rows(history, other_methods(history))
    assert [(row[0], row[header.index("First come, first served")]) for row in rows[:4]] == list(
        zip(("Choice 1", "Choice 2", "Choice 3", "Unplaced"), counts, strict=True)
    )


def test_the_papers_answer_all_three_keep_text_as_text_and_close_with_the_method(history, luck):
    own = OwnAllocation("<img src=x>.csv", (("Ana Abbot", "Robots"), ("<u>Zed", "Reefs")))
    named = department.then(history, NameTheDraw("=<script>7"), CompareWith(own))
    outcome, findings = outcome_of(named), Findings("<i>Year", luck)
    report, cells = report_html(outcome, findings), cells_of(allocation_workbook(outcome, findings))
    assert not parsed(report)[0] & {"script", "i", "u", "img"} and not [cell for cell in cells if cell.data_type == "f"]
    assert re.findall("<h2>(.*?)</h2>", report)[-1] == "Method"
    for text in (unescape(report), " ".join(str(cell.value) for cell in cells)):
        for words in (
            "No group stands out",
            "In 20 other draws",
            "Your own allocation",
            "named “=<script>7”",
            "<b>one",
        ):
            assert words in text
        assert not re.search("sex|disruption|iteration|rank sum", text, re.IGNORECASE)


def test_hidden_names_are_in_none_of_the_answers(history, luck):
    own = OwnAllocation("Anabel's.csv", (("Ana Abbot", "Robots"), ("Zed", "Reefs")))
    outcome = outcome_of(replace(history.decide(CompareWith(own)), hides_names=True))
    findings = Findings("<i>Year", luck)
    cells = cells_of(allocation_workbook(outcome, findings))
    for text in (report_html(outcome, findings), " ".join(str(cell.value) for cell in cells)):
        assert "In 20 other draws" in text and "1 name in it is not among the students" in text
        assert not any(name in text for name in (*history.instance.names, "Zed", "Anabel", "Visiting"))
