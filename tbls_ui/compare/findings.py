"""The findings of a comparison: tabs of charts, the table of means, and a way to open any run."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd
import streamlit as st

from tbls_core.experiments.plan import AXES
from tbls_core.experiments.rows import Row
from tbls_core.experiments.summary import MEASURES, instance_numbers, over_given_instances
from tbls_core.experiments.trade_off import unbeaten_runs
from tbls_core.model.words import counted, joined
from tbls_ui.compare import figures
from tbls_ui.compare.opening import offer_runs
from tbls_ui.compare.showing import show_chart, show_summary
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import Visit, kept
from tbls_ui.wording.comparisons import label_of, on_one_instance
from tbls_ui.wording.summaries import (
    against_summary,
    instance_names,
    instances_summary,
    means_summary,
    tested_measures,
)

_CONTROLS_AND_CHART = (1, 4)  # their widths


class Findings(NamedTuple):
    rows: list[Row]
    runs: pd.DataFrame  # ``frame_of`` them


View = Callable[[Findings], None]


def show_findings(visit: Visit, rows: list[Row], runs: pd.DataFrame) -> None:
    """Runs on several given instances are pooled, until one instance is chosen."""
    total = len(rows)
    if over_given_instances(runs) and (mark := _chosen_instance(runs)):
        runs, total = runs[runs["instance"] == mark], sum(row.instance == mark for row in rows)
    kind, views = _views_for(runs)
    for tab, show in zip(st.tabs(list(views), key=f"chart.{kind}", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                show(Findings(rows, runs))
    show_summary(means_summary(runs, total), "The means of each algorithm")
    offer_runs(visit, rows, runs)


def _chosen_instance(runs: pd.DataFrame) -> str | None:
    marks = {name: mark for mark, name in instance_names(runs).items()}
    name = st.selectbox(
        "Instance",
        list(marks),
        index=None,
        placeholder=f"All {counted(len(marks), 'instance')}, pooled. Choose one to open it",
        label_visibility="collapsed",
        width=420,
    )
    return None if name is None else marks[name]


def _views_for(runs: pd.DataFrame) -> tuple[str, dict[str, View]]:
    """A word for this kind of comparison, and its tabs."""
    if on_one_instance(runs):
        return "one", {
            "Spread": _spread,
            "Against": _against,
            "Size against cost": _size_against_cost,
            "Convergence": _convergence,
            "Size against time": _size_against_time,
        }
    pooled: dict[str, View] = {
        "Overall": _overall,
        "Against": _against,
        "Size against cost": _size_against_cost_across_instances,
    }
    by_setting: dict[str, View] = {"Along one setting": _along_an_axis, "Heat map": _heat_map}
    if not over_given_instances(runs):
        return "generated", pooled | by_setting
    if runs["instance_seed"].notna().all():
        return "generated files", pooled | {"By instance": _by_instance} | by_setting
    return "files", pooled | {"By instance": _by_instance}


def _contender_names(runs: pd.DataFrame) -> list[str]:
    return [str(name) for name in runs["contender"].drop_duplicates().sort_values()]


def _measure(runs: pd.DataFrame, measures: tuple[str, ...] = MEASURES) -> str:
    key = f"compare.measure.{'.'.join(measures)}"
    measure: str = st.selectbox(
        "Measure", measures, format_func=lambda name: label_of(name, runs), **kept(key, measures[0])
    )
    return measure


def _spread(findings: Findings) -> None:
    alt = "The spread of each algorithm's size, cost and time over its seeds"
    show_chart(figures.spread(findings.runs), "spread", alt)


def _against(findings: Findings) -> None:
    runs, names = findings.runs, _contender_names(findings.runs)
    if len(names) < 2:
        st.info("Compare at least two algorithms, to see whether their difference is real.")
        return
    controls, picture = st.columns(_CONTROLS_AND_CHART)
    with controls:
        baseline = st.selectbox("Against", names, help="Every other algorithm is set against this one.")
        measure = _measure(runs, tested_measures(runs))
    with picture:
        alt = "Each algorithm's mean difference from the chosen one, with its 95% confidence interval"
        show_chart(figures.against(runs, baseline, measure), "against", alt)
    show_summary(against_summary(runs, baseline, measure), "The paired differences")


def _size_against_cost(findings: Findings) -> None:
    runs = findings.runs
    show_chart(figures.size_against_cost(runs), "size-against-cost", "Each run's size against its sex-equality cost")
    counts = runs[unbeaten_runs(runs)].groupby("contender", observed=True).size()
    if len(counts):
        shares = joined([f"{count:,} of {name}" for name, count in counts.items()])
        meaning = "A run is unbeaten if no other is larger at no higher cost, or cheaper at no smaller size."
        st.caption(literal(f"{meaning} The unbeaten runs: {shares}."))


def _size_against_cost_across_instances(findings: Findings) -> None:
    runs, instances = findings.runs, instance_numbers(findings.runs)
    alt = "How far each algorithm's size and cost are behind the best found on each instance"
    show_chart(figures.size_against_cost_across_instances(runs), "size-against-cost", alt)
    is_unbeaten = unbeaten_runs(runs)
    counts = instances[is_unbeaten].groupby(runs["contender"][is_unbeaten], observed=True).nunique()
    lines = [
        "Each run is measured from the best that any run found on its instance. The points are the means, with 95% "
        "intervals. A ring marks those that no other beats in both."
    ]
    if len(counts):
        shares = joined([f"{name} on {count:,}" for name, count in counts.items()])
        lines.append(f"Of the {counted(instances.nunique(), 'instance')}, these have an unbeaten run: {shares}.")
    st.caption(literal(" ".join(lines)))


def _convergence(findings: Findings) -> None:
    show_chart(figures.convergence(*findings), "convergence", "The median of the best size so far, by iteration")
    st.caption(
        "The median over the seeds. A line begins when more than half of its runs have a stable matching. "
        "One algorithm's iteration can be far more work than another's."
    )


def _size_against_time(findings: Findings) -> None:
    if findings.runs["growth_seconds"].isna().all():
        st.info("These runs have no record of when each size was reached.")
        return
    show_chart(figures.size_against_time(*findings), "size-against-time", "The median of the best size so far, by time")
    st.caption(
        "The median over the seeds, with set-up and without compiling. A run that has ended keeps its last size."
    )


def _overall(findings: Findings) -> None:
    show_chart(figures.overall_means(findings.runs), "means", "Each algorithm's means, with 95% confidence intervals")


def _by_instance(findings: Findings) -> None:
    runs = findings.runs
    controls, picture = st.columns(_CONTROLS_AND_CHART)
    with controls:
        measure = _measure(runs, tested_measures(runs))
    with picture:
        alt = "For each instance, how far each algorithm's mean is behind the best"
        show_chart(figures.by_instance(runs, measure), "by-instance", alt)
    show_summary(instances_summary(runs, measure), "Each algorithm's mean on each instance", scrolls=True)


def _along_an_axis(findings: Findings) -> None:
    runs = findings.runs
    controls, picture = st.columns(_CONTROLS_AND_CHART)
    with controls:
        measure = _measure(runs)
        axis = st.selectbox("Along", [axis for axis in AXES if runs[axis].nunique() > 1] or ["n"])
    with picture:
        show_chart(figures.along(runs, measure, axis), f"along-{axis}", f"Each algorithm's mean against {axis}")


def _heat_map(findings: Findings) -> None:
    runs, names = findings.runs, _contender_names(findings.runs)
    controls, picture = st.columns(_CONTROLS_AND_CHART)
    with controls:
        measure = _measure(runs)
        name = st.selectbox("Of", names)
        hint = "Show the difference from another algorithm."
        other = st.selectbox("Less that of", names, index=None, placeholder="Nothing", help=hint)
        ties = st.selectbox("Tie lengths", sorted(runs["ties"].unique()), index=None, placeholder="All")
    with picture:
        chosen = runs if ties is None else runs[runs["ties"] == ties]
        show_chart(figures.heat_map(chosen, measure, name, other), "heat-map", "A mean for each p1 and p2")
