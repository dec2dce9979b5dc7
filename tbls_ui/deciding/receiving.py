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

    def hear() -> None:
        value = st.session_state[key]
        new = [each for each in (value if isinstance(value, list) else [value]) if each and each.file_id not in taken]
        taken.update(each.file_id for each in new)
        if new:
            receive([File(one_line(each.name), each.getvalue()) for each in new])

    return {"key": key, "on_change": hear}


def add(files: Sequence[File], visit: Visit) -> None:
    """Files add up. One that holds both sides by itself starts another allocation, and sets this one aside."""
    if saved := [file for file in files if _is_saved(file)]:
        if len(files) > 1:
            raise InputError(f"{saved[0].name} holds everything, so it cannot be read together with other files.")
        _open_saved(saved[0], visit)
        return
    lists = [file for file in files if not is_mapping(file.content)]
    mappings = [
        Answer(answers_of(for_other_files(read_mapping(file.content))), f"Used the mapping {file.name}")
        for file in files
        if is_mapping(file.content)
    ]
    work = visit.desk.with_files
    if work and len(files) == len(lists) == 1 and _is_a_newer_export(lists[0], work):
        renew(lists, visit, work)
        return
    if work is None or _starts_another(lists, work):
        work = Work(History.start(), Origin.FILES)
    added = [read(work).adding(lists)] if lists else []
    take(visit, work, [*added, *mappings[-1:]])


def renew(files: Sequence[File], visit: Visit, work: Work) -> None:
    """Each takes the place of the file that has its columns. The step waits for the organiser's word."""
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
    if _is_saved(file) or is_mapping(file.content):
        raise InputError(f"{file.name} cannot take the place of {name}. Put it in the box for new files.")
    if any(each.name == name for each in work.state_in_hand.files):
        take(visit, work, read(work).replacing(name, file, is_late=work.history.state.announced_on is not None))


def remove(name: str, visit: Visit, work: Work) -> None:
    if any(each.name == name for each in work.state_in_hand.files):
        take(visit, work, read(work).removing(name))


def _is_saved(file: File) -> bool:
    return looks_like_an_allocation(file.content) or looks_like_a_run(file.content)


def _is_a_newer_export(file: File, work: Work) -> bool:
    """Before anything is decided on seats, a second file with the same columns holds more people."""
    if not work.history.has_decisions_on_seats:
        return False
    return any(each.name == file.name for each in work.state_in_hand.files) or read(work).has_the_columns_of(file)


def _starts_another(files: Sequence[File], work: Work) -> bool:
    old = work.state_in_hand.files
    if not old:
        return work.history.data is not None and not work.pending  # a saved run, or a saved allocation with no files
    if not files:
        return False
    is_alone = len(old) == 1 and not read(work).tops and not old[0].name.lower().endswith(_TABLES)
    if is_alone and (read(work).data is None or is_whole(old[0], PAGE_LIMITS)):
        return True
    large = is_large([file.content for file in files])
    return in_turn(large, "Reading", lambda: any(is_whole(file, PAGE_LIMITS) for file in files))


def _open_saved(file: File, visit: Visit) -> None:
    opening = partial(open_sources, [Source(file.content, file.name)], ReadOptions(), PAGE_LIMITS)
    try:
        found = in_turn(is_large([file.content]), "Reading", opening)[0].whole
    except InputError as error:
        raise InputError(*(each if file.name in each else f"{file.name}: {each}" for each in error.faults)) from None
    if isinstance(found, Result):
        history = History.start(found.instance, found.settings, found.moves)
        history = history.with_record(Record.of(found, Terms(keep=found.keep)))
    elif isinstance(found, History):
        history = found
    else:
        raise InputError(f"{file.name} is neither a saved allocation nor a saved run, though it says so.")
    require_playable_history(history)
    visit.turn_to(Work(history, Origin.SAVED, method_revision=1, saved_revision=0))
    if isinstance(found, Result):
        visit.search.opened = found
        visit.search.start_at()


def request_adding(files: list[File]) -> None:
    events.request(partial(add, files))
