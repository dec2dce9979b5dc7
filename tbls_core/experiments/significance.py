"""Whether a difference between two algorithms is more than chance: paired tests against one chosen algorithm.

The observations are instances. An algorithm's runs on one instance are averaged first, since more seeds say nothing
more about other instances. Only where there is a single instance are its seeds the observations.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tbls_core.experiments.summary import CONFIDENCE, ROUNDING, instance_numbers


class Difference(NamedTuple):
    """One contender less the baseline. A figure that too few observations leave undefined is NaN."""

    contender: str
    paired: int  # the observations that both have a result for
    mean: float
    low: float  # this and the next are the 95% confidence interval of the mean, which is not corrected
    high: float
    wins: int  # the observations in which the contender is the better
    ties: int
    losses: int
    p_value: float  # two-sided
    corrected_p_value: float


def more_is_better(measure: str) -> bool:
    return measure in ("size", "first_choices")


def pairs_by_seed(runs: pd.DataFrame) -> bool:
    """Whether all the runs are on one instance, so that the observations are seeds."""
    return instance_numbers(runs).nunique() == 1


def observations(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A row for each instance or seed and a column for each contender. NaN stands for no stable matching, or no run."""
    unit = runs["seed"] if pairs_by_seed(runs) else instance_numbers(runs)
    table: pd.DataFrame = runs.groupby([unit, "contender"], observed=True)[measure].mean().unstack("contender")
    return table


def differences(runs: pd.DataFrame, baseline: str, measure: str) -> list[Difference]:
    """Each other contender against the baseline. The p-values are corrected for the number of these comparisons."""
    table = observations(runs, measure)
    uncorrected = [
        _difference(str(name), (table[name] - table[baseline]).dropna().to_numpy(), more_is_better(measure))
        for name in table.columns
        if name != baseline
    ]
    corrected = holm([difference.p_value for difference in uncorrected])
    return [one._replace(corrected_p_value=p_value) for one, p_value in zip(uncorrected, corrected, strict=True)]


def _difference(contender: str, gaps: NDArray[np.float64], higher_wins: bool) -> Difference:
    """Student's paired t-test, which is his test of one sample on the gaps."""
    from scipy import stats

    above, below = int((gaps > ROUNDING).sum()), int((gaps < -ROUNDING).sum())
    low = high = p_value = math.nan
    if len(gaps) > 1 and np.ptp(gaps) > ROUNDING:
        test = stats.ttest_1samp(gaps, 0)
        p_value, (low, high) = test.pvalue, test.confidence_interval(CONFIDENCE)
    elif len(gaps) > 1:
        # With all gaps equal the t-test would call two instances certain. The sign test needs no variance.
        p_value = stats.binomtest(above, len(gaps)).pvalue if above or below else 1
    return Difference(
        contender=contender,
        paired=len(gaps),
        mean=float(gaps.mean()) if len(gaps) else math.nan,
        low=float(low),
        high=float(high),
        wins=above if higher_wins else below,
        ties=len(gaps) - above - below,
        losses=below if higher_wins else above,
        p_value=float(p_value),
        corrected_p_value=math.nan,
    )


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction (1979), which SciPy lacks. A NaN is no test, and stays NaN.

    Of k p-values, the smallest is multiplied by k, the next by k − 1 and so on, and none may fall below an earlier one.

    >>> holm([0.01, 0.04, 0.03, math.nan])
    [0.03, 0.06, 0.06, nan]
    """
    tested = sorted((p_value, position) for position, p_value in enumerate(p_values) if not math.isnan(p_value))
    corrected, floor = [math.nan] * len(p_values), 0.0
    for rank, (p_value, position) in enumerate(tested):
        floor = max(floor, min(1.0, (len(tested) - rank) * p_value))
        corrected[position] = floor
    return corrected
