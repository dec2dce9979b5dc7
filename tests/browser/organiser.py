"""What an organiser does on the pages, in their own words."""

import csv
import io

from playwright.sync_api import expect

from tests.browser.driver import PRESS
from tests.organising import department


def sees(app, text):
    expect(app.page.get_by_text(text).locator("visible=true").first).to_be_visible(timeout=90_000)
    app.settle()


def headline(app):
    return app.page.locator(".st-key-headline")


def allocation(app, place="project"):
    """As the downloaded CSV has it."""
    app.settle()
    rows = csv.DictReader(io.StringIO(app.download("CSV").path().read_text("utf-8-sig")))
    return {row["student"]: row[place] for row in rows if row["student"]}


def at(seats, place):
    return [student for student, has in seats.items() if has == place]


def type_in(app, label, text):
    box = app.page.get_by_role("combobox", name=label)
    box.evaluate("box => box.scrollIntoView({block: 'center'})")  # a menu closes if the page scrolls as it opens
    app.settle()
    box.fill(text)
    app.page.get_by_role("option", name=text).first.click()
    app.heading.click()
    app.settle()


def click(app, name):
    app.click(name)
    app.settle()


def tab(app, name):
    app.tab(name)
    app.settle()


def switch(app, label):
    app.page.get_by_text(label, exact=True).locator("visible=true").click(delay=PRESS)
    app.settle()


def give(app, *files, box=None):
    chosen = [{"name": file.name, "mimeType": "", "buffer": file.content} for file in files]
    with app.page.expect_response("**/upload_file/**"):
        (box or app.page).locator("input[type=file]").first.set_input_files(chosen)
    app.settle()


def allocate_the_department(app):
    """Returns its first allocation, of 34."""
    app.open("Instance").tab("Upload")
    give(app, department.export(), department.projects())
    sees(app, "40 students, 8 projects, 40 places")
    app.click("Find the best allocation")
    sees(app, "34 of 40 students placed")
    return allocation(app)


def announce(app):
    tab(app, "Changes and what if")
    click(app, "Mark this as announced")
    sees(app, "Announced on")


def make_the_change(app):
    click(app, "Make this change")
    expect(app.button("Make this change")).to_have_count(0)


def withdraw(app, student):
    tab(app, "Changes and what if")
    type_in(app, "Withdraw", student)
    make_the_change(app)


def set_seats(app, place, seats):
    """As far as the preview."""
    tab(app, "Changes and what if")
    type_in(app, "Change the capacity of", place)
    app.page.get_by_role("spinbutton", name="Seats at").fill(str(seats))
    app.press("Enter")
    app.settle()


def move_by_hand(app, student, place):
    tab(app, "By hand")
    type_in(app, "Move", student)
    type_in(app, "To", place)
    click(app, "Make this move")


def offer_the_empty_seats(app):
    tab(app, "By hand")
    click(app, "Offer these seats")


def take_the_goal(app, title):
    app.choose("After placing the most", title)
    app.settle()


def decisions(app):
    """The lines of the list of decisions."""
    app.page.locator(".st-key-decisions").get_by_role("button").click()
    lines = app.page.get_by_test_id("stPopoverBody").get_by_role("listitem")
    expect(lines.first).to_be_visible()
    texts = lines.all_inner_texts()
    app.press("Escape")
    expect(lines).to_have_count(0)
    return texts


def would_ask_before_leaving(app):
    app.settle()
    return app.page.evaluate("!dispatchEvent(new Event('beforeunload', {cancelable: true}))")


def wait_until_kept(app, steps):
    expect(app.page.locator("html")).to_have_attribute("data-tb-kept", str(steps))
