"""The pieces of an instance that tables and dictionaries give, before they are put together."""

from dataclasses import dataclass, field
from functools import cache, cached_property

from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.vocabulary import BLANKS

LAYOUTS = {
    "rows": "a row for each agent, with its choices across",
    "columns": "a column for each agent, with its choices downwards",
    "list": "a row for each agent, with its whole list in one cell",
    "long": "a row for each choice that an agent makes",
    "grid": "a grid in which each row is an agent's list",
    "grid-columns": "a grid in which each column is an agent's list",
    "capacities": "a table of capacities",
    "skip": "nothing, to be passed over",
}
LOWER_QUOTAS = "Lower quotas are not enforced: a place may end up with fewer than its minimum."
COUPLES = "This file has couples, who apply together. Matching with couples (HRTC) is not supported."
THREE_SIDES = (
    "This is a three-sided instance, as in student-project allocation with lecturers (SPA). "
    "Only two sides are supported."
)


@dataclass
class Capacities:
    entries: list[tuple[str, object, str]]  # (name, value as written, place)
    word: str | None = None
    complete: bool = True  # whether an agent left out is worth a warning


@dataclass
class Reading:
    """One way to understand one side's lists. A table may allow several, and the other tables then decide."""

    rows: list[Row]
    told: str = ""  # how it is read, in words
    layout: str = ""
    label: str = ""  # the table's
    word: str | None = None  # what the owners of the lists seem to be called
    other_word: str | None = None
    label_word: str | None = None  # what the name of the file or sheet says that they are
    capacities: list[Capacities] = field(default_factory=list)
    flawed: bool = False  # it has repeats, nameless agents, or agents who list their own side
    merit: int = 0  # how well the table's own shape suits this reading
    from_table: bool = False  # so names may differ in case, and NA may be padding
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def owners(self) -> set[str]:
        return {folded(row.name) for row in self.rows}

    @cached_property
    def entries(self) -> set[tuple[str, str]]:
        fold = cache(folded)
        pairs = ((fold(row.name), fold(name)) for row in self.rows for tie in row.ties or () for name in tie)
        return {pair for pair in pairs if pair[1] not in BLANKS}

    @cached_property
    def named(self) -> set[str]:
        return set(map(folded, {name for row in self.rows for tie in row.ties or () for name in tie}))


@dataclass
class Parts:
    sides: list[list[Reading]] = field(default_factory=list)  # for each table of lists, its possible readings
    capacities: list[Capacities] = field(default_factory=list)
    in_order: bool = False  # whether the file itself says which side is left
    plurals: tuple[str, str] | None = None
    title: str = ""
    description: str = ""
    told: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def absorb(self, other: "Parts") -> None:
        for name in ("sides", "capacities", "told", "faults", "warnings"):
            getattr(self, name).extend(getattr(other, name))
        for name in ("in_order", "plurals", "title", "description"):
            setattr(self, name, getattr(self, name) or getattr(other, name))
