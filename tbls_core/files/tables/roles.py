"""``Role``, which says what a column is for, and ``Plan``, which says how a whole table is read.

The guess makes a plan, the user may correct it, and the layout then follows it.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from tbls_core.files.tables.cells import Table
from tbls_core.model.errors import InputError, shown

# Each kind of role, with its label on the page.
ROLES = {
    "name": "Name",
    "choice": "Choice",
    "list": "Whole list",
    "option": "Rank or score for this option",
    "chosen": "The one choice of this row",
    "value": "Rank or score for that choice",
    "their-value": "The other side's rank or score",
    "own-list": "One person's list, downwards",
    "veto": "Never with",
    "capacity": "Capacity",
    "left-capacity": "How many each takes",
    "minimum": "Minimum",
    "supervisor": "Supervisor",
    "supervisor-limit": "The supervisor's limit",
    "fixed": "Fixed to",
    "barred": "Barred from",
    "conflict": "Marks the row's pair as barred",
    "merit": "Merit order, lowest first",
    "merit-score": "Merit score, highest first",
    "side": "Which side",
    "filter": "Only rows with",
    "carry": "Carry along",
    "ignore": "Ignore",
}
# What the numbers in a table may mean.
VALUES = {
    "ranks": "ranks: lower is better",
    "scores": "scores: higher is better, and 0 is unacceptable",
    "order": "an order: the first number says which agent is best, and so on",
}
UNUSED = ("carry", "ignore")  # the roles that play no part in making the lists

_NUMBERED_KINDS = ("choice", "name")
_KINDS_WITH_TEXT = ("option", "side", "filter")
_MAX_DIGITS = 6


class Role(NamedTuple):
    """What a column is for. ``kind`` is a key of ``ROLES``.

    ``detail`` depends on the kind: the number of a choice or of a part of a name, the name of an option, the text that
    marks the first side's rows, or the value that a filter keeps.
    """

    kind: str
    detail: str = ""

    @classmethod
    def parse(cls, text: object) -> "Role":
        """Read a role as a user writes it. Raises ``InputError`` if it is not one.

        >>> Role.parse("Choice 2"), Role.parse("filter Mon am")
        (Role(kind='choice', detail='2'), Role(kind='filter', detail='Mon am'))
        """
        kind, _, detail = str(text).strip().partition(" ")
        kind, detail = kind.lower(), detail.strip()
        is_numbered = kind in _NUMBERED_KINDS and detail.isdecimal() and len(detail) <= _MAX_DIGITS
        detail_fits = not detail or is_numbered or kind in _KINDS_WITH_TEXT
        if kind not in ROLES or not detail_fits:
            raise InputError(
                f"{shown(text)} is not a role. A role is one of {', '.join(ROLES)}. "
                "Some take a detail, as in 'choice 2' or 'filter Monday'."
            )
        if kind == "filter" and not detail:
            raise InputError("The role filter needs the value to keep, as in 'filter Monday'.")
        return cls(kind, detail)

    def __str__(self) -> str:
        return f"{self.kind} {self.detail}".strip()


@dataclass(frozen=True)
class Plan:
    """How one table is read. Rows are given as indexes into ``Table.rows``, and columns are counted from 0."""

    layout: str  # a key of LAYOUTS
    roles: tuple[Role, ...] = ()  # one for each column
    header: int | None = None
    body: Sequence[int] = ()  # the rows that hold agents
    capacity_row: int | None = None  # if each place has a column, the row that holds their capacities
    side: str = "left"  # the side whose lists the table holds
    values: str | None = None  # a key of VALUES, if the table has numbers and their meaning is known
    separator: str = ""  # between the names of a whole list or, in columns of choices, between tied names
    first_number: int = 1  # if no column has names, the rows are numbered from this
    word: str | None = None  # what the owners of the lists are called, such as "students"
    other_word: str | None = None  # what the agents on the other side are called
    notes: tuple[str, ...] = ()  # what the guess assumed, for the user
    words: tuple[str, ...] = ()  # the words, such as yes and no, that stand in place of ranks or scores
    timestamp_column: int | None = None  # says when each response was sent
    identity_column: int | None = None  # tells people apart besides their names, as an e-mail address does

    def first_column(self, *kinds: str) -> int | None:
        """The first of ``columns(*kinds)``, or ``None``."""
        return next(iter(self.columns(*kinds)), None)

    def columns(self, *kinds: str) -> list[int]:
        """The columns with these kinds of role, in the order of their roles' numbers, and then from left to right."""
        columns = [column for column, role in enumerate(self.roles) if role.kind in kinds]
        return sorted(columns, key=self.role_number)

    def role_number(self, column: int) -> int:
        """The number in a role such as "choice 2" or "name 1", or 0 if the column's role has none."""
        role = self.roles[column]
        return int(role.detail) if role.detail and role.kind in _NUMBERED_KINDS else 0

    @property
    def has_capacities(self) -> bool:
        """Whether a column or a row of the table holds capacities."""
        return bool(self.columns("capacity")) or self.capacity_row is not None

    def with_role(self, column: int, role: Role) -> "Plan":
        return replace(self, roles=(*self.roles[:column], role, *self.roles[column + 1 :]))

    def with_notes(self, *notes: str) -> "Plan":
        return replace(self, notes=(*self.notes, *notes))

    @property
    def last_choice_number(self) -> int:
        """The highest number among the roles of choices, or 0."""
        return max(map(self.role_number, self.columns("choice")), default=0)


def keys_of(table: Table, header: int | None) -> list[str]:
    """The key by which users refer to each column: its heading or, if that is empty or repeated, "column 3"."""
    headings = table.headings(header)
    counts = Counter(map(str.casefold, headings))
    return [
        heading if heading and counts[heading.casefold()] == 1 else f"column {number}"
        for number, heading in enumerate(headings, 1)
    ]
