"""Who got what: a table to search, a roster for each place, and the picture."""

import numpy as np
import streamlit as st

from tbls_core.explain.choices import choice_counts
from tbls_core.model.allocation import How
from tbls_core.model.lists import NOBODY, pair_numbers
from tbls_core.model.words import capitalised, counted
from tbls_ui.player.component import show_graph
from tbls_ui.player.payload import Payload, graph_payload
from tbls_ui.results import charts, tables
from tbls_ui.results.headline import favoured
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import frame, key_for
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.session import Visit
from tbls_ui.shell.wrapped import show_wrapped
from tbls_ui.wording.claims import SHORT_LISTS, rewards_short_lists
from tbls_ui.wording.results import figures, provenance

_CLASS, _ROW = 60, 21  # how many are drawn by name, and the pixels for each
_ROSTERS, _ON_ROSTERS = 60, 2000  # places and people on show


def show_overview(visit: Visit, outcome: Outcome) -> None:
    instance = outcome.instance
    left, right = instance.sides
    hint = f"Find {left.many} or {right.many}"
    wanted = st.text_input(
        literal(hint), placeholder=hint, icon=":material/search:", label_visibility="collapsed", width=360
    )
    _show_people(visit, outcome, wanted.strip().casefold())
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


def _show_people(visit: Visit, outcome: Outcome, wanted: str) -> None:
    allocation, instance = outcome.allocation, outcome.instance
    header, *rows = visit.remember("people", outcome, lambda: tables.people_rows(allocation))
    found = [
        at for at, row in enumerate(rows) if not wanted or any(wanted in str(cell).casefold() for cell in row if cell)
    ]
    table = visit.remember("people found", (outcome, wanted), lambda: frame([header, *(rows[at] for at in found)]))
    st.dataframe(
        table,
        hide_index=True,
        placeholder="",
        height=min(38 + 35 * len(found), 320),
        alt="Everyone, with their place and choice",
    )
    theirs = set(allocation.place[found].tolist())
    places = [place for place in allocation.rosters if place in theirs or wanted in instance.names[place].casefold()]
    shown = places[: max(min(_ROSTERS, int((allocation.loads[places].cumsum() <= _ON_ROSTERS).sum())), 1)]
    st.header("Rosters", anchor=False)
    with st.container(height=440 if allocation.loads[shown].sum() > 2 * _CLASS else "content", border=False):
        st.html(tables.rosters_html(allocation, shown))
    if len(shown) < len(places):
        st.caption(
            f"These are the first {len(shown):,} of {len(places):,}. Search for the others, or download them all."
        )


def _graph(outcome: Outcome) -> Payload:
    pairs = pair_numbers(outcome.instance.lists, outcome.allocation.student, outcome.allocation.place)
    return graph_payload(outcome.instance, pairs[pairs != NOBODY]) | {"wholeUpTo": _CLASS}


def _show_picture(visit: Visit, outcome: Outcome) -> None:
    allocation, instance = outcome.allocation, outcome.instance
    rows = max(len(instance.left), len(instance.right))
    if rows > _CLASS and instance.has_preferences[0] and not instance.one_to_one:
        demand = visit.remember("demand", outcome, lambda: charts.demand_figure(allocation))
        if instance.several_each:  # where a first choice does not lead to one place
            second = st.container(width=720)
        else:
            first, second = st.columns([3, 2], gap="large")
            flow = visit.remember("flow", outcome, lambda: charts.flow_figure(allocation))
            first.header("From first choices to the places given", anchor=False)
            alt = "The flow from first choices to the places given"
            first.plotly_chart(flow, key="flow", config={"displayModeBar": False}, alt=alt)
            first.caption("Grey stayed with a first choice, blue went elsewhere, and orange was not placed.")
        second.header("Demand against seats", anchor=False)
        second.plotly_chart(
            demand,
            key="demand",
            config={"displayModeBar": False},
            alt="How many put each place first, beside its seats",
        )
        if len(instance.right) > charts.MOST_PLACES:
            second.caption(f"The {charts.MOST_PLACES} most wanted. The table under **All the figures** has the rest.")
        if not st.toggle("Show the graph", key=key_for(instance, "graph")):
            return
    st.header("The graph", anchor=False)
    show_graph(
        visit.remember("final graph", outcome, lambda: _graph(outcome)),
        "final",
        max(500, 70 + _ROW * rows * (rows <= _CLASS)),
    )
    if allocation.size > np.count_nonzero(allocation.choice) or allocation.how.max(initial=0) >= How.BY_HAND:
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
            theirs = {f"Choice {label}": count for label, count in counts.items()}
            alt = ", ".join(f"{label}: {count:,}" for label, count in theirs.items())
            st.plotly_chart(charts.shares_figure(theirs), width=480, key="theirs", config={"staticPlot": True}, alt=alt)
        st.markdown(f"**{literal(capitalised(instance.sides[1].many))}**")
        places = visit.remember("places", outcome, lambda: frame(tables.place_rows(outcome.allocation)))
        st.dataframe(places, hide_index=True, placeholder="", alt="Places filled and empty")
        st.caption(literal(provenance(result)))
