"""Saved images, and what the screen must fit or label. A replay has the same player, and opens sooner than the app."""

import re
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect

from tbls_core import generate, solve
from tbls_core.solvers.search.run import with_steps
from tbls_ui.player.replay import replay_html

SVG = "{http://www.w3.org/2000/svg}"
SMALL_LAPTOP = {"width": 1366, "height": 635}


@pytest.fixture
def replay(visitor):
    errors = []

    def show(result, at=None, **options):
        app = visitor("", **options)
        app.page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        app.page.set_content(replay_html(with_steps(result), at))
        return app.wait_for_player()

    yield show
    assert not errors


def saved(app, figure, kind):
    app.click("Save image")
    return app.download(re.compile(f"^{figure} as {kind}"))


def texts_in(app, figure):
    """Those of a figure's SVG, which must be a slide made of plain shapes."""
    drawing = ElementTree.parse(saved(app, figure, "SVG").path()).getroot()
    assert (drawing.get("width"), drawing.get("height")) == ("1280", "720")
    assert not {node.tag for node in drawing.iter()} & {f"{SVG}foreignObject", f"{SVG}style", f"{SVG}image"}
    return ["".join(node.itertext()) for node in drawing.iter(f"{SVG}text")]


def test_each_figure_is_saved_as_it_is_on_screen(replay, table_1):
    app = replay(solve(table_1), at=1)
    download = saved(app, "Graph", "PNG")
    image = Image.open(download.path()).convert("RGB")
    pixels = {colour: count for count, colour in image.getcolors(image.width * image.height)}
    assert (image.size, download.suggested_filename) == ((2560, 1440), "the-papers-table-1-graph-iteration-1.png")
    assert min(pixels[0x0A, 0x6B, 0xC2], pixels[0xC0, 0x26, 0x6D]) > 2000  # an added and a removed line

    graph, on_screen = texts_in(app, "Graph"), app.page.locator(".tb-diagram .tb-agent").all_text_contents()
    assert [text for text in graph if text in table_1.names] == on_screen != list(table_1.names)
    assert graph.count("1=") == 4 and "Iteration 1 of 2" in graph
    assert "w2(m4,m2),m1" in "".join(texts_in(app, "Lists"))  # the tie as this iteration has reordered it
    assert {"Matching size", "Sex-equality cost", "3 pairs", "at most 4"} <= set(texts_in(app, "Plots"))

    app.view("All stable")
    assert "4 weakly stable matchings" in texts_in(app, "Map")
    app.click("2 pairs, cost")
    label = "The stable matching that you chose, not the run's"
    expect(app.page.locator(".tb-what-if")).to_have_text(label)
    assert label in texts_in(app, "Graph") and label in texts_in(app, "Lists")


def test_keys_act_only_on_what_is_visible(replay, table_1):
    app = replay(solve(table_1), at=1)
    app.view("Build")
    expect(app.page.locator(".tb-what-if")).to_have_text("Your own matching, with 0 pairs")
    app.press("ArrowRight", "End", "n", "Shift+ArrowRight", "+", "Space")
    app.view("Step in")
    app.press("+")
    app.view("Watch")
    app.at(1)
    expect(app.button("Reset zoom")).to_be_hidden()
    app.page.evaluate("document.querySelector('main').style.marginTop = '200vh'")  # as if scrolled out of sight
    app.press("ArrowLeft")
    app.at(1)
    app.page.evaluate("document.querySelector('main').style.marginTop = ''")
    app.press("ArrowLeft")
    app.at(0)


def test_rotations_are_readable_on_a_small_laptop(replay):
    app = replay(solve(generate(22, p1=0, p2=0, seed=7), "gs"), viewport=SMALL_LAPTOP)
    app.view("All stable")
    covered = """labels => labels.filter(label => {
        label.scrollIntoView({block: "center"});
        const {x, y, width, height} = label.querySelector("text").getBoundingClientRect();
        const onTop = [0.1, 0.5, 0.9].map(part => document.elementFromPoint(x + part * width, y + height / 2));
        return !onTop.every(node => label.contains(node));
    }).length"""
    labels = app.page.locator(".tb-rotation")
    assert labels.count() > 30 and labels.evaluate_all(covered) == 0
    drawing = ElementTree.parse(saved(app, "Lattice", "SVG").path()).getroot()
    names = [node.text for node in drawing.iter(f"{SVG}text")]
    assert set(labels.all_text_contents()) <= set(names) and "23 stable matchings" in names


def test_a_lesson_has_one_present_button_and_its_presented_pseudocode_fits(visitor, server):
    app = visitor(server, viewport=SMALL_LAPTOP).open("Learn?lesson=disruption").wait_for_player()
    expect(app.page.get_by_role("button", name="Present")).to_have_count(1)
    app.press("s", "f")
    expect(app.sidebar).to_be_hidden()
    code = app.page.get_by_label("Pseudocode")
    for key, last_line in (("Home", "Repeat while"), ("Shift+ArrowRight", "keep as the best")):
        app.press(key)
        expect(code.locator("li:visible").last).to_contain_text(last_line)
        app.page.wait_for_function("box => box.scrollHeight <= box.clientHeight", arg=code.element_handle())
