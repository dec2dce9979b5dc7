"""The set-up that every page begins with."""

from html import escape
from pathlib import Path

import streamlit as st

from tbls_ui.session import Visit, title_of, visit

HOME, INSTANCE, SEARCH, RESULTS = "streamlit_app.py", "pages/1_Instance.py", "pages/2_Search.py", "pages/3_Results.py"

_MENU = (
    (HOME, "Home", ":material/home:"),
    (INSTANCE, "Instance", ":material/list_alt:"),
    (SEARCH, "Search", ":material/play_circle:"),
    (RESULTS, "Results", ":material/task_alt:"),
)


def set_up(title: str) -> Visit:
    # An emoji, because the browser would fetch a Material icon for the tab from the internet.
    st.set_page_config(page_title=f"{title} · TBLS", page_icon="🔗", layout="wide", initial_sidebar_state=260)
    st.html(Path(__file__).with_name("page.css"))
    with st.sidebar.container(gap="xsmall"):
        for script, label, icon in _MENU:
            st.page_link(script, label=label, icon=icon)
    visit().page = title
    return visit()


def heading(page: str) -> None:
    """The page's name and the instance it is about, on one line."""
    instance = visit().instance
    st.html(
        f'<div class="tb-page-heading"><h1>{page}: <bdi>{escape(title_of(instance))}</bdi></h1>'
        f"<span>{escape(instance.outline())}</span></div>"
    )
