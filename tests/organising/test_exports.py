"""The list of files, and newer exports."""

import json
from dataclasses import replace

import pytest

from tbls_core import Instance
from tbls_core.decisions import following
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Announce, Bar, Fix, MoveNobody, SetCapacity, SetList, Withdraw
from tbls_core.decisions.state import File
from tbls_core.explain.changes import changes_between
from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.files.uploads import conflicts_with_typed_capacities
from tbls_core.model.errors import InputError
from tbls_core.model.limits import LIBRARY_LIMITS
from tests.organising.department import at, export, places, projects, renewed, responses, then, upload_of, uploaded


@pytest.fixture(scope="module")
def announced():
    return then(uploaded(), Announce("2027-01-05"), MoveNobody(True))


def with_files(history, *decisions):
    return history.decide(*decisions, data=upload_of(history, *decisions).data)


def changed(name, *cells):
    return [[*cells, *row[len(cells) :]] if row[0] == name else row for row in responses()]


def rows_of(file):
    return [line.split(",") for line in file.content.decode().split("\n")]


def test_a_newer_export_replaces_the_file_with_its_columns_whatever_its_name(announced):
    after = renewed(announced, export(responses()[1:], "Project list 25 Oct.csv")).after
    assert [file.name for file in after.state.files] == ["Project list 25 Oct.csv", "Project list.csv"]
    assert len(after.instance.left) == 39 and after.undo().state.files == announced.state.files


def test_one_with_no_files_columns_is_refused(announced):
    with pytest.raises(InputError, match="does not have the columns of Form responses"):
        renewed(announced, File("rooms.csv", b"Room,Floor\nA,1"))


def test_it_may_renew_one_sheet_of_a_workbook_again_and_again():
    history = uploaded(
        File("all.xlsx", workbook_bytes({"Responses": rows_of(export()), "Projects": rows_of(projects())}))
    )
    for gone in (1, 2):
        history = renewed(history, export(responses()[gone:], f"{gone}.csv")).after.solved()
        assert [file.name for file in history.state.files] == ["all.xlsx", f"{gone}.csv"]
        assert (len(history.instance.left), history.instance.places) == (40 - gone, 40)


def test_a_seated_latecomer_keeps_the_seat(announced):
    freed = at(announced, "Robots")[0]
    history = then(announced, Withdraw((freed,)), SetList("Nina Late", [["Mosses"]]), SetCapacity("Mosses", 3))
    rivals = [[f"New {number}", f"{number}@example.org", "Mosses", "", ""] for number in range(9)]
    proposal = renewed(history, export([*rivals, *responses()]))
    assert proposal.is_settled and places(history)["Nina Late"] == "Mosses"
    assert places(history).items() <= places(proposal.after.solved()).items()


def test_a_corrected_spelling_keeps_its_seat_and_its_rules(announced):
    one, other = at(announced, "Robots")[:2]
    history = then(announced, Fix(one, "Robots"), Bar(other, "Tides"))
    rows = [[f"{row[0]}e", *row[1:]] if row[0] in (one, other) else row for row in responses()]
    after = renewed(history, export(rows)).after.solved()
    assert after.instance.rules_by_name() == {"fixed": [[f"{one}e", "Robots"]], "barred": [[f"{other}e", "Tides"]]}
    assert not changes_between(after.announced.allocation, after.allocation)
    assert f"{one} is now {one}e" in after.in_words()[-1]


def test_someone_who_left_is_not_taken_for_whoever_now_has_their_name(announced):
    gone, stays = at(announced, "Robots")[0], at(announced, "Tides")[0]
    rows = [[gone, *row[1:]] if row[0] == stays else row for row in responses() if row[0] != gone]
    assert places(renewed(announced, export(rows)).after.solved())[gone] == "Tides"


