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


def by_student(rows):
    """Everyone's places, in the order of the rows. Each row begins with a student, and a place or a blank."""
    places = {}
    for student, place, *_ in rows:
        if student:
            places.setdefault(student, []).extend([place] if place else [])
    return places


def in_the_csv(allocation):
    _, *rows = csv.reader(io.StringIO(allocation_csv(allocation).decode("utf-8-sig")))
    return by_student(rows)


def pairs_in(places):
    return sorted((student, place) for student, own in places.items() for place in own)


def sheets_of(content):
    return {sheet.title: list(sheet.values) for sheet in load_workbook(io.BytesIO(content))}


def assert_the_pages_agree(outcome):
    """The report and the printed notices, with the CSV."""
    places, wanted = in_the_csv(outcome.allocation), sum(outcome.instance.left_capacities.values())
    report = unescape(report_html(outcome))
    rosters = re.findall("<section><b><bdi>(.*?)</bdi>(.*?)</section>", report)
    on_the_rosters = [(name, place) for place, people in rosters for name in re.findall("<li><bdi>(.*?)<", people)]
    assert sorted(on_the_rosters) == pairs_in(places)
    assert verdict(outcome.allocation).startswith(f"{len(on_the_rosters)} of {wanted} ")
    assert verdict(outcome.allocation) in report
    assert all(line in report for line in outcome.history.in_words())
    assert ("Closed: " in report) == (0 in outcome.instance.capacities.values())

    notices = re.findall('<h1><bdi>(.*?)</bdi></h1><p class="result">(.*?)</p>', unescape(notices_html(outcome)))
    assert {name: re.findall("(?:You have|a seat in) ([^,.]*)", result) for name, result in notices} == places


def assert_the_workbooks_agree(outcome):
    """Every sheet, with the CSV."""
    places, takes = in_the_csv(outcome.allocation), outcome.instance.left_capacities
    pairs, sheets = pairs_in(places), sheets_of(allocation_workbook(outcome))
    assert by_student(sheets["Matching"][1:]) == places
    assert sorted((row[1], row[0]) for row in sheets["Rosters"][1:]) == pairs
    assert all(row[2] == [place for _, place in pairs].count(row[0]) for row in sheets["Places"][1:])
    with_room = {name for name, own in places.items() if len(own) < max(takes[name], 1)}
    assert {row[0] for row in sheets["Left out"][1:] if row[0] in places} == with_room
    assert sheets["Summary"][3][0].startswith(f"{len(pairs)} of {sum(takes.values())} ")
    shares = {row[0]: row[1] for row in sheets["Summary"][4:] if len(row) > 1 and isinstance(row[1], int)}
    empty = shares.pop("Not given" if outcome.instance.several_each else "Unplaced")
    assert sum(shares.values()) == len(pairs)
    assert empty == sum(max(takes[name] - len(own), 0) for name, own in places.items())
    by_the_method = [row[1] for row in sheets["Comparison"][1:] if row and isinstance(row[1], int)][:-1]
    assert sum(by_the_method) == sum(not how.is_manual for _, place, how in outcome.allocation.seats if place)
    changed = [] if outcome.hides_names else [change.name for change in outcome.since_announced]
    assert [row[0] for row in sheets.get("Changes", [()])[1:]] == changed

    header, *rows = sheets_of(notices_workbook(outcome))["Notices"]
    told = {row[0]: row[header.index("Choice") - 1] for row in rows}
    assert told == {name: "; ".join(own) or None for name, own in places.items()}
