"""Section 4.2 of the paper, on its Table 1."""

from collections import Counter

from tbls_core import solve
from tbls_core.model.metrics import measure
from tbls_core.runs.events import Event
from tests.core.solvers.search.views import ends, model_at, steps_of
from tests.small import couples_of


def adjustment(instance, entry):
    x, f = ends(instance, entry)
    return instance.names[f], instance.names[x]


def strict_list(instance, trace, iteration, name):
    return [instance.names[x] for x in model_at(instance, trace, iteration).S[instance.names.index(name)]]


def test_the_three_strategies(table_1):
    trace = solve(table_1).trace
    assert [(strict_list(table_1, trace, i, "m1"), strict_list(table_1, trace, i, "w2")) for i in range(3)] == [
        (["w1", "w3", "w2"], ["m2", "m4", "m1"]),
        (["w1", "w3", "w2"], ["m4", "m2", "m1"]),
        (["w3", "w1", "w2"], ["m4", "m2", "m1"]),
    ]


def test_the_three_matchings(table_1):
    result = solve(table_1)
    assert result.trace.sizes.tolist() == [2, 3, 4]
    assert [couples_of(table_1, result.trace.matching_at(i)) for i in range(3)] == [
        [("m1", "w1"), ("m2", "w2")],
        [("m1", "w1"), ("m2", "w4"), ("m4", "w2")],
        [("m1", "w3"), ("m2", "w4"), ("m3", "w1"), ("m4", "w2")],
    ]
    assert result.pairs == [("m1", "w3"), ("m2", "w4"), ("m3", "w1"), ("m4", "w2")]


def test_both_adjustment_sets(table_1):
    result = solve(table_1)
    offered = [
        {adjustment(table_1, entry) for event, entry in steps_of(result, i) if event is Event.CANDIDATE} for i in (1, 2)
    ]
    assert offered == [{("m4", "w2"), ("w3", "m1")}, {("w3", "m1")}]
    assert result.trace.rows["candidates"][1:].tolist() == [2, 1]
    assert [adjustment(table_1, entry) for entry in result.trace.rows["adjusted"][1:]] == [
        ("m4", "w2"),
        ("w3", "m1"),
    ]


def test_the_first_matching_costs_1(table_1):
    trace = solve(table_1).trace
    metrics = measure(table_1, trace.matching_at(0))
    assert (metrics.left_rank_sum, metrics.right_rank_sum, metrics.sex_equality_cost) == (3, 2, 1)
    assert trace.costs[0] == 1


def test_the_evaluation_function(table_1):
    trace = solve(table_1).trace
    big_m = (3 + 3) * (4 - 0.9 * 2)
    assert trace.evaluations.tolist() == [2 * big_m + 4, 3 * big_m + 2, 4 * big_m]


def test_tbls_e_adjusts_only_for_the_favoured_side(table_1):
    """M1 favours the women, so of its two adjustments TBLS-E may make only (w3, m1)."""
    chosen = {"tbls": Counter(), "tbls-e": Counter()}
    for algorithm, counts in chosen.items():
        for seed in range(200):
            trace = solve(table_1, algorithm, seed, disruption_probability=0).trace
            if trace.sizes[0] == 2:
                counts[adjustment(table_1, trace.rows["adjusted"][1])] += 1
    assert set(chosen["tbls"]) == {("m4", "w2"), ("w3", "m1")}
    assert set(chosen["tbls-e"]) == {("w3", "m1")}
