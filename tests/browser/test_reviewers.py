"""A spreadsheet of reviewers and papers, solved, watched and printed, and a class whose projects have minimums."""

import csv
import io
import random

from playwright.sync_api import expect

from tbls_core import solve
from tbls_core.decisions.state import File
from tbls_core.files.samples import load_sample
from tests.browser.organiser import click, give, headline, sees, switch, tab, type_in
from tests.organising.papers import by_student

PAPERS = [f"Paper {letter}" for letter in "ABCDEFGH"]
REVIEWERS = ["Ana", "Bo", "Cy", "Di", "Eli", "Fay", "Gus", "Hal"]


def bids():
    chance = random.Random(3)
    rows = [[name, "2" if name == "Hal" else "3", *chance.sample(PAPERS, 5)] for name in REVIEWERS]
    lines = ["Reviewer,Max papers,Choice 1,Choice 2,Choice 3,Choice 4,Choice 5", *map(",".join, rows)]
    return File("bids.csv", "\n".join(lines).encode())


def papers():
    return File("papers.csv", "\n".join(["Paper,Capacity", *(f"{paper},3" for paper in PAPERS)]).encode())


def places(app):
    app.settle()
    _, *rows = csv.reader(io.StringIO(app.download("CSV").path().read_text("utf-8-sig")))
    return by_student(rows)


def test_reviewers_take_several_papers_each(app, tmp_path):
    app.open("Instance").tab("Upload")
    give(app, bids(), papers())
    app.click("Find the best allocation")
    sees(app, "of 23 seats given")
    sees(app, "Every reviewer has as many papers as they take")
    first = places(app)
    assert len(first["Hal"]) == 2 and max(map(len, first.values())) == 3

    given_up, taken = first["Hal"][0], next(paper for paper in PAPERS if paper not in first["Hal"])
    tab(app, "By hand")
    type_in(app, "Move", "Hal")
    type_in(app, "From", given_up)
    type_in(app, "To", taken)
    click(app, "Make this move")
    now = places(app)
    assert set(now["Hal"]) == {first["Hal"][1], taken} and now | {"Hal": first["Hal"]} == first

    app.download("Printable report").save_as(tmp_path / "report.html")
    report = app.page.context.new_page()
    report.goto((tmp_path / "report.html").as_uri())
    for paper in PAPERS:
        roster = report.locator("section", has=report.get_by_text(paper, exact=True))
        assert sorted(roster.locator("li bdi").all_inner_texts()) == [name for name in now if paper in now[name]]


def test_the_player_shows_several_partners_on_both_sides(app):
    instance = load_sample("electives")
    trace = solve(instance).trace
    app.search_sample("electives")
    for iteration in (1, 0, trace.iterations):
        app.scrub(iteration)
        now = set(trace.matching_at(iteration).tolist())
        assert app.pairs("matched", "added") == now
        assert app.page.locator(".tb-diagram .tb-seat.tb-taken").count() == 2 * len(now)
    app.view("All stable")
    sees(app, "listed only where one side takes one partner each")


def test_a_place_under_its_minimum_is_reported_filled_or_closed(app):
    students = File("students.csv", b"Student,Choice 1,Choice 2\nAna,Oak,Elm\nBo,Oak,Elm\nCy,Oak,Elm\nDi,Elm,Oak")
    app.open("Instance").tab("Upload")
    give(app, students, File("projects.csv", b"Project,Min,Max\nOak,2,4\nElm,2,4"))
    app.click("Find the best allocation")
    sees(app, "Under the minimum: Elm has 1 of 2")
    tab(app, "Rules")
    switch(app, "Fill it")
    expect(headline(app)).to_contain_text("Every minimum is met")
    assert sorted(place for (place,) in places(app).values()) == ["Elm", "Elm", "Oak", "Oak"]
    switch(app, "Close what is too small")
    expect(headline(app)).not_to_contain_text("Every minimum is met")
    assert [place for (place,) in places(app).values()].count("Elm") in (0, 2)
