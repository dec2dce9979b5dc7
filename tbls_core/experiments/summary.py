"""The paper's measures (Qiu, section 5.3), with confidence intervals.

A configuration's figure is the mean over its instances, and the overall figure is the mean of those. An instance that
was given is a configuration by itself. Runs that reached no stable matching count towards the time alone.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.rows import RECIPE_FIELDS, Contender, Row

CONFIGURATION = ["instance", "n", "m", "p1", "p2", "ties", "left_capacity"]
INSTANCE = ["configuration", "instance_seed"]  # the columns that tell one instance from another
MEASURES = ("unfilled", "cost", "seconds")  # in each, less is better
CHOICES = ("first_choices", "mean_choice")  # of the left side
CONFIDENCE = 0.95
ROUNDING = 1e-9  # means that are closer than this are equal

_SYMBOLS = {
    "rule_in": "search",
    "rule_digest": "code",
    "disruption_probability": "p_d",
    "disrupted_left": "k_u",
    "disrupted_right": "k_w",
    "repair_budget": "T",
    "size_ratio": "c",
    "time_limit": "seconds",
}


def pools_of(rows: Sequence[Row]) -> dict[str, list[Row]]:
    """The rows in groups that can be averaged together, by a title for each: given instances, SMTI and HRT."""
    pools: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        if row.instance is not None:
            pools["Given instances"].append(row)
        else:
            pools[f"Generated {'SMTI' if row.m is None else 'HRT'} instances"].append(row)
    return dict(pools)


def frame_of(rows: Sequence[Row], contenders: int | None = None) -> pd.DataFrame:
    """The rows, indexed by their positions in ``rows``, with each configuration numbered and each contender named.

    So that an unfinished comparison is fair, an instance or seed is kept only once that many contenders have run on
    it; by default, as many as on any other of its configuration.
    """
    runs = pd.DataFrame(rows, columns=list(Row._fields))
    _share_recipes(runs)
    runs["left_capacity"] = runs["left_capacity"].astype(float).fillna(1).astype(int)
    figures = ["size", *MEASURES, "first_choices", "left_rank_sum"]
    runs[figures] = runs[figures].astype(float)
    runs["mean_choice"] = runs["left_rank_sum"] / runs["size"]
    runs["configuration"] = runs.groupby(CONFIGURATION, dropna=False).ngroup()
    runs["contender"] = _contender_column(rows)
    present = runs.groupby([*INSTANCE, "seed"], dropna=False)["stable"].transform("size")
    return runs[present == (contenders or present.groupby(runs["configuration"]).transform("max"))]


def _share_recipes(runs: pd.DataFrame) -> None:
    """Give all the runs on a given instance its recipe. Those from an older table, or another program, lack it."""
    is_given, columns = runs["instance"].notna(), list(RECIPE_FIELDS)
    has_recipe = is_given & runs["instance_seed"].notna()
    if has_recipe.any():
        recipes = runs[has_recipe].drop_duplicates("instance").set_index("instance")
        for column in columns:
            runs[column] = runs[column].mask(is_given, runs["instance"].map(recipes[column]))


def over_given_instances(runs: pd.DataFrame) -> bool:
    """Whether the runs are on several instances that were given, as the files of a folder are."""
    return bool(runs["instance"].notna().all() and runs["instance"].nunique() > 1)


def _contender_column(rows: Sequence[Row]) -> "pd.Categorical[str]":
    contenders = [row.contender for row in rows]
    names = contender_names(set(contenders))
    return pd.Categorical([names[contender] for contender in contenders], categories=list(names.values()))


def contender_names(contenders: Collection[Contender]) -> dict[Contender, str]:
    """A different name for each: its title, and those settings in which it differs from others of that algorithm.

    Our own algorithms come first, in the order of ``ALGORITHMS``.
    """
    by_algorithm: dict[str, list[Contender]] = defaultdict(list)
    for contender in sorted(contenders, key=_listing_order):
        by_algorithm[contender.algorithm].append(contender)
    names: dict[Contender, str] = {}
    taken: set[str] = set()
    for variants in by_algorithm.values():
        varied = [field for field in Contender._fields if len({getattr(variant, field) for variant in variants}) > 1]
        for contender in variants:
            name = ", ".join([contender.title, *(_setting_in_words(contender, field) for field in varied)])
            while name in taken:  # another program may call itself TBLS
                name += " (other)"
            taken.add(name)
            names[contender] = name
    return names


def _listing_order(contender: Contender) -> tuple[int, list[tuple[bool, object]]]:
    position = list(ALGORITHMS).index(contender.algorithm) if contender.is_built_in else len(ALGORITHMS)
    return position, [(value is not None, value) for value in contender]


def _setting_in_words(contender: Contender, field: str) -> str:
    value = getattr(contender, field)
    return f"{_SYMBOLS.get(field, field)} = {'usual' if value is None else str(value).removesuffix('.0')}"


def means(runs: pd.DataFrame, measure: str, by: Sequence[str] = ()) -> pd.DataFrame:
    """For each contender, and each value of the columns ``by``: the ``mean`` and its 95% ``margin``."""
    keys = ["contender", *by]
    cells = runs.groupby([*keys, "configuration"], observed=True, dropna=False)[measure].agg(["mean", "var", "count"])
    mean = cells.groupby(keys, observed=True, dropna=False)["mean"].mean()
    margin = _margin_over_instances(cells, keys) if over_given_instances(runs) else _margin_within_cells(cells, keys)
    return pd.DataFrame({"mean": mean, "margin": margin})


def _margin_over_instances(cells: pd.DataFrame, keys: list[str]) -> pd.Series:
    """Student's interval, with each instance's mean as one observation, however many seeds it had."""
    instance_means = cells.groupby(keys, observed=True, dropna=False)["mean"]
    margin: pd.Series = _critical_value(instance_means.count() - 1) * instance_means.sem()
    return margin


def _margin_within_cells(cells: pd.DataFrame, keys: list[str]) -> pd.Series:
    """The configurations are fixed and the instances random, so the variances of the configurations' means add up.

    The degrees of freedom are those of Welch and Satterthwaite. There is no margin while any has a single run.
    """
    share = cells["var"] / cells["count"]
    cells = cells.assign(share=share, weight=share**2 / (cells["count"] - 1), has_one_run=cells["count"] == 1)
    groups = cells.groupby(keys, observed=True, dropna=False)
    variance, configurations = groups["share"].sum(), groups["mean"].count()
    freedom = (variance**2 / groups["weight"].sum()).fillna(1)
    margin: pd.Series = _critical_value(freedom) * np.sqrt(variance) / configurations
    return margin.mask(groups["has_one_run"].any())


def _critical_value(freedom: pd.Series) -> pd.Series:
    from scipy.special import stdtrit

    value: pd.Series = stdtrit(freedom, (1 + CONFIDENCE) / 2)
    return value


def wins(runs: pd.DataFrame, measure: str) -> pd.Series:
    """For each contender, the configurations in which no other has a better mean.

    As in the paper, a search's time is set against those of the other searches, and not of single passes.
    """
    if measure == "seconds" and runs["iterations"].any():
        runs = runs[runs["iterations"] > 0]
    cells = runs.groupby(["contender", "configuration"], observed=True)[measure].mean()
    won = cells <= cells.groupby("configuration").transform("min") + ROUNDING
    return won.groupby("contender", observed=True).sum()


def overall(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each contender. A ``partial`` one lacks whole configurations, so its means cannot be compared."""
    groups = runs.groupby("contender", observed=True)
    columns = {"runs": groups.size(), "stable": groups["stable"].sum(), "largest": groups["size"].max()}
    columns["configurations"] = runs[runs["stable"]].groupby("contender", observed=True)["configuration"].nunique()
    for measure in ("size", *MEASURES, *CHOICES):
        estimate = means(runs, measure)
        columns |= {measure: estimate["mean"], f"{measure} margin": estimate["margin"]}
    table = pd.DataFrame(columns | {f"{measure} wins": wins(runs, measure) for measure in MEASURES})
    table["partial"] = table["configurations"].fillna(0) < runs["configuration"].nunique()
    return table


def instance_numbers(runs: pd.DataFrame) -> pd.Series:
    """For each run, a number that it shares with the other runs on its instance."""
    return runs.groupby(INSTANCE, dropna=False).ngroup()
