"""Each algorithm declares what it honours. Given more, it refuses by name and says which to use."""

import pytest

from tbls_core import Instance, generate, solve
from tbls_core.algorithms import ALGORITHMS

LISTS = generate(8, 4, p1=0.3, seed=1).to_dict()
SEVERAL_EACH = generate(8, 4, p1=0.3, seed=1, left_capacity=2)
MINIMUMS = LISTS | {"minimums": dict.fromkeys(LISTS["right"], 1)}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_several_places_each(algorithm):
    if algorithm in ("tbls", "tbls-plus", "gs", "best", "exact"):
        result = solve(SEVERAL_EACH, algorithm, iterations=20)
        assert result.stable and result.size > 8
    else:
        with pytest.raises(ValueError, match=r"(?s)one partner, but .* takes 2.*Use "):
            solve(SEVERAL_EACH, algorithm)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_enforced_minimums(algorithm):
    instance = Instance.from_dict(MINIMUMS | {"under_minimum": "fill"})
    if algorithm in ("best", "exact"):
        assert solve(instance, algorithm).stable
    else:
        with pytest.raises(ValueError, match=r"(?s)cannot enforce minimums.*best"):
            solve(instance, algorithm)


def test_minimums_that_are_only_reported_change_no_run():
    assert solve(Instance.from_dict(MINIMUMS), "tbls").pairs == solve(Instance.from_dict(LISTS), "tbls").pairs


def test_a_name_appears_once_for_each_of_its_pairs_and_once_if_it_has_none():
    data = {"left": {"Ana": ["Oak", "Elm"], "Bo": []}, "left_capacities": {"Ana": 2}}
    result = solve(Instance.from_dict(data))
    assert result.pairs == [("Ana", "Oak"), ("Ana", "Elm")]
    assert result.to_frame().iloc[:, 0].tolist() == ["Ana", "Ana", "Bo"]
