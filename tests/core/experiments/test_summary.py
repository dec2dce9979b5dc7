import numpy as np
import pytest
from scipy import stats

from tbls_core.experiments.rows import Row
from tbls_core.experiments.summary import frame_of, means, overall, wins

BLANK = Row._make([None] * len(Row._fields))._replace(n=10, p2=0.5, ties="short", upper_bound=10, iterations=9)


def runs(algorithm, p1, singles, **fields):
    """A row for each number, where None is a run that reached no stable matching."""
    return [
        BLANK._replace(algorithm=algorithm, p1=p1, seed=seed, instance_seed=seed, stable=left is not None)._replace(
            **{"unfilled": left, "cost": left, "size": None if left is None else 10 - left, "seconds": 1.0, **fields}
        )
        for seed, left in enumerate(singles)
    ]


def test_one_configuration_has_students_interval():
    values = [1, 4, 2, 7, 3]
    mean, margin = means(frame_of(runs("tbls", 0.9, values)), "unfilled").loc["TBLS"]
    assert (mean - margin, mean + margin) == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())


def test_two_configurations_count_equally_and_have_welchs_interval():
    few, many = [8, 9, 4], [0, 1, 0, 2, 1, 1]
    mean, margin = means(frame_of(runs("tbls", 0.9, few) + runs("tbls", 0.8, many)), "unfilled").loc["TBLS"]
    total = stats.ttest_ind(few, -np.array(many), equal_var=False).confidence_interval()
    assert (mean - margin, mean + margin) == pytest.approx((total.low / 2, total.high / 2))


def test_a_single_run_has_no_interval_and_equal_runs_have_none_to_speak_of():
    assert np.isnan(means(frame_of(runs("tbls", 0.9, [3]) + runs("tbls", 0.8, [1, 2])), "cost")["margin"]).all()
    assert means(frame_of(runs("tbls", 0.9, [3, 3])), "cost").loc["TBLS"].tolist() == [3, 0]


def test_unstable_runs_count_towards_time_alone_and_a_draw_is_a_win_for_both():
    rows = runs("tbls", 0.9, [2, 4]) + runs("mcs", 0.9, [3, None], seconds=0.5)
    rows += runs("tbls", 0.8, [1, 1]) + runs("mcs", 0.8, [None, None], seconds=2.5)
    table = overall(frame_of(rows))
    assert table[["stable", "unfilled", "seconds", "unfilled wins", "seconds wins", "partial"]].to_numpy().tolist() == [
        [4, 2, 1, 2, 1, False],
        [1, 3, 1.5, 1, 1, True],
    ]


def test_a_single_pass_takes_no_wins_in_time_from_the_searches():
    rows = runs("tbls", 0.9, [1]) + runs("gsa2", 0.9, [1], iterations=0, seconds=0.1)
    assert wins(frame_of(rows), "seconds").to_dict() == {"TBLS": 1}


def test_an_instance_counts_once_all_have_run_on_it():
    rows = runs("tbls", 0.9, [1, 9]) + runs("mcs", 0.9, [2]) + runs("tbls", 0.8, [5])
    assert frame_of(rows).index.tolist() == [0, 2, 3]
    assert frame_of(rows, contenders=2).index.tolist() == [0, 2]


def test_contenders_are_named_by_what_tells_them_apart():
    rows = [row for budget in (50, None, 7) for row in runs("tbls", 0.9, [1], repair_budget=budget, size_ratio=0.5)]
    names = frame_of(rows + runs("ha", 0.9, [1]))["contender"].cat.categories.tolist()
    assert names == ["TBLS, T = usual", "TBLS, T = 7", "TBLS, T = 50", "HA-style"]
