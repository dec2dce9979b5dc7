import csv
import threading

import numpy as np
import pytest
from hypothesis import given, settings

from tbls_core import generate, load, solve
from tbls_core.exact.proof import Proof
from tbls_core.result import Stop
from tbls_core.settings import Settings
from tbls_core.solver import start
from tests.public import DATA, needs_public_data, wpi_files
from tests.small import Definition, couples_of, instances


def cold(instance):
    """The solver alone, with no matching to start from."""
    proof = Proof(instance, np.empty(0, int), 30, 0)
    while not proof.done:
        proof.wait(1)
    return proof


@settings(max_examples=80)
@given(instances() | instances(one_to_one=True))
def test_agrees_with_brute_force_warm_and_cold(instance):
    stable = Definition(instance).stable_matchings()
    optimum, result, proof = max(map(len, stable)), solve(instance, "exact", iterations=0), cold(instance)
    assert (result.size, result.upper_bound, result.optimal) == (optimum, optimum, True)
    assert result.pairs in stable and couples_of(instance, proof.matching) in stable
    assert len(proof.matching) == proof.bound == optimum


def test_the_solver_improves_on_its_start_and_on_the_bound():
    instance = generate(200, p1=0.97, p2=0.2, ties="long", seed=1)
    result = solve(instance, "exact", iterations=0)
    assert solve(instance, "gs").size < result.size == result.upper_bound < instance.largest_matching_size
    assert (result.stop, result.stable) == (Stop.PROVEN, True)
    assert result.trace.matching_at(result.trace.best_iteration).tolist() == result.matching.tolist()


@pytest.mark.parametrize("time_limit", [0, 0.3])
def test_short_of_time_it_returns_no_less_than_its_start_and_claims_no_proof(time_limit):
    instance = generate(1000, p1=0.99, p2=0.9)
    result = solve(instance, "exact", iterations=50, time_limit=time_limit)
    assert result.size >= solve(instance, "tbls-plus", iterations=result.iterations).size
    assert result.stable and not result.optimal and result.stop is Stop.EARLY


def test_cancelling_keeps_the_best_and_ends_the_solvers_thread():
    run = start(generate(300, p1=0.98, p2=0.9), Settings("exact", iterations=0, time_limit=600))
    while "possible" not in run.progress()[1]:
        run.advance()
    run.cancel()
    assert run.finished and run.result().stable
    for thread in threading.enumerate():
        if thread.name == "exact-solver":
            thread.join(60)
            assert not thread.is_alive()


@needs_public_data
def test_every_published_optimum_is_proven_and_found_by_tbls_plus():
    with (DATA / "qubo-max-smti" / "published_optima.csv").open() as file:
        for row in csv.DictReader(file):
            instance = load(DATA / "qubo-max-smti" / row["file"])
            proof = cold(instance)
            found = (
                len(proof.matching),
                proof.bound,
                solve(instance, "exact", iterations=100).size,
                solve(instance, "tbls-plus").size,
            )
            assert found == (int(row["optimum"]),) * 4, row["file"]


@needs_public_data
@pytest.mark.parametrize(("year", "least"), [("2017-2018", 919), ("2018-2019", 927)])
def test_wpi(year, least):
    assert solve(load(*wpi_files(year)), "tbls-plus").size >= least
