"""Rules in every format, and the ones that cannot all hold."""

import json
from pathlib import Path

import pytest

from tbls_core import Instance, InstanceError, load, solve
from tbls_core.files import WRITERS, read_instance
from tbls_core.files.samples import load_sample
from tests.core.files.files import read, warned
from tests.ruled import ruled

STUDENTS = "Student,Choice 1,Choice 2\nAna,Oak,Yew\nBo,Elm,Yew\nCy,Oak,Elm"
PROJECTS = "Project,Capacity,Supervisor\nOak,2,Dee\nElm,1,Dee\nYew,1,Eli"
LIMITS = {"Dee": {"capacity": 2, "places": ["Oak", "Elm"]}, "Eli": {"capacity": 1, "places": ["Yew"]}}
BASE = {"left": {"Ana": ["Oak", "Elm"], "Bo": ["Oak", "Elm"]}, "right": {"Oak": ["Ana", "Bo"], "Elm": ["Ana", "Bo"]}}


@pytest.mark.parametrize("form", WRITERS)
def test_rules_survive_every_writer(form):
    for seed in range(40):
        instance = Instance.from_dict(ruled(seed))
        again = read_instance(WRITERS[form](instance))
        assert again == instance and again.to_dict() == instance.to_dict(), seed


def test_only_a_file_with_rules_is_version_2(table_1):
    assert [json.loads(WRITERS["json"](instance))["version"] for instance in (table_1, load_sample("supervisors"))] == [
        1,
        2,
    ]
    assert Instance.from_dict(
        BASE | {"version": 2, "fixed": [], "barred": [], "minimums": {}, "supervisors": {}}
    ) == load(BASE)


def test_ranks_stay_as_they_were_written():
    result = solve(load(BASE | {"barred": [["Ana", "Oak"]]}), "best")
    assert (result.pairs, result.metrics.first_choices) == ([("Ana", "Elm"), ("Bo", "Oak")], 1)


@pytest.mark.parametrize(
    "tables",
    [
        [STUDENTS, PROJECTS, "name,capacity\nDee,2\nEli,1"],
        ["Supervisor,Max students\nDee,2\nEli,1", PROJECTS, STUDENTS],
        [STUDENTS, "Onderwerp,Plaatsen,Begeleider\nOak,2,Dee\nElm,1,Dee\nYew,1,Eli", "Docent,Hoogstens\nDee,2\nEli,1"],
        [STUDENTS, "Project,Capacity,Supervisor,Supervisor max\nOak,2,Dee,2\nElm,1,Dee,2\nYew,1,Eli,1"],
        [STUDENTS, "Project,Supervisor limit,Lecturer,Places\nOak,2,Dee,2\nElm,,Dee,1\nYew,1,Eli,1"],
    ],
)
def test_supervisors_in_tables(tables):
    data = read(*tables).to_dict()
    assert (data["supervisors"], data["capacities"]["Oak"]) == (LIMITS, 2)


def test_a_supervisors_own_list_or_a_merit_order_is_her_places_order():
    own = read(
        STUDENTS, PROJECTS, "Supervisor,Capacity,Choice 1,Choice 2,Choice 3\nDee,2,Cy,Bo,Ana\nEli,1,Bo,,"
    ).to_dict()
    assert own["right"] == {"Oak": ["Cy", "Ana"], "Elm": ["Cy", "Bo"], "Yew": ["Bo"]}
    merit = "Student,Rank,Choice 1,Choice 2\nAna,3,Oak,Yew\nBo,2,Elm,Yew\nCy,1,Oak,Elm"
    by_merit = read(merit, PROJECTS, "Supervisor,Capacity\nDee,2\nEli,1", roles={"Rank": "merit"}).to_dict()
    assert (
        own["supervisors"]["Dee"]["preferences"] == by_merit["supervisors"]["Dee"]["preferences"] == ["Cy", "Bo", "Ana"]
    )


def test_supervisors_who_are_chosen_are_still_a_side():
    instance = read("Student,Supervisor 1,Supervisor 2\nAna,Dee,Eli\nBo,Dee,", "Supervisor,Capacity\nDee,2\nEli,1")
    assert (instance.right, instance.rules) == (("Dee", "Eli"), None)
    assert load({"students": {"a": ["Dee"]}, "supervisors": {"Dee": ["a"]}}).right == ("Dee",)


@pytest.mark.parametrize(
    "tables",
    [
        ["Student,Choice 1,Choice 2,Fixed to,Barred\nAna,Oak,Yew,Elm,\nBo,Elm,Yew,,Dee\nCy,Oak,Elm,,", PROJECTS],
        [STUDENTS, PROJECTS, ("fixed.csv", "Ana,Elm"), ("barred.csv", "Student,Project\nBo,Dee")],
        [STUDENTS, PROJECTS, "Student,Pre-assigned,Forbidden\nAna,Elm,\nBo,,Dee"],
    ],
)
def test_fixed_and_barred_in_tables(tables):
    instance = read(*tables)
    assert (instance.to_dict()["fixed"], instance.to_dict()["barred"]) == ([["Ana", "Elm"]], [["Bo", "Dee"]])
    assert solve(instance, "best").pairs == [("Ana", "Elm"), ("Bo", "Yew"), ("Cy", "Oak")]


