"""The Groups tab: whether the allocation is fair to each group that one of the organiser's columns makes."""

from functools import partial

import streamlit as st

from tbls_core.explain.fairness import break_down, columns_with_groups
from tbls_core.explain.groups import SMALLEST_ANONYMOUS
from tbls_ui.results.chart_style import show_chart
from tbls_ui.results.groups_chart import groups_figure
from tbls_ui.results.outcome import Outcome
from tbls_ui.shell.markup import literal, table_html
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit, kept
from tbls_ui.wording.fairness import WORSE, fairness_rows, fairness_sentences, how_fairness_is_judged, standing


def _key(visit: Visit) -> str:
    return f"group-column.{visit.work.id}"


def _columns(visit: Visit, outcome: Outcome) -> list[str]:
    return visit.remember("group columns", outcome.hides_names, partial(columns_with_groups, outcome.history))


def chosen_column(visit: Visit, outcome: Outcome) -> str | None:
    """Return the column that the tab and the papers break the figures down by, if there is one."""
    columns = _columns(visit, outcome)
    first = next(iter(columns), None)
    chosen: str | None = st.session_state.get(_key(visit), first)
    return chosen if chosen is None or chosen in columns else first


def show_groups(visit: Visit, outcome: Outcome) -> None:
    history, columns = outcome.history, _columns(visit, outcome)
    if not columns:
        st.info(literal(_why_there_are_no_groups(outcome)))
        return
    widget = kept(_key(visit), columns[0])
    if st.session_state[widget["key"]] not in (None, *columns):
        st.session_state[widget["key"]] = columns[0]
    hint = "The report and the workbook have the same breakdown. Clear this to leave it out of them."
    column = st.selectbox("Break down by", columns, None, placeholder="Choose a column", help=hint, width=320, **widget)
    if column is None:
        return

    work = partial(in_turn, is_large(history.instance), "Drawing lotteries", partial(break_down, history, column))
    breakdown = visit.remember("breakdown", (history, column), work)
    sentences = fairness_sentences(breakdown)
    is_any_worse = any(standing(group) == WORSE for group in breakdown.groups)
    (st.warning if is_any_worse else st.info)("\n\n".join(map(literal, sentences)))
    alt = "Each group's figures beside a lottery's and the range of chance. The table below has the numbers."
    show_chart(groups_figure(breakdown), "groups", alt)
    header, *rows = fairness_rows(breakdown, history.instance)
    st.html(table_html(header, rows))
    st.caption(how_fairness_is_judged(breakdown))
    if outcome.hides_names:
        st.caption(f"While names are hidden, groups of fewer than {SMALLEST_ANONYMOUS} are joined with others.")


def _why_there_are_no_groups(outcome: Outcome) -> str:
    instance = outcome.history.instance
    students = instance.sides[0].many
    advice = (
        f"To see whether each group is treated fairly, add a column such as Programme or Year to your table of "
        f"{students}, or upload a class list that has one."
    )
    if not instance.carried[0]:
        return advice
    smallest = f" of at least {SMALLEST_ANONYMOUS}, which hidden names need" if outcome.hides_names else ""
    return f"None of your columns sorts the {students} into groups{smallest}. {advice}"
