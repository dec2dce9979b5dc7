"""``Layout``, the base class of all layouts, and the types with which a layout recognises a table.

The guess gives each layout some ``Clues``. The layout answers with a ``Block`` for each way in which it could read
the table. Once a plan is chosen, the same layout reads the table's lists.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import ClassVar

from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import VALUES, Role
from tbls_core.files.tables.sheet import Column, Sheet, repeat_share
from tbls_core.model.drafts.draft import Row
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.errors import shown
from tbls_core.model.words import joined

# Gives the folded names that the other tables may hold. Finding them is slow, so it is done only when asked for.
OtherNames = Callable[[], Collection[str]]

# A column is linked to another table if that table has at least this share of the column's names.
LINKED_SHARE = 0.6

# Levels of a block's plausibility. The numbers have no unit: they only rank one reading against another.
WEAK = 1
FAIR = 2
GOOD = 3
STRONG = 4  # from here on, the cells themselves show that the table holds preferences
NOT_A_SIDE = -1  # for a table that is skipped, or holds only rules


class Holds(Enum):
    """What the tables of a layout hold."""

    LISTS = auto()  # of one side, or of both
    PLACES = auto()  # the second side's names and perhaps capacities, without lists
    NO_SIDE = auto()  # something else, such as rules


@dataclass
class Block:
    """One way to find the preferences in a table: a layout, and the columns that hold them."""

    layout: str
    roles: dict[int, Role]  # by column
    plausibility: float = 0
    is_certain: bool = False  # if so, no other way to read the table is tried
    # The next five are passed on to the Plan, which describes them.
    values: str | None = None
    separator: str = ""
    word: str | None = None
    other_word: str | None = None
    notes: list[str] = field(default_factory=list)
    rival_roles: dict[int, Role] = field(default_factory=dict)  # other columns that could as well be the preferences
    order_is_assumed: bool = False  # only the positions of the columns say which choice is the best

    @property
    def is_convincing(self) -> bool:
        return self.is_certain or self.plausibility >= STRONG


@dataclass
class Clues:
    """What a layout is given to recognise a table by."""

    sheet: Sheet
    free_columns: list[Column]  # those that could hold preferences, since the user has given them no other role
    other_names: OtherNames
    values: str | None  # what the numbers mean, if the user has said
    scale: Sequence[str]  # the user's acceptable words, folded
    is_only_table: bool  # there are no lists in any other table or file
    likeliest_name_columns: Callable[[], Collection[int]]

    @cached_property
    def beside_the_names(self) -> list[Column]:
        """The free columns, without those that most likely hold the rows' names."""
        name_columns = self.likeliest_name_columns()
        return [column for column in self.free_columns if column.index not in name_columns]

    @property
    def header_spans_the_rows(self) -> bool:
        """Whether the header is at least as wide as the first row under it."""
        sheet, rows = self.sheet, self.sheet.table.rows
        return not sheet.body or len(rows[sheet.header or 0]) >= len(rows[sheet.body[0]])

    @cached_property
    def numbers_could_be_values(self) -> bool:
        """Whether the numbers in a table with no header could be ranks or scores.

        Whole numbers that rows seldom repeat are taken for the options' ids instead, unless the user says otherwise.
        """
        if self.values is not None:
            return self.values in ("ranks", "scores")
        columns = self.beside_the_names
        are_whole = all(column.holds_whole_numbers or not column.is_numeric for column in columns)
        return not (are_whole and repeat_share(columns) < 0.5)


class Layout:
    """One arrangement of a table. To add a layout, write a subclass in this folder, and list it in ``__init__.py``."""

    name: ClassVar[str]  # for the option ``layout``, and in mappings
    description: ClassVar[str]  # worded to follow "This table is"
    holds: ClassVar[Holds] = Holds.LISTS
    own_roles: ClassVar[tuple[str, ...]] = ()  # the roles that hold its preferences, and so imply this layout
    precedence: ClassVar[int] = 0  # if the headings suggest several layouts, the highest is tried first
    owners_run_across: ClassVar[bool] = False  # each list is a column, under its owner's name
    has_a_row_for_each_pair: ClassVar[bool] = False

    def blocks_from_headings(self, clues: Clues) -> Iterator[Block]:
        """The ways to read a table in this layout that its headings suggest. These are tried first."""
        yield from ()

    def blocks_from_cells(self, clues: Clues) -> Iterator[Block]:
        """Further ways, which are tried only if no layout is certain from the headings."""
        yield from ()

    def blocks_when_told(self, clues: Clues) -> Iterator[Block]:
        """The ways to read a table when the user has said that it has this layout."""
        yield from ()

    def lists(self, reader: Reader) -> list[Row]:
        """Parse the preferences. The guess calls this on a sample of the rows, and ``build`` calls it on all."""
        return []

    def build(self, reader: Reader) -> Iterator[Reading]:
        """Yield a reading for each side whose lists the table holds. Anything else goes into ``reader.parts``."""
        yield from reader.readings_by_side(self.lists(reader))

    def describe(self, reader: Reader) -> str:
        """Say in words how the table is read."""
        plan = reader.plan
        sentence = f"{reader.table.label} is {self.description}"
        if plan.header is None:
            sentence += ", and has no header"
        elif self.holds is not Holds.PLACES and (name_columns := plan.columns("name")):
            sentence += f", with names from {joined([shown(reader.keys[column]) for column in name_columns])}"
        if plan.values and not plan.words:
            return f"{sentence}. Its numbers are {VALUES[plan.values]}."
        return f"{sentence}."

    def read(self, reader: Reader) -> None:
        """Put all that the table says into ``reader.parts``."""
        description, parts = self.describe(reader), reader.parts
        for reading in self.build(reader):
            reading.from_table = True
            reading.told = description
            parts.sides.append(reading)
        if not parts.sides:
            parts.told.append(description)
        reader.read_the_other_columns()
