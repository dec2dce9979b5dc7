"""An uploader whose file stays when the visitor goes to another page and back. Streamlit's own would forget it."""

from dataclasses import dataclass

import streamlit as st

from tbls_core.files.sources import Source
from tbls_core.teaching.homework.tables import MOST_MEGABYTES
from tbls_ui.shell.markup import literal


@dataclass
class _Kept:
    file: Source | None = None
    uploads: int = 0  # so far; each is followed by a new, empty uploader


def kept_upload(label: str, hint: str, key: str) -> Source | None:
    """The last file that was uploaded here, unless it has been removed."""
    kept: _Kept = st.session_state.setdefault(key, _Kept())
    if (new := st.session_state.get(f"{key}.{kept.uploads}")) is not None:
        kept.file, kept.uploads = Source(new.getvalue(), new.name), kept.uploads + 1
    st.file_uploader(label, help=hint, key=f"{key}.{kept.uploads}", max_upload_size=MOST_MEGABYTES)
    if kept.file is not None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/description: {literal(kept.file.name)}", width="content")
            st.button("Remove", key=f"{key}.remove.{kept.uploads}", on_click=_remove, args=(key, kept.uploads))
    return kept.file


def _remove(key: str, uploads: int) -> None:
    """A click that was meant for an earlier file does nothing."""
    kept: _Kept = st.session_state[key]
    if kept.uploads == uploads:
        kept.file = None
