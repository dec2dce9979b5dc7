"""Short lessons, each with an exercise."""

import streamlit as st

from tbls_ui.learn.exercise import show_exercise
from tbls_ui.learn.lessons import LESSONS
from tbls_ui.shell import page
from tbls_ui.shell.session import LESSON, kept

page.set_up("Learn")

topic = st.sidebar.radio(
    "Lesson", list(LESSONS), format_func=lambda topic: LESSONS[topic].title, **kept(LESSON, next(iter(LESSONS)))
)
lesson = LESSONS[topic]

page.title_line(f"Learn: {lesson.title}", f"Lesson {list(LESSONS).index(topic) + 1} of {len(LESSONS)}")
st.markdown(lesson.text)
lesson.show()
show_exercise(topic)
