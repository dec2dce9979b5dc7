"""A table with a header: what its columns are for, and which of them holds the names."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from tbls_core.files.tables.cells import Table, cell
from tbls_core.model.drafts.draft import Row
from tbls_core.model.drafts.parts import COUPLES, LAYOUTS, LOWER_QUOTAS, Capacities, Reading
from tbls_core.model.drafts.values import number_in
from tbls_core.model.drafts.vocabulary import (
    ASIDE,
    BLANKS,
    CAPACITY,
    CONTACT,
    COUPLE,
    IDENTIFIER,
    LOWER_QUOTA,
    NAME,
    THIRD_WORDS,
    TIME,
    mentions,
    side_word,
    side_words,
    word_set,
    words_in,
)
from tbls_core.model.errors import InputError, shown
from tbls_core.model.words import joined

_NAME_COLUMNS_TRIED = 4
_SAMPLED = 200
_FLOAT_ID = re.compile(r"\d+[.,]0+")
_FILLER = word_set("of number no num total available the size per full first last e start completion address")


def name_in(text: str) -> str:
    """An id that a program has turned into 1.0 is 1, and a line break in a cell is a space."""
    if text.endswith("0") and _FLOAT_ID.fullmatch(text):
        return re.split("[.,]", text)[0]
    return " ".join(text.split()) if "\n" in text else text


def only_says(heading: str, vocabulary: frozenset[str]) -> bool:
    """Whether a heading means one of these and nothing else. "Max capacity" does; "Max Planck" does not."""
    words = [word for word in words_in(heading) if word not in _FILLER and not side_word(word)]
    return bool(words) and set(words) <= vocabulary and not any(map(str.isdigit, heading))


def is_capacity(heading: str) -> bool:
    return only_says(heading, CAPACITY)


def is_lower_quota(heading: str) -> bool:
    return mentions(heading, LOWER_QUOTA) and only_says(heading, LOWER_QUOTA | CAPACITY)


def is_about_the_row(heading: str) -> bool:
    """Whether a heading plainly describes the row's agent, and so is not the name of an agent."""
    words = words_in(heading)
    names_a_side = 0 < len(words) == len(side_words(heading)) and not any(map(str.isdigit, heading))
    return names_a_side or only_says(heading, ASIDE | IDENTIFIER | NAME | CAPACITY | LOWER_QUOTA | COUPLE)


@dataclass
class Headed:
    """``table`` from its header row on. ``above`` is any title over that."""

    table: Table
    above: list[str]
    name_column: str | None

    @classmethod
    def at(cls, table: Table, row: int, name_column: str | None) -> "Headed":
        return cls(table.below(row), [" ".join(filter(None, cells)) for cells in table.rows[:row]], name_column)

    @cached_property
    def header(self) -> list[str]:
        width = max(map(len, self.table.rows))
        return [cell(self.table.rows[0], column) for column in range(width)]

    @cached_property
    def body(self) -> list[list[str]]:
        return self.table.rows[1:]

    def column(self, at: int) -> list[str]:
        return [row[at] if at < len(row) else "" for row in self.body]

    def filled(self, at: int, most: int | None = _SAMPLED) -> list[str]:
        """A column's first cells that are not blank, which are enough to tell what kind of column it is."""
        texts = (cell(row, at) for row in self.body)
        return list(islice((text for text in texts if text.lower() not in BLANKS), most))

    def is_numeric(self, at: int) -> bool:
        """Mostly, so that one slip is reported as a slip rather than changing the layout."""
        texts = self.filled(at)
        return 2 * sum(number_in(text) is not None for text in texts) > len(texts) or not texts

    def place(self, row: int) -> str:
        return self.table.place(row + 1)

    def title_warnings(self) -> list[str]:
        return [f"{self.table.label}: {shown(text)}, above the header, was passed over." for text in self.above]

    def name_columns(self, used: Iterable[int]) -> list[int]:
        """The columns that could hold the names, likeliest first. The other side's lists may settle which."""
        taken = set(used)
        free = [at for at in range(len(self.header)) if at not in taken and any(self.column(at))]
        if named := [at for at in free if self.header[at].casefold() == (self.name_column or "\0").casefold()]:
            return named
        from_a_form = any(mentions(heading, TIME) for heading in self.header)

        def likelihood(at: int) -> int:
            heading, texts = self.header[at], self.column(at)
            if mentions(heading, TIME) or is_capacity(heading) or is_lower_quota(heading):
                return -1
            if 2 * texts.count("") > len(texts):
                return 0
            if side_word(heading) and side_word(heading) not in THIRD_WORDS and not mentions(heading, CONTACT):
                return 7 if mentions(heading, IDENTIFIER) else 6
            if mentions(heading, IDENTIFIER):
                return 1 if from_a_form and words_in(heading) == ["id"] else 5  # a form numbers its responses
            if mentions(heading, NAME):
                return 4
            if not heading and texts == [str(number + int(texts[0] == "1")) for number in range(len(texts))]:
                return 1  # row numbers, as R and pandas write them
            return 3 if mentions(heading, CONTACT) else 2

        likely = sorted((at for at in free if likelihood(at) >= 0), key=likelihood, reverse=True)
        return likely[:_NAME_COLUMNS_TRIED]

    def by_row(self, reading: Reading, used: set[int]) -> Iterator[Reading]:
        """Give names to a reading that has a list for each row: once for each column that could hold them."""
        for at in self.name_columns(used):
            names = [name_in(text) for text in self.column(at)]
            rows = [Row(name, row.ties, row.place) for name, row in zip(names, reading.rows, strict=True)]
            yield self.completed(replace(reading, rows=rows), at, used, names)

    def completed(self, reading: Reading, name_at: int, used: set[int], names: list[str]) -> Reading:
        """Add what the remaining columns hold, and say which of them were passed over."""
        heading = self.header[name_at]
        capacities, warnings = self.the_rest({name_at, *used}, names)
        source = f", with names from {shown(heading)}" if heading else ""
        return replace(
            reading,
            told=f"{self.table.label} is {LAYOUTS[reading.layout]}{source}.{reading.told}",
            word=reading.word or side_word(heading),
            capacities=[*reading.capacities, *capacities],
            warnings=[*self.title_warnings(), *reading.warnings, *warnings],
            faults=list(reading.faults),
        )

    def the_rest(self, used: set[int], names: list[str]) -> tuple[list[Capacities], list[str]]:
        capacities: list[Capacities] = []
        warnings, passed = [], []
        for at, heading in enumerate(self.header):
            if at in used or not self.filled(at):
                continue
            if is_lower_quota(heading):
                warnings += [LOWER_QUOTAS] if any(map(number_in, self.filled(at, None))) else []
            elif is_capacity(heading) and not capacities:
                given = enumerate(zip(names, self.column(at), strict=True))
                capacities = [Capacities([(name, text, self.place(row)) for row, (name, text) in given if text])]
            elif only_says(heading, COUPLE | IDENTIFIER) and mentions(heading, COUPLE):
                if any(text.lower() not in ("0", "no", "false") for text in self.filled(at, None)):
                    raise InputError(COUPLES)
            elif side_word(heading) in THIRD_WORDS:
                warnings.append(
                    f"{self.table.label}: {shown(heading)} was passed over, so no limit on {side_word(heading)} holds."
                )
            else:
                passed.append(shown(heading) if heading else f"column {at + 1}")
        if passed:
            warnings.append(f"{self.table.label}: passed over {joined(passed)}.")
        return capacities, warnings
