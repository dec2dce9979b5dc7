"""Lists of values as people type them, for the command and the page."""

import re
from decimal import Decimal
from typing import Any

from tbls_core.model.errors import InputError, shown
from tbls_core.model.limits import MAX_CONFIGURATIONS

_WHOLE = ("n", "m", "left_capacity", "iterations", "disrupted_left", "disrupted_right", "repair_budget")
_WORDS = ("ties", "base", "proposing", "goal", "algorithms")
_NUMBER = re.compile(r"[0-9]{1,16}\.?[0-9]{0,20}|\.[0-9]{1,20}")


def parse_values(name: str, text: str) -> list[Any]:
    """Values with commas between them. ``first:last:step`` is a range that includes its end.

    >>> parse_values("p2", "0.1:0.3:0.1, 1"), parse_values("n", "100 200")
    ([0.1, 0.2, 0.3, 1.0], [100, 200])
    """
    label = name.replace("_", " ")
    ranges_joined = re.sub(r"\s*:\s*", ":", text)
    items = re.findall(r"[^,;\s]+", ranges_joined)
    if not items:
        raise InputError(f"Give at least one value for {label}.")
    if name in _WORDS:
        return list(dict.fromkeys(items))
    if mistaken := next((item for item in items if re.match("0[0-9]", item)), None):
        raise InputError(
            f"For {label}, {shown(mistaken)} looks like part of a number. Commas separate values: write 1000 and 0.05."
        )
    numbers: list[Decimal] = []
    for item in items:
        numbers += _numbers(label, item, MAX_CONFIGURATIONS - len(numbers))
    if name in _WHOLE and (broken := next((number for number in numbers if number != int(number)), None)):
        raise InputError(f"The values of {label} must be whole numbers, not {broken}.")
    return list(dict.fromkeys(map(int if name in _WHOLE else float, numbers)))


def _numbers(label: str, item: str, room: int) -> list[Decimal]:
    """The one number, or those of a range, of which there may be ``room``. Decimals keep 0.1 + 0.2 equal to 0.3."""
    parts = item.split(":")
    if len(parts) not in (1, 3) or not all(map(_NUMBER.fullmatch, parts)):
        raise InputError(f"For {label}, {shown(item)} is neither a number from 0 up nor a range like 1:9:2.")
    first, last, step = map(Decimal, parts if len(parts) == 3 else (item, item, "1"))
    if step == 0 or last < first:
        raise InputError(f"For {label}, the range {shown(item)} must be first:last:step, going up.")
    if last - first >= room * step:
        raise InputError(f"There are more than {MAX_CONFIGURATIONS:,} values for {label}.")
    return [first + count * step for count in range(int((last - first) // step) + 1)]
