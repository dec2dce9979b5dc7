"""Who keeps a seat after a change, and what else a step brings with it, on instances small enough to work out."""

from tbls_core import Instance
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import (
    AllocateAfresh,
    Announce,
    Bar,
    Close,
    MoveNobody,
    RestoreAnnounced,
    SetCapacity,
    SetLeftCapacity,
    SetLimits,
    SetList,
    SetMinimum,
    UseMethod,
    Withdraw,
)
from tbls_core.decisions.state import File
from tbls_core.model.edits import Supervision
from tbls_core.runs.settings import Settings
from tests.organising.department import at, places, renewed, then, uploaded

ANNOUNCE, HOLD = Announce("2027-01-05"), MoveNobody(True)


def allocated(data, algorithm="best", seed=0):
    return History.start(Instance.from_dict(data), Settings(algorithm, seed)).solved()


def test_giving_the_announced_seats_back_comes_before_what_the_place_prefers():
    history = allocated({"left": {"Ana": ["Oak"], "Bo": []}, "right": {"Oak": [["Ana", "Bo"]]}})
    for seed in range(4):  # whichever of the two the lot favours
        steps = UseMethod(Settings("best", seed)), ANNOUNCE, Bar("Ana", "Oak"), SetList("Bo", [["Oak"]]), HOLD
        taken = then(history, *steps, Bar("Ana", "Oak", False))
        assert at(taken, "Oak") == ["Bo"]
        assert at(then(taken, RestoreAnnounced()), "Oak") == ["Ana"]


def test_a_cut_among_equals_is_settled_by_lot_and_not_by_the_order_of_the_file():
    def who_stays(names, seed):
        history = allocated({"left": dict.fromkeys(names, ("Oak",)), "capacities": {"Oak": 3}}, seed=seed)
        return at(then(history, ANNOUNCE, HOLD, SetCapacity("Oak", 1)), "Oak")[0]

    forwards, backwards = ([who_stays(names, seed) for seed in range(24)] for names in ("abc", "cba"))
    assert forwards == backwards and set(forwards) == set("abc")


def test_a_lower_limit_takes_the_seat_of_the_student_whom_the_supervisor_ranks_lowest():
    for order in (["Ana", "Bo"], ["Bo", "Ana"]):
        supervisor = {"capacity": 2, "places": ["Oak", "Elm"], "preferences": order}
        history = allocated({"left": {"Ana": ["Oak"], "Bo": ["Elm"]}, "supervisors": {"Dr Wu": supervisor}})
        lowered = then(history, ANNOUNCE, HOLD, SetLimits({"Dr Wu": Supervision(1, ("Oak", "Elm"))}))
        assert [student for student, _ in lowered.allocation.pairs] == order[:1]


def test_a_bar_takes_away_even_a_seat_that_is_held():
    history = then(allocated({"left": {"Ana": ["Oak", "Elm"]}}), ANNOUNCE, HOLD)
    assert places(history) == {"Ana": "Oak"} and places(then(history, Bar("Ana", "Oak"))) == {"Ana": "Elm"}


def test_the_method_stays_close_to_the_announcement_and_not_to_what_came_after():
    announced = then(allocated({"left": {"Ana": [["Oak", "Elm"]]}}), ANNOUNCE)
    place = places(announced)["Ana"]
    closed = then(announced, Close(place))
    assert places(closed)["Ana"] not in (place, None)
    assert places(then(closed, Close(place, False)))["Ana"] == place


def test_a_new_minimum_is_met_at_once_where_minimums_are_enforced():
    data = {"left": {"Ana": ["Oak", "Elm"], "Bo": ["Oak"]}, "capacities": {"Oak": 2, "Elm": 1}}
    history = allocated(data | {"minimums": {"Oak": 1}, "under_minimum": "fill"})
    assert at(history, "Elm") == [] and at(then(history, SetMinimum(("Elm",), 1)), "Elm") == ["Ana"]


def test_a_rule_that_the_method_cannot_honour_changes_the_method():
    history = allocated({"left": {"Ana": ["Oak"], "Bo": ["Elm"]}}, "tbls")
    limited = then(history, SetLimits({"Dr Wu": Supervision(1, ("Oak", "Elm"))}))
    assert (limited.settings.algorithm, limited.allocation.size) == ("best", 1)


def test_allocating_afresh_holds_no_seat():
    history = allocated({"left": {"Ana": ["Oak"], "Bo": ["Oak", "Elm"]}})
    held = then(history, ANNOUNCE, HOLD, Withdraw(("Ana",)))
    assert places(held) == {"Bo": "Elm"} and places(then(held, AllocateAfresh())) == {"Bo": "Oak"}


def test_setting_the_choices_of_someone_who_withdrew_brings_them_back():
    history = allocated({"left": {"Ana": ["Oak"], "Bo": ["Elm"]}})
    assert places(then(history, Withdraw(("Ana",)), SetList("Ana", [["Oak"]]))) == places(history)


def test_a_newer_export_that_changes_how_many_places_someone_takes_asks_before_overruling_an_edit():
    def export(places_wanted):
        rows = ["Student,Choice 1,Choice 2,Choice 3,Places wanted", f"Ana,Oak,Elm,Yew,{places_wanted}"]
        return File("responses.csv", "\n".join([*rows, "Bo,Elm,Oak,Yew,2", "Cy,Yew,Oak,Elm,2"]).encode())

    first = uploaded(export(1), File("projects.csv", b"Project,Capacity\nOak,3\nElm,3\nYew,3"))
    assert first.instance.left_capacities == {"Ana": 1, "Bo": 2, "Cy": 2}
    history = then(first, SetLeftCapacity("Ana", 2))
    ((conflict, way),) = renewed(history, export(3)).conflicts
    assert way is None and "The files now say 3" in conflict.question
    followed = renewed(history, export(3), {conflict.question: "Follow the files"}).after
    assert followed.instance.left_capacities["Ana"] == 3


def test_a_second_announcement_replaces_the_first():
    history = then(allocated({"left": {"Ana": ["Oak", "Elm"]}}), ANNOUNCE, Close("Oak"), Announce("2027-01-06"))
    assert history.announced.allocation.pairs == [("Ana", "Elm")]
