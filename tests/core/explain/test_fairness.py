"""The breakdown by group, against figures worked out from the names alone."""

import random
from dataclasses import replace
from statistics import mean

import pytest
from scipy.stats import fisher_exact

from benchmarks.markets import Market
from tbls_core import Instance
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import GiveSeats
from tbls_core.explain.choices import one_lottery
from tbls_core.explain.fairness import FALSE_ALARMS, Measure, break_down, columns_with_groups
from tbls_core.explain.groups import BLANK, MOST_GROUPS, OTHERS, SMALLEST_ANONYMOUS, groups_by
from tbls_core.explain.offers import offers
from tbls_core.model.allocation import How, ManualSeat
from tbls_core.runs.settings import Settings


@pytest.fixture(autouse=True)
def few_lotteries(monkeypatch):
    monkeypatch.setattr("tbls_core.explain.choices._MOST_LOTTERIES", 10)


def solved(instance, **columns):
    return History.start(replace(instance, carried=(columns, {})), Settings("best", iterations=0)).solved()


def stands_out(breakdown):
    return {
        group.label: "worse" if figure.is_worse else "better"
        for group in breakdown.groups
        for figure in group.figures.values()
        if figure.is_worse or figure.is_better
    }


def figures_by_name(instance, pairs, members):
    """Placed, at a first choice, and the average choices, of these students."""
    lists, choices = instance.to_dict()["left"], {}
    for student, place in pairs:
        ties = [tie if isinstance(tie, list) else [tie] for tie in lists[student]]
        choices.setdefault(student, []).append(next(rank for rank, tie in enumerate(ties, 1) if place in tie))
    own = [choices[student] for student in members if student in choices]
    return len(own) / len(members), sum(1 in ranks for ranks in own) / len(members), [mean(ranks) for ranks in own]


@pytest.mark.parametrize("takes", [1, 2])
def test_every_figure_of_every_group(takes):
    data = Market(60, 8, 4, 3, 3, seats=0.9 * takes).instance(1).to_dict()
    instance = Instance.from_dict(data | {"left_capacities": dict.fromkeys(data["left"], takes)})
    labels = dict(zip(instance.left, random.Random(0).choices("ABC", k=60), strict=True))
    history = solved(instance, Programme=tuple(labels.values()))
    breakdown = break_down(history, "Programme")
    draws = [one_lottery(instance, seed).pairs for seed in range(breakdown.lotteries)]

    assert [group.label for group in breakdown.groups] == ["A", "B", "C"]
    for group in breakdown.groups:
        members = [name for name in instance.left if labels[name] == group.label]
        rest = [name for name in instance.left if name not in members]
        assert group.people == len(members)
        for students, own, by_lottery in (
            (members, "value", "by_lottery"),
            (rest, "of_the_rest", "of_the_rest_by_lottery"),
        ):
            placed, first, averages = figures_by_name(instance, history.allocation.pairs, students)
            assert [getattr(each, own) for each in group.figures.values()] == pytest.approx(
                [placed, first, mean(averages)]
            )
            placed, first, averages = zip(*(figures_by_name(instance, pairs, students) for pairs in draws), strict=True)
            expected = [mean(placed), mean(first), mean(value for draw in averages for value in draw)]
            assert [getattr(each, by_lottery) for each in group.figures.values()] == pytest.approx(expected)


@pytest.fixture(scope="module")
def with_first_choices():
    """Of 900 students, these many have their first choice, and the others their second."""

    def make(is_first, **columns):
        lists = {f"s{at}": ["Oak", "Elm"] if first else ["Full", "Elm"] for at, first in enumerate(is_first)}
        return solved(Instance.from_dict({"left": lists, "capacities": {"Oak": 900, "Elm": 900, "Full": 0}}), **columns)

    return make


