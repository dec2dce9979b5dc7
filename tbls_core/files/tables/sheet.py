"""A table seen under one possible header, and what kind of thing each of its columns holds."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.headings import QUALTRICS, is_about_the_row, squeezed
from tbls_core.files.tables.roles import Role, keys_of
from tbls_core.files.tables.syntax import name_in, tie_in, value_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import BLANKS

SAMPLED = 200  # rows, which are enough to tell what kind of column it is

_MOMENT = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}[ T,]+\d{1,2}[:.]\d\d.{0,20}")
_PIECES = re.compile(r"[;>|=,\n]")
_EMAIL = re.compile(r"[^@\s]{1,64}@[^@\s]{1,200}")


def share(names: Iterable[str], known: Collection[str]) -> float:
    found = [name in known for name in names]
    return sum(found) / len(found) if found else 0


def is_record(text: str) -> bool:
    """Whether it is a time or an address, which no heading is."""
    return bool(_MOMENT.fullmatch(text) or _EMAIL.fullmatch(text))


@dataclass(eq=False)
class Column:
    at: int
    heading: str
    cells: list[str]  # of the sampled rows, with "" for any blank
    code: str = ""  # what Qualtrics calls it, which is the same in every language

    def _mostly(self, found: Iterable[object]) -> bool:
        """So that one slip is reported as a slip, and does not change what the column is."""
        return 2 * sum(map(bool, found)) > len(self.texts)

    @cached_property
    def texts(self) -> list[str]:
        return list(filter(None, self.cells))

    @cached_property
    def ties(self) -> list[list[str]]:
        return [[folded(name) for name in tie_in(text)] if text else [] for text in self.cells]

    @cached_property
    def names(self) -> list[str]:
        return [name for tie in self.ties for name in tie]

    @cached_property
    def numbers(self) -> list[float]:
        return [number for number in map(number_in, self.texts) if number is not None]

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * len(self.numbers) > len(self.texts)

    @cached_property
    def is_whole(self) -> bool:
        return self.is_numeric and all(number >= 0 and number.is_integer() for number in self.numbers)

    @cached_property
    def holds_values(self) -> bool:
        return self.is_numeric or not self.texts or self._mostly(value_in(text) is not None for text in self.texts)

    @cached_property
    def is_moment(self) -> bool:
        return self._mostly(map(_MOMENT.fullmatch, self.texts))

    @cached_property
    def is_email(self) -> bool:
        return self._mostly(map(_EMAIL.fullmatch, self.texts))

    @cached_property
    def is_text(self) -> bool:
        return bool(self.texts) and not (self.is_numeric or self.is_moment or all(map(str.isdigit, self.names)))

    @cached_property
    def is_prose(self) -> bool:
        firsts = (text.partition(";")[0] for text in self.texts)
        return self._mostly(text.count(" ") > 3 or (" " in text and text[0].islower()) for text in firsts)

    @cached_property
    def variety(self) -> float:
        """1 if no two cells are the same."""
        return len(set(map(folded, self.texts))) / max(len(self.texts), 1)

    @cached_property
    def counts_the_rows(self) -> bool:
        first = self.numbers[0] if self.numbers else None
        return first in (0, 1) and self.numbers == [(first or 0) + at for at in range(len(self.cells))]

    @cached_property
    def is_about_the_row(self) -> bool:
        return is_about_the_row(self.heading)

    @cached_property
    def is_recorded(self) -> bool:
        """Whether Qualtrics filled it in, and not the respondent."""
        return squeezed(self.heading) in QUALTRICS or squeezed(self.code) in QUALTRICS


@dataclass(eq=False)
class Sheet:
    table: Table
    header: int | None
    body: Sequence[int]
    wishes: Mapping[str, Role]  # the user's, by the folded key of a column
    capacity_row: int | None = None
    codes: Sequence[str] = ()  # by column
    notes: Sequence[str] = ()  # on rows that are left out of the body

    @cached_property
    def keys(self) -> list[str]:
        return keys_of(self.table, self.header)

    @cached_property
    def columns(self) -> list[Column]:
        rows = [self.table.rows[at] for at in self.body[:SAMPLED]]
        return [
            Column(
                at,
                heading,
                ["" if (text := cell(row, at)).lower() in BLANKS else text for row in rows],
                cell(self.codes, at),
            )
            for at, heading in enumerate(self.table.headings(self.header))
        ]

    @cached_property
    def given(self) -> dict[int, Role]:
        """The roles that the user has set."""
        keys = ((column.at, key) for column in self.columns for key in (column.heading, f"column {column.at + 1}"))
        return (
            {at: self.wishes[folded(key)] for at, key in keys if key and folded(key) in self.wishes}
            if self.wishes
            else {}
        )

    @cached_property
    def above(self) -> list[str]:
        return [" ".join(filter(None, row)) for row in self.table.rows[: self.header or 0]]

    @cached_property
    def is_surely_headed(self) -> bool:
        first, filled = self.columns[0], [column for column in self.columns if column.heading]
        if 2 * len(filled) < len(self.columns) and not first.is_about_the_row:
            return False
        unlike = any(
            (c.is_numeric or c.is_moment or c.is_email) and c.heading[:1].isalpha() and c.heading.lower() not in BLANKS
            for c in filled
        )
        return not first.heading or is_about_the_row(first.heading) or unlike

    @cached_property
    def header_is_unlike_its_cells(self) -> bool:
        """Whether no heading names anyone who is named below."""
        columns = self.columns[self.columns[0].heading.isdigit() :]
        below = {
            folded(piece.strip()) for column in columns for text in set(column.texts) for piece in _PIECES.split(text)
        }
        return below.isdisjoint(
            folded(piece.strip()) for column in columns for piece in _PIECES.split(column.heading) if piece
        )

    @property
    def first_number(self) -> int:
        """Of rows that have no names. A bare matrix may count from 0."""
        return int(self.header is not None or "0" not in self.table.rows[0])

    def names(self, columns: Sequence[int], most: int | None = None) -> list[str]:
        """Each row's, folded; its number if there is no column for them."""
        if (key := (*columns, most)) not in self._names:
            self._names[key] = self._names_in(columns, most)
        return self._names[key]

    @cached_property
    def _names(self) -> dict[tuple[int | None, ...], list[str]]:
        return {}

    def _names_in(self, columns: Sequence[int], most: int | None) -> list[str]:
        rows = [self.table.rows[at] for at in self.body[:most]]
        if not columns:
            return [str(at + self.first_number) for at in range(len(rows))]
        texts = list(zip(*([row[at] if at < len(row) else "" for row in rows] for at in columns), strict=True))
        meant = {text: folded(" ".join(map(name_in, text)).strip()) for text in set(texts)}
        return [meant[text] for text in texts]


def repeating(columns: Sequence[Column]) -> float:
    """The share of rows that name someone twice in these columns, which a list does not."""
    rows = [[name for tie in ties for name in tie] for ties in zip(*(column.ties for column in columns), strict=True)]
    return sum(len(set(row)) < len(row) for row in rows) / max(sum(len(row) > 1 for row in rows), 1)


def shared_with_others(columns: Sequence[Column]) -> dict[Column, float]:
    """For each, the share of its names that another of them holds too."""
    holders = Counter(name for column in columns for name in set(column.names))
    common = {name for name, count in holders.items() if count > 1}
    return {column: share(column.names, common) for column in columns}
