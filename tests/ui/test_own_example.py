"""The lessons on a teacher's own example, without a browser."""

import json
import re
from dataclasses import replace

import pytest

from tbls_core import Instance, generate, stable_matchings
from tbls_core.files import read_instance
from tbls_core.files.samples import load_sample
from tbls_core.files.text.packed import packed
from tbls_core.model.checker import check
from tbls_ui.learn.classic import _toggle_pair
from tbls_ui.shell import page
from tests.small import couples_of
from tests.ui.test_pages import by_link, press, said

WITH_TIES = ("blocking-pairs", "ties", "adjustment", "disruption", "fairness")
ODD_NAMES = replace(
    generate(4, p1=0.4, p2=0.6, seed=1), left=("*Ana*", "[b](c)", "$x$", "7"), right=("<b>", "`d`", "7", "*Ana*")
)
SQUARE = {"left": {"a": [["X", "Y"]], "b": ["X", "Y"]}, "right": {"X": ["a", "b"], "Y": ["b", "a"]}}


def lesson_on(instance, topic):
    app = by_link(f"lesson={topic}&lists={packed(instance)}", page.LEARN)
    for toggle in app.toggle:
        if toggle.label == "Use my own example":
            assert not toggle.set_value(True).run().exception
    return app


def drawn(app):
    """What the first graph or player was sent."""
    sent = (json.loads(part.proto.json) for part in app.get("bidi_component") if part.proto.json)
    return next(data for data in sent if "market" in data)


def reveal_all(app):
    while label := next((button.label for button in app.button if button.label.startswith("Show")), None):
        press(app, label)
    return said(app)


@pytest.mark.parametrize("topic", WITH_TIES)
def test_a_lesson_draws_the_example_and_keeps_its_names_as_text(topic):
    app = lesson_on(ODD_NAMES, topic)
    reveal_all(app)
    assert "[b](c)" in json.dumps(drawn(app)["market"])
    words = [element.value for element in (*app.markdown, *app.info, *app.success)]
    words += [button.label for button in app.button]
    words += [text for radio in app.radio for text in (radio.label, *radio.options)]
    assert not [text for text in words if re.search(r"\*Ana\*|\[b\]|\$x\$|<b>|`d`", text)]


@pytest.mark.parametrize(
    ("instance", "topic", "reason"),
    [
        (generate(13, 3), "blocking-pairs", "it has 13 residents, and a lesson has room for 12"),
        (read_instance("a: X\n\nX 0: a"), "blocking-pairs", "no pair can be made"),
        (Instance.from_dict(SQUARE | {"fixed": [["a", "X"]]}), "ties", "it has fixed pairs"),
        (generate(3, p1=0, p2=0), "adjustment", "it has no ties"),
        (generate(4, 2, p1=0), "fairness", "h1 takes 2 partners"),
        (read_instance("a: X Y\nb: Y X\n\nX: (a b)\nY: (a b)"), "fairness", "the options have no preferences"),
        (Instance.from_dict(SQUARE), "lattice", "it has ties"),
        (Instance.from_dict(SQUARE | {"left_capacities": {"a": 2}}), "kinds-of-stability", "a takes 2 partners"),
    ],
)
def test_a_lesson_says_why_an_example_does_not_suit(instance, topic, reason):
    app = lesson_on(instance, topic)
    assert reason in app.main.caption[0].value and not app.toggle


def test_clicking_lines_keeps_within_the_capacities_on_both_sides():
    data = generate(4, 3, p1=0, seed=2, left_capacity=2).to_dict()
    instance, matching = Instance.from_dict(data | {"capacities": {"c1": 0, "c2": 2, "c3": 3}}), set()
    for pair in range(instance.lists.pair_count):
        _toggle_pair(instance, matching, pair)
        couples = couples_of(instance, sorted(matching))
        assert not check(instance, couples).faults
        assert (pair in matching) == (couples_of(instance, [pair])[0][1] != "c1")
    assert len(matching) == 5


def test_the_vote_decides_each_tie_and_every_outcome_is_counted():
    instance = read_instance("a: X\nb: X Y\nc: X Z\n\nX 2: (b c a)\nY: b\nZ: c")
    app = lesson_on(instance, "ties")
    assert "makes **2 pairs" in reveal_all(app)
    assert f"All {len(list(stable_matchings(instance)))} weakly stable matchings.** Their sizes differ" in said(app)
    vote = app.main.radio[0]
    assert "makes **3 pairs" in reveal_all(vote.set_value(vote.value + vote.options.index("a")).run())


def test_outcomes_that_cannot_all_be_listed_are_not_claimed_to_be():
    assert "would take too long" in reveal_all(lesson_on(generate(9, p1=0, p2=1, ties="long"), "ties"))
    assert "only if the students take one" in reveal_all(lesson_on(generate(4, 3, p1=0, left_capacity=2), "ties"))


def test_the_search_lessons_find_a_lottery_that_makes_their_point_or_say_that_none_does():
    stuck = replace(load_sample("disruption"), title="Mine")
    app = lesson_on(stuck, "disruption")
    assert "**4 pairs**" in reveal_all(app) and not app.main.caption
    assert "**5 pairs**" in reveal_all(app.toggle[0].set_value(True).run())

    app = lesson_on(read_instance("a: X Y\nb: X\n\nX: (b a)\nY: a"), "adjustment")
    press(app, "Move b up in the list of X")
    assert "**1 → 2**. Nobody is free" in said(app)

    for topic, words in (("adjustment", "needed no adjustment"), ("disruption", "Disruptions gain nothing")):
        assert words in lesson_on(Instance.from_dict(SQUARE), topic).main.caption[0].value
