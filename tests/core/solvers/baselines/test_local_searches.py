"""The searches keep their blocking pairs up to date. These tests find them afresh, and hold each move to its rule."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbls_core import generate, solve
from tbls_core.algorithms import ALGORITHMS
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tests.small import Definition, couples_of, instances

LOCAL_SEARCHES, SINGLE_PASSES = ("ltiu", "as", "mcs", "mca", "hr"), ("gsa2", "hpa", "gsm", "asbm", "ha")
LEFT, RIGHT = 0, 1


class Watched:
    """A run, one iteration at a time, in names."""

    def __init__(self, instance, name, seed=0):
        self.run, self.rules, self.instance = start(instance, Settings(name, seed)), Definition(instance), instance
        self.run.advance()

    def couples(self):
        partner = self.run.walk.seats.partner
        return set(couples_of(self.instance, partner[partner >= 0]))

    def leading_side(self):
        return LEFT if self.run.walk.suitors.left_leads[0] else RIGHT

    def step(self):
        self.run.advance(until=self.run.iteration + 1)
        return self.couples()

    def undominated(self, couples, side=LEFT, among=None):
        """Each agent's first blocking pair, in the order in which the run reads its list."""
        lists, names, first = self.instance.lists, self.instance.names, {}
        blocking = self.rules.blocking_pairs(list(couples)) if among is None else among
        for entry in np.split(self.run.walk.seats.order, 2)[side]:
            owner, other = names[lists.owner[entry]], names[lists.other[entry]]
            pair = (owner, other) if side == LEFT else (other, owner)
            if pair in blocking:
                first.setdefault(pair[side], pair)
        return set(first.values())

    def standing(self, pair):
        """How the right agent of a pair orders its suitors: by rank, and then by number."""
        return self.rules.right[pair[1]][pair[0]], self.instance.left.index(pair[0])

    def moves(self, count):
        """(before, its undominated pairs, after) for those of the next iterations that begin unstable."""
        for _ in range(count):
            before = self.couples()
            if self.run.finished:
                return
            pairs, after = self.undominated(before), self.step()
            if pairs:
                yield before, pairs, after


def satisfied(couples, pair):
    """The one-to-one matching after the two agents of the pair leave their partners for each other."""
    return {(u, w) for u, w in couples if u != pair[0] and w != pair[1]} | {pair}


def test_the_table_and_the_runner_name_the_same_algorithms():
    assert {name for name, algorithm in ALGORITHMS.items() if algorithm.may_stay_unstable} == set(LOCAL_SEARCHES)
    assert {name for name, algorithm in ALGORITHMS.items() if not algorithm.plays} == {*LOCAL_SEARCHES, *SINGLE_PASSES}


@given(st.data(), st.sampled_from(list(LOCAL_SEARCHES)), st.integers(0, 99))
def test_candidates_are_always_the_undominated_pairs_and_the_best_is_the_largest_seen(data, name, seed):
    instance = data.draw(instances(most=6, one_to_one=ALGORITHMS[name].one_to_one_only))
    watched, stable_sizes = Watched(instance, name, seed), []
    for _ in range(15):
        suitors, couples = watched.run.walk.suitors, watched.couples()
        entries, side = suitors.candidate[suitors.candidate >= 0], watched.leading_side()
        pairs = watched.undominated(couples, side)
        assert set(couples_of(instance, np.minimum(entries, instance.lists.twin[entries]))) == pairs
        if not pairs:
            stable_sizes.append(len(couples))
        result = watched.run.result()
        assert not result.verdict.faults
        assert (result.stable, result.size) == (bool(stable_sizes), max(stable_sizes, default=len(couples)))
        watched.step()


def test_mcs_marries_the_most_sought_after_woman_to_her_best_suitor():
    watched, obeyed = Watched(generate(40, p1=0.92, seed=1), "mcs"), []
    for before, pairs, after in watched.moves(600):
        demand = Counter(w for _, w in pairs)
        best = min(pairs, key=lambda pair: (-demand[pair[1]], watched.standing(pair)))
        assert any(after == satisfied(before, pair) for pair in pairs)
        obeyed.append(after == satisfied(before, best))
    assert len(obeyed) > 300 and 0.95 < np.mean(obeyed) < 1


