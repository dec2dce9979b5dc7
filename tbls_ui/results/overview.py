"""The headline, the downloads, and who got what."""

from functools import partial

import plotly.graph_objects as go
import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.explain.choices import choice_counts, lottery_sizes
from tbls_core.model.errors import FAULTS_SHOWN
from tbls_core.model.words import capitalised, counted
from tbls_core.runs.result import Result
from tbls_ui.player.component import show_graph
from tbls_ui.player.payload import graph_payload
from tbls_ui.results import wording
from tbls_ui.results.files import report_html, result_csv, result_workbook
from tbls_ui.results.offers import offer_better
from tbls_ui.shell import warm_up
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.queues import for_download, in_turn, is_large
from tbls_ui.shell.session import Visit
from tbls_ui.wording.claims import SHORT_LISTS, rewards_short_lists
from tbls_ui.wording.reading import assumptions
from tbls_ui.wording.results import figures, file_stem, no_stable_matching, provenance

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
    work = partial(in_turn, is_large(instance))
    with st.container(key="waiting"):
        draw = partial(work, "Drawing lotteries to compare with", partial(lottery_sizes, instance))
        others = wording.Yardstick(visit.remember("lotteries", instance, draw), visit.largest_seen)
        with warm_up.spinner():
            visit.remember("gains", result, partial(work, "Seeing who could gain", lambda: result.bettered))
    text = f"**{literal(wording.verdict(result))}**\n\n{bullets(wording.headline(result, others))}"
    st.container(key="headline").success(text)
    if assumed := assumptions(instance):
        with st.expander(f"This rests on {counted(len(assumed), 'assumption')} made in reading your files"):
            st.markdown(bullets(assumed))
    with st.container(horizontal=True):
        offer_better(result)
        for label, write, ending in (
            ("Printable report", partial(report_html, result, others), "report.html"),
            ("Excel", partial(result_workbook, result, others), "matching.xlsx"),
            ("CSV", partial(result_csv, result), "matching.csv"),
        ):
            name = f"{file_stem(instance)}-{ending}"
            st.download_button(
                label, for_download(instance, write), name, icon=":material/download:", on_click="ignore"
            )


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
        for side in wording.sides_with_choices(result):
            counts, title = choice_counts(result, side), f"Which choice the {instance.sides[side].many} got"
            st.markdown(f"**{literal(title)}**")
            if counts:
                alt = f"{title}: " + ", ".join(f"{count:,} choice {label}" for label, count in counts.items())
                st.plotly_chart(choices_figure(counts), key=f"choices{side}", config={"staticPlot": True}, alt=alt)
        st.markdown(literal(wording.favoured(result)))
        if rewards_short_lists(result):
            st.caption(SHORT_LISTS)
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
    columns[0].dataframe(pairs, hide_index=True, alt="The matched pairs, with their choices")
    st.header("Left out, and empty places", anchor=False)
    if left_out.empty:
        st.markdown("Nobody is left out, and no place is empty.")
    else:
        st.dataframe(left_out, hide_index=True, alt="Those with no partner or with a free place, and why")
    for column in columns[1:]:
        column.header(literal(f"{capitalised(result.instance.sides[1].many)} filled"), anchor=False)
        column.dataframe(seats, hide_index=True, alt="Places filled and empty")
