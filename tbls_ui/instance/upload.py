"""The tab "Upload": the list of files, the questions about them, and the controls that say how they are read."""

from functools import partial
from itertools import count
from pathlib import PurePath

import streamlit as st

from tbls_core.decisions.history import History
from tbls_core.decisions.state import File
from tbls_core.files.templates import csv_template, excel_template
from tbls_core.files.uploads import Upload
from tbls_core.model.instance import Instance
from tbls_ui.deciding import receiving
from tbls_ui.deciding.questions import is_question, show_questions
from tbls_ui.deciding.steps import on_work, read
from tbls_ui.deciding.undoing import show_undo_and_redo
from tbls_ui.instance.pickers import offer_to_go_back
from tbls_ui.instance.reading_form import show_capacities, show_options
from tbls_ui.instance.sheets import SheetCard
from tbls_ui.shell import events, page
from tbls_ui.shell.browser_copy import show_what_is_kept
from tbls_ui.shell.desk import Origin, Work
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import Visit

_PASTED_FILE_NAME = "Pasted cells"
_PASTE_BOX = "pasted"  # its key in the session state
_EXPANDED_TABLES = 3  # the cards of any further tables start closed
_WARNINGS_SEARCHED = 100  # there may be very many, and those about capacities come early


def uploader(visit: Visit) -> None:
    """Draw the tab."""
    st.file_uploader(
        "One file, or a table for each side and the capacities",
        accept_multiple_files=True,
        help="Excel, OpenDocument, CSV, form exports, JSON, YAML, PrefLib or plain text, up to 50 MB together. "
        "You can also upload a saved allocation, a saved run, or a mapping with its files. "
        "Your files are read by this app and sent nowhere else.",
        **receiving.file_box("upload", receiving.request_adding),
    )
    with st.container(key="waiting-refusal"):
        page.show_refusal(visit)
    with st.container():
        if work := visit.desk.with_files:
            _show_work(visit, work)
    with st.container(horizontal=True):
        with st.popover("Paste cells", icon=":material/content_paste:"):
            st.text_area("Cells copied from a spreadsheet, with their headings", key=_PASTE_BOX, height=160, width=420)
            st.button("Add these cells", on_click=_paste, args=(visit,))
        icon = ":material/download:"
        st.download_button("Excel template", excel_template, "template.xlsx", icon=icon, on_click="ignore")
        st.download_button("CSV template", csv_template, "template.zip", icon=icon, on_click="ignore")
    offer_to_go_back(visit, "upload")
    show_what_is_kept(visit)


def _show_work(visit: Visit, work: Work) -> None:
    upload = read(work)
    if visit.search.opened is not None:
        st.success("The saved run is open, with its settings and moves. **Run the search** to play it.")
    elif work.origin is Origin.SAVED and not work.revision:
        st.success("The saved allocation is open, as it was left.")
    elif not upload.files and work.state_in_hand.answers and not work.history.has_decisions_on_seats:
        st.info("Add your files. Your mapping or your earlier answers will be used to read them.")
    _list_files(work, upload)
    if upload.files:
        show_questions(work, upload)
    with st.container(horizontal=True, vertical_alignment="center"):
        show_undo_and_redo(work)
        if upload.mapping:
            st.download_button(
                "Save the mapping",
                upload.mapping,
                f"{PurePath(upload.files[0].name).stem}.mapping.json",
                help="Saves these roles and answers. Upload it with your next export to read that in the same way.",
                icon=":material/download:",
                type="tertiary",
                on_click="ignore",
            )
        if upload.files:
            hint = "Sets this allocation aside, so that the next files start a new one."
            st.button("Start with other files", type="tertiary", help=hint, on_click=on_work(work, _start_another))
    if upload.files:
        _show_reading_controls(work, upload)


def _list_files(work: Work, upload: Upload) -> None:
    with st.container(gap=None, key="files"):
        for file in upload.files:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                size = f"{max(len(file.content) // 1000, 1):,} kB"
                st.markdown(f":material/description: **{literal(file.name)}** {size}", width="stretch")
                # The key changes with each revision, which closes the popover once it has been used.
                with st.popover("Replace", type="tertiary", key=events.key_of("replace", file.name, work.revision)):
                    st.file_uploader(
                        literal(f"The file to use in place of {file.name}"),
                        width=360,
                        **receiving.file_box(events.key_of("instead", file.name), partial(_replace, work, file.name)),
                    )
                remove = on_work(work, partial(receiving.remove, file.name))
                st.button("Remove", key=events.key_of("remove", file.name), type="tertiary", on_click=remove)


def _replace(work: Work, name: str, files: list[File]) -> None:
    on_work(work, partial(receiving.replace, name, files[0]))()


def _start_another(visit: Visit, _: Work) -> None:
    visit.turn_to(Work(History.start(), Origin.FILES))


def _show_reading_controls(work: Work, upload: Upload) -> None:
    attempt, options = upload.attempt, upload.options
    for index, (table, plan) in enumerate(zip(attempt.tables, attempt.plans, strict=False)):
        SheetCard(work, upload, index, table, plan).show(expanded=index < _EXPANDED_TABLES and plan.layout != "skip")
    if isinstance(attempt.found, Instance):
        warnings = attempt.found.warnings[:_WARNINGS_SEARCHED]
        lacks_capacities = any(warning.startswith("No capacit") for warning in warnings)
        has_typed_capacities = options.capacity is not None or bool(options.capacities)
        show_capacities(work, upload, attempt.found, expanded=lacks_capacities or has_typed_capacities)
    a_fault_names_an_option = any("the option" in fault for fault in attempt.faults if not is_question(fault))
    show_options(work, upload, expanded=a_fault_names_an_option)


def _paste(visit: Visit) -> None:
    """Request that the text in the paste box be added as a file, and empty the box."""
    if text := st.session_state.get(_PASTE_BOX, "").strip("\n"):
        work = visit.desk.with_files
        taken = {file.name for file in work.state_in_hand.files} if work else set()
        names = (_PASTED_FILE_NAME if number == 1 else f"{_PASTED_FILE_NAME} {number}" for number in count(1))
        file = File(next(name for name in names if name not in taken), text.encode())
        events.request(partial(_add_pasted, file))
        st.session_state[_PASTE_BOX] = ""


def _add_pasted(file: File, visit: Visit) -> None:
    """Add the pasted cells as a file, unless a second click has already added the same cells."""
    work = visit.desk.with_files
    if work is None or all(other.content != file.content for other in work.state_in_hand.files):
        receiving.add([file], visit)
