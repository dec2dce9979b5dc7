"""The Upload tab in a real browser: from files, through questions and roles, to an allocation."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tbls_core import load, solve
from tests.core.files.test_cases import files
from tests.public import needs_public_data, wpi_files


@needs_public_data
@pytest.mark.parametrize("year", ["2017-2018", "2018-2019"])
def test_wpi_from_upload_to_result(app, year):
    instance = load(*wpi_files(year))
    app.open("Instance").tab("Upload")
    app.page.locator("input[type=file]").set_input_files(sorted(wpi_files(year)))  # as a file dialog orders them
    expect(app.page.get_by_text(instance.outline())).to_be_visible()
    expect(app.page.get_by_text("project_capacity.csv: a table of capacities")).to_be_visible()
    expect(app.page.get_by_text(re.compile(r"^\d notes on the reading")).last).to_be_visible()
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
    expect(app.page.get_by_text("4 (100%)")).to_be_visible()
    expect(app.page.get_by_text("Which choice the")).to_have_count(0)
    expect(app.page.locator(".tb-rank")).to_have_count(12)  # one for each of the students' choices
    assert app.download("CSV").path().read_text("utf-8-sig").splitlines()[1:] == [
        "Ana,Oak,1,",
        "Bo,Elm,1,",
        "Cy,Ash,1,",
        "Di,Yew,1,",
    ]


def test_a_departments_workbook_goes_from_upload_to_allocation_by_clicks_alone(app, tmp_path):
    app.open("Instance").tab("Upload")
    app.page.locator("input[type=file]").set_input_files(files("department-workbook"))
    expect(app.page.get_by_text("2 things to settle")).to_be_visible()
    expect(app.page.get_by_text("Table 1").locator("visible=true")).to_have_count(0)
    expect(app.page.locator(".st-key-sheet-1 [data-testid=stSelectbox] input").last).to_have_value("Capacity")
    app.click("Keep the last")
    expect(app.page.get_by_text("1 thing to settle")).to_be_visible()
    app.click("Yes: 'Coral Reefs'")
    expect(app.page.get_by_text("25 students, 10 projects, 27 places")).to_be_visible()
    expect(app.page.get_by_text("Zoe Adams gave no choices")).to_be_visible()
    app.download("Save the mapping").save_as(tmp_path / "mapping.json")
    instance = load(*files("department-workbook"), mapping=tmp_path / "mapping.json")
    app.click("Find the best allocation")
    first_choices = solve(instance, "best").metrics.first_choices
    expect(app.page.get_by_text(f"24 of 25 students placed, {first_choices} at a first")).to_be_visible(timeout=90_000)
    app.page.get_by_text("made in reading your files").click()
    expect(app.page.get_by_text("'No. of students' was taken to be the capacity")).to_be_visible()
    header, first, *_ = app.download("CSV").path().read_text("utf-8-sig").splitlines()
    assert header.endswith(",Email,Supervisor") and ",maria.garcia@example.org," in first


def test_roles_are_changed_in_place_and_tables_add_up(app):
    app.open("Instance").upload("wishes.csv", "Student,North,South,East\nAna,2,3,3\nBo,3,2,1")
    expect(app.page.get_by_text("unclear whether low or high")).to_be_visible()
    app.go("Results")
    expect(app.page.get_by_text("This is not your upload")).to_be_visible()
    app.go("Instance")
    app.tab("Upload")
    app.click("Ranks: lower is better")
    expect(app.page.get_by_text("Ana: North, then South or East equally")).to_be_visible()
    app.choose("Role of North", "Ignore", app.page)
    expect(app.page.get_by_text("Ana: South or East equally")).to_be_visible()
    app.click("Undo")
    expect(app.page.get_by_text("Ana: North, then South or East equally")).to_be_visible()

    app.click("Start with other files")
    expect(app.page.get_by_text("wishes.csv", exact=True)).to_have_count(0)
    app.upload("students.csv", "Student,Choice 1\nAna,North\nBo,North")
    expect(app.page.get_by_text("2 students, 1 option, 1 place")).to_be_visible()
    app.set("The same for every option", 3)
    expect(app.page.get_by_text("2 students, 1 option, 3 places")).to_be_visible()
    app.click("Paste cells")
    app.page.get_by_role("textbox", name="Cells copied").fill("Project\tPlaces\nNorth\t2\nSouth\t1")
    app.click("Add these cells")
    expect(app.page.get_by_text("2 students, 2 projects, 6 places")).to_be_visible()
    app.press("Escape")
    template = Path(app.download("Excel template").path()).read_bytes()
    app.page.locator("input[type=file]").set_input_files({"name": "t.xlsx", "mimeType": "", "buffer": template})
    expect(app.page.get_by_text("4 students, 3 projects, 4 places")).to_be_visible()


def test_a_cell_is_mended_on_the_page(app):
    app.open("Instance").upload("wishes.csv", "Student,Choice 1\nAna,North\n,South")
    expect(app.page.get_by_role("alert").first).to_contain_text("has no name")
    app.page.get_by_text("Edit cells").click()
    grid = app.page.get_by_test_id("stDataFrame").first
    grid.scroll_into_view_if_needed()
    app.settle()
    grid.click(position={"x": 150, "y": 122})
    app.press("Enter")
    app.page.locator(".gdg-input").fill("Bo")
    app.press("Enter")
    expect(app.page.get_by_text("Bo: South", exact=True)).to_be_visible()
