"""An organiser's whole journey: from a workbook to an announcement, late changes, the papers, and the next day."""

import io
import re

from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser.organiser import allocation, make_the_change, sees, type_in, would_ask_before_leaving
from tests.core.files.test_cases import files


def test_from_a_workbook_to_an_announcement_and_beyond(app, visitor, server, tmp_path):
    (workbook,) = files("department-workbook")
    app.open("Instance").tab("Upload")
    app.page.locator("input[type=file]").set_input_files(workbook)
    app.click("Keep the last")
    app.click("Yes: 'Coral Reefs'")
    app.click("Find the best allocation")
    sees(app, "24 of 25 students placed")
    expect(app.page.locator(".tb-diagram").get_by_text("Maria Garcia")).to_be_visible()

    app.tab("Rules")
    type_in(app, "Student", "Maria Garcia")
    type_in(app, "Project", "Solar Drones")
    app.click("Add the rule")
    sees(app, "Maria Garcia is fixed to Solar Drones")
    app.page.get_by_text("Limit a supervisor").click()
    type_in(app, "Supervisor", "Prof Jones")
    app.set("Takes at most, over all of them", 4)
    app.settle()
    app.click("Add the rule")
    sees(app, "Prof Jones takes at most 4, and has 4")
    app.tab("Goals")
    sees(app, "First come, first served")
    app.choose("After placing the most", "Best for the worst off")
    sees(app, "does better for those who are worst off")
    app.tab("By hand")
    app.click("Offer these seats")
    sees(app, "25 of 25 students placed")
    announced = allocation(app)
    assert announced["Maria Garcia"] == "Solar Drones" and announced["Zoe Adams"]

    app.tab("Changes and what if")
    app.click("Mark this as announced")
    sees(app, "Announced on")
    type_in(app, "Add a student, or change a list", "Nina Late")
    type_in(app, "Their choices, best first", "Graph Colouring")
    sees(app, "Nobody would move")
    app.click("Make this change")
    sees(app, "26 of 26 students placed")
    assert allocation(app) == announced | {"Nina Late": "Graph Colouring"}
    app.download("Save").save_as(tmp_path / "saved.json")

    tomorrow = visitor(server).open("Instance")
    tomorrow.upload("saved.json", (tmp_path / "saved.json").read_text("utf-8"))
    tomorrow.click("Show the allocation")
    sees(tomorrow, "26 of 26 students placed")
    assert allocation(tomorrow) == allocation(app) and not would_ask_before_leaving(tomorrow)

    book = load_workbook(workbook)
    book["Responses"].delete_rows(3)  # Tom Baker
    book.save(tmp_path / "newer.xlsx")
    tomorrow.tab("Changes and what if")
    tomorrow.page.get_by_text("Move nobody", exact=True).click()
    sees(tomorrow, "Move nobody is on")
    tomorrow.page.locator("input[type=file]").set_input_files(tmp_path / "newer.xlsx")
    sees(tomorrow, "Not made yet")
    make_the_change(tomorrow)
    sees(tomorrow, "25 of 25 students placed")
    assert allocation(tomorrow) == {name: place for name, place in allocation(app).items() if name != "Tom Baker"}

    tomorrow.set("Title of the papers", "Final-year projects")
    tomorrow.settle()
    tomorrow.download("Printable report").save_as(tmp_path / "report.html")
    tomorrow.click("Notices")
    sheet = load_workbook(io.BytesIO(tomorrow.download("Sheet for mail merge").path().read_bytes())).active
    assert [cell.value for cell in sheet[2]][:3] == ["Maria Garcia", "maria.garcia@example.org", "Solar Drones"]
    report = tomorrow.page.context.new_page()
    report.goto((tmp_path / "report.html").as_uri())
    expect(report.locator("h1")).to_have_text("Final-year projects")
    report.evaluate("document.querySelectorAll('main > :not(.page)').forEach((part) => part.remove())")
    assert len(re.findall(rb"/Type /Page\b", report.pdf(format="A4"))) == 1
