"""A comparison's charts: runs in, Plotly figure out. Where algorithms share an axis, each has a colour and a shape."""

from collections.abc import Callable, Sequence
from html import escape
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from tbls_core.algorithms import ALGORITHMS
from tbls_core.experiments.rows import Row
from tbls_core.experiments.significance import differences, more_is_better
from tbls_core.experiments.summary import MEASURES, means, overall
from tbls_core.experiments.table import growth_of, timed_growth_of
from tbls_core.experiments.trade_off import behind_the_best, unbeaten
from tbls_ui.wording.comparisons import SCALES, choices_to_show, label_of
from tbls_ui.wording.summaries import instance_names

_NEUTRAL = "#7d8597"
# Each has at least 3:1 contrast on white and on Streamlit's dark background.
_COLOURS = ("#2f7fc8", "#d9691e", "#1f9e78", "#b768d6", "#d1477a", "#7d8597", "#a68a00", "#1897ad", "#a5714e")
# Light throughout, so that black figures can be read on every cell in both themes.
_AMOUNTS, _DIFFERENCES = ("#eceff4", "#8391ad"), ("#ad8fd1", "#eceff4", "#eba04d")
_SHAPES = ("circle", "square", "diamond", "triangle-up", "x", "cross", "triangle-down", "star")
_DASHES = ("solid", "dash", "dot", "dashdot")
_DASHED = {"line_dash": "dash", "line_color": _NEUTRAL, "line_width": 1}
_BOUND = {**_DASHED, "annotation_text": "upper bound"}
# A saved SVG lacks the page's own font, and in a wider one its labels would be cut off.
_FONT = "Arial, Helvetica, sans-serif"
_HEIGHT = 320  # pixels
_LINE_HEIGHT, _AXIS_HEIGHT = 30, 80  # of a chart with a line for each algorithm
_CURVE_POINTS = 200
_MARKERS_ON_A_CURVE = 6
_FEW_SIZES = 6  # on an axis that spans no more than this, Plotly would put ticks between whole numbers
_INSTANCES_NAMED = 30  # on an axis


def _text(name: object) -> str:
    """Plotly reads labels as HTML, and a rule, a file or another program's algorithm can have any name."""
    return escape(str(name), quote=False)


