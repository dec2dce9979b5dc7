"""Public data sets, read as their authors published them."""

import csv

import pytest

from tbls_core import load, solve
from tests.core.files.files import warned
from tests.public import DATA, needs_public_data, wpi_files

pytestmark = needs_public_data


@pytest.mark.parametrize(
    ("year", "outline", "bound"),
    [
        ("2017-2018", "928 students, 46 projects, 14,359 acceptable pairs", 928),
        ("2018-2019", "927 students, 47 projects, 11,169 acceptable pairs", 927),
    ],
)
def test_wpi(year, outline, bound):
    instance = load(*wpi_files(year))
    result = solve(instance)
    assert (instance.outline(), instance.left[0], result.upper_bound, result.stable) == (outline, "1", bound, True)
    assert result.size > 900 > solve(instance, "gs").size
    with wpi_files(year)[1].open() as file:
        scores = {row[0].removesuffix(".0"): row[1:] for row in csv.reader(file)}
    for project, name in enumerate(instance.right):
        ties = [
            {round(float(scores[s][project]), 9) for s in tie} for tie in instance.ties(len(instance.left) + project)
        ]
        assert all(len(tie) == 1 for tie in ties), name
        assert [max(tie) for tie in ties] == sorted(set().union(*ties), reverse=True), name


def test_the_published_optima_are_reached_and_never_passed():
    with (DATA / "qubo-max-smti" / "published_optima.csv").open() as file:
        optima = {row["file"]: int(row["optimum"]) for row in csv.DictReader(file)}
    assert len(optima) == len(list((DATA / "qubo-max-smti").glob("*/*.json")))
    for file, optimum in optima.items():
        instance = load(DATA / "qubo-max-smti" / file)
        assert max(solve(instance, seed=seed).size for seed in range(10)) == optimum, file


def test_a_column_for_each_person():
    names = ("candidate_rank_order_lists", "program_rank_order_lists", "program_places")
    assert dict(solve(load(*(DATA / "nrmp-columns" / f"{name}.csv" for name in names))).pairs) == {
        "Chen": "Mercy",
        "Davis": "General",
        "Eastman": "City",
        "Garcia": "City",
        "Feldman": "State",
        "Hassan": "State",
    }


def test_dictionaries_with_text_keys_and_number_entries():
    assert solve(load(DATA / "matching" / "issue_159.json")).size == 37


def test_numbered_text():
    assert solve(load(DATA / "algmatch" / "hr1.txt")).pairs == [("1", "1"), ("2", "2"), ("3", "1")]
    assert load(DATA / "algmatch" / "sm1.txt").outline() == "4 men, 4 women, 16 acceptable pairs"
    assert solve(load(DATA / "algmatch" / "spa1.txt"), "best").pairs == [(n, n) for n in "1234"]


@pytest.mark.parametrize("number", range(5))
def test_lower_quotas(number):
    instance = load(DATA / "cooper-hr" / f"{number}.txt")
    assert instance.to_dict()["capacities"] == {"1": 2, "2": 2, "3": 1, "4": 1}
    assert instance.to_dict()["minimums"] == dict.fromkeys("1234", 1) and not warned(instance, "dropped")