@pytest.mark.parametrize("size", [100, 150, 300])
def test_a_planted_disadvantage_stands_out(with_first_choices, size):
    is_first = [at >= 0.17 * size for at in range(size)] + [at % 20 > 0 for at in range(900 - size)]
    others = [("Art", "Law", "Music")[at // 20 % 3] for at in range(900 - size)]
    breakdown = break_down(with_first_choices(is_first, Programme=("Biology",) * size + (*others,)), "Programme")
    assert [label for label, way in stands_out(breakdown).items() if way == "worse"] == ["Biology"]
    assert breakdown.groups[1].figures[Measure.FIRST_CHOICE][:2] == pytest.approx((0.83, 0.95), abs=0.005)


def test_a_group_stands_out_just_when_fishers_test_says_so(with_first_choices):
    verdicts = set()
    for misses in range(10, 22):
        is_first = [at >= misses for at in range(100)] + [at % 20 > 0 for at in range(800)]
        history = with_first_choices(is_first, Programme=("A",) * 100 + ("B",) * 800)
        p_value = fisher_exact([[100 - misses, misses], [760, 40]], alternative="less").pvalue
        is_worse = break_down(history, "Programme").groups[0].figures[Measure.FIRST_CHOICE].is_worse
        assert is_worse == (p_value < FALSE_ALARMS / 4)  # two ends, of the two measures that vary
        verdicts.add(is_worse)
    assert verdicts == {False, True}


def test_random_labels_do_not_stand_out_but_late_choices_do():
    instance, chance = Market(400, 20, 6, 6, 1, seats=0.95).instance(0), random.Random(0)
    columns = {str(at): tuple(chance.choices("ABCDEF"[: 2 + at % 5], k=400)) for at in range(12)}
    history = solved(instance, **columns)
    assert not [column for column in columns if stands_out(break_down(history, column))]

    # As many first choices as the rest, but its other choices are the late ones.
    choices = history.allocation.choice.tolist()
    firsts = [at for at, choice in enumerate(choices) if choice == 1]
    late = [at for at, choice in enumerate(choices) if choice >= 3]
    members = {*late, *firsts[: len(firsts) * len(late) // (400 - len(firsts))]}
    labels = tuple("Late" if at in members else "Rest" for at in range(400))
    figures = break_down(solved(instance, Year=labels), "Year").groups[0].figures
    assert figures[Measure.AVERAGE_CHOICE].is_worse and not figures[Measure.FIRST_CHOICE].is_worse


def test_a_move_by_hand_counts_for_the_lottery_too_and_an_offer_for_neither():
    lists = {"Ana": ["Oak"], "Bo": ["Oak"], "Cy": ["Elm", "Ash"], "Di": ["Yew"]}
    data = {"left": lists, "right": {"Oak": ["Ana", "Bo"], "Elm": ["Cy"], "Ash": ["Cy"], "Yew": ["Di"]}}
    history = solved(Instance.from_dict(data), Year=("1", "2", "3", "1"))
    history = history.decide(GiveSeats((ManualSeat("Cy", "Ash", How.BY_HAND),)))
    history = history.decide(GiveSeats(offers(history.allocation, 0)))
    _, bo, cy = break_down(history, "Year").groups
    assert (bo.offered, bo.figures[Measure.PLACED].value, bo.figures[Measure.AVERAGE_CHOICE].value) == (1, 0, None)
    assert cy.figures[Measure.AVERAGE_CHOICE].value == cy.figures[Measure.AVERAGE_CHOICE].by_lottery == 2


def test_hidden_names_leave_no_small_group_and_none_that_follows_from_the_totals():
    joined = 0
    for seed in range(200):
        chance = random.Random(seed)
        cells = chance.choices(
            [*"ABCDEFGHIJKLMNOP", ""], [chance.random() ** 4 for _ in range(17)], k=chance.randint(5, 150)
        )
        groups = groups_by(cells, range(len(cells)), hides_names=True)
        assert sorted(student for group in groups for student in group.students) == list(range(len(cells)))
        assert len(groups) <= MOST_GROUPS and all(len(group.students) >= SMALLEST_ANONYMOUS for group in groups)
        for label, students in groups:
            assert label == OTHERS or {cells[student] or BLANK for student in students} == {label}
        joined += groups[-1].label == OTHERS
    assert joined > 150


def test_many_numbers_become_bands_and_addresses_make_no_groups():
    marks = tuple(f"{at // 2},5" for at in range(40))
    assert [(label, len(students)) for label, students in groups_by(marks, range(40))] == [
        ("0,5 to 4,5", 10),
        ("5,5 to 9,5", 10),
        ("10,5 to 14,5", 10),
        ("15,5 to 19,5", 10),
    ]
    columns = {"Email": tuple(f"s{at}@example.org" for at in range(40)), "Mark": marks, "Campus": ("North",) * 40}
    history = solved(Market(40, 4, 2, 2, 1).instance(0), **columns, Tutor=("Wu",) * 38 + ("Ito",) * 2)
    assert columns_with_groups(history) == ["Mark", "Tutor"]
    assert columns_with_groups(replace(history, hides_names=True)) == ["Mark"]
