"""Numbered text and dictionaries, as research tools write them."""

import json
import random

import pytest
import yaml

from tbls_core import Instance, InstanceError, load
from tbls_core.files import read_instance
from tests.core.files.files import lists_of, read, warned
from tests.test_docs import EXAMPLE

LEFT = "1 (1 2)\n2 1 2\n3 1\n"
NUMBERED = {
    "left": {"1": [["1", "2"]], "2": ["1", "2"], "3": ["1"]},
    "right": {"1": ["2", "1", "3"], "2": ["1", "2"]},
    "capacities": {"1": 2, "2": 1},
}


@pytest.mark.parametrize(
    "text",
    [
        f"3 2\n{LEFT}1 2 2 1 3\n2 1 1 2",
        f"3 2\n{LEFT}1 : 2 : 2 1 3\n2 : 1 : 1 2",
        f"3 2\n{LEFT}1: 0: 2: 2 1 3\n2: 0: 1: 1 2\n\nmade by\nseed: 4",
        f"3 2\n{LEFT}1 2: 2 1 3\n2 1: 1 2",
        f"0\n3\n2\n{LEFT}1 2 2 1 3\n2 1 1 2\n",
        f"3\n0\n2\n{LEFT}1 2 2 1 3\n2 1 1 2",
        "3 2\r\n3: 1\r\n1: [1 2]\r\n\r\n2:\t1 2 \r\n2: 1 1 2\r\n1: 2 2 1 3\r\n",
    ],
)
def test_numbered_text_with_capacities(text):
    instance = read_instance(text)
    assert lists_of(instance) == NUMBERED
    assert not warned(instance, "Lower quotas") and not warned(instance, "no capacity")


@pytest.mark.parametrize("header", ["3 2", "0\n3\n2", "3\n2"])
@pytest.mark.parametrize("right", ["1 2 1 3\n2 1 2", "1 (2) (1) (3)\n2 (1) (2)"])
def test_numbered_text_without(header, right):
    instance = read_instance(f"{header}\n{LEFT}{right}")
    assert lists_of(instance) == NUMBERED | {"capacities": {}}
    assert warned(instance, "with no capacity")


def test_a_warning_says_which_side_a_number_is_on():
    assert warned(read_instance("2 1\n1 1\n2 1\n1: 1: 1"), "man 2 lists woman 1, but woman 1 does not list man 2")


def test_a_capacity_of_one_and_an_empty_first_list_are_told_from_what_they_resemble():
    instance = read_instance("0\n2\n2\n1 1\n2 2\n1 1 1\n2 1 2")
    assert lists_of(instance)["right"] == {"1": ["1"], "2": ["2"]}
    assert warned(instance, "a capacity and then its list")
    assert lists_of(read_instance("2\n2\n1\n2 1\n1 2\n2"))["left"] == {"1": [], "2": ["1"]}


