from pathlib import Path

import pytest
from playwright.sync_api import expect

from tbls_core import load, solve
from tests.public import needs_public_data, wpi_files


@needs_public_data
@pytest.mark.parametrize("year", ["2017-2018", "2018-2019"])
def test_wpi_from_upload_to_result(app, year):
    instance = load(*wpi_files(year))
    app.open("Instance").tab("Upload")
    app.page.locator("input[type=file]").set_input_files(sorted(wpi_files(year)))  # as a file dialog orders them
    expect(app.page.get_by_text(instance.outline())).to_be_visible()
    expect(app.page.get_by_text("project_capacity.csv is a table of capacities")).to_be_visible()
    app.go("Results")
    expect(app.page.get_by_text(f"{solve(instance).size} of {len(instance.left)} students placed")).to_be_visible(
        timeout=90_000
    )


def test_after_an_upload_the_main_button_gives_the_best_allocation(app):
    rows = "Student,Choice 1,Choice 2,Choice 3\nAna,Oak,Elm,Ash\nBo,Elm,Oak,Yew\nCy,Ash,Yew,Oak\nDi,Yew,Ash,Elm"
    app.open("Instance").upload("students.csv", rows)
    expect(app.page.get_by_test_id("stBaseButton-primary").last).to_contain_text("Find the best allocation")
    expect(app.page.get_by_role("button", name="Watch the search")).to_be_visible()
    app.click("Find the best allocation")
    expect(app.page.get_by_text("4 of 4 students placed, all at a first choice")).to_be_visible(timeout=90_000)
    expect(app.page.get_by_text("Which choice the")).to_have_count(1)
    expect(app.page.locator(".tb-rank")).to_have_count(12)  # one for each of the students' choices
    assert app.download("CSV").path().read_text("utf-8-sig").split()[2:] == [
        "Ana,Oak,1",
        "Bo,Elm,1",
        "Cy,Ash,1",
        "Di,Yew,1",
    ]


def test_an_ambiguous_file_is_settled_on_the_page_and_tables_add_up(app):
    def choose(label, option):
        app.settle()
        app.page.get_by_role("combobox", name=label).click()
        app.page.get_by_role("option", name=option).click()

    app.open("Instance").upload("wishes.csv", "Student,North,South,East\nAna,2,3,3\nBo,3,2,1")
    expect(app.page.get_by_role("alert")).to_contain_text("Set the option values")
    expect(app.heading).to_contain_text("Table 1")
    choose("Values in wishes.csv", "Ranks")
    expect(app.page.get_by_text("Ana: North, then South or East equally")).to_be_visible()
    app.go("Results")
    app.go("Instance")
    app.tab("Upload")
    app.page.get_by_text("Options: correct how it is read").click()
    choose("Values in wishes.csv", "Scores")
    expect(app.page.get_by_text("Ana: South or East equally, then North")).to_be_visible()

    app.upload("students.csv", "Student,Choice 1\nAna,North\nBo,North")
    expect(app.page.get_by_text("North: Ana or Bo equally")).to_be_visible()
    app.upload("places.csv", "Project,Places\nNorth,2")
    expect(app.page.get_by_text("North (2 places): Ana or Bo equally")).to_be_visible()
    template = Path(app.download("Excel template").path()).read_bytes()
    app.page.locator("input[type=file]").set_input_files({"name": "t.xlsx", "mimeType": "", "buffer": template})
    expect(app.page.get_by_text("4 students, 3 projects")).to_be_visible()
