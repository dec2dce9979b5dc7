"""What is said of an allocation with several places each and with minimums."""

import pytest

from tbls_core import Instance, solve
from tbls_core.explain.obstacles import objections
from tbls_core.explain.why_not import Explainer
from tbls_core.model.allocation import Allocation
from tests.general import KINDS, GeneralDefinition, general

ALL_WANT_ELM = {
    "left": {name: ["Elm", "Oak"] for name in ("Ana", "Bo", "Cy", "Di")},
    "capacities": {"Elm": 4, "Oak": 4},
    "minimums": {"Oak": 3},
}


def explained(data, name):
    instance = Instance.from_dict(data)
    allocation = Allocation.of(instance, solve(instance, "best").pairs)
    name = name(allocation) if callable(name) else name
    return Explainer(allocation).explain(instance.names.index(name))


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_those_who_could_object_are_the_blocking_pairs_and_everyone_gets_an_answer(kind):
    for seed in range(9):
        instance, definition = Instance.from_dict(data := general(seed, kind)), GeneralDefinition(data)
        lists, names = instance.written, instance.names
        for couples in list(definition.matchings())[::4]:
            allocation = Allocation.of(instance, couples)
            found = {(names[lists.owner[pair]], names[lists.other[pair]]) for pair in objections(allocation)}
            assert found == definition.blocking_pairs(couples), (seed, couples)
            explainer = Explainer(allocation)
            reasons = [explainer.explain(student).reasons for student in range(len(instance.left))]
            objecting = {
                (name, each.option)
                for name, own in zip(instance.left, reasons, strict=True)
                for each in own
                if each.kind == "Could object"
            }
            assert objecting == found, (seed, couples)
            assert all(explainer.explain(place).summary for place in allocation.rosters)


def test_someone_who_is_needed_is_told_where():
    def at_oak(allocation):
        return next(student for student, place in allocation.pairs if place == "Oak")

    (reason,) = explained(ALL_WANT_ELM | {"under_minimum": "fill"}, at_oak).reasons
    assert (reason.option, reason.needed) == ("Elm", "needed at Oak, which would fall under 3")


def test_a_place_that_does_not_run_says_so():
    assert "does not run" in explained(ALL_WANT_ELM | {"under_minimum": "close"}, "Oak").summary


def test_someone_with_several_places_is_told_of_each_that_they_lack():
    data = {
        "left": {"Ana": ["Oak", "Elm", "Yew", "Ash"], "Bo": ["Oak"]},
        "right": {"Oak": ["Bo", "Ana"], "Elm": ["Ana"], "Yew": ["Ana"], "Ash": ["Ana"]},
        "left_capacities": {"Ana": 2},
    }
    summary, reasons = explained(data, "Ana")
    assert summary == "Ana has Elm and Yew, and would have liked 1 other."
    assert [(each.option, each.kind) for each in reasons] == [("Oak", "Prefers another")]
