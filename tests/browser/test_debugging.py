import csv
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from tbls_core import solve
from tbls_core.explain.parting import parting_of
from tbls_core.files.samples import load_sample
from tbls_core.runs.events import Move

INSTANCE = load_sample("marriage-1000")
LINK = "Search?sample=marriage-1000&repair_budget=60&iterations=600"


@pytest.fixture(scope="module")
def trace():
    return solve(INSTANCE, repair_budget=60, iterations=600).trace


@pytest.fixture
def debugger(app):
    app.open(LINK).wait_for_player().view("Debug")
    return app


def holds(trace):
    change, best = np.diff(trace.sizes, prepend=trace.sizes[0]), np.maximum.accumulate(trace.evaluations)
    return {
        "rises": change > 0,
        "falls": change < 0,
        "best": np.diff(best, prepend=best[0]) > 0,
        "disruption": np.isin(trace.rows["move"], [Move.CHANCE_DISRUPTION, Move.FORCED_DISRUPTION]),
        "fallback": trace.rows["fell_back"],
    }


def test_running_to_each_kind_of_breakpoint_and_back(debugger, trace):
    app = debugger
    for condition, mask in holds(trace).items():
        first, second = np.flatnonzero(mask)[:2].tolist()
        app.scrub(0)
        app.page.get_by_label("Run until").select_option(condition)
        for button, iteration in (("Run on", first), ("Run on", second), ("Run back", first)):
            app.click(button)
            assert app.iteration() == iteration
        expect(app.page.locator(".tb-now b").first).to_have_text(f"{trace.sizes[first]} pairs")
        app.click("Run back")
        expect(app.page.get_by_text("That does not happen before this iteration.")).to_be_visible()
    app.page.get_by_label("Run until").select_option("falls")
    app.scrub(0)
    app.speed(3000)
    app.click("Play")
    app.at(int(holds(trace)["falls"].argmax()))
    expect(app.page.get_by_role("button", name="Play", exact=True)).to_be_visible()


def test_following_an_agent_through_the_run(debugger, trace):
    app, lists = debugger, INSTANCE.lists
    app.page.get_by_label("Run until").select_option("followed")
    app.click("Run on")
    expect(app.page.get_by_text("First follow an agent")).to_be_visible()
    agent = lists.owner[min(trace.rows["adjusted"][1], lists.twin[trace.rows["adjusted"][1]])]
    partners = [
        lists.other[[pair for pair in trace.matching_at(i) if lists.owner[pair] == agent]].tolist() for i in range(601)
    ]
    changes = [i for i in range(1, 601) if partners[i] != partners[i - 1]]
    app.page.get_by_label("Follow by name").fill(INSTANCE.names[agent])
    for iteration in changes[:3]:
        app.click("Run on")
        app.at(iteration)
        state = f"with {INSTANCE.names[partners[iteration][0]]}" if partners[iteration] else "free"
        expect(app.note).to_contain_text(f"Following {INSTANCE.names[agent]}: {state};")
    app.scrub(600)
    marks = app.marked("followed")
    assert set(marks) <= set(changes) and all(min(abs(mark - at) for mark in marks) < 2 for at in changes)


def test_the_table_filters_jumps_counts_and_downloads(debugger, trace):
    app, masks = debugger, holds(trace)
    falls = np.flatnonzero(masks["falls"]).tolist()
    app.page.get_by_label("Filter the iterations").select_option("falls")
    rows = app.page.locator(".tb-iterations tbody tr")
    assert rows.evaluate_all("rows => rows.map(row => Number(row.dataset.iteration))") == falls
    headings = app.page.locator(".tb-iterations th")
    assert "E" not in headings.all_inner_texts()
    app.page.get_by_label("Show E").check()
    expect(headings.last).to_have_text("E")
    shown = float(rows.first.locator("td").last.inner_text().replace(",", ""))
    assert shown == pytest.approx(trace.evaluations[falls[0]], abs=0.051)
    rows.nth(1).click()
    app.at(falls[1])
    with Path(app.download("Download CSV").path()).open(encoding="utf-8-sig") as file:
        records = list(csv.DictReader(file))
    columns = {
        "size": trace.sizes,
        "cost": trace.costs,
        "evaluation": trace.evaluations,
        "repairs": trace.rows["repairs"],
    }
    for column, values in columns.items():
        assert [float(record[column]) for record in records] == pytest.approx(values[falls].tolist(), abs=0.001)

    adjusted = trace.rows["move"] == Move.ADJUSTMENT
    counts = [adjusted.sum(), *((adjusted & masks[name]).sum() for name in ("rises", "falls", "best"))]
    cells = app.page.locator(".tb-counts tr", has_text="Adjustment").locator("td")
    assert cells.all_inner_texts() == [str(count) for count in counts]

    app.page.get_by_label("Filter the iterations").select_option("adjustment")
    entries = trace.rows["adjusted"]
    agent = INSTANCE.lists.other[entries[1]]
    app.page.get_by_label("Filter by a name").fill(INSTANCE.names[agent])
    involved = adjusted & ((INSTANCE.lists.other[entries] == agent) | (INSTANCE.lists.owner[entries] == agent))
    expect(rows).to_have_count(int(involved.sum()))


