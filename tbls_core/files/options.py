"""The options by which a user says how files are to be read.

The library, the command, the page and a mapping file all set these. The field names are written into saved files.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, TypeVar

from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.layouts import LAYOUTS
from tbls_core.files.tables.roles import VALUES, Role
from tbls_core.files.tables.sheet import share_in
from tbls_core.model.drafts.repeats import BOTH
from tbls_core.model.errors import InputError, as_instance_error, require_choice, require_whole, shown
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.rules import UNDER_MINIMUM
from tbls_core.model.words import SIDES

AUTO = "auto"
REPEATS = {"first": "Keep the first response", "last": "Keep the last response"}
LAST_RESORT = (*SIDES, "both")

# One value for all tables, or a list with one for each table in order.
PerTable = str | Sequence[str | None] | None

TOP_ROWS = 12  # a table's headings are looked for in this many rows
SAME_HEADINGS = 0.5  # a table is recognised again if it still has this share of its headings

_MAX_HEADER_ROW = 1000
_CAPACITY_DICTIONARIES = ("capacities", "added", "spare_capacities", "spare_places")


@dataclass(frozen=True)
class TableOptions:
    """The options for one table. It is recognised by its ``headings``, or else by its ``label`` or its position."""

    label: str = ""
    headings: Sequence[str] = ()
    layout: str | None = None
    values: str | None = None
    side: str | None = None
    header: int | None = None  # counts the rows that are not empty from 1, and is 0 for no header
    roles: Mapping[str, str] = field(default_factory=dict)
    edits: Sequence[Sequence[Any]] = ()  # [row, column from 1, old text, new text], made where the old text still is

    def __post_init__(self) -> None:
        for name, known in (("layout", LAYOUTS), ("values", VALUES), ("side", SIDES)):
            if getattr(self, name) is not None:
                require_choice(f"A table's {name}", getattr(self, name), known)
        require_whole("A table's header", self.header or 0, 0, _MAX_HEADER_ROW)
        _require_roles(self.roles)
        if not _is_list_of(self.headings, str) or not isinstance(self.label, str):
            raise InputError(f"A table's label and headings must be text, not {shown(self.headings)}.")
        if not _is_list_of(self.edits, list | tuple) or not all(map(_is_an_edit, self.edits)):
            raise InputError(f"Each edit must be [row, column, old text, new text]. Found: {shown(self.edits)}.")


@dataclass(frozen=True)
class ReadOptions:
    """The options for reading a set of files, as docs/formats.md describes them. ``None`` means "work it out".

    Raises ``InstanceError`` if an option has a value that it cannot take.
    """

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
    even_sizes: bool = False
    last_resort: str | None = None  # the side that takes those whom it did not list, after all whom it did
    scale: Sequence[str] = ()  # where preferences are words: the acceptable ones, best first
    # The rest are answers to questions, which come from the page or from a mapping.
    tables: Sequence[TableOptions] = ()
    renamed: Mapping[str, str] = field(
        default_factory=dict
    )  # from a choice or rank as written to what was meant, or ""
    kept: Mapping[str, str] = field(default_factory=dict)  # by name: "first", "last", or "both" for two people
    capacities: Mapping[str, int] = field(default_factory=dict)  # typed for single places, by name
    added: Mapping[str, int] = field(default_factory=dict)  # places that the files lack, with their capacities
    drops_repeated_choices: bool = False
    # A mapping's capacity, capacities and added places. They were typed for other files, so they only fill gaps here.
    spare_capacity: int | None = None
    spare_capacities: Mapping[str, int] = field(default_factory=dict)
    spare_places: Mapping[str, int] = field(default_factory=dict)

    @as_instance_error()
    def __post_init__(self) -> None:
        _require_per_table("layout", self.layout, LAYOUTS)
        _require_per_table("values", self.values, VALUES)
        _require_roles(self.roles)
        _require_dictionary("renamed", self.renamed, str)
        _require_dictionary("kept", self.kept, str)
        for name in _CAPACITY_DICTIONARIES:
            _require_dictionary(name, getattr(self, name), int)
        for which in (self.repeats, *(set(self.kept.values()) - {BOTH})):
            if which is not None:
                require_choice("The option repeats", which, REPEATS)
        capacities = [self.capacity, self.left_capacity, self.spare_capacity]
        for name in _CAPACITY_DICTIONARIES:
            capacities += getattr(self, name).values()
        for capacity in capacities:
            if capacity is not None:
                require_whole("A capacity", capacity, 0, MAX_CAPACITY)
        if not _are_different_words(self.scale):
            raise InputError(
                f"The option scale must be a list of different words, best first, like ['yes', 'maybe']. "
                f"It is {shown(self.scale)}."
            )
        if self.under_minimum is not None:
            require_choice("The option under_minimum", self.under_minimum, UNDER_MINIMUM)
        if not isinstance(self.even_sizes, bool):
            raise InputError(f"The option even_sizes must be True or False, not {shown(self.even_sizes)}.")
        if self.last_resort is not None:
            require_choice("The option last_resort", self.last_resort, LAST_RESORT)
        if self.sides is not None and not (_is_list_of(self.sides, str) and len(self.sides) == 2):
            raise InputError(
                f"The option sides takes two plurals, such as students and projects, not {shown(self.sides)}."
            )
        if self.capacity_column not in (None, True, False):
            raise InputError(f"The option capacity_column must be True or False, not {shown(self.capacity_column)}.")
        if not isinstance(self.name_column, str | None):
            raise InputError(f"The option name_column must be a heading, not {shown(self.name_column)}.")
        if self.encoding is not None:
            _require_encoding(self.encoding)

    def of_tables(self, tables: Sequence[Table]) -> list[TableOptions]:
        """The options for each of these tables, even if the files have been renamed or come in another order."""
        likenesses = {
            (table_index, options_index): _likeness(table, own, same_position=table_index == options_index)
            for table_index, table in enumerate(tables)
            for options_index, own in enumerate(self.tables)
        }
        matched: dict[int, int] = {}  # from the index of a table to that of its options
        for (table_index, options_index), likeness in sorted(
            likenesses.items(), key=lambda item: item[1], reverse=True
        ):
            position_can_tell = not self.tables[options_index].headings or len(tables) == len(self.tables)
            is_a_match = (
                likeness.share_of_headings >= SAME_HEADINGS
                or likeness.same_label
                or (likeness.same_position and position_can_tell)
            )
            if is_a_match and table_index not in matched and options_index not in matched.values():
                matched[table_index] = options_index
        return [
            replace(self.tables[matched[index]] if index in matched else TableOptions(), label=table.label)
            for index, table in enumerate(tables)
        ]

    def changed(self, change: Mapping[str, Any], tables: Sequence[Table]) -> "ReadOptions":
        """The options after an answer, whose ``change`` has a new value for each of some options.

        If it has the key "table", then its options for a table apply only to the one of ``tables`` at that index.
        """
        if "table" not in change:
            return _merged(self, change)
        table_fields = {table_field.name for table_field in fields(TableOptions)}
        for_one_table = {name: value for name, value in change.items() if name in table_fields}
        for_all = {name: value for name, value in change.items() if name not in table_fields and name != "table"}
        table_options = self.of_tables(tables)
        table_options[change["table"]] = _merged(table_options[change["table"]], for_one_table)
        return _merged(self, {**for_all, "tables": table_options})


def for_table(option: PerTable, index: int) -> str | None:
    """An option's value for the table at this index, or ``None`` if it is to be worked out."""
    if option is not None and not isinstance(option, str):
        option = option[index] if index < len(option) else None
    return None if option == AUTO else option