def test_mca_admits_the_best_ranked_suitor():
    watched, obeyed = Watched(generate(60, 12, p1=0.88, seed=1), "mca"), []
    for before, pairs, after in watched.moves(600):
        (made,) = after - before
        assert made in pairs
        obeyed.append(made == min(pairs, key=watched.standing))
    assert len(obeyed) > 300 and 0.95 < np.mean(obeyed) < 1


def test_hr_has_every_hospital_admit_its_best_suitor():
    watched, obeyed = Watched(generate(60, 12, p1=0.88, seed=1), "hr"), []
    for before, pairs, after in watched.moves(300):
        made = after - before
        assert made <= pairs and sorted(w for _, w in made) == sorted({w for _, w in pairs})
        obeyed += [pair == min((p for p in pairs if p[1] == pair[1]), key=watched.standing) for pair in made]
    assert len(obeyed) > 300 and 0.95 < np.mean(obeyed) < 1


def test_ltiu_takes_the_move_that_leaves_the_lowest_cost():
    instance = generate(24, p1=0.88, seed=1)
    watched, obeyed = Watched(instance, "ltiu"), []

    def moves(couples, side):
        return watched.undominated(couples, 1 - side, among=watched.undominated(couples, side))

    def cost(couples, side):
        pairs = moves(couples, side)
        return len(pairs) + len(set(instance.names) - {name for pair in pairs | couples for name in pair})

    for _ in range(300):
        before, side = watched.couples(), watched.leading_side()
        costs = {pair: cost(satisfied(before, pair), side) for pair in moves(before, side)}
        made = watched.step() - before
        if costs:
            assert watched.leading_side() != side
            obeyed.append(costs[made.pop()] == min(costs.values()))
    assert len(obeyed) > 200 and 0.8 < np.mean(obeyed) < 0.97


def test_as_fixes_the_man_with_the_largest_error_and_a_second_unless_the_cost_falls():
    instance = generate(40, p1=0.7, p2=0.1, seed=1)
    watched, ranks, single, double = Watched(instance, "as"), Definition(instance).right, [], []

    def married(assigned):
        return {(u, w) for u, w in assigned.items() if u in ranks[w]}

    def cost(assigned):
        return 40 * len(watched.undominated(married(assigned))) - len(married(assigned))

    def worst(errors):
        """The swap with the largest error, if only one has it."""
        largest = [swap for swap in errors if errors[swap] == max(errors.values())]
        return largest[0] if len(largest) == 1 else None

    def swapped(assigned, one, other):
        return assigned | {one: assigned[other], other: assigned[one]}

    for seed in range(1500):
        if watched.run.finished or seed % 50 == 0:  # errors differ most just after a start
            watched = Watched(instance, "as", seed)
        woman_of = watched.run.walk.permutation.woman_of
        assigned = {u: instance.right[w] for u, w in zip(instance.left, woman_of, strict=True)}
        assert watched.couples() == married(assigned)
        holder = {w: u for u, w in assigned.items()}
        errors = {
            (u, holder[w]): ranks[w][holder[w]] - ranks[w][u] if holder[w] in ranks[w] else 0
            for u, w in watched.undominated(married(assigned))
        }
        first, after = worst(errors), watched.step()
        if first and cost(fixed := swapped(assigned, *first)) < cost(assigned):
            single.append(after == married(fixed))
        elif first and (second := worst({swap: errors[swap] for swap in errors if not {*swap} & {*first}})):
            double.append(after == married(swapped(fixed, *second)))
    assert len(single) > 100 and all(single)
    assert len(double) > 30 and np.mean(double) > 0.9


@pytest.mark.parametrize("name", LOCAL_SEARCHES)
def test_a_search_that_reaches_no_stable_matching_says_so(name):
    result = solve(generate(300, p1=0.97), name, iterations=2)
    assert result.verdict.blocking_pairs and not result.stable and not result.optimal
    assert result.iterations == 2


@pytest.mark.parametrize("name", LOCAL_SEARCHES)
def test_slicing_makes_no_difference_and_a_perfect_matching_ends_the_search(name):
    instance = generate(50, p1=0.92, seed=2)
    watched = Watched(instance, name, seed=3)
    for _ in range(400):
        watched.step()
    whole = solve(instance, name, 3, iterations=400)
    assert whole.stable and whole.pairs == watched.run.result().pairs
    assert watched.run.growth()[-1] == (whole.trace.rows["iteration"][whole.trace.best_iteration], whole.size)
    perfect = solve(generate(12, p1=0), name)
    assert perfect.optimal and perfect.iterations < 1000
