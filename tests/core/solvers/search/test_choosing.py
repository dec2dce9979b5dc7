import copy
import pickle
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbls_core import solve
from tbls_core.files.run_file import write_run
from tbls_core.files.samples import load_sample
from tbls_core.runs.events import Move
from tbls_core.runs.hand_moves import HandMove, moves_in_words, with_move
from tbls_core.teaching.trials import adjustments_in, trial
from tbls_ui.wording.results import provenance
from tests.core.files.files import read_run_file
from tests.small import couples_of, instances


@given(instances() | instances(one_to_one=True), st.booleans())
def test_a_rule_sees_what_the_search_offers_and_its_run_repeats_as_a_steered_one(instance, fairly):
    seen, chance, lists = [], random.Random(0), instance.lists

    def rule(moment):
        seen.append(moment)
        return chance.choice([*moment.adjustments, None])

    result = solve(instance, "tbls-e" if fairly and instance.one_to_one else "tbls", iterations=12, choose=rule)
    saved = read_run_file(write_run(result))
    again = trial(instance, saved.settings, saved.moves)
    assert (
        result.stable and again.iterations == result.iterations == len(seen) and again.trace.agrees_with(result.trace)
    )
    assert set(result.trace.rows["move"][1:].tolist()) <= {Move.HAND_ADJUSTMENT, Move.HAND_DISRUPTION}
    for at, moment in enumerate(seen):
        offered = [
            (instance.names[lists.other[each]], instance.names[lists.owner[each]])
            for each in adjustments_in(again, at + 1)
        ]
        assert sorted(each[:2] for each in moment.adjustments) == sorted(offered)
        assert (moment.iteration, moment.pairs) == (at + 1, couples_of(instance, result.trace.matching_at(at)))
        assert moment.list_of("w0", "right") == instance.ties(len(instance.left), result.trace.tie_breaking_at(at))


def test_the_worked_example_by_rule(table_1):
    result = solve(table_1, choose=lambda moment: moment.adjustments[0] if moment.adjustments else None)
    history = result.history()
    assert history[["agent", "owner", "side"]][1:].to_numpy().tolist() == [["m4", "w2", "left"], ["w3", "m1", "right"]]
    assert history["size"].tolist() == [2, 3, 4]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"choose": lambda _: ("m1", "w1", "left")}, ValueError, "iteration 1 the rule returned"),
        ({"choose": lambda _: 0}, ValueError, "one of moment.adjustments"),
        ({"choose": lambda moment: moment.list_of("Zed", "left")}, ValueError, "Nobody on the left"),
        ({"choose": "first"}, TypeError, "must be a function"),
        ({"choose": print, "algorithm": "tbls-plus"}, ValueError, "Use tbls or tbls-e"),
        ({"choose": print, "keep": []}, ValueError, "Leave one of them out"),
        ({"choose": lambda _: 1 / 0}, ZeroDivisionError, "division"),
    ],
)
def test_a_bad_rule_is_named(options, error, message):
    with pytest.raises(error, match=message):
        solve(load_sample("table-1"), **options)


def test_a_moment_that_is_kept_in_any_way_stays_as_it_was():
    instance, kept, seen = load_sample("lottery"), [], []

    def view(moment):
        partners = [moment.partners_of(name, "left") for name in instance.left]
        return partners, [moment.list_of(name, "right") for name in instance.right]

    def rule(moment):
        kept.append(copy.copy(moment) if moment.iteration % 2 else moment)
        seen.append(view(moment))
        return moment.adjustments[0] if moment.adjustments else None

    solve(instance, choose=rule, iterations=6)
    assert list(map(view, kept)) == seen and seen[0] != seen[-1]
    for moment, (partners, _) in zip(kept, seen, strict=True):
        assert moment.pairs == [
            (name, place) for name, own in zip(instance.left, partners, strict=True) for place in own
        ]


def test_a_run_carries_its_rules_name_into_a_file_and_past_moves_by_hand(table_1):
    def first(moment):
        return moment.adjustments[0]

    result = read_run_file(write_run(solve(table_1, choose=first)))
    assert "seed 0, and 2 moves by the rule “first”." in provenance(result)
    amended = with_move(pickle.loads(pickle.dumps(result.moves)), HandMove(2, ()))
    assert moves_in_words(amended) == "1 move by the rule “first” and 1 move by hand"
