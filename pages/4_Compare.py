"""Set algorithms side by side: on the current instance, on several files, on generated ones, or from a saved table."""

import streamlit as st

from tbls_ui.compare import forms, saved, work
from tbls_ui.shell import page
from tbls_ui.shell.session import kept

ON_INSTANCE, FILES, GENERATED, SAVED = "This instance", "Several files", "Generated instances", "A saved table"

visit = page.set_up("Compare")
top = st.container()
bar = st.container(horizontal=True, vertical_alignment="center")
mode = bar.segmented_control(
    "Compare on",
    (ON_INSTANCE, FILES, GENERATED, SAVED),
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

if mode == ON_INSTANCE:
    work.show_work(visit, forms.on_instance(visit), bar)
elif mode == FILES:
    work.show_work(visit, forms.on_files(visit), bar)
elif mode == GENERATED:
    work.show_work(visit, forms.over_generated(), bar)
else:
    saved.show_saved(visit, bar)
