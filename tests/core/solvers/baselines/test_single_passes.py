"""The single passes give stable matchings, and four of them place at least 2/3 of the most possible."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbls_core import Instance, generate, solve
from tbls_core.algorithms import ALGORITHMS
from tests.small import Definition, instances

TWO_THIRDS = ("gsa2", "gsm", "hpa", "asbm")


def fitting(names, instance):
    return [name for name in names if ALGORITHMS[name].fits(instance)]


def short_augmenting_paths(instance, couples):
    """The augmenting paths of three pairs that a larger stable matching could use. With none, 2/3 is assured."""
    rules, partner = Definition(instance), dict(couples)
    held = {w: [u for u, x in couples if x == w] for w in rules.right}
    return [
        (u, w, v, x)
        for u in rules.left.keys() - partner.keys()
        for w in rules.left[u]
        for v in held[w]
        for x in rules.left[v]
        if len(held[x]) < rules.capacity[x]
        and not (rules.right[w][v] < rules.right[w][u] and rules.left[v][w] < rules.left[v][x])
    ]


@given(st.booleans().flatmap(lambda one_to_one: instances(one_to_one=one_to_one)), st.integers(0, 99))
def test_against_brute_force(instance, seed):
    stable = Definition(instance).stable_matchings()
    most = max(map(len, stable))
    for name in fitting((*TWO_THIRDS, "ha", "pdb"), instance):
        result = solve(instance, name, seed)
        assert result.pairs in stable, name
        assert result.size * 3 >= most * 2 or name not in TWO_THIRDS, name


@pytest.mark.parametrize("m", [None, 4, 12])
def test_the_certificate_holds_for_the_four_and_not_for_a_lottery(m):
    lottery_failures = 0
    for seed in range(240):
        p1 = 1 - (2 + seed % 2) / (m or 30)
        instance = generate(30, m, p1, (0.3, 0.6, 0.9, 1)[seed // 2 % 4], ("short", "long")[seed // 8 % 2], seed)
        for name in fitting(TWO_THIRDS, instance):
            result = solve(instance, name, seed)
            assert result.stable and not short_augmenting_paths(instance, result.pairs), (name, seed)
        assert solve(instance, "ha", seed).stable
        lottery_failures += bool(short_augmenting_paths(instance, solve(instance, "gs", seed).pairs))
    assert lottery_failures > 50


def test_without_ties_each_gives_its_proposers_their_best():
    instance = generate(60, p1=0.3, p2=0)
    left, right = (solve(instance, "gs", proposing=side).pairs for side in ("left", "right"))
    assert left != right
    assert [solve(instance, name).pairs for name in ("gsa2", "gsm", "asbm", "ha", "hpa")] == [left] * 4 + [right]


@pytest.mark.parametrize("seed", range(6))
def test_ha_takes_the_emptiest_hospital_and_drops_who_has_somewhere_else_to_go(seed):
    spread = {name: [["X", "Y"]] for name in "abcd"}
    everyone = [list("abcd")]
    roomy = Instance.from_dict({"left": spread, "right": dict.fromkeys("XY", everyone), "capacities": {"X": 4, "Y": 4}})
    assert sorted(right for _, right in solve(roomy, "ha", seed).pairs) == list("XXYY")
    tight = Instance.from_dict({"left": {"a": ["X", "Y"], "b": ["X"]}, "right": {"X": [["a", "b"]], "Y": ["a"]}})
    assert solve(tight, "ha", seed).pairs == [("a", "Y"), ("b", "X")]
