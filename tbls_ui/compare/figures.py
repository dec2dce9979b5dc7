"""A comparison's charts: runs in, Plotly figure out. Where algorithms share an axis, each has a colour and a shape."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.rows import Row
from tbls_core.experiments.summary import MEASURES, means, overall
from tbls_core.experiments.table import growth_of, timed_growth_of
from tbls_ui.wording.comparisons import SCALES, choices_to_show, label_of

_NEUTRAL = "#7d8597"
# Each has at least 3:1 contrast on white and on Streamlit's dark background.
_COLOURS = ("#2f7fc8", "#d9691e", "#1f9e78", "#b768d6", "#d1477a", "#7d8597", "#a68a00", "#1897ad", "#a5714e")
# Light throughout, so that black figures can be read on every cell in both themes.
_AMOUNTS, _DIFFERENCES = ("#eceff4", "#8391ad"), ("#ad8fd1", "#eceff4", "#eba04d")
_SHAPES = ("circle", "square", "diamond", "triangle-up", "x", "cross", "triangle-down", "star")
_DASHES = ("solid", "dash", "dot", "dashdot")
_BOUND = {"line_dash": "dash", "line_color": _NEUTRAL, "line_width": 1, "annotation_text": "upper bound"}
_HEIGHT = 320
_CURVE_POINTS = 200


def _styles(runs: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """An algorithm keeps its look from one comparison to the next, unless several settings of one are compared."""
    algorithms = runs.groupby("contender", observed=True)["algorithm"].first()
    order = sorted(ALGORITHMS, key=lambda name: ALGORITHMS[name].is_ours)
    numbers = map(order.index, algorithms) if algorithms.is_unique else range(len(algorithms))
    return {
        str(name): {
            "name": str(name),
            "marker": {"color": _COLOURS[number % len(_COLOURS)], "symbol": _SHAPES[number % len(_SHAPES)], "size": 8},
            "line": {"color": _COLOURS[number % len(_COLOURS)], "dash": _DASHES[number % len(_DASHES)]},
        }
        for name, number in zip(algorithms.index, numbers, strict=True)
    }


def _finished(figure: go.Figure, **layout: Any) -> go.Figure:
    return figure.update_layout({"height": _HEIGHT, "margin": {"l": 0, "r": 8, "t": 24, "b": 0}, **layout})


def _panels(runs: pd.DataFrame, measures: tuple[str, ...]) -> go.Figure:
    """Side by side, with a line for each algorithm. Time, which comes last, has a logarithmic axis."""
    names = list(_styles(runs))
    figure = make_subplots(cols=len(measures), shared_yaxes=True, horizontal_spacing=0.04)
    for column, measure in enumerate(measures, 1):
        figure.update_xaxes(title=label_of(measure, runs), showgrid=True, col=column)
    figure.update_xaxes(type="log", dtick=1, minor={"showgrid": True}, col=len(measures))
    low, high = np.log10(runs["seconds"].clip(lower=1e-6).agg(["min", "max"]) * SCALES["seconds"])
    figure.update_xaxes(range=[np.floor(low) - 0.1, np.ceil(high) + 0.1], col=len(measures))
    figure.update_yaxes(type="category", categoryarray=names, range=[len(names) - 0.5, -0.5], showgrid=False)
    return _finished(figure, showlegend=False, height=max(_HEIGHT, 30 * len(names) + 80))


def _whole_numbers(values: pd.Series) -> dict[str, Any]:
    """An axis that has no ticks between sizes."""
    if values.max() - values.min() > 6:
        return {}
    return {"dtick": 1, "range": [values.min() - 0.5, values.max() + 0.5]}


def _sizes_and_bound(runs: pd.DataFrame) -> pd.Series:
    return pd.Series([*runs["size"].dropna(), runs["upper_bound"].min()])


def spread(runs: pd.DataFrame) -> go.Figure:
    measures = ("size", *choices_to_show(runs)[:1], *MEASURES[1:])
    figure = _panels(runs, measures)
    for column, measure in enumerate(measures, 1):
        box = go.Box(x=runs[measure] * SCALES[measure], y=runs["contender"].astype(str), orientation="h", name="")
        figure.add_trace(box.update(marker={"color": _NEUTRAL, "size": 4}), row=1, col=column)
    figure.add_vline(runs["upper_bound"].min(), row=1, col=1, annotation_position="top", **_BOUND)
    return figure.update_xaxes(_whole_numbers(_sizes_and_bound(runs)), col=1)


def size_against_cost(runs: pd.DataFrame) -> go.Figure:
    figure = go.Figure()
    for name, style in _styles(runs).items():
        own = runs[(runs["contender"] == name) & runs["stable"]]
        hover = "Seed %{customdata}: %{y:,} pairs, cost %{x:,}"
        figure.add_scatter(
            x=own["cost"],
            y=own["size"],
            customdata=own["seed"],
            mode="markers",
            hovertemplate=hover,
            opacity=0.8,
            **style,
        )
    figure.add_hline(runs["upper_bound"].min(), **_BOUND)
    return _finished(
        figure,
        xaxis_title=f"{label_of('cost', runs)} (the top left is best)",
        yaxis={"title": label_of("size", runs), **_whole_numbers(_sizes_and_bound(runs))},
    )


def convergence(rows: list[Row], runs: pd.DataFrame) -> go.Figure:
    figure, last = go.Figure(), max(int(runs["iterations_done"].max()), 10)
    for name, style in _styles(runs).items():
        own = [rows[at] for at in runs.index[runs["contender"] == name]]
        limit = min(own[0].iterations, last) or last  # a single pass is a level line
        iterations = np.unique(np.geomspace(1, limit + 1, _CURVE_POINTS).round().astype(int) - 1)
        sizes = median_growth(own, iterations)
        style["marker"]["maxdisplayed"] = 6
        hover = "Iteration %{customdata:,}: %{y:,} pairs"
        figure.add_scatter(
            x=iterations + 1, y=sizes, customdata=iterations, mode="lines+markers", hovertemplate=hover, **style
        )
    figure.update_traces(line_shape="hv").add_hline(runs["upper_bound"].min(), **_BOUND)
    ticks = [0, *(10**power for power in range(1, 10))]
    scale = {"type": "log", "tickvals": [tick + 1 for tick in ticks], "ticktext": [f"{tick:,}" for tick in ticks]}
    return _finished(figure, xaxis={"title": "Iteration (logarithmic)", **scale}, yaxis_title="Best size so far, pairs")


def size_against_time(rows: list[Row], runs: pd.DataFrame) -> go.Figure:
    figure = go.Figure()
    first = min((growth[0][0] for at in runs.index if (growth := timed_growth_of(rows[at]))), default=0)
    last = max(runs["seconds"].max(), 10 * (first := max(first, 1e-5)))
    seconds = np.geomspace(first, last, _CURVE_POINTS)
    for name, style in _styles(runs).items():
        own = [rows[at] for at in runs.index[runs["contender"] == name]]
        style["marker"]["maxdisplayed"] = 6
        sizes, hover = median_growth(own, seconds, timed_growth_of), "After %{x:,.3r} ms: %{y:,} pairs"
        figure.add_scatter(x=seconds * SCALES["seconds"], y=sizes, mode="lines+markers", hovertemplate=hover, **style)
    figure.update_traces(line_shape="hv").add_hline(runs["upper_bound"].min(), **_BOUND)
    scale = {"title": "Time, ms (logarithmic)", "type": "log", "dtick": 1, "tickformat": ",~r"}
    return _finished(figure, xaxis=scale, yaxis_title="Best size so far, pairs")


def median_growth(
    rows: list[Row], points: np.ndarray, growth: Callable[[Row], Sequence[tuple[float, int]]] = growth_of
) -> np.ndarray:
    """The lower median of the runs' best sizes at these points, where having none yet is the least."""
    curves = []
    for row in rows:
        steps = np.array([(-1, -1), *growth(row)])
        curves.append(steps[np.searchsorted(steps[:, 0], points, side="right") - 1, 1])
    median = np.quantile(curves, 0.5, axis=0, method="lower")
    return np.where(median < 0, np.nan, median)


