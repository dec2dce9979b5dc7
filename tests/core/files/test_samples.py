"""Each sample makes the point that its description claims."""

import numpy as np
import pytest

from tbls_core import solve
from tbls_core.files.samples import SAMPLES, load_sample, sample_path
from tbls_core.files.text.json_format import write_json
from tbls_core.runs.events import Move


def lottery_mean(name):
    return np.mean([solve(load_sample(name), "gs", seed).size for seed in range(100)])


def test_every_file_is_offered():
    assert {path.stem for path in sample_path("table-1").parent.iterdir()} == set(SAMPLES)


@pytest.mark.parametrize("name", SAMPLES)
def test_is_described(name):
    instance = load_sample(name)
    assert instance.title and instance.description and not instance.warnings
    assert write_json(instance) == sample_path(name).read_text(encoding="utf-8")


def test_only_best_honours_the_supervisors():
    instance = load_sample("supervisors")
    assert solve(instance).verdict.broken_limits and solve(instance, "best").stable


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "supervisors"])
def test_beats_the_lottery(name):
    result = solve(load_sample(name))
    assert result.stable
    assert result.size > max(result.trace.sizes[0], lottery_mean(name))


def test_a_lottery_loses_much():
    assert round(lottery_mean("lottery")) == 7
    assert solve(load_sample("lottery")).size == 10


def test_only_a_disruption_escapes():
    instance = load_sample("disruption")
    result = solve(instance)
    assert (result.trace.sizes[0], result.trace.rows["move"][1], result.size) == (
        4,
        Move.FORCED_DISRUPTION,
        5,
    )
    assert solve(instance, disrupted_left=0, disrupted_right=0).size == 4


def test_fairness_matters():
    results = [solve(load_sample("fairness"), algorithm) for algorithm in ("tbls", "tbls-e")]
    assert [(result.size, result.sex_equality_cost) for result in results] == [(8, 17), (8, 1)]
