"""Keeping users' text as text where Streamlit would read it as Markdown."""

import re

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


def bullets(lines: list[str] | tuple[str, ...]) -> str:
    return "\n".join(f"- {literal(line)}" for line in lines)
