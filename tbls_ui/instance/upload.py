"""Uploading files, and correcting how they are read. Files that cannot be read leave the current instance in place."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import PurePath
from typing import Any

import streamlit as st

from tbls_core import Instance
from tbls_core.files.options import ReadOptions
from tbls_core.files.sources import Opened, Source, open_sources, read_opened
from tbls_core.files.templates import csv_template, excel_template
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.errors import InputError
from tbls_core.model.words import joined
from tbls_core.runs.result import Result
from tbls_ui.instance.pickers import show_faults
from tbls_ui.instance.reading_form import ReadingForm, Subject, subjects_of
from tbls_ui.shell.limits import PAGE_LIMITS, require_playable
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import Value, in_turn, is_large
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import change_settings


def uploader(visit: Visit) -> None:
    st.file_uploader(
        "One file, or a table for each side and the capacities",
        accept_multiple_files=True,
        help="Excel, CSV, form exports, JSON, YAML, numbered text, the paper's notation, or a saved run. "
        "The files are read by this app and sent nowhere else.",
        key="upload",
        on_change=_receive,
        args=(visit,),
    )
    if visit.files:
        _read(visit)
    with st.container(horizontal=True):
        for label, make, name in (("Excel", excel_template, "template.xlsx"), ("CSV", csv_template, "template.zip")):
            st.download_button(f"{label} template", make, name, icon=":material/download:", on_click="ignore")


def _receive(visit: Visit) -> None:
    """Files add up, until one comes that is an instance by itself. A file of the same name replaces its old self."""
    latest = {file.name: at for at, file in enumerate(st.session_state.upload)}
    files: list[Source] = []
    after_whole = False
    for at in sorted(latest.values()):
        source = Source(st.session_state.upload[at].getvalue(), st.session_state.upload[at].name)
        whole = len(latest) > 1 and _stands_alone(source)
        files = [source] if whole or after_whole else [*files, source]
        after_whole = whole
    if tuple(files) != visit.files:
        visit.files = tuple(files)
        visit.uploads += 1


def _stands_alone(source: Source) -> bool:
    if PurePath(source.name).suffix.lower() in (".csv", ".tsv"):
        return False
    try:
        return open_sources([source], ReadOptions(), PAGE_LIMITS)[0].stands_alone
    except InputError:
        return True


def _read(visit: Visit) -> None:
    names, before = joined([source.name for source in visit.files]), visit.instance
    outcome, form = st.container(), ReadingForm(visit.uploads)
    large, early = is_large([source.content for source in visit.files]), form.about_text()
    # Opened files take many times their size in memory, so they are let go at the end of this run.
    opened = cache(lambda: open_sources(visit.files, early, PAGE_LIMITS))

    def once(name: str, source: object, work: Callable[[], Value]) -> Value:
        """So that files left in the box do not undo a later choice."""
        with outcome:
            return visit.remember(name, source, lambda: in_turn(large, "Reading", work), lasting=True)

    subjects, fault = once("opened", (visit.uploads, early), lambda: _look_into(opened))
    options = form.show(subjects)
    fault = fault or once("upload", (visit.uploads, options), lambda: _take(visit, opened, options))
    with outcome:
        if fault is not None:
            show_faults(f"{names} could not be read.", fault)
            if "the option" in str(fault):
                form.unfold()
        elif visit.instance is not before:
            st.rerun()
        elif visit.opened is not None:
            st.success("The saved run is open, with its settings and moves. **Run the search** to play it.")
        elif visit.instance is visit.own:
            st.caption(literal(f"Read from {names}."))


def _look_into(opened: Callable[[], list[Opened]]) -> tuple[list[Subject], InputError | None]:
    try:
        return subjects_of(opened()), None
    except InputError as error:
        return [], InputError(*error.faults)


def _take(visit: Visit, opened: Callable[[], list[Opened]], options: dict[str, Any]) -> InputError | None:
    try:
        found = read_opened(opened(), ReadOptions(**options), PAGE_LIMITS)
        if isinstance(found, Result):
            require_playable(found.settings, found.moves)
    except InputError as error:
        return InputError(*error.faults)  # without the traceback, whose frames hold all that was read
    if isinstance(found, Instance):
        named = one_line(PurePath(visit.files[0].name).stem) if len(visit.files) == 1 else ""
        visit.choose(replace(found, title=found.title or named), own=True)
        visit.uploaded = visit.instance
    else:
        visit.choose(found.instance, own=True)
        visit.moves, visit.opened = found.moves, found
        change_settings(**vars(found.settings))
        visit.start_at()
    return None
