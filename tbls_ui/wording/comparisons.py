"""A comparison's figures in words, for the page and the command."""

import math

import pandas as pd

from tbls_core.experiments.summary import CHOICES, MEASURES, over_given_instances, overall
from tbls_core.model.words import counted, joined

SCALES = {"size": 1, "unfilled": 1, "cost": 1, "seconds": 1000, "first_choices": 1, "mean_choice": 1}


def on_one_instance(runs: pd.DataFrame) -> bool:
    return bool(runs["instance"].notna().all() and runs["configuration"].nunique() == 1)


def label_of(measure: str, runs: pd.DataFrame) -> str:
    couples = runs["m"].isna().all() and runs["instance"].isna().all()
    unfilled = "Singles on each side" if couples else "Unfilled places"
    labels = {"size": "Size, pairs", "unfilled": unfilled, "cost": "Sex-equality cost", "seconds": "Time, ms"}
    return (labels | {"first_choices": "First choices", "mean_choice": "Mean choice"})[measure]


def choices_to_show(runs: pd.DataFrame) -> tuple[str, ...]:
    """The paper's measures leave out the left side's choices, which are what ``best`` is for."""
    return CHOICES if runs["goal"].notna().any() and runs["first_choices"].notna().any() else ()


def interval(mean: float, margin: float) -> str:
    """
    >>> interval(12.3456, 0.271), interval(1234.5, 31), interval(3, math.nan), interval(math.nan, math.nan)
    ('12.35 ± 0.27', '1,234 ± 31', '3.00', 'none')
    """
    if math.isnan(mean):
        return "none"
    digits = 0 if margin >= 10 else 1 if margin >= 1 else 2
    return f"{mean:,.{digits}f}" + ("" if math.isnan(margin) else f" ± {margin:,.{digits}f}")


def summary_table(runs: pd.DataFrame) -> pd.DataFrame:
    """A line for each contender, those that place the most first."""
    totals, is_one_instance = (
        overall(runs).sort_values(["partial", "unfilled", "cost"], kind="stable"),
        on_one_instance(runs),
    )
    starred = [
        f"{name} *" if is_partial and not is_one_instance else name for name, is_partial in totals["partial"].items()
    ]
    table = {"Algorithm": [str(name) for name in starred]}
    if is_one_instance:
        table["Largest"] = ["none" if math.isnan(size) else f"{size:,.0f}" for size in totals["largest"]]
    for measure in ("size" if is_one_instance else "unfilled", *choices_to_show(runs), *MEASURES[1:]):
        scaled = totals[[measure, f"{measure} margin"]].to_numpy() * SCALES[measure]
        table[label_of(measure, runs)] = [interval(mean, margin) for mean, margin in scaled]
        if not is_one_instance and measure in MEASURES:
            heading = {"unfilled": "Wins, size", "cost": "Wins, cost", "seconds": "Wins, time"}[measure]
            table[heading] = ["" if math.isnan(count) else f"{count:,.0f}" for count in totals[f"{measure} wins"]]
    table["Stable"] = [
        f"{stable:,} of {count:,}" for stable, count in zip(totals["stable"], totals["runs"], strict=True)
    ]
    return pd.DataFrame(table)


def remarks(runs: pd.DataFrame, total: int) -> list[str]:
    """What a reader of the table should know. ``total`` is the number of rows that ``runs`` was made from."""
    lines = ["Means, with 95% confidence intervals where there are two runs or more."]
    if on_one_instance(runs):
        lines.append(f"No stable matching has more than {counted(int(runs['upper_bound'].min()), 'pair')}.")
    else:
        if over_given_instances(runs):
            lines = ["Means, with 95% confidence intervals over the instances. Each instance counts once."]
        count = counted(runs["configuration"].nunique(), "instance" if over_given_instances(runs) else "configuration")
        lines.append(
            f"Of the {count}, an algorithm wins those in which no other has a better mean; in time, no other search."
        )
    if failed := [str(name) for name in runs.loc[~runs["stable"], "contender"].drop_duplicates().sort_values()]:
        lines.append(f"{joined(failed)} reached no stable matching in some runs, which are left out of size and cost.")
    covered = runs[runs["stable"]].groupby("contender", observed=True)["configuration"].nunique()
    if not on_one_instance(runs) and (covered < runs["configuration"].nunique()).any():
        lines.append("* Its means cover only the configurations in which it has a result, so they are not comparable.")
    if total > len(runs):
        lines.append(f"Left out until all the algorithms have had the same turn: {counted(total - len(runs), 'run')}.")
    return lines
