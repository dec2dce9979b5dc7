"""The pieces of an instance that tables and dictionaries give, before they are put together."""

from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

from tbls_core.model.drafts.draft import DraftRules, Row, folded
from tbls_core.model.drafts.sides import Outline

COUPLES = "This file has couples, who apply together. Matching with couples (HRTC) is not supported."
THREE_SIDES = (
    "This is a three-sided instance, but it does not say who supervises each place. "
    "Name each place's supervisor beside it, as in a column headed Supervisor."
)


@dataclass
class Capacities:
    """A table of capacities as written. ``word`` is what its agents seem to be called."""

    entries: list[tuple[str, object, str]]  # (name, value as written or None for none, where in the input)
    word: str | None = None
    complete: bool = True  # whether an agent left out is worth a warning
    carried: dict[str, dict[str, str]] = field(default_factory=dict)  # by name, the user's own columns

    @property
    def outline(self) -> Outline:
        seats = {folded(name): value not in (None, 1, "1") for name, value, _ in self.entries}
        return Outline(set(seats), seats=seats, word=self.word)


@dataclass
class Reading:
    """One side's lists, or some of them, as read from one table or dictionary."""

    rows: list[Row]
    told: str = ""  # how it is read, in words
    side: str | None = None  # "left" or "right", where that is settled
    word: str | None = None  # these three as in an ``Outline``
    other_word: str | None = None
    label_word: str | None = None
    capacities: list[Capacities] = field(default_factory=list)
    rules: DraftRules = field(default_factory=DraftRules)
    from_table: bool = False  # so names may differ in case, and NA may be padding
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def outline(self) -> Outline:
        named = set(map(folded, {name for row in self.rows for tie in row.ties or () for name in tie}))
        seats = {name: several for table in self.capacities for name, several in table.outline.seats.items()}
        return Outline(
            {folded(row.name) for row in self.rows}, named, seats, self.word, self.other_word, self.label_word
        )


@dataclass
class Parts:
    """All that has been read from one or more files, before ``combine`` makes a draft of it."""

    sides: list[Reading] = field(default_factory=list)
    capacities: list[Capacities] = field(default_factory=list)
    left_capacities: list[Capacities] = field(default_factory=list)  # those that say which side they are of
    people: list[Row] = field(default_factory=list)  # of a class list
    fixed_people: list[Row] = field(default_factory=list)  # of a table of fixed pairs
    rules: DraftRules = field(default_factory=DraftRules)
    wordless: bool = False  # if no words for the sides are found, guess plain ones instead of the usual ones
    plurals: tuple[str, str] | None = None
    title: str = ""
    description: str = ""
    told: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def copy(self) -> "Parts":
        """Return a copy with its own rows. ``combine`` changes rows, and the parts may be combined again."""
        return replace(self, sides=[replace(reading, rows=list(map(copy, reading.rows))) for reading in self.sides])

    def absorb(self, other: "Parts") -> None:
        """Add another file's parts to these. Where both have a label, this one's stays."""
        self.rules += other.rules
        for name in ("sides", "capacities", "left_capacities", "people", "fixed_people", "told", "faults", "warnings"):
            getattr(self, name).extend(getattr(other, name))
        for name in ("wordless", "plurals", "title", "description"):
            setattr(self, name, getattr(self, name) or getattr(other, name))