@pytest.mark.parametrize(
    ("heading", "old", "new", "renames"),
    [
        ("Student number", "Ana,71 Bo,32 Cy,53", "Zoe,71 Bo,32 Cy,53", {"Ana": "Zoe"}),
        ("Matrikelnummer", "Ana,71 Bo,32 Cy,53", "Anna,71 Bo,32 Zoe,53", {"Ana": "Anna"}),
        ("Student number", "Ana,1 Bo,2 Cy,3", "Bo,1 Cy,2 Di,3", {}),
        ("Student number", "Ana,1 Bo,2 Cy,3", "Anna,1 Bo,2 Di,3", {"Ana": "Anna"}),
        ("Supervisor email", "Ana,a@x Bo,b@x Cy,c@x", "Anna,a@x Bo,b@x CY,d@x", {"Cy": "CY"}),
    ],
)
def test_an_id_is_followed_unless_it_only_numbers_the_rows(heading, old, new, renames):
    def instance(rows):
        names, ids = zip(*(row.split(",") for row in rows.split()), strict=True)
        return replace(Instance.from_dict({"left": dict.fromkeys(names, ("Oak",))}), carried=({heading: ids}, {}))

    assert following.renames(History.start(instance(old)), instance(new)).students == renames


def test_where_it_disagrees_with_an_edited_list_the_organiser_is_asked(announced):
    history = then(announced, SetList("Ana Abbot", [["Ledgers"]]))
    newer = export(changed("Ana Abbot", "Ana Abbot", "ana.abbot@example.org", "Mosses", "", ""))
    ((conflict, way),) = renewed(history, newer).conflicts
    assert way is None and "You set the choices of Ana Abbot to Ledgers. The files have Mosses." in conflict.question
    for label, place in (("Keep my change", "Ledgers"), ("Follow the files", "Mosses")):
        assert places(renewed(history, newer, {conflict.question: label}).after.solved())["Ana Abbot"] == place
    ((_, way),) = renewed(history, export(name="the same.csv")).conflicts
    assert way.label == "Keep my change"


def test_and_so_for_a_capacity(announced):
    history = then(announced, SetCapacity("Robots", 7))
    ((conflict, way),) = renewed(history, projects(Robots=6)).conflicts
    followed = renewed(history, projects(Robots=6), {conflict.question: "Follow the files"}).after
    assert way is None and followed.instance.capacities["Robots"] == 6
    assert not renewed(history, projects(Robots=7)).conflicts


def test_and_for_one_that_was_typed_while_reading():
    history = uploaded()
    history = with_files(history, upload_of(history).answering("", {"capacities": {"Robots": 7}}))
    state = history.state.after(decisions := upload_of(history).renewing(projects(Robots=6, Tides=4)))
    newer = upload_of(history, *decisions).data.instance
    (conflict,) = conflicts_with_typed_capacities(history.state, state, newer, LIBRARY_LIMITS)
    assert conflict.question == "You typed 7 seats for Robots. The files now give it 6."


def test_a_rule_in_a_newer_file_holds_beside_those_made_on_the_page():
    def instance(*barred):
        lists = {"left": {"a": ["X", "Y"], "b": ["X", "Y"]}, "barred": barred}
        return File("in.json", json.dumps(lists).encode())

    after = renewed(then(uploaded(instance()), Bar("a", "X")), instance(["b", "Y"])).after
    assert sorted(after.instance.rules_by_name()["barred"]) == [["a", "X"], ["b", "Y"]]


def test_two_files_with_one_name_both_count():
    history = uploaded(export(name="a.csv"))
    history = with_files(history, upload_of(history).adding([projects("a.csv")]))
    assert [file.name for file in history.state.files] == ["a.csv", "a (2).csv"] and history.instance.places == 40


def test_replacing_or_removing_one_file_keeps_the_answers_about_the_other():
    history = uploaded()
    changes = ({"table": 0, "roles": {"Choice 3": "ignore"}}, {"table": 1, "roles": {"Capacity": "ignore"}})
    history = with_files(history, upload_of(history).answering("", changes[0]))
    other = File("seats.csv", projects().content.replace(b"Project,Capacity", b"Title,Places"))
    replaced = with_files(history, *upload_of(history).replacing("Project list.csv", other, is_late=False))
    removed = with_files(history, *upload_of(history).removing("Project list.csv"))
    assert replaced.instance.lists.pair_count == removed.instance.lists.pair_count == 80

    history = with_files(history, *upload_of(history).removing("Form responses.csv"))
    history = with_files(history, upload_of(history).adding([export(name="next.csv")]))
    assert history.instance.lists.pair_count == 120, "what was said of a removed file goes with it"
