"""Steps that work alone, taken together."""

import re
from dataclasses import replace
from itertools import product

import pytest

from tbls_core import Instance, solve
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import (
    AllocateAfresh,
    Announce,
    Bar,
    Close,
    Fix,
    GiveSeats,
    MoveNobody,
    RestoreAnnounced,
    SetCapacity,
    SetLeftCapacity,
    SetList,
    SetMinimum,
    TakeBack,
    UseMethod,
    Withdraw,
)
from tbls_core.decisions.state import File
from tbls_core.explain.changes import changes_between
from tbls_core.explain.choices import lotteries, one_lottery
from tbls_core.explain.obstacles import objections
from tbls_core.explain.offers import offers
from tbls_core.model.allocation import Allocation, How, ManualSeat
from tbls_core.model.masking import masked
from tbls_core.runs.settings import Settings
from tbls_ui.results.headline import headline
from tbls_ui.results.papers.report import report_html
from tests.organising.department import at, places, proposed, then, uploaded
from tests.organising.papers import assert_the_pages_agree, assert_the_workbooks_agree, in_the_csv, outcome_of
from tests.ruled import ruled

ANNOUNCE, WORST_OFF = Announce("2027-01-05"), UseMethod(Settings("best", goal="worst-off"))


@pytest.fixture(scope="module")
def first():
    history = uploaded()
    assert history.allocation.size == 34
    return history


def by_hand(student, place):
    return GiveSeats((ManualSeat(student, place, How.BY_HAND),))


def with_offers(history):
    return then(history, GiveSeats(offers(history.allocation, 0)))


def moved(before, after):
    return [change for change in changes_between(before.allocation, after.allocation) if change.is_a_move]


def test_move_nobody_after_a_second_announcement_moves_nobody_back(first):
    more = then(first, ANNOUNCE, Close("Reefs"), Close("Reefs", False), SetCapacity("Robots", 12), ANNOUNCE)
    assert moved(first, more)
    assert places(then(more, MoveNobody(True), WORST_OFF)) == places(more)


@pytest.mark.parametrize("settings", [Settings("best", 3, goal="first-choices"), Settings("tbls", 1), Settings("gs")])
def test_with_move_nobody_another_method_moves_nobody(first, settings):
    assert moved(first, then(first, UseMethod(settings)))
    assert not moved(first, then(first, ANNOUNCE, MoveNobody(True), UseMethod(settings)))


def test_the_announced_seats_can_be_given_back(first):
    changed = then(first, ANNOUNCE, SetCapacity("Robots", 12), MoveNobody(True))
    assert moved(first, changed) and not moved(first, then(changed, RestoreAnnounced()))


def test_move_nobody_leaves_a_seat_empty_that_someone_could_object_to():
    instance = Instance.from_dict({"left": {"a": ["X"], "b": ["X", "Y"]}, "right": {"X": ["a", "b"], "Y": ["b"]}})
    announced = then(History.start(instance).solved(), ANNOUNCE)
    free, held = (then(announced, *steps, Withdraw(("a",))) for steps in ([], [MoveNobody(True)]))
    assert places(free) == {"b": "X"} and not len(objections(free.allocation))
    assert places(held) == {"b": "Y"} and len(objections(held.allocation))


def test_with_move_nobody_a_cut_takes_the_seats_of_just_those_whom_the_place_ranks_lowest():
    instance = Instance.from_dict(
        {"left": dict.fromkeys("abc", ("X",)), "right": {"X": [*"cab"]}, "capacities": {"X": 3}}
    )
    before = then(History.start(instance).solved(), ANNOUNCE, MoveNobody(True))
    after = then(before, SetCapacity("X", 2))
    assert [(change.name, change.why) for change in moved(before, after)] == [("b", "X has fewer seats.")]
    assert "1 has moved: b." in headline(outcome_of(after))[0]


@pytest.mark.parametrize("announcing", [[], [ANNOUNCE]])
def test_offers_and_a_move_by_hand_outlast_everything_else(first, announcing):
    history = then(with_offers(then(first, *announcing)), by_hand(at(first, "Robots")[0], None))
    manual = history.state.manual
    assert len(manual) == 7
    for decision in (Withdraw((at(first, "Tides")[0],)), SetMinimum(("Robots",), 2), WORST_OFF, AllocateAfresh()):
        history = then(history, decision)
        assert {seat[:3] for seat in manual} <= set(history.allocation.seats)


