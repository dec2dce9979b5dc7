"""The pages' Python, without a browser."""

from functools import partial
from urllib.parse import parse_qsl

import pytest

from tbls_core import generate, solve
from tbls_core.decisions.state import File
from tbls_core.files.samples import SAMPLES, load_sample, sample_path
from tbls_core.runs.settings import Settings
from tbls_core.teaching.exercises import exercise
from tbls_ui.deciding import receiving
from tbls_ui.learn.lessons import LESSONS
from tbls_ui.shell import page
from tests.ui.visitor import Visitor


@pytest.fixture
def app():
    return Visitor().run()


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
    assert "Checked stable" in app.success[0].value if result.stable else "over a limit" in app.warning[0].value
    assert metrics(app)["Matching size"] == f"{result.size:,} pairs"
    assert list(app.dataframe[0].value.iloc[:, :2].dropna().itertuples(index=False, name=None)) == result.pairs


def test_results_list_the_unmatched_and_the_free_places(app):
    open_page(app, page.INSTANCE).text_area(key="editor.text").set_value("a: X\nb: X\nc: Y\n\nX: a b\nY 3: c")
    press(app, "Use these lists")
    places = open_page(app, page.RESULTS).dataframe[-1].value
    assert places.to_numpy().tolist() == [["X", 1, 1, 0, 2], ["Y", 3, 1, 2, 1]]
    assert any("<td>b</td><td>Prefers another (1)</td>" in each.proto.body for each in app.get("html"))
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
    assert '"City General" 4:' in app.text_area(key="editor.text").value
    app.text_area(key="editor.text").set_value("half typed").run()
    app.radio(key="sample").set_value("lottery").run()
    assert app.text_area(key="editor.text").value == "half typed"
    press(app, "As JSON")
    assert '"title": "A lottery loses much"' in app.text_area(key="editor.text").value


def test_a_typed_instance_can_be_had_back(app):
    open_page(app, page.INSTANCE).text_area(key="editor.text").set_value("a: X\n\nX: a")
    press(app, "Use these lists")
    app.radio(key="sample").set_value("lottery").run()
    press(app, "Back to")
    assert instance_of(app).left == ("a",)


def test_settings_change_the_result_and_an_unfit_algorithm_says_why(app):
    open_page(app, page.INSTANCE).radio(key="sample").set_value("fairness").run()
    assert metrics(open_page(app, page.RESULTS))["Sex-equality cost"] == "17 ranks"
    app.selectbox(key="settings.algorithm").set_value("tbls-e").run()
    assert metrics(app)["Sex-equality cost"] == "1 rank"
    open_page(app, page.INSTANCE).radio(key="sample").set_value("residents").run()
    assert open_page(app, page.RESULTS).selectbox(key="settings.algorithm").value == "tbls"
    assert "no capacity above 1" in app.sidebar.caption[0].value


def test_a_run_stops_where_its_log_would_outgrow_the_browser(app, monkeypatch):
    monkeypatch.setattr("tbls_ui.shell.running.MAX_LOG_BYTES", 1000)
    open_page(app, page.INSTANCE).radio(key="sample").set_value("marriage-1000").run()
    open_page(app, page.RESULTS).number_input(key="settings.iterations").set_value(200_000).run()
    assert "as large as a browser can take" in app.sidebar.warning[0].value
    assert "Checked stable" in app.success[0].value


def by_link(query, script=page.RESULTS, waits=True):
    app = Visitor(waits).switch_page(script)
    app.query_params.update(parse_qsl(query))
    app.run()
    assert not app.exception
    return app


def test_a_link_is_obeyed():
    app = by_link("n=40&m=5&p1=0.7&p2=1&ties=long&instance_seed=3&seed=4&iterations=9&disruption_probability=1&utm=x")
    result = app.session_state["visit"].search.runs["main"].result()
    assert result.instance == generate(40, 5, 0.7, 1, "long", 3)
    assert result.settings == Settings(seed=4, iterations=9, disruption_probability=1)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("sample=../README", "The sample must be one of"),
        ("n=900000&p1=0.999999", "n must be a whole number from 1 to 100,000"),
        ("n=90000", "this page takes"),
        ("n=5&p1=nan", "p1 must be a number"),
        ("iterations=999999", "from 0 to 200,000"),
        ("algorithm=tbls-plus&time_limit=9999", "only the exact solver"),
        ("algorithm=exact&time_limit=9999", "the time limit must be"),
        ("algorithm=tbls-plus&moves=999999999-1", "the number of iterations must be"),
        ("seed=x", "The seed must be"),
        ("sample=residents&algorithm=tbls-e", "one-to-one"),
        ("moves=1-99", "A list entry moved by hand"),
        ("moves=999999-1", "from 0 to 200,000"),
        ("moves=a", "not as the app writes them"),
        ("exercise=x", "“exercise” must be"),
        ("sample=lottery&at=-1", "must be a whole number"),
    ],
)
def test_a_bad_link_is_explained_and_changes_nothing(query, message):
    app = by_link(query)
    assert message in app.error[0].value.replace("\\", "")
    assert instance_of(app) == load_sample("table-1")
    assert metrics(app)["Matching size"] == "4 pairs"


