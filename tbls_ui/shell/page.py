"""The set-up that every page begins with."""

from html import escape
from pathlib import Path

import streamlit as st

from tbls_ui.shell import warm_up
from tbls_ui.shell.link import keep_address, open_link
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.session import Visit, stop_when_gone, visit
from tbls_ui.wording.results import title_of

HOME, INSTANCE, SEARCH, RESULTS = "streamlit_app.py", "pages/1_Instance.py", "pages/2_Search.py", "pages/3_Results.py"
COMPARE, LEARN = "pages/4_Compare.py", "pages/5_Learn.py"

_MENU = (
    (HOME, "Home", ":material/home:"),
    (INSTANCE, "Instance", ":material/list_alt:"),
    (SEARCH, "Search", ":material/play_circle:"),
    (RESULTS, "Results", ":material/task_alt:"),
    (COMPARE, "Compare", ":material/leaderboard:"),
    (LEARN, "Learn", ":material/school:"),
)


def set_up(title: str) -> Visit:
    # An emoji, because the browser would fetch a Material icon for the tab from the internet.
    st.set_page_config(page_title=f"{title} · TBLS", page_icon="🔗", layout="wide", initial_sidebar_state=260)
    st.html(Path(__file__).with_name("page.css"))
    with st.sidebar.container(gap="xsmall"):
        for script, label, icon in _MENU:
            st.page_link(script, label=label, icon=icon)
    warm_up.start()
    current = visit()
    stop_when_gone(current)
    with st.container(key="arrival", horizontal=True, vertical_alignment="center"):
        if not current.page:
            open_link(current)
        current.page = title
        keep_address(current)
        _report_on_the_link(current)
    return current


def _report_on_the_link(current: Visit) -> None:
    """It stays until it is dismissed. A lesson, whose link is for sharing, has no use for what was left behind."""
    if current.link_fault:
        st.error(current.link_fault)
    if lost := current.not_restored if current.page != "Learn" else []:
        st.warning(f"An address cannot hold everything. **Not restored:**\n\n{bullets(lost)}")
    if current.link_fault or lost:
        st.button("Dismiss", on_click=current.forget_the_link)


def heading(page: str) -> None:
    """The page's name and the instance it is about, on one line."""
    instance = visit().instance
    title_line(f"{page}: {title_of(instance)}", instance.outline())
    if visit().upload.waiting:
        st.warning("This is not your upload, which cannot be read yet. Settle its questions under **Instance**.")


def title_line(title: str, aside: str = "") -> None:
    st.html(f'<div class="tb-page-heading"><h1>{escape(title)}</h1><span>{escape(aside)}</span></div>')
