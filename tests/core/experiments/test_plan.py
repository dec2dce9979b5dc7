import pytest

from tbls_core import generate, solve
from tbls_core.experiments.plan import Plan, contenders, grid, in_the_same_time
from tbls_core.experiments.presets import PRESETS
from tbls_core.experiments.table import timed_growth_of
from tbls_core.experiments.tasks import perform
from tbls_core.experiments.values import parse_values
from tbls_core.files.samples import load_sample
from tbls_core.model.errors import InputError
from tbls_core.model.limits import MAX_ITERATIONS


def rows_of(plan):
    return [row for task in plan.tasks() for row in perform(task)]


def test_the_presets_are_the_papers_experiments():
    sizes = {name: len(grid({}, preset)) for name, preset in PRESETS.items()}
    assert list(sizes.values()) == [60, 100, 140, 100, 10, 10]
    limits = {
        name: {each.algorithm: each.iteration_limit for each in contenders(preset.algorithms, {}, preset)}
        for name, preset in PRESETS.items()
    }
    searches = {"tbls": 3000, "tbls-e": 3000, "as": 50_000, "mcs": 50_000}
    assert limits["smti-large"] == searches | {"pdb": 0, "gsa2": 0, "gsm": 0}
    assert limits["smti-small"] == limits["smti-large"] | {"ltiu": 50_000}
    assert limits["hrt-large"] == {"tbls": 3000, "hpa": 0, "asbm": 0, "ha": 0, "hr": 5000, "mca": 5000}
    assert limits["smti-scalability"] == dict.fromkeys(searches, 3000)
    assert limits["hrt-scalability"] == {"tbls": 3000, "hr": 3000, "mca": 3000}


def test_an_axis_that_is_given_replaces_the_presets():
    assert len(grid({"p2": [0.5], "m": [7, 8]}, PRESETS["hrt-small"])) == 7 * 2 * 2
    assert [(each.n, each.p1) for each in grid({"n": [50, 200]}, PRESETS["smti-scalability"])] == [
        (50, 0.8),
        (200, 0.95),
    ]


def test_a_row_holds_all_that_it_takes_to_repeat_its_run():
    settings = contenders(["tbls", "gs", "mcs"], {"disruption_probability": [0, 0.5], "iterations": [2, 60]})
    plan = Plan(grid({"n": [40], "p1": [0.92], "p2": [0.2, 0.8]}), settings, 2, first_seed=5)
    rows = rows_of(plan)
    assert len(rows) == plan.runs == 2 * 2 * (4 + 1 + 2) and {row.key for row in rows} == plan.keys()
    assert len({row.instance_seed for row in rows}) == 4 and {row.seed for row in rows} == {5, 6}
    assert {row.stable for row in rows} == {True, False}
    for row in rows:
        result = solve(generate(**row.recipe), **vars(row.settings))
        found = (result.size, 40 - result.size, result.sex_equality_cost) if result.stable else (None, None, None)
        assert (row.stable, row.size, row.unfilled, row.cost) == (result.stable, *found)
        assert (row.iterations_done, row.upper_bound) == (result.iterations, result.upper_bound)


def test_only_what_is_missing_is_planned():
    plan = Plan(load_sample("lottery"), contenders(["tbls", "gs"], {}), 3)
    done = {row.key for row in rows_of(plan)[:3]}
    left = [(each.algorithm, each.seed) for task in plan.tasks(done) for each in task.contenders]
    assert left == [("gs", 1), ("tbls", 2), ("gs", 2)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: parse_values("n", "1,000"), "Commas separate values"),
        (lambda: parse_values("n", "2.5"), "whole numbers"),
        (lambda: parse_values("p1", "nan"), "neither a number"),
        (lambda: parse_values("p1", "0.9:0.1:0.1"), "going up"),
        (lambda: parse_values("p1", "0:1:0"), "going up"),
        (lambda: parse_values("p1", "0:1:0.000000000001"), "more than 10,000 values"),
        (lambda: parse_values("p1", " "), "at least one"),
        (lambda: grid({"n": range(1, 200), "m": range(1, 200)}), "39,601 configurations"),
        (lambda: contenders(["tbls"], {"iterations": range(101)}), "the limit is 100"),
        (lambda: contenders(["gsa2"], {"size_ratio": [0.5]}), "None of these algorithms has the setting “size ratio”"),
        (lambda: contenders(["fast"], {}), "must be one of"),
        (lambda: Plan(grid({"p1": [1.0]}), contenders(["tbls"], {}), 1), "every list empty"),
        (lambda: Plan(grid({"ties": ["wide"]}), contenders(["tbls"], {}), 1), "short, long"),
        (lambda: Plan(grid({"m": [5]}), contenders(["gsa2"], {}), 1), "GSA2 is for one-to-one"),
        (lambda: Plan(load_sample("residents"), contenders(["as"], {}), 1), "City General has 4 places"),
        (lambda: Plan(grid({}), (), 1), "at least one algorithm"),
        (lambda: Plan(grid({}), contenders(["gs"], {}), 0), "number of instances"),
        (lambda: Plan(grid({}), contenders(["gs", "tbls"], {}), 2_000_000), "4,000,000 runs"),
    ],
)
def test_a_plan_that_cannot_run_says_why(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_in_the_same_time_each_search_uses_it_all_and_notes_when_it_grew():
    instance = generate(300, p1=0.98, p2=0.8, seed=3)
    settings = in_the_same_time(contenders(["tbls", "tbls-e-plus", "gs"], {}), 0.05)
    *searches, single = rows_of(Plan(instance, settings, 1))
    assert (single.time_limit, single.iterations) == (None, 0)
    for row in searches:
        assert (row.time_limit, row.iterations) == (0.05, MAX_ITERATIONS) and row.iterations_done > 0
        again = solve(instance, row.algorithm, iterations=row.iterations_done)
        times, sizes = zip(*timed_growth_of(row), strict=True)
        assert sizes[-1] == row.size == again.size and list(times) == sorted(times) and 0 < times[-1] <= row.seconds
