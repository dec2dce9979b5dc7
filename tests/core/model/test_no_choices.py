"""With the unlisted as a last resort, whoever gave no choices comes after all who did."""

import random

import pandas as pd
import pytest

from tbls_core import Instance, load, solve
from tbls_core.explain.choices import choice_counts, first_wishes
from tbls_core.explain.obstacles import objections
from tbls_core.explain.why_not import Explainer
from tbls_core.files import WRITERS, read_instance
from tbls_core.model.allocation import Allocation
from tbls_core.model.checker import check
from tbls_core.model.edits import Edits, edited
from tbls_core.model.errors import InstanceError

PLACES = ("Oak", "Elm", "Ash")


def loaded(choices, capacities, merit=None, **options):
    table = pd.DataFrame([[name, *own, None, None][:3] for name, own in choices.items()])
    table.columns = ["Student", "Choice 1", "Choice 2"]
    if merit:
        table["Rank"], options["roles"] = merit, {"Rank": "merit"}
    return load(table, capacities, last_resort="left", **options)


@pytest.fixture
def three():
    return loaded({"Cy": [], "Ana": ["Oak", "Elm"], "Bo": ["Oak", "Elm"]}, {"Oak": 1, "Elm": 1})


@pytest.mark.parametrize("algorithm", ["best", "tbls", "gs", "hpa"])
def test_nobody_who_chose_would_rather_have_their_seat(algorithm):
    seated = 0
    for seed in range(40):
        chance = random.Random(seed)
        choices = {f"s{at}": chance.sample(PLACES, chance.choice([0, 1, 2]) if at > 1 else 2) for at in range(7)}
        merit = chance.sample(range(1, 8), 7) if seed % 2 else None  # by which they may be the best
        instance = loaded(choices, {place: chance.randint(1, 3) for place in PLACES}, merit)
        result = solve(instance, algorithm, seed)
        places = dict(result.pairs)
        assert len(places) == min(7, instance.places)
        for taken in (place for name, place in result.pairs if not choices[name]):
            seated += 1
            for name, own in ((name, own) for name, own in choices.items() if own):
                assert name in places and taken not in own[: own.index(places[name]) if places[name] in own else None]
        firsts = sum(own[:1] == [places.get(name)] for name, own in choices.items())
        allocation = Allocation.of(instance, result.pairs)
        assert result.metrics.first_choices == choice_counts(allocation, 0)["1"] == firsts
        assert not len(objections(allocation))
    assert seated > 20


def test_it_is_said_and_checked(three):
    allocation = Allocation.of(three, solve(three, "best").pairs)
    assert Explainer(allocation).explain(0) == (
        "Cy gave no choices, and so came after all who did. They have no place.",
        [],
    )
    assert first_wishes(three)[3:].tolist() == [2, 0]
    displacing = [("Cy", "Elm"), ("Ana", "Oak")]
    assert check(three, displacing).blocking_pairs == (("Bo", "Elm"),)
    assert len(objections(Allocation.of(three, displacing))) == 1


def test_a_place_that_ranks_them_first_is_told_why_it_has_someone_else():
    data = {"left": {"Cy": ["Oak"], "Bo": ["Oak"]}, "right": {"Oak": ["Cy", "Bo"]}, "gave_no_choices": ["Cy"]}
    instance = Instance.from_dict(data)
    (reason,) = Explainer(Allocation.of(instance, solve(instance).pairs)).explain(2).reasons
    assert reason.detail == "Cy gave no choices, and so came after all who did."


def test_a_supervisor_also_takes_them_last(three):
    data = three.to_dict() | {"capacities": {"Oak": 1, "Elm": 2}}
    instance = Instance.from_dict(data | {"supervisors": {"Wu": {"capacity": 2, "places": ["Oak", "Elm"]}}})
    assert {name for seed in range(10) for name, _ in solve(instance, "best", seed).pairs} == {"Ana", "Bo"}
    assert not check(instance, [("Cy", "Elm"), ("Ana", "Oak")]).stable


def test_it_lasts_until_they_choose_and_a_latecomer_goes_before_them(three):
    assert three.version == 3 and Instance.from_dict(three.to_dict()) == three
    late = edited(three, Edits(withdrawn=frozenset({"Bo"}), lists={"Di": [["Elm"]]}))
    assert solve(late, "best").pairs == [("Ana", "Oak"), ("Di", "Elm")]
    assert edited(three, Edits(lists={"Cy": [["Oak"]]})).rules is None


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        ({"gave_no_choices": "Cy"}, "must be a list of names"),
        ({"gave_no_choices": ["Zed"]}, "'Zed' is not one of the"),
        ({"even_sizes": "yes"}, "must be true or false"),
    ],
)
def test_a_wrong_rule_is_named(three, rule, fault):
    with pytest.raises(InstanceError, match=fault):
        Instance.from_dict(three.to_dict() | rule)


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_keeps_the_two_rules(name):
    instance = loaded({"Cy": [], "Ana": ["Oak", "Elm"]}, {"Oak": 2, "Elm": 2}, even_sizes=True)
    assert instance.rules_by_name() == {"even_sizes": True, "gave_no_choices": ["Cy"]}
    assert read_instance(WRITERS[name](instance)) == instance
