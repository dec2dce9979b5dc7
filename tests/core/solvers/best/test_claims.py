"""Cases in which a short cut of ``best`` does not apply, and would give a wrong answer or a false proof."""

import pytest

from benchmarks.markets import Market, with_supervisors
from tbls_core import Instance, solve
from tbls_core.model.problem import Problem
from tbls_core.runs.keeping import problem_of
from tbls_core.solvers.best.progress import Progress
from tbls_core.solvers.best.proposals import lottery
from tbls_core.solvers.exact.proof import Proof
from tests.small import couples_of


def test_a_supervisor_s_tie_between_students_of_different_places_can_be_broken_to_place_more():
    supervisor = {"capacity": 1, "places": ["Oak", "Elm"], "preferences": [["Ana", "Bo"]]}
    data = {"left": {"Ana": ["Oak"], "Bo": ["Elm", "Yew"]}, "supervisors": {"Dr Wu": supervisor}}
    for seed in range(8):
        assert solve(Instance.from_dict(data), "best", seed).pairs == [("Ana", "Oak"), ("Bo", "Yew")]


def test_the_goal_equal_is_not_settled_by_proposals_even_without_ties():
    left = {"a": [*"XYZ"], "b": [*"YZX"], "c": [*"ZXY"]}
    right = {"X": [*"bca"], "Y": [*"cab"], "Z": [*"abc"]}
    result = solve(Instance.from_dict({"left": left, "right": right}), "best", goal="equal")
    assert result.pairs == [("a", "Y"), ("b", "Z"), ("c", "X")] and result.sex_equality_cost == 0


@pytest.mark.slow
def test_a_proof_that_is_given_up_proves_nothing(monkeypatch):
    instance, begin, proofs = Market(50, 12, 6, 6, 5).instance(2), Proof.__init__, []

    def begin_with_no_effort(proof, *arguments, **options):
        proofs.append(proof)
        begin(proof, *arguments, **options | {"effort": 0})

    monkeypatch.setattr(Proof, "__init__", begin_with_no_effort)
    result = solve(instance, "best", iterations=40)
    assert proofs and not proofs[0].goal_proven
    assert result.stable and not result.goal_proven


def test_the_goal_equal_honours_supervisors_although_its_search_knows_only_the_lists():
    instance = with_supervisors(Market(100, 100, 6, 3, 5), 1)
    assert solve(instance, iterations=100).verdict.broken_limits, "the limits should bind"
    assert solve(instance, "best", iterations=18, goal="equal").stable


@pytest.mark.parametrize("seed", range(4))
def test_the_opening_lottery_lets_the_pairs_to_keep_win_their_ties(seed):
    instance = Instance.from_dict({"left": {name: [[*"WXYZ"]] for name in "abcde"}})
    keep = [("a", "Z"), ("b", "Y"), ("d", "X"), ("e", "W")]
    assert sorted(couples_of(instance, lottery(problem_of(instance, "ranks", keep), seed))) == keep


def test_a_size_that_is_one_short_of_the_bound_is_not_taken_as_proven():
    instance = Instance.from_dict({"left": {"Ana": ["Oak", "Elm"], "Bo": ["Oak"]}})
    openings = [Progress(instance, Problem.of(instance), seed) for seed in range(8)]
    assert {(len(opening.best), opening.size_proven) for opening in openings} == {(1, False), (2, True)}


def test_a_large_run_that_is_cut_short_between_two_polishings_wastes_no_choice():
    instance = Market(400, 30, 9, 3, 10).instance(0)
    for iterations in (5, 15):
        assert solve(instance, "best", iterations=iterations).could_gain == []
