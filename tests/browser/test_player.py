import re

import pytest
from playwright.sync_api import expect

from tbls_core import solve
from tbls_core.files.samples import load_sample
from tests.browser.driver import VIEWPORT

LARGE = "marriage-1000"


def plot_point(app, iteration):
    """Where an iteration is on the screen."""
    box = app.page.locator(".tb-figure .nsewdrag").first.bounding_box()
    low, high = app.page.locator(".tb-figure").evaluate("figure => figure.layout.xaxis.range")
    return box["x"] + box["width"] * (iteration - low) / (high - low), box["y"] + box["height"] / 2


def test_the_worked_example_is_told_by_name(app):
    app.open("Search").wait_for_player()
    expect(app.sentence).to_have_text(
        "A lottery breaks the ties and Gale-Shapley matches 2 pairs, leaving m3, m4, w3 and w4 free."
    )
    app.click("Step forward")
    expect(app.sentence).to_have_text(
        "m4, who was free, moves to the front of a tie in the list of w2; "
        "m4–w2 and m2–w4 pair up while m2–w2 part, so the size rises to 3, the largest yet."
    )
    app.page.locator('[data-agent="5"] .tb-dot').hover()
    expect(app.page.get_by_role("tooltip")).to_contain_text("w2 · with m4(m4, m2), m1")
    app.page.keyboard.press("ArrowLeft")
    expect(app.page.get_by_role("tooltip")).to_contain_text("w2 · with m2(m2, m4), m1")
    app.page.keyboard.press("End")
    expect(app.page.locator(".tb-ending")).to_contain_text("one side has no free place left")


def test_the_screen_equals_the_python_state_wherever_it_jumps(app):
    instance = load_sample("residents")
    trace, lists = solve(instance).trace, instance.lists
    app.search_sample("residents")
    places = app.page.locator(".tb-diagram .tb-agent").evaluate_all("all => all.map(g => g.getAttribute('transform'))")
    for iteration in (3, 120, 119, 7, trace.iterations, 1):
        app.scrub(iteration)
        now, before = (set(trace.matching_at(i).tolist()) for i in (iteration, iteration - 1))
        assert (app.pairs("matched", "added"), app.pairs("added"), app.pairs("removed")) == (
            now,
            now - before,
            before - now,
        )
        load = [sum(agent in (lists.owner[pair], lists.other[pair]) for pair in now) for agent in range(19)]
        assert app.agents(".tb-free") == {agent for agent in range(19) if load[agent] < lists.capacity[agent]}
        assert app.page.locator(".tb-seat.tb-taken").count() == len(now)
        assert app.page.locator(".tb-seat").count() == instance.places
        best = trace.rows["best_iteration"][: iteration + 1]
        for axis, series in (("y", trace.sizes), ("y2", trace.rows["left_sum"] / trace.sizes)):
            assert app.plotted("current", axis) == dict(enumerate(series[: iteration + 1].tolist()))
            assert app.plotted("best", axis) == dict(enumerate(series[best].tolist()))
    assert places == app.page.locator(".tb-diagram .tb-agent").evaluate_all(
        "all => all.map(g => g.getAttribute('transform'))"
    )


def test_disruptions_and_fall_backs_are_told(app):
    app.search_sample("disruption")
    app.page.keyboard.press("ArrowRight")
    expect(app.sentence).to_have_text(
        re.compile(r"With no adjustment to make, a disruption reshuffles the ties of m\d")
    )
    app.sidebar.get_by_text("Advanced").click()
    app.set("Repair budget, in list entries", 0)
    app.at(0)
    fell_back = solve(load_sample("disruption"), repair_budget=0).trace.rows["fell_back"]
    app.scrub(int(fell_back.argmax()))
    expect(app.sentence).to_contain_text("Gale-Shapley starts afresh")


def test_buttons_and_keys(app):
    trace = solve(load_sample("lottery")).trace
    app.search_sample("lottery")
    for action, iteration in (("Last iteration", 8), ("Step back", 7), ("First iteration", 0), ("Step back", 0)):
        app.page.get_by_role("button", name=action).click(force=True)
        app.at(iteration)
    for size in (7, 8, 9, 10):
        app.click("Next improvement")
        app.at(trace.sizes.tolist().index(size))
    expect(app.page.get_by_role("button", name="Next improvement")).to_be_disabled()
    for key, iteration in (("Home", 0), ("ArrowRight", 1), ("n", 3), ("ArrowLeft", 2)):
        app.page.keyboard.press(key)
        app.at(iteration)
    app.page.keyboard.press("Space")
    expect(app.page.get_by_role("button", name="Pause")).to_be_visible()
    app.page.keyboard.press("Space")
    paused = app.iteration()
    app.speed(300)
    app.page.wait_for_timeout(300)
    assert app.iteration() == paused < 8
    app.page.get_by_label("Seed", exact=True).press("ArrowRight")  # belongs to the field
    assert app.iteration() == paused
    app.click("Play")
    app.at(8)
    expect(app.page.get_by_role("button", name="Play", exact=True)).to_be_visible()


