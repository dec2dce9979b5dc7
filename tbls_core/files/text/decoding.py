"""From a file to its text: the one place that deals with encodings."""

import codecs
import re
from functools import partial
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from tbls_core.model.errors import InputError
from tbls_core.model.limits import LIBRARY_LIMITS, MEGABYTE

# UTF-32 comes before UTF-16, whose mark begins it.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1258)), "cp932", "gb18030", "cp949", "cp950"]
ENCODINGS = {
    "windows-1252": "Western European",
    "windows-1250": "Central European",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "windows-1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Old Macintosh",
}
_HANGUL = re.compile("[\x00-\x7f\uac00-\ud7a3]+")
_FENCED = re.compile(r"```\w*(\n.*\n)```", re.DOTALL)  # as copied from Markdown; the lines keep their numbers
_NOT_TEXT = "This is not a plain text file. Save it as text, encoded in UTF-8."


def read_stream(file: BinaryIO) -> bytes:
    """It stops just past the limit on size, which whoever takes the bytes enforces."""
    return b"".join(islice(iter(partial(file.read, MEGABYTE), b""), LIBRARY_LIMITS.megabytes + 1))


def read_bytes(path: str | PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return read_stream(file)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {(error.strerror or 'unknown error').lower()}.") from None


def decode(content: bytes | str, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, with plain line ends, and a warning to follow the file's name if its encoding had to be guessed."""
    text, warnings = (content, []) if isinstance(content, str) else _decode_bytes(content, encoding)
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    fenced = _FENCED.fullmatch(text.rstrip()) if text.startswith("```") else None
    return fenced[1] if fenced else text, warnings


def _decode_bytes(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    known = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if known is None and len(content) > 1 and content[:2].count(0) == 1:
        known = "utf-16-be" if content[0] == 0 else "utf-16-le"
    known = known or encoding
    try:
        return content.decode(known or "utf-8"), []
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
    lenient = content.decode("utf-8", "replace")
    mostly_utf_8 = len(lenient) - len(lenient.encode("ascii", "ignore")) >= 2 * lenient.count("\ufffd")
    if known or mostly_utf_8:
        raise InputError(f"Line {line} is not valid {known or 'UTF-8'} text. Retype it, or set the option encoding.")
    guess = _code_page(content)
    try:
        return content.decode(guess), [
            f"is not UTF-8, and was read as {guess}. If names look wrong, set the option encoding."
        ]
    except UnicodeDecodeError:
        raise InputError(_NOT_TEXT) from None


def _code_page(content: bytes) -> str:
    """A few names say little about their language, so Western European stands unless another is clearly better."""
    from charset_normalizer import from_bytes

    words = _foreign_words(content)
    matches = from_bytes(words, cp_isolation=_CODE_PAGES)
    best = matches.best()
    western = next((match for match in matches if "cp1252" in match.could_be_from_charset), None)
    if best is None or (western and western.chaos <= best.chaos + 0.05 and western.coherence >= best.coherence - 0.3):
        return "cp1252"
    # Everyday Chinese is valid Korean too, but then some of it is not Hangul.
    if (
        best.encoding in ("cp949", "cp950", "cp932")
        and _decoded(words, "gb2312")
        and not _HANGUL.fullmatch(_decoded(words, "euc-kr"))
    ):
        return "gb18030"
    return best.encoding


def _foreign_words(content: bytes) -> bytes:
    return b" ".join(dict.fromkeys(word for word in re.split(rb"[\s,;]+", content[:2_000_000]) if not word.isascii()))


def _decoded(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return ""


def previews(content: bytes) -> dict[str, str]:
    """For each encoding that the bytes could be in, how their first words look. No two are the same."""
    words = b" ".join(_foreign_words(content).split()[:3])
    found: dict[str, tuple[str, str]] = {}
    for name, language in ENCODINGS.items():
        if (text := _decoded(words, name)) and text.isprintable():
            found.setdefault(text, (name, f"{text[:40]} ({language})"))
    return dict(found.values())
