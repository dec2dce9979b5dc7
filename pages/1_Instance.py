"""Choose, make or edit an instance, and look it over."""

import streamlit as st

from tbls_ui.deciding.preview import show_pending
from tbls_ui.deciding.steps import read
from tbls_ui.instance import pickers, preview, upload
from tbls_ui.instance.editor import editor
from tbls_ui.player.component import load_plotly
from tbls_ui.shell import page

visit = page.set_up("Instance")
waiting, with_files = visit.desk.waiting, visit.desk.with_files
with st.container(key="waiting"):
    has_sheets = with_files is not None and bool(read(with_files).attempt.plans)
if waiting:
    page.title_line(f"Instance: {waiting.title}", "not read yet")
else:
    page.heading("Instance")

choose, current = st.columns([7, 4] if has_sheets else [2, 3], gap="medium")
below = st.container()

with choose:
    samples, generator, files, typing = st.tabs(
        ["Samples", "Generate", "Upload", "Type or edit"], default=pickers.first_tab(visit)
    )
    with samples:
        pickers.sample_picker(visit)
    with generator:
        pickers.generator_form(visit)
    with files:
        upload.uploader(visit)
    with typing:
        editor(visit)

with current:
    if waiting:
        preview.show_progress(read(waiting).attempt)
    elif visit.work.pending:
        show_pending(visit, visit.work, with_questions=False)
    else:
        preview.show_instance(visit)
        # Beside uploaded tables there is too little room for real names, so the lists go under both columns.
        with below if has_sheets else st.container():
            preview.show_lists(visit.instance)

load_plotly()
