"""Instances as JSON text."""

import json
import re
from collections import Counter
from typing import Any

from tbls_core.model.errors import InputError, shown
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.instance import Instance

_UNFINISHED = re.compile(r"(n|nu|nul|t|tr|tru|f|fa|fal|fals|[-.eE]+|\\?u\w{0,4})?\s*")


@without_collecting()
def write_json(instance: Instance) -> str:
    """One agent to a line, so that the file is easy to read and to edit."""
    return format_json({"version": instance.version, **instance.to_dict()})


def parse_json(text: str, name: str = "") -> Any:
    """Like ``json.loads``, but a repeated key is a fault rather than a silent loss of the first value."""
    repeats: list[str] = []

    def as_dictionary(items: list[tuple[str, Any]]) -> dict[str, Any]:
        data = dict(items)
        if len(data) < len(items):
            repeats.extend(key for key, count in Counter(key for key, _ in items).items() if count > 1)
        return data

    try:
        data = json.loads(text, object_pairs_hook=as_dictionary)
    except json.JSONDecodeError as error:
        if _is_cut_short(text, error):
            raise InputError(
                f"{name or 'The text'} is cut short: its JSON stops in the middle, at line {error.lineno}. "
                "Use a whole copy or, if it was typed, add the closing brackets."
            ) from None
        raise InputError(
            f"Line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg.removesuffix(' at')}). "
            "Look just before that point for a missing or extra comma, bracket or double quote."
        ) from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply. A list may hold ties, but a tie only names.") from None
    except ValueError:
        raise InputError("The JSON holds a number with thousands of digits. Put it in quotes.") from None
    if repeats:
        raise InputError(*(f"{shown(key)} appears twice in one object. Keep one, or rename one." for key in repeats))
    return data


def _is_cut_short(text: str, error: json.JSONDecodeError) -> bool:
    """Whether all that is left at the fault is the start of one value."""
    return error.msg.startswith("Unterminated") or bool(_UNFINISHED.fullmatch(text, error.pos))


def format_json(data: dict[str, Any]) -> str:
    """JSON with a line for each item of the top two levels."""
    flat = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode

    def spread(value: object) -> str:
        if isinstance(value, dict) and value:
            return "{\n" + ",\n".join(f"    {flat(key)}: {flat(item)}" for key, item in value.items()) + "\n  }"
        return flat(value)

    return "{\n" + ",\n".join(f"  {flat(key)}: {spread(value)}" for key, value in data.items()) + "\n}\n"
