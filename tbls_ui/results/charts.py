"""An allocation's charts."""

from collections import Counter
from html import escape

import numpy as np
import plotly.graph_objects as go

from tbls_core.explain.choices import first_wishes
from tbls_core.model.allocation import Allocation
from tbls_core.model.lists import NOBODY
from tbls_ui.results.headline import NOT_GIVEN, UNPLACED, percent

# Readable on light and dark. Orange is for those without a partner, as in the graph.
_BAR, _OUT, _MOVED = "#7d8597", "#d9801e", "#2f7fc8"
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