def test_an_unclear_capacity_column_is_asked_about():
    text = "3 2\n1 1 2\n2 2\n3 1 2\n1 2 1\n2 1 2"
    with pytest.raises(InstanceError, match="Set the option capacity_column"):
        read_instance(text)
    assert read(text, suffix="", capacity_column=True).places == 3
    assert read(text, suffix="", capacity_column=False).places == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n1\n1\n1 1\n2 1\n3 1\n1 3 1 2 3", "couples"),
        ("1 1 1\n1 1\n1 1 2\n1 1 1", "'2' is not one of the supervisors"),
        ("1 1 2\n1 1\n1 1 1\n1 1 1", "promises 1, 1 and 2 agents"),
        (f"3 2\n{LEFT}1 2 2 1 3", "promises 3 and 2 agents, but 4 lines"),
        (f"3 2\n{LEFT}one 2 1 3\n2 1 2", "before line 5, 'one 2 1 3'"),
        (f"3 2\n{LEFT}1 2 2 1 9\n2 1 1 2", "Line 5: '1' lists '9'"),
        (f"3 2\n{LEFT}1 2 (1 3\n2 1 2", "Line 5: a tie is never closed"),
        ("999999999 999999999\n1 1", "promises"),
        ('{"residents": {"a": ["X"]}, "hospitals": {"X": ["a"]}, "couples": [["a", "b"]]}', "couples"),
        ('{"students": {"a": ["X"]}, "projects": {"X": {"capacity": 1}}, "lecturers": {"L": ["a"]}}', "three-sided"),
        ('{"men": {"a": {"X": 0.5, "Y": 1}}, "women": {"X": ["a"], "Y": ["a"]}}', "Set the option values"),
        ('{"men": {"a": {"X": "top"}}, "women": {"X": ["a"]}}', "'a' gives 'X' the rank 'top'"),
        ("men:\n  a: [X\nwomen:\n  X: [a]", "Line 3: this is not valid YAML"),
        ("men:\n  a: [X]\n  a: [X]", "'a' appears twice"),
        ("men:\n  a: " + "[" * 50, "nested too deeply"),
        ("men:\n  a0: &a0 [X]\n" + "".join(f"  a{i + 1}: &a{i + 1} [{f'*a{i},' * 9}]\n" for i in range(12)), "aliases"),
        ("men:\n  a: !!python/object/apply:os.getcwd []\n  b: *c", "refers to nothing"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_refusals(text, message):
    with pytest.raises(InstanceError, match=message):
        read_instance(text)


def test_lower_quotas_are_read_as_minimums():
    assert read_instance(f"3 2\n{LEFT}1: 1: 2: 2 1 3\n2: 0: 1: 1 2").to_dict()["minimums"] == {"1": 1}
    data = {"students": {"a": ["X"]}, "projects": {"X": {"lower_quota": 1, "upper_quota": 2}}}
    assert [*load(data).to_dict()["minimums"].values()] == [1]


RANKS = {"Ana": {"North": 0, "South": 0}, "Bo": {"South": 7, "North": 2}, "Cy": {"North": 1}}
RECORDS = {
    name: {"capacity": EXAMPLE["capacities"][name], "preferences": ties} for name, ties in EXAMPLE["right"].items()
}
DICTIONARIES = [
    [{"hospitals": RECORDS, "residents": RANKS}],
    [{"resident_prefs": RANKS, "hospital_prefs": EXAMPLE["right"], "hospital_capacities": EXAMPLE["capacities"]}],
    [{"students": EXAMPLE["left"], "projects": RECORDS, "meta": {"seed": 1}}],
    [{"nurses": RANKS, "wards": RECORDS}],
    [RANKS, RECORDS],
    [EXAMPLE["capacities"], EXAMPLE["right"], EXAMPLE["left"]],
    [{"residents": RANKS}, {"hospitals": RECORDS}],
]


@pytest.mark.parametrize("files", DICTIONARIES)
@pytest.mark.parametrize(("write", "suffix"), [(json.dumps, ".json"), (yaml.dump, ".yml")])
def test_dictionaries(files, write, suffix):
    assert lists_of(read(*map(write, files), suffix=suffix)) == EXAMPLE


def test_the_keys_name_the_sides():
    assert load(*DICTIONARIES[3]).outline().startswith("3 nurses, 2 wards")
    assert load({"women": {"X": ["a"]}, "men": {"a": ["X"]}}).left == ("a",)


def test_scores_in_a_dictionary():
    assert lists_of(load({"a": {"X": 0.2, "Y": 0.9, "Z": 0}}, values="scores"))["left"] == {"a": ["Y", "X"]}


@pytest.mark.parametrize("right", [{"X": 2, "Y": 1}, {"X": {"capacity": 2}, "Y": {"capacity": 1}}, ["X", "Y"]])
def test_a_side_given_without_preferences_is_indifferent(right):
    instance = load({"students": {"a": ["X", "Y"], "b": ["X"]}, "projects": right})
    assert lists_of(instance)["right"] == {"X": [["a", "b"]], "Y": ["a"]}
    assert instance.places == (2 if isinstance(right, list) else 3)


def test_yaml_keeps_names_as_typed_and_follows_aliases():
    instance = read("007: &same [NO, 1e3]\nNA: *same\nempty:\n", suffix=".yaml")
    assert lists_of(instance)["left"] == {"007": ["NO", "1e3"], "NA": ["NO", "1e3"], "empty": []}


def test_brackets_that_could_be_yaml_or_ties_are_pointed_out():
    assert warned(read_instance("a: [X, Y]\n\nX: [a]\nY: [a]"), "Square brackets were read as ties")


def test_damaged_dictionaries_give_an_instance_or_an_instance_error():
    chance, outcomes = random.Random(0), set()
    for _ in range(3000):
        files = json.loads(json.dumps(chance.choice(DICTIONARIES)))
        holder = chance.choice(files)
        while True:
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not holder[key] or not isinstance(holder[key], dict | list) or chance.random() < 0.3:
                break
            holder = holder[key]
        holder[key] = chance.choice([None, -1, 0, 10**400, 1.5, "x", "", [], {}, [[]], [{}], {"a": {}}, True])
        texts = [yaml.dump(file) for file in files]
        at = chance.randrange(len(texts[0]))
        texts[0] = texts[0][:at] + chance.choice(["", "", "", *"[{:-&*\n\t'?"]) + texts[0][at:]
        for attempt, sources in ((load, files), (lambda *texts: read(*texts, suffix=".yaml"), texts)):
            try:
                outcomes.add(type(attempt(*sources)))
            except InstanceError:
                outcomes.add(InstanceError)
    assert outcomes == {Instance, InstanceError}
