"""Small cases that people who organise allocations run into."""

import pytest

from tbls_core import solve
from tbls_core.explain.pairs import list_in_words
from tbls_core.files import read_instance
from tbls_core.files.matchings import write_csv
from tests.core.files.files import read, warned
from tests.small import Definition

# The lists, and every weakly stable matching of them.
CASES = {
    "places with no preferences": ("a: X Y|b: X||X: (a b)|Y: a", ["aX", "aY bX"]),
    "lists that are not mutual": ("a: X Y|b: X||X: b|Y: a b", ["aY bX"]),
    "too few seats": ("a: X|b: X Y|c: Y||X: c b a|Y: a c b", ["bX cY"]),
    "capacity zero": ("a: X Y||X 0: a|Y: a", ["aY"]),
    "several empty lists": ("a:|b:|c: X||X: c|Y:", ["cX"]),
    "unlisted is unacceptable": ("a: X|b: X Y|c: Y||X: b a|Y: b", ["bX"]),
    "a capacity for each place": ("a: X Y|b: X Y|c: X Y||X 1: a b c|Y 2: a b c", ["aX bY cY"]),
    "a place left empty": ("a: X Y|b: X||X 2: b a|Y: a", ["aX bX"]),
    "a side favoured": ("a: X Y|b: Y X||X: b a|Y: a b", ["aX bY", "aY bX"]),
    "a tie decides": ("a: X|b: X||X: (a b)", ["aX", "bX"]),
    "a lottery can lose": ("a: (X Y)|b: X||X: (a b)|Y: a", ["aX", "aY bX"]),
    "a chain of displacements": ("a: X Y|b: Y X|c: X||X: b c a|Y: a b", ["aY bX"]),
    "one master list": ("a: X Y Z|b: X Y Z|c: X Y Z||X: a b c|Y: a b c|Z: a b c", ["aX bY cZ"]),
}


def instance_of(name):
    return read_instance(CASES[name][0].replace("|", "\n"))


def written(pairs):
    return " ".join(left + right for left, right in pairs)


@pytest.mark.parametrize("name", CASES)
def test_the_search_finds_the_largest_and_either_side_may_propose(name):
    instance, stable = instance_of(name), CASES[name][1]
    assert sorted(map(written, Definition(instance).stable_matchings())) == stable
    for seed in range(5):
        assert written(solve(instance, seed=seed).pairs) in [pairs for pairs in stable if len(pairs) == len(stable[-1])]
        assert {written(solve(instance, "gs", seed, proposing=side).pairs) for side in ("left", "right")} <= set(stable)


def test_a_side_with_no_file_is_given_no_order():
    for seed in range(10):
        assert written(solve(read("Name,Choice 1,Choice 2\na,X,Y\nb,X"), seed=seed).pairs) == "aY bX"


def test_one_sided_entries_are_named():
    instance = instance_of("lists that are not mutual")
    assert warned(instance, "a lists X, but") and warned(instance, "Y lists b, but")


def test_those_who_listed_nobody_stay_in_the_output():
    assert write_csv(solve(instance_of("several empty lists"))).splitlines()[1:] == ["a,,,", "b,,,", "c,X,1,1", ",Y,,"]


@pytest.mark.parametrize(("values", "words"), [("order", "a: Y, then Z, then X"), ("ranks", "a: Z, then X, then Y")])
def test_an_order_and_ranks_are_the_users_choice_and_shown_in_words(values, words):
    grid, places = "Place,a\nX,2\nY,3\nZ,1", "Name,Choice 1\nX,a\nY,a\nZ,a"
    instance = read(grid, places, layout=["grid-columns", "rows"], values=values)
    assert list_in_words(instance, 0) == words
    assert solve(instance).pairs == [("a", words[3])]


def test_the_seed_decides_a_tie_and_the_size_is_proven():
    winners = [solve(instance_of("a tie decides"), seed=seed).pairs[0][0] for seed in (*range(10), *range(10))]
    assert winners[:10] == winners[10:] and set(winners) == {"a", "b"}
    assert solve(instance_of("a lottery can lose")).optimal


def test_a_limit_for_a_supervisor_is_not_ignored_in_silence():
    instance = read("Student,Choice 1\na,X\nb,Y", "Project,Capacity,Supervisor\nX,1,S\nY,1,S")
    assert warned(instance, "No limit was given for any supervisor")


def test_a_spreadsheet_in_and_a_table_out():
    instance = read(
        "Student,Choice 1,Choice 2\na,X,Y\nb,X,Y\nc,X", "Project,Choice 1,Choice 2,Choice 3\nX,a,b,c\nY,a;b"
    )
    assert write_csv(solve(instance)).splitlines()[1:] == ["a,X,1,1", "b,Y,2,1", "c,,,"]
