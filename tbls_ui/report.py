"""The parts of the Results page."""

import numpy as np
import pandas as pd
import streamlit as st

from tbls_core.errors import FAULTS_SHOWN
from tbls_core.formats.matchings import headings, placements
from tbls_core.result import Result
from tbls_core.words import capitalised, counted
from tbls_ui.markup import bullets, literal
from tbls_ui.readout import figures


def show_verdict(result: Result) -> None:
    instance, verdict = result.instance, result.verdict
    if not verdict.stable:
        reasons = [*verdict.faults, *(f"{left} and {right} block it." for left, right in verdict.blocking_pairs)]
        st.error(f"**Not stable.** This is a fault in the solver: do not use it.\n\n{bullets(reasons[:FAULTS_SHOWN])}")
        return
    gap = result.upper_bound - result.size
    headroom = f"At most {gap:,} more could be, and perhaps none." if gap else "No matching is larger."
    st.success(
        "**Stable.** An independent check found no two agents who would both rather be together. "
        + literal(f"Matched: {result.size:,} of {instance.sides[0].count(len(instance.left))}. {headroom}"),
        icon=":material/verified:",
    )


def show_figures(result: Result) -> None:
    shown = figures(result)
    for first in range(0, len(shown), 2):
        for column, figure in zip(st.columns(2), shown[first : first + 2], strict=False):
            column.metric(literal(figure.label), literal(figure.value), help=literal(figure.help))


def show_tables(result: Result) -> None:
    pairs, rest = pairs_table(result), free_table(result)
    first, second = st.columns([3, 2], gap="medium")
    with first:
        st.subheader(counted(len(pairs), "pair"), anchor=False)
        st.dataframe(pairs, hide_index=True, alt="The matched pairs, with the rank that each gives the other")
    with second:
        st.subheader("Unmatched" if result.instance.one_to_one else "Unmatched or unfilled", anchor=False)
        if rest.empty:
            st.markdown("Nobody is left out, and no place is empty.")
        else:
            st.dataframe(rest, hide_index=True, alt="The agents with no partner or with a free place")


def pairs_table(result: Result) -> pd.DataFrame:
    rows = [placement for placement in placements(result) if placement.left_rank is not None]
    return pd.DataFrame(rows, columns=[capitalised(heading) for heading in headings(result.instance)])


def free_table(result: Result) -> pd.DataFrame:
    instance, lists = result.instance, result.instance.lists
    ends = np.concatenate([lists.owner[result.matching], lists.other[result.matching]])
    load = np.bincount(ends, minlength=len(instance.names))
    rows = [
        (
            instance.names[agent],
            capitalised(instance.sides[int(agent >= len(instance.left))].one),
            "Unmatched"
            if lists.capacity[agent] == 1
            else f"{load[agent]:,} of {counted(int(lists.capacity[agent]), 'place')} filled",
        )
        for agent in np.flatnonzero(load < np.maximum(lists.capacity, 1))
    ]
    return pd.DataFrame(rows, columns=["Name", "Side", "State"])