def test_playback_needs_no_server_and_never_blanks(app):
    sent = []
    app.page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    app.search_sample(LARGE)
    app.settle()
    assert sent
    sent.clear()
    app.page.on("request", lambda request: sent.append(request.url))
    app.speed(60)
    app.click("Play")
    watched = app.watch_playback(1.5)
    assert watched["iterations"] > 1
    assert (watched["blank"], watched["outOfStep"], sent) == (0, 0, [])


def test_a_click_on_a_plot_jumps_and_a_zoom_survives_playback(app):
    app.search_sample(LARGE)
    app.scrub(100)
    app.page.mouse.click(*plot_point(app, 62))
    app.at(62)
    app.page.mouse.move(*plot_point(app, 40))
    app.page.mouse.down()
    app.page.mouse.move(*plot_point(app, 80), steps=4)
    app.page.mouse.up()
    expect(app.page.get_by_role("button", name="Reset zoom")).to_be_visible()
    app.at(62)
    app.speed(3000)
    app.click("Play")
    app.at(3000)
    zoom = "figure => figure.layout.xaxis.range"
    assert app.page.locator(".tb-figure").evaluate(zoom) == pytest.approx([40, 80], abs=1)
    app.page.mouse.click(*plot_point(app, 50))
    app.at(50)
    app.click("Reset zoom")
    assert app.page.locator(".tb-figure").evaluate(zoom)[1] >= 3000


def test_a_long_plot_is_thinned_without_losing_its_extremes(app):
    costs = solve(load_sample(LARGE)).trace.costs
    app.search_sample(LARGE)
    app.scrub(3000)
    plotted = app.plotted("current", "y2")
    assert len(plotted) < 1000
    assert all(costs[iteration] == cost for iteration, cost in plotted.items())
    assert (min(plotted.values()), max(plotted.values())) == (costs.min(), costs.max())


def test_a_large_graph_shows_the_step_or_an_agent_found_by_name(app):
    instance = load_sample(LARGE)
    trace, lists = solve(instance).trace, instance.lists
    app.search_sample(LARGE)
    app.scrub(40)
    now, before = (set(trace.matching_at(i).tolist()) for i in (40, 39))
    assert (app.pairs("added"), app.pairs("removed")) == (now - before, before - now) != (set(), set())
    assert len(app.agents()) < 40
    finder = app.page.get_by_label("Follow by name")
    finder.fill("W77")
    agent = instance.names.index("w77")
    expect(app.page.locator(".tb-caption")).to_have_text("The list of w77")
    assert {agent, *lists.other[lists.start[agent] : lists.start[agent + 1]].tolist()} <= app.agents()
    finder.fill("nobody")
    expect(app.page.get_by_text("No such name")).to_be_visible()
    expect(app.page.locator(".tb-caption")).to_have_text(re.compile("What this step touched"))


@pytest.mark.parametrize("sample", ["table-1", "residents", "hospitals-1000"])
def test_everything_is_in_view_without_scrolling(app, sample):
    app.search_sample(sample)
    app.page.keyboard.press("End")
    for part in (".tb-graph", ".tb-plots", ".tb-sentence", ".tb-ending", ".tb-controls"):
        box = app.page.locator(part).bounding_box()
        assert box["height"] > 10
        assert box["y"] >= 0 and box["y"] + box["height"] <= VIEWPORT["height"]
        assert box["x"] + box["width"] <= VIEWPORT["width"]
    for download in ("Download replay", "Save run file"):
        expect(app.button(download)).to_be_in_viewport(ratio=1)


def test_the_run_and_the_position_outlast_other_pages_and_an_extension(app):
    app.sample(load_sample(LARGE).title)
    app.search()
    app.set("Seed", 7)
    app.set("Iteration limit", 500)
    expect(app.position).to_have_text("Iteration 0 of 500")
    app.scrub(321)
    app.go("Results")
    size = solve(load_sample(LARGE), seed=7, iterations=500).size
    expect(app.page.get_by_text(f"{size} of 1,000 men placed")).to_be_visible()
    expect(app.page.get_by_label("Iteration limit", exact=True)).to_have_value("500")
    app.go("Instance")
    app.search()
    expect(app.position).to_have_text("Iteration 321 of 500")
    app.click("Search 3,000 more")
    expect(app.position).to_have_text("Iteration 321 of 3,500")
    app.set("Seed", 8)
    expect(app.position).to_have_text("Iteration 0 of 3,500")


def test_a_long_run_shows_progress_and_can_be_cancelled_and_continued(app):
    app.search_sample(LARGE)
    app.choose("Algorithm", "TBLS-E")
    app.sidebar.get_by_text("Advanced").click()
    app.set("Repair budget, in list entries", 0)  # every iteration then starts afresh
    app.set("Iteration limit", 200_000)
    expect(app.page.get_by_text(re.compile(r"Searching: iteration [\d,]+ of 200,000"))).to_be_visible()
    expect(app.sentence).to_have_count(0)
    app.click("Cancel and keep the best so far")
    app.wait_for_player()
    app.page.keyboard.press("End")
    expect(app.page.locator(".tb-ending")).to_contain_text("cancelled")
    assert 0 < app.iteration() < 200_000
    expect(app.page).to_have_url(re.compile(f"iterations=200000&.*cancelled={app.iteration()}&"))
    app.click("Continue the search")
    expect(app.page.get_by_text("Searching: iteration")).to_be_visible()
