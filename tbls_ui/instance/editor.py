"""Typing an instance, or editing the current one. Text that has not been used is never overwritten unasked."""

import streamlit as st

from tbls_core import InstanceError
from tbls_core.files import WRITERS, read_instance
from tbls_ui.instance.pickers import show_faults
from tbls_ui.shell.desk import Origin
from tbls_ui.shell.limits import PAGE_LIMITS
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import TEXT, TEXT_IN_USE, Visit, has_unused_text

_MAX_PAIRS = 20_000  # a text box with more is too slow to edit

_SOURCE = "editor.source"


def _fill(visit: Visit, form: str) -> None:
    fits = visit.instance.lists.pair_count <= _MAX_PAIRS
    text = WRITERS[form](visit.instance).decode() if fits else ""
    st.session_state.update({TEXT: text, TEXT_IN_USE: text, _SOURCE: visit.instance})


def editor(visit: Visit) -> None:
    state = st.session_state
    if state.get(_SOURCE) is not visit.instance and not has_unused_text():
        _fill(visit, "notation")
    too_large = visit.instance.lists.pair_count > _MAX_PAIRS
    text = st.text_area(
        "Preference lists",
        height=320,
        placeholder="m1: (w1 w2)\nm2: w1\n\nw1: m1 m2\nw2: m1",
        help="A line for each agent, best choice first, with ties in brackets: `m1: (w1 w3) w2`. "
        "Leave a blank line between the two sides. Give a capacity before the colon, `h1 2: r1 r2`, "
        'and quote a name with spaces, `"St Mary"`. '
        "JSON, numbered text and cells pasted from a spreadsheet are read too.",
        key=TEXT,
        persist_state="session",
    )
    if st.button("Use these lists", type="primary"):
        try:
            visit.choose(in_turn(is_large([text]), "Reading", lambda: read_instance(text, PAGE_LIMITS)), Origin.TYPED)
        except InstanceError as error:
            show_faults("These lists could not be read.", error)
        else:
            state.update({TEXT_IN_USE: text, _SOURCE: visit.instance})
            st.rerun()
    if too_large:
        st.caption("The current instance is too large to edit here. Download it, edit the file and upload it.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Replace the text with the current instance", width="content")
        for form, label in (("notation", "In the paper's notation"), ("json", "As JSON")):
            st.button(label, on_click=_fill, args=(visit, form))
