"""Making a handout from the Learn page."""

import streamlit as st

from tbls_core.teaching.exercises import MAX_EXERCISE
from tbls_ui.learn.lessons import LESSONS
from tbls_ui.printing.handout import MOST_OF_EACH, handout
from tbls_ui.shell.session import kept


def offer_handout() -> None:
    with st.sidebar.expander("Print a handout"):
        topics = st.multiselect(
            "Lessons",
            list(LESSONS),
            format_func=lambda topic: LESSONS[topic].title,
            placeholder="All",
            **kept("handout.lessons", []),
        ) or list(LESSONS)
        count = st.number_input("Exercises for each", 1, MOST_OF_EACH, **kept("handout.count", 1))
        hint = "Another number gives other exercises."
        first = st.number_input("First number", 0, MAX_EXERCISE - MOST_OF_EACH, help=hint, **kept("handout.first", 1))
        st.download_button(
            "The exercises",
            lambda: handout(topics, count, first).sheet,
            "exercises.html",
            icon=":material/download:",
            on_click="ignore",
        )
        st.download_button(
            "The answer key",
            lambda: handout(topics, count, first).key,
            "exercises-key.html",
            icon=":material/download:",
            on_click="ignore",
        )
