"""The Homework page: making a sheet for each student, and marking their answers."""

from typing import NamedTuple
from uuid import uuid4

import streamlit as st

from tbls_core.files.sources import Source
from tbls_core.files.tables.cells import Table
from tbls_core.model.errors import InputError
from tbls_core.model.words import counted, joined, some
from tbls_core.teaching.exercises import Numbered
from tbls_core.teaching.homework.class_list import Student, read_class
from tbls_core.teaching.homework.key import read_key, write_key
from tbls_core.teaching.homework.marks import Marks, mark
from tbls_core.teaching.homework.sheets import make_sheets
from tbls_core.teaching.homework.tables import OpenedTable, open_table
from tbls_ui.learn.handouts import choose_exercises, offer_download
from tbls_ui.learn.kept_upload import kept_upload
from tbls_ui.learn.scrolling import bring_into_view
from tbls_ui.printing.handout import USUAL_TITLE, homework, homework_archive
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.session import kept, visit
from tbls_ui.shell.wrapped import show_wrapped

_MAX_EXERCISES = 3000  # on all the sheets together
_MAX_EXERCISES_WITHOUT_QUEUING = 100  # more than these take their turn with other visitors' heavy work
_MAX_NOTES_SHOWN = 50  # the download has them all
_NAMES_IN_PREVIEW = 3

_FILES_KEY = "homework.made"  # in the session state
_REPEAT_LABELS = {"": "Do not mark yet", "first": "Mark the first", "last": "Mark the last"}


class _Request(NamedTuple):
    """Everything that decides the sheets."""

    students: list[Student]
    secret: str
    chosen: list[Numbered]
    title: str

    @property
    def exercise_count(self) -> int:
        return len(self.students) * len(self.chosen)


class _Files(NamedTuple):
    """The downloads that were made for a request."""

    request: _Request
    sheets: bytes  # one HTML file with every sheet
    archive: bytes  # a zip with a file for each sheet
    key: bytes
    token: str  # new each time, so that the page scrolls to the downloads once


def set_homework() -> None:
    """Draw the tab that turns a class list and a secret word into sheets and their key."""
    st.markdown("Each student gets a different sheet. Its exercises cannot be looked up in the lessons.")
    class_column, settings_column = st.columns(2, gap="medium")
    with class_column:
        students = _ask_for_class_list()
    with settings_column:
        hint = "The same word gives each student the same sheet again. Do not tell the students."
        secret = st.text_input("Secret word", autocomplete="off", help=hint, **kept("homework.secret", ""))
        title = st.text_input("Title", max_chars=100, **kept("homework.title", USUAL_TITLE))
        request = _Request(students, secret.strip(), choose_exercises("homework"), title.strip() or USUAL_TITLE)

    files: _Files | None = st.session_state.get(_FILES_KEY)
    if files is not None and files.request != request:
        files = None  # they are out of date
    if st.button("Make the sheets", type="primary") and files is None:
        if fault := _fault_in(request):
            st.error(fault)
        else:
            is_heavy = request.exercise_count > _MAX_EXERCISES_WITHOUT_QUEUING
            files = in_turn(is_heavy, "Making the sheets", lambda: _make_files(request))
    if files is not None:
        _offer_files(files)


def _ask_for_class_list() -> list[Student]:
    """Take the class from an upload or from typed names. It is empty if there is none, or if it cannot be read."""
    hint = "CSV or a workbook, with a row for each student: a name, and an ID or e-mail address if you have them."
    source = kept_upload("Class list", hint, "homework.class")
    if source is None:
        typed = st.text_area("Or type the names, one on each line", height=230, **kept("homework.names", ""))
        if not typed.strip():
            return []
        source = Source(typed, "The list")
    try:
        students = read_class(_read_table(source, "class list"))
    except InputError as error:
        st.error(f"The class list cannot be used.\n\n{bullets(error.summary())}")
        return []
    preview = some([str(student) for student in students], _NAMES_IN_PREVIEW)
    st.caption(literal(f"{counted(len(students), 'student')}: {preview}."))
    return students


def _fault_in(request: _Request) -> str | None:
    """Why the sheets cannot be made, or ``None`` if they can."""
    if not request.students:
        return "Upload or type a class list first."
    if not request.secret:
        return "Enter a secret word first."
    if request.exercise_count > _MAX_EXERCISES:
        return (
            f"That would be {request.exercise_count:,} exercises, and this page makes up to {_MAX_EXERCISES:,}. "
            "Choose fewer lessons, or use the command `tbls handout`."
        )
    return None


