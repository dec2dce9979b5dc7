from tbls_core.decisions.kinds import KINDS
from tests.organising.machine import run_sequences


def test_decisions_in_any_order_lose_nothing_and_every_paper_agrees():
    seen = run_sequences(200, workbooks_one_in=3)
    untried = {kind.__name__ for kind in KINDS.values()} - seen.keys()
    assert untried <= {"AddFiles", "RemoveFile"}, "test_exports.py has those two"
    for case in ("had to move", "conflicts", "undone or redone", "opened", "workbooks", "offers off the list"):
        assert seen[case] >= 30, case
    for case in (
        "steps with several places each",
        "steps with enforced minimums",
        "moves of someone with several places",
    ):
        assert seen[case] >= 30, case
