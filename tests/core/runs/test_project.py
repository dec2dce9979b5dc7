"""Changes after an announcement, and the file that keeps them."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest

from tbls_core import Instance, load, solve
from tbls_core.algorithms import ALGORITHMS
from tbls_core.explain.changes import changes_between
from tbls_core.explain.obstacles import costs, objections
from tbls_core.explain.seats import offers, one_more_seat
from tbls_core.explain.why_not import Explainer
from tbls_core.files.project_file import Saved, read_project, write_project
from tbls_core.files.samples import load_sample
from tbls_core.model.allocation import Allocation, How, Seating
from tbls_core.model.edits import Edits, edited
from tbls_core.model.errors import InputError
from tbls_core.runs.project import Announcement, Project
from tests.core.files.files import read
from tests.ruled import RuledDefinition, ruled

SAVED = Path(__file__).parents[2] / "saved"


def solved(project):
    return solve(project.to_solve, "best", keep=project.keep)


def announced(instance, step=lambda allocation: ()):
    project = Project.of(instance)
    project = project.with_step(result := solved(project), step(project.allocation(result)))
    return replace(project, announced=Announcement(project.allocation(result), "2027-01-05"))


def test_those_who_could_object_are_the_blocking_pairs():
    for seed in range(80):
        instance, definition = Instance.from_dict(data := ruled(seed, students=5)), RuledDefinition(data)
        lists = instance.written
        for couples in list(definition.matchings())[::3]:
            allocation = Allocation.of(instance, couples)
            found = {
                (instance.names[lists.owner[pair]], instance.names[lists.other[pair]])
                for pair in objections(allocation)
            }
            assert found == definition.blocking_pairs(couples), seed
            assert all(Explainer(allocation).explain(agent).summary for agent in range(len(instance.names)))


def test_an_edit_leaves_everything_else_as_it_was():
    for seed in range(60):
        instance = Instance.from_dict(ruled(seed))
        assert edited(instance, Edits(withdrawn=["nobody"])).to_dict() == instance.to_dict(), seed


def test_any_late_change_can_be_made_whatever_the_supervisors_orders():
    for seed in range(60):
        instance, chance = Instance.from_dict(ruled(seed)), random.Random(seed)
        lists = {name: [[place] for place in chance.sample(instance.right, 2)] for name in ("late", "s0")}
        data = edited(instance, Edits(lists, ["s1"])).to_dict()
        assert "s1" not in str(data) and all([[place] for place in data["left"][name]] == lists[name] for name in lists)


def test_a_latecomer_joins_a_tie_follows_the_merit_order_or_comes_last():
    late = Edits({"Di": [["Oak"]], "Cy": [["Oak"]]})
    table = "Student,Rank,Choice 1\nAna,1,Oak\nBo,3,Oak\nCy,2,Elm"
    for instance, order in (
        (read(table, roles={"Rank": "ignore"}), [["Ana", "Bo", "Cy", "Di"]]),
        (read(table, roles={"Rank": "merit"}), ["Ana", "Cy", "Bo", "Di"]),
        (Instance.from_dict(read(table, roles={"Rank": "merit"}).to_dict()), ["Ana", "Bo", ["Cy", "Di"]]),
    ):
        assert edited(instance, late).to_dict()["right"]["Oak"] == order


def test_moving_nobody_moves_nobody_and_says_who_could_object():
    project = announced(load_sample("residents"))
    before = project.announced.allocation
    gone = next(
        name
        for name, place in before.pairs
        if before.choice[before.instance.numbers[0][name]] == 1
        and place == before.instance.ties(int(before.choice.argmax()))[0][0]
    )
    free = project.changed(Edits(withdrawn=[gone]))
    held = free.moving_from(free.basis, True)
    moved, kept = (each.allocation(solved(each)) for each in (free, held))
    assert any(change.is_a_move for change in changes_between(before, moved)) and not len(objections(moved))
    assert not any(change.is_a_move for change in changes_between(before, kept)) and len(objections(kept))


def test_what_was_done_by_hand_outlasts_a_change_once_it_is_announced():
    project = announced(load_sample("projects"), lambda _: (Seating("Hana", "Compilers", How.BY_HAND),))
    later = project.changed(Edits(withdrawn=["Ada"]))
    assert Seating("Hana", "Compilers", How.BY_HAND) in later.allocation(solved(later)).seatings
    again = later.changed(Edits({"Hana": [["Water filters"]]}))
    assert Seating("Hana", "Water filters") in again.allocation(solved(again)).seatings


def test_offers_break_no_rule_and_leave_no_ground_to_object():
    offered = 0
    for seed in range(150):
        instance = Instance.from_dict(ruled(seed))
        before = Allocation.of(instance, solve(instance, "best", iterations=0).pairs)
        after = before.after(step := offers(before, seed))
        assert after.size == before.size + len(step) and (after.loads <= instance.lists.capacity).all()
        assert not (after.limits and after.limits.broken(after.place[after.place >= 0])) and not len(objections(after))
        assert not instance.rules or not any(
            after.place[student] == place for student, place in instance.rules.all_barred()
        )
        offered += len(step)
    assert offered > 40


def test_one_more_seat_is_claimed_just_where_it_places_one_more():
    helped = 0
    for seed in range(30):
        result = solve(Instance.from_dict(data := ruled(seed, seats=(1, 1, 2))), "best")
        for trial in one_more_seat(result):
            more = json.loads(json.dumps(data))
            if trial.is_supervisor:
                more["supervisors"][trial.name]["capacity"] += 1
            else:
                more["capacities"][trial.name] += 1
            assert trial.helps == (max(map(len, RuledDefinition(more).stable_matchings())) > result.size), seed
            helped += trial.helps
    assert helped > 10


def test_whom_each_rule_costs_something():
    instance = Instance.from_dict(
        {
            "left": {"Ana": ["Oak", "Elm"], "Bo": ["Elm", "Ash"], "Cy": ["Oak", "Yew"], "Di": ["Fir", "Yew"]},
            "capacities": {"Yew": 2},
            "fixed": [["Ana", "Elm"]],
            "barred": [["Cy", "Oak"], ["Bo", "Yew"]],
            "supervisors": {"Wu": {"capacity": 0, "places": ["Fir"]}},
        }
    )
    found = costs(Allocation.of(instance, solve(instance, "best").pairs))
    assert {cost.subject: [instance.left[at] for at in cost.students] for cost in found} == {
        ("Ana", "Elm"): ["Ana", "Bo"],
        ("Cy", "Oak"): ["Cy"],
        ("Bo", "Yew"): [],
        ("Wu",): ["Di"],
    }


def worked_on():
    instance = read(
        "Student,Email,Rank,Choice 1,Choice 2\nAna,a@example.org,2,Oak,Elm\nBo,b@example.org,1,Oak,Elm\nCy,,3,,",
        "Project,Places\nOak,1\nElm,3",
        roles={"Rank": "merit"},
    )
    project = announced(instance, lambda allocation: offers(allocation, 0))
    project = replace(project, title="Spring").changed(
        Edits({"Di": [["Oak"], ["Elm"]]}, rules={"minimums": {"Elm": 2}})
    )
    return Saved(
        project.with_step(result := solved(project), (Seating("Di", None, How.BY_HAND),)), result, [("a.csv", b"a,b")]
    )


def assert_is_as_it_was_left(opened):
    project, result = opened[:2]
    assert project.allocation(result).seatings == [
        ("Ana", "Elm", How.ALLOCATED),
        ("Bo", "Oak", How.ALLOCATED),
        ("Cy", "Elm", How.OFFERED),
        ("Di", None, How.BY_HAND),
    ]
    assert (project.title, project.announced.date, project.announced.allocation.size) == ("Spring", "2027-01-05", 3)
    assert project.instance.carried[0]["Email"][0] == "a@example.org" and project.instance.merit[:2] == (2, 1)
    assert project.instance.to_dict()["minimums"] == {"Elm": 2} and opened.files == [("a.csv", b"a,b")]
    assert result.goal_proven and result.keep == project.keep and result.instance is project.to_solve


def test_a_saved_allocation_opens_as_it_was_left(tmp_path):
    (tmp_path / "saved.json").write_text(text := write_project(saved := worked_on()), encoding="utf-8")
    assert_is_as_it_was_left(read_project(json.loads(text)))
    assert write_project(read_project(json.loads(text))) == text
    assert load(tmp_path / "saved.json") == saved.project.instance


def test_version_1_still_opens():
    assert_is_as_it_was_left(read_project(json.loads((SAVED / "allocation-v1.json").read_text(encoding="utf-8"))))


@pytest.mark.parametrize(
    "name", ["instance-v2.json", "instance-v2.txt", "instance-v2-numbered.txt", "instance-v2.xlsx"]
)
def test_version_2_of_an_instance_still_opens(name):
    data = load(SAVED / name).to_dict()
    assert (data["fixed"], data["barred"], data["minimums"]) == ([["Cy", "Elm"]], [["Bo", "Wu"]], {"Oak": 1})
    assert data["supervisors"] == {"Wu": {"capacity": 2, "places": ["Oak", "Elm"], "preferences": ["Cy", "Bo", "Ana"]}}


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if not ALGORITHMS[name].proves])
def test_the_result_of_any_algorithm_can_be_saved(name, table_1):
    result = solve(table_1, name)
    assert read_project(json.loads(write_project(Saved(Project.of(table_1), result)))).result.pairs == result.pairs


def test_any_damage_is_an_error_and_no_crash():
    text = write_project(worked_on())

    def places(part, path=()):
        keys = part if isinstance(part, dict) else range(min(len(part), 2)) if isinstance(part, list) else ()
        for key in keys:
            yield (*path, key)
            yield from places(part[key], (*path, key)) if key != "run" else ()

    refused = 0
    for *path, last in places(json.loads(text)):
        for wrong in (None, 7, "x", [[]], {"a": 1}):
            part = data = json.loads(text)
            for key in path:
                part = part[key]
            part[last] = wrong
            try:
                project, result, *_ = read_project(data)
            except InputError:
                refused += 1
            else:
                write_project(Saved(project, result))
                assert project.allocation(result).seatings
    assert refused > 200
