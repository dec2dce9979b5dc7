"""Serialising decisions and records as plain JSON values, and parsing them again by their type annotations."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

Special = Mapping[type, Callable[[Any], Any]]  # converters for types that are stored in some other way

_annotations = cache(get_type_hints)


def to_plain(value: Any, special: Special | None = None) -> Any:
    """Return the value as JSON holds it: a dataclass as an object, a tuple as a list, an enum member as its name.

    ``special`` gives a converter for each type that is stored in some other way.
    """
    if special and type(value) in special:
        return special[type(value)](value)
    if isinstance(value, Enum):
        return value.name.lower()
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple):
        return [to_plain(item, special) for item in value]
    if isinstance(value, Mapping):
        return {key: to_plain(item, special) for key, item in value.items()}
    if is_dataclass(value):
        return {field.name: to_plain(getattr(value, field.name), special) for field in fields(value)}
    return value


def from_plain(kind: Any, value: Any, special: Special | None = None) -> Any:
    """Build a value of the type ``kind`` from what ``to_plain`` returned.

    The only union that is supported is ``X | None``. ``special`` gives a parser for each type that is stored in some
    other way. Raises ``TypeError``, ``KeyError`` or ``ValueError`` if the value does not fit the type.

    >>> from_plain(tuple[tuple[str, int | None], ...], [["a", 1], ["b", None]])
    (('a', 1), ('b', None))
    """
    if type(value) is kind or kind is Any:
        return value
    if special and kind in special:
        return special[kind](value)
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if value is None and NoneType in arguments else from_plain(arguments[0], value, special)
    if origin is Mapping and isinstance(value, dict):
        return {key: from_plain(arguments[1], item, special) for key, item in value.items()}
    if origin in (tuple, list) and isinstance(value, list):
        has_any_length = origin is list or arguments[-1] is ...
        kinds = arguments[:1] * len(value) if has_any_length else arguments
        return origin(from_plain(item_kind, item, special) for item_kind, item in zip(kinds, value, strict=True))
    if kind is float and type(value) is int:
        return value
    if origin is None and issubclass(kind, Enum) and isinstance(value, str):
        return kind[value.upper()]
    if origin is None and issubclass(kind, tuple) and isinstance(value, list):  # a NamedTuple
        kinds = tuple(_annotations(kind).values())[: len(value)]  # the last fields may have defaults
        return kind(*(from_plain(item_kind, item, special) for item_kind, item in zip(kinds, value, strict=True)))
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        return kind(**{name: from_plain(_annotations(kind)[name], item, special) for name, item in value.items()})
    raise TypeError(f"A value is not of the type {kind}.")
