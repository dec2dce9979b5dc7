"""Inside an iteration, the screen against the Python state."""

import re
from itertools import groupby, pairwise

import pytest
from playwright.sync_api import expect

from tbls_core import generate, solve
from tbls_core.files.samples import load_sample
from tbls_core.runs.events import Event
from tests.core.solvers.search.views import steps_of


def expected_steps(result, iteration):
    """(line of pseudocode, matching after it) for each step, from the events alone."""
    now = set(result.trace.matching_at(iteration - 1).tolist()) if iteration else set()
    adjusting = result.trace.rows["adjusted"][iteration] >= 0
    opening = ["candidates", *(["choose", "promote"] if adjusting else ["unlucky", "disrupt"])]
    steps = [[line, now] for line in (opening if iteration else ["lottery", "lottery"])]
    starts = {
        Event.EXAMINED: ["examine"],
        Event.BLOCKING: ["blocking", "removal"],
        Event.PROPOSED: ["accept"],
        Event.FELL_BACK: ["fallback"],
    }
    for event, subject in steps_of(result, iteration):
        steps += [[line, now] for line in starts.get(event, [])]
        now = {Event.JOINED: now | {subject}, Event.LEFT: now - {subject}, Event.FELL_BACK: set()}.get(event, now)
        steps[-1] = ["refuse" if event is Event.REFUSED else steps[-1][0], now]
    return [*steps, ["compare" if iteration else "opened", now]]


def written_lists(instance, order):
    def written(tie):
        return f"({', '.join(tie)})" if len(tie) > 1 else tie[0]

    return {agent: ", ".join(map(written, instance.ties(agent, order))) for agent in range(len(instance.names))}


@pytest.mark.parametrize(
    ("sample", "settings", "iterations"),
    [
        ("residents", {}, [0, 3]),
        ("residents", {"proposing": "right", "repair_budget": 0, "disruption_probability": 0.5}, [1, 2]),
        ("disruption", {"algorithm": "tbls-e"}, [0, 1]),
    ],
)
def test_every_step_forwards_and_back(app, sample, settings, iterations):
    instance = load_sample(sample)
    result = solve(instance, **settings)
    app.open(f"Search?sample={sample}&" + "&".join(f"{key}={value}" for key, value in settings.items()))
    app.wait_for_player()
    for iteration in iterations:
        app.view("Watch")
        app.scrub(iteration)
        app.view("Step in")
        steps, sentences = expected_steps(result, iteration), {}
        forwards = list(range(len(steps)))
        for previous, index in zip([0, *forwards, *forwards[-2:0:-1]], [*forwards, *forwards[-2::-1]], strict=True):
            if index != previous:
                app.press("ArrowRight" if index > previous else "ArrowLeft")
            assert [app.line.get_attribute("data-line"), app.pairs("matched", "added")] == steps[index]
            assert sentences.setdefault(index, app.sentence.inner_text()) == app.sentence.inner_text()
            assert not re.search(r"undefined|NaN| [,.:]|  ", sentences[index])
            if iteration and index in (1, 2):
                assert app.lists() == written_lists(instance, result.trace.tie_breaking_at(iteration + index - 2))
        assert len([line for line, _ in groupby(line for line, _ in steps)]) > 3


def test_the_worked_example_in_words_lists_and_graph(app):
    app.open("Search?sample=table-1&at=1&step=1").wait_for_player()
    assert len(app.pairs("candidate")) == 2
    told = []
    for _ in range(10):
        told.append(app.sentence.inner_text())
        app.press("ArrowRight")
    assert told == [
        "A free agent who is tied with someone's partner can be moved ahead. "
        "That gives 2 adjustments: m4 in the list of w2 and w3 in the list of m1.",
        "The adjustment drawn at random is for m4, in the list of w2.",
        "m4 moves to the front of the tie in the list of w2: (m2, m4) becomes (m4, m2).",
        "The repair goes down the list of w2, looking for someone who would rather have w2 "
        "and whom w2 would rather have.",
        "w2 and m4 are a blocking pair: w2 has m4 ahead of m2 in a tie, and m4 is free.",
        "m4–w2 pair up, and m2–w2 part. That displaces m2, to be examined in turn.",
        "The repair goes down the list of m2, looking for someone who would rather have m2 "
        "and whom m2 would rather have.",
        "m2 and w4 are a blocking pair: m2 is free, and w4 is free.",
        "m2–w4 pair up. Both had room, so nobody is displaced.",
        "The matching is stable again, with 3 pairs. It scores 41.6 against the best's 30.4, so it becomes the best.",
    ]
    app.at(2)
    app.press("ArrowLeft")
    app.at(1)
    expect(app.line).to_have_attribute("data-line", "compare")
    app.page.get_by_label("Step within the iteration").fill("5")
    expect(app.page.locator(".tb-waiting")).to_have_text("To examine: m2")
    assert app.page.locator('[data-list="5"] .tb-partner').all_inner_texts() == ["m4"]
    app.press("Shift+ArrowLeft")
    app.at(0)
    app.speed(300)
    app.press("Space")
    expect(app.note).to_contain_text("The search stopped")


def test_the_steps_of_a_large_run_are_worked_out_on_request(app):
    result = solve(generate(10_000, p1=0.999))
    app.open("Search?n=10000&p1=0.999&at=2900").wait_for_player()
    app.view("Step in")
    steps = expected_steps(result, 2900)
    expect(app.page.locator(".tb-step-bar")).to_contain_text(f"Step 1 of {len(steps)}")
    for (_, before), (line, after) in pairwise(steps[:-1]):
        app.press("ArrowRight")
        assert (app.line.get_attribute("data-line"), app.pairs("added")) == (line, after - before)
    app.at(2900)
