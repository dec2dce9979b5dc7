"""All the stable matchings, their lattice and the stricter verdicts, against brute force."""

from itertools import permutations

import pytest
from hypothesis import given

from tbls_core import Instance, generate, stable_matchings
from tbls_core.explain.enumeration import TooManyError, stable_pairs
from tbls_core.explain.lattice import lattice_of
from tbls_core.files.samples import load_sample
from tbls_core.model.checker import KINDS, check
from tests.small import Definition, couples_of, instances


@pytest.mark.parametrize("kind", KINDS)
@given(instance=instances())
def test_each_stable_matching_is_listed_once(instance, kind):
    assert sorted(stable_matchings(instance, kind)) == sorted(Definition(instance).stable_matchings(kind))


@pytest.mark.parametrize("seed", range(12))
def test_dense_instances_too(seed):
    instance = generate(5, 2 if seed % 3 == 0 else None, p1=0.1, p2=0.3, seed=seed)
    for kind in KINDS:
        assert sorted(stable_matchings(instance, kind)) == sorted(Definition(instance).stable_matchings(kind))


@given(instances(most=4))
def test_the_stricter_verdicts_name_the_pairs_that_the_definitions_do(instance):
    definition = Definition(instance)
    for couples in definition.matchings():
        for kind in KINDS:
            assert set(check(instance, couples, kind).blocking_pairs) == definition.stricter_blocking_pairs(
                couples, kind
            )


@pytest.mark.parametrize("hospitals", [None, 3])
def test_the_lattice_joins_those_with_none_between_by_one_rotation(hospitals):
    sizes = []
    for seed in range(60):
        instance = generate(6, hospitals, p1=0.05, p2=0, seed=seed)
        matchings, ranks = list(stable_pairs(instance)), Definition(instance).left
        named = [dict(couples_of(instance, matching)) for matching in matchings]
        ordered_pairs = permutations(range(len(matchings)), 2)
        above = {
            (a, b) for a, b in ordered_pairs if all(ranks[u][w] <= ranks[u][named[b][u]] for u, w in named[a].items())
        }
        diagram = lattice_of(instance, matchings)
        assert set(diagram.edges) == {
            (a, b) for a, b in above if not any((a, c) in above and (c, b) in above for c in diagram)
        }
        for upper, lower, rotation in diagram.edges(data="rotation"):
            left, taken = map(list, zip(*rotation, strict=True))
            assert set(matchings[upper]) - set(left) | set(taken) == set(matchings[lower])
            assert instance.lists.other[taken].tolist() == instance.lists.other[left[1:] + left[:1]].tolist()
        sizes.append(len(matchings))
    assert max(sizes) >= 3


def test_a_large_instance_without_ties_is_listed_and_a_vast_family_lazily():
    instance = generate(40, p1=0, p2=0)
    matchings = list(stable_matchings(instance))
    assert len(matchings) > 5 and all(check(instance, matching).stable for matching in matchings)
    left, right = ([f"{letter}{number}" for number in range(12)] for letter in "uw")
    all_tied = Instance.from_dict({"left": {u: [right] for u in left}, "right": {w: [left] for w in right}})
    assert len(next(stable_matchings(all_tied))) == 12 and list(stable_matchings(all_tied, "super")) == []
    with pytest.raises(TooManyError):
        list(stable_pairs(all_tied, effort=10_000))


@pytest.mark.parametrize(
    ("sample", "kind", "message"),
    [("marriage-100", "weak", "up to 60 men"), ("supervisors", "weak", "supervisors"), ("table-1", "firm", "strong")],
)
def test_what_cannot_be_listed_is_refused_at_once(sample, kind, message):
    with pytest.raises(ValueError, match=message):
        stable_matchings(load_sample(sample), kind)
