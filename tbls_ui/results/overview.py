"""The tab Who got what: a table to search, a roster for each place, and the graph or the flow."""

import numpy as np
import streamlit as st

from tbls_core.explain.choices import choice_counts
from tbls_core.model.allocation import How
from tbls_core.model.lists import NOBODY, pair_numbers
from tbls_core.model.words import capitalised, counted
from tbls_ui.player.component import show_graph
from tbls_ui.player.payload import Payload, graph_payload
from tbls_ui.results import charts, tables
from tbls_ui.results.chart_style import show_chart
from tbls_ui.results.headline import favoured
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import frame, key_for
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import Visit
from tbls_ui.shell.wrapped import show_wrapped
from tbls_ui.wording.claims import SHORT_LISTS, rewards_short_lists
from tbls_ui.wording.results import figures, provenance

_MOST_DRAWN_BY_NAME = 60  # agents on a side of the graph
_MOST_ROSTERS, _MOST_ON_ROSTERS = 60, 2000  # places and students on show; more would make the page slow
_MOST_WITHOUT_SCROLLING = 120  # students on the rosters
# In pixels.
_GRAPH_HEIGHT, _GRAPH_MARGINS, _GRAPH_ROW = 500, 70, 21
_TABLE_HEIGHT, _TABLE_HEADER, _TABLE_ROW = 320, 38, 35


def show_overview(visit: Visit, outcome: Outcome) -> None:
    instance = outcome.instance
    left, right = instance.sides
    hint = f"Find {left.many} or {right.many}"
    wanted = st.text_input(
        literal(hint), placeholder=hint, icon=":material/search:", label_visibility="collapsed", width=360
    )
    wanted = wanted.strip().casefold()
    matching_rows = _show_people(visit, outcome, wanted)
    _show_rosters(outcome, wanted, matching_rows)
    if len(unplaced := visit.remember("unplaced", outcome, lambda: tables.unplaced_rows(outcome))) > 1:
        st.header(tables.unplaced_title(instance), anchor=False)
        show_wrapped(unplaced)
    _show_picture(visit, outcome)
    if rewards_short_lists(outcome.result):
        st.caption(SHORT_LISTS)
    if assumed := outcome.assumptions:
        with st.expander(f"This rests on {counted(len(assumed), 'assumption')} made in reading your files"):
            st.markdown(bullets(assumed))
    _show_figures(visit, outcome)


def _show_people(visit: Visit, outcome: Outcome, wanted: str) -> list[int]:
    """Show the rows of the allocation in which some cell holds the ``wanted`` text, and return their numbers."""
    header, *rows = visit.remember("people", outcome, lambda: tables.people_rows(outcome.allocation))
    matching = [
        number
        for number, row in enumerate(rows)
        if not wanted or any(wanted in str(cell).casefold() for cell in row if cell)
    ]
    table = visit.remember("people found", (outcome, wanted), lambda: frame([header, *(rows[row] for row in matching)]))
    st.dataframe(
        table,
        hide_index=True,
        placeholder="",
        height=min(_TABLE_HEADER + _TABLE_ROW * len(matching), _TABLE_HEIGHT),
        alt="Everyone, with their place and choice",
    )
    return matching


def _show_rosters(outcome: Outcome, wanted: str, matching_rows: list[int]) -> None:
    """Show the places of those rows, and the places whose own name holds the ``wanted`` text."""
    allocation, names = outcome.allocation, outcome.instance.names
    of_the_rows = set(allocation.place[matching_rows].tolist())
    places = [place for place in allocation.rosters if place in of_the_rows or wanted in names[place].casefold()]
    that_fit = int(np.count_nonzero(allocation.loads[places].cumsum() <= _MOST_ON_ROSTERS))
    shown = places[: max(min(_MOST_ROSTERS, that_fit), 1)]
    st.header("Rosters", anchor=False)
    scrolls = allocation.loads[shown].sum() > _MOST_WITHOUT_SCROLLING
    with st.container(height=440 if scrolls else "content", border=False):
        st.html(tables.rosters_html(allocation, shown))
    if len(shown) < len(places):
        st.caption(
            f"These are the first {len(shown):,} of {len(places):,}. Search for the others, or download them all."
        )


def _graph(outcome: Outcome) -> Payload:
    pairs = pair_numbers(outcome.instance.lists, outcome.allocation.student, outcome.allocation.place)
    return graph_payload(outcome.instance, pairs[pairs != NOBODY]) | {"wholeUpTo": _MOST_DRAWN_BY_NAME}


def _show_picture(visit: Visit, outcome: Outcome) -> None:
    allocation, instance = outcome.allocation, outcome.instance
    longer_side = max(len(instance.left), len(instance.right))
    if longer_side > _MOST_DRAWN_BY_NAME and instance.has_preferences[0] and not instance.one_to_one:
        demand = visit.remember("demand", outcome, lambda: charts.demand_figure(allocation))
        if instance.several_each:  # where a first choice does not lead to one place
            demand_column = st.container(width=720)
        else:
            flow_column, demand_column = st.columns([3, 2], gap="large")
            flow = visit.remember("flow", outcome, lambda: charts.flow_figure(allocation))
            flow_column.header("From first choices to the places given", anchor=False)
            alt = "The flow from first choices to the places given"
            with flow_column:
                show_chart(flow, "flow", alt)
            flow_column.caption("Grey stayed with a first choice, blue went elsewhere, and orange was not placed.")
        demand_column.header("Demand against seats", anchor=False)
        with demand_column:
            show_chart(demand, "demand", "How many put each place first, beside its seats")
        if len(instance.right) > charts.MOST_PLACES:
            demand_column.caption(
                f"The {charts.MOST_PLACES} most wanted. The table under **All the figures** has the rest."
            )
        if not st.toggle("Show the graph", key=key_for(instance, "graph")):
            return
    st.header("The graph", anchor=False)
    height = _GRAPH_HEIGHT
    if longer_side <= _MOST_DRAWN_BY_NAME:
        height = max(height, _GRAPH_MARGINS + _GRAPH_ROW * longer_side)
    show_graph(visit.remember("final graph", outcome, lambda: _graph(outcome)), "final", height)
    if allocation.size > np.count_nonzero(allocation.rank) or allocation.how.max(initial=0) >= How.BY_HAND:
        st.caption("Someone who was given a place that is not on their list has no line here.")


def _show_figures(visit: Visit, outcome: Outcome) -> None:
    result, instance = outcome.result, outcome.instance
    with st.expander("All the figures"):
        st.markdown(literal(favoured(outcome.allocation)))
        row = st.container(horizontal=True)
        for figure in figures(outcome.allocation):
            row.metric(literal(figure.label), literal(figure.value), help=literal(figure.help), width=160)
        if instance.has_preferences[1] and (counts := choice_counts(outcome.allocation, 1)):
            st.markdown(f"**{literal(f'Which choice the {instance.sides[1].many} got')}**")
            by_choice = {f"Choice {choices}": count for choices, count in counts.items()}
            alt = ", ".join(f"{label}: {count:,}" for label, count in by_choice.items())
            show_chart(charts.shares_figure(by_choice), "places-choices", alt, width=480)
        st.markdown(f"**{literal(capitalised(instance.sides[1].many))}**")
        places = visit.remember("places", outcome, lambda: frame(tables.place_rows(outcome.allocation)))
        st.dataframe(places, hide_index=True, placeholder="", alt="Places filled and empty")
        st.caption(literal(provenance(result)))
