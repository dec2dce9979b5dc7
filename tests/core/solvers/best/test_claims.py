"""Cases in which a short cut of ``best`` does not apply, and would give a wrong answer or a false proof."""

import pytest

from benchmarks.markets import Market
from tbls_core import Instance, generate, solve
from tbls_core.runs.keeping import problem_of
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
    data = generate(90, p1=0.8, p2=0.8, seed=1).to_dict()
    places = list(data["right"])
    del data["right"]
    supervisors = {f"Dr {at}": {"capacity": 2, "places": places[at : at + 3]} for at in range(0, len(places), 3)}
    result = solve(Instance.from_dict(data | {"supervisors": supervisors}), "best", iterations=19, goal="equal")
    assert result.stable and result.size == 60


@pytest.mark.parametrize("seed", range(4))
def test_the_opening_lottery_lets_the_pairs_to_keep_win_their_ties(seed):
    instance = Instance.from_dict({"left": {name: [[*"WXYZ"]] for name in "abcde"}})
    keep = [("a", "Z"), ("b", "Y"), ("d", "X"), ("e", "W")]
    assert sorted(couples_of(instance, lottery(problem_of(instance, "ranks", keep), seed))) == keep


def test_the_search_for_size_goes_on_when_it_is_one_short_of_the_bound():
    cases = 0
    for seed in range(12):
        instance = generate(40, p1=0.8, p2=0.8, seed=seed)
        opening = solve(instance, "best", seed, iterations=0)
        if opening.size == opening.upper_bound - 1:
            cases += 1
            assert solve(instance, "best", seed, iterations=10).size == opening.upper_bound, seed
    assert cases >= 2


def test_a_large_run_that_is_cut_short_between_two_polishings_wastes_no_choice():
    instance = Market(400, 30, 9, 3, 10).instance(0)
    for iterations in (5, 15):
        assert solve(instance, "best", iterations=iterations).could_gain == []
