from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from tbls_core import Instance, generate, solve
from tbls_core.runs.events import Event
from tests.core.solvers.search.views import ends, model_at, steps_of
from tests.small import Definition, instances


@given(instances(), st.integers(0, 1000), st.sampled_from(["left", "right"]))
def test_gale_shapley_is_best_for_the_side_that_proposes(instance, seed, proposing):
    result = solve(instance, "gs", seed, proposing=proposing)
    model = model_at(instance, result.trace, 0)
    strict = {instance.names[v]: [instance.names[x] for x in model.S[v]] for v in model.V}
    data = instance.to_dict()
    data |= {side: {name: strict[name] for name in data[side]} for side in ("left", "right")}
    definition = Definition(Instance.from_dict(data))
    # What is best for one side is worst for the other.
    extreme = min if proposing == "left" else max
    expected = extreme(definition.stable_matchings(), key=lambda pairs: sum(definition.left[u][w] for u, w in pairs))
    assert result.pairs == expected
    assert result.iterations == 0


def test_the_proposing_side_gets_its_first_choices():
    instance = Instance.from_dict(
        {"left": {"a": ["X", "Y"], "b": ["Y", "X"]}, "right": {"X": ["b", "a"], "Y": ["a", "b"]}}
    )
    assert solve(instance, "gs").pairs == [("a", "X"), ("b", "Y")]
    assert solve(instance, "gs", proposing="right").pairs == [("a", "Y"), ("b", "X")]


@pytest.mark.parametrize("seed", range(30))
def test_pdb_makes_the_same_proposals_as_the_transcription(seed):
    instance = generate(25, p1=(0.0, 0.5, 0.85)[seed % 3], seed=seed)
    result = solve(instance, "tbls-e", seed, iterations=0)
    proposers = [ends(instance, entry)[0] for event, entry in steps_of(result, 0) if event is Event.PROPOSED]
    trace = result.trace
    model = model_at(instance, trace, 0)
    found, model.M = model.M, [set() for _ in model.V]
    assert model.pdb(u_first=proposers[0] in model.U) == len(proposers) == trace.rows["examined"][0]
    assert found == model.M


def test_pdb_is_fairer_than_gale_shapley():
    markets = [generate(100, p1=0, p2=0, seed=seed) for seed in range(10)]
    costs = {a: np.mean([solve(m, a, iterations=0).sex_equality_cost for m in markets]) for a in ("gs", "tbls-e")}
    assert costs["tbls-e"] < costs["gs"] / 3


def test_the_lottery_is_fair():
    instance = Instance.from_dict({"left": {"a": ["X"], "b": ["X"], "c": ["X"]}, "right": {"X": [["a", "b", "c"]]}})
    orders = Counter(tuple(solve(instance, "gs", seed).trace.tie_breaking_at(0)) for seed in range(1200))
    assert len(orders) == 6
    assert chisquare(list(orders.values())).pvalue > 0.01
