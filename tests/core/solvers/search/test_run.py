import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tbls_core import generate, solve
from tbls_core.runs.events import Detail, Event
from tbls_core.runs.result import Stop
from tbls_core.runs.settings import Settings
from tbls_core.solver import prepare
from tbls_core.solvers.search.loop import search_until
from tbls_core.solvers.search.run import Run, retraced
from tests.core.solvers.search.views import steps_of, stepwise

MARKET = generate(300, p1=0.98, seed=3)


def contents(trace):
    return trace.rows.tolist(), trace.kinds.tolist(), trace.subjects.tolist()


@pytest.mark.parametrize("algorithm", ["tbls", "tbls-e"])
def test_slicing_and_extending_change_nothing(algorithm):
    run = Run(MARKET, Settings(algorithm, seed=5, iterations=100))
    assert list(stepwise(run)) == list(range(101))
    early = run.result()
    before = contents(early.trace)
    run.extend(9000)
    assert not run.finished
    run.finish()
    assert contents(run.trace()) == contents(solve(MARKET, algorithm, seed=5, iterations=9000).trace)
    assert contents(early.trace) == before, "a result already handed out must not change"


def test_another_seed_gives_another_run():
    assert contents(solve(MARKET, seed=1).trace) != contents(solve(MARKET, seed=2).trace)


def test_a_run_cannot_be_cut_back():
    run = Run(MARKET, Settings(iterations=50))
    run.finish()
    with pytest.raises(ValueError, match="already past"):
        run.extend(49)


def test_a_cancelled_run_has_a_stable_result():
    run = Run(MARKET, Settings(iterations=10**8))
    run.advance()
    result = run.result()
    assert result.stop is Stop.EARLY
    assert result.stable
    assert 0 < result.iterations < 10**8


def test_a_time_limited_run_is_repeated_by_its_iteration_count():
    limited = solve(MARKET, iterations=10**8, time_limit=0.02)
    assert limited.stop is Stop.OUT_OF_TIME
    assert solve(MARKET, iterations=limited.iterations).pairs == limited.pairs


def test_threads_can_share_a_run():
    run = Run(MARKET, Settings(iterations=40_000))
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(lambda _: run.finish(), range(3)))
    assert contents(run.trace()) == contents(solve(MARKET, iterations=40_000).trace)


def test_the_search_releases_the_gil():
    prepare("tbls")
    assert search_until._compiled.targetoptions["nogil"]


def test_a_pickled_instance_needs_no_second_compilation():
    prepare("tbls")
    assert solve(pickle.loads(pickle.dumps(MARKET))).pairs == solve(MARKET).pairs
    assert len(search_until._compiled.signatures) == 1


def test_a_small_budget_forces_the_fall_back():
    assert not solve(MARKET).trace.rows["fell_back"].any()
    assert solve(MARKET, iterations=100, repair_budget=0).trace.rows["fell_back"].sum() > 50


def test_the_budget_is_what_the_base_algorithm_examined_or_the_floor(table_1):
    steps = steps_of(solve(MARKET), 0)
    assert solve(MARKET).trace.repair_budget == sum(event is Event.PROPOSED for event, _ in steps) > 200
    assert solve(table_1).trace.repair_budget == 200


def test_detail_changes_nothing_and_ends_with_its_allowance():
    result = solve(MARKET, iterations=200)
    whole, cut = (retraced(result, Detail(50, steps), last=200) for steps in (10**6, 1000))
    assert whole.agrees_with(result.trace) and cut.agrees_with(result.trace)
    assert not whole.agrees_with(solve(MARKET, seed=1, iterations=200).trace)
    assert np.flatnonzero(whole.rows["detailed"]).tolist() == list(range(50, 201))
    detailed = np.flatnonzero(cut.rows["detailed"]).tolist()
    assert detailed == list(range(50, detailed[-1] + 1)) and detailed[-1] < 200
    assert (cut.kinds > Event.REMOVED).sum() == 1000
    assert all(cut.events(iteration) == whole.events(iteration) for iteration in detailed)


def test_an_iteration_outside_the_run_is_refused(table_1):
    trace = solve(table_1).trace
    for iteration in (-1, 3):
        with pytest.raises(IndexError, match="0 to 2"):
            trace.matching_at(iteration)


@pytest.mark.parametrize("configuration", [{"p1": 0.999}, {"m": 30, "p2": 1.0, "ties": "long"}, {"m": 30}])
def test_a_trace_at_n_10000_stays_under_20_mb(configuration):
    assert solve(generate(10_000, **configuration)).trace.nbytes < 20e6
