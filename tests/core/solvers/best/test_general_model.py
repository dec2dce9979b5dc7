"""Every combination of capacities on the left, supervisors, minimums and rules on pairs, against enumeration."""

import random
from functools import cache
from itertools import pairwise
from unittest.mock import patch

import highspy
import numpy as np
import pytest

from benchmarks.markets import Market, with_minimums, with_several_each, with_supervisors
from tbls_core import Instance, solve
from tbls_core.compiled.chance import seeded
from tbls_core.flows.assignment import best_assignment, completed, open_bounds
from tbls_core.flows.trimming import trimmed
from tbls_core.flows.vacancies import without_waste
from tbls_core.model.checker import check
from tbls_core.model.problem import Problem
from tbls_core.runs.keeping import problem_of
from tbls_core.solvers.best.cooling import cool, for_goal
from tbls_core.solvers.best.proposals import lottery
from tbls_core.solvers.exact.stability import stable_model
from tests.general import KINDS, GeneralDefinition, general
from tests.small import couples_of

GOALS = ("ranks", "first-choices", "worst-off")
SEEDS = range(18)  # with each goal, with and without keeping, and with and without fixed and barred pairs

every_kind = pytest.mark.parametrize("kind", KINDS, ids=str)


@cache
def case(seed, kind):
    data = general(seed, kind)
    definition = GeneralDefinition(data)
    return Instance.from_dict(data), definition, definition.stable_matchings()


def asked(seed, definition):
    """A goal and, for every other seed, any matching at all to keep."""
    keep = sorted(random.Random(seed).choice(list(definition.matchings()))) if seed % 2 else None
    return GOALS[seed // 6 % 3], keep


@every_kind
def test_the_checker_agrees_with_the_definition_on_every_matching(kind):
    blocked = 0
    for seed in SEEDS:
        instance, definition, _ = case(seed, kind)
        for couples in definition.matchings():
            verdict = check(instance, couples)
            assert not verdict.faults and not verdict.broken_limits, seed
            assert set(verdict.blocking_pairs) == definition.blocking_pairs(couples), (seed, couples)
            blocked += not verdict.stable
    assert blocked > 20


@every_kind
def test_best_is_the_best_and_proves_it(kind):
    for seed in SEEDS:
        instance, definition, stable = case(seed, kind)
        goal, keep = asked(seed, definition)
        result = solve(instance, "best", seed, goal=goal, keep=keep)
        assert set(result.pairs) in stable, seed
        merits = [definition.merit(couples, goal, keep or ()) for couples in (set(result.pairs), *stable)]
        assert merits[0] == min(merits), seed
        assert result.stable and result.optimal and result.goal_proven, seed


@every_kind
def test_the_search_alone_is_stable_and_claims_only_what_is_so(kind):
    for seed in SEEDS:
        instance, definition, stable = case(seed, kind)
        goal, keep = asked(seed, definition)
        with patch("tbls_core.solvers.best.stages._TINY_PAIRS", -1):
            result = solve(instance, "best", seed, seed % 5, goal=goal, keep=keep)
        best = min(definition.merit(couples, goal, keep or ()) for couples in stable)
        assert set(result.pairs) in stable and result.upper_bound >= -best[0], seed
        assert not result.goal_proven or definition.merit(set(result.pairs), goal, keep or ()) == best, seed
        assert set(couples_of(instance, result.bettered)) in stable, seed


def test_trimming_counts_one_seat_for_a_student_who_takes_several_and_lists_one_place():
    left = {"Ana": ["Oak"], "Bo": ["Oak", "Elm"], "Cy": ["Oak"], "Di": ["Elm"]}
    right = {"Oak": ["Ana", "Bo", "Cy"], "Elm": [["Bo", "Di"]]}
    data = {"left": left, "right": right, "capacities": {"Oak": 3}, "left_capacities": {"Ana": 3}}
    instance = Instance.from_dict(data)
    part, bound = completed(trimmed(Problem.of(instance)))
    only_stable = [("Ana", "Oak"), ("Bo", "Oak"), ("Cy", "Oak"), ("Di", "Elm")]
    assert (sorted(couples_of(instance, part.pairs)), bound) == (only_stable, 4)


@every_kind
def test_exact_places_the_most_and_comes_nearest_to_the_minimums(kind):
    for seed in SEEDS:
        instance, definition, stable = case(seed, kind)
        result = solve(instance, "exact", seed, iterations=0)
        assert set(result.pairs) in stable and result.optimal, seed
        assert definition.merit(set(result.pairs))[:2] == min(definition.merit(each)[:2] for each in stable), seed


@every_kind
def test_a_lottery_is_stable(kind):
    for seed in SEEDS:
        instance, _, stable = case(seed, kind)
        assert set(couples_of(instance, lottery(Problem.of(instance), seed))) in stable, seed


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind.under_minimum != "close"], ids=str)
def test_the_flow_finds_the_best_of_all_assignments(kind):
    for seed in SEEDS:
        instance, definition, _ = case(seed, kind)
        goal, keep = asked(seed, definition)
        problem = problem_of(instance, goal, keep)
        found = set(couples_of(instance, completed(best_assignment(problem, open_bounds(problem)))))
        merits = [definition.merit(couples, goal, keep or ()) for couples in definition.matchings()]
        assert definition.merit(found, goal, keep or ()) == min(merits), seed


