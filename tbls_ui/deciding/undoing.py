"""Undo, Redo and the list of decisions."""

import streamlit as st

from tbls_core.model.words import counted
from tbls_ui.deciding.steps import on_work
from tbls_ui.shell.browser_copy import show_what_is_kept
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import Visit

_LISTED = 50  # the most decisions that the list shows


def show_undo_and_redo(work: Work) -> None:
    """Show the two buttons. Each is tied to the step that it names, so a late click takes back nothing else."""
    history = work.history
    if work.pending or history.can_undo:
        step = "the last part of the pending change." if work.pending else history.steps[-1].in_words()
        st.button(
            "Undo",
            key=f"undo.{work.id}.{work.revision}",
            icon=":material/undo:",
            type="tertiary",
            help=literal(f"Takes back: {step}"),
            on_click=on_work(work, _undo, only_as_it_is=True),
        )
    if history.undone and not work.pending:
        st.button(
            "Redo",
            key=f"redo.{work.id}.{work.revision}",
            icon=":material/redo:",
            type="tertiary",
            help=literal(f"Does again: {history.undone[0].in_words()}"),
            on_click=on_work(work, _redo, only_as_it_is=True),
        )


def _undo(visit: Visit, work: Work) -> None:
    """Take back one step. If the files then give no data, go to the Instance page, where their questions are."""
    work.undo()
    visit.desk.turn_to(work)
    if work.history.data is None and visit.page != "Instance":
        visit.goes_to_the_files = True


def _redo(visit: Visit, work: Work) -> None:
    work.redo()
    visit.desk.turn_to(work)


def show_decisions(visit: Visit, work: Work) -> None:
    """Show a popover with the latest decisions, and with the switch that keeps a copy of the work in the browser."""
    if not (lines := work.history.in_words()):
        return
    with st.popover(counted(len(lines), "decision"), type="tertiary", icon=":material/list:", key="decisions"):
        first = max(len(lines) - _LISTED, 0)
        if first:
            st.caption(f"The last {_LISTED}. The report has them all.")
        st.markdown("\n".join(f"{number}. {literal(line)}" for number, line in enumerate(lines[first:], first + 1)))
        show_what_is_kept(visit)
