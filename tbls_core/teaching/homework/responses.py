"""Reading a form's export: finding its row of headings, and the column that answers each question."""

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

# A number in a heading that could be a question's. The 2 and the 00 of "Grade/2.00" are not.
_QUESTION_NUMBER = re.compile(r"(?<![\d/.,])\d{1,3}(?!\d)")
_WORDS_ABOUT_AN_ANSWER = word_set("right correct points score feedback grade mark marks")
_WORDS_FOR_A_TOTAL = word_set("points score grade")
_SAMPLE_ROWS = 60  # enough to tell what a column holds
_ADVICE = "Give each question one column, headed Question 1, Question 2 and so on."

# Columns whose headings are alike up to a number, such as "Q1" and "Q2", by that number.
_Series = dict[int, int]


class Export(NamedTuple):
    """A form's table of responses, and how to read it."""

    table: Table
    header: int  # the position of the row of headings
    answer_columns: list[int]  # by question
    register: Register

    @property
    def body(self) -> range:
        """The positions of the rows that are responses."""
        return range(self.header + 1, len(self.table.rows))


def read_export(table: Table, key: Sequence[KeyedSheet]) -> Export:
    """Work out where the table has the students and their answers.

    Raises ``InputError`` unless it names some student of the key, and has exactly one column for each question.
    """
    if is_key(table):
        raise InputError(f"{table.label} is a key. For the answers, give the table that the form exports.")
    header = _header_row(table)
    headings, rows = table.headings(header), table.rows[header + 1 :]
    if not rows:
        raise InputError(f"{table.label} has no responses. It needs a row of headings, and a row for each response.")
    columns = [column for column in range(table.width) if not _is_about_another_column(headings[column], headings)]
    register = Register(key, headings, rows, [column for column in columns if not _holds_letters(rows, column)])
    if not register.details:
        raise InputError(
            f"No name, ID, e-mail address or sheet code in {table.label} is in the key. "
            f"The key's first student is {key[0].student}. Is it the key of this class?"
        )
    answer_columns = _AnswerFinder(table.label, headings, rows, key, register).find_among(columns)
    return Export(table, header, answer_columns, register)


def _header_row(table: Table) -> int:
    """The first row that is at least two thirds as full as the fullest. A title above it has fewer cells."""
    filled_cells = [sum(1 for text in row if text) for row in table.rows[:HEADER_ROWS]]
    fullest = max(filled_cells)
    enough = min(max(2, 2 * fullest / 3), fullest)
    return next(position for position, count in enumerate(filled_cells) if count >= enough)


def _is_about_another_column(heading: str, headings: list[str]) -> bool:
    """Whether a quiz added the column, as it does "Right answer 1", "Points - Question 1" or "Question 1 [Score]".

    The last two are known by their shape, and so in any language.
    """
    before_a_number = re.match(r"(\D*)\d", heading)
    if before_a_number and mentions(before_a_number[1], _WORDS_ABOUT_AN_ANSWER):
        return True
    return any(
        heading.endswith((f" - {other}", f" – {other}")) or heading.startswith(f"{other} [")
        for other in headings
        if other
    )


def _holds_letters(rows: list[list[str]], column: int) -> bool:
    """Whether most of a column's cells are single letters. It then has answers, even if some student is called A."""
    texts = [text for row in rows if (text := cell(row, column))]
    letters = [text for text in texts if len(text) == 1 and text.isascii() and text.isalpha()]
    return len(letters) > len(texts) / 2