@pytest.mark.parametrize(
    "given",
    [
        "2 2 1\n1 1 2\n2 2\n1 1 1\n2 1 1\n1 1 2 1",
        "2 2 1\n1: 1 2\n2: 2\n1: 0: 1: 1\n2: 0: 1: 1\n1: 0: 1: 1: 2 1",
        '{"students": {"1": [1, 2], "2": [2]}, "lecturers": {"1": {"capacity": 1, "preferences": [2, 1]}},'
        ' "projects": {"1": {"capacity": 1, "lecturer": 1}, "2": {"capacity": 1, "lecturer": 1}}}',
        '{"student_prefs": {"1": [1, 2], "2": [2]}, "supervisor_prefs": {"1": [2, 1]},'
        ' "supervisor_capacities": {"1": 1}, "project_supervisors": {"1": 1, "2": 1},'
        ' "project_capacities": {"1": 1, "2": 1}}',
    ],
)
def test_three_sided_research_files(given):
    instance = read_instance(given)
    assert instance.to_dict()["supervisors"] == {"1": {"capacity": 1, "places": ["1", "2"]}}
    assert solve(instance, "best").pairs == [("2", "2")]


WU = {"Wu": {"capacity": 1, "places": ["Oak", "Elm"]}}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"fixed": [["Ana", "Oak"], ["Ana", "Elm"]]}, "'Ana' is fixed to both 'Oak' and 'Elm'"),
        ({"fixed": [["Ana", "Oak"]], "barred": [["Ana", "Oak"]]}, "'Ana' is both fixed to 'Oak' and barred"),
        ({"fixed": [["Ana", "Oak"], ["Bo", "Oak"]]}, "'Oak' has 1 seat, too few .* 'Ana' and 'Bo'"),
        (
            {"fixed": [["Ana", "Oak"], ["Bo", "Elm"]], "supervisors": WU},
            "'Wu' takes at most 1, too few .* 'Ana' and 'Bo'",
        ),
        ({"fixed": [["Ana", "Oak"]], "barred": [["Ana", "Wu"]], "supervisors": WU}, "barred from its supervisor, 'Wu'"),
        ({"minimums": {"Oak": 2}}, "'Oak' has a minimum of 2 but a capacity of 1"),
        ({"minimums": {"Oak": "few"}}, "a minimum must be a whole number"),
        ({"fixed": [["Anna", "Oak"]]}, "'Anna' is not one of the men. Did you mean 'Ana'"),
        ({"barred": ["Ana", "Oak"]}, "must be a list of pairs"),
        ({"fixed": {"Ana": "Oak"}}, "must be a list of pairs"),
        ({"supervisors": WU | {"Li": {"capacity": 1, "places": ["Oak"]}}}, "'Oak' has two supervisors, 'Wu' and 'Li'"),
        ({"supervisors": {"Wu": {"capacity": -1, "places": ["Oak"]}}}, "a limit must be a whole number"),
        ({"supervisors": {"Wu": {"capacity": 1, "places": "Oak"}}}, "must be a list of names"),
        ({"supervisors": {"Wu": {"capacity": 1, "places": ["Ash"]}}}, "'Ash' is not one of the women"),
        (
            {"right": {"Oak": ["Ana", "Bo"], "Elm": ["Bo", "Ana"]}, "supervisors": WU},
            "'Wu' needs one order .*(?=.*'Oak' ranks 'Ana' above 'Bo')(?=.*'Elm' ranks 'Bo' above 'Ana')",
        ),
        ({"right": {"Oak": ["Ana", "Bo"], "Elm": [["Bo", "Ana"]]}, "supervisors": WU}, "make 'Bo' equal with 'Ana'"),
    ],
)
def test_rules_that_cannot_hold_are_named(rules, message):
    with pytest.raises(InstanceError, match=message):
        Instance.from_dict(BASE | rules)


def test_orders_may_differ_where_the_limit_cannot_bind():
    right = {"Oak": ["Ana", "Bo"], "Elm": ["Bo", "Ana"]}
    assert solve(load(BASE | {"right": right, "supervisors": {"Wu": WU["Wu"] | {"capacity": 2}}})).stable


def test_a_column_that_cannot_be_a_minimum_is_passed_over():
    instance = read(STUDENTS, "Project,Min,Max\nOak,2.5,3\nElm,4,1\nYew,1,1")
    assert instance.to_dict()["minimums"] == {"Yew": 1} and warned(instance, "'Elm' has a minimum of 4")


@pytest.mark.parametrize(
    "name", ["instance-v2.json", "instance-v2.txt", "instance-v2-numbered.txt", "instance-v2.xlsx"]
)
def test_version_2_of_an_instance_still_opens(name):
    data = load(Path(__file__).parents[2] / "saved" / name).to_dict()
    assert (data["fixed"], data["barred"], data["minimums"]) == ([["Cy", "Elm"]], [["Bo", "Wu"]], {"Oak": 1})
    assert data["supervisors"] == {"Wu": {"capacity": 2, "places": ["Oak", "Elm"], "preferences": ["Cy", "Bo", "Ana"]}}
