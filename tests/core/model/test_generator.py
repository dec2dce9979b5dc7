"""The generator repeats for a seed, and its instances have the distributions that the paper describes."""

import tracemalloc
from collections import Counter
from dataclasses import asdict

import numpy as np
import pytest
from scipy.stats import chisquare

from tbls_core import Instance, InstanceError, generate
from tbls_core.experiments.presets import PRESETS


def tie_lengths(instance):
    """The length of every tie on both sides, except each list's last, which the end of the list may have cut."""
    return np.array([len(tie) for v in range(len(instance.names)) for tie in instance.ties(v)[:-1]])


def test_a_seed_names_one_instance():
    assert generate(seed=4) == generate(seed=4)
    assert generate(seed=4).to_dict()["left"] != generate(seed=5).to_dict()["left"]
    assert generate(4, p1=0.5).to_dict()["left"] == {
        "m1": ["w3", "w2", "w4"],
        "m2": [["w1", "w4"]],
        "m3": ["w4"],
        "m4": [["w2", "w4"]],
    }


@pytest.mark.parametrize("configuration", [{"n": 50}, {"n": 50, "m": 7}, {"n": 1}, {"n": 3, "m": 8, "p2": 1}])
def test_lists_are_mutual_and_well_formed(configuration):
    instance = generate(**configuration)
    again = Instance.from_dict(instance.to_dict())
    assert again == instance
    assert again.warnings == ()
    assert all(np.array_equal(before, after) for before, after in zip(instance.lists, again.lists, strict=True))


@pytest.mark.parametrize("p1", [0, 0.5, 0.95])
def test_p1_is_the_share_of_pairs_deleted(p1):
    assert generate(400, p1=p1).lists.pair_count == pytest.approx(400**2 * (1 - p1), rel=0.03)


@pytest.mark.parametrize("m", [None, 30, 5000])
def test_no_list_is_empty_however_sparse(m):
    assert np.diff(generate(500, m, p1=1 - 1e-12).lists.start).min() >= 1


def test_an_empty_list_is_drawn_again_without_bias():
    instance = generate(20_000, 3, p1=0.7)
    drawn = Counter(frozenset(sum(instance.ties(u), [])) for u in range(20_000))  # noqa: RUF017
    chances = np.array([0.3 ** len(names) * 0.7 ** (3 - len(names)) for names in drawn])
    assert len(drawn) == 7
    assert chisquare(list(drawn.values()), 20_000 * chances / chances.sum()).pvalue > 0.01


def test_lists_are_in_random_order():
    instance = generate(6000, 3, p1=0, p2=0)
    orders = Counter(str(instance.ties(u)) for u in range(6000))
    assert len(orders) == 6
    assert chisquare(list(orders.values())).pvalue > 0.01
    hospital_list = instance.lists.other[instance.lists.start[6000] : instance.lists.start[6001]]
    assert abs(np.corrcoef(hospital_list, np.arange(6000))[0, 1]) < 0.05


@pytest.mark.parametrize(("ties", "p2", "mean_added"), [("short", 0.8, 1.25), ("short", 0.2, 5), ("long", 0.8, 5)])
def test_ties_start_with_p2_and_have_geometric_lengths(ties, p2, mean_added):
    lengths = tie_lengths(generate(400, p1=0, p2=p2, ties=ties))
    assert np.mean(lengths > 1) == pytest.approx(p2, abs=0.01)
    assert np.mean(lengths[lengths > 1] - 1) == pytest.approx(mean_added, rel=0.03)
    assert np.mean(lengths[lengths > 1] == 2) == pytest.approx(1 / mean_added, abs=0.015)


def test_the_extremes_of_p2():
    assert set(tie_lengths(generate(40, p2=0))) == set(tie_lengths(generate(40, p2=0, ties="long"))) == {1}
    assert set(tie_lengths(generate(40, p2=1))) == {2}
    assert generate(40, p2=1, ties="long").lists.rank.max() == 1


def test_capacities_are_even_and_sum_to_n():
    assert list(generate(23, 5).to_dict()["capacities"].values()) == [5, 5, 5, 4, 4]


def test_memory_follows_the_pairs_not_the_grid():
    tracemalloc.start()
    instance = generate(30_000, p1=1 - 5 / 30_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500 * instance.lists.pair_count < 30_000**2 / 8


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 0}, "n must be a whole number from 1"),
        ({"m": 2.5}, "m must be a whole number"),
        ({"p1": 1}, "every list empty"),
        ({"p2": float("nan")}, "p2 must be a number from 0 to 1"),
        ({"ties": "medium"}, "short, long"),
        ({"seed": None}, "seed"),
        ({"n": 100_000, "p1": 0.5}, "5,000,000,000 acceptable pairs"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InstanceError, match=message):
        generate(**arguments)


def test_presets_cover_the_papers_400_configurations_and_its_scalability_runs():
    assert [len(preset.configurations) for preset in PRESETS.values()] == [60, 100, 140, 100, 10, 10]
    for preset in PRESETS.values():
        assert preset.typical in preset.configurations
        assert len(generate(**asdict(preset.typical)).left) == preset.typical.n
