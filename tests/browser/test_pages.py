import json
import re
from pathlib import Path

from playwright.sync_api import expect

from tbls_core import load, solve
from tbls_core.files import read_instance
from tbls_core.model.allocation import Allocation
from tbls_ui.results.papers.sheets import allocation_csv

CLINICS = 'Ana: (North "St Mary")\nZoë: North\nBo: North "St Mary"\n\nNorth 2: (Ana Zoë Bo)\n"St Mary": Ana\n'
MARKUP = [
    "</script><b>x</b>",
    "![a](b)",
    "1. _a_ b_c_d __e__ ~~f~~ # g \\* |h| ---",
    "<img src=x onerror=alert(1)>",
    ":red[x] :smile: :material/home: $a$ `c` **d**",
    "www.example.invalid a@example.invalid http://example.invalid a -> b -- c <= d &amp;",
]


def test_one_click_from_home_to_a_running_example(app):
    app.open()
    expect(app.page.get_by_text("After TBLS: 4 couples")).to_be_visible(timeout=90_000)
    expect(app.page.locator(".tb-diagram")).to_have_count(2)
    app.click("Watch an example")
    app.at(1)
    expect(app.page.get_by_role("button", name="Pause")).to_be_visible()


def test_upload_play_step_back_and_download(app):
    instance = read_instance(CLINICS)
    seed = next(seed for seed in range(1, 99) if solve(instance, seed=seed).iterations > 0)
    result = solve(instance, seed=seed)
    app.open("Instance").upload("clinics.txt", CLINICS)
    expect(app.heading).to_have_text("Instance: clinics")
    expect(app.page.get_by_text("Bo lists St Mary, but St Mary does not list Bo")).to_be_visible()
    expect(app.page.locator(".tb-tie").first).to_have_text("(North, St Mary)")
    app.click("Download")
    for button in ("JSON", "The paper's notation", "Numbered text", "Excel workbook"):
        assert load(app.download(button).path()).to_dict() == {"title": "clinics", **instance.to_dict()}

    app.press("Escape")
    app.click("Watch the search")
    app.wait_for_player()
    app.set("Seed", seed)
    expect(app.position).to_have_text(f"Iteration 0 of {result.iterations}")
    app.settle()
    app.speed(20)
    app.click("Play")
    app.at(result.iterations)
    assert app.pairs("matched", "added") == set(result.matching.tolist())
    app.click("Step back")
    assert app.pairs("matched", "added") == set(result.trace.matching_at(result.iterations - 1).tolist())

    app.go("Results")
    expect(app.page.get_by_text("3 of 3 residents placed")).to_be_visible()
    download = app.download("CSV")
    assert download.suggested_filename == "clinics-matching.csv"
    assert Path(download.path()).read_bytes() == allocation_csv(Allocation.of(instance, result.pairs))


def test_bad_input_keeps_the_instance_and_the_typed_text(app):
    app.open("Instance").upload("broken.json", '{"left": {"a": ["X"]}\n"right": {}}')
    expect(app.page.get_by_role("alert")).to_contain_text("Line 2, column 1")
    app.tab("Type or edit")
    box, typed = app.page.get_by_role("textbox", name="Preference lists"), "a: (X Y\n\nX: a\nY: a"
    box.fill(typed)
    app.click("Use these lists")
    expect(app.page.get_by_role("alert")).to_contain_text("Line 1: a tie is never closed")
    app.search()
    expect(app.heading).to_contain_text("Table 1")
    expect(app.page.get_by_role("alert")).to_contain_text("This is not your upload")
    app.go("Instance")
    app.tab("Type or edit")
    expect(box).to_have_value(typed)
    box.fill(typed.replace("Y\n", "Y)\n"))
    app.click("Use these lists")
    expect(app.page.get_by_text("1 applicant, 2 options, 2 acceptable pairs")).to_be_visible()


def test_names_appear_as_typed(app):
    app.open("Instance")
    for name in MARKUP:  # in one tab, since starting Streamlit in another takes seconds
        app.go("Instance")
        look_for_it_on_every_page(app, name)


def look_for_it_on_every_page(app, name):
    def shows(locator):
        expect(locator).to_be_visible()
        assert name in locator.inner_text().replace("\u2060", "")
        expect(app.page.get_by_test_id("stMain").locator("img, a[href*=example], .katex")).to_have_count(0)

    app.upload("bad.json", json.dumps({"left": {name: ["X", "X"]}, "right": {"X": [name]}}))
    question = app.page.locator(".st-key-question-0")
    expect(question).to_contain_text("more than once")
    assert name[:50] in question.inner_text().replace("\u2060", "")
    data = {
        "title": name,
        "description": name,
        "sides": [name, "ys"],
        "left": {name: ["X"], "b": ["X"]},
        "right": {"X": [["b", name]]},
    }
    app.upload("good.json", json.dumps(data))
    expect(app.heading).to_have_text(f"Instance: {name}")
    app.settle()
    description = app.page.get_by_test_id("stColumn").filter(has_text="Watch the search").locator("p").first
    for locator in (app.heading, app.page.locator(".tb-tie"), description):
        shows(locator)
    app.search()
    app.page.keyboard.press("ArrowRight")
    shows(app.sentence)
    app.page.locator('[data-agent="0"] .tb-dot').hover()
    shows(app.page.locator(".tb-card"))
    app.go("Results")
    shows(app.page.get_by_test_id("stAlert"))


def test_instances_with_nothing_to_match(app):
    app.open("Instance")
    for at, text in enumerate(["a:\n\nX:", "a: X\n\nX 0: a", "\n".join(f"m{i}:" for i in range(200)) + "\n\nX 0:"]):
        app.go("Instance")
        app.upload(f"empty{at}.txt", text)
        expect(app.heading).to_contain_text(f"empty{at}")
        app.search()
        expect(app.sentence).to_contain_text("matches 0 pairs")
        app.page.keyboard.press("End")
        app.go("Results")
        expect(app.page.get_by_text(re.compile("^0 of .* placed"))).to_be_visible()
        expect(app.page.locator(".tb-diagram .tb-agent").first).to_be_attached()


def test_the_drawing_follows_the_theme(visitor, server):
    strokes = []
    for scheme in ("light", "dark"):
        app = visitor(server, color_scheme=scheme).open("Search")
        app.wait_for_player()
        strokes.append(app.page.locator(".tb-diagram .tb-matched").first.evaluate("e => getComputedStyle(e).stroke"))
    assert strokes == ["rgb(59, 66, 82)", "rgb(211, 216, 227)"]


def test_the_title_makes_room_for_the_button_that_opens_the_sidebar(visitor, server):
    app = visitor(server, viewport={"width": 1200, "height": 700}).open("Instance")
    app.sidebar.hover()
    app.page.get_by_test_id("stSidebarCollapseButton").get_by_role("button").click()
    opener = app.page.get_by_test_id("stExpandSidebarButton")
    expect(opener).to_be_visible()
    app.page.wait_for_function("document.getAnimations().every((each) => each.playState !== 'running')")  # it slides
    box = opener.bounding_box()
    assert app.heading.bounding_box()["x"] >= box["x"] + box["width"]
