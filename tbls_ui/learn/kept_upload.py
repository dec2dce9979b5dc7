"""An uploader whose file stays when the visitor goes to another page and back. Streamlit's own would forget it."""

from dataclasses import dataclass

import streamlit as st

from tbls_core.files.sources import Source
from tbls_core.teaching.homework.tables import MAX_MEGABYTES
from tbls_ui.shell.markup import literal


@dataclass
class _UploadState:
    file: Source | None = None
    uploads: int = 0  # how many there have been. It is part of the widget's key, so each upload empties the widget


def kept_upload(label: str, hint: str, key: str) -> Source | None:
    """Draw the uploader, and return the last file that was uploaded to it, unless that has been removed."""
    state: _UploadState = st.session_state.setdefault(key, _UploadState())
    upload = st.session_state.get(f"{key}.{state.uploads}")
    if upload is not None:
        state.file = Source(upload.getvalue(), upload.name)
        state.uploads += 1
    st.file_uploader(label, help=hint, key=f"{key}.{state.uploads}", max_upload_size=MAX_MEGABYTES)
    if state.file is not None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/description: {literal(state.file.name)}", width="content")
            st.button("Remove", key=f"{key}.remove.{state.uploads}", on_click=_remove, args=(key, state.uploads))
    return state.file


def _remove(key: str, uploads_when_drawn: int) -> None:
    """Forget the file, unless the click was meant for an earlier one."""
    state: _UploadState = st.session_state[key]
    if state.uploads == uploads_when_drawn:
        state.file = None
