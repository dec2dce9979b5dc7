"""Reading a file's bytes and decoding them to text. This is the only module that deals with encodings."""

import codecs
import re
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from tbls_core.model.errors import InputError
from tbls_core.model.limits import LIBRARY_LIMITS, MEGABYTE

# UTF-32 is tried first, because its little-endian mark begins with the mark of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1258)), "cp932", "gb18030", "cp949", "cp950"]
# The encodings that a user is offered, each with the languages that it is for.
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
_ASCII_OR_HANGUL = re.compile("[\x00-\x7f\uac00-\ud7a3]+")
_MARKDOWN_FENCE = re.compile(r"```\w*(\n.*\n)```", re.DOTALL)  # the group keeps the line ends, and so the line numbers
_NOT_TEXT = "This is not a plain text file. Save it as text, encoded in UTF-8."

_SNIFFED_BYTES = 2_000_000
# By charset_normalizer's two measures: how much better another code page must fit, to be taken over Western European.
_CHAOS_MARGIN = 0.05
_COHERENCE_MARGIN = 0.3
_PREVIEW_WORDS = 3
_PREVIEW_CHARACTERS = 40


def read_stream(file: BinaryIO) -> bytes:
    """Read an open file, but stop just past the size limit. The caller must refuse content that is over the limit."""
    chunks = []
    for _ in range(LIBRARY_LIMITS.megabytes + 1):
        chunk = file.read(MEGABYTE)
        if not chunk:
            break
        chunks.append(chunk)
    return b"".join(chunks)


def read_bytes(path: str | PathLike[str]) -> bytes:
    """Read the file at ``path`` as ``read_stream`` does. Raises ``InputError`` if it cannot be opened or read."""
    try:
        with Path(path).open("rb") as file:
            return read_stream(file)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {(error.strerror or 'unknown error').lower()}.") from None


def decode(content: bytes | str, encoding: str | None = None) -> tuple[str, list[str]]:
    """Turn a file's content into text with Unix line ends, and without any Markdown fence around it.

    ``encoding`` is used only if the bytes do not show their own. Returns the text and a list of warnings, which has
    one item if the encoding had to be guessed. That warning is worded to follow the file's name.

    Raises ``InputError`` if the content is not text, or is not valid in its encoding.
    """
    warnings: list[str] = []
    if isinstance(content, str):
        text = content
    else:
        text, warnings = _decode_bytes(content, encoding)
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```") and (fenced := _MARKDOWN_FENCE.fullmatch(text.rstrip())):
        text = fenced[1]
    return text, warnings


def _decode_bytes(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    known_encoding = _evident_encoding(content) or encoding
    try:
        return content.decode(known_encoding or "utf-8"), []
    except UnicodeError as error:
        bad_line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if known_encoding or _is_mostly_utf_8(content):
        raise InputError(
            f"Line {bad_line} is not valid {known_encoding or 'UTF-8'} text. Retype it, or set the option encoding."
        )
    code_page = _guess_code_page(content)
    try:
        text = content.decode(code_page)
    except UnicodeDecodeError:
        raise InputError(_NOT_TEXT) from None
    return text, [f"is not UTF-8, and was read as {code_page}. If names look wrong, set the option encoding."]


def _evident_encoding(content: bytes) -> str | None:
    """The encoding that the first bytes show: by a byte-order mark, or by the zero byte of ASCII in UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    if len(content) > 1 and content[:2].count(0) == 1:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return None


def _is_mostly_utf_8(content: bytes) -> bool:
    """Whether at least half of the characters outside ASCII are valid UTF-8."""
    text = content.decode("utf-8", "replace")
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return non_ascii >= 2 * text.count("\ufffd")


def _guess_code_page(content: bytes) -> str:
    """The likeliest legacy encoding. A few names say little about their language, so Western European is preferred."""
    from charset_normalizer import from_bytes

    words = _non_ascii_words(content)
    matches = from_bytes(words, cp_isolation=_CODE_PAGES)
    best = matches.best()
    if best is None:
        return "cp1252"
    western = next((match for match in matches if "cp1252" in match.could_be_from_charset), None)
    if (
        western
        and western.chaos <= best.chaos + _CHAOS_MARGIN
        and western.coherence >= best.coherence - _COHERENCE_MARGIN
    ):
        return "cp1252"
    # The bytes of everyday Chinese are valid Korean too, but read as Korean they are not all Hangul.
    if (
        best.encoding in ("cp949", "cp950", "cp932")
        and _decoded_or_empty(words, "gb2312")
        and not _ASCII_OR_HANGUL.fullmatch(_decoded_or_empty(words, "euc-kr"))
    ):
        return "gb18030"
    return best.encoding


def _non_ascii_words(content: bytes) -> bytes:
    """Each word that has a byte outside ASCII, once, with spaces between the words."""
    words = re.split(rb"[\s,;]+", content[:_SNIFFED_BYTES])
    return b" ".join(dict.fromkeys(word for word in words if not word.isascii()))


def _decoded_or_empty(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return ""


def previews(content: bytes) -> dict[str, str]:
    """By encoding, how the first words outside ASCII would look. An encoding that adds no new look is left out."""
    words = b" ".join(_non_ascii_words(content).split()[:_PREVIEW_WORDS])
    preview_by_encoding = {}
    seen = set()
    for encoding, language in ENCODINGS.items():
        text = _decoded_or_empty(words, encoding)
        if text and text.isprintable() and text not in seen:
            seen.add(text)
            preview_by_encoding[encoding] = f"{text[:_PREVIEW_CHARACTERS]} ({language})"
    return preview_by_encoding
