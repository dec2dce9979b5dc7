"""The files that a visitor uploads to the Compare page, each of which is an instance of its own."""

from functools import partial

import streamlit as st

from tbls_core.decisions.state import File
from tbls_core.experiments.table import looks_like_a_table
from tbls_core.files.sizes import require_few_bytes
from tbls_core.model.errors import FAULTS_SHOWN, InputError
from tbls_core.model.words import counted
from tbls_ui.deciding.receiving import file_box
from tbls_ui.shell import events
from tbls_ui.shell.limits import MAX_PAGE_PAIRS, PAGE_LIMITS
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit

MOST_FILES = 2000


def instances_box(visit: Visit, label: str, hint: str) -> None:
    """In the sidebar, a box that takes files, and how many it has. Uploads add up."""
    instances = visit.comparison.instances
    with st.sidebar:
        box = file_box("compare.files", lambda files: events.request(partial(_add, files)))
        st.file_uploader(label, accept_multiple_files=True, help=hint, **box)
        if count := len(instances.files) + len(instances.left_out):
            st.button(
                f"Remove the {counted(count, 'file')}",
                icon=":material/close:",
                type="tertiary",
                on_click=events.request,
                args=(_forget,),
            )


def _forget(visit: Visit) -> None:
    visit.comparison.forget_instances()


def _add(files: list[File], visit: Visit) -> None:
    instances, contents = visit.comparison.instances, [file.content for file in files]
    require_few_bytes(contents, PAGE_LIMITS)
    if len(instances.files) + len(instances.left_out) + len(files) > MOST_FILES:
        raise InputError(f"This page takes {MOST_FILES:,} files. `tbls compare FOLDER` takes more.")

    def read() -> None:
        for file in files:
            if looks_like_a_table(file.content):
                instances.left_out[file.name] = "It is a table of runs. Open it under “A saved table”."
            else:
                instances.add(file.name, partial(bytes, file.content), MAX_PAGE_PAIRS)

    in_turn(is_large(contents), f"Reading {counted(len(files), 'file')}", read)


def show_left_out(reasons: dict[str, str]) -> None:
    """Name the files that take no part, each with the reason."""
    if reasons:
        lines = [f"{name}: {reason}" for name, reason in reasons.items()]
        if len(lines) > FAULTS_SHOWN:
            lines[FAULTS_SHOWN:] = [f"... and {len(lines) - FAULTS_SHOWN:,} more."]
        st.warning(f"Left out, while the rest go on: {counted(len(reasons), 'file')}.\n\n{bullets(lines)}")
