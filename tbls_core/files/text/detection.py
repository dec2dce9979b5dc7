"""Telling which format a text is in, from its file's suffix and its first lines."""

import re
from enum import Enum, auto

from tbls_core.files.text.numbered import is_numbered
from tbls_core.files.text.preflib import is_preflib
from tbls_core.model.drafts.vocabulary import side_word

_SNIFFED_CHARACTERS = 200_000
_SNIFFED_LINES = 40
_RECURRING_WORDS = 0.75  # in lists, the different names are at most this share of all the entries

_JSON = re.compile(
    r'\A\s*(\{|\[\s*[\[{"\]])'  # an object or an array, but not a heading of the notation such as "[men]"
    r"|\A\s*\[\d+\s*,"  # an array of numbers
    r'|^[\s{]{0,9}"left"\s*:\s*\{',  # JSON under a stray first line, which the parser will then report
    re.MULTILINE,
)
# A name and perhaps a capacity before a colon, or else a heading. The colon of a time such as 10:30 does not count.
_NOTATION_LINE = re.compile(r'(?:"[^\t]*"|[^,;\t:"]*?)(?<!\d\d)\s*\d*\s*:|[^\s,;:]*(?:\s+\d+)?\s*:(?!\d\d)|\[.*\]$')


class TextFormat(Enum):
    JSON = auto()
    YAML = auto()
    PREFLIB = auto()
    CSV = auto()  # with any separator
    SPACED = auto()  # a table of words or numbers with spaces between them
    NUMBERED = auto()
    NOTATION = auto()


def detect_format(text: str, suffix: str) -> TextFormat:
    """The format of a text. The ``suffix``, such as ".csv", decides only between formats that can look alike."""
    if suffix in (".yaml", ".yml"):
        return TextFormat.YAML  # "a: [X, Y]" is an order in YAML, but a tie in the notation
    if is_preflib(text, suffix):
        return TextFormat.PREFLIB
    if suffix == ".json" or _JSON.search(text):
        return TextFormat.JSON
    all_lines = text[:_SNIFFED_CHARACTERS].split("\n")
    indented_lines = [line for line in all_lines if line.strip() and not line.lstrip().startswith("#")]
    lines = [line.strip() for line in indented_lines[:_SNIFFED_LINES]]
    if not lines:
        return TextFormat.NOTATION  # whose reader says that there are no lists
    if suffix in (".csv", ".tsv"):
        return TextFormat.CSV
    if _is_a_matrix(lines):
        return TextFormat.SPACED
    if is_numbered(lines):
        return TextFormat.NUMBERED
    if _begins_like_yaml(indented_lines):
        return TextFormat.YAML
    has_colons = any(":" in line for line in lines)
    csv_lines = [line for line in lines if re.search("[,;\t]", line) and not _NOTATION_LINE.match(line)]
    if 2 * len(csv_lines) > len(lines) or (csv_lines and not has_colons):
        return TextFormat.CSV
    return TextFormat.SPACED if not has_colons and _are_spaced_lists(lines) else TextFormat.NOTATION


def _begins_like_yaml(lines: list[str]) -> bool:
    """Whether the lines begin with "---", with a key over a YAML list, or with a side's name over an indented line."""
    first = lines[0].strip()
    if first == "---":
        return True
    if len(lines) < 2 or not first.endswith(":"):
        return False
    key, second = first.removesuffix(":"), lines[1]
    names_a_side = bool(side_word(key)) or key in ("left", "right")
    return second.lstrip().startswith("- ") or (second.startswith(" ") and names_a_side)


def _are_spaced_lists(lines: list[str]) -> bool:
    """Whether lines of words are lists and not prose: they are many, or their entries recur or name other lines."""
    rows = [line.replace("(", " ").replace(")", " ").split() for line in lines]
    entries = [word for row in rows for word in row[1:]]
    if len(rows) < 2 or not entries:
        return False
    entries_recur = len(set(entries)) <= _RECURRING_WORDS * len(entries)
    owners = {row[0] for row in rows if row}
    return entries_recur or len(rows) >= _SNIFFED_LINES or not owners.isdisjoint(entries)


def _is_a_matrix(lines: list[str]) -> bool:
    """Whether each line, after any first line with the size, holds every number from 0 or from 1 once."""
    if lines[0].isdigit():
        lines = lines[1:]
    rows = [line.split() for line in lines]
    widths = {len(row) for row in rows}  # each side's matrix may have its own
    if len(rows) < 2 or len(widths) > 2:
        return False
    narrowest_allowed = 2 if len(widths) == 1 else 3  # "1 2" above wider lines is a header of sizes
    return min(widths) >= narrowest_allowed and all(map(_is_a_permutation, rows))


def _is_a_permutation(row: list[str]) -> bool:
    return any(set(row) == {str(first + offset) for offset in range(len(row))} for first in (0, 1))