def overall_means(runs: pd.DataFrame) -> go.Figure:
    figure, table = _panels(runs, MEASURES), overall(runs)
    for column, measure in enumerate(MEASURES, 1):
        found = table[[measure, f"{measure} margin"]] * SCALES[measure]
        if measure != "seconds":
            found = found[~table["partial"]]
            lacking = list(map(str, table.index[table["partial"]]))
            words = {"text": " not in every configuration", "textposition": "middle right", "hoverinfo": "skip"}
            figure.add_scatter(x=[0] * len(lacking), y=lacking, mode="text", row=1, col=column, **words)
        margins = {"array": found[f"{measure} margin"], "width": 4}
        marks = {"x": found[measure], "y": found.index.astype(str), "error_x": margins | {"color": _NEUTRAL}}
        look = {"marker_color": "rgba(125, 133, 151, 0.55)", "hovertemplate": "%{y}: %{x:,.2f}<extra></extra>"}
        if measure == "seconds":  # a bar has no foot on a logarithmic axis
            figure.add_scatter(mode="markers", marker_size=10, row=1, col=column, **marks, **look)
        else:
            figure.add_bar(orientation="h", row=1, col=column, **marks, **look)
    return figure


def along(runs: pd.DataFrame, measure: str, axis: str) -> go.Figure:
    figure, found = go.Figure(), (means(runs, measure, [axis]) * SCALES[measure]).reset_index()
    for name, style in _styles(runs).items():
        own = found[found["contender"] == name]
        bars = {"array": own["margin"], "thickness": 1, "width": 2}
        figure.add_scatter(x=own[axis], y=own["mean"], error_y=bars, mode="lines+markers", **style)
    scale = {"title": label_of(measure, runs), "type": "log" if measure == "seconds" else "linear"}
    return _finished(figure, xaxis_title=axis, yaxis=scale, showlegend=True)


def heat_map(runs: pd.DataFrame, measure: str, name: str, less: str | None) -> go.Figure:
    """A contender's mean for each p1 and p2, or its difference from another's."""
    found = (means(runs, measure, ["p1", "p2"])["mean"] * SCALES[measure]).unstack("contender")
    found = found.reindex(columns=list(dict.fromkeys(filter(None, [name, less]))))
    cells = (found[name] - (0 if less is None else found[less])).unstack("p2")
    colours = {"colorscale": _AMOUNTS, "zmin": 0} if less is None else {"colorscale": _DIFFERENCES, "zmid": 0}
    heat = go.Heatmap(
        z=cells.to_numpy(),
        x=[f"{value:g}" for value in cells.columns],
        y=[f"{value:g}" for value in cells.index],
        texttemplate=f"%{{z:,.{0 if (np.abs(cells.to_numpy()) >= 100).any() else 1}f}}",
        hovertemplate="p1 = %{y}, p2 = %{x}: %{z:,.2f}<extra></extra>",
        colorbar={"title": {"text": label_of(measure, runs), "side": "right"}, "thickness": 12},
        textfont={"color": "black"},
        xgap=1,
        ygap=1,
        **colours,
    )
    axes = {"xaxis": {"title": "Ties (p2)"}, "yaxis": {"title": "Missing pairs (p1)", "showgrid": False}}
    return _finished(go.Figure(heat), **axes).update_xaxes(type="category").update_yaxes(type="category")
