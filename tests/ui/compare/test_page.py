"""The Compare page, without a browser."""

import json
import time
from dataclasses import replace

import numpy as np
import pytest

from tbls_core import generate, solve
from tbls_core.experiments.plan import Plan, contenders
from tbls_core.experiments.summary import frame_of
from tbls_core.experiments.table import write_table
from tbls_core.experiments.worker_pool import WorkerPool
from tbls_core.files import WRITERS
from tbls_core.files.run_file import write_run
from tbls_core.files.samples import load_sample
from tbls_ui.compare import figures
from tbls_ui.shell import page
from tests.core.experiments.test_plan import rows_of
from tests.core.experiments.test_summary import runs
from tests.core.experiments.test_table import SAVED_5, TEXT
from tests.ui.shell.test_keeping import ODD, address, typed
from tests.ui.test_pages import by_link, instance_of, metrics, open_page, press


@pytest.fixture(autouse=True, scope="module")
def pool():
    """The app's own workers would give way to the other tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tbls_ui.shell.comparison_store.POOL", WorkerPool(1))
        yield


def compare(app, label="Compare"):
    press(app, label)
    while app.session_state["visit"].comparison.job:
        time.sleep(0.05)
        app.run()
    assert not app.exception and not app.error
    return app.dataframe[0].value.set_index("Algorithm")


def select(app, label):
    return next(box for box in app.selectbox if box.label == label)


def show_every_chart(app):
    keys = [f"chart.{kind}" for kind in ("one", "generated", "files", "generated files")]
    key = next(key for key in keys if key in app.session_state)
    for tab in [tab.label for tab in app.tabs]:
        app.session_state[key] = tab
        assert len(app.run().get("plotly_chart")) == 1 and not app.exception


def test_runs_are_kept_but_never_shown_for_other_settings():
    app = by_link("sample=lottery", page.COMPARE)
    app.multiselect[0].set_value(["tbls", "gs"]).run()
    table = compare(app)
    mean = np.mean([solve(load_sample("lottery"), "gs", seed).size for seed in range(30)])
    assert table.loc["Lottery + Gale-Shapley", "Size, pairs"].startswith(f"{mean:.2f} ±")
    show_every_chart(app)

    app.multiselect[0].set_value(["tbls", "gs", "pdb"]).run()
    assert not app.dataframe
    assert compare(app, "Do the other 30 runs").drop("PDB").equals(table)

    app.session_state["visit"].choose(load_sample("table-1"))
    assert not app.run().dataframe and "90 runs with other settings" in app.main.caption[0].value
    app.session_state["visit"].choose(load_sample("lottery"))
    assert len(app.run().dataframe[0].value) == 3


def test_a_sweep_of_a_parameter_and_a_run_of_it_on_the_results_page():
    app = by_link("", page.COMPARE)
    app.session_state["compare.mode"] = "Generated instances"
    app.run().multiselect[0].set_value(["tbls", "mcs"])
    for name, text in {"n": "50", "p1": "0.9, 0.94", "p2": "0.5", "disruption_probability": "0, 0.3"}.items():
        app.text_input(key=f"compare.smti-large.{name}").set_value(text)
    assert set(compare(app.run()).index) == {"TBLS, p_d = 0", "TBLS, p_d = 0.3", "MCS"}
    show_every_chart(app)
    select(app, "Open a run of").set_value("MCS").run()
    assert next(button for button in app.button if button.label == "In the player").disabled
    label = select(app, "Run, best first").value
    press(app, "On Results")
    assert label.startswith(metrics(app)["Matching size"]) and app.selectbox(key="settings.algorithm").value == "mcs"
    assert instance_of(app) == generate(**app.session_state["visit"].work.recipe) and len(instance_of(app).left) == 50
    assert "the player cannot show" in open_page(app, page.SEARCH).info[0].value


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [("n", "100001", "from 1 to 100,000"), ("n", "90000", "this page takes"), ("iterations", "999999", "to 200,000")],
)
def test_the_pages_limits_hold(name, text, message):
    app = by_link("", page.COMPARE)
    app.session_state["compare.mode"] = "Generated instances"
    app.run().text_input(key="compare.smti-large.p1").set_value("0.9999" if text == "100001" else "0.999")
    app.text_input(key=f"compare.smti-large.{name}").set_value(text).run()
    assert message in app.error[0].value and not app.main.button


def test_a_saved_table_opens_in_parts_and_outlasts_a_bad_one():
    app = by_link("sample=lottery", page.COMPARE)
    app.session_state["compare.mode"] = "A saved table"
    app.run().file_uploader[0].set_value(("runs.csv", TEXT.encode(), "text/csv")).run()
    assert app.dataframe[0].value["Largest"].tolist() == ["4", "4"]
    select(app, "The part to show").set_value("Generated HRT instances").run()
    stable = app.dataframe[0].value.set_index("Algorithm")["Stable"].to_dict()
    assert stable == {"TBLS": "2 of 2", "Lottery + Gale-Shapley *": "1 of 1", "MCA *": "0 of 1"}  # * is partial
    show_every_chart(app)
    app.file_uploader[0].set_value(("other.csv", b"a,b", "text/csv")).run()
    assert "not a table of runs" in app.error[0].value and app.dataframe
    select(app, "The part to show").select_index(0).run()
    press(app, "In the player")
    assert instance_of(app) == load_sample("table-1")


@pytest.mark.parametrize("text", ODD.values(), ids=ODD)
def test_an_odd_instance_is_compared(text):
    app = open_page(typed(text), page.COMPARE)
    app.number_input(key="compare.seeds").set_value(2).run()
    assert set(compare(app)["Stable"]) == {"2 of 2"}
    show_every_chart(app)


def test_results_say_when_no_stable_matching_was_reached():
    app = by_link("sample=marriage-100&algorithm=mcs&iterations=2")
    assert "MCS reached no stable matching" in app.warning[0].value and not app.success and not app.error


def test_a_convergence_curve_is_the_median_once_most_runs_have_a_matching():
    rows = [runs("mcs", 0.9, [0], growth=growth)[0] for growth in ("2=5 6=9", "4=6", None)]
    assert figures.median_growth(rows, np.array([0, 3, 4, 6])) == pytest.approx([np.nan, np.nan, 5, 6], nan_ok=True)


def test_the_heat_map_has_p1_down_and_p2_across_and_can_show_a_difference():
    cells = {(0.8, 0.1): 1, (0.8, 0.2): 2, (0.9, 0.1): 5, (0.9, 0.2): 7}
    rows = [
        row for (p1, p2), left in cells.items() for row in runs("tbls", p1, [left], p2=p2) + runs("hr", p1, [9], p2=p2)
    ]
    (heat,) = figures.heat_map(frame_of(rows), "unfilled", "HR", "TBLS").data
    assert (heat.y, heat.x, heat.z.tolist()) == (("0.8", "0.9"), ("0.1", "0.2"), [[8, 7], [4, 2]])


def in_mode(mode, query=""):
    app = by_link(query, page.COMPARE)
    app.session_state["compare.mode"] = mode
    return app.run()


def upload(app, label, files):
    box = next(box for box in app.file_uploader if box.label == label)
    given = [(name, content, "text/plain") for name, content in files.items()]
    box.set_value(given if box.accept_multiple_files else given[0]).run()
    assert not app.exception


def test_several_files_are_pooled_and_each_can_be_opened():
    samples = {f"{name}.json": WRITERS["json"](load_sample(name)) for name in ("lottery", "fairness", "residents")}
    app = in_mode("Several files")
    upload(app, "Instances", samples | {"*bad*.json": b"{", "runs.csv": TEXT.encode()})
    app.multiselect[0].set_value(["tbls", "pdb"]).run()
    warning = app.warning[0].value.replace("\\", "")
    assert all(words in warning for words in ("3 files", "*bad*.json", "a table of runs", "residents.json: PDB is for"))
    assert compare(app)["Stable"].tolist() == ["10 of 10"] * 2
    show_every_chart(app)
    assert app.dataframe[0].value["Instance"].tolist() == ["fairness.json", "lottery.json"]

    select(app, "Instance").set_value("lottery.json").run()
    assert app.dataframe[0].value["Stable"].tolist() == ["5 of 5"] * 2
    press(app, "In the player")
    assert instance_of(app) == load_sample("lottery")
    press(open_page(app, page.COMPARE), "Remove the 5 files")
    assert "Upload instances" in app.info[0].value and not app.dataframe


def test_a_run_on_the_generated_instance_in_use_opens_for_someone_else():
    app = by_link("n=30&p1=0.8333333333&instance_seed=4", page.COMPARE)
    app.multiselect[0].set_value(["tbls"]).run()
    compare(app)
    other = in_mode("A saved table")
    upload(
        other, "A table of runs", {"r.csv": write_table(app.session_state["visit"].comparison.rows.values()).encode()}
    )
    press(other, "In the player")
    assert instance_of(other) == generate(30, p1=0.8333333333, seed=4)


def test_a_rules_row_plays_under_its_name_and_another_programs_row_says_why_not():
    app = in_mode("A saved table")
    upload(app, "A table of runs", {"runs.csv": SAVED_5.read_bytes()})
    show_every_chart(app)
    select(app, "Open a run of").set_value("annealer").run()
    assert all(button.disabled for button in app.button if button.label in ("In the player", "On Results"))
    select(app, "Open a run of").set_value("first").run()
    label = select(app, "Run, best first").value
    press(app, "In the player")
    result = app.session_state["visit"].search.runs["main"].result()
    assert label.startswith(f"{result.size} pairs, cost {result.sex_equality_cost}:")
    assert json.loads(write_run(result))["rule"] == {"name": "first", "moves": 8}
    linked = by_link(address(app), page.SEARCH)
    assert any("8 moves by the rule “first”" in button.label for button in linked.button)
    linked.number_input(key="settings.seed").set_value(1).run()  # for which the rule did not choose these moves
    assert any("8 moves by hand" in button.label for button in linked.button) and "rule" not in address(linked)


def test_a_row_opens_once_its_file_is_uploaded_and_any_of_many_rows_is_offered():
    instance = replace(load_sample("lottery"), title="Mine")
    (row,) = rows_of(Plan(instance, contenders(["tbls"], {}), 1))
    app = in_mode("A saved table")
    table = write_table(row._replace(seed=seed, file="mine.json") for seed in range(700))
    upload(app, "A table of runs", {"runs.csv": table.encode()})
    next(box for box in app.number_input if box.label == "From rank").set_value(651).run()
    press(app, "In the player")
    assert "Upload mine.json" in app.error[0].value
    upload(app, "Its instances", {"mine.json": WRITERS["json"](instance)})
    press(app, "In the player")
    assert instance_of(app) == instance and app.number_input(key="settings.seed").value == 650
