import csv
import time

import highspy
import numpy as np
import pytest
from hypothesis import given, settings

from tbls_core import generate, load, solve
from tbls_core.flows.assignment import completed
from tbls_core.flows.trimming import trimmed
from tbls_core.model.problem import Problem
from tbls_core.runs.result import Stop
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tbls_core.solvers.exact import proof as proofs
from tbls_core.solvers.exact.proof import Proof
from tbls_core.solvers.exact.stability import stable_model
from tests.public import DATA, needs_public_data, wpi_files
from tests.small import Definition, couples_of, instances


def cold(instance):
    """The solver alone, with no matching to start from."""
    proof = Proof(completed(trimmed(Problem.of(instance))), np.empty(0, int), 0, seconds=30)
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
    assert result.stable and not result.optimal and result.stop is Stop.OUT_OF_TIME


@pytest.fixture
def hard_proof(monkeypatch):
    """A run whose solver is at work and far from done, and the solver's process."""
    processes, ask = [], proofs.ask
    monkeypatch.setattr(proofs, "ask", lambda process, *rest: processes.append(process) or ask(process, *rest))
    run = start(generate(1000, p1=0.99, p2=0.9), Settings("exact", iterations=0, time_limit=600))
    while not processes:
        run.advance()
    yield run, processes[0]
    run.cancel()


def test_cancelling_keeps_the_best_and_ends_the_solvers_process(hard_proof):
    run, process = hard_proof
    assert process.poll() is None and run.solver_at_work
    run.cancel()
    assert process.poll() is not None and not run.solver_at_work
    assert run.finished and run.result().stable and run.result().stop is Stop.CANCELLED


def test_a_solver_that_is_killed_from_outside_is_reported_and_loses_nothing(hard_proof):
    run, process = hard_proof
    process.kill()
    run.finish()
    result = run.result()
    assert result.stop is Stop.SOLVER_LOST and not result.optimal
    assert result.stable and result.size >= solve(run.instance, "gs").size


def test_a_proof_goes_on_to_its_end_with_nobody_looking():
    run = start(generate(200, p1=0.97, p2=0.2, ties="long", seed=1), Settings("exact", iterations=0, time_limit=600))
    while not run.solver_at_work:
        run.advance()
    while run.solver_at_work:
        time.sleep(0.05)
    assert run.finished and run.result().optimal


@given(instances() | instances(one_to_one=True))
def test_trimming_keeps_every_stable_matching_and_bounds_their_size(instance):
    stable, (part, bound) = Definition(instance).stable_matchings(), completed(trimmed(Problem.of(instance)))
    assert {pair for couples in stable for pair in couples} <= set(couples_of(instance, part.pairs))
    assert max(map(len, stable)) <= bound <= instance.largest_matching_size
    assert max(map(len, stable)) <= solve(instance, "gs").upper_bound


def test_trimming_proves_a_size_that_the_largest_matching_does_not():
    left, right = (
        {"a": ["X", "Y"], "b": ["X"], "c": [["Z", "V"]]},
        {"X": ["a", "b"], "Y": ["a"], "Z": ["c"], "V": ["c"]},
    )
    result = solve(load({"left": left, "right": right}), "gs")
    assert (result.size, result.optimal, result.instance.largest_matching_size) == (2, True, 3)


@settings(max_examples=60)
@given(instances(most=4))
def test_both_models_have_the_stable_matchings_as_their_solutions(instance):
    definition, pairs = Definition(instance), couples_of(instance, range(instance.lists.pair_count))
    for with_cutoffs in (False, True):
        model, highs = stable_model(Problem.of(instance), with_cutoffs), highspy.Highs()
        highs.silent()
        model.load_into(highs)
        for couples in list(definition.matchings())[::3] if pairs else []:
            chosen = np.array([pair in couples for pair in pairs], float)
            highs.changeColsBounds(len(pairs), np.arange(len(pairs)), chosen, chosen)
            highs.run()
            feasible = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            assert feasible == (not definition.blocking_pairs(couples))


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
