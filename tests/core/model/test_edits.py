import random

from tbls_core import Instance
from tbls_core.model.edits import Edits, edited
from tests.core.files.files import read
from tests.ruled import ruled


def test_an_edit_leaves_everything_else_as_it_was():
    for seed in range(60):
        instance = Instance.from_dict(ruled(seed))
        assert edited(instance, Edits(withdrawn=["nobody"])).to_dict() == instance.to_dict(), seed


def test_any_late_change_can_be_made_whatever_the_supervisors_orders():
    for seed in range(60):
        instance, chance = Instance.from_dict(ruled(seed)), random.Random(seed)
        lists = {name: [[place] for place in chance.sample(instance.right, 2)] for name in ("late", "s0")}
        data = edited(instance, Edits(lists, ["s1"])).to_dict()
        assert "s1" not in str(data) and all([[place] for place in data["left"][name]] == lists[name] for name in lists)


def test_a_latecomer_joins_a_tie_follows_the_merit_order_or_comes_last():
    late = Edits({"Di": [["Oak"]], "Cy": [["Oak"]]})
    table = "Student,Rank,Choice 1\nAna,1,Oak\nBo,3,Oak\nCy,2,Elm"
    for instance, order in (
        (read(table, roles={"Rank": "ignore"}), [["Ana", "Bo", "Cy", "Di"]]),
        (read(table, roles={"Rank": "merit"}), ["Ana", "Cy", "Bo", "Di"]),
        (Instance.from_dict(read(table, roles={"Rank": "merit"}).to_dict()), ["Ana", "Bo", ["Cy", "Di"]]),
    ):
        assert edited(instance, late).to_dict()["right"]["Oak"] == order
