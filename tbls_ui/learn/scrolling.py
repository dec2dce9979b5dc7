"""Scrolling the Learn page to what a click has produced, which Streamlit leaves wherever the page happened to be."""

from pathlib import Path

import streamlit as st

_SCROLLER = st.components.v2.component(
    "tbls_scroller", js=Path(__file__).with_name("scrolling.js").read_text(encoding="utf-8")
)


def start_at_the_top(topic: str) -> None:
    """When the topic has changed. On a phone, choosing a lesson also folds the menu."""
    _SCROLLER(key="scroller-lesson", data={"topic": topic})


def bring_into_view(container_key: str, token: str) -> None:
    """Once for each token."""
    _SCROLLER(key=f"scroller-{container_key}", data={"container": container_key, "token": token})