class _AnswerFinder:
    """Finds the columns of answers by the numbers in their headings or, failing that, by what their cells hold."""

    def __init__(
        self, label: str, headings: list[str], rows: list[list[str]], key: Sequence[KeyedSheet], register: Register
    ) -> None:
        self._label, self._headings = label, headings
        self._question_count = len(key[0].questions)
        self._identifying_columns = {column for detail in register.details for column in detail.columns}
        # Each row with its student's sheet. For a row that matches no student, the first sheet will do.
        self._sample = [(row, key[register.owner_of(row).sheet or 0]) for row in rows[:_SAMPLE_ROWS]]

    def find_among(self, columns: list[int]) -> list[int]:
        """The column of each question, in order. Raises ``InputError`` if they are in doubt."""
        all_series = self._numbered_series(columns)
        complete = [self._without_identifying(series) for series in all_series if self._is_complete(series)]
        if complete:
            return self._best_understood(complete)

        longest_series = max(all_series, key=len, default={})
        by_content = [
            column for column in columns if column not in self._identifying_columns and self._holds_answers(column)
        ]
        count_fits = len(by_content) == self._question_count and len(longest_series) <= self._question_count
        if count_fits and self._numbers_agree(by_content):
            return by_content
        raise self._wrong_count(longest_series, by_content)

    def _wrong_count(self, longest_series: _Series, by_content: list[int]) -> InputError:
        """The error that names the columns which come nearest to being the answers."""
        by_heading = []
        if len(longest_series) > 1:
            by_heading = [column for column in longest_series.values() if column not in self._identifying_columns]
        likeliest = max(by_heading, by_content, key=len)
        names = f": {self._names_of(likeliest)}" if likeliest else ""
        return InputError(
            f"The key has {counted(self._question_count, 'question')}, and {self._label} seems to have "
            f"{counted(len(likeliest), 'column')} of answers{names}. {_ADVICE}"
        )

    def _numbered_series(self, columns: list[int]) -> list[_Series]:
        series_by_stem: dict[str, _Series] = defaultdict(dict)
        for column in columns:
            heading = folded(self._headings[column])
            for number in _QUESTION_NUMBER.finditer(heading):
                stem = re.sub(r"\W", "", heading[: number.start()])
                series = series_by_stem[stem]
                if series.setdefault(int(number[0]), column) != column:
                    # The number is used twice. Under a negative key, the column keeps the series from being complete.
                    series[-column] = column
        return list(series_by_stem.values())

    def _is_complete(self, series: _Series) -> bool:
        """Whether the series is numbered 1, 2, 3 and so on, and has exactly one column for each question."""
        has_no_gap = sorted(series) == list(range(1, len(series) + 1))
        return has_no_gap and len(self._without_identifying(series)) == self._question_count

    def _without_identifying(self, series: _Series) -> list[int]:
        """The columns in order, less those that ask who the student is. A quiz numbers those too."""
        return [series[number] for number in sorted(series) if series[number] not in self._identifying_columns]

    def _numbers_agree(self, columns: list[int]) -> bool:
        """Whether the numbers in the headings ascend and, if every heading has one, skip none."""
        matches = [_QUESTION_NUMBER.search(self._headings[column]) for column in columns]
        numbers = [int(match[0]) for match in matches if match]
        if len(numbers) == len(columns):
            return numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        return numbers == sorted(set(numbers))

    def _best_understood(self, candidates: list[list[int]]) -> list[int]:
        """Of several complete series, the one with the most cells that are answers. Raises ``InputError`` on a tie.

        Moodle may export each question's text as "Question 1", beside its answer as "Response 1".
        """
        scores = {
            tuple(columns): sum(self._count_answers(column, [question]) for question, column in enumerate(columns))
            for columns in candidates
        }
        best, *others = sorted(scores, key=lambda columns: scores[columns], reverse=True)
        if others and scores[others[0]] == scores[best]:
            runner_up = others[0]
            raise InputError(
                f"In {self._label}, both {self._names_of([best[0], runner_up[0]])} could be the answer to question 1. "
                "Remove the columns that are not answers."
            )
        return list(best)

    def _holds_answers(self, column: int) -> bool:
        """Whether most of a column's cells could be answers, and its heading does not say that they are not."""
        filled = sum(1 for row, _ in self._sample if not is_blank(cell(row, column)))
        mostly_answers = self._count_answers(column, range(self._question_count)) > filled / 2
        heading = self._headings[column]
        return mostly_answers and not is_about_the_row(heading) and not mentions(heading, _WORDS_FOR_A_TOTAL)

    def _count_answers(self, column: int, questions: Sequence[int]) -> int:
        """How many of the column's cells in the sample could answer one of these questions."""
        count = 0
        for row, sheet in self._sample:
            if any(chosen_letters(cell(row, column), sheet.questions[question].options) for question in questions):
                count += 1
        return count

    def _names_of(self, columns: Sequence[int]) -> str:
        return some([shown(self._headings[column]) for column in columns])
