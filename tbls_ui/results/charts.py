"""The charts of which choices people got, and of where they wanted to go."""

from collections import Counter
from html import escape
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from tbls_core.explain.choices import first_wishes
from tbls_core.model.allocation import Allocation
from tbls_core.model.lists import NOBODY, Ints
from tbls_core.model.words import percent
from tbls_ui.results.chart_style import BLUE, GREY, ORANGE, faint, label
from tbls_ui.results.headline import NOT_CHOSEN, NOT_GIVEN, UNPLACED

MOST_PLACES = 50  # in a chart of places; the flow joins the rest as "All others"
_PIXELS_FOR_A_PLACE = 25
_SHARE_FOR_GAPS = 0.6  # of the flow's height. The gaps keep the labels of small nodes apart
_COLUMN_POSITIONS = (0.001, 0.999)  # of the flow's two columns. Plotly ignores a position of exactly 0 or 1

_DARK_INK, _LIGHT_INK, _PALE_ORANGE = "#14171c", "#ffffff", "#e8c9a0"
# The fill and the text of each choice, from the first: the later the choice, the paler.
_CHOICE_SHADES = (
    ("#505a70", _LIGHT_INK),
    ("#8d96a9", _DARK_INK),
    ("#aab1c0", _DARK_INK),
    ("#c0c6d1", _DARK_INK),
    ("#d3d7df", _DARK_INK),
    ("#e3e6eb", _DARK_INK),
)


def shares_figure(counts: dict[str, int]) -> go.Figure:
    """Return a bar for each of the counts, with its share of their total."""
    everyone = max(sum(counts.values()), 1)
    bars = go.Bar(
        y=list(counts),
        x=list(counts.values()),
        text=[escape(f"{count:,} ({percent(count, everyone)})") for count in counts.values()],
        marker_color=[ORANGE if name in (UNPLACED, NOT_GIVEN) else GREY for name in counts],
        orientation="h",
        textposition="outside",
        textfont_size=14,
        cliponaxis=False,
        hoverinfo="skip",
    )
    axes = {
        "yaxis": {"type": "category", "autorange": "reversed", "tickfont": {"size": 14}},
        "xaxis": {"visible": False},
    }
    return go.Figure(bars, {"height": 12 + 29 * len(counts), "margin": {"l": 0, "r": 80, "t": 4, "b": 4}, **axes})


