"""The frame of every printed document: one HTML file, with its style inside it."""

from collections.abc import Iterable
from html import escape
from pathlib import Path


def printable(title: str, body: str) -> str:
    """A whole HTML document. ``title`` is plain text. ``body`` is HTML, with users' text already escaped."""
    style = Path(__file__).with_name("print.css").read_text(encoding="utf-8")
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><style>{style}</style></head>\n'
        f"<body><main>{body}</main></body></html>\n"
    )


def listed(lines: Iterable[str]) -> str:
    """An HTML list with a bullet for each line of plain text."""
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f"<ul>{items}</ul>"
