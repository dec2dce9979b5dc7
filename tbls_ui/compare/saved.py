"""Opening a table of runs that the page or the command wrote."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.experiments.rows import Row
from tbls_core.experiments.summary import frame_of
from tbls_core.experiments.table import read_table
from tbls_core.files.sizes import require_few_bytes
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.errors import InputError
from tbls_core.model.words import counted
from tbls_ui.compare.findings import show_findings
from tbls_ui.shell.limits import PAGE_LIMITS
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit


def show_saved(visit: Visit, bar: DeltaGenerator) -> None:
    faults = st.container()
    file = st.sidebar.file_uploader("A table of runs", help="As this page or `tbls compare -o FILE` writes it.")
    if file is not None and (
        fault := visit.memo.remember("table", file.file_id, lambda: _open(visit, file.name, file.getvalue()))
    ):
        faults.error(f"{literal(file.name)} could not be read.\n\n{bullets(fault.summary())}")
    if visit.table is None:
        st.info("Upload a table of runs in the sidebar. This page offers one for download after each comparison.")
        return
    name, parts, notes = visit.table
    part = next(iter(parts))
    if len(parts) > 1:
        part = bar.selectbox("The part to show", list(parts), label_visibility="collapsed", width=300)
    rows = parts[part]
    bar.caption(literal(" ".join([f"{counted(len(rows), 'run')} from {name}. {part}.", *notes])))
    show_findings(visit, rows, visit.remember("saved", id(rows), lambda: (rows, frame_of(rows)))[1])


def _open(visit: Visit, name: str, content: bytes) -> InputError | None:
    try:
        require_few_bytes([content], PAGE_LIMITS)
        rows, notes = in_turn(is_large([content]), "Reading the table", lambda: read_table(content))
    except InputError as error:
        return error
    if not rows:
        return InputError("It has no runs.")
    parts: dict[str, list[Row]] = {}
    for row in rows:
        parts.setdefault(_part(row), []).append(row)
    visit.table = (name, parts, notes)
    return None


def _part(row: Row) -> str:
    """Runs of different problems, or on different given instances, are not averaged together."""
    if row.instance is None:
        return f"Generated {'SMTI' if row.m is None else 'HRT'} instances"
    return one_line(f"{row.title or 'An instance'} ({row.instance[:7]})")
