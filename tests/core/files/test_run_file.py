import json
import random

import pytest
from hypothesis import given

from tbls_core import InstanceError, load, solve
from tbls_core.files.run_file import write_run
from tbls_core.files.samples import load_sample
from tbls_core.runs.events import Event, Move
from tbls_core.runs.hand_moves import rule_share
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.solvers.search.run import Run
from tests.core.files.files import read_run_file
from tests.core.files.test_instances import SAVED
from tests.core.solvers.search.test_properties import runs
from tests.small import couples_of


def saved():
    return json.loads((SAVED / "run-v1.json").read_text(encoding="utf-8"))


@given(runs())
def test_a_run_reads_back_whole(run):
    run.finish()
    result = run.result()
    again = read_run_file(write_run(result))
    for name in ("instance", "settings", "moves", "stop", "pairs"):
        assert getattr(again, name) == getattr(result, name)
    for name in ("rows", "kinds", "subjects"):
        assert getattr(again.trace, name).tolist() == getattr(result.trace, name).tolist()
    assert (again.trace.big_m, again.trace.repair_budget) == (result.trace.big_m, result.trace.repair_budget)


def test_a_run_saved_in_version_1_opens_whole(table_1):
    result = read_run_file((SAVED / "run-v1.json").read_bytes())
    assert load(SAVED / "run-v1.json") == result.instance == table_1
    assert (result.settings.seed, [move.iteration for move in result.moves]) == (5, [0, 1])
    assert result.trace.sizes.tolist() == [2, 3, 4]
    assert result.trace.rows["move"].tolist() == [Move.START, Move.HAND_ADJUSTMENT, Move.ADJUSTMENT]
    assert couples_of(table_1, result.trace.matching_at(1)) == [("m1", "w3"), ("m2", "w2"), ("m3", "w1")]
    assert [event for event, _ in result.trace.events(1)].count(Event.BLOCKING) == 2


def test_a_run_with_summaries_saved_in_version_1_opens_whole():
    result = read_run_file((SAVED / "run-v1-summed.json").read_bytes())
    assert (result.settings.algorithm, result.size, result.sex_equality_cost) == ("tbls-e-plus", 8, 1)
    assert (result.iterations, result.trace.last, result.trace.rows["undone"].sum()) == (400, 306, 231)


def test_a_best_allocation_saved_in_version_2_opens_whole():
    result = read_run_file((SAVED / "run-v2.json").read_bytes())
    assert (result.settings.goal, result.stop, result.goal_proven) == ("worst-off", Stop.GOAL_PROVEN, True)
    assert (result.size, result.upper_bound, result.trace.sizes[0]) == (4, 4, 2)
    assert result.trace.rows["move"][-1] == Move.IMPROVEMENT
    assert Event.LEADS in dict(result.trace.events(result.trace.last))


@pytest.mark.parametrize("iterations", [0, 30])
def test_a_best_allocation_reads_back_with_its_proof_and_chains(iterations):
    result = solve(load_sample("residents"), "best", iterations=iterations, goal="first-choices")
    again = read_run_file(write_run(result))
    for name in ("settings", "stop", "pairs", "upper_bound", "goal_proven", "could_gain"):
        assert getattr(again, name) == getattr(result, name)
    assert again.trace.subjects.tolist() == result.trace.subjects.tolist()


@pytest.mark.parametrize(
    ("part", "change"), [("settings", {"goal": "ranks"}), ("proof", {"upper_bound": 3}), (None, {"proof": None})]
)
def test_a_proof_is_not_believed_of_anything_else(part, change):
    data = json.loads((SAVED / "run-v2.json").read_text(encoding="utf-8"))
    (data[part] if part else data).update(change)
    with pytest.raises(InstanceError, match="proof is not of its instance"):
        read_run_file(json.dumps(data))


def test_the_log_is_believed_over_the_seed_and_over_this_releases_numbering():
    data = saved()
    before = read_run_file(json.dumps(data)).trace
    data["settings"]["seed"] = 99
    names = data["log"]["event_names"]
    data["log"] |= {"event_names": names[::-1], "kinds": [len(names) - 1 - kind for kind in data["log"]["kinds"]]}
    after = read_run_file(json.dumps(data)).trace
    assert [after.events(i) for i in range(3)] == [before.events(i) for i in range(3)]


def test_a_cancelled_run_is_saved_with_the_iterations_that_it_did():
    run = Run(load_sample("marriage-1000"), Settings(iterations=10**6))
    run.advance(until=12)
    assert read_run_file(write_run(run.result())).settings.iterations == 12


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        (None, {"version": 5}, "format version is 5"),
        (None, {"rule": {"name": "a\nb", "moves": 1}}, "The name of a rule"),
        (None, {"rule": {"name": "mine", "moves": 3}}, "The number of the rule's moves"),
        (None, {"log": None}, 'its "log" is missing'),
        ("settings", {"seed": "x"}, "The seed must be"),
        ("settings", {"patience": 3}, "'patience', that this release lacks"),
        (None, {"moves": [{"iteration": 1, "to_front": [["left", "m3", "w4"]]}]}, "needs 'w4' in the list of 'm3'"),
        ("log", {"best_iteration": [0, 1, 3]}, "best_iteration"),
        ("log", {"big_m": 10**400}, "big_m"),
        ("log", {"subjects": []}, "subjects"),
    ],
)
def test_damage_is_named(part, change, message):
    data = saved()
    (data[part] if part else data).update(change)
    with pytest.raises(InstanceError, match=message):
        read_run_file(json.dumps(data))


def test_an_edited_instance_is_caught_by_the_checker():
    data = saved()
    data["instance"]["right"]["w1"] = ["m2", "m3", "m1"]
    with pytest.raises(InstanceError, match="does not give a stable matching"):
        read_run_file(json.dumps(data))


def test_any_damaged_value_gives_a_stable_result_or_an_instance_error():
    chance, outcomes = random.Random(0), set()
    for _ in range(1500):
        holder = data = saved()
        while True:
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not holder[key] or not isinstance(holder[key], dict | list) or chance.random() < 0.15:
                break
            holder = holder[key]
        holder[key] = chance.choice([None, -1, 0, 2, 3, 15, 10**30, 1.5, "x", [], {}, [[]], True])
        try:
            found = read_run_file(json.dumps(data))
            outcomes.add(type(found))
            assert found.stable
        except InstanceError:
            outcomes.add(InstanceError)
    assert outcomes == {Result, InstanceError}


def test_a_rules_run_saved_in_version_4_opens_whole(table_1):
    result = read_run_file((SAVED / "run-v4.json").read_bytes())
    assert (result.instance, result.trace.sizes.tolist(), rule_share(result.moves)) == (
        table_1,
        [2, 3, 4],
        ("first", 2),
    )
    assert json.loads(write_run(result))["version"] == 4 and json.loads(write_run(solve(table_1)))["version"] == 2
