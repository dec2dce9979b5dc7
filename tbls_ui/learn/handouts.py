"""Making a handout from the Learn page."""

from functools import lru_cache

import streamlit as st

from tbls_core.teaching.exercises import MAX_EXERCISE, MOST_OF_EACH, Numbered, numbered
from tbls_ui.learn.lessons import LESSONS
from tbls_ui.printing.handout import handout
from tbls_ui.shell.session import kept

_shared_handout = lru_cache(maxsize=8)(handout)


@st.fragment  # so that the lesson is not drawn again
def offer_handout() -> None:
    """The files are made when this opens. Streamlit drops a file made on the click, if a run has just ended."""
    section = st.expander("Print a handout", key="handout", on_change="rerun")
    if not section.open:
        return
    with section:
        chosen = tuple(choose_exercises("handout"))
    is_new = st.session_state.get("handout.made") != chosen
    downloads = section.empty() if is_new else section  # buttons that are not replaced lose no click
    if is_new:
        downloads.caption("Making the exercises…")  # or the buttons would meanwhile give the ones before
    made = _shared_handout(chosen)
    st.session_state["handout.made"] = chosen
    with downloads.container():
        offer_download("The exercises", made.sheet.encode(), "exercises.html")
        offer_download("The answer key", made.key.encode(), "exercises-key.html")


def choose_exercises(key: str) -> list[Numbered]:
    topics = st.multiselect(
        "Lessons",
        list(LESSONS),
        format_func=lambda topic: LESSONS[topic].title,
        placeholder="All",
        **kept(f"{key}.lessons", []),
    )
    count = st.number_input("Exercises for each", 1, MOST_OF_EACH, **kept(f"{key}.count", 1))
    hint = "Another number gives other exercises."
    first = st.number_input("First number", 0, MAX_EXERCISE - MOST_OF_EACH, help=hint, **kept(f"{key}.first", 1))
    return numbered(topics or list(LESSONS), count, first)


def offer_download(label: str, content: bytes, file_name: str) -> None:
    st.download_button(label, content, file_name, icon=":material/download:", on_click="ignore")
