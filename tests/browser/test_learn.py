"""The Learn page in a browser: building a matching, and answering an exercise."""

import re

from playwright.sync_api import expect

from tbls_core.teaching.exercises import exercise
from tests.browser.test_access import PHONE


def test_building_a_matching_by_mouse_and_keyboard(app):
    def line(name):
        return app.page.get_by_role("button", name=name)

    app.open("Learn")
    expect(line("m3 and w1")).to_be_attached(timeout=90_000)
    app.settle()
    box = line("m1 and w2").evaluate("line => line.getBoundingClientRect().toJSON()")
    app.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(app.page.locator('.tb-target[aria-pressed="true"]')).to_have_count(1)
    app.click("Start again")
    expect(app.page.get_by_text("Nobody is matched")).to_be_visible()
    for name in ("m1 and w1", "m3 and w1", "m1 and w2", "m2 and w3"):
        app.settle()
        line(name).focus()
        app.press("Enter")
        expect(line(name)).to_have_attribute("aria-pressed", "true")
        expect(line(name)).to_be_focused()
        if name == "m1 and w1":
            expect(app.page.get_by_text("m2–w1: m2 is free, and w1 prefers m2 to m1.")).to_be_visible()
    expect(app.page.get_by_text("Stable. No pair blocks m1–w2, m2–w3 and m3–w1.")).to_be_visible()


def test_a_link_gives_everyone_the_same_exercise(app):
    task = exercise("ties", 7)
    app.open("Learn?lesson=ties&exercise=7")
    expect(app.page.get_by_text(task.question)).to_be_visible(timeout=90_000)
    for option in ("1 pair", *task.answer):
        app.page.locator(".st-key-answer").get_by_text(option, exact=True).click()
        app.click("Check my answer")
        verdict = "Right." if option in task.answer else "Not yet."
        expect(
            app.page.get_by_role("alert").or_(app.page.get_by_role("status")).filter(has_text=verdict)
        ).to_contain_text(task.options[option])
    app.sidebar.get_by_text("Gale-Shapley").click()
    app.wait_for_player()
    expect(app.page).to_have_url(re.compile(r"(?=.*lesson=gale-shapley)(?=.*exercise=7)"))
    app.press("ArrowRight")
    expect(app.sentence).to_have_text("m1 proposes to w1, who is free and accepts.")


def test_on_a_phone_a_mark_is_seen_and_belongs_to_its_answer_and_a_lesson_opens_at_its_top(visitor, server):
    task, app = exercise("ties", 1), visitor(server, viewport=PHONE).open("Learn?lesson=ties")
    options, mark = app.page.locator(".st-key-answer"), app.page.locator(".st-key-mark").get_by_test_id("stAlert")
    expect(options).to_be_visible(timeout=90_000)
    app.settle()
    options.get_by_text(min(task.answer)).click()
    app.button("Check my answer").evaluate("button => button.scrollIntoView({block: 'end'})")
    app.click("Check my answer")
    expect(mark).to_contain_text("Right.")
    expect(mark).to_be_in_viewport(ratio=1)
    app.click("Show the answer")
    expect(app.page.get_by_text("Gale-Shapley makes")).to_be_in_viewport()
    app.settle()
    expect(mark).to_contain_text("Right.")
    expect(mark).not_to_be_in_viewport()
    options.get_by_text("1 pair").click()
    expect(mark).to_have_count(0)

    app.page.get_by_test_id("stExpandSidebarButton").click()
    app.sidebar.get_by_text("Capacities").click()
    expect(app.heading).to_contain_text("Capacities")
    app.settle()
    expect(app.sidebar).to_have_attribute("data-collapsed", "true")
    expect(app.heading).to_be_in_viewport(ratio=1)
