"""From ranks or scores to lists with ties."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise

Valued = list[tuple[float, str]]  # one agent's (rank or score, name)

_NUMBER = re.compile(r"[+-]?(?:\d++[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?%?", re.ASCII)
_NOISE = 1e-12  # 0.83 and 0.8300000000000001 are one score
_HUGE = 1e300  # Python refuses to turn a very long integer into text


def number_in(value: object) -> float | None:
    """Return the finite number that a value holds, or None. A decimal comma and a percent sign are allowed.

    >>> [number_in(value) for value in ("0,5", "2.0", 3, "1e2", "nan", "two", True)]
    [0.5, 2.0, 3.0, 100.0, None, None, None]
    """
    if isinstance(value, int) and abs(value) > _HUGE:
        return None
    text = value.strip() if isinstance(value, str) else str(value)
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)  # full-width digits
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text.replace(",", ".").removesuffix("%"))
    return number if math.isfinite(number) else None


def as_ties(valued: Valued, values: str) -> list[list[str]]:
    """Turn one agent's numbers into a list, best first. Equal numbers tie, in the order written.

    ``values`` is "ranks" or "scores". A score of 0 means not acceptable.

    >>> as_ties([(0.5, "a"), (0, "b"), (0.8300000000000001, "c"), (0.83, "d")], "scores")
    [['c', 'd'], ['a']]
    """
    sign = -1 if values == "scores" else 1
    ranked = sorted(
        (sign * value, position) for position, (value, _) in enumerate(valued) if value or values != "scores"
    )
    ties: list[list[int]] = []
    previous = math.inf
    for value, position in ranked:
        if not math.isclose(value, previous, rel_tol=_NOISE, abs_tol=_NOISE):
            ties.append([])
        ties[-1].append(position)
        previous = value
    return [[valued[position][1] for position in sorted(tie)] for tie in ties]


def is_ranking(numbers: Iterable[float]) -> bool:
    """Whether these could be ranks from 1: after a tie comes the next number, or as many are skipped as tied."""
    ordered = sorted(numbers)
    if ordered and ordered[0] != 1:
        return False
    return all(
        value in (previous, previous + 1, position) for position, (previous, value) in enumerate(pairwise(ordered), 2)
    )


def evident_values(lists: Sequence[Valued], width: int) -> str | None:
    """Guess from the numbers alone whether they are "ranks" or "scores" of ``width`` options. None if unclear."""
    distinct = {value for valued in lists for value, _ in valued}
    if distinct <= {0, 1}:
        return "scores"  # a 1 is acceptable, however it is read
    if all(is_ranking(value for value, _ in valued) for valued in lists):
        return "ranks"
    if all(value >= 1 and value % 0.5 == 0 for value in distinct) and all(
        2 * sum(value for value, _ in valued) == len(valued) * (len(valued) + 1) for valued in lists
    ):
        return "ranks"  # ties share their mean rank, as R writes them
    ranked = [[value for value, _ in valued if value >= 0] for valued in lists]
    has_one_negative_code = len({value for value in distinct if value < 0}) == 1 and max(map(len, ranked)) > 1
    if has_one_negative_code and all(sorted(ranks) == list(range(1, len(ranks) + 1)) for ranks in ranked):
        return None  # ranks, with a number such as -99 for "not answered", or else scores
    if any(value < 0 or value > width or value % 1 for value in distinct):
        return "scores"
    return None
