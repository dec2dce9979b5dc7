"""The tables that sum up a comparison, each in words for reading and in numbers for other programs."""

import math
from collections import Counter
from typing import NamedTuple

import pandas as pd

from tbls_core.experiments.instance_files import natural_order
from tbls_core.experiments.significance import Difference, differences, observations, pairs_by_seed
from tbls_core.experiments.summary import MEASURES, over_given_instances, overall
from tbls_core.files.matchings import csv_text
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.words import counted
from tbls_ui.wording.comparisons import SCALES, choices_to_show, label_of, remarks, summary_table
from tbls_ui.wording.latex import latex_table

_SMALLEST_P_SHOWN = 0.001
_MEASURES_IN_WORDS = {
    "size": "size, in pairs",
    "cost": "sex-equality cost",
    "seconds": "time, in milliseconds",
    "first_choices": "first choices",
    "mean_choice": "mean choice",
}


class Summary(NamedTuple):
    name: str  # of its files, without the ending
    header: list[str]
    rows: list[list[str]]
    remarks: list[str]  # what a reader of the table should know
    numbers: pd.DataFrame  # the same figures, each in a column of its own and not rounded

    def csv(self) -> str:
        cells = self.numbers.astype(object).where(self.numbers.notna(), None)
        return csv_text([list(self.numbers.columns), *cells.to_numpy().tolist()])

    def latex(self) -> str:
        return latex_table(self.header, self.rows, " ".join(self.remarks))


def means_summary(runs: pd.DataFrame, total: int) -> Summary:
    """Each contender's means. ``total`` is the number of rows that ``runs`` was made from."""
    table, figures = summary_table(runs), overall(runs)
    measures = ("size", "unfilled", *choices_to_show(runs), *MEASURES[1:])
    columns = ["runs", "stable", "partial", *(name for measure in measures for name in (measure, f"{measure} margin"))]
    numbers = figures[[*columns, *(f"{measure} wins" for measure in MEASURES)]].rename_axis("algorithm").reset_index()
    numbers.columns = pd.Index([name.replace(" ", "_") for name in numbers.columns])
    return Summary("means", list(table.columns), table.to_numpy().tolist(), remarks(runs, total), numbers)


def tested_measures(runs: pd.DataFrame) -> tuple[str, ...]:
    return ("size", *choices_to_show(runs), "cost", "seconds")


def against_summary(runs: pd.DataFrame, baseline: str, measure: str) -> Summary:
    """Each other contender's paired difference from the baseline."""
    results = differences(runs, baseline, measure)
    unit = "seed" if pairs_by_seed(runs) else "instance"
    header = ["Algorithm", "Difference", "95% interval", "Wins", "Ties", "Losses", "Corrected p"]
    rows = [_difference_in_words(result, SCALES[measure]) for result in results]
    numbers = pd.DataFrame(results, columns=list(Difference._fields))
    numbers = numbers.rename(columns={"contender": "algorithm", "mean": "difference"})
    numbers.insert(1, "against", baseline)
    numbers.insert(2, "measure", measure)
    numbers.insert(3, "paired_by", unit)
    return Summary("against", header, rows, _against_remarks(runs, baseline, measure, results), numbers)


def _difference_in_words(result: Difference, scale: int) -> list[str]:
    has_interval = not math.isnan(result.low)
    return [
        result.contender,
        signed(result.mean * scale),
        f"{signed(result.low * scale)} to {signed(result.high * scale)}" if has_interval else "none",
        *(f"{count:,}" for count in (result.wins, result.ties, result.losses)),
        p_in_words(result.corrected_p_value),
    ]


def signed(number: float) -> str:
    """
    >>> signed(1234.5), signed(-0.256), signed(0), signed(math.nan)
    ('+1,234.50', '−0.26', '0.00', 'none')
    """
    if math.isnan(number):
        return "none"
    return "0.00" if round(number, 2) == 0 else f"{number:+,.2f}".replace("-", "−")


def p_in_words(p_value: float) -> str:
    """
    >>> p_in_words(0.04321), p_in_words(1e-9), p_in_words(math.nan)
    ('0.043', '< 0.001', 'none')
    """
    if math.isnan(p_value):
        return "none"
    return f"< {_SMALLEST_P_SHOWN}" if p_value < _SMALLEST_P_SHOWN else f"{p_value:.3f}"


def _against_remarks(runs: pd.DataFrame, baseline: str, measure: str, results: list[Difference]) -> list[str]:
    count, by_seed = len(observations(runs, measure)), pairs_by_seed(runs)
    unit = "seed" if by_seed else "instance"
    tests = sum(not math.isnan(result.p_value) for result in results)
    some_are_left_out = any(result.paired < count for result in results)
    scope = f"up to {counted(count, unit)}" if some_are_left_out else counted(count, unit)
    lines = [
        f"Each algorithm minus {baseline} in {_MEASURES_IN_WORDS[measure]}, paired over {scope}.",
        f"It wins where it is better than {baseline}.",
    ]
    if by_seed:
        lines.append("All the runs are on one instance, so this says nothing about other instances.")
    elif over_given_instances(runs) and runs["seed"].nunique() > 1:
        lines.append("The seeds of an instance are averaged first.")
    if tests:
        lines.append(
            f"The p-values are from a two-sided paired t-test, with Holm's correction for "
            f"{counted(tests, 'comparison')}; the intervals are not corrected."
        )
    if any(result.paired > 1 and math.isnan(result.low) for result in results):
        lines.append("Where all the differences are equal there is no interval, and p is from the sign test.")
    if any(result.paired < 2 for result in results):
        lines.append(f"A test needs at least two {unit}s.")
    if some_are_left_out:
        lines.append(f"The {unit}s for which either algorithm has no result are left out of its row.")
    return lines


def instance_names(runs: pd.DataFrame) -> dict[str, str]:
    """A different name for each given instance, by its mark: its file's name or else its title. They come sorted."""
    labels = runs.groupby("instance")[["file", "title"]].first()
    times_used = Counter(labels["file"].dropna())
    names = {}
    for mark, file, title in labels.itertuples():
        if times_used[file] == 1:
            names[mark] = one_line(file)
        else:
            label = next((text for text in (file, title) if isinstance(text, str)), "An instance")
            names[mark] = one_line(f"{label} ({mark[:7]})")
    return dict(sorted(names.items(), key=lambda item: natural_order(item[1])))


def instances_summary(runs: pd.DataFrame, measure: str) -> Summary:
    """A line for each given instance, with each contender's mean over the seeds."""
    names = instance_names(runs)
    means = runs.groupby(["instance", "contender"], observed=True)[measure].mean().unstack("contender").loc[list(names)]
    header = ["Instance", *map(str, means.columns)]
    rows = [
        [name, *("none" if math.isnan(mean) else f"{mean * SCALES[measure]:,.2f}" for mean in row)]
        for name, row in zip(names.values(), means.to_numpy(), strict=True)
    ]
    numbers = pd.DataFrame(means.to_numpy(), columns=header[1:])
    numbers.insert(0, "instance", list(names.values()), allow_duplicates=True)
    return Summary("instances", header, rows, [f"{label_of(measure, runs)}: the mean over the seeds."], numbers)
