"""Choose, make or edit an instance, and look it over."""

import streamlit as st

from tbls_core.model.words import joined
from tbls_ui.instance import pickers, preview, upload
from tbls_ui.instance.editor import editor
from tbls_ui.player.component import load_plotly
from tbls_ui.shell import page
from tbls_ui.shell.markup import literal
from tbls_ui.shell.settings_form import choose_best

visit = page.set_up("Instance")
with st.container(key="waiting"):
    outcome = upload.read_upload(visit)
waiting, allocating = visit.upload.waiting, visit.project.base is visit.upload.instance
if waiting:
    page.title_line(f"Instance: {joined([source.name for source in visit.upload.files])}", "not read yet")
else:
    page.heading("Instance")

has_sheets = bool(outcome and outcome.plans) and (waiting or allocating)
choose, current = st.columns([7, 4] if has_sheets else [2, 3], gap="medium")

with choose:
    samples, generator, files, typing = st.tabs(["Samples", "Generate", "Upload", "Type or edit"])
    with samples:
        pickers.sample_picker(visit)
    with generator:
        pickers.generator_form(visit)
    with files:
        upload.uploader(visit, outcome)
    with typing:
        editor(visit)

with current:
    if waiting:
        preview.show_progress(outcome)
    else:
        if visit.instance.description:
            st.markdown(literal(visit.instance.description))
        with st.container(horizontal=True):
            is_saved = visit.saved is not None and visit.saved[0] is visit.project
            label = "Show the allocation" if is_saved else "Find the best allocation"
            if allocating and st.button(label, type="primary", icon=":material/task_alt:"):
                if not is_saved:
                    choose_best()
                st.switch_page(page.RESULTS)
            label = "Watch the search" if allocating else "Run the search"
            if st.button(label, type="secondary" if allocating else "primary", icon=":material/play_arrow:"):
                st.switch_page(page.SEARCH)
            preview.show_downloads(visit.instance)
        if visit.instance is visit.own:
            preview.show_reading(visit.instance)
        preview.show_rules(visit.instance)
        preview.show_warnings(visit.instance)
        preview.show_summary(visit.instance)
        preview.show_lists(visit.instance)

load_plotly()
