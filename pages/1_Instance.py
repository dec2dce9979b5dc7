"""Choose, make or edit an instance, and look it over."""

import streamlit as st

from tbls_ui.instance import pickers, preview, upload
from tbls_ui.instance.editor import editor
from tbls_ui.player.component import load_plotly
from tbls_ui.shell import page
from tbls_ui.shell.markup import literal
from tbls_ui.shell.settings_form import choose_best

visit = page.set_up("Instance")
page.heading("Instance")

choose, current = st.columns([2, 3], gap="medium")

with choose:
    tabs = st.tabs(["Samples", "Generate", "Upload", "Type or edit"])
    for tab, source in zip(tabs, (pickers.sample_picker, pickers.generator_form, upload.uploader, editor), strict=True):
        with tab:
            source(visit)

with current:
    if visit.instance.description:
        st.markdown(literal(visit.instance.description))
    with st.container(horizontal=True):
        allocating = visit.instance is visit.uploaded
        if allocating and st.button("Find the best allocation", type="primary", icon=":material/task_alt:"):
            choose_best()
            st.switch_page(page.RESULTS)
        label = "Watch the search" if allocating else "Run the search"
        if st.button(label, type="secondary" if allocating else "primary", icon=":material/play_arrow:"):
            st.switch_page(page.SEARCH)
        preview.show_downloads(visit.instance)
    if visit.instance is visit.own:
        preview.show_reading(visit.instance)
    preview.show_warnings(visit.instance)
    preview.show_summary(visit.instance)
    preview.show_lists(visit.instance)

load_plotly()
