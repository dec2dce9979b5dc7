"""Uploading files and mending them. Until they can be read, the current instance stays in place."""

import json
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from tbls_core.files.mapping import is_mapping, read_mapping, write_mapping
from tbls_core.files.options import ReadOptions
from tbls_core.files.project_file import Saved
from tbls_core.files.reading import Attempt, attempt
from tbls_core.files.sources import Source, open_sources
from tbls_core.files.tables.cells import Table
from tbls_core.files.templates import csv_template, excel_template
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.words import joined
from tbls_core.runs.result import Result
from tbls_ui.instance.questions import ask, is_question, show_faults
from tbls_ui.instance.reading_form import show_capacities, show_options
from tbls_ui.instance.sheets import SheetCard
from tbls_ui.shell.limits import PAGE_LIMITS, require_playable
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import change_settings, choose_best
from tbls_ui.shell.uploads import Upload

_PASTED = "Pasted cells"
_KEPT_CELLS = 100_000  # of a larger table only the first rows are kept for showing
_UNFOLDED = 3  # tables


def read_upload(visit: Visit) -> Attempt | None:
    """Once for each revision, so that files left in the box do not undo a later choice."""
    upload = visit.upload
    if not upload.files:
        return None
    read = partial(in_turn, is_large([source.content for source in upload.files]), "Reading", partial(_take, visit))
    before, revision = visit.instance, upload.revision
    outcome = visit.remember("upload", upload.revision, read, lasting=True)
    if visit.instance is not before or upload.revision != revision:  # the address was written before it was read
        st.rerun()
    return outcome


def uploader(visit: Visit, outcome: Attempt | None) -> None:
    upload = visit.upload
    st.file_uploader(
        "One file, or a table for each side and the capacities",
        accept_multiple_files=True,
        help="Excel, OpenDocument, CSV, form exports, JSON, YAML, PrefLib, plain text, a saved allocation or run, "
        "or a mapping beside the files. They are read by this app and sent nowhere else.",
        key="upload",
        on_change=_receive,
        args=(upload,),
    )
    if outcome is not None:
        _show_reading(visit, outcome)
    with st.container(horizontal=True):
        with st.popover("Paste cells", icon=":material/content_paste:"):
            st.text_area("Cells copied from a spreadsheet, with their headings", key="pasted", height=160, width=420)
            st.button("Add these cells", on_click=_paste, args=(upload,))
        for label, make, name in (("Excel", excel_template, "template.xlsx"), ("CSV", csv_template, "template.zip")):
            st.download_button(f"{label} template", make, name, icon=":material/download:", on_click="ignore")


def _show_reading(visit: Visit, outcome: Attempt) -> None:
    upload, found = visit.upload, outcome.found
    names = joined([source.name for source in upload.files])
    if upload.restored == upload.revision:
        st.success("The saved allocation is open, as it was left.")
    elif found is None:
        show_faults(upload, names, outcome.faults)
    elif visit.opened is not None:
        st.success("The saved run is open, with its settings and moves. **Run the search** to play it.")
    elif isinstance(found, Instance):
        ask(upload, found.warnings[: len(found.warnings) - len(found.dropped)])
    with st.container(horizontal=True, vertical_alignment="center"):
        if found is not None and visit.instance is visit.own:
            st.caption(literal(f"Read from {names}."), width="content")
        if upload.earlier:
            st.button("Undo", icon=":material/undo:", type="tertiary", on_click=upload.undo)
        if any(source.name.startswith(_PASTED) for source in upload.files):
            st.button("Remove the pasted cells", type="tertiary", on_click=_remove_pasted, args=(upload,))
        if isinstance(found, Instance) and outcome.plans:
            st.download_button(
                "Save the mapping",
                write_mapping(upload.options, outcome.tables, outcome.plans),
                f"{PurePath(upload.files[0].name).stem}.mapping.json",
                help="These roles and answers. Upload it beside the next export to read that in the same way.",
                icon=":material/download:",
                type="tertiary",
                on_click="ignore",
            )
    for at, (table, plan) in enumerate(zip(outcome.tables, outcome.plans, strict=False)):
        SheetCard(upload, at, table, plan).show(unfolded=at < _UNFOLDED and plan.layout != "skip")
    if isinstance(found, Instance):
        lacking = any(text.startswith("No capacit") for text in found.warnings[:100])
        show_capacities(
            upload, found, lacking or upload.options.capacity is not None or bool(upload.options.capacities)
        )
    if not isinstance(found, Result):
        named = any("the option" in fault for fault in outcome.faults if not is_question(fault))
        show_options(upload, bool(outcome.tables), named)


def _receive(upload: Upload) -> None:
    latest = {file.name: Source(file.getvalue(), file.name) for file in st.session_state.upload}
    order = {file.name: at for at, file in enumerate(st.session_state.upload)}
    pasted = [source for source in upload.files if source.name.startswith(_PASTED)]
    _add_up(upload, [*pasted, *(latest[name] for name in sorted(order, key=order.__getitem__))])


def _paste(upload: Upload) -> None:
    if text := st.session_state.pasted.strip("\n"):
        count = sum(source.name.startswith(_PASTED) for source in upload.files)
        _add_up(upload, [*upload.files, Source(text.encode(), f"{_PASTED} {count + 1}" if count else _PASTED)])
        st.session_state.pasted = ""


