"""Every goal against enumeration, and against NetworkX's flow where that is exact."""

from unittest.mock import patch

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.markets import Market
from tbls_core import Instance, generate, solve
from tbls_core.files.samples import load_sample
from tbls_core.model.goals import GOALS
from tbls_core.runs.result import Stop
from tests.small import Definition, instances

LEFT_GOALS = ("ranks", "first-choices", "worst-off")
SEEDS = st.integers(0, 1000)


def merit(definition, couples, goal):
    """The lower the better."""
    ranks = [definition.left[u][w] for u, w in couples]
    counts = [ranks.count(rank) for rank in range(1, len(definition.right) + 1)]
    theirs = sum(definition.right[w][u] for u, w in couples)
    after_the_size = {
        "ranks": sum(ranks),
        "first-choices": [-count for count in counts],
        "worst-off": counts[::-1],
        "equal": (abs(sum(ranks) - theirs), sum(ranks) + theirs),
    }
    return -len(couples), after_the_size[goal]


def improvements(definition, couples):
    """For each stable matching that is worse for nobody on the left, those for whom it is better."""

    def ranks(matching):
        return {u: definition.left[u].get(dict(matching).get(u), 99) for u in definition.left}

    now = ranks(couples)
    others = map(ranks, definition.stable_matchings())
    return [[u for u in now if new[u] < now[u]] for new in others if all(new[u] <= now[u] for u in now)]


def small_markets():
    """Tighter than ``instances``, so that stability costs something and the goals disagree."""
    shapes = st.builds(Market, st.just(6), st.integers(3, 5), st.just(3), st.integers(2, 3), st.integers(2, 4))
    return st.builds(Market.instance, shapes, SEEDS)


def marriages():
    return st.builds(lambda p2, seed: generate(5, p1=0.3, p2=p2, seed=seed), st.sampled_from([0, 0.3, 0.6]), SEEDS)


@pytest.mark.parametrize("goal", GOALS)
@settings(max_examples=120)
@given(st.data(), SEEDS)
def test_each_goal_is_met_and_proven_as_by_brute_force(goal, data, seed):
    kinds = instances(one_to_one=True) | marriages()
    instance = data.draw(kinds if goal == "equal" else kinds | instances() | small_markets())
    definition, result = Definition(instance), solve(instance, "best", seed, goal=goal)
    stable = definition.stable_matchings()
    assert result.pairs in stable
    assert merit(definition, result.pairs, goal) == min(merit(definition, couples, goal) for couples in stable)
    assert result.optimal and result.goal_proven and result.stop is Stop.GOAL_PROVEN


@given(instances() | small_markets() | marriages(), st.sampled_from(LEFT_GOALS), SEEDS, st.sampled_from([0, 1, 12, 25]))
def test_cut_short_it_wastes_no_choice_and_claims_only_what_is_so(instance, goal, seed, iterations):
    with patch("tbls_core.solvers.best.stages._TINY_PAIRS", -1):  # so that the search has its turn before the solver
        definition, result = Definition(instance), solve(instance, "best", seed, iterations, goal=goal)
    best = min(merit(definition, couples, goal) for couples in definition.stable_matchings())
    assert not any(improvements(definition, result.pairs)) and result.could_gain == []
    assert result.upper_bound >= -best[0]
    assert not result.goal_proven or merit(definition, result.pairs, goal) == best


@settings(max_examples=300)
@given(instances() | small_markets() | marriages(), SEEDS, st.sampled_from(["left", "right"]))
def test_could_gain_names_those_who_gain_in_one_matching_where_none_loses(instance, seed, proposing):
    result = solve(instance, "gs", seed, proposing=proposing)
    possible = improvements(Definition(instance), result.pairs)
    assert result.could_gain in possible and bool(result.could_gain) == any(possible)


def by_networkx(definition, goal):
    """Python's whole numbers hold weights that keep every rank apart."""
    graph, base = nx.DiGraph(), len(definition.left) + 1
    cost = {"ranks": lambda r: r, "first-choices": lambda r: -(base ** (9 - r)), "worst-off": lambda r: base**r}[goal]
    for u, ranks in definition.left.items():
        graph.add_edge("source", u, capacity=1)
        graph.add_edges_from((u, w, {"capacity": 1, "weight": cost(rank)}) for w, rank in ranks.items())
    graph.add_edges_from((w, "sink", {"capacity": seats}) for w, seats in definition.capacity.items())
    flow = nx.max_flow_min_cost(graph, "source", "sink")
    return [(u, w) for u in definition.left for w, used in flow[u].items() if used]


@pytest.mark.parametrize("goal", LEFT_GOALS)
@pytest.mark.parametrize(
    "market", [Market(400, 40, 8, 8, 1), Market(300, 150, 5, 3, 1, seats=1.1), Market(300, 20, 6, 6, 1, seats=0.8)]
)
def test_with_indifferent_places_it_is_exact_at_once(market, goal):
    instance = market.instance(3)
    definition, result = Definition(instance), solve(instance, "best", goal=goal)
    assert merit(definition, result.pairs, goal) == merit(definition, by_networkx(definition, goal), goal)
    assert (result.stable, result.goal_proven, result.iterations) == (True, True, 0)


@pytest.mark.parametrize("goal", LEFT_GOALS)
def test_without_ties_it_is_the_left_sides_best_stable_matching(goal):
    instance = generate(300, 30, p1=0.7, p2=0)
    result = solve(instance, "best", goal=goal)
    assert result.pairs == solve(instance, "gs").pairs and result.goal_proven and result.iterations == 0


@pytest.mark.parametrize("goal", GOALS)
def test_a_class_is_proven_for_every_goal(goal):
    for instance in (
        generate(30, p1=0.7, p2=0.5, seed=4),
        Market(30, 10, 4, 4, 3).instance(1),
        load_sample("projects"),
    ):
        if instance.one_to_one or goal != "equal":
            assert solve(instance, "best", goal=goal).goal_proven


def test_of_the_best_averages_it_takes_the_most_first_choices():
    instance = Instance.from_dict({"left": {"a": ["X", "Y"], "b": ["Z"], "c": ["Z", "X", "Y"]}})
    for seed in range(20):  # choices 1 and 3 add up to as much as 2 and 2
        assert solve(instance, "best", seed).pairs == [("a", "X"), ("b", "Z"), ("c", "Y")]


def test_the_goals_disagree():
    lists = {"a": ["X", "Y"], "b": ["Y", "Z", "V"], "c": ["Z", "V"], "d": ["X", "Y", "Z", "V"]}
    instance = Instance.from_dict({"left": lists})

    def ranks(goal):
        return sorted(lists[u].index(w) + 1 for u, w in solve(instance, "best", goal=goal).pairs)

    assert (ranks("first-choices"), ranks("worst-off")) == ([1, 1, 1, 4], [1, 2, 2, 2])


@pytest.mark.parametrize(
    ("algorithm", "goal", "message"),
    [("tbls", "ranks", "no goal to choose"), ("best", "fair", "must be one of"), ("best", "equal", "one-to-one")],
)
def test_a_goal_that_does_not_apply_is_refused(algorithm, goal, message):
    with pytest.raises(ValueError, match=message):
        solve(load_sample("residents"), algorithm, goal=goal)
