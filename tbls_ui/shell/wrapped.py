"""A table whose cells wrap, for rows that hold sentences."""

from typing import Any

import streamlit as st

from tbls_ui.shell.markup import table_html

_MOST_ROWS, _ROWS_WITHOUT_SCROLLING = 300, 13


def show_wrapped(rows: list[list[Any]]) -> None:
    """The first row is the header."""
    header, *body = rows
    with st.container(height=420 if len(body) > _ROWS_WITHOUT_SCROLLING else "content", border=False):
        st.html(table_html(header, body[:_MOST_ROWS]))
    if len(body) > _MOST_ROWS:
        st.caption(f"These are the first {_MOST_ROWS} of {len(body):,}.")
