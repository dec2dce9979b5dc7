"""``Sheet``, which is a table with one row taken as its header, and ``Column``, which says what a column holds.

The guess works on these. It tries a sheet for each row that could be the header.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.headings import QUALTRICS_METADATA, is_about_the_row, squeezed
from tbls_core.files.tables.roles import Role, keys_of
from tbls_core.files.tables.syntax import name_in, tie_in, value_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import BLANKS

# The guess looks at no more than this, to stay fast on a large table.
SAMPLED_ROWS = 200
SEARCHED_COLUMNS = 60

_TIMESTAMP = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}[ T,]+\d{1,2}[:.]\d\d.{0,20}")
_EMAIL = re.compile(r"[^@\s]{1,64}@[^@\s]{1,200}")
_ANY_SEPARATOR = re.compile(r"[;>|=,\n]")
_MAX_SPACES_IN_A_NAME = 3


def share_in(names: Iterable[str], pool: Collection[str]) -> float:
    """The share of ``names`` that are in ``pool``, from 0 to 1. It is 0 if there are no names."""
    hits = [name in pool for name in names]
    return sum(hits) / len(hits) if hits else 0


def is_record(text: str) -> bool:
    """Whether the text is a timestamp or an e-mail address, which a form records and which cannot be a heading."""
    return bool(_TIMESTAMP.fullmatch(text) or _EMAIL.fullmatch(text))


def is_data(text: str) -> bool:
    """Whether the text is a timestamp, an e-mail address or a number, and so is unlike a heading."""
    return is_record(text) or number_in(text) is not None


@dataclass(eq=False)
class Column:
    """A sample of one column's cells. Most tests go by the majority, so one typing error does not change the result."""

    index: int
    heading: str
    cells: list[str]  # one for each sampled row, with "" for NA and its like
    code: str = ""  # Qualtrics's own name for the column, which is the same in every language

    def _mostly(self, results: Iterable[object]) -> bool:
        """Whether more than half of ``results``, which has an item for each of ``texts``, are true."""
        return 2 * sum(map(bool, results)) > len(self.texts)

    @cached_property
    def texts(self) -> list[str]:
        """The cells that are not empty."""
        return [text for text in self.cells if text]

    @cached_property
    def ties(self) -> list[list[str]]:
        """For each cell, the folded names in it."""
        return [[folded(name) for name in tie_in(text)] if text else [] for text in self.cells]

    @cached_property
    def names(self) -> list[str]:
        """The folded names in all the cells, with repeats."""
        return [name for tie in self.ties for name in tie]

    @cached_property
    def numbers(self) -> list[float]:
        return [number for number in map(number_in, self.texts) if number is not None]

    @property
    def is_full(self) -> bool:
        return len(self.texts) == len(self.cells)

    @property
    def is_mostly_empty(self) -> bool:
        return 2 * len(self.texts) < len(self.cells)

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * len(self.numbers) > len(self.texts)

    @cached_property
    def holds_whole_numbers(self) -> bool:
        return self.is_numeric and all(number >= 0 and number.is_integer() for number in self.numbers)

    @cached_property
    def holds_values(self) -> bool:
        """Whether the cells could be ranks or scores, such as "3" or "2nd choice". An empty column could."""
        return self.is_numeric or not self.texts or self._mostly(value_in(text) is not None for text in self.texts)

    @cached_property
    def is_timestamp(self) -> bool:
        return self._mostly(map(_TIMESTAMP.fullmatch, self.texts))

    @cached_property
    def is_email(self) -> bool:
        return self._mostly(map(_EMAIL.fullmatch, self.texts))

    @cached_property
    def is_text(self) -> bool:
        """Whether it holds something other than numbers, ties of numbers, or timestamps."""
        return bool(self.texts) and not (self.is_numeric or self.is_timestamp or all(map(str.isdigit, self.names)))

    @cached_property
    def is_prose(self) -> bool:
        """Whether the cells look like sentences rather than names."""
        first_parts = (text.partition(";")[0] for text in self.texts)
        return self._mostly(map(_looks_like_a_sentence, first_parts))

    @cached_property
    def variety(self) -> float:
        """The number of different texts over the number of texts. It is 1 if no two are the same."""
        return len(set(map(folded, self.texts))) / max(len(self.texts), 1)

    @cached_property
    def counts_the_rows(self) -> bool:
        """Whether the cells count up from 0 or 1."""
        if not self.numbers or self.numbers[0] not in (0, 1):
            return False
        return self.numbers == [self.numbers[0] + row for row in range(len(self.cells))]

    @property
    def clearly_counts_the_rows(self) -> bool:
        """As ``counts_the_rows``, but not for two rows, whose capacities could well be 1 and 2."""
        return self.counts_the_rows and len(self.cells) > 2

    @cached_property
    def is_about_the_row(self) -> bool:
        """Whether the heading describes each row's agent, as "Student", "Email" and "Capacity" do."""
        return is_about_the_row(self.heading)

    @cached_property
    def is_qualtrics_metadata(self) -> bool:
        """Whether Qualtrics filled it in, and not the respondent."""
        return squeezed(self.heading) in QUALTRICS_METADATA or squeezed(self.code) in QUALTRICS_METADATA


def _looks_like_a_sentence(text: str) -> bool:
    return text.count(" ") > _MAX_SPACES_IN_A_NAME or (" " in text and text[0].islower())


