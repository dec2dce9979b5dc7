import subprocess
import sys

import pytest
from hypothesis import given

from tbls_core.model.checker import check
from tests.small import Definition, instances


@given(instances(most=4))
def test_agrees_with_the_definition_on_every_matching(instance):
    definition = Definition(instance)
    for couples in definition.matchings():
        verdict = check(instance, couples)
        assert not verdict.faults
        assert set(verdict.blocking_pairs) == definition.blocking_pairs(couples)
        assert verdict.stable == (not definition.blocking_pairs(couples))


@pytest.mark.parametrize(
    ("couples", "faults"),
    [
        ([("m3", "w4")], ["m3 and w4 are paired, but do not both list each other."]),
        ([("m1", "w1"), ("m3", "w1")], ["w1 is in 2 pairs, but can take only 1."]),
        ([("m1", "w1"), ("m1", "w3")], ["m1 is in 2 pairs, but can take only 1."]),
        (
            [("m1", "w1")] * 2,
            ["m1 is in 2 pairs, but can take only 1.", "w1 is in 2 pairs, but can take only 1."],
        ),
        ([("w1", "m1")], ["'w1' is not one of the men.", "'m1' is not one of the women."]),
        (
            [("m9", "w1"), ("m4", "w4")],
            ["'m9' is not one of the men.", "m4 and w4 are paired, but do not both list each other."],
        ),
    ],
)
def test_reports_every_fault_by_name(table_1, couples, faults):
    verdict = check(table_1, couples)
    assert list(verdict.faults) == faults
    assert not verdict.stable


def test_the_core_imports_no_screen_and_compiles_nothing_until_asked():
    code = "import sys, tbls_core; print([m for m in ('streamlit', 'plotly', 'numba', 'tbls_ui') if m in sys.modules])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"
