"""First come first served, and what is counted about an allocation that was made elsewhere."""

import json
import random
from collections import Counter

import pytest

from tbls_core import Instance
from tbls_core.decisions.kinds import SetList
from tbls_core.decisions.state import File
from tbls_core.explain.changes import Shift, changes_between
from tbls_core.explain.comparing import Flaws, flaws_of, stakes
from tbls_core.explain.first_come import first_come_first_served, order_of_arrival
from tbls_core.files.allocation_file import read_allocation, write_allocation
from tbls_core.model.allocation import Allocation
from tests.organising import department
from tests.ruled import ruled


def ties_of(entries):
    return [tie if isinstance(tie, list) else [tie] for tie in entries]


def test_each_in_turn_takes_the_best_that_is_left():
    had_to_settle = 0
    for seed in range(150):
        instance = Instance.from_dict(ruled(seed))
        data, pairs = instance.to_dict(), first_come_first_served(instance, seed)
        seated = [tuple(pair) for pair in data.get("fixed", ())]
        assert sorted(pairs[: len(seated)]) == sorted(seated)

        def is_open(student, place, seated=seated, data=data, instance=instance):
            loads = Counter(where for _, where in seated)
            for name, about in data.get("supervisors", {}).items():
                is_full = (
                    about["capacity"] is not None and sum(map(loads.__getitem__, about["places"])) >= about["capacity"]
                )
                if place in about["places"] and (is_full or [student, name] in data.get("barred", ())):
                    return False
            return loads[place] < instance.capacities[place] and [student, place] not in data.get("barred", ())

        for student in (name for name in instance.left if name not in dict(data.get("fixed", ()))):
            ties = [[place for place in tie if is_open(student, place)] for tie in ties_of(data["left"][student])]
            assert dict(pairs).get(student) in next(filter(None, ties), [None])
            seated += [pair for pair in pairs if pair[0] == student]
            had_to_settle += bool(ties) and not ties[0]
    assert had_to_settle > 100


@pytest.mark.parametrize(
    "times",
    [
        ("13/01/2027 09:00:00", "02/01/2027 17:30:00", "", "02/01/2027 08:15:00"),
        ("1/13/2027 9:00:00", "1/2/2027 5:30:00 PM", "", "1/2/2027 8:15:00 AM"),
        ("2027-01-13T09:00:00", "2027-01-02 17:30", "", "2027/01/02 8:15:00 AM GMT+1"),
    ],
)
def test_the_order_is_that_of_the_timestamps_through_edits_and_saving(times):
    rows = [f"{time},{name},Robots,Reefs" for time, name in zip(times, ("Ana", "Bo", "Cy", "Di"), strict=True)]
    export = File("form.csv", "\n".join(["Timestamp,Student,Choice 1,Choice 2", *rows]).encode())
    history = department.uploaded(export, department.projects(Robots=1, Reefs=1))
    history = read_allocation(json.loads(write_allocation(department.then(history, SetList("Al", [["Robots"]])))))
    instance = history.instance
    assert [instance.left[student] for student in order_of_arrival(instance)] == ["Di", "Bo", "Ana", "Cy", "Al"]
    assert first_come_first_served(instance, 0) == [("Di", "Robots"), ("Bo", "Reefs")]


def test_every_flaw_is_counted():
    instance = Instance.from_dict(
        {
            "left": {"Ana": ["Oak", "Elm"], "Bo": ["Oak"], "Cy": ["Oak"], "Di": ["Ash", "Elm"], "Ed": ["Elm"]},
            "capacities": {"Oak": 1, "Elm": 3, "Ash": 2, "Yew": 2},
            "right": ["Oak", "Elm", "Ash", "Yew"],
            "barred": [["Cy", "Oak"]],
            "minimums": {"Ash": 2},
            "supervisors": {"Wu": {"capacity": 3, "places": ["Oak", "Elm"]}},
        }
    )
    pairs = [("Ana", "Oak"), ("Ana", "Elm"), ("Bo", "Oak"), ("Cy", "Oak"), ("Di", "Elm"), ("Ed", "Yew")]
    assert flaws_of(Allocation.of(instance, pairs)) == Flaws(
        could_object=1,  # Di, for Ash. Ed's Elm has room, but its supervisor does not.
        over_capacity=2,
        over_limits=2,
        off_the_lists=1,
        too_many_places=1,
        against_rules=1,
        under_minimum=1,
    )


def test_those_who_gain_and_lose_are_those_of_the_table_of_changes():
    now, chance = department.uploaded().allocation, random.Random(0)
    for _ in range(20):
        pairs = [(name, chance.choice(department.PROJECTS)) for name in now.instance.left if chance.random() < 0.9]
        other = Allocation.of(now.instance, pairs)
        shifts = Counter(change.shift for change in changes_between(now, other))
        expected = (shifts[Shift.BETTER] + shifts[Shift.PLACED], shifts[Shift.WORSE] + shifts[Shift.UNPLACED])
        assert stakes(now, other) == expected and all(expected)
