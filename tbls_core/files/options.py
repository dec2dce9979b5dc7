"""What a user can say about how files are to be read. The library, the command, the page and a mapping share these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.layouts import LAYOUTS
from tbls_core.files.tables.roles import VALUES, Role
from tbls_core.model.drafts.repeats import BOTH
from tbls_core.model.errors import InputError, as_instance_error, require_choice, require_whole, shown
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.rules import UNDER_MINIMUM
from tbls_core.model.words import SIDES

AUTO = "auto"
REPEATS = {"first": "Keep the first response", "last": "Keep the last response"}
LAST_RESORT = (*SIDES, "both")

PerTable = str | Sequence[str | None] | None


@dataclass(frozen=True)
class TableOptions:
    """For one table, which is known again by its ``headings``, or else by its ``label`` or its turn."""

    label: str = ""
    headings: Sequence[str] = ()
    layout: str | None = None
    values: str | None = None
    side: str | None = None
    header: int | None = None  # counting the rows that are not empty from 1; 0 for none
    roles: Mapping[str, str] = field(default_factory=dict)
    edits: Sequence[Sequence[Any]] = ()  # [row, column from 1, old text, new text], made where the old text still is

    def __post_init__(self) -> None:
        for name, known in (("layout", LAYOUTS), ("values", VALUES), ("side", SIDES)):
            if getattr(self, name) is not None:
                require_choice(f"A table's {name}", getattr(self, name), known)
        require_whole("A table's header", self.header or 0, 0, 1000)
        _require_roles(self.roles)
        if not _is_list_of(self.headings, str) or not isinstance(self.label, str):
            raise InputError(f"A table's label and headings are text, not {shown(self.headings)}.")
        if not _is_list_of(self.edits, list | tuple) or any(
            [*map(type, each)] != [int, int, str, str] for each in self.edits
        ):
            raise InputError(f"An edit is [row, column, old text, new text], not as in {shown(self.edits)}.")


@dataclass(frozen=True)
class ReadOptions:
    """``None`` means "work it out". ``layout`` and ``values`` are one for all tables, or one for each in order."""

    layout: PerTable = None
    values: PerTable = None
    sides: Sequence[str] | None = None
    swap_sides: bool = False
    capacity_column: bool | None = None
    name_column: str | None = None
    repeats: str | None = None
    encoding: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)  # by heading, in any table
    capacity: int | None = None  # of every place
    left_capacity: int | None = None  # of every student
    under_minimum: str | None = None
    last_resort: str | None = None  # the side that takes those whom it did not list, after all whom it did
    scale: Sequence[str] = ()  # where preferences are words: the acceptable ones, best first
    # The rest are answers to questions, which come from the page or from a mapping.
    tables: Sequence[TableOptions] = ()
    renamed: Mapping[str, str] = field(default_factory=dict)  # a choice or a rank as written, and as meant; "" drops it
    kept: Mapping[str, str] = field(default_factory=dict)  # by name, which response, or "both" for two people
    capacities: Mapping[str, int] = field(default_factory=dict)
    added: Mapping[str, int] = field(default_factory=dict)  # places that the files lack, with their capacities
    drops_repeated_choices: bool = False
    # A mapping's answers about data. Each applies only where these files have the same gap as those that it came from.
    spare_capacity: int | None = None
    spare_capacities: Mapping[str, int] = field(default_factory=dict)
    spare_places: Mapping[str, int] = field(default_factory=dict)

    @as_instance_error()
    def __post_init__(self) -> None:
        for name, given, known in (("layout", self.layout, LAYOUTS), ("values", self.values, VALUES)):
            for value in given if isinstance(given, list | tuple) else [given]:
                require_choice(f"The option {name}", AUTO if value is None else value, [AUTO, *known])
        _require_roles(self.roles)
        numbers = ("capacities", "added", "spare_capacities", "spare_places")
        for name, kind in (("renamed", str), ("kept", str), *((each, int) for each in numbers)):
            answers = getattr(self, name)
            if (
                not isinstance(answers, Mapping)
                or not _is_list_of([*answers], str)
                or not _is_list_of([*answers.values()], kind)
            ):
                raise InputError(f"The option {name} takes a dictionary by name, not {shown(answers)}.")
        for which in filter(lambda value: value is not None, (self.repeats, *(set(self.kept.values()) - {BOTH}))):
            require_choice("The option repeats", which, REPEATS)
        for places in filter(
            lambda value: value is not None,
            (
                self.capacity,
                self.left_capacity,
                self.spare_capacity,
                *(n for each in numbers for n in getattr(self, each).values()),
            ),
        ):
            require_whole("A capacity", places, 0, MAX_CAPACITY)
        if not _is_list_of(self.scale, str) or len({word.strip().casefold() for word in self.scale} - {""}) < len(
            self.scale
        ):
            raise InputError(
                f"The option scale is different words, best first, like ['yes', 'maybe']; not {shown(self.scale)}."
            )
        if self.under_minimum is not None:
            require_choice("The option under_minimum", self.under_minimum, UNDER_MINIMUM)
        if self.last_resort is not None:
            require_choice("The option last_resort", self.last_resort, LAST_RESORT)
        if self.sides is not None and not (_is_list_of(self.sides, str) and len(self.sides) == 2):
            raise InputError(f"The option sides takes two plurals, like students, projects; not {shown(self.sides)}.")
        if self.capacity_column not in (None, True, False):
            raise InputError(f"The option capacity_column is True or False, not {shown(self.capacity_column)}.")
        if not isinstance(self.name_column, str | None):
            raise InputError(f"The option name_column is a heading, not {shown(self.name_column)}.")
        if self.encoding is not None:
            try:
                b"text".decode(self.encoding, "ignore")
            except (LookupError, TypeError, ValueError):
                raise InputError(f"{shown(self.encoding)} is not an encoding. Try utf-8 or windows-1250.") from None

    def of_tables(self, tables: Sequence[Table]) -> list[TableOptions]:
        """Each table's own, whatever the order and the names of the files."""

        def likeness(pair: tuple[int, int]) -> tuple[float, bool, bool]:
            table, own = tables[pair[0]], self.tables[pair[1]]
            found = {text.casefold() for row in table.rows[:12] for text in row}
            known = sum(text.casefold() in found for text in own.headings) / len(own.headings) if own.headings else 0
            return known, table.label == own.label, pair[0] == pair[1]

        chosen: dict[int, int] = {}
        pairs = [(at, own) for at in range(len(tables)) for own in range(len(self.tables))]
        for at, own in sorted(pairs, key=likeness, reverse=True):
            known, labelled, in_turn = likeness((at, own))
            fits = (
                known >= 0.5
                or labelled
                or (in_turn and (not self.tables[own].headings or len(tables) == len(self.tables)))
            )
            if fits and at not in chosen and own not in chosen.values():
                chosen[at] = own
        return [
            replace(self.tables[chosen[at]] if at in chosen else TableOptions(), label=table.label)
            for at, table in enumerate(tables)
        ]

    def changed(self, change: Mapping[str, Any], tables: Sequence[Table]) -> "ReadOptions":
        """With an answer taken in."""
        if "table" not in change:
            return _merged(self, change)
        own = self.of_tables(tables)
        of_one = {name: value for name, value in change.items() if hasattr(TableOptions(), name)}
        own[change["table"]] = _merged(own[change["table"]], of_one)
        return _merged(
            self, {name: change[name] for name in change.keys() - of_one.keys() - {"table"}} | {"tables": own}
        )


Options = TypeVar("Options", ReadOptions, TableOptions)


def _merged(options: Options, change: Mapping[str, Any]) -> Options:
    """A dictionary that is not empty is added to the old one. Anything else replaces."""
    adds = {
        name: {**getattr(options, name), **value}
        for name, value in change.items()
        if value and isinstance(value, Mapping)
    }
    return replace(options, **{**change, **adds})


def _is_list_of(items: object, kind: Any) -> bool:
    return isinstance(items, list | tuple) and all(isinstance(item, kind) for item in items)


def _require_roles(roles: object) -> None:
    if not isinstance(roles, Mapping) or not _is_list_of([*roles], str):
        raise InputError(f"The option roles is like {{'Q7': 'capacity'}}, not {shown(roles)}.")
    for role in roles.values():
        Role.written(role)


def for_table(option: PerTable, index: int) -> str | None:
    if option is not None and not isinstance(option, str):
        option = option[index] if index < len(option) else None
    return None if option == AUTO else option
