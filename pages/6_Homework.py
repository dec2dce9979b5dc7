"""The Homework page, which Learn links to: it makes a sheet for each student, and marks their answers."""

import streamlit as st

from tbls_ui.learn.homework import mark_homework, set_homework
from tbls_ui.shell import page

page.set_up("Homework")
page.title_line("Homework")

setting_tab, marking_tab = st.tabs(["Set homework", "Mark the answers"])
with setting_tab:
    set_homework()
with marking_tab:
    mark_homework()
