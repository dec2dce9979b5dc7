"""Our own searches. The properties that all searches share are in test_properties.py."""

import numpy as np
import pytest
from hypothesis import given

from tbls_core import generate, solve
from tbls_core.files.run_file import write_run
from tbls_core.files.samples import load_sample
from tbls_core.model.checker import check
from tbls_core.runs.events import Move
from tbls_core.runs.result import Stop
from tbls_core.runs.settings import Settings
from tbls_core.solvers.search.run import Run
from tests.core.files.files import read_run_file
from tests.core.solvers.search.test_run import contents
from tests.core.solvers.search.views import model_at
from tests.small import Definition, couples_of, instances

SPARSE = generate(300, p1=0.98, seed=3)


@given(instances() | instances(one_to_one=True))
def test_small_instances_are_solved_outright(instance):
    definition = Definition(instance)
    assert solve(instance, "tbls-plus", iterations=20_000).size == max(map(len, definition.stable_matchings()))


@pytest.mark.parametrize(("ours", "published"), [("tbls-plus", "tbls"), ("tbls-e-plus", "tbls-e")])
def test_places_more_than_the_published_search(ours, published):
    instance = load_sample("marriage-1000")
    assert 1000 - solve(instance, ours, iterations=200_000).size < (1000 - solve(instance, published).size) / 2


def test_equality_is_not_bought_by_making_everybody_worse_off():
    results = [
        [solve(generate(200, p1=0.9, seed=s), a, iterations=40_000).metrics for s in range(5)]
        for a in ("tbls-e-plus", "tbls-e")
    ]
    assert [metrics.sex_equality_cost for metrics in results[0]] == [0] * 5
    assert np.mean([m.total_rank for m in results[0]]) < np.mean([m.total_rank for m in results[1]])


def test_the_best_is_by_size_then_cost_then_total_rank():
    trace = solve(SPARSE, "tbls-e-plus", iterations=300).trace
    keys = list(zip(-trace.sizes, trace.costs, trace.rows["left_sum"] + trace.rows["right_sum"], strict=True))
    assert trace.best_iteration == keys.index(min(keys))


def test_a_losing_move_is_undone_whole():
    trace = solve(SPARSE, "tbls-plus", iterations=300).trace
    undone = np.flatnonzero(trace.rows["undone"])
    assert len(undone) and {Move.ADJUSTMENT, Move.SIDESTEP} <= set(trace.rows["move"].tolist())
    for at in undone:
        assert trace.matching_at(at).tolist() == trace.matching_at(at - 1).tolist()
        assert trace.tie_breaking_at(at).tolist() == trace.tie_breaking_at(at - 1).tolist()


def test_it_stops_at_the_upper_bound_or_without_ties():
    result = solve(load_sample("hospitals-1000"), "tbls-plus")
    assert (result.stop, result.optimal) == (Stop.PROVEN, True) and result.iterations < 100_000
    strict = solve(generate(100, p1=0.95, p2=0), "tbls-plus")
    assert (strict.stop, strict.iterations, strict.optimal) == (Stop.NO_TIES, 0, True)
    assert strict.size < strict.instance.largest_matching_size


@pytest.mark.parametrize("instance", [SPARSE, generate(200, 60, p1=0.96, p2=0.7, seed=1)], ids=["smti", "hrt"])
def test_summaries_replay_to_stable_matchings_and_end_at_the_result(instance):
    result = solve(instance, "tbls-plus", iterations=30_000)
    trace = result.trace
    assert trace.iterations == 30_000 and (trace.rows["move"][301:] == Move.SUMMARY).all()
    assert (np.diff(trace.rows["iteration"]) > 0).all() and (np.diff(trace.sizes[301:]) >= 0).all()
    for row in range(301, trace.last + 1, 3):
        model = model_at(instance, trace, row)
        assert not any(model.blocks(u, w) for u in model.U for w in model.S[u])
        assert check(instance, couples_of(instance, trace.matching_at(row))).stable
    for row in (trace.last, trace.best_iteration):
        assert trace.matching_at(row).tolist() == result.matching.tolist()
    again = read_run_file(write_run(result))
    assert contents(again.trace) == contents(trace) and again.iterations == 30_000


def test_the_log_stays_small_however_long_the_run():
    short, long = (solve(SPARSE, "tbls-plus", iterations=count).trace for count in (30_000, 3_000_000))
    assert long.iterations == 3_000_000
    assert long.last < 500 and long.nbytes < 2 * short.nbytes


@pytest.mark.parametrize("algorithm", ["tbls-plus", "tbls-e-plus"])
def test_slicing_extending_and_time_limits_change_nothing(algorithm):
    run = Run(SPARSE, Settings(algorithm, iterations=777))
    run.finish()
    assert run.result().iterations == 777
    run.extend(20_000)
    run.finish()
    assert contents(run.trace()) == contents(solve(SPARSE, algorithm, iterations=20_000).trace)
    limited = solve(SPARSE, algorithm, time_limit=0.05)
    assert limited.stop is Stop.OUT_OF_TIME
    assert solve(SPARSE, algorithm, iterations=limited.iterations).pairs == limited.pairs
