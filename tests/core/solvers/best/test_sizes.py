"""Reported minimums and even sizes choose among allocations that are equal in all else, and never cost anything."""

import random
from collections import Counter
from itertools import combinations, product

import pytest

from benchmarks.markets import Market, with_supervisors
from tbls_core import Instance, solve

PLACES = ("Oak", "Elm", "Ash")
GOALS = {
    "ranks": lambda ranks: (sum(ranks), -ranks.count(1)),
    "first-choices": lambda ranks: [-ranks.count(rank) for rank in (1, 2)],
    "worst-off": lambda ranks: [ranks.count(rank) for rank in (3, 2)],
}


def small(seed):
    """The places have no preferences, so every best assignment is stable."""
    chance, lists = random.Random(seed), {}
    for student in range(chance.randint(3, 5)):
        places = chance.sample(PLACES, chance.choice([1, 2, 3, 3]))
        tied = chance.choice([1, 2, 3])
        lists[f"s{student}"] = [places[:tied], *([place] for place in places[tied:])]
    return {
        "left": lists,
        "right": list(PLACES),
        "capacities": {place: chance.randint(2, 5) for place in PLACES},
        "left_capacities": {"s0": chance.choice([1, 2])},
        "minimums": {place: chance.randint(1, 2) for place in chance.sample(PLACES, chance.randint(0, 2))},
        "even_sizes": seed % 3 > 0,
    }


def aims(data, goal, pairs):
    """In their order, each the lower the better."""
    ranks = [next(rank for rank, tie in enumerate(data["left"][who], 1) if where in tie) for who, where in pairs]
    sizes = Counter(place for _, place in pairs)
    shortfall = sum(max(least - sizes[place], 0) for place, least in data["minimums"].items())
    squares = sum(size**2 for size in sizes.values()) if data["even_sizes"] else 0
    return -len(pairs), -len(dict(pairs)), GOALS[goal](ranks), shortfall, squares


def every_assignment(data):
    options = []
    for student, ties in data["left"].items():
        own = [(student, place) for tie in ties for place in tie]
        options.append(
            [pairs for n in range(data["left_capacities"].get(student, 1) + 1) for pairs in combinations(own, n)]
        )
    for chosen in product(*options):
        pairs = [pair for own in chosen for pair in own]
        if all(size <= data["capacities"][place] for place, size in Counter(place for _, place in pairs).items()):
            yield pairs


@pytest.mark.parametrize("goal", GOALS)
def test_it_is_exactly_the_best_where_places_have_no_preferences(goal):
    made_a_difference = 0
    for seed in range(60):
        data = small(seed)
        result = solve(Instance.from_dict(data), "best", seed, goal=goal)
        assert result.stable and aims(data, goal, result.pairs) == min(
            aims(data, goal, pairs) for pairs in every_assignment(data)
        )
        without = solve(Instance.from_dict(data | {"minimums": {}, "even_sizes": False}), "best", seed, goal=goal)
        made_a_difference += aims(data, goal, without.pairs) != aims(data, goal, result.pairs)
    assert made_a_difference > 10


@pytest.mark.parametrize("rule", [{"minimums": {"Ana": 2, "Bo": 2}}, {"even_sizes": True}])
def test_two_reviewers_who_are_liked_equally_get_two_papers_each(rule):
    data = {"left": {f"P{number}": [["Ana", "Bo"]] for number in range(4)}, "capacities": {"Ana": 4, "Bo": 4}}
    for seed in range(10):
        result = solve(Instance.from_dict(data | rule), "best", seed)
        assert Counter(place for _, place in result.pairs) == {"Ana": 2, "Bo": 2} and result.goal_proven


@pytest.mark.parametrize("has_supervisors", [False, True])
def test_where_places_rank_it_costs_no_seat_no_choice_and_no_kept_pair(has_supervisors):
    market = Market(200, 12, 6, 2, 10, popularity=0.5, seats=1.8)
    plain = with_supervisors(market, 0) if has_supervisors else market.instance(0)
    even = Instance.from_dict(plain.to_dict() | {"even_sizes": True})
    before, after = (solve(instance, "best", iterations=0) for instance in (plain, even))
    squares = [sum(size**2 for size in Counter(dict(result.pairs).values()).values()) for result in (before, after)]
    assert after.stable and squares[1] < squares[0]
    assert (after.size, after.metrics.left_rank_sum) == (before.size, before.metrics.left_rank_sum)
    assert solve(even, "best", iterations=0, keep=before.pairs).pairs == before.pairs
