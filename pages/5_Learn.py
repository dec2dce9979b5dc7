"""Short lessons, each with an exercise."""

import streamlit as st

from tbls_ui.learn.exercise import show_exercise
from tbls_ui.learn.handouts import offer_handout
from tbls_ui.learn.lessons import LESSONS
from tbls_ui.learn.scrolling import start_at_the_top
from tbls_ui.shell import page
from tbls_ui.shell.session import LESSON, kept

page.set_up("Learn")

topic = st.sidebar.radio(
    "Lesson", list(LESSONS), format_func=lambda topic: LESSONS[topic].title, **kept(LESSON, next(iter(LESSONS)))
)
st.sidebar.page_link("pages/6_Homework.py", label="Set and mark homework", icon=":material/assignment:")
with st.sidebar:
    offer_handout()
start_at_the_top(topic)
lesson, at = LESSONS[topic], list(LESSONS).index(topic)
following = list(LESSONS)[(at + 1) % len(LESSONS)]

with st.container(horizontal=True, vertical_alignment="center", key="lesson-bar"):
    page.title_line(f"Learn: {lesson.title}", f"Lesson {at + 1} of {len(LESSONS)}")
    st.button("Present", key="present")  # the page's script hears this, since only a click may fill the screen
    label = "Next lesson" if at + 1 < len(LESSONS) else "First lesson"
    st.button(label, key=f"after.{topic}", on_click=st.session_state.update, args=({LESSON: following},))
st.markdown(lesson.text)
with st.container():  # so that the exercise keeps its place, and its answer, however the lesson grows
    lesson.show()
show_exercise(topic)
