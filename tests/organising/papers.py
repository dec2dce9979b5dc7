"""Reading an allocation back out of each paper, as its reader would."""

import csv
import io
import re
from html import unescape

from openpyxl import load_workbook

from tbls_core.explain.choices import lotteries
from tbls_ui.results.headline import verdict
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.papers.notices import notices_html, notices_workbook
from tbls_ui.results.papers.report import report_html
from tbls_ui.results.papers.sheets import allocation_csv, allocation_workbook


def outcome_of(history, **more):
    return Outcome(history, lotteries(*history.starting_point), **more)


def in_the_csv(allocation):
    """Everyone's place, or None."""
    _, *rows = csv.reader(io.StringIO(allocation_csv(allocation).decode("utf-8-sig")))
    return {row[0]: row[1] or None for row in rows if row[0]}


def sheets_of(content):
    return {sheet.title: list(sheet.values) for sheet in load_workbook(io.BytesIO(content))}


def assert_the_pages_agree(outcome):
    """The report and the printed notices, with the CSV."""
    places = in_the_csv(outcome.allocation)
    seated = {name: place for name, place in places.items() if place}
    report = unescape(report_html(outcome))
    rosters = re.findall("<section><b><bdi>(.*?)</bdi>(.*?)</section>", report)
    assert {name: place for place, people in rosters for name in re.findall("<li><bdi>(.*?)<", people)} == seated
    assert verdict(outcome.allocation).startswith(f"{len(seated)} of {len(places)} ")
    assert verdict(outcome.allocation) in report
    assert all(line in report for line in outcome.history.in_words())
    assert ("Closed: " in report) == (0 in outcome.instance.capacities.values())

    notices = re.findall('<h1><bdi>(.*?)</bdi></h1><p class="result">(.*?)</p>', unescape(notices_html(outcome)))
    told = {name: re.search("(?:You have|a seat in) ([^,.]*)", result) for name, result in notices}
    assert {name: match and match[1] for name, match in told.items()} == places


def assert_the_workbooks_agree(outcome):
    """Every sheet, with the CSV."""
    places = in_the_csv(outcome.allocation)
    seated = {name: place for name, place in places.items() if place}
    sheets = sheets_of(allocation_workbook(outcome))
    assert {row[0]: row[1] for row in sheets["Matching"][1:] if row[0]} == places
    assert {row[1]: row[0] for row in sheets["Rosters"][1:]} == seated
    assert all(row[2] == list(seated.values()).count(row[0]) for row in sheets["Places"][1:])
    assert {row[0] for row in sheets["Left out"][1:] if row[0] in places} == places.keys() - seated.keys()
    assert sheets["Summary"][3][0].startswith(f"{len(seated)} of {len(places)} ")
    figures = {row[0]: int(row[1].split()[0]) for row in sheets["Figures"][1:] if row[1][0].isdigit()}
    assert figures["Matching size"] == len(seated)
    assert figures[f"Unmatched {outcome.instance.sides[0].many}"] == len(places) - len(seated)
    changed = [] if outcome.hides_names else [change.name for change in outcome.since_announced]
    assert [row[0] for row in sheets.get("Changes", [()])[1:]] == changed

    header, *rows = sheets_of(notices_workbook(outcome))["Notices"]
    assert {row[0]: row[header.index("Choice") - 1] for row in rows} == places
