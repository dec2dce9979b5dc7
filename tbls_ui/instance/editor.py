"""The tab "Type or edit": a text box for typing an instance, or editing the current one.

The box follows the current instance, unless it holds typed text that has not been used yet.
"""

import streamlit as st

from tbls_core import InstanceError
from tbls_core.files import WRITERS, read_instance
from tbls_ui.instance.pickers import show_faults
from tbls_ui.shell.desk import Origin
from tbls_ui.shell.limits import PAGE_LIMITS
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import TEXT, TEXT_IN_USE, Visit, has_unused_text

_MAX_PAIRS = 20_000  # a text box with more is too slow to edit

_SHOWN_INSTANCE = "editor.source"  # the key, in the session state, of the instance that the text came from


def _fill_the_box(visit: Visit, format_name: str) -> None:
    """Put the current instance into the text box, in one of the formats of ``WRITERS``."""
    fits = visit.instance.lists.pair_count <= _MAX_PAIRS
    text = WRITERS[format_name](visit.instance).decode() if fits else ""
    st.session_state.update({TEXT: text, TEXT_IN_USE: text, _SHOWN_INSTANCE: visit.instance})


def editor(visit: Visit) -> None:
    """Draw the tab."""
    state = st.session_state
    if state.get(_SHOWN_INSTANCE) is not visit.instance and not has_unused_text():
        _fill_the_box(visit, "notation")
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
            instance = in_turn(is_large([text]), "Reading", lambda: read_instance(text, PAGE_LIMITS))
            visit.choose(instance, Origin.TYPED)
        except InstanceError as error:
            show_faults("These lists could not be read.", error)
        else:
            state.update({TEXT_IN_USE: text, _SHOWN_INSTANCE: visit.instance})
            st.rerun()
    if too_large:
        st.caption("The current instance is too large to edit here. Download it, edit the file and upload it.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Replace the text with the current instance", width="content")
        for format_name, label in (("notation", "In the paper's notation"), ("json", "As JSON")):
            st.button(label, on_click=_fill_the_box, args=(visit, format_name))
