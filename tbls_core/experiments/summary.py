"""The paper's measures (Qiu, section 5.3), with confidence intervals.

A configuration's figure is the mean over its instances, and the overall figure is the mean of those. Runs that
reached no stable matching count towards the time alone.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.rows import PARAMETERS, Row

CONFIGURATION = ["instance", "n", "m", "p1", "p2", "ties", "left_capacity"]
MEASURES = ("unfilled", "cost", "seconds")  # in each, less is better
CHOICES = ("first_choices", "mean_choice")  # of the left side

_SYMBOLS = {
    "disruption_probability": "p_d",
    "disrupted_left": "k_u",
    "disrupted_right": "k_w",
    "repair_budget": "T",
    "size_ratio": "c",
    "time_limit": "seconds",
}


def frame_of(rows: Sequence[Row], contenders: int | None = None) -> pd.DataFrame:
    """The rows, indexed by their places in ``rows``, with each configuration numbered and each contender named.

    So that an unfinished comparison is fair, an instance or seed is kept only once that many contenders have run on
    it; by default, as many as on any other of its configuration.
    """
    runs = pd.DataFrame(rows, columns=list(Row._fields))
    runs["left_capacity"] = runs["left_capacity"].astype(float).fillna(1).astype(int)
    figures = ["size", *MEASURES, "first_choices", "left_rank_sum"]
    runs[figures] = runs[figures].astype(float)
    runs["mean_choice"] = runs["left_rank_sum"] / runs["size"]
    runs["configuration"] = runs.groupby(CONFIGURATION, dropna=False).ngroup()
    runs["contender"] = _named(rows)
    present = runs.groupby(["configuration", "instance_seed", "seed"], dropna=False)["stable"].transform("size")
    return runs[present == (contenders or present.groupby(runs["configuration"]).transform("max"))]


def _named(rows: Sequence[Row]) -> "pd.Categorical[str]":
    """An algorithm's title, and those of its settings in which its runs differ."""
    kinds = [row.contender for row in rows]
    order, names = list(ALGORITHMS), {}
    distinct = sorted(set(kinds), key=lambda kind: (order.index(kind[0]), [(v is not None, v) for v in kind]))
    for kind in distinct:
        rivals = [other for other in distinct if other[0] == kind[0]]
        notes = [
            f"{_SYMBOLS.get(name, name)} = {'usual' if kind[at] is None else str(kind[at]).removesuffix('.0')}"
            for at, name in enumerate(PARAMETERS, 1)
            if any(other[at] != kind[at] for other in rivals)
        ]
        names[kind] = ", ".join([ALGORITHMS[kind[0]].title, *notes])
    return pd.Categorical([names[kind] for kind in kinds], categories=list(names.values()))


def means(runs: pd.DataFrame, measure: str, by: Sequence[str] = ()) -> pd.DataFrame:
    """For each contender, and each value of the columns ``by``: the ``mean`` and its 95% ``margin``.

    The configurations are fixed and the instances random, so the variances of the configurations' means add up
    (Welch and Satterthwaite). There is no margin while any configuration has a single run.
    """
    from scipy.special import stdtrit

    keys = ["contender", *by]
    cells = runs.groupby([*keys, "configuration"], observed=True, dropna=False)[measure].agg(["mean", "var", "count"])
    cells["share"] = cells["var"] / cells["count"]
    cells["weight"], cells["lone"] = cells["share"] ** 2 / (cells["count"] - 1), cells["count"] == 1
    groups = cells.groupby(keys, observed=True, dropna=False)
    variance, configurations = groups["share"].sum(), groups["mean"].count()
    freedom = (variance**2 / groups["weight"].sum()).fillna(1)
    margin = stdtrit(freedom, 0.975) * np.sqrt(variance) / configurations
    return pd.DataFrame({"mean": groups["mean"].mean(), "margin": margin.mask(groups["lone"].any())})


def wins(runs: pd.DataFrame, measure: str) -> pd.Series:
    """For each contender, the configurations in which no other has a better mean.

    As in the paper, a search's time is set against those of the other searches, and not of single passes.
    """
    if measure == "seconds" and runs["iterations"].any():
        runs = runs[runs["iterations"] > 0]
    cells = runs.groupby(["contender", "configuration"], observed=True)[measure].mean()
    won = cells <= cells.groupby("configuration").transform("min") + 1e-12
    return won.groupby("contender", observed=True).sum()


def overall(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each contender. A ``partial`` one lacks whole configurations, so its means cannot be compared."""
    groups = runs.groupby("contender", observed=True)
    columns = {"runs": groups.size(), "stable": groups["stable"].sum(), "largest": groups["size"].max()}
    columns["configurations"] = runs[runs["stable"]].groupby("contender", observed=True)["configuration"].nunique()
    for measure in ("size", *MEASURES, *CHOICES):
        found = means(runs, measure)
        columns |= {measure: found["mean"], f"{measure} margin": found["margin"]}
    table = pd.DataFrame(columns | {f"{measure} wins": wins(runs, measure) for measure in MEASURES})
    table["partial"] = table["configurations"].fillna(0) < runs["configuration"].nunique()
    return table
