"""The colours and labels that the charts of Results share. Each colour is readable on light and on dark."""

from html import escape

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
