"""What a notebook shows of an instance or a result."""

from collections.abc import Iterable
from html import escape

ROWS_SHOWN = 5  # of each side's lists, or of a matching


def card(heading: str, rows: Iterable[tuple[str, str]]) -> str:
    """Return an HTML table with a heading, and a (name, text) in each row. All text is escaped."""
    cells = "".join(
        f'<tr><th style="text-align:left">{escape(name)}</th><td style="text-align:left">{escape(text)}</td></tr>'
        for name, text in rows
    )
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(heading)}</b><table>{cells}</table></div>'


def shortened(ties: list[list[str]], most: int = 10) -> str:
    """Write a list with its ties in brackets, showing at most ``most`` names.

    >>> shortened([["a"], ["b", "c", "d"], ["e"]], most=3)
    'a, (b, c, …) and 2 more'
    """
    parts, room = [], most
    for tie in ties:
        if room > 0:
            names = tie if len(tie) <= room else [*tie[:room], "…"]
            parts.append(f"({', '.join(names)})" if len(tie) > 1 else tie[0])
        room -= len(tie)
    text = ", ".join(parts)
    return f"{text} and {-room:,} more" if room < 0 else text
