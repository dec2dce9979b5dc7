"""A form's export: which row is its header, and which column answers each question."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.headings import is_about_the_row
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import mentions, word_set
from tbls_core.model.errors import InputError, shown
from tbls_core.model.words import counted, some
from tbls_core.teaching.homework.key import KeyedSheet, is_key
from tbls_core.teaching.homework.register import Register
from tbls_core.teaching.homework.tables import HEADER_ROWS
from tbls_core.teaching.homework.typed_answers import chosen_letters, is_blank

_NUMBER = re.compile(r"(?<![\d/.,])\d{1,3}(?!\d)")
_ABOUT_AN_ANSWER = word_set("right correct points score feedback grade mark marks")
_TOTALS = word_set("points score grade")
_SAMPLED = 60  # rows, which are enough to tell what a column holds
_ADVICE = "Head one column for each: Question 1, Question 2 and so on."


class Export(NamedTuple):
    table: Table
    header: int
    answer_columns: list[int]  # by question
    register: Register

    @property
    def body(self) -> range:
        return range(self.header + 1, len(self.table.rows))


def read_export(table: Table, key: Sequence[KeyedSheet]) -> Export:
    """Raises ``InputError`` unless it has a column for each question, and names some student of the key."""
    if is_key(table):
        raise InputError(f"{table.label} is a key. The answers are the table that the form exports.")
    header = _header_of(table)
    headings, rows = table.headings(header), table.rows[header + 1 :]
    if not rows:
        raise InputError(f"{table.label} has no responses. It needs a row of headings, and a row for each response.")
    columns = [at for at in range(table.width) if not _is_about_another_column(headings[at], headings)]
    register = Register(key, headings, rows, [at for at in columns if not _holds_letters(rows, at)])
    if not register.details:
        raise InputError(
            f"{table.label} has no name, ID, e-mail address or sheet code that is in the key, whose first student is "
            f"{key[0].student}. Is it the key of this class?"
        )
    answer_columns = _Questions(table.label, headings, rows, key, register).columns_among(columns)
    return Export(table, header, answer_columns, register)


def _header_of(table: Table) -> int:
    """The first row that is about as full as any. A title above it has fewer cells."""
    filled = [sum(map(bool, row)) for row in table.rows[:HEADER_ROWS]]
    enough = min(max(2, 2 * max(filled) / 3), max(filled))
    return next(at for at, cells in enumerate(filled) if cells >= enough)


def _is_about_another_column(heading: str, headings: list[str]) -> bool:
    """As quizzes add "Points - Question 1", "Question 1 [Score]" or "Right answer 1", in any language."""
    before_a_number = re.match(r"(\D*)\d", heading)
    if before_a_number and mentions(before_a_number[1], _ABOUT_AN_ANSWER):
        return True
    return any(
        heading.endswith((f" - {other}", f" – {other}")) or heading.startswith(f"{other} [")
        for other in filter(None, headings)
    )


def _holds_letters(rows: list[list[str]], column: int) -> bool:
    """Such a column has answers, even if some student is called A or Ed."""
    texts = [text for row in rows if (text := cell(row, column))]
    return 2 * sum(len(text) == 1 and text.isascii() and text.isalpha() for text in texts) > len(texts)


class _Questions:
    """Finds the answers by the numbers in their headings or, if there are none, by what the cells hold."""

    def __init__(
        self, label: str, headings: list[str], rows: list[list[str]], key: Sequence[KeyedSheet], register: Register
    ) -> None:
        self._label, self._headings = label, headings
        self._count = len(key[0].questions)
        self._personal = {column for detail in register.details for column in detail.columns}
        owners = ((row, register.owner_of(row).sheet) for row in rows[:_SAMPLED])
        self._sample = [(row, key[0 if sheet is None else sheet]) for row, sheet in owners]

    def columns_among(self, columns: list[int]) -> list[int]:
        series = self._numbered_series(columns)
        whole = [each for each in map(self._in_order, series) if each]
        if whole:
            return self._most_understood(whole)
        longest = max(series, key=len, default={})
        unnumbered = [column for column in columns if column not in self._personal and self._holds_answers(column)]
        if len(unnumbered) == self._count and len(longest) <= self._count and self._numbers_agree(unnumbered):
            return unnumbered
        found = [column for column in longest.values() if column not in self._personal] if len(longest) > 1 else []
        found = max(found, unnumbered, key=len)
        named = f": {self._named(found)}" if found else ""
        raise InputError(
            f"The key has {counted(self._count, 'question')}, and {self._label} seems to have "
            f"{counted(len(found), 'column')} of answers{named}. {_ADVICE}"
        )

    def _numbered_series(self, columns: list[int]) -> list[dict[int, int]]:
        """Columns by number, for each series of headings that are alike up to the number."""
        series: dict[str, dict[int, int]] = defaultdict(dict)
        for column in columns:
            heading = folded(self._headings[column])
            for number in _NUMBER.finditer(heading):
                stem = re.sub(r"\W", "", heading[: number.start()])
                if series[stem].setdefault(int(number[0]), column) != column:
                    series[stem][-column] = column  # a number that is used twice spoils the series
        return list(series.values())

    def _in_order(self, series: dict[int, int]) -> list[int] | None:
        """A quiz that first asks who the student is numbers those questions too."""
        columns = [series[number] for number in sorted(series) if series[number] not in self._personal]
        has_no_gap = sorted(series) == list(range(1, len(series) + 1))
        return columns if has_no_gap and len(columns) == self._count else None

    def _numbers_agree(self, columns: list[int]) -> bool:
        """Whether the numbers in the headings ascend and, if every heading has one, skip none."""
        numbers = [int(found[0]) for column in columns if (found := _NUMBER.search(self._headings[column]))]
        if len(numbers) == len(columns):
            return numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        return numbers == sorted(set(numbers))

    def _most_understood(self, choices: list[list[int]]) -> list[int]:
        """Moodle may export each question's text as "Question 1", beside its answer as "Response 1"."""
        scores = {
            tuple(columns): sum(self._understood(column, [question]) for question, column in enumerate(columns))
            for columns in choices
        }
        best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
        if others and scores[others[0]] == scores[best]:
            both = self._named([best[0], others[0][0]])
            raise InputError(f"In {self._label}, both {both} could answer question 1. Remove the columns that do not.")
        return list(best)

    def _holds_answers(self, column: int) -> bool:
        filled = sum(not is_blank(cell(row, column)) for row, _ in self._sample)
        is_mostly_understood = 2 * self._understood(column, range(self._count)) > filled
        heading = self._headings[column]
        return is_mostly_understood and not is_about_the_row(heading) and not mentions(heading, _TOTALS)

    def _understood(self, column: int, questions: Sequence[int]) -> int:
        """How many of the column's cells could answer one of these questions."""
        return sum(
            any(chosen_letters(cell(row, column), sheet.questions[question].options) for question in questions)
            for row, sheet in self._sample
        )

    def _named(self, columns: Sequence[int]) -> str:
        return some([shown(self._headings[column]) for column in columns])
