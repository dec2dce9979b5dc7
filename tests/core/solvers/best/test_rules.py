"""Supervisors, fixed and barred pairs, and moving the fewest, against enumeration."""

import random
from unittest.mock import patch

import pytest

from tbls_core import Instance, solve
from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.checker import check
from tbls_core.model.goals import GOALS
from tbls_core.model.problem import Problem
from tbls_core.solvers.best.proposals import lottery
from tests.ruled import RuledDefinition, ruled
from tests.small import couples_of


def case(seed, goal="ranks", **kinds):
    data = ruled(seed, **kinds, **({"seats": (1, 1, 1, 0)} if goal == "equal" else {}))
    return Instance.from_dict(data), RuledDefinition(data)


def earlier_pairs(seed, definition):
    """Any matching at all, with someone who has since left and a place that has closed."""
    return [*random.Random(seed).choice(list(definition.matchings()))[1:], ("gone", "p0")]


def test_the_checker_agrees_with_the_definition_on_every_matching():
    blocked = 0
    for seed in range(120):
        instance, definition = case(seed, students=5)
        for couples in definition.matchings():
            verdict = check(instance, couples)
            assert not verdict.faults and not verdict.broken_limits
            assert set(verdict.blocking_pairs) == definition.blocking_pairs(couples), seed
            blocked += not verdict.stable
    assert blocked > 1000


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("supervisors", [False, True])
@pytest.mark.parametrize("keeps", [False, True])
def test_best_is_the_best_and_proves_it(goal, supervisors, keeps):
    for seed in range(70):
        instance, definition = case(seed, goal, supervisors=supervisors, pairs=seed % 3)
        keep = earlier_pairs(seed, definition) if keeps else None
        result, stable = solve(instance, "best", seed, goal=goal, keep=keep), definition.stable_matchings()
        assert result.pairs in stable, seed
        merits = [definition.merit(couples, goal, keep or ()) for couples in (result.pairs, *stable)]
        assert merits[0] == min(merits), seed
        assert result.stable and result.optimal and result.goal_proven, seed


@pytest.mark.parametrize("keeps", [False, True])
def test_before_the_solver_it_is_stable_and_claims_only_what_is_so(keeps):
    for seed in range(120):
        instance, definition = case(seed, supervisors=seed % 4)
        keep = earlier_pairs(seed, definition) if keeps else None
        with patch("tbls_core.solvers.best.stages._TINY_PAIRS", -1):
            result = solve(instance, "best", seed, seed % 9, keep=keep)
        stable = definition.stable_matchings()
        best = min(definition.merit(couples, keep=keep or ()) for couples in stable)
        assert result.pairs in stable and result.upper_bound >= -best[0], seed
        assert not result.goal_proven or definition.merit(result.pairs, keep=keep or ()) == best, seed
        assert couples_of(instance, result.bettered) in stable, seed


def test_a_lottery_honours_the_limits():
    for seed in range(200):
        instance, definition = case(seed)
        if instance.limits:
            assert couples_of(instance, lottery(Problem.of(instance), seed)) in definition.stable_matchings()


@pytest.mark.parametrize("name", ALGORITHMS)
def test_every_algorithm_obeys_fixed_and_barred_pairs(name):
    for seed in range(12):
        instance, definition = case(seed, "equal" if ALGORITHMS[name].one_to_one_only else "ranks", supervisors=False)
        result = solve(instance, name, seed, 300)
        assert result.stable or ALGORITHMS[name].may_stay_unstable
        assert result.stable == (result.pairs in definition.stable_matchings())


@pytest.mark.parametrize("name", ["tbls", "gs"])
def test_the_others_run_and_list_the_limits_that_they_break(name):
    broke = 0
    for seed in range(25):
        instance, definition = case(seed)
        result, stable = solve(instance, name, seed, 50), definition.stable_matchings()
        rest = {s: p for s, p in result.pairs if s not in definition.fixed}
        over = [each for each in definition.order if len(definition.held(rest, each)) > definition.room[each]]
        assert [line.split()[0] for line in result.verdict.broken_limits] == over
        assert result.stable == (result.pairs in stable) == (not over)
        assert result.upper_bound >= max(map(len, stable))
        broke += bool(over)
    assert broke > 3


@pytest.mark.parametrize(
    ("algorithm", "keep", "message"),
    [
        ("tbls", [], "Use the algorithm best"),
        ("best", "m1", "takes pairs of names"),
        ("best", [("m1",)], "two names"),
        ("best", [("m1", "w1"), ("m1", "w2")], "both 'w1' and 'w2'"),
    ],
)
def test_what_cannot_be_kept_is_named(table_1, algorithm, keep, message):
    with pytest.raises(ValueError, match=message):
        solve(table_1, algorithm, keep=keep)
