"""The compiled search and the transcription draw different random numbers, so they agree in distribution."""

from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from tbls_core import Instance, generate, solve
from tbls_core.runs.events import Move
from tests.core.solvers.search.views import ends
from tests.transcription import Transcription


def standard_errors(differences):
    return np.mean(differences) / (np.std(differences, ddof=1) / np.sqrt(len(differences)))


@pytest.mark.parametrize(
    ("algorithm", "configuration"),
    [
        ("tbls", {"n": 60, "p1": 0.92, "p2": 0.7}),
        ("tbls", {"n": 60, "p1": 0.95, "p2": 0.6, "ties": "long"}),
        ("tbls", {"n": 80, "m": 16, "p1": 0.85, "p2": 0.7}),
        ("tbls", {"n": 50, "m": 25, "p1": 0.85, "p2": 0.7, "left_capacity": 2}),
        ("tbls", {"n": 40, "m": 40, "p1": 0.85, "p2": 0.6, "ties": "long", "left_capacity": 3}),
        ("tbls-e", {"n": 60, "p1": 0.92, "p2": 0.7}),
    ],
)
def test_mean_size_and_cost_agree_with_the_transcription(algorithm, configuration):
    size_gaps, cost_gaps, gains = [], [], []
    for seed in range(150):
        instance = generate(**configuration, seed=seed)
        result = solve(instance, algorithm, seed, iterations=60)
        model = Transcription(instance, seed, equitable=algorithm == "tbls-e")
        best = model.main(60)
        size_gaps.append(result.size - len(best))
        cost_gaps.append(result.sex_equality_cost - abs(sum(model.r[u][w] - model.r[w][u] for u, w in best)))
        gains.append(result.size - result.trace.sizes[0])
    assert abs(standard_errors(size_gaps)) < 3
    assert abs(standard_errors(cost_gaps)) < 3
    assert abs(np.mean(size_gaps)) < 0.1 * np.mean(gains), "the gap should be small beside what the search gains"


def test_adjustments_are_drawn_as_from_the_balanced_set():
    """Whatever the lottery, H has two free places and three adjustments, and K one of each."""
    instance = Instance.from_dict(
        {
            "left": {"a": [["A", "H"]], "b": [["B", "H"]], "c": [["C", "H"]], "d": [["D", "K"]], "e": []},
            "right": {"A": ["a"], "B": ["b"], "C": ["c"], "D": ["d"], "H": ["a", "b", "c"], "K": ["d"]},
            "capacities": {"H": 2},
        }
    )
    drawn = Counter()
    for seed in range(12_000):
        trace = solve(instance, seed=seed, iterations=1, disruption_probability=0).trace
        if {instance.names[w] for w in instance.lists.other[trace.matching_at(0)]} == set("ABCD"):
            drawn[instance.names[ends(instance, trace.rows["adjusted"][1])[0]]] += 1
    observed = np.array([drawn[name] for name in "abcd"])
    assert chisquare(observed, observed.sum() * np.array([2, 2, 2, 3]) / 9).pvalue > 0.01
    assert chisquare(observed).pvalue < 0.01, "the sample should be large enough to tell this from a uniform draw"


@pytest.mark.parametrize("probability", [0, 0.05, 0.4, 1])
def test_disruptions_come_at_the_set_rate(probability):
    moves = solve(generate(1000, p1=0.99), disruption_probability=probability).trace.rows["move"][1:]
    assert np.mean(moves == Move.CHANCE_DISRUPTION) == pytest.approx(probability, abs=0.02)
