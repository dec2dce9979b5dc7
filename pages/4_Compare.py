"""Set algorithms side by side: on the current instance, over generated ones, or from a saved table."""

import streamlit as st

from tbls_ui.compare import forms, saved, work
from tbls_ui.shell import page
from tbls_ui.shell.session import kept

ON_INSTANCE, GENERATED, SAVED = "This instance", "Generated instances", "A saved table"

visit = page.set_up("Compare")
top = st.container()
bar = st.container(horizontal=True, vertical_alignment="center")
mode = bar.segmented_control(
    "Compare on",
    (ON_INSTANCE, GENERATED, SAVED),
    required=True,
    wrap=True,
    label_visibility="collapsed",
    **kept("compare.mode", ON_INSTANCE),
)

with top:
    if mode == ON_INSTANCE:
        page.heading("Compare")
    else:
        page.title_line(f"Compare: {mode.lower()}")

if mode == SAVED:
    saved.show_saved(visit, bar)
else:
    work.show_work(visit, forms.on_instance(visit.instance) if mode == ON_INSTANCE else forms.over_generated(), bar)
