import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tbls_core.experiments.significance import differences, holm
from tbls_core.experiments.summary import frame_of, means
from tbls_core.experiments.trade_off import behind_the_best, unbeaten, unbeaten_runs
from tests.core.experiments.test_summary import BLANK, runs

# The hours of sleep that ten patients gained from two drugs, in tenths, from Student's "The probable error of a mean"
# (1908). Its paired test is in every textbook: a difference of 1.58, from 0.70 to 2.46, with t = 4.06 and p = 0.002833.
FIRST_DRUG = np.array([7, -16, -2, -12, -1, 34, 37, 8, 0, 20])
SECOND_DRUG = np.array([19, 8, 11, 1, -1, 44, 55, 16, 46, 34])


def on_files(algorithm, sizes, cost=5):
    """``sizes`` has a list for each file, with a size for each seed. None is a run that was not stable."""
    given = BLANK._replace(n=None, p2=None, ties=None, algorithm=algorithm, seconds=1.0, iterations_done=9)
    return [
        given._replace(instance=f"i{file}", file=f"{file}.json", seed=seed, stable=size is not None)._replace(
            **({} if size is None else {"size": size, "unfilled": 200 - size, "cost": cost})
        )
        for file, by_seed in enumerate(sizes)
        for seed, size in enumerate(by_seed)
    ]


def sleep_table(seeds=(0,)):
    """The seeds scatter each instance's sizes around the same mean."""
    first, second = (
        [[100 + int(gain) + seed for seed in seeds] for gain in drug] for drug in (FIRST_DRUG, SECOND_DRUG)
    )
    return on_files("tbls", first) + on_files("mine", second)


@pytest.mark.parametrize("seeds", [(0,), (-3, 0, 3), range(-15, 16)], ids=len)
def test_students_own_example_gives_the_known_answer_however_many_seeds_there_are(seeds):
    (found,) = differences(frame_of(sleep_table(seeds)), "TBLS", "size")
    assert (found.contender, found.paired, found.wins, found.ties, found.losses) == ("mine", 10, 9, 1, 0)
    assert (found.mean, found.low, found.high) == pytest.approx((15.8, 7.001, 24.599), abs=5e-4)
    assert found.p_value == found.corrected_p_value == pytest.approx(0.002833, abs=5e-7)
    scipys = stats.ttest_rel(SECOND_DRUG, FIRST_DRUG)
    assert (found.p_value, found.low, found.high) == pytest.approx((scipys.pvalue, *scipys.confidence_interval()))


def test_several_comparisons_are_corrected_and_less_is_better_for_cost_and_unfilled():
    rival = FIRST_DRUG + np.array([3, -1, 2, 0, 4, -2, 1, 5, 0, 2])
    frame = frame_of(sleep_table() + on_files("gs", [[100 + int(gain)] for gain in rival]))
    gs, mine = differences(frame, "TBLS", "size")
    assert gs.corrected_p_value == pytest.approx(stats.ttest_rel(rival, FIRST_DRUG).pvalue)
    assert mine.corrected_p_value == pytest.approx(2 * 0.002833, abs=1e-6)
    unfilled = differences(frame, "TBLS", "unfilled")[0]
    assert (unfilled.mean, unfilled.wins, unfilled.losses) == (-gs.mean, gs.wins, gs.losses) == (-1.4, 6, 2)


def test_holms_correction_never_falls_and_never_passes_one():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1] and holm([]) == []


def test_generated_instances_are_paired_by_configuration_and_seed_in_any_order():
    ours, rivals = [1, 5, 2, 8, 8, 9], [2, 5, 4, 9, 11, 9]
    rows = [*runs("tbls", 0.8, ours[:3]), *runs("tbls", 0.9, ours[3:])]
    rows += reversed([*runs("mcs", 0.8, rivals[:3]), *runs("mcs", 0.9, rivals[3:])])
    (found,) = differences(frame_of(rows), "TBLS", "cost")
    assert found.p_value == pytest.approx(stats.ttest_rel(rivals, ours).pvalue) and found[5:8] == (0, 2, 4)


def test_on_one_instance_the_seeds_are_paired():
    (found,) = differences(frame_of(on_files("tbls", [[5, 7, 6]]) + on_files("gs", [[4, 7, 3]])), "TBLS", "size")
    assert found.paired == 3 and found.p_value == pytest.approx(stats.ttest_rel([4, 7, 3], [5, 7, 6]).pvalue)


@pytest.mark.parametrize(
    ("sizes", "paired", "p_value"),
    [([5, 6, 7], 3, 1), ([6, 7, 8], 3, 0.25), ([6, None, None], 1, math.nan), ([None] * 3, 0, math.nan)],
)
def test_equal_or_too_few_differences_claim_no_certainty(sizes, paired, p_value):
    rows = on_files("tbls", [[5], [6], [7]]) + on_files("mcs", [[size] for size in sizes])
    (found,) = differences(frame_of(rows), "TBLS", "size")
    assert (found.paired, found.corrected_p_value) == pytest.approx((paired, p_value), nan_ok=True)
    assert math.isnan(found.low)


def test_the_pooled_interval_is_over_the_files_and_not_the_seeds():
    mean, margin = means(frame_of(sleep_table((-1, 0, 1))), "size").loc["TBLS"]
    assert (mean - margin, mean + margin) == pytest.approx(stats.ttest_1samp(100 + FIRST_DRUG, 0).confidence_interval())


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(0, 1)), min_size=1, max_size=12))
def test_a_point_is_unbeaten_just_when_no_other_of_its_group_beats_it(points):
    frame = pd.DataFrame(points, columns=["size", "cost", "group"])
    expected = [
        not any(g == group and s >= size and c <= cost and (s, c) != (size, cost) for s, c, g in points)
        for size, cost, group in points
    ]
    assert unbeaten(frame, frame["group"]).tolist() == expected


def test_runs_are_set_against_those_on_their_own_instance():
    frame = frame_of(on_files("tbls", [[9], [99], [7]], cost=4) + on_files("mcs", [[8], [99], [None]], cost=1))
    assert unbeaten_runs(frame).tolist() == [True, False, True, True, True, False]
    behind = behind_the_best(frame).dropna(subset="size")
    assert (behind["pairs_short"].tolist(), behind["extra_cost"].tolist()) == ([0, 0, 0, 1, 0], [3, 3, 0, 0, 0])
    assert not unbeaten_runs(frame_of(on_files("mcs", [[None], [None]]))).any()