def test_a_second_run_is_laid_over_the_plots_without_disturbing_the_first(app):
    app.open("Search?sample=marriage-1000&at=20").wait_for_player()
    app.sidebar.get_by_text("Overlay a second run").click()
    expect(app.page.locator(".tb-other").first).to_contain_text("TBLS, seed 1")
    app.choose("Algorithm", "TBLS-E", app.page.locator(".st-key-second-run"))
    expect(app.page.locator(".tb-other").first).to_contain_text("TBLS-E, seed 1")
    app.press("ArrowRight")  # steps the player; it does not go on choosing algorithms
    app.at(21)
    second = solve(INSTANCE, "tbls-e", seed=1).trace
    assert app.plotted("second run", "y2") == dict(enumerate(second.costs[:22].tolist()))
    assert app.plotted("current", "y2") == dict(enumerate(solve(INSTANCE).trace.costs[:22].tolist()))


def test_the_first_difference_shows_both_moves_and_the_pairs_that_differ(app):
    first, second = solve(INSTANCE), solve(INSTANCE, disruption_probability=0.1)
    iteration = parting_of(first, second).first_move
    own, other = (set(run.trace.matching_at(iteration).tolist()) for run in (first, second))
    assert iteration > 0 and own != other
    app.open("Search?sample=marriage-1000&overlay_algorithm=tbls&overlay_disruption_probability=0.1&v=2")
    app.wait_for_player().click("First difference")
    app.at(iteration)
    expect(app.page.locator(".tb-two-runs")).to_contain_text("probability 0.1: By chance, a disruption")
    expect(app.page.locator(".tb-two-runs")).to_contain_text(app.sentence.inner_text())
    assert (app.pairs("only-first"), app.pairs("only-second")) == (own - other, other - own)
    app.sidebar.get_by_text("Overlay a second run").click()
    expect(app.button("Two runs")).to_be_hidden()
    expect(app.page.locator(".tb-iterations")).to_be_visible()


def test_the_worked_example_by_hand(app, table_1):
    def choose(name):
        app.page.get_by_role("button", name=name).focus()
        app.press("Enter")

    assert solve(table_1, seed=2).trace.sizes[0] != 2
    app.open("Search?sample=table-1&seed=2").wait_for_player().view("Steer")
    choose("Move w1 to the front of the tie in the list of m1")
    choose("Move m2 to the front of the tie in the list of w2")
    choose("Open with this order")
    expect(app.sentence).to_contain_text("as set by hand and Gale-Shapley matches 2 pairs")
    offers = app.page.locator(".tb-choices button")
    expect(offers).to_have_text(["Move m4 up in the list of w2", "Move w3 up in the list of m1"])
    choose("Move m4 up in the list of w2")
    expect(app.sentence).to_contain_text("m4, who was free, is moved by hand")
    app.press("Home")
    choose("Move m4 up in the list of w2")  # the same again, which leaves the run as it is
    app.at(1)
    expect(app.sentence).to_contain_text("the size rises to 3")
    expect(offers).to_have_text(["Move w3 up in the list of m1"])
    choose("Move w3 up in the list of m1")
    expect(app.sentence).to_contain_text("the size rises to 4")
    assert (app.lists()[0], app.lists()[5]) == ("(w3, w1), w2", "(m4, m2), m1")
    assert app.page.locator(".tb-root :focus").count() == 1

    choose("Move m2 to the front of the tie in the list of w2")
    choose("Continue with this order")
    expect(app.sentence).to_contain_text("Ties in the list of w2 are reordered by hand")
    expect(app.sentence).to_contain_text("the size falls to 3")
    choose("Undo the last")
    expect(app.position).to_have_text("Iteration 2 of 2")
    app.go("Results")
    app.page.get_by_text("All the figures").click()
    expect(app.page.get_by_text("TBLS with seed 2, and 3 moves by hand.")).to_be_visible()
    app.click("Clear 3 moves by hand")
    expect(app.page.get_by_text("TBLS with seed 2. ")).to_be_visible()
