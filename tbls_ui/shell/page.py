"""The set-up that every page begins with."""

from html import escape
from pathlib import Path

import streamlit as st

from tbls_ui.shell import browser_copy, warm_up
from tbls_ui.shell.events import carry_out_requests
from tbls_ui.shell.leaving import watch_for_leaving
from tbls_ui.shell.link import UNSAVED, keep_address, open_link
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.session import Arrival, Visit, visit
from tbls_ui.shell.settings_form import follow_the_history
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
    """Draw the menu, carry out what clicks have asked for, and return the visitor's state."""
    # An emoji, because the browser would fetch a Material icon for the tab from the internet.
    st.set_page_config(page_title=f"{title} · TBLS", page_icon="🔗", layout="wide", initial_sidebar_state=260)
    st.html(Path(__file__).with_name("page.css"))
    with st.sidebar.container(gap="xsmall"):
        for script, label, icon in _MENU:
            st.page_link(script, label=label, icon=icon)
    warm_up.start()
    current = visit()
    watch_for_leaving(current)
    with st.container(key="arrival"):
        if not current.page:
            open_link(current)
        current.page, current.has_just_come = title, current.page != title
        with st.container(key="waiting-for-requests"):
            carry_out_requests(current)
        if current.goes_to_the_files:
            current.goes_to_the_files = False
            st.switch_page(INSTANCE)
        follow_the_history(current)
        keep_address(current, browser_copy.is_kept(current))
        browser_copy.keep_in_the_browser(current)
        with st.container(horizontal=True, vertical_alignment="center"):
            _greet(current)
    return current


def _greet(current: Visit) -> None:
    """Offer to resume, and say what the address could not restore. Learn leaves that out: its links are for sharing."""
    arrival = current.arrival
    lost = [] if current.page == "Learn" else arrival.not_restored
    is_for_organisers = current.page in ("Home", "Instance", "Results")
    if browser_copy.has_an_offer(current) and (is_for_organisers or "instance" in lost):
        browser_copy.offer_to_resume()
        lost = [name for name in lost if name != "instance"]
    if arrival.fault:
        st.error(arrival.fault)
    if lost:
        st.warning(
            f"An address cannot hold everything. **Not restored:**\n\n{bullets([UNSAVED[name] for name in lost])}"
        )
    if arrival.fault or lost:
        st.button("Dismiss", on_click=setattr, args=(current, "arrival", Arrival()))
    if current.page not in ("Instance", "Results"):  # which have a place for it, beside what was clicked
        show_refusal(current)


def show_refusal(current: Visit) -> None:
    """Show, once, why the last click changed nothing."""
    if current.refusal:
        st.error(f"Nothing was changed.\n\n{bullets(current.refusal)}")
        current.refusal = []


def heading(page: str) -> None:
    """Show the page's name and the instance that it is about, on one line."""
    current = visit()
    title = "Names hidden" if page == "Results" and current.history.hides_names else title_of(current.instance)
    title_line(f"{page}: {title}", current.instance.outline())
    if current.desk.waiting:
        st.warning("This is not your upload, which cannot be read yet. Settle its questions under **Instance**.")


def title_line(title: str, aside: str = "") -> None:
    st.html(f'<div class="tb-page-heading"><h1>{escape(title)}</h1><span>{escape(aside)}</span></div>')