def _make_files(request: _Request) -> _Files:
    """Make the downloads, with a progress bar, and keep them in the session state."""
    progress, total = st.empty(), len(request.students)
    sheets = []
    for sheet in make_sheets(request.students, request.secret, request.chosen):
        sheets.append(sheet)
        progress.progress(len(sheets) / total, f"{len(sheets):,} of {total:,} sheets")
    files = _Files(
        request,
        sheets=homework(sheets, request.title).encode(),
        archive=homework_archive(sheets, request.title),
        key=write_key(sheets, request.chosen),
        token=uuid4().hex,
    )
    st.session_state[_FILES_KEY] = files
    progress.empty()
    return files


def _offer_files(files: _Files) -> None:
    sheets, questions = len(files.request.students), len(files.request.chosen)
    with st.container(key="made"):
        with st.container(horizontal=True):
            offer_download("All the sheets, to print", files.sheets, "homework.html")
            offer_download("A file for each student", files.archive, "homework.zip")
            offer_download("The key", files.key, "homework-key.csv")
        fields = "Question 1" if questions == 1 else f"Question 1 to Question {questions}"
        st.success(
            f"**{counted(sheets, 'sheet')} of {counted(questions, 'exercise')}.** Keep the key for "
            f"marking. Collect the answers with any form that asks for Name, Sheet code and {fields}."
        )
        bring_into_view("made", files.token)


def mark_homework() -> None:
    """Draw the tab that turns a form's export and the key into marks."""
    answers_column, key_column = st.columns(2, gap="medium")
    with answers_column:
        hint = "The table that Google Forms, Microsoft Forms or Moodle exports, with a row for each response."
        answers = kept_upload("The answers", hint, "homework.answers")
    with key_column:
        key = kept_upload("The key", "The CSV file that was made with the sheets.", "homework.key")
    if answers is None or key is None:
        st.info("Upload the table of answers, and the key that was made with the sheets.")
        return
    repeats = st.radio(
        "If a student responded more than once, with different answers",
        list(_REPEAT_LABELS),
        format_func=lambda choice: _REPEAT_LABELS[choice],
        horizontal=True,
        **kept("homework.repeats", ""),
    )
    try:
        marks = _cached_marks(answers, key, repeats)
    except InputError as error:
        st.error(f"Nothing could be marked.\n\n{bullets(error.summary())}")
        return
    _show_marks(marks)


def _cached_marks(answers: Source, key: Source, repeats: str) -> Marks:
    answers_table, key_table = _read_table(answers, "answers"), _read_table(key, "key")

    def compute() -> Marks:
        return mark(answers_table, read_key(key_table), repeats or None)

    def compute_in_turn() -> Marks:
        return in_turn(is_large([answers.content]), "Marking", compute)

    return visit().memo.remember("homework marks", (answers, key, repeats), compute_in_turn)


def _show_marks(marks: Marks) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{marks.summary()}**", width="content")
        offer_download("The marks", marks.csv().encode("utf-8-sig"), "marks.csv")  # Excel needs the byte-order mark
    if marks.to_settle:
        advice = "Correct these in the table of answers, and upload it again."
        st.warning(f"**Not marked.** {advice}\n\n{_first_few_bullets(marks.to_settle)}")
    missing = [f"No response from {joined(marks.missing)}."] if marks.missing else []
    if notes := missing + marks.remarks:
        st.info(_first_few_bullets(notes))
    with st.container(key="marks"):
        show_wrapped(marks.brief_rows())
    st.caption(literal(marks.reading))


def _first_few_bullets(notes: list[str]) -> str:
    shown = notes[:_MAX_NOTES_SHOWN]
    if len(notes) > len(shown):
        shown.append(f"The download has {len(notes) - len(shown):,} more.")
    return bullets(shown)


def _read_table(source: Source, role: str) -> Table:
    """Open a file once for the visit, and show the notes on how it was read. ``role`` is what the page calls it."""

    def read() -> OpenedTable:
        return in_turn(is_large([source.content]), f"Reading the {role}", lambda: open_table(source))

    table, notes = visit().memo.remember(f"homework {role}", source, read)
    for note in notes:
        # The reader's advice is meant for the command. This page has no option for the encoding.
        st.caption(literal(note.replace("set the option encoding", "save it as UTF-8, or as a workbook")))
    return table
