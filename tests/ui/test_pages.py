"""The pages' Python, without a browser."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from tbls_core import generate, solve
from tbls_core.samples import SAMPLES, load_sample
from tbls_ui import page


@pytest.fixture
def app():
    return AppTest.from_file(Path(__file__).parents[2] / page.HOME, default_timeout=120).run()


def open_page(app, script):
    app.switch_page(script).run()
    assert not app.exception
    return app


def press(app, label):
    next(button for button in app.button if button.label.replace("\\", "").startswith(label)).click().run()
    assert not app.exception


def instance_of(app):
    return app.session_state["visit"].instance


def metrics(app):
    return {metric.label.replace("\\", ""): metric.value.replace("\\", "") for metric in app.metric}


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_reaches_its_result(app, name):
    open_page(app, page.INSTANCE).radio(key="sample").set_value(name).run()
    open_page(app, page.SEARCH)
    open_page(app, page.RESULTS)
    result = solve(load_sample(name))
    assert "Stable" in app.success[0].value
    assert metrics(app)["Matching size"] == f"{result.size:,} pairs"
    assert list(app.dataframe[0].value.iloc[:, :2].itertuples(index=False, name=None)) == result.pairs


def test_results_list_the_unmatched_and_the_free_places(app):
    open_page(app, page.INSTANCE).text_area[0].set_value("a: X\nb: X\nc: Y\n\nX: a b\nY 3: c")
    press(app, "Use these lists")
    assert open_page(app, page.RESULTS).dataframe[1].value.to_numpy().tolist() == [
        ["b", "Resident", "Unmatched"],
        ["Y", "Hospital", "1 of 3 places filled"],
    ]
    assert metrics(app)["Unfilled places"] == "2 places"


def test_generating_from_a_preset(app):
    open_page(app, page.INSTANCE).selectbox(key="generate.preset").set_value("hrt-large").run()
    app.number_input(key="generate.seed").set_value(5)
    press(app, "Generate")
    assert instance_of(app) == generate(1000, 30, 0.9, 0.5, "short", 5)


@pytest.mark.parametrize(("field", "value", "message"), [("p1", 1.0, "every list empty"), ("n", 100_000, "this page")])
def test_a_refused_generation_keeps_the_instance(app, field, value, message):
    open_page(app, page.INSTANCE).number_input(key=f"generate.{field}").set_value(value)
    press(app, "Generate")
    assert message in app.error[0].value
    assert instance_of(app) == load_sample("table-1")


def test_the_editor_follows_the_instance_until_it_is_typed_in(app):
    open_page(app, page.INSTANCE).radio(key="sample").set_value("residents").run()
    assert '"City General" 4:' in app.text_area[0].value
    app.text_area[0].set_value("half typed").run()
    app.radio(key="sample").set_value("lottery").run()
    assert app.text_area[0].value == "half typed"
    press(app, "As JSON")
    assert '"title": "A lottery loses much"' in app.text_area[0].value


def test_a_typed_instance_can_be_had_back(app):
    open_page(app, page.INSTANCE).text_area[0].set_value("a: X\n\nX: a")
    press(app, "Use these lists")
    app.radio(key="sample").set_value("lottery").run()
    press(app, "Back to")
    assert instance_of(app).left == ("a",)


def test_settings_change_the_result_and_an_unfit_algorithm_says_why(app):
    open_page(app, page.INSTANCE).radio(key="sample").set_value("fairness").run()
    assert metrics(open_page(app, page.RESULTS))["Sex-equality cost"] == "17 ranks"
    app.radio(key="settings.algorithm").set_value("tbls-e").run()
    assert metrics(app)["Sex-equality cost"] == "1 rank"
    open_page(app, page.INSTANCE).radio(key="sample").set_value("residents").run()
    assert open_page(app, page.RESULTS).radio(key="settings.algorithm").value == "tbls"
    assert "no capacity above 1" in app.sidebar.caption[0].value


def test_a_run_stops_where_its_log_would_outgrow_the_browser(app, monkeypatch):
    monkeypatch.setattr("tbls_ui.running.MAX_LOG_BYTES", 1000)
    open_page(app, page.INSTANCE).radio(key="sample").set_value("marriage-1000").run()
    open_page(app, page.RESULTS).number_input(key="settings.iterations").set_value(200_000).run()
    assert "as large as a browser can take" in app.sidebar.warning[0].value
    assert "Stable" in app.success[0].value
