"""Mapping files: the roles and the answers with which an export was read, to read the next one in the same way."""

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

MAPPING_FORMAT, MAPPING_VERSION = "tbls-mapping", 2
_MOST_HEADINGS = 12


def is_mapping(content: object) -> bool:
    return isinstance(content, bytes) and f'"{MAPPING_FORMAT}"'.encode() in content[:200].replace(b"\0", b"")


def pinned(own: TableOptions, table: Table, plan: Plan, every_column: bool = False) -> TableOptions:
    """The guess as if the user had said it. Options are left to be found again, since next term's will differ."""
    keys = keys_of(table, plan.header)
    roles = {
        key: str(role)
        for key, role in zip(keys, plan.roles, strict=False)
        if every_column or key in own.roles or role.kind not in ("option", "own-list")
    }
    headings = (
        [] if plan.header is None else [text for text in table.rows[plan.header] if text in roles or not plan.roles]
    )
    header = 0 if plan.header is None else own.header
    return replace(
        own,
        headings=headings[:_MOST_HEADINGS],
        layout=plan.layout,
        values=plan.values,
        side=plan.side,
        header=header,
        roles=roles,
    )


def write_mapping(options: ReadOptions, tables: Sequence[Table], plans: Sequence[Plan]) -> str:
    own = [_said(pinned(*each)) for each in zip(options.of_tables(tables), tables, plans, strict=True)]
    answers = replace(
        options, tables=(), roles={}, name_column=None, layout=None, values=None if tables else options.values
    )
    answers = replace(
        answers,
        capacity=options.spare_capacity if options.capacity is None else options.capacity,
        capacities={**options.spare_capacities, **options.capacities},
        added={**options.spare_places, **options.added},
        spare_capacity=None,
        spare_capacities={},
        spare_places={},
    )
    return format_json({"format": MAPPING_FORMAT, "version": MAPPING_VERSION, **_said(answers), "tables": own})


def answers_of(options: ReadOptions) -> dict[str, Any]:
    """The options that are set, as values that JSON holds. No guess is pinned."""
    answers = _said(replace(options, tables=()))
    if options.tables:
        answers["tables"] = list(map(_said, options.tables))
    plain: dict[str, Any] = json.loads(json.dumps(answers))
    return plain


def options_in(answers: Mapping[str, Any]) -> ReadOptions:
    """The inverse of ``answers_of``."""
    return read_mapping({"format": MAPPING_FORMAT, "version": MAPPING_VERSION, **answers})


def _said(options: ReadOptions | TableOptions) -> dict[str, Any]:
    unsaid = vars(type(options)())
    return {name: value for name, value in vars(options).items() if value != unsaid[name] and value != []}


def read_mapping(content: bytes | Mapping[str, Any]) -> ReadOptions:
    data = parse_json(decode(content)[0]) if isinstance(content, bytes) else content
    if not isinstance(data, Mapping) or data.get("format") != MAPPING_FORMAT:
        raise InputError("This is not a mapping. The Instance page offers one for download once an upload is read.")
    check_version(data.get("version"), MAPPING_VERSION)
    tables = data.get("tables", [])
    if not isinstance(tables, list):
        raise InputError(f'The "tables" of a mapping are a list, not {shown(tables)}.')
    rest = {key: value for key, value in data.items() if key not in ("format", "version", "tables")}
    return ReadOptions(
        **_known(rest, ReadOptions), tables=tuple(TableOptions(**_known(each, TableOptions)) for each in tables)
    )


def for_other_files(mapping: ReadOptions) -> ReadOptions:
    """A mapping keeps how to read a form. What was typed about its data may only fill the gaps of the next export."""
    return replace(
        mapping,
        capacity=None,
        capacities={},
        added={},
        spare_capacity=mapping.capacity,
        spare_capacities=mapping.capacities,
        spare_places=mapping.added,
    )


def _known(data: object, kind: Any) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise InputError(f"The mapping is damaged at {shown(data)}.")
    if unknown := data.keys() - {field.name for field in fields(kind)}:
        raise InputError(f"The mapping has a key, {shown(min(unknown, key=str))}, that this release lacks.")
    return dict(data)


def over(mapping: bytes | Mapping[str, Any] | None, options: ReadOptions) -> ReadOptions:
    """The options that were given, on top of a mapping's."""
    return options if mapping is None else replace(for_other_files(read_mapping(mapping)), **_said(options))