def side_by_side_figure(titles: list[str], counts: dict[str, list[int]]) -> go.Figure:
    """Return a bar for each of the titles, divided into the parts that ``counts`` names."""
    shades = iter(_CHOICE_SHADES)
    bars = []
    for name, numbers in counts.items():
        if name in (UNPLACED, NOT_GIVEN):
            fill, ink = ORANGE, _DARK_INK
        elif name == NOT_CHOSEN:
            fill, ink = _PALE_ORANGE, _DARK_INK
        else:
            fill, ink = next(shades)
        bars.append(
            go.Bar(
                y=titles,
                x=numbers,
                name=name,
                orientation="h",
                marker={"color": fill, "pattern": {"shape": "/" if name == NOT_CHOSEN else ""}},
                text=[f"{number:,}" if number else "" for number in numbers],
                textposition="inside",
                hovertemplate="%{x:,}",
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


def _most_wanted(allocation: Allocation) -> list[int]:
    """Return the places to chart, by how many put them first and then by how many they have."""
    first_place, demand = len(allocation.instance.left), first_wishes(allocation.instance)
    places = first_place + np.lexsort((-allocation.loads[first_place:], -demand[first_place:]))
    return [int(place) for place in places[:MOST_PLACES] if demand[place] or allocation.loads[place]]


def _height(places: list[int]) -> int:
    """The flow and the demand stand side by side, so both leave room for the flow's two extra rows."""
    return 40 + _PIXELS_FOR_A_PLACE * (len(places) + 2)


class _Node(NamedTuple):
    column: int  # 0 for what was wanted, and 1 for what was given
    row: int


def _first_choices(allocation: Allocation) -> Ints:
    """By row: the student's first choice, or NOBODY. Of several it is the one that they got, or the first written."""
    instance, lists = allocation.instance, allocation.instance.written
    has_choices = (np.diff(lists.start) > 0) & ~instance.gave_no_choices
    first_written = np.where(has_choices, np.append(lists.other, NOBODY)[lists.start[:-1]], NOBODY)
    return np.where(allocation.choice == 1, allocation.place, first_written[allocation.student])


def flow_figure(allocation: Allocation) -> go.Figure:
    """Return a Sankey diagram from the students' first choices to the places that they were given."""
    instance, places = allocation.instance, _most_wanted(allocation)
    others_row, nowhere_row = len(places), len(places) + 1
    row_of = {place: row for row, place in enumerate(places)} | {NOBODY: nowhere_row}
    wanted_and_given = zip(_first_choices(allocation).tolist(), allocation.place.tolist(), strict=True)
    links = Counter(
        (_Node(0, row_of.get(wanted, others_row)), _Node(1, row_of.get(given, others_row)))
        for wanted, given in wanted_and_given
    )
    depths = _depths(links)
    number_of = {node: number for number, node in enumerate(depths)}
    names = [*(label(instance.called(place)) for place in places), "All others"]
    names_by_column = ([*names, "No choices"], [*names, UNPLACED])

    def colour(source: _Node, target: _Node) -> str:
        if target.row == nowhere_row:
            return ORANGE
        return GREY if target.row == source.row else BLUE

    sankey = go.Sankey(
        arrangement="fixed",
        valueformat=",d",
        textfont={"size": 13, "shadow": "none"},
        node={
            "label": [names_by_column[node.column][node.row] for node in depths],
            "x": [_COLUMN_POSITIONS[node.column] for node in depths],
            "y": list(depths.values()),
            "color": [ORANGE if node.row == nowhere_row else GREY for node in depths],
            "pad": _SHARE_FOR_GAPS * _height(places) / (len(places) + 2),
            "thickness": 10,
            "line": {"width": 0},
        },
        link={
            "source": [number_of[source] for source, _ in links],
            "target": [number_of[target] for _, target in links],
            "value": list(links.values()),
            "color": [faint(colour(source, target)) for source, target in links],
            "hovertemplate": "%{value} from %{source.label} to %{target.label}<extra></extra>",
        },
    )
    return go.Figure(sankey, {"height": _height(places), "margin": {"l": 4, "r": 4, "t": 16, "b": 16}})


def _depths(links: Counter[tuple[_Node, _Node]]) -> dict[_Node, float]:
    """Return how far down the middle of each node is, from 0 to 1."""
    totals = Counter[_Node]()
    for (source, target), students in links.items():
        totals[source] += students
        totals[target] += students
    depths: dict[_Node, float] = {}
    for column in (0, 1):
        nodes = sorted(node for node in totals if node.column == column)
        shares = np.array([totals[node] for node in nodes]) / links.total()
        heights = shares * (1 - _SHARE_FOR_GAPS) + _SHARE_FOR_GAPS / len(nodes)
        depths.update(zip(nodes, (heights.cumsum() - heights / 2).tolist(), strict=True))
    return depths


def demand_figure(allocation: Allocation) -> go.Figure:
    """Return a bar for each place with how many put it first, and a stroke at its number of seats."""
    instance, places = allocation.instance, _most_wanted(allocation)
    rows, names = list(range(len(places))), [label(instance.called(place)) for place in places]
    shared = {"y": rows, "customdata": names, "hovertemplate": "%{customdata}: %{x:,.0f}"}
    seats = {"symbol": "line-ns", "size": 16, "line": {"width": 3, "color": BLUE}}
    return go.Figure(
        [
            go.Bar(x=first_wishes(instance)[places], name="Put it first", orientation="h", marker_color=GREY, **shared),
            go.Scatter(x=instance.lists.capacity[places], name="Seats", mode="markers", marker=seats, **shared),
        ],
        {
            "height": _height(places),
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
