"""Every page with names as long as real ones, some with nowhere to break, and preferences in words."""

import random

import pytest
from playwright.sync_api import expect

from tbls_core.decisions.kinds import SetTitle
from tbls_core.decisions.state import File
from tbls_ui.results.papers.notices import notices_html
from tbls_ui.results.papers.report import report_html
from tests.browser.organiser import click, give, sees, tab, type_in
from tests.organising.department import then, uploaded
from tests.organising.papers import outcome_of

UNBROKEN = "Wolfeschlegelsteinhausenbergerdorff" * 5
TITLES = [
    "Machine Learning for Early Detection of Coral Bleaching in the Indo-Pacific",
    "A Low-Cost Spectrometer for Monitoring Drinking Water in Rural Communities",
    "Formal Verification of Distributed Consensus Protocols with Refinement Types",
    "Reconstructing Medieval Trade Routes from Isotopic Analysis of Pottery",
]
PEOPLE = [
    f"{given} {family}"
    for given in ("Maria-Magdalena", "Oluwadamilare", "Venkatanarasimha")
    for family in ("Fernández de la Vega", "Wojciechowska-Kowalczyk", "van der Westhuizen")
]
# The narrowest cell of choices, and the tallest row, in pixels.
MEASURE = """tables => {
    const rows = tables.flatMap(table => [...table.rows]).filter(row => row.offsetHeight);
    return [Math.min(...rows.map(row => row.cells[1].offsetWidth)), Math.max(...rows.map(row => row.offsetHeight))];
}"""
IS_TOO_WIDE = "main => main.scrollWidth > main.clientWidth + 1"
# The elements whose long name runs past the edge of the box that it is in, unless that box ends it with an ellipsis.
STICKING_OUT = """body => {
    const texts = document.createTreeWalker(body, NodeFilter.SHOW_TEXT), range = new Range(), found = new Set();
    while (texts.nextNode()) {
        const holder = texts.currentNode.parentElement;
        if (!texts.currentNode.data.includes("dorffWolfe") || holder.closest("svg, canvas")) continue;
        if (!holder.checkVisibility({visibilityProperty: true})) continue;
        range.selectNode(texts.currentNode);
        const right = range.getBoundingClientRect().right;
        for (let box = holder; box && getComputedStyle(box).textOverflow !== "ellipsis"; box = box.parentElement) {
            if (box.clientWidth > 1 && right > box.getBoundingClientRect().right + 1) {
                found.add(holder.outerHTML.slice(0, 60) + " in " + box.outerHTML.slice(0, 120));
                break;
            }
        }
    }
    return [...found];
}"""


def files():
    chance = random.Random(2)
    rows = [",".join([name, *chance.sample(TITLES, 3)]) for name in PEOPLE]
    yield File("responses.csv", "\n".join(["Student,Choice 1,Choice 2,Choice 3", *rows]).encode())
    yield File("projects.csv", "\n".join(["Project,Capacity", *(f"{title},2" for title in TITLES)]).encode())


@pytest.mark.parametrize("width", [1280, 1440])
def test_long_names_can_be_read_on_every_page(app, width):
    app.page.set_viewport_size({"width": width, "height": 800})
    app.open()
    click(app, "Use my own preferences")
    expect(app.page.get_by_role("tab", name="Upload")).to_have_attribute("aria-selected", "true")
    give(app, *files())
    sees(app, "9 students, 4 projects, 8 places")
    narrowest, tallest = app.page.locator(".tb-lists").evaluate_all(MEASURE)
    assert narrowest > 150 and tallest < 450

    main = app.page.get_by_test_id("stMain")
    assert not main.evaluate(IS_TOO_WIDE)
    app.click("Find the best allocation")
    sees(app, "8 of 9 students placed")
    for name in (
        "Who got what",
        "Ask why",
        "Groups",
        "Luck",
        "Goals",
        "Rules",
        "Changes and what if",
        "By hand",
        "Check a matching",
    ):
        tab(app, name)
        assert not main.evaluate(IS_TOO_WIDE), name
    for name in ("Search", "Compare", "Learn"):
        app.go(name)
        app.settle()
        assert not main.evaluate(IS_TOO_WIDE), name


def files_with_unbroken_names():
    """Two students, a project, its supervisor and a file have such names."""
    project, student = f"P{UNBROKEN}", f"S{UNBROKEN}"
    rows = ["Student,Choice 1,Choice 2", f"Ana,{project},", f"{student},{project},", f"{student}x,Oak,Elm", "Bo,Oak,"]
    yield File(f"{UNBROKEN}.csv", "\n".join(rows).encode())
    places = ["Project,Capacity,Supervisor", f"{project},1,Dr{UNBROKEN}", "Oak,1,Dr Wu", "Elm,2,Dr Wu"]
    yield File("projects.csv", "\n".join(places).encode())


def test_a_name_with_nowhere_to_break_stretches_no_page(app):
    sticking_out = {}

    def look(where):
        app.settle()
        if found := app.page.locator("body").evaluate(STICKING_OUT):
            sticking_out[where] = found

    app.open("Instance").tab("Upload")
    give(app, *files_with_unbroken_names())
    sees(app, "4 students, 3 projects")
    look("Upload")
    app.click("Find the best allocation")
    sees(app, "3 of 4 students placed")
    for name in ("Who got what", "Ask why", "Goals", "Rules", "By hand", "Changes and what if"):
        app.tab(name)
        look(name)
    type_in(app, "Withdraw", f"S{UNBROKEN}x")
    sees(app, "Make this change")
    look("a preview")
    app.search()
    for name in ("Watch", "Build"):
        app.view(name)
        look(name)
    assert not sticking_out


@pytest.mark.parametrize("paper", [report_html, notices_html])
def test_nor_any_paper(paper, browser):
    outcome = outcome_of(then(uploaded(*files_with_unbroken_names()), SetTitle(UNBROKEN)))
    with browser.new_page(viewport={"width": 700, "height": 900}) as page:
        page.set_content(paper(outcome))
        expect(page.locator("body")).to_contain_text(f"S{UNBROKEN}")
        assert not page.locator("body").evaluate(STICKING_OUT)


def test_words_are_put_in_order_by_picking_them(app):
    grid = "Naam,Eik,Iep,Taxus\nAna,graag,kan,liever niet\nBo,kan,kan,dolgraag\nCy,graag,graag,kan\nDi,kan,graag,kan"
    app.open("Instance").tab("Upload")
    give(app, File("wensen.csv", grid.encode()))
    sees(app, "gives its preferences in words")
    app.page.get_by_role("combobox", name="The acceptable words").first.click()
    for word in ("dolgraag", "graag", "kan"):
        app.page.get_by_role("option", name=word, exact=True).click()
    app.heading.click()
    click(app, "Use this order")
    sees(app, "Bo: Taxus, then Eik or Iep")


def test_typed_lists_are_not_told_to_set_an_option(app):
    app.open("Instance").tab("Type or edit")
    app.page.get_by_label("Preference lists", exact=True).fill("a: X X\n\nX: a")
    app.click("Use these lists")
    error = app.page.get_by_role("alert").filter(has_text="could not be read")
    expect(error).to_contain_text("more than once. Remove the extra.")
    expect(error).not_to_contain_text("option")
