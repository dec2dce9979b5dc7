"""The charts and the table of a comparison."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from tbls_core.experiments.plan import AXES
from tbls_core.experiments.rows import Row
from tbls_core.experiments.summary import MEASURES
from tbls_ui.compare import figures
from tbls_ui.compare.opening import offer_runs
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import Visit, kept
from tbls_ui.wording.comparisons import label_of, on_one_instance, remarks, summary_table

_TOOLS = {"displaylogo": False, "modeBarButtonsToRemove": ["select2d", "lasso2d"]}


def show_findings(visit: Visit, rows: list[Row], runs: pd.DataFrame) -> None:
    single = on_one_instance(runs)
    views = _ON_AN_INSTANCE if single else _OVER_MANY
    for tab, show in zip(st.tabs(list(views), key=f"chart.{single}", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                show(rows, runs)
    show_summary(runs, len(rows))
    offer_runs(visit, rows, runs)


def show_summary(runs: pd.DataFrame, total: int) -> None:
    st.dataframe(summary_table(runs), hide_index=True, height="content", alt="The figures of each algorithm")
    st.caption(literal(" ".join(remarks(runs, total))))


def _chart(figure: go.Figure, alt: str) -> None:
    st.plotly_chart(figure, config=_TOOLS, alt=f"{alt}. The table below has the means.")


def _spread(rows: list[Row], runs: pd.DataFrame) -> None:
    _chart(figures.spread(runs), "The spread of each algorithm's size, cost and time over its seeds")


def _size_against_cost(rows: list[Row], runs: pd.DataFrame) -> None:
    _chart(figures.size_against_cost(runs), "Each run's size against its sex-equality cost")


def _convergence(rows: list[Row], runs: pd.DataFrame) -> None:
    _chart(figures.convergence(rows, runs), "The median of the best size so far, by iteration")
    st.caption(
        "The median over the seeds. A line begins when more than half of its runs have a stable matching. "
        "One algorithm's iteration can be far more work than another's."
    )


def _size_against_time(rows: list[Row], runs: pd.DataFrame) -> None:
    if runs["growth_seconds"].isna().all():
        st.info("These runs have no record of when each size was reached.")
        return
    _chart(figures.size_against_time(rows, runs), "The median of the best size so far, by time")
    st.caption(
        "The median over the seeds, with set-up and without compiling. A run that has ended keeps its last size."
    )


def _overall(rows: list[Row], runs: pd.DataFrame) -> None:
    _chart(figures.overall_means(runs), "Each algorithm's means, with 95% confidence intervals")


def _measure(runs: pd.DataFrame) -> str:
    measure: str = st.selectbox(
        "Measure", MEASURES, format_func=lambda name: label_of(name, runs), **kept("compare.measure", MEASURES[0])
    )
    return measure


def _along_an_axis(rows: list[Row], runs: pd.DataFrame) -> None:
    controls, picture = st.columns([1, 4])
    with controls:
        measure = _measure(runs)
        axis = st.selectbox("Against", [axis for axis in AXES if runs[axis].nunique() > 1] or ["n"])
    with picture:
        _chart(figures.along(runs, measure, axis), f"Each algorithm's mean against {axis}")


def _heat_map(rows: list[Row], runs: pd.DataFrame) -> None:
    names = [str(name) for name in runs["contender"].drop_duplicates().sort_values()]
    controls, picture = st.columns([1, 4])
    with controls:
        measure = _measure(runs)
        name = st.selectbox("Of", names)
        hint = "Show the difference from another algorithm."
        other = st.selectbox("Less that of", names, index=None, placeholder="Nothing", help=hint)
        rule = st.selectbox("Tie lengths", sorted(runs["ties"].unique()), index=None, placeholder="All")
    with picture:
        chosen = runs if rule is None else runs[runs["ties"] == rule]
        _chart(figures.heat_map(chosen, measure, name, other), "A mean for each p1 and p2")


_ON_AN_INSTANCE = {
    "Spread": _spread,
    "Size against cost": _size_against_cost,
    "Convergence": _convergence,
    "Size against time": _size_against_time,
}
_OVER_MANY = {"Overall": _overall, "Along one setting": _along_an_axis, "Heat map": _heat_map}
