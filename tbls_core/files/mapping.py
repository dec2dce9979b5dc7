"""Mapping files, which save the roles and answers used for one export, so that the next is read in the same way."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from tbls_core.files.options import ReadOptions, TableOptions
from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.roles import Plan, keys_of
from tbls_core.files.text.decoding import decode
from tbls_core.files.text.json_format import format_json, parse_json
from tbls_core.model.drafts.draft import check_version
from tbls_core.model.errors import InputError, shown

MAPPING_FORMAT = "tbls-mapping"
MAPPING_VERSION = 2

_MAX_HEADINGS = 12  # that are saved to recognise a table by
_SNIFFED_BYTES = 200


def is_mapping(content: object) -> bool:
    """Whether the content is bytes that begin as a mapping file does, in UTF-8, UTF-16 or UTF-32."""
    return isinstance(content, bytes) and f'"{MAPPING_FORMAT}"'.encode() in content[:_SNIFFED_BYTES].replace(b"\0", b"")


def pinned(own: TableOptions, table: Table, plan: Plan, every_column: bool = False) -> TableOptions:
    """A table's options, with its guessed plan written in as if the user had set it.

    Unless ``every_column`` is set, a guessed column that stands for an agent is left out, since the next export will
    have other agents.
    """
    roles = {}
    for key, role in zip(keys_of(table, plan.header), plan.roles, strict=False):
        stands_for_an_agent = role.kind in ("option", "own-list")
        if every_column or key in own.roles or not stands_for_an_agent:
            roles[key] = str(role)
    header_row = [] if plan.header is None else table.rows[plan.header]
    headings = [text for text in header_row if text in roles or not plan.roles]  # a skipped table has no roles
    return replace(
        own,
        headings=headings[:_MAX_HEADINGS],
        layout=plan.layout,
        values=plan.values,
        side=plan.side,
        header=0 if plan.header is None else own.header,
        roles=roles,
    )


def write_mapping(options: ReadOptions, tables: Sequence[Table], plans: Sequence[Plan]) -> str:
    """The text of a mapping file for tables that were read with these options and plans."""
    table_options = [
        _set_fields(pinned(own, table, plan))
        for own, table, plan in zip(options.of_tables(tables), tables, plans, strict=True)
    ]
    general_options = replace(
        options,
        # Each table's own options now hold these.
        tables=(),
        roles={},
        name_column=None,
        layout=None,
        values=None if tables else options.values,
        # What an earlier mapping brought is saved again under its ordinary names.
        capacity=options.spare_capacity if options.capacity is None else options.capacity,
        capacities={**options.spare_capacities, **options.capacities},
        added={**options.spare_places, **options.added},
        spare_capacity=None,
        spare_capacities={},
        spare_places={},
    )
    return format_json(
        {"format": MAPPING_FORMAT, "version": MAPPING_VERSION, **_set_fields(general_options), "tables": table_options}
    )


def read_mapping(content: bytes | Mapping[str, Any]) -> ReadOptions:
    """The options in a mapping, given as a file's bytes or as parsed JSON.

    Raises ``InputError`` if it is not a mapping, is damaged, or comes from a later release.
    """
    if isinstance(content, bytes):
        text, _ = decode(content)
        data = parse_json(text)
    else:
        data = content
    if not isinstance(data, Mapping) or data.get("format") != MAPPING_FORMAT:
        raise InputError(
            "This is not a mapping. To get one, upload files on the Instance page and press Save the mapping."
        )
    check_version(data.get("version"), MAPPING_VERSION)
    tables = data.get("tables", [])
    if not isinstance(tables, list):
        raise InputError(f'The "tables" of a mapping must be a list, not {shown(tables)}.')
    general = {key: value for key, value in data.items() if key not in ("format", "version", "tables")}
    return ReadOptions(
        **_checked_fields(general, ReadOptions),
        tables=tuple(TableOptions(**_checked_fields(table, TableOptions)) for table in tables),
    )


def for_other_files(mapping: ReadOptions) -> ReadOptions:
    """A mapping's options as they apply to a new export: its capacities and added places may then only fill gaps."""
    return replace(
        mapping,
        capacity=None,
        capacities={},
        added={},
        spare_capacity=mapping.capacity,
        spare_capacities=mapping.capacities,
        spare_places=mapping.added,
    )


def over(mapping: bytes | Mapping[str, Any] | None, options: ReadOptions) -> ReadOptions:
    """The options of a ``mapping``, if there is one, overridden by those that are set in ``options``.

    Raises ``InputError`` as ``read_mapping`` does.
    """
    if mapping is None:
        return options
    return replace(for_other_files(read_mapping(mapping)), **_set_fields(options))


def answers_of(options: ReadOptions) -> dict[str, Any]:
    """The options that are set, as plain JSON values for a history. Unlike a mapping file, this holds no guesses."""
    answers = _set_fields(replace(options, tables=()))
    if options.tables:
        answers["tables"] = list(map(_set_fields, options.tables))
    plain: dict[str, Any] = json.loads(json.dumps(answers))  # which turns tuples into lists
    return plain


def options_in(answers: Mapping[str, Any]) -> ReadOptions:
    """The inverse of ``answers_of``. Raises ``InputError`` if the answers are damaged."""
    return read_mapping({"format": MAPPING_FORMAT, "version": MAPPING_VERSION, **answers})


def _set_fields(options: ReadOptions | TableOptions) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    defaults = vars(type(options)())
    return {name: value for name, value in vars(options).items() if value != defaults[name] and value != []}


def _checked_fields(data: object, options_class: type[ReadOptions | TableOptions]) -> dict[str, Any]:
    """``data`` as arguments for the class. Raises ``InputError`` if it has a key that is not one of the fields."""
    if not isinstance(data, Mapping):
        raise InputError(f"The mapping is damaged at {shown(data)}.")
    if unknown := data.keys() - {field.name for field in fields(options_class)}:
        raise InputError(f"The mapping has a key, {shown(min(unknown, key=str))}, that this release does not know.")
    return dict(data)
