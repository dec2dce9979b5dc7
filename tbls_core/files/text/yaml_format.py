"""YAML, read into plain dictionaries, lists and text.

Every value stays text, so that 007, NO and 1e3 remain the names that they are. Building from the parser's events
keeps nesting and aliases within bounds, which the library's own loaders do not.
"""

from typing import Any

import yaml

from tbls_core.model.errors import InputError, shown
from tbls_core.model.limits import MAX_NESTING, ReadLimits, too_large

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")


def parse_yaml(text: str, limits: ReadLimits) -> Any:
    try:
        return _build(text, limits)
    except yaml.MarkedYAMLError as error:
        line = f"Line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise InputError(f"{line}this is not valid YAML ({error.problem}). Check the indentation and quotes.") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError("The YAML holds a character that it may not. Save it as plain UTF-8 text.") from None


def _build(text: str, limits: ReadLimits) -> Any:
    open_lists: list[tuple[list[Any], Any, int]] = [([], None, 0)]  # (items so far, opening event, count then)
    anchors: dict[str, tuple[Any, int]] = {}
    count = 0  # of values, with aliases written out
    for event in yaml.parse(text, _LOADER):
        line = f"Line {event.start_mark.line + 1 if event.start_mark else 1}"
        if isinstance(event, yaml.CollectionStartEvent):
            open_lists.append(([], event, count))
            if len(open_lists) > MAX_NESTING:
                raise InputError(f"{line}: the YAML is nested too deeply. The limit is {MAX_NESTING} levels.")
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            items, opening, before = open_lists.pop()
            value: Any = _mapping(items, line) if isinstance(event, yaml.MappingEndEvent) else items
            anchor, size = opening.anchor, count - before + 1
            count += 1
        elif isinstance(event, yaml.ScalarEvent):
            value = None if event.implicit[0] and event.value in _NULLS else event.value
            anchor, size, count = event.anchor, 1, count + 1
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"{line}: the alias {shown(event.anchor)} refers to nothing above it.")
            anchor, (value, size) = None, anchors[event.anchor]
            count += size
            if count > limits.pairs:
                raise too_large(f"{line}: the aliases stand for", limits.pairs, "values", limits)
        else:
            continue
        if anchor:
            anchors[anchor] = (value, size)
        open_lists[-1][0].append(value)
    documents = open_lists[0][0]
    if len(documents) > 1:
        raise InputError("The YAML holds several documents, divided by ---. Give each its own file.")
    return documents[0] if documents else None


def _mapping(items: list[Any], line: str) -> dict[str, Any]:
    data: dict[str, Any] = {}
    inherited: dict[str, Any] = {}  # through merge keys
    for key, value in zip(items[::2], items[1::2], strict=True):
        merged = [value] if isinstance(value, dict) else value
        if key == "<<" and isinstance(merged, list) and all(isinstance(each, dict) for each in merged):
            inherited = {name: item for each in (*reversed(merged), inherited) for name, item in each.items()}
            continue
        if not isinstance(key, str):
            raise InputError(f"{line}: above this, {shown(key)} is used as a name. Write a name as text, in quotes.")
        if key in data:
            raise InputError(f"{line}: above this, {shown(key)} appears twice. Keep one, or rename one.")
        data[key] = value
    return inherited | data if inherited else data
