"""Other draws, against the same seeds solved through the library."""

from collections import Counter
from hashlib import sha256

import pytest

from benchmarks.markets import Market
from tbls_core import Instance, solve
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Announce, GiveSeats, NameTheDraw, UseMethod, Withdraw
from tbls_core.explain.luck import Draw, Luck, Redraw, redraws
from tbls_core.model.allocation import Allocation, How, ManualSeat
from tbls_core.model.errors import InputError
from tbls_core.model.problem import Problem
from tbls_core.runs.settings import Settings
from tbls_core.solvers.best.schedule import SHORT_RUN
from tests.organising import department


def luck_of(history, count=20):
    return Luck(history.instance, tuple(draw for task in redraws(history, count) for _, draw in task.perform()))


@pytest.mark.parametrize(("algorithm", "takes"), [("best", 1), ("best", 2), ("gs", 1)])
def test_the_figures_are_those_of_the_next_twenty_seeds(algorithm, takes):
    data = Market(40, 6, 4, 2, 1, seats=0.9 * takes).instance(3).to_dict()
    data["left"] |= {"s40": []}
    instance = Instance.from_dict(data | {"left_capacities": dict.fromkeys(data["left"], takes)})
    levels, places = ({name: [] for name in instance.left} for _ in range(2))
    for seed in range(8, 28):
        seats = solve(instance, algorithm, seed).to_frame().dropna()
        for name in instance.left:
            levels[name].append(tuple(sorted(seats[seats.left == name].left_rank)))
            places[name].append(frozenset(seats[seats.left == name].right))

    luck = luck_of(History.start(instance, Settings(algorithm, 7)).solved())
    assert [luck.odds(student) for student in range(41)] == [Counter(own) for own in levels.values()]
    steady = [name for name, own in levels.items() if len(set(own)) == 1]
    expected = {
        "same_level": [name for name in steady if levels[name][0]],
        "always_left_out": [name for name in steady if not levels[name][0]],
        "depend_on_the_draw": [name for name in levels if name not in steady],
        "same_level_elsewhere": [name for name in steady if len(set(places[name])) > 1],
    }
    assert {key: [instance.left[student] for student in getattr(luck, key)] for key in expected} == expected
    assert all(students for key, students in expected.items() if takes == 1 or key != "same_level_elsewhere")


def test_a_draw_keeps_the_moves_by_hand_and_no_announced_seat():
    history = department.uploaded()
    student = department.at(history, "Robots")[0]
    moved = GiveSeats((ManualSeat(student, "Ledgers", How.BY_HAND),))
    history = department.then(history, moved, Announce("2027-01-05"), Withdraw((history.instance.left[-1],)))
    luck, (students, places) = luck_of(history, 8), history.instance.numbers
    assert {draw.places[students[student]] for draw in luck.draws} == {(places["Ledgers"],)}
    assert luck.depend_on_the_draw


def test_a_draw_ends_early_only_if_it_is_as_good_as_the_allocation(monkeypatch):
    instance, settings = Market(300, 20, 9, 3, 10).instance(0), Settings("best", 1, 30)
    monkeypatch.setattr("tbls_core.explain.luck.SHORT_RUN", 0)
    short, full = (solve(instance, "best", 1, iterations) for iterations in (0, 30))
    assert full.size > 1.002 * short.size and Settings("best").iteration_limit > SHORT_RUN
    for result in (short, full):
        ((_, draw),) = Redraw(instance, settings, Problem.of(instance).score(result.matching)).perform()
        assert draw == Draw.of(Allocation.of(instance, result.pairs))


@pytest.mark.parametrize(
    ("name", "seed"),
    [("4711", 4711), ("9" * 30, None), ("3, 14, 15, 26", None), ("Frühling ٢٠٢٧", None), ("٣", None)],
)
def test_the_name_of_the_draw_is_its_seed_until_the_seed_is_changed(name, seed):
    seed = seed or int(sha256(name.encode()).hexdigest()[:8], 16)
    history = department.then(department.uploaded(), NameTheDraw(name))
    assert history.allocation.pairs == solve(history.instance, "best", seed).pairs

    history = department.then(history, UseMethod(Settings("best", seed, goal="worst-off")), Announce("2027-01-05"))
    assert history.state.draw_name == name
    assert not history.decide(UseMethod(Settings("best", 5))).decide(UseMethod(Settings("best", seed))).state.draw_name
    with pytest.raises(InputError, match="too late to name its draw"):
        history.decide(NameTheDraw("Another"))
