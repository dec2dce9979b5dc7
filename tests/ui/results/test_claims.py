"""What is said of a result is true of it, on the page, in the downloads and at the terminal."""

import io
import json
import re
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from tbls_core import Instance, generate, solve
from tbls_core.files.matchings import read_matching
from tbls_core.files.samples import load_sample
from tbls_core.runs.result import Stop
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tbls_ui.results.headline import headline
from tbls_ui.results.papers.report import report_html
from tbls_ui.results.papers.sheets import allocation_csv, allocation_workbook
from tbls_ui.shell import page
from tbls_ui.wording.claims import SHORT_LISTS, claims
from tbls_ui.wording.results import provenance
from tests.ui.results.test_page import CHANGES, choose, tab, until
from tests.ui.results.test_papers import outcome_of
from tests.ui.test_pages import by_link, press

ONE_SIDED = {
    "sides": ["students", "projects"],
    "left": {"Ana": ["Oak", "Elm"], "Bo": ["Elm", "Oak"], "Cy": ["Ash", "Elm"], "Di": ["Ash", "Yew"]},
}
RANKING_PROJECTS = re.compile(
    r"(?i)project's choice|projects (got|choice)|favour|rank sum, projects|equality|total rank"
)


def test_the_size_and_the_choices_are_spoken_of_apart():
    instance = load_sample("projects")
    paper = solve(instance)
    assert claims(paper) == [
        "The number placed is proven to be the most possible.",
        f"{len(paper.could_gain)} students could have a better choice "
        "in a stable matching that is worse for no student.",
    ]
    assert claims(solve(instance, "best", goal="worst-off"))[1].startswith("The choices are proven best too")
    size, choices = claims(solve(load_sample("marriage-1000"), "best", iterations=5))
    assert "not proven to be the most" in size and "not proven best, but no man can gain" in choices


def test_a_larger_matching_that_was_seen_is_owned_up_to():
    result = solve(load_sample("marriage-1000"))
    assert "More can be placed: another stable matching places 995" in headline(outcome_of(result, largest_seen=995))[1]
    app = by_link("sample=marriage-1000&algorithm=tbls-plus&iterations=50000")
    larger = app.session_state["visit"].search.runs["main"].result().size
    app.sidebar.selectbox(key="settings.algorithm").set_value("gs").run()
    assert f"another stable matching places {larger}" in app.success[0].value


def test_cancelled_and_out_of_time_are_told_apart():
    instance = load_sample("marriage-1000")
    run = start(instance, Settings("best"))
    run.advance()
    run.cancel()
    assert "because it was cancelled" in provenance(run.result())
    assert "because it ran out of time" in provenance(solve(instance, "best", time_limit=0))


def test_a_side_without_preferences_ranks_nobody_in_any_download():
    outcome = outcome_of(solve(Instance.from_dict(ONE_SIDED), "best"))
    book, report = load_workbook(io.BytesIO(allocation_workbook(outcome))), report_html(outcome)
    header, *rows = book["Matching"].values
    assert header[3] == "project's choice" and not any(row[3] for row in rows)  # the column keeps its place, empty
    cells = " ".join(str(cell) for sheet in book if sheet.title != "Matching" for row in sheet.values for cell in row)
    assert not RANKING_PROJECTS.search(cells + report.replace("&#x27;", "'"))
    assert report.count('class="bars"') == 1 and "no allocation of this size" in report
    assert allocation_csv(outcome.allocation).decode().splitlines()[1] == "Ana,Oak,1,"
    assert read_matching(allocation_csv(outcome.allocation), outcome.instance) == outcome.result.pairs


def test_the_command_says_who_could_gain_and_what_to_do(tbls):
    status, out, err = tbls("solve sample:projects --format json")
    assert status == 0 and len(json.loads(out)["could_gain"]) >= 2
    assert "could have a better choice" in err and "--algorithm best" in err and SHORT_LISTS not in err
    status, out, err = tbls("solve sample:projects --algorithm best --goal first-choices --format json")
    printed = json.loads(out)
    assert (printed["could_gain"], printed["goal_proven"], printed["settings"]["goal"]) == ([], True, "first-choices")
    assert "--algorithm best" not in err and SHORT_LISTS in err


def test_the_command_gives_no_ranks_to_a_side_without_preferences(tbls, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(ONE_SIDED))
    assert not RANKING_PROJECTS.search("".join(tbls("solve in.json")[1:]))
    assert json.loads(tbls("solve in.json --format json")[1])["favoured_side"] is None
    assert tbls("solve in.json --format csv")[1].startswith("student,project,student's choice,project's choice\n")


def test_one_click_leads_from_wasted_choices_to_the_best_allocation():
    app = by_link("sample=projects")
    assert "could have a better choice" in app.success[0].value
    press(app, "Find the best allocation")
    assert "choices are proven best" in app.success[0].value and [each.label for each in app.main.button] == ["Undo"]
    assert [caption.value for caption in app.caption].count(SHORT_LISTS) == 1


def test_the_goal_is_chosen_in_the_sidebar_and_gives_way_where_it_cannot_apply():
    app = tab("sample=table-1&algorithm=best&goal=equal", CHANGES)
    assert app.sidebar.selectbox(key="settings.goal").value == "equal"
    until(choose(app, CHANGES, "Change the capacity", ["w2"]), CHANGES, "would be placed")
    app.session_state["visit"].choose(generate(12, 3, p1=0.3, p2=0))
    assert app.run().sidebar.selectbox(key="settings.goal").value == "ranks" and app.success


@pytest.mark.parametrize("script", [page.RESULTS, page.SEARCH])
def test_a_run_of_best_is_extended_and_not_begun_again(script):
    app = by_link("sample=marriage-1000&algorithm=best&iterations=2", script)
    run = app.session_state["visit"].search.runs["main"]
    app.waits = False  # the 3,000 more rounds need not be done
    press(app, "Search further" if script == page.RESULTS else "Search 3,000 more")
    assert app.session_state["visit"].search.runs["main"] is run and run.limit == 3002


def test_after_cancel_on_a_large_instance_nobody_waits_to_hear_who_could_gain(monkeypatch):
    cancelled = replace(solve(load_sample("projects")), stop=Stop.CANCELLED)
    monkeypatch.setattr("tbls_ui.wording.claims._PAIRS_POLISHED_IN_A_MOMENT", 10)
    assert "The search was cancelled" in claims(cancelled)[1] and "bettered" not in vars(cancelled)
    monkeypatch.undo()
    assert "could have a better choice" in claims(cancelled)[1]
