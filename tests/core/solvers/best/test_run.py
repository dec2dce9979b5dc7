import random
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.markets import Market
from tbls_core import Instance, generate, load, solve
from tbls_core.files.samples import load_sample
from tbls_core.model.checker import check
from tbls_core.model.metrics import measure
from tbls_core.runs.events import Event, Move
from tbls_core.runs.result import Stop
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tests.public import needs_public_data, wpi_files
from tests.small import couples_of, instances

HARD = Market(400, 30, 9, 3, 10).instance(0)  # too large for the solver, and not proven in a few hundred iterations


def reordered(instance, seed):
    chance, data = random.Random(seed), instance.to_dict()

    def mixed(items):
        return items if isinstance(items, str) else chance.sample(items, len(items))

    for side in ("left", "right"):
        data[side] = {name: list(map(mixed, data[side][name])) for name in mixed(list(data[side]))}
    return Instance.from_dict(data)


@pytest.mark.parametrize("instance", [HARD, load_sample("projects"), load_sample("residents")])
def test_the_order_of_the_file_changes_nothing(instance):
    found = [sorted(solve(each, "best", 7, 40).pairs) for each in (instance, reordered(instance, 1))]
    assert found[0] == found[1]


@pytest.mark.parametrize("right", [{}, {"X": [["a", "b", "c"], "d"], "Y": [["a", "b", "c"]], "Z": ["d"]}])
def test_people_with_the_same_lists_win_equally_often(right):
    left = {name: ["X", "Y"] for name in "abc"} | {"d": ["X", "Z"]}
    instance = Instance.from_dict({"left": left, **({"right": right} if right else {})})
    got = Counter(pair for seed in range(600) for pair in solve(instance, "best", seed).pairs)
    assert all(160 < got[name, place] < 240 for name in "abc" for place in "XY")


def test_slices_extending_and_a_time_limit_give_the_run_of_that_many_iterations():
    run = start(HARD, Settings("best", 3, 15))
    for until in range(16):
        run.advance(until)
        run.result()
    run.finish()
    assert run.result().stop is Stop.ITERATION_LIMIT
    run.extend(60)
    run.finish()
    assert run.result().pairs == solve(HARD, "best", 3, 60).pairs != solve(HARD, "best", 4, 60).pairs
    timed = solve(HARD, "best", 3, time_limit=0.1)
    assert timed.stop is Stop.OUT_OF_TIME and timed.pairs == solve(HARD, "best", 3, timed.iterations).pairs


def test_cancelled_during_its_proof_it_ends_the_solver_and_can_go_on():
    instance = Market(50, 12, 6, 6, 5).instance(2)
    run = start(instance, Settings("best"))
    while not (run.solver_at_work or run.finished):
        run.advance()
    run.cancel()
    early = run.result()
    assert not run.solver_at_work and early.stable and early.stop is Stop.CANCELLED and not early.goal_proven
    run.resume()
    run.finish()
    assert run.result().goal_proven and run.result().pairs == solve(instance, "best").pairs


def test_it_places_no_fewer_than_tbls_plus_even_if_its_own_search_finds_nothing(monkeypatch):
    monkeypatch.setattr("tbls_core.solvers.best.stages.cool", lambda *arguments: iter(lambda: None, 0))
    monkeypatch.setattr("tbls_core.solvers.best.stages.SearchTies.supports", lambda *_: False)
    instance = generate(600, p1=0.985, p2=0.8, seed=2)
    assert (
        solve(instance, "best", 5, 100).size < solve(instance, "tbls-plus", 5).size <= solve(instance, "best", 5).size
    )


def require_true_chains(result):
    """Returns how many improvements it checked, and how many times one student took the seat of the next."""
    improvements = handovers = 0
    instance, trace = result.instance, result.trace
    matchings = [trace.matching_at(row) for row in range(trace.last + 1)]
    assert matchings[trace.best_iteration].tolist() == result.matching.tolist()
    for row in range(1, trace.last + 1):
        if trace.rows["move"][row] != Move.IMPROVEMENT:
            # Only an improvement may change the matching, so none can go unchecked.
            assert matchings[row].tolist() == matchings[row - 1].tolist()
            continue
        improvements += 1
        before, after = (dict(couples_of(instance, each)) for each in matchings[row - 1 : row + 1])
        assert check(instance, list(after.items())).stable
        old, new = (measure(instance, each) for each in matchings[row - 1 : row + 1])
        assert (old.size, -old.left_rank_sum, old.first_choices) < (new.size, -new.left_rank_sum, new.first_choices)
        told = [(kind, instance.names[who]) for kind, who in trace.events(row) if kind in (Event.LEADS, Event.FOLLOWS)]
        assert sorted(name for _, name in told) == sorted(u for u in instance.left if before.get(u) != after.get(u))
        for (_, taker), (kind, leaver) in pairwise(told):
            if kind == Event.FOLLOWS:
                assert after[taker] == before[leaver]
                handovers += 1
    return improvements, handovers


@given(instances(), st.integers(0, 100))
def test_the_log_of_any_small_instance_leads_to_its_result(instance, seed):
    """Most of these need no improvement. They are here for their empty lists and capacities of 0."""
    require_true_chains(solve(instance, "best", seed))


@pytest.mark.parametrize("places", [None, 5], ids=["one to one", "with capacities"])
def test_each_improvement_is_stable_better_and_told_by_chains(places):
    results = (solve(generate(14, places, p1=0.6, p2=0.7, seed=seed), "best", seed) for seed in range(20))
    improvements, handovers = zip(*map(require_true_chains, results), strict=True)
    assert sum(count > 0 for count in improvements) >= 15 and sum(count > 0 for count in handovers) >= 15


def test_a_long_run_is_told_by_chains_too():
    result = solve(HARD, "best", iterations=60)
    require_true_chains(result)
    assert (result.trace.rows["move"] == Move.IMPROVEMENT).sum() > 5


def test_the_sample_of_projects_wastes_choices_under_tbls_and_not_under_best():
    instance = load_sample("projects")
    paper, best = solve(instance), solve(instance, "best")
    assert len(paper.could_gain) >= 2 and not paper.goal_proven and best.could_gain == []
    assert best.size == paper.size and best.metrics.left_rank_sum < paper.metrics.left_rank_sum


@needs_public_data
def test_wpi_2018_gives_everyone_a_first_choice():
    result = solve(load(*wpi_files("2018-2019")), "best")
    assert (result.size, result.metrics.first_choices, result.goal_proven) == (927, 927, True)


@needs_public_data
def test_wpi_2017_places_926_or_more():
    result = solve(load(*wpi_files("2017-2018")), "best")
    assert result.stable and result.size >= 926 and result.could_gain == []
