"""Clicks as people make them: held for a moment, doubled, and straight after typing."""

import re

import pytest
from playwright.sync_api import expect

from tbls_ui.learn.lessons import LESSONS
from tests.browser.driver import PRESS
from tests.browser.organiser import (
    allocate_the_department,
    allocation,
    announce,
    at,
    click,
    decisions,
    give,
    move_by_hand,
    sees,
    set_seats,
    switch,
    tab,
    type_in,
)
from tests.organising import department

# They fill the screen, or open the system's file dialog.
_LEFT_OUT = '[data-testid="stFileUploader"] *, [data-testid="stHeader"] *, .st-key-present *'
_BUTTONS = (
    ':is([data-testid="stButton"], [data-testid="stDownloadButton"], [data-testid="stFormSubmitButton"]) '
    f'button:enabled:visible:not({_LEFT_OUT}), [data-testid="stPopoverButton"]:visible'
)


def double_click(app, button):
    button.dblclick(delay=PRESS // 2)
    app.settle()


def test_a_capacity_that_was_typed_and_not_entered_counts_and_nothing_else_changes(app):
    app.open("Instance").tab("Upload")
    app.click("Paste cells")
    app.page.get_by_role("textbox", name="Cells copied").fill(department.export().content.decode().replace(",", "\t"))
    click(app, "Add these cells")
    app.press("Escape")
    sees(app, "40 students, 8 options, 8 places")
    app.page.get_by_role("spinbutton", name="The same for every option").press_sequentially("5")
    app.click("Find the best allocation")
    sees(app, "34 of 40 students placed")
    assert len(allocation(app, "option")) == 40
    assert len(listed := decisions(app)) == 3 and "5" in listed[1]


def test_a_double_click_on_an_answer_gives_that_answer_alone(app):
    rows = department.responses()
    rows[0][2], rows[1][2] = "Robotz", "Compilerz"
    rows[0][3:], rows[1][3:] = ["", ""], ["", ""]
    app.open("Instance").tab("Upload")
    give(app, department.export(rows), department.projects())
    sees(app, "2 things to settle")
    double_click(app, app.button("Yes: '").first)
    sees(app, "1 thing to settle")
    double_click(app, app.button("Yes: '"))
    sees(app, "40 students, 8 projects, 40 places")
    sees(app, "Ana Abbot: Robots")
    sees(app, "Ana Baker: Compilers")


def test_a_double_click_adds_one_replay_with_its_notes_to_a_course_page(app):
    app.search_sample("table-1")
    app.sidebar.get_by_text("A page for your course").click()
    app.page.get_by_label("Your notes on it").press_sequentially("Watch the fourth man")
    double_click(app, app.button("Add this run"))
    assert "Watch the fourth man" in app.download("Download 1 replay").path().read_text("utf-8")


def test_a_double_click_makes_one_move_in_a_lesson(app):
    app.open("Learn?lesson=adjustment")
    moves = app.page.locator("[class*='st-key-adjust-']")
    expect(moves.first).to_be_visible(timeout=90_000)
    app.settle()
    double_click(app, moves.first.get_by_role("button").first)
    expect(moves.first).to_have_class(re.compile("st-key-adjust-1-"))


@pytest.mark.parametrize(("pointer_moves", "clicks"), [(0, 1), (200, 0)], ids=["held still", "dragged off"])
def test_a_button_that_slides_away_while_it_is_held_is_clicked_if_the_pointer_stayed(app, pointer_moves, clicks):
    button = app.open().button("Learn the ideas")
    expect(button).to_be_visible()
    app.settle()
    button.hover()
    box = button.bounding_box()
    app.page.mouse.down()
    app.heading.evaluate("heading => { heading.style.marginTop = '150px' }")
    app.page.mouse.move(box["x"] + box["width"] / 2 + pointer_moves, box["y"] + box["height"] / 2)
    app.page.mouse.up()
    app.settle()
    assert app.runs.clicks == clicks


class Clicker:
    """Double-clicks each button that it has not met yet, including those that earlier clicks bring into view."""

    def __init__(self, app):
        self.app, self.met, self.downloads = app, set(), []
        app.page.on("download", lambda download: self.downloads.append(download))

    def clicks_all(self, come_back=lambda: None):
        while button := self._next():
            before = self.app.runs.clicks, len(self.downloads)
            label, is_a_stepper = button.inner_text(), button.evaluate("it => !!it.closest('[class*=st-key-stepper]')")
            double_click(self.app, button)
            assert self.app.runs.clicks - before[0] <= (2 if is_a_stepper else 1), label
            assert len(self.downloads) - before[1] <= 1, label
            assert not self.app.page.get_by_test_id("stException").all_inner_texts(), label
            if not self._unmet(self.app.page.get_by_test_id("stPopoverBody")):
                self.app.press("Escape")
                come_back()
                self.app.settle()

    def _unmet(self, within):
        buttons = within.locator(_BUTTONS)
        labels = [re.sub(r"\d+", "#", label.splitlines()[-1]) for label in map(str.strip, buttons.all_inner_texts())]
        return [(label, buttons.nth(at)) for at, label in enumerate(labels) if label not in self.met]

    def _next(self):
        self.app.settle()
        for label, button in self._unmet(self.app.page.get_by_test_id("stPopoverBody")) or self._unmet(self.app.page):
            self.met.add(label)
            return button
        return None


def going_back_to(app, page, name=None):
    def come_back():
        if not app.heading.inner_text().startswith(page.replace("Home", "Stable matchings")):
            app.go(page)
        if name:
            app.tab(name)

    return come_back


def test_every_button_of_an_organisers_results_can_be_double_clicked(app):
    first = allocate_the_department(app)
    clicker, (one, other, *_) = Clicker(app), at(first, "Reefs")
    clicker.met = {"Undo"}  # until the end, or it would take back what the next buttons need
    app.sidebar.get_by_text("How it is found").click()
    type_in(app, "Algorithm", "Lottery + Gale-Shapley")  # or the goals' one card would be in use already
    clicker.met |= {"Find the best allocation", "Look for the largest matching"}
    tab(app, "Goals")
    clicker.clicks_all()
    tab(app, "Rules")
    switch(app, "Bar a pair")
    type_in(app, "Student", one)
    type_in(app, "Project", "Reefs")
    clicker.clicks_all()
    announce(app)
    move_by_hand(app, other, "No place")
    clicker.clicks_all()
    set_seats(app, "Robots", 7)
    clicker.clicks_all()
    listed = decisions(app)
    double_click(app, app.button("Undo"))
    assert decisions(app) == listed[:-1]
    double_click(app, app.button("Redo"))
    assert decisions(app) == listed
    assert clicker.met >= {"Take this one", "Add the rule", "Remove", "Take back", "Make this change", "Pages to print"}


def test_every_button_of_the_other_pages_can_be_double_clicked(app):
    clicker = Clicker(app.open())
    expect(app.heading).to_be_visible()
    clicker.clicks_all(going_back_to(app, "Home"))
    app.go("Instance")
    for name in ("Samples", "Generate", "Type or edit", "Upload"):
        tab(app, name)
        clicker.clicks_all(going_back_to(app, "Instance", name))
    give(app, department.export(), department.projects())
    clicker.clicks_all(going_back_to(app, "Instance", "Upload"))
    app.search_sample("table-1")
    app.sidebar.get_by_text("A page for your course").click()
    clicker.clicks_all(going_back_to(app, "Search"))
    app.go("Compare")
    clicker.clicks_all(going_back_to(app, "Compare"))
    assert clicker.met >= {"Watch an example", "Generate", "Use these lists", "Remove", "Add this run", "Compare"}


@pytest.mark.parametrize("topics", [list(LESSONS)[:6], list(LESSONS)[6:]], ids=["early", "late"])
def test_every_button_of_the_lessons_can_be_double_clicked(app, topics):
    clicker = Clicker(app.open(f"Learn?lesson={topics[0]}"))
    for topic in topics:
        expect(app.heading).to_contain_text(LESSONS[topic].title, timeout=90_000)
        clicker.met |= {"Next lesson", "First lesson"}
        clicker.clicks_all()
        double_click(app, app.page.locator("[class*='st-key-after']").get_by_role("button"))
    assert clicker.met >= {"Check my answer", "Forward"}
