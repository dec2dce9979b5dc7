import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tbls_core import Instance, solve
from tbls_ui.cli import main
from tests.browser.driver import VIEWPORT, App

SAVED_RUN = Path(__file__).parents[1] / "saved" / "run-v1.json"
SCRIPT, IMAGE = "</script><b>x</b>", "![a](b)"
MARKUP = {
    "title": SCRIPT,
    "left": {SCRIPT: [["=X", IMAGE]], "b": ["=X"]},
    "right": {"=X": [[SCRIPT, "b"]], IMAGE: [SCRIPT]},
}


@pytest.fixture
def offline(browser):
    """Opens a file with the network cut off."""
    context, problems = browser.new_context(viewport=VIEWPORT, offline=True), []

    def open_file(path):
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("request", lambda request: request.url.startswith("http") and problems.append(request.url))
        page.goto(path.as_uri())
        return App(page, "").wait_for_player()

    yield open_file
    context.close()
    assert not problems


def test_a_link_restores_the_instance_settings_moves_and_step(visitor, server):
    app = visitor(server, permissions=["clipboard-read", "clipboard-write"]).open("Instance")
    app.tab("Generate")
    app.set("Couples (n)", 15)
    app.set("Missing pairs (p1)", 0.8)
    app.settle()
    app.page.get_by_role("button", name="Generate").click()
    expect(app.heading).to_contain_text("n = 15")
    app.search()
    app.choose("Algorithm", "TBLS-E")
    expect(app.sentence).to_contain_text("PDB")
    app.view("Steer")
    app.page.locator(".tb-preferences button").last.click()
    app.click("Continue with this order")
    app.at(1)
    app.view("Step in")
    app.press("ArrowRight", "ArrowRight")
    app.click("Copy link")
    expect(app.page.get_by_text("Link copied.")).to_be_visible()
    link = app.page.evaluate("navigator.clipboard.readText()")
    assert re.search(r"n=15&p1=0\.8&.*algorithm=tbls-e&moves=1-\d+&at=1&step=3(&order=[\d-]+&v=2)?$", link)
    expect(app.page).to_have_url(link)

    other = visitor(server).open(link.removeprefix(f"{server}/")).wait_for_player()
    assert other.sentence.inner_text() == app.sentence.inner_text()
    assert (other.lists(), other.position.inner_text()) == (app.lists(), app.position.inner_text())
    names = [each.page.locator(".tb-diagram .tb-agent").all_text_contents() for each in (other, app)]
    assert names[0] == names[1]


def test_a_reload_on_another_page_keeps_the_run_and_the_position_and_owns_up_to_an_upload(app):
    app.open("Search?sample=marriage-100&seed=2").wait_for_player()
    app.scrub(5)
    app.go("Results")
    expect(app.page).to_have_url(re.compile(r"/Results\?sample=marriage-100&seed=2&at=5$"))
    app.page.reload()
    app.search()
    app.at(5)
    app.go("Instance")
    app.upload("mine.json", json.dumps(MARKUP))
    expect(app.page).to_have_url(re.compile(r"/Instance\?seed=2&unsaved=instance$"))
    app.page.reload()
    expect(app.page.get_by_role("alert")).to_contain_text("The instance that was uploaded or typed")


def test_an_upload_keeps_its_moment_out_of_the_address_and_comes_back_to_it_when_resumed(app):
    app.open("Instance").upload("mine.json", json.dumps(MARKUP))
    expect(app.heading).to_contain_text(SCRIPT)
    app.search()
    app.view("Build")
    app.click("Match b and =X")
    app.settle()
    expect(app.page).to_have_url(re.compile(r"/Search\?unsaved=instance$"))
    app.page.reload()
    app.wait_for_player().click("Resume")
    expect(app.sentence).to_contain_text("Your matching has 1 pair")


def test_an_uploaded_run_is_saved_and_reopened_elsewhere(app, visitor, server):
    app.open("Instance").upload("mine.json", json.dumps(MARKUP))
    expect(app.heading).to_contain_text(SCRIPT)
    app.search()
    app.click("Copy link")
    expect(app.page.get_by_text("A link cannot hold this run")).to_be_visible()
    app.view("Steer")
    app.page.locator(".tb-preferences button").last.click()
    app.click("Continue with this order")
    expect(app.sentence).to_contain_text("by hand")
    saved = Path(app.download("Save run file").path()).read_text(encoding="utf-8")

    other = visitor(server).open("Instance")
    other.upload("run.json", saved)
    expect(other.page.get_by_text("The saved run is open")).to_be_visible()
    other.search()
    other.press("ArrowRight")
    other.view("Steer")
    assert (other.sentence.inner_text(), other.lists()) == (app.sentence.inner_text(), app.lists())


