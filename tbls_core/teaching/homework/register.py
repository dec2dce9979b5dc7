"""Matching a response to a student, by its *details*: the sheet code, the e-mail address, the ID and the name.

A sheet is known here by its position in the key.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple

from tbls_core.files.tables.cells import cell
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import IDENTIFIER, mentions, words_in
from tbls_core.model.errors import shown
from tbls_core.model.words import joined
from tbls_core.teaching.homework.class_list import name_columns
from tbls_core.teaching.homework.key import KeyedSheet
from tbls_core.teaching.homework.sheets import CODE_LENGTH, CODE_LETTERS
from tbls_core.teaching.homework.tables import is_time

Columns = tuple[int, ...]
Normaliser = Callable[[str], str]  # gives the form of a text in which it is compared

_SHEET_CODE, _EMAIL, _ID, _NAME = "sheet code", "e-mail address", "ID", "name"  # the kinds of detail, as messages say

_CODE_PATTERN = re.compile(f"[{CODE_LETTERS.lower()}]{{{CODE_LENGTH}}}")
_SHORT_NUMBER = re.compile(r"\d{1,3}")
_MIN_SIMILARITY = 0.7  # from 0 to 1: how like a student's name an unknown one must be, for that student to be suggested


def _without_separators(text: str) -> str:
    """The text without case, spaces or punctuation, so that "KTR-WMP" equals "ktr wmp"."""
    return "".join(re.findall(r"\w+", folded(text))) or folded(text)


def _sorted_words(text: str) -> str:
    """The words in alphabetical order, without case or accents, so that "VALE, Jose" equals "José Vale"."""
    decomposed = unicodedata.normalize("NFKD", text)
    unaccented = "".join(character for character in decomposed if not unicodedata.combining(character))
    words = re.findall(r"\w+", re.sub("['’]", "", unaccented.casefold()))
    return " ".join(sorted(words))


class _Index:
    """Looks up sheets by one detail of their students."""

    def __init__(self, detail_by_sheet: Sequence[str], *normalisers: Normaliser) -> None:
        """The ``normalisers`` are tried in turn, so the strictest comes first."""
        self._lookups: dict[Normaliser, dict[str, set[int]]] = {}
        for normalise in normalisers:
            sheets_by_text = defaultdict(set)
            for sheet, detail in enumerate(detail_by_sheet):
                if text := normalise(detail):
                    sheets_by_text[text].add(sheet)
            self._lookups[normalise] = sheets_by_text

    def find(self, text: str) -> set[int]:
        """The sheets whose student has this detail. Namesakes give more than one."""
        for normalise, sheets_by_text in self._lookups.items():
            if sheets := sheets_by_text.get(normalise(text)):
                return sheets
        return set()


class Detail(NamedTuple):
    """Where the responses give one detail of their students."""

    kind: str
    columns: Columns  # a name may take more than one
    sheets: _Index

    def text_in(self, row: list[str]) -> str:
        parts = [cell(row, column) for column in self.columns]
        return " ".join(part for part in parts if part)


class Owner(NamedTuple):
    """Whose response a row is."""

    sheet: int | None  # None if the row cannot be matched to exactly one student
    remark: str = ""  # for the teacher: why it cannot, or what was unusual


class Register:
    """Matches the rows of one export to the sheets of a key.

    Each detail is read from the column that agrees best with the key, so the headings may be in any language.
    """

    def __init__(
        self, key: Sequence[KeyedSheet], headings: list[str], rows: list[list[str]], other_columns: list[int]
    ) -> None:
        """``other_columns`` are the columns that do not plainly hold answers."""
        self._key = key
        codes = _Index([sheet.code for sheet in key], _without_separators)
        emails = _Index([sheet.student.email for sheet in key], folded)
        ids = _Index([sheet.student.id for sheet in key], folded)
        names = _Index([sheet.student.name for sheet in key], _without_separators, _sorted_words)

        candidates = [column for column in other_columns if _could_identify(column, headings, rows)]
        single_columns = [(column,) for column in candidates]
        name_layouts = [*single_columns, tuple(name_columns(headings)), *pairwise(candidates)]
        details = [
            _find_code_column(codes, single_columns, rows),
            _find_detail(_EMAIL, emails, single_columns, rows),
            _find_detail(_ID, ids, single_columns, rows),
            _find_detail(_NAME, names, name_layouts, rows),
        ]
        self.details = [detail for detail in details if detail is not None]

    def owner_of(self, row: list[str]) -> Owner:
        """The one sheet that fits all the details of the row which the key knows, or the reason why there is none."""
        given: dict[str, str] = {}  # by kind of detail: the row's text
        known: dict[str, set[int]] = {}  # by kind of detail: the sheets that have that text
        for detail in self.details:
            if text := detail.text_in(row):
                given[detail.kind] = text
                if sheets := detail.sheets.find(text):
                    known[detail.kind] = sheets
        unknown = {kind: text for kind, text in given.items() if kind not in known}

        if not given:
            return Owner(None, "It does not say whose it is.")
        details = _in_words(given)
        if not known:
            return Owner(None, f"Nobody in the key has {details}.{self._suggestion(unknown.get(_NAME, ''))}")
        fitting = set.intersection(*known.values())
        if not fitting:
            return Owner(None, f"It has {details}, which belong to different students.")
        if len(fitting) > 1:
            advice = "Add the student's ID, e-mail address or sheet code."
            return Owner(None, f"{len(fitting)} students have {details}. {advice}")
        (sheet,) = fitting
        if _SHEET_CODE in unknown:
            expected = f"{self._key[sheet].student} has {self._key[sheet].code}"
            return Owner(None, f"It has {details}, but in this key {expected}. Was the key made with these sheets?")
        if unknown and known.keys() == {_NAME}:
            return Owner(sheet, f"Recognised by name alone: the key does not have {_in_words(unknown)}.")
        return Owner(sheet)

    def _suggestion(self, name: str) -> str:
        """A question that suggests the student with the most similar name, or nothing if no name is similar."""
        if not name:
            return ""
        students = {_sorted_words(sheet.student.name): sheet.student for sheet in self._key}
        similar = get_close_matches(_sorted_words(name), students, n=1, cutoff=_MIN_SIMILARITY)
        return f" Is it {students[similar[0]]}?" if similar else ""


def _in_words(text_by_kind: dict[str, str]) -> str:
    return joined([f"the {kind} {shown(text)}" for kind, text in text_by_kind.items()])


def _find_detail(kind: str, sheets: _Index, candidates: Sequence[Columns], rows: list[list[str]]) -> Detail | None:
    """Choose the candidate in which the most students of the key are found. Returns ``None`` if none has any."""

    def students_found(detail: Detail) -> int:
        return len({sheet for row in rows for sheet in sheets.find(detail.text_in(row))})

    return _highest_scoring([Detail(kind, columns, sheets) for columns in candidates], students_found)


def _find_code_column(sheets: _Index, candidates: Sequence[Columns], rows: list[list[str]]) -> Detail | None:
    """Choose the candidate with the most texts that look like sheet codes. Returns ``None`` if none has any.

    Going by their shape, and not by the key, means that the codes of another key are noticed too.
    """

    def codes_found(detail: Detail) -> int:
        return sum(1 for row in rows if _CODE_PATTERN.fullmatch(_without_separators(detail.text_in(row))))

    return _highest_scoring([Detail(_SHEET_CODE, columns, sheets) for columns in candidates], codes_found)


def _highest_scoring(details: list[Detail], score: Callable[[Detail], int]) -> Detail | None:
    best = max(details, key=score, default=None)
    return best if best is not None and score(best) > 0 else None


def _could_identify(column: int, headings: list[str], rows: list[list[str]]) -> bool:
    """Whether a column may be used to recognise students.

    A column of small numbers may be used only if its heading says that they are IDs. They could also be scores, or the
    form's own count of its responses, and equal some student's ID by chance.
    """
    texts = [text for row in rows if (text := cell(row, column))]
    if not all(_SHORT_NUMBER.fullmatch(folded(text)) for text in texts):
        return True
    words = words_in(headings[column])
    # Microsoft Forms begins with its own "ID", followed by the start time.
    is_the_forms_id = column == 0 and words == ["id"] and is_time(cell(rows[0], column + 1))
    counts_responses = "response" in words or is_the_forms_id
    return mentions(headings[column], IDENTIFIER) and not counts_responses
