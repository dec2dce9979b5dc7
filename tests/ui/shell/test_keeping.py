"""Nothing stale, nothing lost, and nothing kept for ever."""

import gc
import json
import weakref

import pytest

from tbls_core import generate
from tbls_core.algorithms import ALGORITHMS
from tbls_core.files import WRITERS
from tbls_core.runs.settings import Settings
from tbls_ui.shell import page
from tests.ui.test_pages import by_link, instance_of, metrics, open_page, press

ODD = {
    "no ties": "a: X Y\nb: X\n\nX: a b\nY: a",
    "no pairs": "a:\nb:\n\nX:",
    "one each": "a: X\n\nX: a",
    "no places": "a: X\n\nX 0: a",
    "capacity 0 and unequal sides": "a: (X Y)\nb: X Y\nc: Y\nd: X\n\nX 0: a b d\nY 2: (a b c)",
}


def typed(text, query=""):
    app = by_link(query, page.INSTANCE)
    app.text_area(key="editor.text").set_value(text)
    press(app, "Use these lists")
    return app


def address(app):
    data = json.loads(app.get("bidi_component")[0].proto.json)
    return "&".join(filter(None, (data["run"], data["rest"])))


@pytest.mark.parametrize("text", ODD.values(), ids=ODD)
def test_an_odd_instance_works_with_every_algorithm_that_fits_and_on_every_tab(text):
    app = open_page(typed(text), page.SEARCH)
    fitting = [name for name, algorithm in ALGORITHMS.items() if algorithm.fits(instance_of(app))]
    for name in reversed(fitting):
        app.selectbox(key="settings.algorithm").set_value(name).run()
        assert not app.exception and not app.error and not app.warning, name
    for part in [tab.label for tab in open_page(app, page.RESULTS).tabs]:
        app.session_state["part"] = part
        assert not app.run().exception and "Checked stable" in app.success[0].value


@pytest.mark.parametrize("script", [page.HOME, page.INSTANCE, page.SEARCH, page.RESULTS, page.COMPARE, page.LEARN])
def test_the_address_of_every_page_brings_back_the_instance_settings_and_moves(script):
    first = by_link("n=20&p1=0.7&instance_seed=3&algorithm=tbls-e&seed=4&size_ratio=0.5&moves=1-2")
    again = open_page(by_link(address(open_page(first, script)), script), page.RESULTS)
    runs = [app.session_state["visit"].search.runs["main"] for app in (first, again)]
    assert len({(run.instance, run.settings, run.moves) for run in runs}) == 1 and runs[1].moves
    assert not again.warning


def test_settings_that_an_algorithm_does_not_have_stay_out_of_its_address_and_come_back():
    app = by_link("sample=lottery&base=pdb&size_ratio=0.5&iterations=9")
    app.selectbox(key="settings.algorithm").set_value("gsa2").run()
    assert address(app) == "sample=lottery&algorithm=gsa2"
    app.selectbox(key="settings.algorithm").set_value("tbls").run()
    assert app.session_state["visit"].search.runs["main"].settings == Settings(iterations=9, size_ratio=0.5, base="pdb")


def test_a_reload_says_what_it_could_not_restore_and_keeps_the_settings():
    app = typed(WRITERS["notation"](generate(60, p1=0)).decode(), "seed=7")  # too much for an address
    app.text_area(key="editor.text").set_value("half typed").run()
    assert address(app) == "seed=7&unsaved=instance.text"
    app = by_link(address(app))
    assert "uploaded or typed" in app.warning[0].value and "being typed" in app.warning[0].value
    assert app.number_input(key="settings.seed").value == 7
    assert not open_page(app, page.LEARN).warning and open_page(app, page.SEARCH).warning
    press(app, "Dismiss")
    assert not app.warning


def test_an_algorithm_that_no_longer_fits_says_what_runs_instead():
    app = open_page(typed(ODD["capacity 0 and unequal sides"], "algorithm=gsa2"), page.RESULTS)
    assert app.sidebar.info[0].value == "GSA2 allows no capacity above 1, so HPA runs."


def test_a_new_instance_shows_nothing_of_the_old_and_lets_go_of_it():
    app = by_link("n=30&p1=0.8", page.SEARCH)
    old = weakref.ref(instance_of(open_page(app, page.RESULTS)))
    open_page(app, page.INSTANCE).radio(key="sample").set_value("table-1").run()
    assert metrics(open_page(open_page(app, page.SEARCH), page.RESULTS))["Matching size"] == "4 pairs"
    gc.collect()
    assert old() is None


def test_a_matching_that_was_checked_outlasts_a_look_at_another_page_but_not_its_instance():
    app = by_link("")
    app.session_state["part"] = "Check a matching"
    app.run().file_uploader[0].set_value(("theirs.csv", b"m1,w1", "text/csv"))
    app.session_state["part"] = "Check a matching"
    assert "Not stable" in app.run().warning[0].value
    for sample, warnings in ((None, 1), ("lottery", 0)):
        open_page(app, page.INSTANCE)
        if sample:
            app.radio(key="sample").set_value(sample).run()
        app.session_state["part"] = "Check a matching"
        assert len(open_page(app, page.RESULTS).warning) == warnings


def test_no_work_is_done_between_showing_cancel_and_the_end_of_the_page(monkeypatch):
    """A click made in that time is lost."""
    slices = []
    monkeypatch.setattr("tbls_ui.shell.running._advance", lambda *arguments: slices.append(arguments))
    app = by_link("sample=lottery", waits=False)
    assert "Cancel and keep the best so far" in [button.label for button in app.button] and len(slices) == 1