def test_a_run_that_this_release_would_not_repeat_is_played_as_saved(app):
    data = json.loads(SAVED_RUN.read_text(encoding="utf-8"))
    data["moves"] = []
    app.open("Instance").upload("old.json", json.dumps(data))
    expect(app.page.get_by_text("The saved run is open")).to_be_visible()
    app.search()
    expect(app.sidebar.get_by_text("played as it was saved")).to_be_visible()
    expect(app.page.get_by_role("button", name="Steer")).to_have_count(0)
    app.press("ArrowRight", "s", "ArrowRight")
    expect(app.sentence).to_have_text("The adjustment chosen by hand is for w3, in the list of m1.")


def test_the_downloaded_replay_plays_offline(app, offline, tmp_path):
    app.open("Search?sample=marriage-100&at=7").wait_for_player()
    app.download("Download replay").save_as(tmp_path / "replay.html")
    replay = offline(tmp_path / "replay.html")
    assert replay.sentence.inner_text() == app.sentence.inner_text()
    assert replay.plotted("current", "y2") == app.plotted("current", "y2")
    for player in (app, replay):
        player.press("s", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight")
    assert (replay.sentence.inner_text(), replay.lists()) == (app.sentence.inner_text(), app.lists())
    replay.press("s")
    replay.speed(3000)
    replay.click("Play")
    expect(replay.note).to_contain_text("The search stopped")
    replay.click("Save image")
    assert replay.download("Plots as PNG").suggested_filename.endswith(".png")
    expect(replay.page).to_have_url(re.compile(rf"#1&at={replay.iteration()}&speed=3000"))
    replay.page.reload()
    expect(replay.note).to_contain_text("The search stopped")


def test_a_replay_steered_late_in_a_summed_up_search_opens_there_with_its_mark(app, offline, tmp_path):
    app.open("Search?n=14&p1=0.8&instance_seed=3&algorithm=tbls-plus&iterations=4000&moment=2500&view=steer")
    app.wait_for_player().page.locator(".tb-preferences button").nth(1).click()
    app.click("Continue with this order")
    app.at(2501)
    app.download("Download replay").save_as(tmp_path / "replay.html")
    app.set("Go to iteration", 1000)
    app.at(1000)
    app.sidebar.get_by_text("A page for your course").click()
    app.click("Add this run")
    app.download("Download 1 replay").save_as(tmp_path / "course.html")

    replay = offline(tmp_path / "replay.html")
    replay.at(2501)
    expect(replay.page.get_by_role("button", name="Undo the last")).to_be_disabled()
    replay.view("Watch")
    assert replay.marked("by hand") == [2501]
    course = offline(tmp_path / "course.html")
    course.at(1000)
    assert (course.sentence.inner_text(), course.lists()) == (app.sentence.inner_text(), app.lists())
    course.set("Go to iteration", 2501)
    expect(course.sentence).to_have_text(replay.sentence.inner_text())
    course.set("Go to iteration", 3500)
    expect(course.note).to_contain_text("iteration 3,500 is only summed up")


def test_names_stay_as_typed_in_every_view_of_a_replay(offline, tmp_path):
    seed = next(seed for seed in range(99) if solve(Instance.from_dict(MARKUP), seed=seed).trace.sizes[0] == 1)
    (tmp_path / "in.json").write_text(json.dumps(MARKUP))
    assert main(["replay", str(tmp_path / "in.json"), "--seed", str(seed), "-o", str(tmp_path / "out.html")]) == 0
    replay = offline(tmp_path / "out.html")
    replay.press("End")
    for name in (SCRIPT, IMAGE):
        expect(replay.sentence).to_contain_text(name)
        expect(replay.page.locator(".tb-diagram")).to_contain_text(name[:8])
    expect(replay.heading).to_have_text(SCRIPT)
    replay.view("Step in")
    assert SCRIPT in replay.lists()[3] and IMAGE in replay.lists()[0]
    expect(replay.sentence).to_contain_text(f"{IMAGE} in the list of {SCRIPT}")
    replay.view("Debug")
    assert not re.search(r",[=+@-]", Path(replay.download("Download CSV").path()).read_text(encoding="utf-8"))
    expect(replay.page.locator("img, b:text-is('x')")).to_have_count(0)
    replay.click("Save image")
    drawing = ElementTree.parse(replay.download("Graph and lists as SVG").path()).getroot()
    assert {SCRIPT, IMAGE} <= {node.text for node in drawing.iter()}


def test_presenting_fills_the_screen_in_larger_type(app):
    def type_size():
        return app.sentence.evaluate("node => parseFloat(getComputedStyle(node).fontSize)")

    app.open("Search").wait_for_player()
    usual = type_size()
    app.press("f")
    app.page.wait_for_function("document.fullscreenElement !== null")
    assert type_size() > 1.25 * usual
    assert app.page.locator(".tb-root").bounding_box()["width"] == app.page.evaluate("innerWidth")
    app.press("ArrowRight")
    app.at(1)
    app.page.evaluate("document.exitFullscreen()")
    expect(app.page.get_by_role("button", name="Present")).to_have_attribute("aria-pressed", "false")
    assert type_size() == usual
