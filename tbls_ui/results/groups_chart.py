"""The chart of the Groups tab."""

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from tbls_core.explain.fairness import Breakdown, Measure
from tbls_ui.results.chart_style import BLUE, GREY, faint, label
from tbls_ui.wording.fairness import TITLES

_LOTTERY_MARK = {"symbol": "diamond-open", "size": 12, "color": GREY, "line": {"width": 2}}
_RING = {"symbol": "circle-open", "size": 22, "color": "#d1495b", "line": {"width": 3}}
# On a narrower axis, a trifling difference would look large.
_NARROWEST_AXIS_OF_CHOICES, _NARROWEST_AXIS_OF_SHARES = 0.3, 0.1


def groups_figure(breakdown: Breakdown) -> go.Figure:
    """A panel for each measure and a row for each group, with its value, the lottery's, and the range of chance."""
    groups, measures = breakdown.groups, list(breakdown.groups[0].figures)
    chart = make_subplots(1, len(measures), shared_yaxes=True, subplot_titles=[TITLES[measure] for measure in measures])
    rows = list(range(len(groups)))
    for column, measure in enumerate(measures, 1):
        figures = [group.figures[measure] for group in groups]
        ranges = [figure.by_chance or (0, 0) for figure in figures]
        stands_out = [figure.is_worse or figure.is_better for figure in figures]
        values = [figure.value for figure in figures]
        traces = [
            go.Bar(
                name="What chance gives",
                base=[low for low, _ in ranges],
                x=[high - low for low, high in ranges],
                orientation="h",
                width=0.6,
                marker_color=faint(GREY),
            ),
            go.Scatter(
                name="A lottery", x=[figure.by_lottery for figure in figures], mode="markers", marker=_LOTTERY_MARK
            ),
            go.Scatter(name="This allocation", x=values, mode="markers", marker={"size": 12, "color": BLUE}),
            go.Scatter(
                name="Beyond chance",
                x=[value if is_ringed else None for value, is_ringed in zip(values, stands_out, strict=True)],
                mode="markers",
                marker=_RING,
            ),
        ]
        for trace in traces:
            chart.add_trace(trace.update(y=rows, legendgroup=trace.name, showlegend=column == 1), 1, column)
        tick_format = ".1f" if measure is Measure.AVERAGE_CHOICE else ".0%"
        chart.update_xaxes(range=axis_range(breakdown, measure), tickformat=tick_format, row=1, col=column)
    labels = [label(group.label) for group in groups]
    chart.update_xaxes(showgrid=True, nticks=5)
    chart.update_yaxes(tickvals=rows, ticktext=labels, range=[len(rows) - 0.5, -0.5], showgrid=False, zeroline=False)
    return chart.update_layout(
        height=110 + 34 * len(groups),
        margin={"l": 0, "r": 10, "t": 30, "b": 0},
        legend={"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"},
        font_size=14,
        hovermode=False,
    )


def axis_range(breakdown: Breakdown, measure: Measure) -> tuple[float, float]:
    """Return the ends of an axis that holds every mark of one measure, with a margin."""
    figures = [group.figures[measure] for group in breakdown.groups]
    marks = [mark for figure in figures for mark in (figure.value, figure.by_lottery, *(figure.by_chance or ()))]
    values = [mark for mark in marks if mark is not None] or [1]
    if measure is Measure.AVERAGE_CHOICE:
        low = min(values)
        high = max(*values, low + _NARROWEST_AXIS_OF_CHOICES)
    else:
        high = max(*values, _NARROWEST_AXIS_OF_SHARES)
        low = min(*values, high - _NARROWEST_AXIS_OF_SHARES)
    margin = (high - low) / 12
    return low - margin, high + margin
