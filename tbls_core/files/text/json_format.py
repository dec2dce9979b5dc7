"""Parsing JSON with errors that a user can act on, and writing JSON that is easy to read."""

import json
import re
from collections import Counter
from typing import Any

from tbls_core.model.errors import InputError, shown
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.instance import Instance

# The start of a value that the end of the text has cut off, such as "nul" or "1e".
_UNFINISHED = re.compile(r"(n|nu|nul|t|tr|tru|f|fa|fal|fals|[-.eE]+|\\?u\w{0,4})?\s*")


@without_collecting()
def write_json(instance: Instance) -> str:
    """The instance as JSON. Each agent has one line, so that the file is easy to read and to edit."""
    return format_json({"version": instance.version, **instance.to_dict()})


def parse_json(text: str, name: str = "") -> Any:
    """Parse JSON text. ``name`` is the file's name, for messages.

    Raises ``InputError`` if the text is not valid JSON, or if an object repeats a key. ``json.loads`` would silently
    drop the first value of such a key.
    """
    repeated_keys: list[str] = []

    def as_dictionary(items: list[tuple[str, Any]]) -> dict[str, Any]:
        data = dict(items)
        if len(data) < len(items):
            repeated_keys.extend(key for key, count in Counter(key for key, _ in items).items() if count > 1)
        return data

    try:
        data = json.loads(text, object_pairs_hook=as_dictionary)
    except json.JSONDecodeError as error:
        if _is_cut_short(text, error):
            raise InputError(
                f"{name or 'The text'} is cut short: its JSON stops in the middle, at line {error.lineno}. "
                "Use a complete copy or, if you typed it, add the closing brackets."
            ) from None
        raise InputError(
            f"Line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg.removesuffix(' at')}). "
            "Look just before that point for a missing or extra comma, bracket or double quote."
        ) from None
    except RecursionError:
        raise InputError(
            "The JSON is nested too deeply. A list may hold ties, but a tie may hold only names."
        ) from None
    except ValueError:
        raise InputError("The JSON holds a number with thousands of digits. Put it in quotes.") from None
    if repeated_keys:
        raise InputError(
            *(f"{shown(key)} appears twice in one object. Keep one, or rename one." for key in repeated_keys)
        )
    return data


def _is_cut_short(text: str, error: json.JSONDecodeError) -> bool:
    """Whether the error is at the end of the text, or in a last value that the end cuts off."""
    return error.msg.startswith("Unterminated") or bool(_UNFINISHED.fullmatch(text, error.pos))


def format_json(data: dict[str, Any]) -> str:
    """``data`` as JSON text, with a line for each item of the top two levels."""
    on_one_line = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode

    def a_line_for_each_item(value: object) -> str:
        if not isinstance(value, dict) or not value:
            return on_one_line(value)
        inner_lines = [f"    {on_one_line(key)}: {on_one_line(item)}" for key, item in value.items()]
        return "{\n" + ",\n".join(inner_lines) + "\n  }"

    lines = [f"  {on_one_line(key)}: {a_line_for_each_item(value)}" for key, value in data.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"
