"""An allocation's charts."""

from collections import Counter
from html import escape

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from tbls_core.explain.choices import first_wishes
from tbls_core.explain.fairness import Breakdown, Measure
from tbls_core.model.allocation import Allocation
from tbls_core.model.lists import NOBODY
from tbls_core.model.words import percent
from tbls_ui.results.headline import NOT_CHOSEN, NOT_GIVEN, UNPLACED
from tbls_ui.wording.fairness import TITLES

# Readable on light and dark. Orange is for those without a partner, as in the graph.
_BAR, _OUT, _MOVED = "#7d8597", "#d9801e", "#2f7fc8"
_DARK_INK, _LIGHT_INK, _NOT_CHOSEN = "#14171c", "#ffffff", "#e8c9a0"
# The fill and the text of each choice, from the first: the later the choice, the paler.
_CHOICE_SHADES = (
    ("#505a70", _LIGHT_INK),
    ("#8d96a9", _DARK_INK),
    ("#aab1c0", _DARK_INK),
    ("#c0c6d1", _DARK_INK),
    ("#d3d7df", _DARK_INK),
    ("#e3e6eb", _DARK_INK),
)
_LOTTERY_MARK = {"symbol": "diamond-open", "size": 12, "color": _BAR, "line": {"width": 2}}
_RING = {"symbol": "circle-open", "size": 22, "color": "#d1495b", "line": {"width": 3}}
MOST_PLACES = 50  # in the flow; the rest go together
_ROW = 20  # pixels for each of them


def _label(name: str) -> str:
    return escape(name if len(name) < 32 else f"{name[:30]}…", quote=False)


def shares_figure(counts: dict[str, int]) -> go.Figure:
    everyone = max(sum(counts.values()), 1)
    bars = go.Bar(
        y=list(counts),
        x=list(counts.values()),
        text=[escape(f"{count:,} ({percent(count, everyone)})") for count in counts.values()],
        marker_color=[_OUT if label in (UNPLACED, NOT_GIVEN) else _BAR for label in counts],
        orientation="h",
        textposition="outside",
        textfont_size=14,
        cliponaxis=False,
    )
    axes = {
        "yaxis": {"type": "category", "autorange": "reversed", "tickfont": {"size": 14}},
        "xaxis": {"visible": False},
    }
    return go.Figure(bars, {"height": 12 + 29 * len(counts), "margin": {"l": 0, "r": 80, "t": 4, "b": 4}, **axes})


def _most_wanted(allocation: Allocation) -> list[int]:
    split, demand = len(allocation.instance.left), first_wishes(allocation.instance)
    places = split + np.lexsort((-allocation.loads[split:], -demand[split:]))
    return [int(place) for place in places[:MOST_PLACES] if demand[place] or allocation.loads[place]]


def flow_figure(allocation: Allocation) -> go.Figure:
    """Someone with several first choices flows from the one that she got, or else from the first that she wrote."""
    instance, lists, places = allocation.instance, allocation.instance.written, _most_wanted(allocation)
    heads = np.append(lists.other, NOBODY)[np.where(np.diff(lists.start) > 0, lists.start[:-1], -1)[: lists.left_count]]
    row = {place: at for at, place in enumerate(places)} | {NOBODY: len(places) + 1}
    ends = zip(
        np.where(allocation.choice == 1, allocation.place, heads).tolist(), allocation.place.tolist(), strict=True
    )
    links = Counter((row.get(first, len(places)), row.get(given, len(places))) for first, given in ends)
    names = [*(_label(instance.called(place)) for place in places), "All others"]
    nodes: dict[tuple[int, int], float] = {}  # by side and row: how far down
    for side in (0, 1):
        totals = Counter[int]()
        for link, count in links.items():
            totals[link[side]] += count
        # A gap between nodes keeps the labels of small ones apart.
        sizes = np.array([totals[at] for at in sorted(totals)]) / len(instance.left) * 0.4 + 0.6 / len(totals)
        nodes |= {(side, at): float(y) for at, y in zip(sorted(totals), sizes.cumsum() - sizes / 2, strict=True)}
    number, last = {node: at for at, node in enumerate(nodes)}, len(places) + 1
    height = 40 + _ROW * 1.25 * (len(places) + 2)
    sankey = go.Sankey(
        arrangement="fixed",
        valueformat=",d",
        textfont={"size": 13, "shadow": "none"},
        node={
            "label": [[*names, (("No choices", UNPLACED)[side])][at] for side, at in nodes],
            "x": [0.001 + 0.998 * side for side, _ in nodes],
            "y": list(nodes.values()),
            "color": [_OUT if at == last else _BAR for _, at in nodes],
            "pad": 0.6 * height / (len(places) + 2),
            "thickness": 10,
            "line": {"width": 0},
        },
        link={
            "source": [number[0, first] for first, _ in links],
            "target": [number[1, given] for _, given in links],
            "value": list(links.values()),
            "color": [_faint(_OUT if given == last else _BAR if given == first else _MOVED) for first, given in links],
            "hovertemplate": "%{value} from %{source.label} to %{target.label}<extra></extra>",
        },
    )
    return go.Figure(sankey, {"height": height, "margin": {"l": 4, "r": 4, "t": 16, "b": 16}})


def _faint(colour: str) -> str:
    return f"rgba({', '.join(str(int(colour[at : at + 2], 16)) for at in (1, 3, 5))}, 0.4)"


