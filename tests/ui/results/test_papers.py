"""The report, the workbook and the notices."""

import io
from dataclasses import replace
from html.parser import HTMLParser
from itertools import chain

import pytest
from openpyxl import load_workbook

from tbls_core import Instance, solve
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Announce, GiveSeats, SetTitle, Withdraw
from tbls_core.decisions.record import Record
from tbls_core.decisions.terms import Terms
from tbls_core.explain.offers import offers
from tbls_core.files.matchings import read_matching
from tbls_core.files.samples import load_sample
from tbls_core.model.goals import GOALS
from tbls_core.runs.settings import Settings
from tbls_ui.results.charts import demand_figure, flow_figure
from tbls_ui.results.papers.notices import notices, notices_html, notices_workbook
from tbls_ui.results.papers.report import report_html
from tbls_ui.results.papers.sheets import allocation_csv, allocation_workbook
from tests.core.files.files import read
from tests.organising import papers
from tests.ruled import ruled

NAMES = ["=1+1", "+a", "-b", "@c", "</td><script>x</script>"]
PLACES = ["=SUM(A1)", "<b>y</b>"]


def history_of(result):
    return History.start(result.instance, result.settings).with_record(Record.of(result, Terms()))


def outcome_of(result, **more):
    return papers.outcome_of(history_of(result), **more)


@pytest.fixture(scope="module")
def awkward():
    """Every kind of text that a user can give is a formula or a tag, and all of them reach the papers."""
    instance = Instance.from_dict(
        {
            "sides": ["=xs", "<b>ys"],
            "left": dict.fromkeys((*NAMES, "<i>gone"), PLACES),
            "capacities": dict(zip(PLACES, (3, 2), strict=True)),
            "minimums": {PLACES[1]: 2},
            "supervisors": {"=<img src=x>": {"capacity": 4, "places": PLACES}},
        }
    )
    carried = ({"=mail": ("=A1",) * 6}, {"<u>room": ("<u>1", "=B2")})
    first = History.start(replace(instance, carried=carried, warnings=("=<link> was assumed",)), Settings("best", 41))
    history = first.solved().decide(Announce("2027-01-05"), SetTitle("=<script>title"))
    return papers.outcome_of(history.decide(Withdraw(("<i>gone",))).solved())


def parsed(html):
    tags, texts = set(), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.update([tag, *dict(attributes)])
    parser.handle_data = texts.append
    parser.feed(html)
    return tags, texts


@pytest.mark.parametrize("write", [allocation_workbook, notices_workbook])
def test_workbooks_keep_users_text_as_text(awkward, write):
    book = load_workbook(io.BytesIO(write(awkward)))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {*NAMES, *PLACES, "=mail", "=A1"} <= {cell.value for cell in cells}


@pytest.mark.parametrize("write", [report_html, notices_html])
def test_pages_need_nothing_else_and_keep_users_text_as_text(awkward, write):
    tags, texts = parsed(write(awkward))
    assert not tags & {"script", "i", "u", "link", "img", "src", "href"}
    assert set(NAMES) <= set(texts) and any(text.startswith("=<script>title") for text in texts)
    assert any(PLACES[1] in text for text in texts)


def test_the_csv_and_the_charts_do_too(awkward):
    assert not [
        cell
        for line in allocation_csv(awkward.allocation).decode("utf-8-sig").split("\n")
        for cell in line.split(",")
        if cell.startswith("=")
    ]
    assert "&lt;b&gt;y&lt;/b&gt;" in flow_figure(awkward.allocation).data[0].node.label
    assert "&lt;b&gt;y&lt;/b&gt;" in demand_figure(awkward.allocation).layout.yaxis.ticktext


def test_the_workbook_opens_on_its_summary_and_can_be_checked_again(awkward):
    content = allocation_workbook(awkward)
    book = load_workbook(io.BytesIO(content))
    assert book.active.title == "Summary" and {"Rosters", "Supervisors", "Changes"} <= set(book.sheetnames)
    assert sorted(row[1::-1] for row in [*book["Rosters"].values][1:]) == sorted(awkward.result.pairs)
    assert book.sheetnames[-1] == "Method" and "--seed 41" in str(list(book["Method"].values))
    assert read_matching(content, awkward.instance) == awkward.result.pairs


@pytest.mark.parametrize("goal", GOALS)
def test_the_reports_command_repeats_it(goal, tbls):
    result = solve(load_sample("fairness"), "best", 7, goal=goal)
    (command,) = (text for text in parsed(report_html(outcome_of(result)))[1] if text.startswith("tbls solve"))
    out = tbls(command.removeprefix("tbls ").replace("FILE", "sample:fairness") + " --format csv")[1]
    assert read_matching(out, result.instance) == result.pairs


def test_a_notice_covers_every_higher_choice_and_names_nobody_else():
    for seed in range(60):
        data = ruled(seed)
        result = solve(Instance.from_dict(data), "best", iterations=0)
        history = history_of(result)
        outcome = papers.outcome_of(history.decide(GiveSeats(offers(history.allocation, seed))))
        for (name, place, _), notice in zip(outcome.allocation.seats, notices(outcome), strict=True):
            ties, text = data["left"][name], " ".join([notice.result, *notice.reasons])
            better = ties[: next((at for at, tie in enumerate(ties) if place in tie), None)]
            assert {each for each in data["right"] if each in text} == {place, *chain(*better)} - {None}
            assert not any(other in text for other in (*data["left"], "K", "L")) and "by hand" not in text


def test_hidden_names_are_in_no_paper():
    instance = read("Student,Email,Choice 1\nAnabel,anabel@example.org,Oak\nBoris,boris@example.org,Oak\nCyrus,,")
    outcome = papers.outcome_of(replace(history_of(solve(instance, "best")), hides_names=True))
    books = (load_workbook(io.BytesIO(write(outcome))) for write in (allocation_workbook, notices_workbook))
    cells = str([row for book in books for sheet in book for row in sheet.values])
    for text in (cells, report_html(outcome), notices_html(outcome), allocation_csv(outcome.allocation).decode()):
        assert "Student 3" in text and not any(name in text.lower() for name in ("anabel", "boris", "cyrus", "oak"))