@pytest.mark.parametrize("topic", LESSONS)
def test_every_lesson_runs_and_marks_its_exercise(topic):
    app, task = by_link(f"lesson={topic}&exercise=5", page.LEARN), exercise(topic, 5)
    for answer, verdict in ((set(task.options) - task.answer, "error"), (task.answer, "success")):
        if task.several:
            for box in app.checkbox:
                box.set_value(box.label in answer)
        else:
            app.main.radio[-1].set_value(min(answer))
        press(app, "Check my answer")
        assert getattr(app, verdict)[-1].value.startswith("**Right" if verdict == "success" else "**Not yet")


def test_a_mark_lasts_for_as_long_as_its_answer():
    app, task = by_link("lesson=blocking-pairs", page.LEARN), exercise("blocking-pairs", 1)
    for box in app.checkbox:
        box.set_value(box.label in task.answer)
    press(app, "Check my answer")
    press(app, "Next lesson")
    assert not app.success
    assert "Right." in app.sidebar.radio[0].set_value("blocking-pairs").run().success[0].value
    wrong = next(at for at, box in enumerate(app.checkbox) if not box.value)
    for is_ticked in (True, False):
        app.checkbox[wrong].set_value(is_ticked).run()
        assert not app.success and not app.error


def said(app):
    return " ".join(each.value for each in (*app.markdown, *app.info, *app.success, *app.warning)).replace("\\", "")


def answered(app, words, button="Show the answer"):
    """Whether these words were held back until the button was pressed."""
    before = said(app.run())
    press(app, button)
    return words not in before and words in said(app)


def test_the_lessons_make_their_points_but_only_once_asked():
    assert answered(by_link("lesson=gale-shapley", page.LEARN), "gets its best stable matching")
    assert answered(by_link("lesson=lattice", page.LEARN), "The same in all of them: m5 and w5.")
    assert answered(by_link("lesson=fairness", page.LEARN), "cost is")

    app = by_link("lesson=ties", page.LEARN)
    assert answered(app, "makes **2 pairs")
    for radio in app.main.radio[:2]:
        radio.set_value(radio.value + 1)
    assert answered(app, "4 pairs") and answered(app, "All 4 weakly stable", "Show every outcome")

    app = by_link("lesson=adjustment", page.LEARN)
    press(app, "Move m4 up")
    press(app, "Move w3 up")
    assert "2 → 3 → 4" in app.success[0].value

    app = by_link("lesson=disruption", page.LEARN)
    assert answered(app, "**4 pairs**")
    app.toggle[0].set_value(True)
    assert answered(app, "**5 pairs**")

    app = by_link("lesson=capacities", page.LEARN)
    app.number_input(key="lesson.North").set_value(0)
    app.number_input(key="lesson.South").set_value(5)
    assert answered(app, "3 of 5** residents are placed, with 2 places")
    press(app, "First lesson")
    press(app, "Next lesson")
    assert app.sidebar.radio[0].value == "gale-shapley"


def test_a_student_finds_who_can_gain_by_lying():
    app = by_link("lesson=lying", page.LEARN)
    assert "The lie backfires" in said(app.main.multiselect[0].set_value(["w1"]).run())
    app.main.selectbox[0].set_value(3).run()
    assert "The lie pays.** w1 gets m3 (choice 1)" in said(app.main.multiselect[0].set_value(["m3"]).run())
    app.main.radio[0].set_value("best").run()
    assert "The lie pays.** m1 gets w1 (choice 1)" in said(app.main.multiselect[0].set_value(["w1"]).run())
    assert answered(app, "m1 gets w2 (choice 2) with the truth, and **w1 (choice 1)**")


def test_the_three_kinds_are_each_met_and_each_argument_reaches_its_end():
    app, verdicts = by_link("lesson=kinds-of-stability", page.LEARN), []
    for more in (True, True, False):
        press(app, "Show the answer")
        verdicts.append(app.info[0].value.count("It is not"))
        if more:
            press(app, "Forward")
    assert sorted(verdicts) == [0, 1, 2]
    app = by_link("lesson=why-it-works", page.LEARN)
    for claim, ending in zip(
        app.main.radio[0].options, ("It has ended", "No other pair", "none is worse"), strict=True
    ):
        app.main.radio[0].set_value(claim).run()
        while not next(button for button in app.button if button.label == "Forward").disabled:
            assert ending not in said(app)
            press(app, "Forward")
        assert ending in said(app)


def test_separate_instances_that_are_uploaded_together_get_advice():
    app = by_link("sample=table-1", page.INSTANCE)
    files = [File(f"{name}.json", sample_path(name).read_bytes()) for name in ("lottery", "table-1")]
    app.session_state["visit"].requests.append(partial(receiving.add, files))
    assert "These files are separate instances" in app.run().error[0].value