def test_a_new_minimum_is_met_where_that_costs_nothing_until_people_are_told():
    rows = "".join(f"\nP{number},1,1" for number in range(4))
    first = uploaded(
        File("papers.csv", f"Paper,Rank [Ana],Rank [Bo]{rows}".encode()), File("r.csv", b"Reviewer,Max\nAna,4\nBo,4")
    )
    emptier = min(("Ana", "Bo"), key=lambda name: len(at(first, name)))
    minimum = SetMinimum((emptier,), 3)
    assert len(at(first, emptier)) < 3 <= len(at(then(first, minimum), emptier))
    assert places(then(first, Announce("2027-01-05"), minimum)) == places(first)


def test_a_minimum_moves_nobody(first):
    history = then(first, Withdraw((at(first, "Robots")[0],)))
    assert places(then(history, SetMinimum(("Robots",), 2))) == places(history)


def test_a_place_that_was_put_over_its_capacity_stays_so_until_someone_leaves(first):
    history = then(first, by_hand(at(first, "Tides")[0], "Robots"), ANNOUNCE, MoveNobody(True))
    assert at(then(history, Withdraw((at(first, "Mosses")[0],))), "Robots") == at(history, "Robots")
    assert len(at(history, "Robots")) == 6
    assert len(at(then(history, Withdraw((at(first, "Robots")[0],))), "Robots")) == 5


@pytest.mark.parametrize(
    ("decision", "words"),
    [
        (Close("Mosses"), "Mosses would be closed"),
        (SetCapacity("Mosses", 1), "Mosses would not have room for everyone"),
        (Bar("Ana Abbot", "Mosses"), "a rule would bar them from it"),
        (Fix("Ana Abbot", "Tides"), "a rule would fix them to Tides"),
        (SetList("Ana Abbot", [["Ledgers"]]), "their choices have changed"),
    ],
)
def test_a_change_that_conflicts_with_a_manual_seat_asks(first, decision, words):
    history = then(first, by_hand("Ana Abbot", "Mosses"))
    proposal = proposed(history, decision)
    ((conflict, _),) = proposal.conflicts
    assert conflict.question == f"Ana Abbot was moved by hand to Mosses, but {words}." and not proposal.is_settled
    kept, taken_back = (
        proposed(history, decision, chosen={conflict.question: label}).after.solved()
        for label in ("Keep it", "Take it back")
    )
    assert places(kept)["Ana Abbot"] == "Mosses" != places(taken_back)["Ana Abbot"]
    assert taken_back.undo().allocation.seats == history.allocation.seats
    assert not proposed(kept, Withdraw((at(kept, "Robots")[0],))).conflicts, "it is asked once"


def test_taking_back_a_move_returns_the_student_to_the_method(first):
    for student, place in product(at(first, "Robots"), (None, "Mosses")):
        assert places(then(first, by_hand(student, place), TakeBack(student, place))) == places(first)


def test_undo_takes_back_the_goal_and_leaves_the_bar(first):
    barred = then(first, Bar(at(first, "Robots")[0], "Robots"))
    undone = then(barred, WORST_OFF).undo()
    assert undone.settings.goal is None and undone.instance.rules.barred and places(undone) == places(barred)
    assert undone.redo().settings.goal == "worst-off" and not then(undone, ANNOUNCE).undone


@pytest.mark.parametrize("closing", [Close("Robots"), SetCapacity("Robots", 0)])
def test_a_place_reopens_with_the_capacity_that_it_had(first, closing):
    closed = then(first, SetCapacity("Robots", 2), closing)
    assert "Closed: Robots." in report_html(outcome_of(closed))
    assert then(closed, Close("Robots", False)).instance.capacities["Robots"] == 2


def test_after_offers_every_paper_counts_them_and_the_lottery_comparison_does_not(first):
    def lead(history):
        return re.search(r"([\d.]+ (more|fewer) than|as many as) a lottery", " ".join(headline(outcome_of(history))))[0]

    offered = with_offers(first)
    assert offered.allocation.size == 40 and lead(offered) == lead(first)
    assert_the_pages_agree(outcome_of(offered))
    assert_the_workbooks_agree(outcome_of(offered))
    later = then(offered, WORST_OFF)
    assert later.result.size == 40 and later.method_allocation.size == 34 and lead(later) == lead(first)


def test_a_freed_seat_is_offered_first_to_someone_who_listed_it(first):
    waiting = [student for student, place in places(first).items() if place is None]
    lists = first.instance.to_dict()["left"]
    wanted = next(place for place in lists[waiting[0]] if not all(place in lists[each] for each in waiting))
    freed = then(first, by_hand(at(first, wanted)[0], None))
    for seed in range(20):
        (taker,) = (student for student, place, *_ in offers(freed.allocation, seed) if place == wanted)
        assert wanted in lists[taker]


