"""A teacher's own example, from the first proposal to its lattice, and what is taken away for a course."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tbls_core import Instance, generate, solve, stable_matchings
from tbls_core.files import WRITERS, read_instance
from tbls_core.files.samples import load_sample
from tbls_core.files.text.packed import packed
from tbls_core.model.checker import check
from tests.browser.driver import VIEWPORT
from tests.browser.test_access import PHONE, faults
from tests.small import couples_of

TEXT = """Arun: Vera Wanda Xenia Yara Zoe
Ben: Wanda Vera Zoe Xenia Yara
Carl: Vera Xenia Yara Wanda Zoe
Dev: Xenia Yara Vera Zoe Wanda
Emil: Vera Zoe Wanda Yara Xenia

Vera: Ben Arun Dev Emil Carl
Wanda: Arun Ben Carl Dev Emil
Xenia: Dev Carl Emil Arun Ben
Yara: Emil Carl Dev Ben Arun
Zoe: Carl Emil Arun Ben Dev"""
EXAMPLE = read_instance(TEXT)
HOLD_ANIMATIONS = """() => {
    const animate = Element.prototype.animate;
    Element.prototype.animate = function (...given) {
        const animation = animate.apply(this, given);
        animation.pause();
        animation.finish = () => {}; // Streamlit would end it after a while
        return animation;
    };
}"""


def matched(app, instance=EXAMPLE):
    return couples_of(instance, sorted(app.pairs("matched", "added")))


def legend(app):
    return app.page.locator(".tb-key").all_inner_texts()


def test_a_typed_example_from_the_first_proposal_to_its_lattice(app):
    result = solve(EXAMPLE, "gs")
    proposals, count = result.metrics.left_rank_sum, app.page.locator(".tb-count-of-proposals")
    app.type_lists(TEXT)
    app.search()
    expect(app.sentence).to_contain_text("Nobody is matched yet")
    assert not matched(app) and legend(app) == ["acceptable", "free"]
    rows = app.page.locator(".tb-diagram .tb-agent").evaluate_all("all => all.map(each => each.textContent)")
    assert tuple(rows) == EXAMPLE.names
    app.speed(60)
    app.click("Play")
    expect(count).to_contain_text(f"Proposals: {proposals} of at most 25")
    expect(app.note).to_contain_text("no search can place more")
    assert matched(app) == result.pairs
    expect(app.page.locator(".tb-struck")).to_have_count(2 * (proposals - 5))

    app.press("Home")
    app.click("Let Emil propose")
    app.page.get_by_label("Predict first").check()
    app.click("Let Arun propose")
    expect(app.sentence).to_have_text("Arun proposes to Vera. What will Vera do? Step forward to see.")
    assert matched(app) == [("Emil", "Vera")] and not app.page.locator(".tb-struck").count()
    app.press("ArrowRight")
    expect(app.sentence).to_contain_text("accepts, so Emil must look again")
    assert not faults(app)
    app.page.get_by_label("Predict first").uncheck()
    while (choices := app.page.locator(".tb-next button")).count():
        choices.last.click()
    app.press("ArrowRight")
    expect(app.sentence).to_contain_text(f"took {proposals} proposals, and ends in the same matching")
    assert matched(app) == result.pairs

    app.view("Build")
    for couples in ([("Arun", "Zoe"), ("Ben", "Vera")], result.pairs):
        for left, right in couples:
            app.click(f"Match {left} and {right}")
        assert matched(app) == couples
        assert couples_of(EXAMPLE, sorted(app.pairs("blocking"))) == list(check(EXAMPLE, couples).blocking_pairs)
    expect(app.sentence).to_contain_text("is stable")
    assert not faults(app)

    app.view("All stable")
    every, spots, seen = list(stable_matchings(EXAMPLE)), app.page.locator(".tb-spot"), []
    expect(spots).to_have_count(len(every))
    for spot in spots.all():
        spot.click()
        seen.append(matched(app))
    assert sorted(seen) == sorted(every) and len(every) > 2
    app.click("the best for the options")
    assert matched(app) == solve(EXAMPLE, "gs", proposing="right").pairs
    expect(app.page.locator(".tb-landscape-key")).to_contain_text("Arun → Wanda, Ben → Vera")
    assert app.page.locator(".tb-fairest").count() and not faults(app)

    expect(app.page).to_have_url(re.compile("lists=.*view=all"))
    app.page.reload()
    expect(spots).to_have_count(len(every))
    expect(app.page.get_by_text("Not restored")).to_have_count(0)
    app.go("Learn")
    app.sidebar.get_by_text("Why it works").click()
    app.page.get_by_text("Use my own example").click()
    expect(app.page.get_by_text("hold 25 names in all")).to_be_visible()


def test_eight_a_side_with_long_names_fit_without_scrolling(app):
    text = WRITERS["notation"](generate(8, p1=0, p2=0)).decode()
    instance = read_instance(re.sub(r"\bw(\d)", r"Roberta\1", re.sub(r"\bm(\d)", r"Andrew\1", text)))
    app.open(f"Search?lists={packed(instance)}").wait_for_player()
    for key in ("Home", "End"):
        app.press(key)
        assert app.page.get_by_label("Preference lists").evaluate("box => box.scrollHeight <= box.clientHeight")
        assert len(app.lists()) == len(app.agents()) == 16
        box = app.page.locator(".tb-controls").bounding_box()
        assert box["y"] + box["height"] <= VIEWPORT["height"]


def test_places_can_propose_in_any_order_too(app):
    instance = load_sample("residents")
    app.open("Search?sample=residents&algorithm=gs&proposing=right").wait_for_player()
    while (choices := app.page.locator(".tb-next button")).count():
        choices.last.click()
    assert matched(app, instance) == solve(instance, "gs", proposing="right").pairs


def test_the_map_follows_the_search_and_marks_the_stricter_kinds(app):
    instance = load_sample("lottery")
    trace = solve(instance).trace
    app.open("Search?sample=lottery&view=all").wait_for_player()
    expect(app.page.get_by_text(f"{len(list(stable_matchings(instance)))} weakly stable matchings")).to_be_visible()
    for iteration in (3, 8):
        app.scrub(iteration)
        here = re.compile(f"^{trace.sizes[iteration]} pairs, cost {trace.costs[iteration]}:")
        expect(app.page.locator('.tb-spot[aria-pressed="true"]')).to_have_attribute("aria-label", here)
        assert len(app.page.locator(".tb-path").get_attribute("points").split()) == iteration + 1
    app.click("5 pairs, cost")
    first = matched(app, instance)
    app.click("Another at this point")
    assert len(first) == 5 and first != matched(app, instance) and check(instance, matched(app, instance)).stable

    level = {"left": {"a": [["X", "Y"]], "b": ["X"]}, "right": {"X": [["a", "b"]], "Y": ["a"]}}
    app.open(f"Search?lists={packed(Instance.from_dict(level))}&view=all").click("1 matching, strongly stable")
    expect(app.sentence).to_contain_text("2 pairs is strongly stable, but not super-stable")


@pytest.mark.parametrize("lesson", ["gale-shapley", "disruption"])
def test_on_a_phone_the_sentence_and_the_buttons_are_on_the_first_screen(visitor, server, lesson):
    app = visitor(server, viewport=PHONE).open(f"Learn?lesson={lesson}").wait_for_player()
    for part in (app.sentence, app.page.get_by_role("button", name="Step forward")):
        expect(part).to_be_in_viewport(ratio=1)


def test_a_lesson_is_presented_and_the_next_follows(app):
    app.open().go("Learn")
    app.click("Present")
    expect(app.sidebar).to_be_hidden()
    app.page.go_back()
    app.go("Learn")
    app.click("Present")
    expect(app.sidebar).to_be_hidden()
    app.click("Next lesson")
    app.wait_for_player()
    expect(app.page.get_by_role("button", name="Step forward")).to_be_in_viewport(ratio=1)
    app.page.locator(".st-key-present button").click()
    app.sidebar.get_by_text("Print a handout").click()
    assert "/Learn?lesson=lying" in app.download("The answer key").path().read_text(encoding="utf-8")


def test_a_section_opens_without_sliding_so_that_nothing_moves_under_a_click(app):
    section = app.open("Results").page.locator("details").filter(has_text="All the figures")
    expect(section).to_be_visible(timeout=90_000)
    app.settle()
    app.page.evaluate(HOLD_ANIMATIONS)
    section.locator("summary").click()
    expect(section).to_have_attribute("open", "")
    assert section.evaluate("section => section.scrollHeight <= section.clientHeight")


def test_homework_is_set_and_marked(app):
    def upload(label, name, content):
        uploader = app.page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input")
        uploader.set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
        expect(app.page.get_by_role("paragraph").filter(has_text=name).first).to_be_visible()

    app.open("Homework")
    upload("Class list", "class.csv", "Name;ID\nZoë *Vale*;7\nBo Reed;8".encode("cp1252"))
    expect(app.page.get_by_text("2 students: Zoë *Vale* (7) and Bo Reed (8).")).to_be_visible()
    app.choose("Lessons", "Why it works")
    app.press("Escape")
    app.page.get_by_role("textbox", name="Secret word").press_sequentially("heron")
    app.click("Make the sheets")
    key = app.download("The key").path().read_bytes()
    right = next(csv.DictReader(key.decode("utf-8-sig").splitlines()))["answer"]
    app.tab("Mark the answers")
    upload("The key", "key.csv", key)
    upload("The answers", "form.csv", f"Name,Question 1\nzoe vale,{right}\n<b>Eve</b>,A".encode())
    expect(app.page.get_by_text("Nobody in the key has the name '<b>Eve</b>'")).to_be_visible()
    assert not faults(app)
    app.go("Learn")
    app.sidebar.get_by_role("link", name="Set and mark homework").click()
    app.tab("Mark the answers")
    assert "Zoë *Vale*,7,,1,1,1," in app.download("The marks").path().read_text("utf-8-sig")
    app.button("Remove").last.click()
    expect(app.page.get_by_text("Upload the table of answers")).to_be_visible()


def test_several_replays_with_notes_make_one_page(app, visitor):
    notes = "Watch <b>m4</b> & $x$.\nThen stop. </script>"
    app.search_sample("table-1")
    app.sidebar.get_by_text("A page for your course").click()
    app.page.get_by_label("Your notes on it").fill(notes)
    app.set("Name of this replay", "First <i>")
    app.click("Add this run")
    expect(app.page.get_by_role("button", name="Download 1 replay")).to_be_visible()
    app.sidebar.get_by_role("link", name="Home").first.hover()  # a menu closes if the sidebar scrolls as it opens
    app.choose("Algorithm", "Lottery + Gale-Shapley")
    expect(app.sentence).to_contain_text("Nobody is matched yet")
    app.click("Add this run")
    html = app.download("Download 2 replays").path().read_text(encoding="utf-8")
    assert html.count("* plotly.js v") == 1
    student = visitor("")
    student.page.set_content(html)
    student.wait_for_player()
    assert student.page.locator(".tb-notes").inner_text() == notes
    student.click("2. The paper's Table 1")
    student.press("ArrowRight", "ArrowRight")
    expect(student.sentence).to_contain_text("m1 proposes to")
    student.click("1. First <i>")
    student.view("All stable")
    expect(student.page.get_by_text("4 weakly stable matchings")).to_be_visible()
    assert not faults(student, settled=True)
