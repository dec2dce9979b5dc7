"""Opening a table of runs that the page, the command or another program wrote."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.experiments.rows import Row
from tbls_core.experiments.summary import frame_of, pools_of
from tbls_core.experiments.table import read_table
from tbls_core.files.sizes import require_few_bytes
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.errors import InputError
from tbls_core.model.words import counted
from tbls_ui.compare.findings import show_findings
from tbls_ui.compare.instances import instances_box, show_left_out
from tbls_ui.shell.limits import PAGE_LIMITS
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit

_MOST_CONTENDERS = 500  # each has a line or a trace in every chart


def show_saved(visit: Visit, bar: DeltaGenerator) -> None:
    faults = st.container()
    file = st.sidebar.file_uploader("A table of runs", help="As this page or `tbls compare -o FILE` writes it.")
    if file is not None:
        fault = visit.memo.remember("table", file.file_id, lambda: _open(visit, file.name, file.getvalue()))
        if fault:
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
    if any(row.instance_seed is None for row in rows):
        instances_box(visit, "Its instances", "Needed only to open a run. A table does not hold the lists.")
        show_left_out(visit.comparison.instances.left_out)
    # The rows are kept beside their frame, so that no other list can come to have the same id.
    _, runs = visit.remember("saved", id(rows), lambda: (rows, frame_of(rows)))
    show_findings(visit, rows, runs)


def _open(visit: Visit, name: str, content: bytes) -> InputError | None:
    """Make this the visitor's table, or return why it cannot be."""
    try:
        require_few_bytes([content], PAGE_LIMITS)
        rows, notes = in_turn(is_large([content]), "Reading the table", lambda: read_table(content))
    except InputError as error:
        return error
    if not rows:
        return InputError("It has no runs.")
    if len({row.contender for row in rows}) > _MOST_CONTENDERS:
        return InputError(
            f"It has more than {_MOST_CONTENDERS} algorithms or sets of settings, which is the limit here."
        )
    visit.table = (name, {_title(usual, pool): pool for usual, pool in pools_of(rows).items()}, notes)
    return None


def _title(usual: str, pool: list[Row]) -> str:
    """A pool that has a single given instance goes by that instance's name."""
    first = pool[0]
    if first.instance is None or any(row.instance != first.instance for row in pool):
        return usual
    return one_line(f"{first.file or first.title or 'An instance'} ({first.instance[:7]})")
