"""The Learn page's section for printing a handout, and the controls that the Homework page shares with it."""

from functools import lru_cache

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.teaching.exercises import MAX_EXERCISE, MAX_PER_LESSON, Numbered, numbered
from tbls_ui.learn.lessons import LESSONS
from tbls_ui.printing.handout import handout
from tbls_ui.shell.session import kept

_cached_handout = lru_cache(maxsize=8)(handout)  # shared by all visitors: a handout has nothing of theirs in it


@st.fragment  # so that the lesson is not drawn again
def offer_handout() -> None:
    """Draw a folded section in which to choose exercises, and download them with their answer key.

    The files are made when the section opens, and not when a button is clicked. Streamlit drops a file that is made on
    the click if a run of the page has just ended.
    """
    section = st.expander("Print a handout", key="handout", on_change="rerun")
    if not section.open:
        return
    with section:
        chosen = tuple(choose_exercises("handout"))
    downloads: DeltaGenerator
    if st.session_state.get("handout.made") == chosen:
        downloads = section  # leave the buttons in place, since replacing them could lose a click
    else:
        downloads = section.empty()  # hide the old buttons, which would give the old exercises
        downloads.caption("Making the exercises…")
    pages = _cached_handout(chosen)
    st.session_state["handout.made"] = chosen
    with downloads.container():
        offer_download("The exercises", pages.sheet.encode(), "exercises.html")
        offer_download("The answer key", pages.key.encode(), "exercises-key.html")


def choose_exercises(key: str) -> list[Numbered]:
    """Draw the fields that choose lessons and exercise numbers, and return the choice. ``key`` prefixes their keys."""
    topics = st.multiselect(
        "Lessons",
        list(LESSONS),
        format_func=lambda topic: LESSONS[topic].title,
        placeholder="All",
        **kept(f"{key}.lessons", []),
    )
    per_lesson = st.number_input("Exercises for each lesson", 1, MAX_PER_LESSON, **kept(f"{key}.count", 1))
    first = st.number_input(
        "First exercise number",
        0,
        MAX_EXERCISE - MAX_PER_LESSON,
        help="Another number gives other exercises.",
        **kept(f"{key}.first", 1),
    )
    return numbered(topics or list(LESSONS), per_lesson, first)


def offer_download(label: str, content: bytes, file_name: str) -> None:
    """Draw a download button that does not run the page again."""
    st.download_button(label, content, file_name, icon=":material/download:", on_click="ignore")
