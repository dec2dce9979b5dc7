"""Homework with a sheet for each student, and its marking. Learn links to it."""

import streamlit as st

from tbls_ui.learn.homework import mark_homework, set_homework
from tbls_ui.shell import page

page.set_up("Homework")
page.title_line("Homework")

setting, marking = st.tabs(["Set homework", "Mark the answers"])
with setting:
    set_homework()
with marking:
    mark_homework()
