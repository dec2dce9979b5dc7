"""Keeping users' text as text where Streamlit would read it as Markdown or HTML."""

import re
from collections.abc import Iterable
from html import escape

# Only what Markdown could act on is escaped, because screen readers are given a widget's label as it is written.
_SIGN = re.compile(r"[\\`*\[\]()<>#+!|~$&=]|^-|(?<![^\W_])_|_(?![^\W_])|(?<=\d)\.(?=\s|$)|(?<=\s)-(?=-)")
# Streamlit turns some text into icons, links or typography even when escaped. An invisible word joiner stops that.
_STILL_SPECIAL = re.compile(
    r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?<=\S)(?=@)|(?<=[-<])(?=[->])|(?<=[<>~])(?==)", re.IGNORECASE
)


def literal(text: str) -> str:
    r"""Markdown that shows this text exactly.

    >>> print(literal("![a](b) *c*"))
    \!\[a\]\(b\) \*c\*
    """
    return _SIGN.sub(r"\\\g<0>", _STILL_SPECIAL.sub("\u2060", text))


def table_html(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    """Return a table in HTML. Its cells wrap, which those of ``st.dataframe`` do not."""

    def line(cells: Iterable[object], tag: str) -> str:
        return (
            "<tr>" + "".join(f"<{tag}>{escape('' if cell is None else str(cell))}</{tag}>" for cell in cells) + "</tr>"
        )

    body = "".join(line(row, "td") for row in rows)
    return f'<table class="tb-table"><thead>{line(header, "th")}</thead><tbody>{body}</tbody></table>'


def bullets(lines: list[str] | tuple[str, ...]) -> str:
    return "\n".join(f"- {literal(line)}" for line in lines)
