"""From a file to its text: the one place that deals with encodings."""

import codecs
from os import PathLike
from pathlib import Path

from tbls_core.errors import InputError

# UTF-32 comes before UTF-16, whose mark begins it.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = "This is not a plain text file. Save it as text, encoded in UTF-8."


def read_bytes(path: str | PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {(error.strerror or 'unknown error').lower()}.") from None


def decode(content: bytes | str) -> tuple[str, list[str]]:
    """The text, with plain line ends, and a warning if its encoding had to be assumed."""
    text, warnings = (content, []) if isinstance(content, str) else _decode_bytes(content)
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), warnings


def _decode_bytes(content: bytes) -> tuple[str, list[str]]:
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    if marked is None and len(content) > 1 and content[:2].count(0) == 1:
        marked = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(marked or "utf-8"), []
    except UnicodeDecodeError:
        if marked:
            raise InputError(_NOT_TEXT) from None
    try:
        return content.decode("cp1252"), [
            "The file is not UTF-8, so it was read as Western European (Windows-1252). "
            "If names look wrong, save it as UTF-8."
        ]
    except UnicodeDecodeError:
        raise InputError(_NOT_TEXT) from None
