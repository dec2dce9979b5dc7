"""Instances as JSON and in the paper's notation: writing them, reading them back, and naming their faults."""

import json
import random
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tbls_core import Instance, InstanceError, load
from tbls_core.files import WRITERS, read_instance
from tbls_core.files.samples import load_sample
from tests.small import instances

SAVED = Path(__file__).parents[2] / "saved"
CLEAN = "Zoë: (X Y)\nb: X\n\nX 2: (Zoë b)\nY: Zoë\n"
CLEAN_LISTS = {
    "left": {"Zoë": [["X", "Y"]], "b": ["X"]},
    "right": {"X": [["Zoë", "b"]], "Y": ["Zoë"]},
    "capacities": {"X": 2, "Y": 1},
}

awkward_names = st.sampled_from(
    ["007", "NA", "a b", "a,b", 'say "hi"', "[men]", "# x", "a:b", "“q”", "=1", "\\"]
) | st.text(st.characters(exclude_categories=["Cc", "Cs", "Zl", "Zp"]), min_size=1, max_size=4).map(
    lambda name: unicodedata.normalize("NFC", name.strip())
).filter(bool)


@given(instances(most=3, names=awkward_names), st.sampled_from(list(WRITERS)))
def test_what_is_written_reads_back_equal(instance, form):
    again = read_instance(WRITERS[form](instance))
    assert again == instance
    assert [warning for warning in again.warnings if "Each line of the second side" not in warning] == []


@pytest.mark.parametrize("form", WRITERS)
def test_titles_and_side_words_survive(form):
    labels = {"title": "A # b: c", "description": "[x]", "sides": ["PhD students", "labs] #2"]}
    instance = Instance.from_dict(CLEAN_LISTS | labels)
    assert read_instance(WRITERS[form](instance)).to_dict() == CLEAN_LISTS | labels
    assert [side.one for side in instance.sides] == ["PhD student", "labs] #2"]


@pytest.mark.parametrize(
    "file", ["instance-v1.json", "instance-v1.txt", "instance-v1-numbered.txt", "instance-v1.xlsx"]
)
def test_files_saved_in_version_1_open_whole(file):
    assert load(SAVED / file).to_dict() == {
        "title": "Saved in version 1",
        "description": "Every feature of the format.",
        "sides": ["students", "projects"],
        "left": {"Zoë": [["Solar car", "007"], 'The "Lab"'], "=b": ["007"], "c": []},
        "right": {"Solar car": ["Zoë"], "007": [["=b", "Zoë"]], 'The "Lab"': ["Zoë"]},
        "capacities": {"Solar car": 2, "007": 1, 'The "Lab"': 0},
    }


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "Zoë: [X, Y]\nb: X;\n\nX 2 : [ Zoë , b ]\nY 1:Zoë",
        "# who wants what\n\n\n  Zoë:\t(X Y)  # a tie\n“b”: (X)\n\n\n\nX 2: (Zoë b)\nY: Zoë\n\n",
        "[residents]\nZoë: (X Y)\n\nb: X\n[hospitals]\nX 2: (Zoë b)\n\nY: Zoë",
        CLEAN.replace("Zoë", unicodedata.normalize("NFD", "Zoë"), 1),
        CLEAN.replace(" ", "\u00a0"),
    ],
)
def test_ways_of_typing_the_same_thing(text):
    instance = read_instance(text)
    assert instance.to_dict() == CLEAN_LISTS
    assert instance.warnings == ()


@pytest.mark.parametrize("text", [CLEAN.replace("\n\n", "\n"), CLEAN.replace("\n", "\n\n")])
def test_a_guess_at_the_sides_is_stated(text):
    instance = read_instance(text)
    assert instance.to_dict() == CLEAN_LISTS
    assert "the second side was taken to begin here, with X" in instance.warnings[0]


@pytest.mark.parametrize("text", [CLEAN, json.dumps(CLEAN_LISTS, ensure_ascii=False, indent=1)])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_as_other_systems_save_it(text, encoding, newline):
    instance = read_instance(text.replace("\n", newline).encode(encoding))
    assert instance.to_dict() == CLEAN_LISTS
    assert len(instance.warnings) == (1 if encoding == "cp1252" else 0)


def test_numbers_are_names_and_both_sides_may_share_them():
    instance = Instance.from_dict({"left": {1: [[1, "2"]]}, "right": {"1": [1], 2: ["1"]}, "capacities": {2: 2.0}})
    assert instance == read_instance("1: (1 2)\n\n1: 1\n2 2: 1")


def test_entries_that_are_not_mutual_are_dropped_listed_and_do_not_count_in_ranks():
    instance = read_instance("a: X Y\nb: X\n\nX: b\nY: b a")
    assert instance.to_dict()["left"] == {"a": ["Y"], "b": ["X"]}
    assert instance.lists.rank.tolist() == [1, 1, 1, 1]
    assert instance.warnings == (
        "a lists X, but X does not list a: the entry was dropped.",
        "Y lists b, but b does not list Y: the entry was dropped.",
    )


def test_an_instance_cannot_be_changed(table_1):
    with pytest.raises(AttributeError):
        table_1.title = "x"
    with pytest.raises(ValueError, match="read-only"):
        table_1.lists.rank[0] = 9


