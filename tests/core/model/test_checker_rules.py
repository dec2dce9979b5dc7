"""The checker on matchings that break a rule. The tests by enumeration give it only those that keep every rule."""

import numpy as np
import pytest

from tbls_core import Instance
from tbls_core.model.checker import check, is_stable
from tests.small import couples_of

EVERYONE_WANTS_OAK = {
    "left": {"Ana": ["Oak"], "Bo": ["Oak"], "Cy": ["Oak"]},
    "right": {"Oak": [["Ana", "Bo", "Cy"]]},
    "capacities": {"Oak": 2},
}
CLOSING = EVERYONE_WANTS_OAK | {"minimums": {"Oak": 2}, "under_minimum": "close"}
SUPERVISED = {
    "left": {"Ana": ["Oak"], "Bo": ["Elm"], "Cy": ["Yew"]},
    "supervisors": {"Dr Wu": {"capacity": 1, "places": ["Oak", "Elm", "Yew"]}},
}
ONE_WHO_IS_TOO_FEW = {
    "left": {"Ana": ["Oak"]},
    "capacities": {"Oak": 2},
    "minimums": {"Oak": 2},
    "under_minimum": "close",
}


@pytest.mark.parametrize(
    ("data", "stable", "one_too_many"),
    [
        (EVERYONE_WANTS_OAK, [("Ana", "Oak"), ("Bo", "Oak")], ("Cy", "Oak")),
        (SUPERVISED, [("Ana", "Oak")], ("Bo", "Elm")),
        (ONE_WHO_IS_TOO_FEW, [], ("Ana", "Oak")),
    ],
    ids=["over a capacity", "over a supervisor's limit", "open under a minimum"],
)
def test_a_matching_that_breaks_a_rule_is_not_stable_by_name_or_by_number(data, stable, one_too_many):
    instance = Instance.from_dict(data)
    pairs = couples_of(instance, range(instance.lists.pair_count))
    for couples, expected in ((stable, True), ([*stable, one_too_many], False)):
        numbers = np.flatnonzero([pair in couples for pair in pairs])
        assert check(instance, couples).stable == expected
        assert is_stable(instance.lists, instance.limits, instance.minimums, numbers) == expected


def test_a_place_that_runs_under_its_minimum_is_named():
    verdict = check(Instance.from_dict(ONE_WHO_IS_TOO_FEW), [("Ana", "Oak")])
    assert verdict.broken_limits == ("Oak has 1, under its minimum, and is not closed.",)


def test_over_a_limit_the_blocking_pairs_are_those_without_supervisors():
    verdict = check(Instance.from_dict(SUPERVISED), [("Ana", "Oak"), ("Bo", "Elm")])
    assert verdict.broken_limits and verdict.blocking_pairs == (("Cy", "Yew"),)


def test_a_fixed_pair_that_is_missing_blocks_even_if_minimums_need_the_student_elsewhere():
    data = {"left": {"Ana": ["Oak", "Elm", "Yew"]}, "left_capacities": {"Ana": 2}, "fixed": [["Ana", "Oak"]]}
    instance = Instance.from_dict(data | {"minimums": {"Elm": 1, "Yew": 1}, "under_minimum": "fill"})
    assert check(instance, [("Ana", "Elm"), ("Ana", "Yew")]).blocking_pairs == (("Ana", "Oak"),)


def test_a_pair_that_is_given_twice_is_a_fault_even_within_the_capacities():
    instance = Instance.from_dict(EVERYONE_WANTS_OAK | {"left_capacities": {"Ana": 2}})
    assert check(instance, [("Ana", "Oak")] * 2).faults == ("Ana and Oak are paired more than once.",)


@pytest.mark.parametrize("data", [SUPERVISED, CLOSING], ids=["supervisors", "minimums"])
def test_the_stricter_kinds_are_refused_where_they_are_not_defined(data):
    with pytest.raises(ValueError, match="kind of stability"):
        check(Instance.from_dict(data), [], "strong")
