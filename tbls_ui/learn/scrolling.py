"""Scrolling the page to what a click has produced. Streamlit itself leaves the page where it was."""

from pathlib import Path

import streamlit as st

_SCROLLER = st.components.v2.component(
    "tbls_scroller", js=Path(__file__).with_name("scrolling.js").read_text(encoding="utf-8")
)


def start_at_the_top(topic: str) -> None:
    """Scroll to the top if the lesson has changed. On a phone, choosing a lesson also folds the sidebar."""
    _SCROLLER(key="scroller-lesson", data={"topic": topic})


def bring_into_view(container_key: str, token: str) -> None:
    """Scroll to the container that has this key. It happens once for each ``token``, however often the page runs."""
    _SCROLLER(key=f"scroller-{container_key}", data={"container": container_key, "token": token})