def with_lists(**changes):
    return json.dumps(CLEAN_LISTS | changes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no preference lists"),
        ("a: X\nb X\n\nX: a b", "Line 2: 'b X' has no colon"),
        ("a: (X Y\n\nX: a\nY: a", r"Line 1: a tie is never closed\. Add \)"),
        ("a: X Y)\n\nX: a\nY: a", r"Line 1: \) closes a tie that was not opened"),
        ("a: ((X) Y)\n\nX: a\nY: a", "Line 1: a tie opens inside another"),
        ('a: "X\n\nX: a', "Line 1: a quotation mark is never closed"),
        ("a: X   X: a", "Line 1: there is a second colon"),
        ("a: {X}\n\nX: a", "Line 1: { cannot stand here"),
        ("a: X\n\nSt Mary: a", "Line 3: .* name with spaces in quotes"),
        ("a: X\n\nX -1: a", "Line 3: a capacity must be a whole number from 0 to 1,000,000, not '-1'"),
        ("a: X\n\nX 1.5: a", "Line 3: a capacity must be a whole number"),
        ("a: X X\n\nX: a", "Line 1: 'a' lists 'X' more than once"),
        ("a: X\na: X\n\nX: a", "Line 2: 'a' already has a list"),
        ("a: b\nb: X\n\nX: b", "Line 1: 'a' lists 'b', who is on the same side"),
        (
            "a: Nort\n\nNorth: a",
            "Line 1: 'a' lists 'Nort', who is not one of the options. Did you mean 'North'",
        ),
        ("[men]\na: X\nX: a", "one heading above each of the two sides"),
        ("[men]\na:\n[women]", "There are no women"),
        ("[men]\na: X\n[Men]\nX: a", "two different words"),
        ("# version: 4\na: X\n\nX: a", "format version is '4'"),
        ('{"left": {"a": ["X"]}\n "right": {}}', "Line 2, column 2: this is not valid JSON"),
        ('{"left": {"a": [], "a": []}, "right": {"X": []}}', "'a' appears twice"),
        ('{"left": {"a": ["X"]}, "rigth": {"X": ["a"]}}', "Did you mean 'right'"),
        ("My instance:\n" + with_lists(), "Line 1, column 1: this is not valid JSON"),
        ("[1, 2]", "An instance is an object"),
        ('{"left": ' + "[" * 100_000, "nested too deeply"),
        ('{"left": ' + "1" * 5000 + "}", "thousands of digits"),
        (with_lists(version=4), "format version is 4"),
        (with_lists(left={"Zoë": "X", "b": []}), "'Zoë' has 'X' instead of a list"),
        (with_lists(left={"Zoë": [[["X"]]], "b": []}), "the list of 'Zoë' holds"),
        (with_lists(left={"Zoë": [None], "b": []}), "the list of 'Zoë' holds None"),
        (with_lists(left={"Zoë": [], "b": [], " ": []}), "has no name"),
        (with_lists(left={"Zoë": [], "b": [], "c\nd": []}), "line break"),
        (with_lists(left={"Zoë": [], "b": [], "\ud800": []}), "control character"),
        (with_lists(capacities={"X": True}), "for 'X': a capacity must be a whole number"),
        (with_lists(capacities={"X": 10**400}), "for 'X': a capacity must be a whole number"),
        (with_lists(capacities={"X": float("nan")}), "for 'X': a capacity must be a whole number"),
        (with_lists(capacities={"Z": 2}), "'Z' has a capacity but no list"),
        (with_lists(capacities=[2, 1]), '"capacities" must look like'),
        (with_lists().replace("capacities", "capasities"), "Did you mean 'capacities'"),
        (with_lists().replace("capacities", "room"), "'room' is not known"),
        (with_lists(sides="people"), '"sides" must be two plurals'),
        (with_lists(title=3), '"title" must be text'),
        (b"PK\x03\x04\x00\x00", "is cut short, so it cannot be opened as a workbook"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not a plain text file"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_bad_input_is_named_with_its_place(content, message):
    with pytest.raises(InstanceError, match=message):
        read_instance(content)


def test_all_faults_are_reported_together():
    with pytest.raises(InstanceError) as caught:
        read_instance("a: (X\nb: Z\n\nX 2.5: a\nY: a a")
    assert sorted(fault[:6] for fault in caught.value.faults) == ["Line 1", "Line 2", "Line 4", "Line 5"]


def test_a_flood_of_faults_is_cut_short():
    with pytest.raises(InstanceError, match=r"\.\.\. and 80 more\.$"):
        read_instance("\n".join(f"m{i}: nobody{i}" for i in range(100)) + "\n\nw:")


def test_faults_of_one_cause_are_one():
    with pytest.raises(InstanceError, match=r"'m0' lists 'nobody'.* The same in 99 more") as caught:
        read_instance("\n".join(f"m{i}: nobody" for i in range(100)) + "\n\nw:")
    assert len(caught.value.faults) == 1


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InstanceError, match=r"Cannot read .*absent\.json: no such file"):
        load(tmp_path / "absent.json")


@pytest.mark.parametrize("form", ["json", "notation", "numbered"])
def test_damaged_files_give_an_instance_or_an_instance_error(form):
    chance, original, outcomes = random.Random(0), WRITERS[form](load_sample("projects")), set()
    for _ in range(1500):
        content = bytearray(original)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(content))
            content[at : at + chance.randint(0, 4)] = chance.choice(
                [b"", *(bytes([c]) for c in b'[](){}",:#\n-9 \xff')]
            )
        try:
            outcomes.add(type(read_instance(bytes(content))))
        except InstanceError:
            outcomes.add(InstanceError)
    assert outcomes == {Instance, InstanceError}