@dataclass(eq=False)
class Sheet:
    """A table with one row, or none, taken as its header. Rows are given as indexes into ``Table.rows``."""

    table: Table
    header: int | None
    body: Sequence[int]  # the rows that hold agents
    roles_by_key: Mapping[str, Role]  # the roles that the user has set, by the folded key of a column
    capacity_row: int | None = None
    codes: Sequence[str] = ()  # Qualtrics's own name for each column
    notes: Sequence[str] = ()  # on rows that were left out of the body

    @classmethod
    def under(cls, table: Table, header: int | None, roles_by_key: Mapping[str, Role]) -> "Sheet":
        """The sheet whose body is every row below the header."""
        first = 0 if header is None else header + 1
        return cls(table, header, range(first, len(table.rows)), roles_by_key)

    @cached_property
    def keys(self) -> list[str]:
        """The key by which users refer to each column."""
        return keys_of(self.table, self.header)

    @cached_property
    def columns(self) -> list[Column]:
        rows = [self.table.rows[row] for row in self.body[:SAMPLED_ROWS]]
        columns = []
        for index, heading in enumerate(self.table.headings(self.header)):
            texts = [cell(row, index) for row in rows]
            cells = ["" if text.lower() in BLANKS else text for text in texts]
            columns.append(Column(index, heading, cells, cell(self.codes, index)))
        return columns

    @cached_property
    def given_roles(self) -> dict[int, Role]:
        """The roles that the user has set, by column. One set for "column 3" wins over one set for its heading."""
        if not self.roles_by_key:
            return {}
        roles = {}
        for column in self.columns:
            for key in (column.heading, f"column {column.index + 1}"):
                if key and folded(key) in self.roles_by_key:
                    roles[column.index] = self.roles_by_key[folded(key)]
        return roles

    @cached_property
    def titles(self) -> list[str]:
        """The text of each row above the header."""
        return [" ".join(filter(None, row)) for row in self.table.rows[: self.header or 0]]

    @cached_property
    def is_surely_headed(self) -> bool:
        """Whether the header row is clearly a header: by its first cell, or by a word above numbers or the like."""
        first = self.columns[0]
        headed = [column for column in self.columns if column.heading]
        if 2 * len(headed) < len(self.columns) and not first.is_about_the_row:
            return False
        return not first.heading or first.is_about_the_row or any(map(_has_a_word_above_data, headed))

    @cached_property
    def header_is_unlike_its_cells(self) -> bool:
        """Whether no name in the header row appears in the rows below it."""
        columns = self.columns[1:] if self.columns[0].heading.isdigit() else self.columns
        texts = {text for column in columns for text in column.texts}
        names_below = {folded(piece.strip()) for text in texts for piece in _ANY_SEPARATOR.split(text)}
        pieces_of_header = (piece for column in columns for piece in _ANY_SEPARATOR.split(column.heading) if piece)
        return names_below.isdisjoint(folded(piece.strip()) for piece in pieces_of_header)

    @property
    def first_number(self) -> int:
        """The number of the first row, if the rows have no names. A bare matrix that holds a 0 counts from 0."""
        return 0 if self.header is None and "0" in self.table.rows[0] else 1

    def row_names(self, columns: Sequence[int], max_rows: int | None = None) -> list[str]:
        """For each row of the body, the folded name that these columns make. With no columns, the row's number."""
        key = (*columns, max_rows)
        if key not in self._row_names_cache:
            self._row_names_cache[key] = self._compute_row_names(columns, max_rows)
        return self._row_names_cache[key]

    @cached_property
    def _row_names_cache(self) -> dict[tuple[int | None, ...], list[str]]:
        return {}

    def _compute_row_names(self, columns: Sequence[int], max_rows: int | None) -> list[str]:
        rows = [self.table.rows[row] for row in self.body[:max_rows]]
        if not columns:
            return [str(row + self.first_number) for row in range(len(rows))]
        cells_by_column = [[row[column] if column < len(row) else "" for row in rows] for column in columns]
        parts_by_row = list(zip(*cells_by_column, strict=True))
        # A long table repeats each name many times, and each is folded only once.
        name_by_parts = {parts: folded(" ".join(map(name_in, parts)).strip()) for parts in set(parts_by_row)}
        return [name_by_parts[parts] for parts in parts_by_row]


def _has_a_word_above_data(column: Column) -> bool:
    holds_data = column.is_numeric or column.is_timestamp or column.is_email
    return holds_data and column.heading[:1].isalpha() and column.heading.lower() not in BLANKS


def repeat_share(columns: Sequence[Column]) -> float:
    """Of the rows with several names in these columns, the share that name someone twice. In lists it is near 0."""
    ties_by_row = zip(*(column.ties for column in columns), strict=True)
    rows = [[name for tie in ties for name in tie] for ties in ties_by_row]
    rows_with_a_repeat = sum(len(set(names)) < len(names) for names in rows)
    rows_with_several = sum(len(names) > 1 for names in rows)
    return rows_with_a_repeat / max(rows_with_several, 1)


def overlaps(columns: Sequence[Column]) -> dict[Column, float]:
    """For each column, the share of its names that another of these columns holds too."""
    column_counts = Counter(name for column in columns for name in set(column.names))
    in_several = {name for name, count in column_counts.items() if count > 1}
    return {column: share_in(column.names, in_several) for column in columns}