def _styles(runs: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """For each contender, by its name, the arguments that give a trace its label and its look."""
    return {
        name: {
            "name": _text(name),
            "marker": {"color": _COLOURS[number % len(_COLOURS)], "symbol": _SHAPES[number % len(_SHAPES)], "size": 8},
            "line": {"color": _COLOURS[number % len(_COLOURS)], "dash": _DASHES[number % len(_DASHES)]},
        }
        for name, number in _style_numbers(runs).items()
    }


def _style_numbers(runs: pd.DataFrame) -> dict[str, int]:
    """An algorithm keeps its look from one comparison to the next, unless several settings of one are compared.

    A rule, or another program's algorithm, takes a colour that is still free.
    """
    algorithms = runs.groupby("contender", observed=True)["algorithm"].first()
    if not algorithms.is_unique:
        return {str(name): number for number, name in enumerate(algorithms.index)}
    ours = sorted(ALGORITHMS, key=lambda name: ALGORITHMS[name].is_ours)
    colours_taken = {ours.index(algorithm) % len(_COLOURS) for algorithm in algorithms if algorithm in ours}
    free = (number for number in count() if number not in colours_taken)
    return {
        str(name): ours.index(algorithm) if algorithm in ours else next(free) for name, algorithm in algorithms.items()
    }


def _finished(figure: go.Figure, **layout: Any) -> go.Figure:
    usual = {"height": _HEIGHT, "margin": {"l": 4, "r": 8, "t": 32, "b": 0}, "font_family": _FONT}
    return figure.update_layout(usual | layout)


def _with_a_line_each(figure: go.Figure, names: Sequence[str], least_height: int = _HEIGHT) -> go.Figure:
    """List these names down the side, the first at the top."""
    labels = list(map(_text, names))
    figure.update_yaxes(type="category", categoryarray=labels, range=[len(labels) - 0.5, -0.5], showgrid=False)
    return _finished(figure, showlegend=False, height=max(least_height, _LINE_HEIGHT * len(labels) + _AXIS_HEIGHT))


def _panels(runs: pd.DataFrame, measures: tuple[str, ...]) -> go.Figure:
    """Side by side, with a line for each algorithm. Time, which comes last, has a logarithmic axis."""
    figure = make_subplots(cols=len(measures), shared_yaxes=True, horizontal_spacing=0.04)
    for column, measure in enumerate(measures, 1):
        figure.update_xaxes(title=label_of(measure, runs), showgrid=True, col=column)
    figure.update_xaxes(type="log", dtick=1, minor={"showgrid": True}, col=len(measures))
    low, high = np.log10(runs["seconds"].clip(lower=1e-6).agg(["min", "max"]) * SCALES["seconds"])
    figure.update_xaxes(range=[np.floor(low) - 0.1, np.ceil(high) + 0.1], col=len(measures))
    return _with_a_line_each(figure, list(_styles(runs)))


def _size_axis(runs: pd.DataFrame) -> dict[str, Any]:
    """An axis that reaches the upper bound, and has no ticks between sizes."""
    sizes = pd.Series([*runs["size"].dropna(), runs["upper_bound"].min()])
    if sizes.max() - sizes.min() > _FEW_SIZES:
        return {}
    return {"dtick": 1, "range": [sizes.min() - 0.5, sizes.max() + 0.5]}


def spread(runs: pd.DataFrame) -> go.Figure:
    """A box for each algorithm's size, cost and time on one instance."""
    measures = ("size", *choices_to_show(runs)[:1], *MEASURES[1:])
    figure, labels = _panels(runs, measures), runs["contender"].astype(str).map(_text)
    for column, measure in enumerate(measures, 1):
        box = go.Box(x=runs[measure] * SCALES[measure], y=labels, orientation="h", name="")
        figure.add_trace(box.update(marker={"color": _NEUTRAL, "size": 4}), row=1, col=column)
    figure.add_vline(runs["upper_bound"].min(), row=1, col=1, annotation_position="top", **_BOUND)
    return figure.update_xaxes(_size_axis(runs), col=1)


def size_against_cost(runs: pd.DataFrame) -> go.Figure:
    """A point for each run on one instance, with a ring round those that nothing beats."""
    figure, hover = go.Figure(), "Seed %{customdata}: %{y:,} pairs, cost %{x:,}"
    for name, style in _styles(runs).items():
        own = runs[(runs["contender"] == name) & runs["stable"]]
        points = {"x": own["cost"], "y": own["size"], "customdata": own["seed"]}
        figure.add_scatter(mode="markers", hovertemplate=hover, opacity=0.8, **points, **style)
    front = runs[unbeaten(runs)].drop_duplicates(["size", "cost"])
    _add_front(figure, front["cost"], front["size"])
    figure.add_hline(runs["upper_bound"].min(), **_BOUND)
    return _finished(
        figure,
        xaxis_title=f"{label_of('cost', runs)} (the top left is best)",
        yaxis={"title": label_of("size", runs), **_size_axis(runs)},
    )


def size_against_cost_across_instances(runs: pd.DataFrame) -> go.Figure:
    """A point for each algorithm: how far behind the best on each instance it is, on average.

    One that lacks whole configurations gets no ring, since its means cannot be compared.
    """
    figure, behind = go.Figure(), behind_the_best(runs)
    short, extra = means(behind, "pairs_short"), means(behind, "extra_cost")
    hover = "%{y:,.2f} pairs short, at a cost %{x:,.1f} higher"
    for name, style in _styles(runs).items():
        style["marker"]["size"] = 11
        bars = {"thickness": 1, "width": 2}
        figure.add_scatter(
            x=[extra.loc[name, "mean"]],
            y=[short.loc[name, "mean"]],
            error_x={"array": [extra.loc[name, "margin"]], **bars},
            error_y={"array": [short.loc[name, "margin"]], **bars},
            mode="markers",
            hovertemplate=hover,
            **style,
        )
    points = pd.DataFrame({"size": -short["mean"], "cost": extra["mean"]})[~overall(runs)["partial"]]
    front = points[unbeaten(points)]
    _add_front(figure, front["cost"], -front["size"])
    return _finished(
        figure,
        xaxis_title="Sex-equality cost above the lowest found (the top left is best)",
        yaxis={"title": "Pairs short of the largest found", "autorange": "reversed"},
    )


def _add_front(figure: go.Figure, costs: pd.Series, heights: pd.Series) -> None:
    order = np.argsort(costs.to_numpy())
    figure.add_scatter(
        x=costs.to_numpy()[order],
        y=heights.to_numpy()[order],
        name="Unbeaten",
        mode="lines+markers",
        marker={"symbol": "circle-open", "size": 20, "color": _NEUTRAL, "line_width": 2},
        line={"shape": "hv", "color": _NEUTRAL, "width": 1, "dash": "dot"},
        hoverinfo="skip",
        cliponaxis=False,
    )


def against(runs: pd.DataFrame, baseline: str, measure: str) -> go.Figure:
    """Each other algorithm's mean difference from the baseline, with its interval."""
    figure, styles, scale = go.Figure(), _styles(runs), SCALES[measure]
    results = differences(runs, baseline, measure)
    for result in results:
        figure.add_scatter(
            x=[result.mean * scale],
            y=[_text(result.contender)],
            error_x={"array": [(result.high - result.mean) * scale], "width": 4},
            mode="markers",
            hovertemplate="%{y}: %{x:+,.2f}<extra></extra>",
            **styles[result.contender],
        )
    figure.add_vline(0, **_DASHED)
    better = "right" if more_is_better(measure) else "left"
    title = f"{label_of(measure, runs)}: the difference from {_text(baseline)} (further {better} is better)"
    figure.update_xaxes(title=title, showgrid=True, rangemode="tozero", zeroline=False)
    return _with_a_line_each(figure, [result.contender for result in results], least_height=_HEIGHT * 2 // 3)


def by_instance(runs: pd.DataFrame, measure: str) -> go.Figure:
    """For each given instance, how far each algorithm's mean is from the best mean there."""
    names = instance_names(runs)
    table = runs.groupby(["instance", "contender"], observed=True)[measure].mean().unstack("contender").loc[list(names)]
    best = table.max(axis=1) if more_is_better(measure) else table.min(axis=1)
    gaps = table.sub(best, axis=0).abs() * SCALES[measure]
    figure, labels = go.Figure(), list(map(_text, names.values()))
    for name, style in _styles(runs).items():
        figure.add_scatter(
            x=labels, y=gaps[name], mode="markers", opacity=0.8, hovertemplate="%{x}: %{y:,.2f}", **style
        )
    is_named = len(labels) <= _INSTANCES_NAMED
    return _finished(
        figure,
        xaxis={"type": "category", "showticklabels": is_named, "title": "" if is_named else "Instances, by name"},
        yaxis={"title": f"{label_of(measure, runs)}: behind the best", "autorange": "reversed"},
        showlegend=True,
    )


def convergence(rows: list[Row], runs: pd.DataFrame) -> go.Figure:
    """Each algorithm's median best size, by iteration. The axis is shifted by one, so that it can show iteration 0."""
    figure, last = go.Figure(), max(int(runs["iterations_done"].max()), 10)
    for name, style in _styles(runs).items():
        own = [rows[at] for at in runs.index[runs["contender"] == name]]
        limit = min(own[0].iterations, last) or last  # a single pass is a level line
        iterations = np.unique(np.geomspace(1, limit + 1, _CURVE_POINTS).round().astype(int) - 1)
        sizes = median_growth(own, iterations)
        style["marker"]["maxdisplayed"] = _MARKERS_ON_A_CURVE
        hover = "Iteration %{customdata:,}: %{y:,} pairs"
        figure.add_scatter(
            x=iterations + 1, y=sizes, customdata=iterations, mode="lines+markers", hovertemplate=hover, **style
        )
    figure.update_traces(line_shape="hv").add_hline(runs["upper_bound"].min(), **_BOUND)
    ticks = [0, *(10**power for power in range(1, 10))]
    scale = {"type": "log", "tickvals": [tick + 1 for tick in ticks], "ticktext": [f"{tick:,}" for tick in ticks]}
    return _finished(figure, xaxis={"title": "Iteration (logarithmic)", **scale}, yaxis_title="Best size so far, pairs")


def size_against_time(rows: list[Row], runs: pd.DataFrame) -> go.Figure:
    """Each algorithm's median best size, by time."""
    figure = go.Figure()
    first = min((growth[0][0] for at in runs.index if (growth := timed_growth_of(rows[at]))), default=0)
    first = max(first, 1e-5)  # a logarithmic axis has no 0
    last = max(runs["seconds"].max(), 10 * first)
    seconds = np.geomspace(first, last, _CURVE_POINTS)
    for name, style in _styles(runs).items():
        own = [rows[at] for at in runs.index[runs["contender"] == name]]
        style["marker"]["maxdisplayed"] = _MARKERS_ON_A_CURVE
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
    """Each algorithm's means over all the instances, with their intervals."""
    figure, table = _panels(runs, MEASURES), overall(runs)
    for column, measure in enumerate(MEASURES, 1):
        estimates = table[[measure, f"{measure} margin"]] * SCALES[measure]
        if measure != "seconds":
            estimates = estimates[~table["partial"]]
            lacking = list(map(_text, table.index[table["partial"]]))
            words = {"text": " not in every configuration", "textposition": "middle right", "hoverinfo": "skip"}
            figure.add_scatter(x=[0] * len(lacking), y=lacking, mode="text", row=1, col=column, **words)
        margins = {"array": estimates[f"{measure} margin"], "width": 4, "color": _NEUTRAL}
        marks = {"x": estimates[measure], "y": list(map(_text, estimates.index)), "error_x": margins}
        look = {"marker_color": "rgba(125, 133, 151, 0.55)", "hovertemplate": "%{y}: %{x:,.2f}<extra></extra>"}
        if measure == "seconds":  # a bar has no foot on a logarithmic axis
            figure.add_scatter(mode="markers", marker_size=10, row=1, col=column, **marks, **look)
        else:
            figure.add_bar(orientation="h", row=1, col=column, **marks, **look)
    return figure


def along(runs: pd.DataFrame, measure: str, axis: str) -> go.Figure:
    """Each algorithm's mean for each value of one of the generator's arguments."""
    figure, estimates = go.Figure(), (means(runs, measure, [axis]) * SCALES[measure]).reset_index()
    for name, style in _styles(runs).items():
        own = estimates[estimates["contender"] == name]
        bars = {"array": own["margin"], "thickness": 1, "width": 2}
        figure.add_scatter(x=own[axis], y=own["mean"], error_y=bars, mode="lines+markers", **style)
    scale = {"title": label_of(measure, runs), "type": "log" if measure == "seconds" else "linear"}
    return _finished(figure, xaxis_title=axis, yaxis=scale, showlegend=True)


def heat_map(runs: pd.DataFrame, measure: str, name: str, less: str | None) -> go.Figure:
    """A contender's mean for each p1 and p2, or its difference from another's."""
    by_contender = (means(runs, measure, ["p1", "p2"])["mean"] * SCALES[measure]).unstack("contender")
    by_contender = by_contender.reindex(columns=list(dict.fromkeys(filter(None, [name, less]))))
    cells = (by_contender[name] - (0 if less is None else by_contender[less])).unstack("p2")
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
