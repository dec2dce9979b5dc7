"""The Instance page: tabs in which to choose, generate, upload or type an instance, and a preview of it."""

import streamlit as st

from tbls_ui.deciding.preview import show_pending
from tbls_ui.deciding.steps import read
from tbls_ui.instance import pickers, preview, upload
from tbls_ui.instance.editor import editor
from tbls_ui.player.component import load_plotly
from tbls_ui.shell import page

visit = page.set_up("Instance")
waiting = visit.desk.waiting  # an upload that cannot be read until its questions are answered
with_files = visit.desk.with_files
with st.container(key="waiting"):
    has_tables = with_files is not None and bool(read(with_files).attempt.plans)
if waiting:
    page.title_line(f"Instance: {waiting.title}", "not read yet")
else:
    page.heading("Instance")

tabs_column, preview_column = st.columns([7, 4] if has_tables else [2, 3], gap="medium")
below = st.container()

with tabs_column:
    samples_tab, generate_tab, upload_tab, typing_tab = st.tabs(
        ["Samples", "Generate", "Upload", "Type or edit"], default=pickers.first_tab(visit)
    )
    with samples_tab:
        pickers.sample_picker(visit)
    with generate_tab:
        pickers.generator_form(visit)
    with upload_tab:
        upload.uploader(visit)
    with typing_tab:
        editor(visit)

with preview_column:
    if waiting:
        preview.show_progress(read(waiting).attempt)
    elif visit.work.pending:
        show_pending(visit, visit.work, with_questions=False)
    else:
        preview.show_instance(visit)
        # Beside uploaded tables there is too little room for real names, so the lists go under both columns.
        with below if has_tables else st.container():
            preview.show_lists(visit.instance)

load_plotly()
