"""Students who take several places, and enforced minimums, in tables and in every format."""

import json

import pytest

from tbls_core import Instance, InstanceError, load, solve
from tbls_core.files import WRITERS, read_instance
from tbls_core.files.run_file import write_run
from tbls_core.files.samples import load_sample
from tests.core.files.files import read, read_run_file, warned
from tests.core.files.test_cases import files
from tests.core.files.test_instances import SAVED
from tests.general import KINDS, general

STUDENTS = "Student,Choice 1,Choice 2,Choice 3\nAna,Oak,Elm,Yew\nBo,Elm,Yew,Oak\nCy,Yew,Oak,"
PROJECTS = "Project,Capacity\nOak,2\nElm,2\nYew,2"
BASE = {"left": {"Ana": ["Oak", "Elm"], "Bo": ["Oak", "Elm"]}, "right": {"Oak": ["Ana", "Bo"], "Elm": ["Ana", "Bo"]}}


def with_column(heading, *cells):
    lines = STUDENTS.splitlines()
    return "\n".join(f"{line},{cell}" for line, cell in zip(lines, (heading, *cells), strict=True))


@pytest.mark.parametrize("algorithm", ["tbls", "best"])
@pytest.mark.parametrize(
    ("case", "pairs"),
    [
        ("two-places-each", "Ana-Oak Ana-Elm Bo-Elm Bo-Yew"),
        ("reviews-needed-column", "P1-Ana P1-Bo P2-Bo P3-Cy P3-Ana P3-Bo P4-Ana P4-Cy P5-Bo P5-Ana"),
        ("both-sides-have-capacities", "Ana-Oak Ana-Elm Bo-Elm Cy-Yew Cy-Oak Dee-Oak Dee-Yew"),
    ],
)
def test_a_column_says_how_many_each_takes(case, pairs, algorithm):
    result = solve(load(*files(case)), algorithm)
    assert " ".join(map("-".join, result.pairs)) == pairs and result.stable and result.optimal


@pytest.mark.parametrize(
    ("under_minimum", "places"), [("report", "Oak Oak Oak"), ("fill", "Elm Oak Oak"), ("close", "Oak Oak Oak")]
)
def test_minimums_in_a_table_are_reported_filled_or_close_a_place(under_minimum, places):
    result = solve(load(*files("minimum-size"), under_minimum=under_minimum), "best")
    assert sorted(place for _, place in result.pairs) == places.split() and result.stable


def test_papers_are_called_so_on_either_side():
    assert [side.many for side in load(*files("reviews-needed-column")).sides] == ["papers", "reviewers"]
    bids = with_column("Max papers", 2, 3, 2).replace("Student", "Reviewer")
    assert [side.many for side in read(bids, PROJECTS.replace("Project", "Paper")).sides] == ["reviewers", "papers"]


def test_one_number_for_all():
    assert read(STUDENTS, PROJECTS, left_capacity=2).left_capacities == {"Ana": 2, "Bo": 2, "Cy": 2}
    assert load(BASE, left_capacity=2) == load(BASE | {"left_capacities": {"Ana": 2, "Bo": 2}})


@pytest.mark.parametrize("given", ["a 2: X Y\n\nX: a\nY: a", '{"left": {"a": ["X", "Y"]}, "capacities": {"a": 2}}'])
def test_a_capacity_is_written_for_the_first_side_as_for_the_second(given):
    assert read_instance(given).left_capacities == {"a": 2}


def test_the_number_for_all_overrules_a_column_in_which_a_blank_is_one():
    table = with_column("Projects needed", 3, "", 1)
    assert read(table, PROJECTS).left_capacities == {"Ana": 3, "Bo": 1, "Cy": 1}
    assert read(table, PROJECTS, left_capacity=2).left_capacities == {"Ana": 2, "Bo": 2, "Cy": 2}


def test_a_column_of_small_numbers_is_asked_about_and_not_assumed():
    table = with_column("Antal", 2, 3, 2)
    assert not read(table, PROJECTS).has_left_capacities and warned(
        read(table, PROJECTS), "how many places each person takes"
    )
    assert read(table, PROJECTS, roles={"Antal": "left-capacity"}).left_capacities == {"Ana": 2, "Bo": 3, "Cy": 2}


def test_a_year_of_study_is_no_number_of_places():
    assert not read(with_column("Year", 2, 3, 2), PROJECTS).has_left_capacities


@pytest.mark.parametrize("form", WRITERS)
def test_the_general_model_survives_every_writer(form):
    for seed, kind in enumerate(KINDS * 2):
        instance = Instance.from_dict(general(seed, kind))
        again = read_instance(WRITERS[form](instance))
        assert again == instance and again.to_dict() == instance.to_dict(), (seed, kind)


@pytest.mark.parametrize(
    ("more", "version"),
    [
        ({"left_capacities": {"Ana": 1}, "under_minimum": "report"}, 1),
        ({"minimums": {"Oak": 1}}, 2),
        ({"minimums": {"Oak": 1}, "under_minimum": "fill"}, 3),
        ({"left_capacities": {"Ana": 2}}, 3),
    ],
)
def test_only_a_file_that_uses_the_general_model_is_version_3(more, version):
    assert json.loads(WRITERS["json"](load(BASE | more)))["version"] == version


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"left_capacities": {"Anna": 2}}, "'Anna'.*Did you mean 'Ana'"),
        ({"left_capacities": {"Ana": -1}}, "whole number"),
        ({"left_capacities": {"Ana": "two"}}, "whole number"),
        ({"left_capacities": [2, 2]}, "left_capacities"),
        ({"under_minimum": "shut"}, "report.*fill.*close"),
        ({"left_capacities": {"Ana": 0}, "fixed": [["Ana", "Oak"]]}, "'Ana'"),
    ],
)
def test_what_cannot_hold_is_named(more, message):
    with pytest.raises(InstanceError, match=message):
        Instance.from_dict(BASE | more)


@pytest.mark.parametrize(
    "name", ["instance-v3.json", "instance-v3.txt", "instance-v3-numbered.txt", "instance-v3.xlsx"]
)
def test_version_3_of_an_instance_still_opens(name):
    instance = load(SAVED / name)
    assert (instance.left_capacities, instance.under_minimum) == ({"Ana": 2, "Bo": 1, "Cy": 2}, "close")
    assert instance.to_dict()["minimums"] == {"Elm": 2} and instance.capacities == {"Oak": 2, "Elm": 2, "Yew": 1}


def test_a_run_saved_in_version_3_opens_whole():
    result = read_run_file((SAVED / "run-v3.json").read_bytes())
    assert result.instance == load_sample("electives") and result.settings.algorithm == "tbls" and result.stable
    assert result.pairs == solve(result.instance, "tbls", result.settings.seed, result.settings.iterations).pairs


@pytest.mark.parametrize("kind", KINDS[1::4], ids=str)
def test_a_best_allocation_of_the_general_model_reads_back_whole(kind):
    result = solve(Instance.from_dict(general(4, kind)), "best")
    again = read_run_file(write_run(result))
    for name in ("instance", "stop", "pairs", "upper_bound", "goal_proven"):
        assert getattr(again, name) == getattr(result, name)