def _remove_pasted(upload: Upload) -> None:
    _add_up(upload, [source for source in upload.files if not source.name.startswith(_PASTED)])


def _add_up(upload: Upload, sources: list[Source]) -> None:
    """Files add up, until one comes that is an instance by itself. Answers hold while files are only added."""
    mappings = [source for source in sources if is_mapping(source.content)][-1:]
    sources = [source for source in sources if not is_mapping(source.content)]
    files: list[Source] = []
    after_whole = False
    for source in sources:
        whole = len(sources) > 1 and _stands_alone(source)
        files = [source] if whole or after_whole else [*files, source]
        after_whole = whole
    if (found := (*files, *mappings)) != upload.files:
        only_added = all(source in found for source in upload.files) and all(each in upload.files for each in mappings)
        upload.take(found, upload.options if upload.files and only_added else _first_options(mappings))
        upload.waiting &= bool(found)


def _first_options(mappings: list[Source]) -> ReadOptions:
    with suppress(InputError):  # it is reported when the files are read
        for mapping in mappings:
            return read_mapping(mapping.content)
    return ReadOptions()


def _stands_alone(source: Source) -> bool:
    if PurePath(source.name).suffix.lower() in (".csv", ".tsv"):
        return False
    try:
        return open_sources([source], ReadOptions(), PAGE_LIMITS)[0].stands_alone
    except InputError:
        return True


def _take(visit: Visit) -> Attempt:
    upload = visit.upload
    files = [source for source in upload.files if not is_mapping(source.content)]
    try:
        for source in upload.files[len(files) :]:
            read_mapping(source.content)
        if not files:
            raise InputError("A mapping holds no lists. Add the files that it is for.")
        opened = open_sources(files, upload.options, PAGE_LIMITS)
        upload.tops = [_first_rows(table, 12) for item in opened for table in item.tables]
        outcome = attempt(opened, upload.options, PAGE_LIMITS)
        if isinstance(outcome.found, Instance):
            upload.mapping = (
                json.loads(write_mapping(upload.options, outcome.tables, outcome.plans)) if outcome.plans else None
            )
        if outcome.saved:
            require_playable(outcome.saved.result.settings, outcome.saved.result.moves)
        if isinstance(outcome.found, Result):
            require_playable(outcome.found.settings, outcome.found.moves)
    except InputError as error:
        outcome = Attempt(faults=list(error.faults))
    _keep_only_what_is_shown(outcome)
    if outcome.saved:
        _restore(visit, outcome.saved)
        return outcome
    if upload.restored == upload.revision:
        return outcome
    if isinstance(outcome.found, Instance):
        named = one_line(PurePath(files[0].name).stem) if len(files) == 1 else ""
        outcome.found = replace(outcome.found, title=outcome.found.title or named)
        try:
            _take_instance(visit, outcome.found)
        except InputError as error:
            outcome.found, outcome.faults = (
                None,
                [f"With the changes made under Results: {fault}" for fault in error.faults],
            )
    elif outcome.found is not None:
        visit.choose(outcome.found.instance, own=True)
        visit.moves, visit.opened = outcome.found.moves, outcome.found
        change_settings(**vars(outcome.found.settings))
        visit.start_at()
    upload.instance, upload.waiting = (
        outcome.found if isinstance(outcome.found, Instance) else None,
        outcome.found is None,
    )
    return outcome


def _take_instance(visit: Visit, instance: Instance) -> None:
    """If it has mostly the same people and places, it is a newer export, and what was decided still holds."""
    own = visit.own_project
    alike = own and all(
        2 * len(set(new) & set(old)) >= len(old)
        for new, old in ((instance.left, own.base.left), (instance.right, own.base.right))
    )
    if not (own and alike and own.has_decisions):
        visit.choose(instance, own=True)
        return
    renewed = own.with_export(instance)
    visit.open(own)
    visit.amend(renewed)
    if renewed.basis:
        choose_best()


def _restore(visit: Visit, saved: Saved) -> None:
    """The files that it holds take its place, so that their roles can be seen and changed."""
    upload, (project, result) = visit.upload, saved[:2]
    visit.open(project)
    visit.restored, visit.moves, visit.saved = result, result.moves, (project, result.settings)
    change_settings(**vars(result.settings))
    upload.instance, upload.mapping = project.base, saved.mapping
    if saved.files:
        files = tuple(Source(content, name) for name, content in saved.files)
        upload.take(files, read_mapping(saved.mapping) if saved.mapping else ReadOptions())
    upload.restored = upload.revision


def _first_rows(table: Table, count: int) -> Table:
    """With its widest, so that it has as many columns."""
    kept = sorted(
        {
            *range(min(count, len(table.rows))),
            *([max(range(len(table.rows)), key=lambda at: len(table.rows[at]))] if table.rows else []),
        }
    )
    return Table(table.label, [table.rows[at] for at in kept], [table.numbers[at] for at in kept])


def _keep_only_what_is_shown(outcome: Attempt) -> None:
    """Tables take many times their file's size in memory."""
    outcome.tables = outcome.tables[: len(outcome.plans)]
    for at, (table, plan) in enumerate(zip(outcome.tables, outcome.plans, strict=False)):
        if len(table.rows) * table.width > _KEPT_CELLS and len(table.rows) > 50:
            outcome.tables[at] = _first_rows(table, 50)
            outcome.plans[at] = replace(plan, body=[row for row in plan.body[:50] if row < 50])
