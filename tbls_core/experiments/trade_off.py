"""Size against sex-equality cost: which runs nothing beats, and how far the others are behind."""

import pandas as pd

from tbls_core.experiments.summary import instance_numbers


def unbeaten(points: pd.DataFrame, groups: pd.Series | None = None) -> pd.Series:
    """For each row, whether no other of its group is as good in ``size`` and ``cost``, and better in one of them.

    That is the Pareto front. A row with no size, such as an unstable run, is beaten.

    >>> unbeaten(pd.DataFrame({"size": [9, 9, 8, 8, 7], "cost": [5, 6, 2, 2, 2]})).tolist()
    [True, False, True, True, False]
    """
    known = points[["size", "cost"]].assign(group=0 if groups is None else groups).dropna()
    # In each group, from the largest size down: the lowest cost at that size, and the lowest at any larger size.
    lowest = known.groupby(["group", "size"])["cost"].min().sort_index(ascending=False)
    lowest_if_larger = lowest.groupby("group").cummin().groupby("group").shift()
    front = lowest[lowest_if_larger.isna() | (lowest < lowest_if_larger)].rename("front")
    is_on_the_front = known.join(front, on=["group", "size"])["front"] == known["cost"]
    return is_on_the_front.reindex(points.index, fill_value=False)


def unbeaten_runs(runs: pd.DataFrame) -> pd.Series:
    """For each run, whether no other run on its instance beats it."""
    return unbeaten(runs, instance_numbers(runs))


def behind_the_best(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs with two more columns, by which instances of different sizes can be put together.

    ``pairs_short`` is of the largest matching that any run found on the instance, and ``extra_cost`` is over the
    lowest cost that any found there.
    """
    on_its_instance = runs.groupby(instance_numbers(runs))
    return runs.assign(
        pairs_short=on_its_instance["size"].transform("max") - runs["size"],
        extra_cost=runs["cost"] - on_its_instance["cost"].transform("min"),
    )
