"""The headline, the downloads, and who got what."""

from functools import partial

import plotly.graph_objects as go
import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.allocation import choice_counts, lottery_sizes
from tbls_core.errors import FAULTS_SHOWN
from tbls_core.formats.matchings import write_csv
from tbls_core.result import Result
from tbls_core.settings import USUAL_PROOF_SECONDS
from tbls_core.words import capitalised, counted
from tbls_ui.limits import MAX_PROOF_PAIRS, MAX_PROOF_SECONDS
from tbls_ui.markup import bullets, literal
from tbls_ui.player.component import show_graph
from tbls_ui.player.payload import graph_payload
from tbls_ui.readout import figures, file_stem, no_stable_matching, provenance
from tbls_ui.results import wording
from tbls_ui.results.files import report_html, result_workbook
from tbls_ui.session import Visit
from tbls_ui.settings_form import change_settings
from tbls_ui.turns import for_download, in_turn, is_large

_BAR = "#7d8597"  # readable on light and dark; the colours of the graph all mean something else


def stop_unless_stable(result: Result) -> None:
    if result.stable:
        return
    verdict = result.verdict
    if ALGORITHMS[result.settings.algorithm].may_stay_unstable and not verdict.faults:
        st.warning(no_stable_matching(result))
    else:
        reasons = [*verdict.faults, *(f"{left} and {right} block it." for left, right in verdict.blocking_pairs)]
        st.error(f"**Not stable.** This is a fault in the solver: do not use it.\n\n{bullets(reasons[:FAULTS_SHOWN])}")
    st.stop()


def show_headline(visit: Visit, result: Result) -> None:
    stop_unless_stable(result)
    instance = result.instance
    draw = partial(in_turn, is_large(instance), "Drawing lotteries to compare with", partial(lottery_sizes, instance))
    with st.container(key="waiting"):
        lotteries = visit.remember("lotteries", instance, draw)
    text = f"**{literal(wording.placed(result))}**\n\n{bullets(wording.headline(result, lotteries))}"
    st.container(key="headline").success(text)
    with st.container(horizontal=True):
        _offer_more(result)
        for label, write, ending in (
            ("Printable report", partial(report_html, result, lotteries), "report.html"),
            ("Excel", partial(result_workbook, result, lotteries), "matching.xlsx"),
            ("CSV", lambda: write_csv(result).encode("utf-8-sig"), "matching.csv"),  # Excel needs the byte-order mark
        ):
            name = f"{file_stem(instance)}-{ending}"
            st.download_button(
                label, for_download(instance, write), name, icon=":material/download:", on_click="ignore"
            )


def _offer_more(result: Result) -> None:
    if result.optimal:
        return
    offer = partial(st.button, type="primary", on_click=change_settings)
    spent = result.settings.proof_seconds
    if result.instance.lists.pair_count > MAX_PROOF_PAIRS:
        if not ALGORITHMS[result.settings.algorithm].on_plateaus:
            hint = "Searches far longer, with TBLS+. This instance is too large for the exact solver."
            offer("Look for a larger matching", help=hint, kwargs={"algorithm": "tbls-plus", "iterations": None})
    elif not ALGORITHMS[result.settings.algorithm].proves:
        hint = f"Searches far longer, then tries to prove that no more can be placed. Up to {spent} seconds."
        change = {"algorithm": "exact", "iterations": None, "time_limit": None}
        offer("Look for the largest matching", help=hint, kwargs=change)
    elif spent < MAX_PROOF_SECONDS:
        seconds = min(max(3 * spent, USUAL_PROOF_SECONDS), MAX_PROOF_SECONDS)
        offer(f"Look again, for up to {seconds:g} seconds", kwargs={"time_limit": seconds})


def choices_figure(counts: dict[str, int]) -> go.Figure:
    bars = go.Bar(
        x=list(counts), y=list(counts.values()), text=list(counts.values()), marker_color=_BAR, hoverinfo="skip"
    )
    bars.update(textposition="outside", cliponaxis=False)
    axes = {"xaxis": {"type": "category", "title": "Choice"}, "yaxis": {"visible": False}}
    return go.Figure(bars, {"height": 170, "margin": {"l": 0, "r": 0, "t": 16, "b": 0}, "dragmode": False, **axes})


def show_overview(visit: Visit, result: Result) -> None:
    instance = result.instance
    picture, charts = st.columns([3, 2], gap="medium")
    with picture:
        show_graph(visit.remember("graph", result, lambda: graph_payload(instance, result.matching)), "final", 500)
    with charts:
        for side, word in enumerate(instance.sides):
            counts, title = choice_counts(result, side), f"Which choice the {word.many} got"
            st.markdown(f"**{literal(title)}**")
            if counts:
                alt = f"{title}: " + ", ".join(f"{count:,} choice {label}" for label, count in counts.items())
                st.plotly_chart(choices_figure(counts), key=f"choices{side}", config={"staticPlot": True}, alt=alt)
        st.markdown(literal(wording.favoured(result)))
    _show_tables(visit, result)
    with st.expander("All the figures"):
        row = st.container(horizontal=True)
        for figure in figures(result):
            row.metric(literal(figure.label), literal(figure.value), help=literal(figure.help), width=160)
    st.caption(literal(provenance(result)))


def _show_tables(visit: Visit, result: Result) -> None:
    makers = (wording.pairs_table, wording.left_out_table, wording.seats_table)
    pairs, left_out, seats = visit.remember("tables", result, lambda: [make(result) for make in makers])
    columns = st.columns([1] if result.instance.one_to_one else [3, 2], gap="medium")
    columns[0].header(counted(len(pairs), "pair"), anchor=False)
    columns[0].dataframe(pairs, hide_index=True, alt="The matched pairs, with the rank that each gives the other")
    st.header("Left out, and empty places", anchor=False)
    if left_out.empty:
        st.markdown("Nobody is left out, and no place is empty.")
    else:
        st.dataframe(left_out, hide_index=True, alt="Those with no partner or with a free place, and why")
    for column in columns[1:]:
        column.header(literal(f"{capitalised(result.instance.sides[1].many)} filled"), anchor=False)
        column.dataframe(seats, hide_index=True, alt="Places filled and empty")