def test_offers_break_no_rule_and_leave_no_ground_to_object():
    offered = 0
    for seed in range(150):
        instance = Instance.from_dict(ruled(seed))
        before = Allocation.of(instance, solve(instance, "best", iterations=0).pairs)
        after = before.after(seats := offers(before, seed))
        assert after.size == before.size + len(seats) and (after.loads <= instance.lists.capacity).all()
        assert not (after.limits and after.limits.broken(after.place[after.place >= 0])) and not len(objections(after))
        assert not instance.rules or not any(
            after.place[student] == place for student, place in instance.rules.all_barred()
        )
        offered += len(seats)
    assert offered > 40


def test_the_headline_and_the_goals_card_draw_the_same_lottery_and_say_which(first):
    cards = [one_lottery(first.instance, seed).metrics.first_choices for seed in range(5)]
    assert cards == lotteries(first.instance).first_choices[:5].tolist()
    assert "one draw for all projects" in " ".join(headline(outcome_of(first)))


def test_a_lottery_starts_from_the_manual_seats_that_the_method_had_to_hold(first):
    moved = [ManualSeat(name, None, How.BY_HAND) for name in at(first, "Robots")]
    moved += [ManualSeat(name, "Robots", How.BY_HAND) for name in at(first, "Reefs")]
    history = then(first, GiveSeats(tuple(moved)), Withdraw((at(first, "Tides")[0],)))
    sizes, method = outcome_of(history).lotteries.sizes, history.method_allocation.size
    assert sizes.max() <= method <= 29 < lotteries(history.instance).sizes.min()


def test_a_move_to_a_seat_that_was_empty_says_so(first):
    mover = at(first, "Robots")[0]
    told = then(first, GiveSeats((ManualSeat(mover, None, How.BY_HAND),)), ANNOUNCE)
    reasons = {change.why for change in outcome_of(then(told, SetCapacity("Ledgers", 6))).since_announced}
    assert "Robots had an empty seat." in reasons and not any(why.startswith("Others") for why in reasons)


def test_whoever_must_move_is_told_why_even_if_they_gain_by_it():
    data = {"left": {"Ana": ["Oak", "Elm"], "Bo": ["Elm"]}, "capacities": {"Oak": 0, "Elm": 2}}
    first = History.start(Instance.from_dict(data), Settings("best")).solved()
    resized = [SetCapacity("Oak", 1), SetCapacity("Elm", 1)]
    after = Allocation.of(first.decide(*resized).instance, [("Ana", "Oak"), ("Bo", "Elm")])
    assert [change.why for change in changes_between(first.allocation, after)] == ["Elm has fewer seats."]


def test_a_limit_that_binds_only_through_a_move_by_hand_is_reported():
    data = {"left": {"Ana": ["Oak"], "Bo": ["Oak"]}, "supervisors": {"Dr Wu": {"capacity": 1, "places": ["Oak"]}}}
    history = History.start(Instance.from_dict(data), Settings("best")).solved()
    both = GiveSeats(tuple(ManualSeat(name, "Oak", How.BY_HAND) for name in ("Ana", "Bo")))
    assert any("Dr Wu" in line for line in headline(outcome_of(then(history, both))))


def test_hidden_names_hide_both_sides_and_the_order_of_the_file(first):
    history = replace(then(with_offers(first), ANNOUNCE, Withdraw((at(first, "Tides")[0],))), hides_names=True)
    outcome = outcome_of(history)
    assert list(in_the_csv(outcome.allocation)) == [f"Student {at}" for at in range(1, 40)]
    assert outcome.allocation.choice.tolist() != history.allocation.choice.tolist()
    assert sorted(outcome.allocation.choice) == sorted(history.allocation.choice)
    report = report_html(outcome)
    assert not any(name in report for name in (*first.instance.names, "example.org", "Form responses"))


def test_masking_changes_nothing_but_names_and_order():
    for seed in range(60):
        instance = Instance.from_dict(ruled(seed))
        allocation = Allocation.of(instance, solve(instance, "gs").pairs)
        hidden = masked(allocation)
        assert hidden.metrics == allocation.metrics and len(objections(hidden)) == len(objections(allocation))
        assert not re.search(r"'([sp]\d|K|L)'", str(hidden.instance.to_dict()))
        assert Instance.from_dict(hidden.instance.to_dict()).lists.pair_count == instance.lists.pair_count


def test_someone_who_now_takes_fewer_places_is_not_told_of_an_earlier_move_by_hand():
    instance = Instance.from_dict({"left": {"Ana": ["Oak", "Elm"]}, "left_capacities": {"Ana": 2}})
    emptied = GiveSeats((ManualSeat("Ana", None, How.BY_HAND, ("Elm",)),))
    history = History.start(instance, Settings("best")).solved().decide(emptied).solved()
    after = history.decide(SetLeftCapacity("Ana", 1)).solved()
    (change,) = changes_between(history.allocation, after.allocation)
    assert (change.before, change.after, change.why) == ("Oak", None, "They now take fewer places.")
