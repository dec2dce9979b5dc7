import pytest

from tbls_core import Instance, generate, solve
from tbls_core.algorithms import ALGORITHMS
from tbls_core.files import read_instance
from tbls_core.files.samples import load_sample
from tbls_core.model.metrics import Metrics
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings


def test_metrics_by_hand():
    instance = read_instance("a: (X Y) Z\nb: X Z\nc: X\nd: X\n\nX 2: c a b d\nY 0: a\nZ 3: (a b)")
    result = solve(instance)
    assert result.pairs == [("a", "X"), ("b", "Z"), ("c", "X")]
    assert result.metrics == Metrics(
        size=3,
        unmatched_left=1,
        unfilled_places=2,
        left_rank_sum=4,
        right_rank_sum=4,
        worst_left_rank=2,
        worst_right_rank=2,
        first_choices=2,
    )
    assert (result.sex_equality_cost, result.metrics.favoured_side, result.metrics.total_rank) == (0, None, 8)
    assert (instance.largest_matching_size, result.upper_bound, result.optimal) == (4, 3, True)


@pytest.mark.parametrize("proposing", ["left", "right"])
def test_the_side_with_the_lower_rank_sum_is_favoured(proposing):
    metrics = solve(read_instance("a: X Y\nb: Y X\n\nX: b a\nY: a b"), "gs", proposing=proposing).metrics
    assert (metrics.favoured_side, metrics.sex_equality_cost, metrics.worst_rank) == (proposing, 2, 2)


def test_the_bound_is_computed_only_when_asked_for(monkeypatch):
    calls = []
    monkeypatch.setattr("tbls_core.model.instance.maximum_matching_size", lambda *given: calls.append(given) or 999)
    result = solve(generate(1000, p1=0.99))
    assert result.stable and result.pairs and not calls
    assert (result.upper_bound, result.optimal, len(calls)) == (999, False, 1)


def test_a_result_reports_what_the_checker_found(table_1):
    good = solve(table_1)
    bad = Result.checked(table_1, good.settings, good.matching[1:], good.trace, good.stop)
    assert not bad.stable and not bad.optimal


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("a:\n\nX:", 0),
        ("a: X\n\nX: a", 1),
        ("a: X\n\nX 0: a", 0),
        ("a: X Y\n\nX 0: a\nY: a", 1),
        ("a:\nb:\nc: X\n\nX: c\nY:", 1),
    ],
)
def test_degenerate_instances(algorithm, text, size):
    result = solve(read_instance(text), algorithm)
    assert (result.size, result.stable, result.optimal) == (size, True, True)


def test_why_a_run_stopped(table_1):
    hard = load_sample("marriage-1000")
    assert solve(table_1).stop is Stop.SIDE_FULL
    assert solve(load_sample("projects")).stop is Stop.SIDE_FULL  # with places left on the other side
    assert (solve(hard, iterations=7).stop, solve(hard, iterations=7).iterations) == (Stop.ITERATION_LIMIT, 7)
    assert solve(hard, "gs").stop is Stop.SINGLE_PASS
    assert solve(hard, time_limit=0).stop is Stop.OUT_OF_TIME


def test_a_master_list_has_one_answer():
    names = [str(number) for number in range(400)]
    instance = Instance.from_dict({"left": dict.fromkeys(names, names), "right": dict.fromkeys(names, names)})
    for algorithm in ("tbls", "tbls-e"):
        assert solve(instance, algorithm).pairs == [(name, name) for name in names]


@pytest.mark.parametrize(
    ("n", "m", "expected"), [(100, None, (1, 1)), (1000, None, (5, 5)), (100, 10, (1, 1)), (1000, 30, (5, 1))]
)
def test_disruption_sizes_follow_the_papers_table(n, m, expected):
    assert Settings().disrupted(generate(n, m, p1=0.99)) == expected


def test_the_base_algorithm_can_be_chosen():
    instance = generate(100, p1=0, p2=0)
    assert solve(instance, "tbls", base="pdb").pairs == solve(instance, "tbls-e").pairs != solve(instance).pairs
    assert solve(instance, "tbls-e", base="gs").pairs == solve(instance).pairs


def test_the_size_ratio_sets_big_m(table_1):
    assert solve(table_1, size_ratio=0.5).trace.big_m == (3 + 3) * (4 - 0.5 * 2)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"algorithm": "fast"}, "one of tbls, tbls-e, .*mca, not 'fast'"),
        ({"seed": -1}, "The seed must be a whole number"),
        ({"seed": 1.5}, "The seed must be a whole number"),
        ({"iterations": "10"}, "iterations must be a whole number"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"disruption_probability": 1.1}, "from 0 to 1"),
        ({"size_ratio": 2}, "size ratio"),
        ({"disrupted_right": -1}, "disrupted on the right"),
        ({"repair_budget": -1}, "repair budget"),
        ({"proposing": "men"}, "left, right"),
        ({"algorithm": "gs", "base": "pdb"}, "no base algorithm"),
        ({"algorithm": "tbls-e"}, "TBLS-E is for one-to-one instances, but City General has 4 places"),
        ({"base": "pdb"}, "PDB is for one-to-one instances"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        solve(load_sample("residents"), **settings)


def test_a_dictionary_is_not_an_instance():
    with pytest.raises(TypeError, match="from_dict"):
        solve({"left": {}, "right": {}})
