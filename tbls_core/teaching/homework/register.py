"""Whose response a row is, going by the sheet code, the e-mail address, the ID and the name that it gives."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.sheet import is_record
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import IDENTIFIER, mentions, words_in
from tbls_core.model.errors import shown
from tbls_core.model.words import joined
from tbls_core.teaching.homework.class_list import name_columns
from tbls_core.teaching.homework.key import KeyedSheet
from tbls_core.teaching.homework.sheets import CODE_LENGTH, CODE_LETTERS

Columns = tuple[int, ...]

_CODE = re.compile(f"[{CODE_LETTERS.lower()}]{{{CODE_LENGTH}}}")
_SHORT_NUMBER = re.compile(r"\d{1,3}")
_ALIKE = 0.7  # how like a name must be, to be suggested


def _run_together(text: str) -> str:
    return "".join(re.findall(r"\w+", folded(text))) or folded(text)


def _words_in_any_order(text: str) -> str:
    """Without accents too, so that "VALE, Jose" is "José Vale"."""
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    return " ".join(sorted(re.findall(r"\w+", re.sub("['’]", "", plain.casefold()))))


class _Index:
    """The sheets by one detail of their students. Each of the ``spellings`` is looser than the one before."""

    def __init__(self, details: Sequence[str], *spellings: Callable[[str], str]) -> None:
        self._tables: list[tuple[Callable[[str], str], dict[str, set[int]]]] = []
        for spell in spellings:
            table = defaultdict(set)
            for sheet, detail in enumerate(details):
                if spell(detail):
                    table[spell(detail)].add(sheet)
            self._tables.append((spell, table))

    def find(self, text: str) -> set[int]:
        return next((table[spell(text)] for spell, table in self._tables if spell(text) in table), set())


class Detail(NamedTuple):
    """Where the responses give one detail of their students. A name may take two columns."""

    what: str
    columns: Columns
    sheets: _Index

    def text_in(self, row: list[str]) -> str:
        return " ".join(filter(None, (cell(row, column) for column in self.columns)))


class Owner(NamedTuple):
    sheet: int | None  # its position in the key; None if the row cannot be given to one student
    remark: str = ""


class Register:
    """Takes each detail from the column that best agrees with the key, so the headings may be in any language."""

    def __init__(self, key: Sequence[KeyedSheet], headings: list[str], rows: list[list[str]], free: list[int]) -> None:
        """``free`` has the columns that do not hold answers."""
        self._key = key
        names, ids, emails = zip(*(sheet.student for sheet in key), strict=True)
        free = [column for column in free if _could_identify(column, headings, rows)]
        single = [(column,) for column in free]
        whole_names = [*single, tuple(name_columns(headings)), *pairwise(free)]
        found = [
            _code_detail(_Index([sheet.code for sheet in key], _run_together), single, rows),
            _best_detail("e-mail address", _Index(emails, folded), single, rows),
            _best_detail("ID", _Index(ids, folded), single, rows),
            _best_detail("name", _Index(names, _run_together, _words_in_any_order), whole_names, rows),
        ]
        self.details = [detail for detail in found if detail]

    def owner_of(self, row: list[str]) -> Owner:
        given = [(detail, text) for detail in self.details if (text := detail.text_in(row))]
        told = joined(list(dict.fromkeys(f"the {detail.what} {shown(text)}" for detail, text in given)))
        known = {detail.what: sheets for detail, text in given if (sheets := detail.sheets.find(text))}
        unknown = {detail.what: text for detail, text in given if detail.what not in known}
        if not given:
            return Owner(None, "It does not say whose it is.")
        if not known:
            return Owner(None, f"Nobody in the key has {told}.{self._suggestion(unknown.get('name', ''))}")
        fitting = set.intersection(*known.values())
        if not fitting:
            return Owner(None, f"It has {told}, which belong to different students.")
        if len(fitting) > 1:
            return Owner(None, f"{len(fitting)} students have {told}. Add the student's ID, address or sheet code.")
        (sheet,) = fitting
        if "sheet code" in unknown:
            whose = f"{self._key[sheet].student} has {self._key[sheet].code}"
            return Owner(None, f"It has {told}, but in this key {whose}. Is it the key of these sheets?")
        if unknown and known.keys() == {"name"}:
            others = joined([f"the {what} {shown(text)}" for what, text in unknown.items()])
            return Owner(sheet, f"Recognised by name alone: the key does not have {others}.")
        return Owner(sheet)

    def _suggestion(self, name: str) -> str:
        students = {_words_in_any_order(sheet.student.name): sheet.student for sheet in self._key}
        close = get_close_matches(_words_in_any_order(name), students, 1, _ALIKE) if name else []
        return f" Is it {students[close[0]]}?" if close else ""


def _best_detail(what: str, sheets: _Index, choices: Sequence[Columns], rows: list[list[str]]) -> Detail | None:
    def students_found(detail: Detail) -> int:
        return len(set().union(*(sheets.find(detail.text_in(row)) for row in rows)))

    best = max((Detail(what, columns, sheets) for columns in choices), key=students_found, default=None)
    return best if best and students_found(best) else None


def _code_detail(sheets: _Index, choices: Sequence[Columns], rows: list[list[str]]) -> Detail | None:
    """Codes are known by their shape, so that those of another key are noticed."""

    def codes_in(detail: Detail) -> Iterator[bool]:
        return (bool(_CODE.fullmatch(_run_together(detail.text_in(row)))) for row in rows)

    details = [Detail("sheet code", columns, sheets) for columns in choices]
    best = max(details, key=lambda detail: sum(codes_in(detail)), default=None)
    return best if best and any(codes_in(best)) else None


def _could_identify(column: int, headings: list[str], rows: list[list[str]]) -> bool:
    """A small number may be a score, or the form's own count of responses, and be some student's ID by chance."""
    if not all(_SHORT_NUMBER.fullmatch(folded(text)) for row in rows if (text := cell(row, column))):
        return True
    words = words_in(headings[column])
    is_before_a_time = is_record(cell(rows[0], column + 1)) and "@" not in cell(rows[0], column + 1)
    counts_responses = "response" in words or (column == 0 and words == ["id"] and is_before_a_time)
    return mentions(headings[column], IDENTIFIER) and not counts_responses
