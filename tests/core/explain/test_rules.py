"""What is said of an allocation under rules, against the definition."""

import json

from tbls_core import Instance, solve
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import SetLimits
from tbls_core.explain.obstacles import costs, objections
from tbls_core.explain.one_more_seat import one_more_seat
from tbls_core.explain.why_not import Explainer
from tbls_core.model.allocation import Allocation
from tbls_core.runs.settings import Settings
from tests.ruled import RuledDefinition, ruled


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


def test_one_more_seat_is_claimed_just_where_it_places_one_more():
    helped = 0
    for seed in range(30):
        history = History.start(Instance.from_dict(data := ruled(seed, seats=(1, 1, 2))), Settings("best")).solved()
        result = history.result
        for trial in one_more_seat(history):
            more = json.loads(json.dumps(data))
            if isinstance(trial.decision, SetLimits):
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
