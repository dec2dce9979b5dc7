"""The best matching that the search found, for those who must decide on it."""

import streamlit as st

from tbls_ui.results import overview, questions
from tbls_ui.shell import page
from tbls_ui.shell.running import current_result

PARTS = {
    "Who got what": overview.show_overview,
    "Ask why": questions.show_why,
    "Against another run": questions.show_versus,
    "What if": questions.show_what_if,
    "Check a matching": questions.show_checking,
}

visit = page.set_up("Results")
page.heading("Results")

result = current_result(visit)
overview.show_headline(visit, result)
for tab, show in zip(st.tabs(list(PARTS), key="part", on_change="rerun"), PARTS.values(), strict=True):
    if tab.open:
        with tab:
            show(visit, result)
