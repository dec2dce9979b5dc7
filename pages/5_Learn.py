"""The Learn page: short lessons, each of which ends in an exercise."""

import streamlit as st

from tbls_ui.learn.exercise import show_exercise
from tbls_ui.learn.handouts import offer_handout
from tbls_ui.learn.lessons import LESSONS
from tbls_ui.learn.scrolling import start_at_the_top
from tbls_ui.shell import page
from tbls_ui.shell.session import LESSON, kept

page.set_up("Learn")

topics = list(LESSONS)
topic = st.sidebar.radio("Lesson", topics, format_func=lambda topic: LESSONS[topic].title, **kept(LESSON, topics[0]))
st.sidebar.page_link("pages/6_Homework.py", label="Set and mark homework", icon=":material/assignment:")
with st.sidebar:
    offer_handout()
start_at_the_top(topic)

lesson = LESSONS[topic]
number = topics.index(topic) + 1
if number < len(topics):
    next_label, next_topic = "Next lesson", topics[number]
else:
    next_label, next_topic = "First lesson", topics[0]

with st.container(horizontal=True, vertical_alignment="center", key="lesson-bar"):
    page.title_line(f"Learn: {lesson.title}", f"Lesson {number} of {len(topics)}")
    # JavaScript handles this button, because a browser goes full screen only in direct answer to a click.
    st.button("Present", key="present")
    st.button(next_label, key=f"after.{topic}", on_click=st.session_state.update, args=({LESSON: next_topic},))
st.markdown(lesson.text)
with st.container():  # so that the exercise keeps its place, and its answer, however the lesson grows
    lesson.show()
show_exercise(topic)
