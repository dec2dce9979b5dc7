"""Why a search is stuck, any moment of a long one, and the plots."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tbls_core import generate, solve
from tbls_core.explain.cycles import cycles_in, revisits
from tbls_core.files.samples import load_sample
from tbls_core.model.checker import check
from tbls_core.runs.events import Move
from tbls_core.solvers.search.windows import opened_at
from tbls_ui import show
from tbls_ui.player.replay import replay_html
from tests.small import couples_of

STUCK = "Search?n=1000&p1=0.99&p2=0.9&ties=short&instance_seed=0"
INSTANCE = generate(1000, p1=0.99, p2=0.9)


def test_cycles_are_shown_run_to_and_plotted(app):
    trace = solve(INSTANCE).trace
    cycles = cycles_in(trace)
    app.open(f"{STUCK}&view=debug").wait_for_player()
    expect(app.sentence).to_contain_text("leaving 45 men and 45 women free")
    app.page.get_by_label("Run until").select_option("cycle")
    for beginning in sorted(row for cycle in cycles for row in cycle.beginnings.tolist())[:3]:
        app.click("Run on")
        app.at(beginning)
    app.click("Cycles (91%)")
    first = app.page.locator(".tb-cycles tr").nth(1)
    expect(first).to_contain_text("w850 up in the list of m760 and w582 up in the list of m760")
    expect(first).to_contain_text(f"{len(cycles[0].rows)}26%")
    app.scrub(200)
    again = np.cumsum(revisits(trace))
    for measure, values in {
        "candidates": trace.rows["candidates"][150],
        "repairs": trace.rows["repairs"][150],
        "leftSum": trace.rows["left_sum"][150],
        "rightSum": trace.rows["right_sum"][150],
        "revisits": again[150] - again[50],
    }.items():
        app.page.get_by_label("The second plot").select_option(measure)
        app.scrub(150)
        assert app.plotted("current", "y2")[150] == values, measure
    disruptions = np.flatnonzero(np.isin(trace.rows["move"][:151], [Move.CHANCE_DISRUPTION, Move.FORCED_DISRUPTION]))
    assert set() < set(app.marked("disruption")) <= set(disruptions.tolist())
    app.click("Iterations")
    app.click("Last iteration")
    expect(app.page.locator(".tb-iterations tbody tr")).to_have_count(50)
    app.scrub(1000)
    app.page.locator("h1").click()
    axis = "figure => figure.layout.xaxis.range"
    app.press("+", "+")
    assert app.page.locator(".tb-figure").evaluate(axis) == [625, 1375]
    app.press("0")
    assert app.page.locator(".tb-figure").evaluate(axis)[1] >= 3000


@pytest.mark.parametrize("sample", ["lottery", "residents"])
def test_a_chain_is_shortest_its_blockers_are_the_checkers_and_an_open_one_places_one_more(app, sample):
    instance = load_sample(sample)
    start = solve(instance, iterations=0)
    graph = start.to_networkx()
    app.open(f"Search?sample={sample}&view=debug").wait_for_player().click("Place one more")
    choice, label, verdicts = app.page.get_by_label("The free agent"), app.page.locator(".tb-what-if"), set()
    free = [int(value) for value in choice.locator("option").evaluate_all("all => all.map(each => each.value)")]
    for agent in free:
        choice.select_option(str(agent))
        if (moves := shortest(instance, graph, agent)) is None:
            expect(app.page.get_by_text("No chain exists")).to_be_visible()
            continue
        added, after = app.pairs("added"), couples_of(instance, app.pairs("added", "matched"))
        verdict = check(instance, after)
        assert (len(added), len(after), verdict.faults) == (moves, start.size + 1, ())
        name = instance.names[agent]
        expect(label).to_have_text(f"If {name} were placed: {len(after)} pairs. The run has {start.size}.")
        told = app.page.locator(".tb-one-more ul .tb-pair").all_inner_texts()
        assert set(told) == set(map("–".join, verdict.blocking_pairs))
        verdicts.add(verdict.stable)
    assert True in verdicts
    app.click("Find a free agent whose chain nothing blocks")
    app.click("Make this move by hand")
    expect(app.sentence).to_contain_text(f"the size rises to {start.size + 1}")
    expect(label).to_be_empty()
    assert len(app.pairs("added", "matched")) == start.size + 1


def shortest(instance, graph, agent):
    """The moves in a shortest augmenting path."""
    node = ("left" if agent < len(instance.left) else "right", instance.names[agent])
    movers, seen, moves = {node}, {node}, 0

    def neighbours(nodes, matched):
        return {other for each in nodes for other, edge in graph[each].items() if edge["matched"] == matched}

    while movers:
        asked, moves = neighbours(movers, False), moves + 1
        if any(len(neighbours([each], True)) < graph.nodes[each]["capacity"] for each in asked):
            return moves
        movers = neighbours(asked, True) - seen
        seen |= movers
    return None


def test_any_iteration_of_a_million_is_opened_stepped_into_steered_and_linked(app):
    result = solve(INSTANCE, "tbls-plus")
    app.open(f"{STUCK}&algorithm=tbls-plus&at=300").wait_for_player()
    for iteration, size in [gain for gain in result.trace.gains if gain[0] > 300][:2]:
        app.click("Next improvement")
        app.at(iteration)
        expect(app.sentence).to_contain_text(f"the size rises to {size}, the largest yet")
    app.set("Go to iteration", "383,520")
    app.at(383_520)
    opened = opened_at(result, 383_520)
    (entry,) = opened.rows["adjusted"][opened.is_single & (opened.rows["iteration"] == 383_520)]
    expect(app.sentence).to_contain_text(f"in the list of {INSTANCE.names[INSTANCE.lists.owner[entry]]};")
    axis = app.page.locator(".tb-figure").evaluate("figure => figure.layout.xaxis")
    assert "logarithmic" in axis["title"]["text"] and axis["ticktext"][-3:] == ["1K", "10K", "100K"]
    assert axis["tickvals"][-3:] == pytest.approx([3, 4, 5], abs=0.001)
    app.view("Debug")
    made = app.page.locator(".tb-counts td:nth-child(2)").all_inner_texts()
    assert sum(int(count.replace(",", "")) for count in made) == 1_000_000
    app.view("Step in")
    app.press("ArrowRight", "ArrowRight")
    expect(app.sentence).to_contain_text("moves to the front of the tie")
    app.view("Steer")
    app.page.locator(".tb-preferences button").nth(1).click()
    app.click("Continue with this order")
    app.at(383_521)
    expect(app.sentence).to_contain_text("by hand")
    expect(app.page).to_have_url(re.compile(r"moves=383521-\d+&moment=383521&view=steer"))
    told = app.sentence.inner_text()
    app.page.reload()
    app.wait_for_player().at(383_521)
    expect(app.sentence).to_have_text(told)
    app.click("Undo the last")
    app.at(383_520)
    app.view("Watch")
    app.scrub(app.iteration() + 150)
    app.click("Step forward")
    app.at(383_671)


def test_a_replay_and_a_notebook_land_on_each_gain_with_no_server(visitor):
    result = solve(INSTANCE, "tbls-plus", iterations=5000)
    app = visitor("")
    app.page.set_content(replay_html(result))
    app.wait_for_player().scrub(300)
    for iteration, size in (gain for gain in result.trace.gains if gain[0] > 300):
        app.click("Next improvement")
        app.at(iteration)
        expect(app.sentence).to_contain_text(f"the size rises to {size}")
    app = visitor("")
    app.page.set_content(show(solve(load_sample("table-1")))._repr_html_())
    frame = app.page.frame_locator("iframe")
    frame.get_by_role("button", name="Step in").click()
    expect(frame.locator(".tb-sentence")).to_contain_text("Nobody is matched yet")


def test_a_run_made_by_a_rule_is_saved_and_opens_in_the_app(app, tmp_path):
    result = solve(INSTANCE, choose=lambda moment: moment.adjustments[-1] if moment.iteration % 5 else None)
    for name in ("ruled.json", "ruled.HTML"):
        show(result).save(tmp_path / name)
    with pytest.raises(ValueError, match=r"must end in \.json"):
        show(result).save(tmp_path / "ruled.csv")
    app.open("Instance").upload("ruled.json", (tmp_path / "ruled.json").read_text(encoding="utf-8"))
    expect(app.heading).to_contain_text(INSTANCE.title)
    app.search()
    expect(app.sidebar.get_by_role("button", name="Clear 3,000 moves by the rule “unnamed”")).to_be_visible()
    for page in (None, tmp_path / "ruled.HTML"):
        if page:
            app.page.goto(page.as_uri())
        app.wait_for_player().scrub(2999)
        expect(app.sentence).to_contain_text(re.compile(f"by the rule “unnamed”.* {result.trace.sizes[2999]}"))
