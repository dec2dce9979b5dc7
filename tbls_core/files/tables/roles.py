"""What each column of a table is for. The guess writes this, the user corrects it, and the build obeys it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tbls_core.files.tables.cells import Table
from tbls_core.model.errors import InputError, shown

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
VALUES = {
    "ranks": "ranks: lower is better",
    "scores": "scores: higher is better, and 0 is unacceptable",
    "order": "an order: the first number says which agent is best, and so on",
}
UNUSED = ("carry", "ignore")


class Role(NamedTuple):
    """``detail`` is the number of a choice or of a part of a name, the option, the left side's mark, or the filter."""

    kind: str
    detail: str = ""

    @classmethod
    def written(cls, text: object) -> "Role":
        """
        >>> Role.written("Choice 2"), Role.written("filter Mon am")
        (Role(kind='choice', detail='2'), Role(kind='filter', detail='Mon am'))
        """
        kind, _, detail = str(text).strip().partition(" ")
        role = cls(kind.lower(), detail.strip())
        counts = role.kind in ("choice", "name") and role.detail.isdecimal() and len(role.detail) < 7
        if role.kind not in ROLES or (role.detail and not counts and role.kind not in ("option", "side", "filter")):
            raise InputError(
                f"A role is one of {', '.join(ROLES)}, as in 'choice 2' or 'filter Monday'; not {shown(text)}."
            )
        if role == ("filter", ""):
            raise InputError("The role filter needs the value to keep, as in 'filter Monday'.")
        return role

    def __str__(self) -> str:
        return f"{self.kind} {self.detail}".strip()


@dataclass(frozen=True)
class Plan:
    """How one table is read. Rows are counted from 0, as in ``Table.rows``."""

    layout: str
    roles: tuple[Role, ...] = ()
    header: int | None = None
    body: Sequence[int] = ()  # the rows that hold agents
    capacity_row: int | None = None  # where the options run across, a row with their capacities
    side: str = "left"  # whose the lists are
    values: str | None = None
    separator: str = ""  # between the names of a whole list, or a further one between tied names
    first_number: int = 1  # of the rows, where no column has their names
    word: str | None = None  # what the owners of the lists are called
    other_word: str | None = None
    notes: tuple[str, ...] = ()  # what was assumed in guessing
    words: tuple[str, ...] = ()  # if words stand where ranks or scores would
    sent: int | None = None  # the column that says when each response was sent
    identity: int | None = None  # a column, such as an e-mail address, that tells people apart besides their names

    def column(self, kind: str) -> int | None:
        """The first with this role."""
        return next(iter(self.columns(kind)), None)

    def columns(self, *kinds: str) -> list[int]:
        """In the order of their numbers, and then of the table."""
        found = [at for at, role in enumerate(self.roles) if role.kind in kinds]
        return sorted(found, key=self.number)

    def number(self, column: int) -> int:
        role = self.roles[column]
        return int(role.detail) if role.detail and role.kind in ("choice", "name") else 0


def keys_of(table: Table, header: int | None) -> list[str]:
    """What users call each column: its heading, unless it has none or shares it."""
    headings = table.headings(header)
    counts = Counter(map(str.casefold, headings))
    return [text if text and counts[text.casefold()] == 1 else f"column {at + 1}" for at, text in enumerate(headings)]
