"""What every layout of a table does: recognise itself, read its lists, and describe itself."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import ClassVar

from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import VALUES, Role
from tbls_core.files.tables.sheet import Column, Sheet, repeating
from tbls_core.model.drafts.draft import Row
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.errors import shown
from tbls_core.model.words import joined

Known = Callable[[], Collection[str]]  # the names that the other tables could be giving, worked out when needed

STRONG = 4  # the merit of a block that the cells themselves bear out
LINKED = 0.6  # the share of a column's names that another table must know, for the two to be about the same agents


class Holds(Enum):
    LISTS = auto()  # of one side, or of both
    PLACES = auto()
    NO_SIDE = auto()


@dataclass
class Block:
    """The columns that hold the preferences. A ``sure`` one leaves no other way to read the table."""

    layout: str
    roles: dict[int, Role]
    merit: float = 0
    sure: bool = False
    values: str | None = None
    separator: str = ""
    word: str | None = None
    other_word: str | None = None
    notes: list[str] = field(default_factory=list)
    rival: dict[int, Role] = field(default_factory=dict)  # other columns that could as well be the lists
    order_is_assumed: bool = False  # nothing but their position says which choice is the best


@dataclass
class Clues:
    """All that a layout has to recognise itself by."""

    sheet: Sheet
    free: list[Column]  # those that could hold preferences
    known: Known
    values: str | None  # ranks or scores, if the user has said which
    scale: Sequence[str]  # the user's words, folded
    is_alone: bool  # there is no other table or file
    likeliest_names: Callable[[], Collection[int]]  # which columns

    @cached_property
    def beside_the_names(self) -> list[Column]:
        names = self.likeliest_names()
        return [column for column in self.free if column.at not in names]

    @property
    def header_spans_the_rows(self) -> bool:
        sheet, rows = self.sheet, self.sheet.table.rows
        return not sheet.body or len(rows[sheet.header or 0]) >= len(rows[sheet.body[0]])

    @cached_property
    def could_be_ranked(self) -> bool:
        """With no header, whole numbers that no row repeats are the options themselves, unless the user says so."""
        rest = self.beside_the_names
        could_be_ids = all(column.is_whole or not column.is_numeric for column in rest) and repeating(rest) < 0.5
        return self.values in ("ranks", "scores") or (self.values is None and not could_be_ids)


class Layout:
    """To add a layout, write a class like those beside this file, and list it in ``__init__.py``."""

    name: ClassVar[str]  # for the option ``layout``, and in mappings
    description: ClassVar[str]  # to follow "This table is"
    holds: ClassVar[Holds] = Holds.LISTS
    own_roles: ClassVar[tuple[str, ...]] = ()  # the roles that hold its preferences, and so imply it
    precedence: ClassVar[int] = 0  # where the headings tell of several layouts, the highest is taken
    owners_run_across: ClassVar[bool] = False  # each list is a column, under its owner's name
    has_a_row_for_each_pair: ClassVar[bool] = False

    def told_by_the_headings(self, clues: Clues) -> Iterator[Block]:
        """Ways to read a table that has a header, which are found without looking at much."""
        yield from ()

    def possible(self, clues: Clues) -> Iterator[Block]:
        """Further ways, if no heading leaves the layout beyond doubt."""
        yield from ()

    def insisted_on(self, clues: Clues) -> Iterator[Block]:
        """The ways to read it when the user says that it has this layout."""
        yield from ()

    def lists(self, reader: Reader) -> list[Row]:
        """The one parser of its preferences: the guess calls it on a sample of the rows, and ``build`` on all."""
        return []

    def build(self, reader: Reader) -> Iterator[Reading]:
        """One reading for each side whose lists it holds. Anything else goes into the reader's parts."""
        yield from reader.by_side(self.lists(reader))

    def describe(self, reader: Reader) -> str:
        plan, told = reader.plan, f"{reader.table.label} is {self.description}"
        if plan.header is None:
            told += ", and no header"
        elif self.holds is not Holds.PLACES and (names := plan.columns("name")):
            told += f", with names from {joined([shown(reader.keys[at]) for at in names])}"
        return f"{told}. Its numbers are {VALUES[plan.values]}." if plan.values and not plan.words else f"{told}."

    def read(self, reader: Reader) -> None:
        """Put all that the table says into the reader's parts."""
        told, parts = self.describe(reader), reader.parts
        for reading in self.build(reader):
            reading.from_table, reading.told = True, told
            parts.sides.append(reading)
        if not parts.sides:
            parts.told.append(told)
        reader.read_the_other_columns()