class _Likeness(NamedTuple):
    """How well a table matches the one for which some options were saved. It is compared field by field."""

    share_of_headings: float
    same_label: bool
    same_position: bool


def _likeness(table: Table, options: TableOptions, same_position: bool) -> _Likeness:
    texts = {text.casefold() for row in table.rows[:TOP_ROWS] for text in row}
    share_of_headings = share_in(map(str.casefold, options.headings), texts)
    return _Likeness(share_of_headings, table.label == options.label, same_position)


_Options = TypeVar("_Options", ReadOptions, TableOptions)


def _merged(options: _Options, change: Mapping[str, Any]) -> _Options:
    """Apply a change. A dictionary that is not empty is added to the old one. Any other value replaces the old one."""
    new_values = dict(change)
    for name, value in change.items():
        if value and isinstance(value, Mapping):
            new_values[name] = {**getattr(options, name), **value}
    return replace(options, **new_values)


def _is_list_of(items: object, item_type: Any) -> bool:
    return isinstance(items, list | tuple) and all(isinstance(item, item_type) for item in items)


def _is_an_edit(edit: Sequence[Any]) -> bool:
    return [type(part) for part in edit] == [int, int, str, str]


def _are_different_words(words: Sequence[str]) -> bool:
    return _is_list_of(words, str) and len({word.strip().casefold() for word in words} - {""}) == len(words)


def _require_per_table(name: str, option: PerTable, allowed: Iterable[str]) -> None:
    values = option if isinstance(option, list | tuple) else [option]
    for value in values:
        if value is not None:
            require_choice(f"The option {name}", value, [AUTO, *allowed])


def _require_dictionary(name: str, option: object, value_type: type) -> None:
    if not (
        isinstance(option, Mapping) and _is_list_of([*option], str) and _is_list_of([*option.values()], value_type)
    ):
        raise InputError(f"The option {name} must be a dictionary with names as its keys, not {shown(option)}.")


def _require_roles(roles: object) -> None:
    if not isinstance(roles, Mapping) or not _is_list_of([*roles], str):
        raise InputError(f"The option roles must be a dictionary like {{'Q7': 'capacity'}}, not {shown(roles)}.")
    for role in roles.values():
        Role.parse(role)


def _require_encoding(encoding: str) -> None:
    try:
        b"text".decode(encoding, "ignore")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{shown(encoding)} is not an encoding. Try utf-8 or windows-1250.") from None