@every_kind
def test_the_integer_model_has_the_stable_matchings_as_its_solutions_and_takes_them_as_hints(kind):
    for seed in SEEDS[:8]:
        instance, definition, stable = case(seed, kind)
        pairs = couples_of(instance, range(instance.lists.pair_count))
        model, highs = stable_model(Problem.of(instance)), highspy.Highs()
        highs.silent()
        model.load_into(highs)
        for couples in list(definition.matchings())[::5] if pairs else []:
            chosen = np.array([pair in couples for pair in pairs], float)
            highs.changeColsBounds(len(pairs), model.pairs, chosen, chosen)
            highs.run()
            assert (highs.getModelStatus() == highspy.HighsModelStatus.kOptimal) == (couples in stable), seed
        for couples in stable[:3]:
            values = model.values_of(np.flatnonzero([pair in couples for pair in pairs])).astype(float)
            highs.changeColsBounds(model.width, np.arange(model.width), values, values)
            highs.run()
            assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal, seed


MARKETS = {
    "supervisors": with_supervisors(Market(300, 120, 6, 3, 5, seats=1.5), 1),
    "three each": with_several_each(Market(250, 30, 9, 3, 5, popularity=0.7, seats=3), 1, 3),
    "fill": with_minimums(Market(300, 38, 6, 3, 5, seats=1.1), 1, "fill"),
    "close": with_minimums(Market(300, 38, 6, 3, 5, seats=1.1), 1, "close"),
}


@pytest.mark.parametrize("name", MARKETS)
def test_the_annealing_improves_on_a_lottery_and_keeps_a_true_score(name):
    problem = Problem.of(MARKETS[name])
    opening = lottery(problem, 0)
    found = [each for each in cool(problem, opening, for_goal(problem, opening), 40, seeded(0)) if each is not None]
    scores = [problem.score(each) for each in (opening, *found)]
    assert len(found) > 1 and all(later < earlier for earlier, later in pairwise(scores))
    mended = completed(without_waste(problem, found[-1]))
    assert problem.is_stable(mended) and len(mended) >= len(found[-1]) > len(opening)


def test_with_keep_it_places_no_fewer_than_afresh_even_if_its_own_search_finds_nothing():
    def only_afresh(problem, *arguments):
        return cool(problem, *arguments) if problem.kept is None else iter(lambda: None, 0)

    instance = MARKETS["supervisors"]
    keep = couples_of(instance, lottery(Problem.of(instance), 5))
    with (
        patch("tbls_core.solvers.best.cooling.ROUND", 20_000),
        patch("tbls_core.solvers.best.stages.cool", only_afresh),
    ):
        early, kept = (solve(instance, "best", 5, iterations, keep=keep) for iterations in (100, None))
        assert early.size < solve(instance, "best", 5).size <= kept.size
