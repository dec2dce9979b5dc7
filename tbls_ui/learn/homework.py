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

MOST_EXERCISES = 3000  # on all the sheets together

_MADE = "homework.made"
_QUICK_EXERCISES = 100  # more than these take their turn with other visitors' heavy work
_REPEATS = {"": "Leave it to me", "first": "Mark the first", "last": "Mark the last"}
_MOST_LISTED = 50


class _Order(NamedTuple):
    """All that decides the sheets."""

    students: list[Student]
    secret: str
    chosen: list[Numbered]
    title: str


class _Made(NamedTuple):
    order: _Order
    sheets: bytes
    archive: bytes
    key: bytes
    token: str


def set_homework() -> None:
    st.markdown("Each student gets a different sheet, with exercises that no number in the lessons gives.")
    given, settings = st.columns(2, gap="medium")
    with given:
        students = _class_list()
    with settings:
        hint = "The same word gives each student the same sheet again. Keep it from the students."
        secret = st.text_input("Secret word", autocomplete="off", help=hint, **kept("homework.secret", ""))
        title = st.text_input("Title", max_chars=100, **kept("homework.title", USUAL_TITLE))
        order = _Order(students, secret.strip(), choose_exercises("homework"), title.strip() or USUAL_TITLE)
    made: _Made | None = st.session_state.get(_MADE)
    if st.button("Make the sheets", type="primary") and (made is None or made.order != order):
        if fault := _fault_of(order):
            st.error(fault)
        else:
            made = in_turn(_exercises_in(order) > _QUICK_EXERCISES, "Making the sheets", lambda: _make(order))
    if made is not None and made.order == order:
        _offer(made)


def _class_list() -> list[Student]:
    hint = "CSV or a workbook, with a row for each student: a name, and an ID or e-mail address if you have them."
    source = kept_upload("Class list", hint, "homework.class")
    if source is None:
        typed = st.text_area("Or type the names, one on each line", height=230, **kept("homework.names", ""))
        source = Source(typed, "The list") if typed.strip() else None
    if source is None:
        return []
    try:
        students = read_class(_table(source, "class list"))
    except InputError as error:
        st.error(f"The class list cannot be used.\n\n{bullets(error.summary())}")
        return []
    st.caption(literal(f"{counted(len(students), 'student')}: {some([str(each) for each in students], 3)}."))
    return students


def _exercises_in(order: _Order) -> int:
    return len(order.students) * len(order.chosen)


def _fault_of(order: _Order) -> str:
    if not order.students:
        return "Give a class list first."
    if not order.secret:
        return "Enter a secret word first."
    if _exercises_in(order) > MOST_EXERCISES:
        return (
            f"That would be {_exercises_in(order):,} exercises, and this page makes up to {MOST_EXERCISES:,}. "
            "Choose fewer lessons, or use `tbls handout`."
        )
    return ""


def _make(order: _Order) -> _Made:
    progress, sheets = st.empty(), []
    for sheet in make_sheets(order.students, order.secret, order.chosen):
        sheets.append(sheet)
        progress.progress(len(sheets) / len(order.students), f"{len(sheets):,} of {len(order.students):,} sheets")
    pages, archive = homework(sheets, order.title).encode(), homework_archive(sheets, order.title)
    made = st.session_state[_MADE] = _Made(order, pages, archive, write_key(sheets, order.chosen), uuid4().hex)
    progress.empty()
    return made


def _offer(made: _Made) -> None:
    questions = len(made.order.chosen)
    with st.container(key="made"):
        with st.container(horizontal=True):
            offer_download("All the sheets, to print", made.sheets, "homework.html")
            offer_download("A file for each student", made.archive, "homework.zip")
            offer_download("The key", made.key, "homework-key.csv")
        fields = "Question 1" if questions == 1 else f"Question 1 to Question {questions}"
        st.success(
            f"**{counted(len(made.order.students), 'sheet')} of {counted(questions, 'exercise')}.** Keep the key for "
            f"marking. Collect the answers with any form that asks for Name, Sheet code and {fields}."
        )
        bring_into_view("made", made.token)


def mark_homework() -> None:
    one, other = st.columns(2, gap="medium")
    with one:
        hint = "As Google Forms, Microsoft Forms or Moodle exports them: a row for each response."
        answers = kept_upload("The answers", hint, "homework.answers")
    with other:
        key = kept_upload("The key", "The CSV file that was made with the sheets.", "homework.key")
    if answers is None or key is None:
        st.info("Upload the table of answers, and the key that was made with the sheets.")
        return
    repeats = st.radio(
        "If someone responded again, with different answers",
        list(_REPEATS),
        format_func=_REPEATS.__getitem__,
        horizontal=True,
        **kept("homework.repeats", ""),
    )
    try:
        tables = _table(answers, "answers"), _table(key, "key")
        marks = visit().memo.remember(
            "homework marks",
            (answers, key, repeats),
            lambda: in_turn(
                is_large([answers.content]), "Marking", lambda: mark(tables[0], read_key(tables[1]), repeats or None)
            ),
        )
    except InputError as error:
        st.error(f"Nothing could be marked.\n\n{bullets(error.summary())}")
        return
    _show_marks(marks)


def _show_marks(marks: Marks) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{marks.summary()}**", width="content")
        offer_download("The marks", marks.csv().encode("utf-8-sig"), "marks.csv")  # Excel needs the byte-order mark
    if marks.to_settle:
        advice = "Correct these in the table of answers, and upload it again."
        st.warning(f"**Not marked.** {advice}\n\n{_listed(marks.to_settle)}")
    missing = [f"No response from {joined(marks.missing)}."] if marks.missing else []
    if missing or marks.remarks:
        st.info(_listed([*missing, *marks.remarks]))
    with st.container(key="marks"):
        show_wrapped(marks.brief_rows())
    st.caption(literal(marks.reading))


def _listed(lines: list[str]) -> str:
    more = [f"The download has {len(lines) - _MOST_LISTED:,} more."] if len(lines) > _MOST_LISTED else []
    return bullets([*lines[:_MOST_LISTED], *more])


def _table(source: Source, what: str) -> Table:
    def read() -> OpenedTable:
        return in_turn(is_large([source.content]), f"Reading the {what}", lambda: open_table(source))

    table, notes = visit().memo.remember(f"homework {what}", source, read)
    for note in notes:
        st.caption(literal(note.replace("set the option encoding", "save it as UTF-8, or as a workbook")))
    return table
