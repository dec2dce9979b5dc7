"""Parsing YAML into plain dictionaries, lists and text.

Every value stays text, so that 007, NO and 1e3 can be names. The values are built here from the parser's events,
because PyYAML's own loaders put no limit on nesting or on what aliases expand to.
"""

from typing import Any, NamedTuple

import yaml

from tbls_core.model.errors import InputError, shown
from tbls_core.model.limits import MAX_NESTING, ReadLimits, too_large

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")


class _OpenCollection(NamedTuple):
    """A list or a dictionary whose end the parser has not reached yet."""

    items: list[Any]  # for a dictionary, keys and values in turn
    anchor: str | None
    values_before: int  # how many values had been counted when it began


class _Anchored(NamedTuple):
    """A value that an alias may refer to."""

    value: Any
    size: int  # how many values it holds, counting itself


def parse_yaml(text: str, limits: ReadLimits) -> Any:
    """The one document in the text, or ``None``. Raises ``InputError`` if it is not valid, or beyond the ``limits``."""
    try:
        return _build(text, limits)
    except yaml.MarkedYAMLError as error:
        line = f"Line {error.problem_mark.line + 1}: " if error.problem_mark else ""
        raise InputError(f"{line}this is not valid YAML ({error.problem}). Check the indentation and quotes.") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError("The file has a character that YAML does not allow. Save it as plain UTF-8 text.") from None


def _build(text: str, limits: ReadLimits) -> Any:
    documents: list[Any] = []
    stack = [_OpenCollection(documents, None, 0)]
    anchors: dict[str, _Anchored] = {}
    value_count = 0  # as if every alias were written out
    for event in yaml.parse(text, _LOADER):
        line = f"Line {event.start_mark.line + 1 if event.start_mark else 1}"
        if isinstance(event, yaml.CollectionStartEvent):
            stack.append(_OpenCollection([], event.anchor, value_count))
            if len(stack) > MAX_NESTING:
                raise InputError(f"{line}: the YAML is nested too deeply. The limit is {MAX_NESTING} levels.")
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            items, anchor, values_before = stack.pop()
            value: Any = _dictionary(items, line) if isinstance(event, yaml.MappingEndEvent) else items
            value_count += 1
            size = value_count - values_before
        elif isinstance(event, yaml.ScalarEvent):
            is_unquoted = event.implicit[0]
            value = None if is_unquoted and event.value in _NULLS else event.value
            anchor, size = event.anchor, 1
            value_count += 1
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"{line}: the alias {shown(event.anchor)} refers to nothing above it.")
            anchor = None
            value, size = anchors[event.anchor]
            value_count += size
            if value_count > limits.pairs:
                raise too_large(f"{line}: the aliases stand for", limits.pairs, "values", limits)
        else:
            continue
        if anchor:
            anchors[anchor] = _Anchored(value, size)
        stack[-1].items.append(value)
    if len(documents) > 1:
        raise InputError("The YAML holds several documents, divided by ---. Give each its own file.")
    return documents[0] if documents else None


def _dictionary(items: list[Any], line: str) -> dict[str, Any]:
    """Make a dictionary from keys and values in turn. The merge key, ``<<``, brings in other dictionaries' items."""
    data: dict[str, Any] = {}
    inherited: dict[str, Any] = {}
    for key, value in zip(items[::2], items[1::2], strict=True):
        parents = [value] if isinstance(value, dict) else value
        if key == "<<" and isinstance(parents, list) and all(isinstance(parent, dict) for parent in parents):
            for parent in parents:
                inherited = parent | inherited  # the first to give a key wins
            continue
        if not isinstance(key, str):
            raise InputError(f"{line}: above this, {shown(key)} is used as a name. Write a name as text, in quotes.")
        if key in data:
            raise InputError(f"{line}: above this, {shown(key)} appears twice. Keep one, or rename one.")
        data[key] = value
    return inherited | data if inherited else data
