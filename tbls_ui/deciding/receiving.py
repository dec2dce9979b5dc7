"""Taking in files: each is added to the allocation in hand, replaces one of its files, or starts another."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Answer
from tbls_core.decisions.record import Record
from tbls_core.decisions.state import File
from tbls_core.decisions.terms import Terms
from tbls_core.experiments.instance_files import advice_on_separate_instances
from tbls_core.files.allocation_file import looks_like_an_allocation
from tbls_core.files.mapping import answers_of, for_other_files, is_mapping, read_mapping
from tbls_core.files.options import ReadOptions
from tbls_core.files.run_file import looks_like_a_run
from tbls_core.files.sources import Source, open_sources
from tbls_core.files.uploads import is_whole
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.errors import InputError
from tbls_core.runs.result import Result
from tbls_ui.deciding.steps import read, take
from tbls_ui.shell import events
from tbls_ui.shell.desk import Origin, Work
from tbls_ui.shell.limits import PAGE_LIMITS, require_playable_history
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import Visit

_TABLES = (".csv", ".tsv")


def file_box(name: str, receive: Callable[[list[File]], None]) -> dict[str, Any]:
    """The arguments for a ``st.file_uploader`` that hands over each file once, and is then empty again."""
    taken: set[str] = st.session_state.setdefault("files.taken", set())
    key = f"{name}.{len(taken)}"

    def on_change() -> None:
        value = st.session_state[key]
        uploads = value if isinstance(value, list) else [value]
        new = [upload for upload in uploads if upload and upload.file_id not in taken]
        taken.update(upload.file_id for upload in new)
        if new:
            receive([File(one_line(upload.name), upload.getvalue()) for upload in new])

    return {"key": key, "on_change": on_change}


def add(files: Sequence[File], visit: Visit) -> None:
    """Add the files to those in hand. One that holds both sides by itself starts another allocation instead.

    Raises ``InputError`` if a saved allocation or run comes together with other files, or cannot be opened.
    """
    if saved := [file for file in files if _is_saved(file)]:
        if len(files) > 1:
            raise InputError(f"{saved[0].name} holds everything, so it cannot be read together with other files.")
        _open_saved(saved[0], visit)
        return
    data_files = [file for file in files if not is_mapping(file.content)]
    mappings = [
        Answer(answers_of(for_other_files(read_mapping(file.content))), f"Used the mapping {file.name}")
        for file in files
        if is_mapping(file.content)
    ]
    work = visit.desk.with_files
    if work and len(files) == len(data_files) == 1 and _is_a_newer_export(data_files[0], work):
        renew(data_files, visit, work)
        return
    if work is None or _starts_another(data_files, work):
        work = Work(History.start(), Origin.FILES)
    added = [read(work).adding(data_files)] if data_files else []
    decisions = [*added, *mappings[-1:]]
    if len(data_files) > 1:
        together = read(work, work.state_in_hand.after(decisions))
        if together.data is None and not together.tops:  # tables may only have questions that a click settles
            _refuse_separate_instances(data_files)
    take(visit, work, decisions)


def _refuse_separate_instances(files: Sequence[File]) -> None:
    remedy = "Upload one of them here, or choose Several files on the Compare page."
    find_out = partial(advice_on_separate_instances, files, remedy, PAGE_LIMITS)
    if advice := in_turn(is_large([file.content for file in files]), "Reading", find_out):
        raise InputError(advice)


def renew(files: Sequence[File], visit: Visit, work: Work) -> None:
    """Put each newer export in place of the file that has its columns. The organiser must then confirm the step."""
    if saved := next((file for file in files if _is_saved(file) or is_mapping(file.content)), None):
        raise InputError(f"{saved.name} is not an export of responses. Upload it on the Instance page.")
    state, decisions = work.state_in_hand, []
    upload = read(work, state)
    for file in files:
        decisions += upload.renewing(file)
        if len(files) > 1:
            upload = read(work, state.after(decisions))
    take(visit, work, decisions)


def replace(name: str, file: File, visit: Visit, work: Work) -> None:
    """Put ``file`` in place of the work's file with this name. Nothing happens if that file is already gone.

    Raises ``InputError`` if the new file is a mapping, or a saved allocation or run.
    """
    if _is_saved(file) or is_mapping(file.content):
        raise InputError(f"{file.name} cannot take the place of {name}. Put it in the box for new files.")
    if _has_a_file_called(name, work):
        take(visit, work, read(work).replacing(name, file, is_late=work.history.state.announced_on is not None))


def remove(name: str, visit: Visit, work: Work) -> None:
    if _has_a_file_called(name, work):
        take(visit, work, read(work).removing(name))


def _has_a_file_called(name: str, work: Work) -> bool:
    return any(file.name == name for file in work.state_in_hand.files)


def _is_saved(file: File) -> bool:
    return looks_like_an_allocation(file.content) or looks_like_a_run(file.content)


def _is_a_newer_export(file: File, work: Work) -> bool:
    """Whether the file replaces one that the work has.

    Before anything is decided on seats it does not: a second file with the same columns then holds more people.
    """
    if not work.history.has_decisions_on_seats:
        return False
    return _has_a_file_called(file.name, work) or read(work).has_the_columns_of(file)


def _starts_another(files: Sequence[File], work: Work) -> bool:
    """Whether the files begin a new allocation, because either they or the work's own hold both sides already."""
    old = work.state_in_hand.files
    if not old:
        return work.history.data is not None and not work.pending  # a saved run, or a saved allocation with no files
    if not files:
        return False
    is_one_file_without_tables = len(old) == 1 and not read(work).tops and not old[0].name.lower().endswith(_TABLES)
    if is_one_file_without_tables and (read(work).data is None or is_whole(old[0], PAGE_LIMITS)):
        return True
    large = is_large([file.content for file in files])
    return in_turn(large, "Reading", lambda: any(is_whole(file, PAGE_LIMITS) for file in files))


def _open_saved(file: File, visit: Visit) -> None:
    """Open a saved allocation or run as a new work, and turn to it."""
    opening = partial(open_sources, [Source(file.content, file.name)], ReadOptions(), PAGE_LIMITS)
    try:
        opened = in_turn(is_large([file.content]), "Reading", opening)[0].whole
    except InputError as error:
        raise InputError(
            *(fault if file.name in fault else f"{file.name}: {fault}" for fault in error.faults)
        ) from None
    if isinstance(opened, Result):
        history = History.start(opened.instance, opened.settings, opened.moves)
        history = history.with_record(Record.of(opened, Terms(keep=opened.keep)))
    elif isinstance(opened, History):
        history = opened
    else:
        raise InputError(f"{file.name} is neither a saved allocation nor a saved run, though it says so.")
    require_playable_history(history)
    # The revisions say that the settings form must be set to the saved method, and that nothing is unsaved yet.
    visit.turn_to(Work(history, Origin.SAVED, method_revision=1, saved_revision=0))
    if isinstance(opened, Result):
        visit.search.opened = opened
        visit.search.start_at()


def request_adding(files: list[File]) -> None:
    """Request ``add`` for these files, from within a widget's callback."""
    events.request(partial(add, files))
