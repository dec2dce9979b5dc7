"""What the charts of Results share: colours that are readable on light and on dark, labels, and how they are shown."""

from html import escape

import plotly.graph_objects as go
import streamlit as st

GREY = "#7d8597"
ORANGE = "#d9801e"  # those without a partner, as in the graph
BLUE = "#2f7fc8"

_LONGEST_LABEL = 31  # characters
_FAINT_OPACITY = 0.4


def faint(colour: str) -> str:
    """
    >>> faint("#ff8000")
    'rgba(255, 128, 0, 0.4)'
    """
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red}, {green}, {blue}, {_FAINT_OPACITY})"


def label(name: str) -> str:
    """Return a name as a chart can show it: shortened, and escaped because Plotly reads HTML in labels."""
    shortened = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
    return escape(shortened, quote=False)


def show_chart(figure: go.Figure, name: str, alt: str, width: int | None = None) -> None:
    """Show a chart whose only tool saves it as SVG. ``name`` is its key and the file's name."""
    config = {
        "modeBarButtons": [["toImage"]],
        "displaylogo": False,
        "toImageButtonOptions": {"format": "svg", "filename": name},
    }
    figure.update_layout(dragmode=False).update_xaxes(fixedrange=True).update_yaxes(fixedrange=True)
    st.plotly_chart(figure, width=width or "stretch", key=name, config=config, alt=alt)