def demand_figure(allocation: Allocation) -> go.Figure:
    instance, places = allocation.instance, _most_wanted(allocation)
    rows, names = list(range(len(places))), [_label(instance.called(place)) for place in places]
    told = {"y": rows, "customdata": names, "hovertemplate": "%{customdata}: %{x:,.0f}"}
    seats = {"symbol": "line-ns", "size": 16, "line": {"width": 3, "color": _MOVED}}
    return go.Figure(
        [
            go.Bar(x=first_wishes(instance)[places], name="Put it first", orientation="h", marker_color=_BAR, **told),
            go.Scatter(x=instance.lists.capacity[places], name="Seats", mode="markers", marker=seats, **told),
        ],
        {
            "height": 40 + _ROW * 1.25 * (len(places) + 2),
            "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
            "yaxis": {
                "tickvals": rows,
                "ticktext": names,
                "range": [len(places) - 0.5, -0.5],
                "showgrid": False,
                "zeroline": False,
            },
            "xaxis": {"rangemode": "tozero", "showgrid": True},
            "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
            "dragmode": False,
        },
    )


def side_by_side_figure(titles: list[str], counts: dict[str, list[int]]) -> go.Figure:
    """A bar for each allocation, divided by choice. ``counts`` has a number for each title, under each label."""
    shades = iter(_CHOICE_SHADES)
    bars = []
    for label, numbers in counts.items():
        if label in (UNPLACED, NOT_GIVEN):
            fill, ink = _OUT, _DARK_INK
        elif label == NOT_CHOSEN:
            fill, ink = _NOT_CHOSEN, _DARK_INK
        else:
            fill, ink = next(shades)
        bars.append(
            go.Bar(
                y=titles,
                x=numbers,
                name=label,
                orientation="h",
                marker={"color": fill, "pattern": {"shape": "/" if label == NOT_CHOSEN else ""}},
                text=[f"{number:,}" if number else "" for number in numbers],
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                textfont={"color": ink, "size": 14},
            )
        )
    layout = {
        "barmode": "stack",
        "height": 60 + 36 * len(titles),
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "yaxis": {"type": "category", "autorange": "reversed", "tickfont": {"size": 14}},
        "xaxis": {"visible": False},
        "legend": {"orientation": "h", "traceorder": "normal", "y": 1, "yanchor": "bottom"},
        "uniformtext": {"minsize": 12, "mode": "hide"},
    }
    return go.Figure(bars, layout)


def groups_figure(breakdown: Breakdown) -> go.Figure:
    """A panel for each measure and a row for each group, with its value, the lottery's, and the range of chance."""
    groups, measures = breakdown.groups, list(breakdown.groups[0].figures)
    figure = make_subplots(1, len(measures), shared_yaxes=True, subplot_titles=[TITLES[each] for each in measures])
    rows = list(range(len(groups)))
    for column, measure in enumerate(measures, 1):
        own = [group.figures[measure] for group in groups]
        ranges = [each.by_chance or (0, 0) for each in own]
        stands_out = [each.is_worse or each.is_better for each in own]
        values = [each.value for each in own]
        traces = [
            go.Bar(
                name="What chance gives",
                base=[low for low, _ in ranges],
                x=[high - low for low, high in ranges],
                orientation="h",
                width=0.6,
                marker_color=_faint(_BAR),
            ),
            go.Scatter(name="A lottery", x=[each.by_lottery for each in own], mode="markers", marker=_LOTTERY_MARK),
            go.Scatter(name="This allocation", x=values, mode="markers", marker={"size": 12, "color": _MOVED}),
            go.Scatter(
                name="Beyond chance",
                x=[value if is_ringed else None for value, is_ringed in zip(values, stands_out, strict=True)],
                mode="markers",
                marker=_RING,
            ),
        ]
        for trace in traces:
            figure.add_trace(trace.update(y=rows, legendgroup=trace.name, showlegend=column == 1), 1, column)
        tick_format = ".1f" if measure is Measure.AVERAGE_CHOICE else ".0%"
        figure.update_xaxes(range=axis_range(breakdown, measure), tickformat=tick_format, row=1, col=column)
    labels = [_label(group.label) for group in groups]
    figure.update_xaxes(showgrid=True, nticks=5)
    figure.update_yaxes(tickvals=rows, ticktext=labels, range=[len(rows) - 0.5, -0.5], showgrid=False, zeroline=False)
    return figure.update_layout(
        height=110 + 34 * len(groups),
        margin={"l": 0, "r": 10, "t": 30, "b": 0},
        legend={"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"},
        font_size=14,
    )


def axis_range(breakdown: Breakdown, measure: Measure) -> tuple[float, float]:
    """Return the ends of an axis that holds every mark of one measure, with a margin."""
    figures = [group.figures[measure] for group in breakdown.groups]
    marks = [mark for each in figures for mark in (each.value, each.by_lottery, *(each.by_chance or ()))]
    values = [mark for mark in marks if mark is not None] or [1]
    narrowest = 0.3 if measure is Measure.AVERAGE_CHOICE else 0.1
    if measure is Measure.AVERAGE_CHOICE:
        low = min(values)
        high = max(*values, low + narrowest)
    else:
        high = max(*values, narrowest)
        low = min(*values, high - narrowest)
    margin = (high - low) / 12
    return low - margin, high + margin
