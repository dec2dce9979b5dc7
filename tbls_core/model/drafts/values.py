"""From ranks or scores to lists with ties."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

Valued = list[tuple[float, str]]  # one agent's (rank or score, name)

_NUMBER = re.compile(r"[+-]?(?:\d++[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?%?", re.ASCII)
_NOISE = 1e-12  # 0.83 and 0.8300000000000001 are one score


def number_in(value: object) -> float | None:
    """
    >>> [number_in(value) for value in ("0,5", "2.0", 3, "1e2", "nan", "two", True)]
    [0.5, 2.0, 3.0, 100.0, None, None, None]
    """
    text = (
        value.strip() if isinstance(value, str) else "" if isinstance(value, int) and abs(value) > 1e300 else str(value)
    )
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)  # full-width digits
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text.replace(",", ".").removesuffix("%"))
    return number if math.isfinite(number) else None


def as_ties(valued: Valued, values: str) -> list[list[str]]:
    """Equal values tie, in the order written.

    >>> as_ties([(0.5, "a"), (0, "b"), (0.8300000000000001, "c"), (0.83, "d")], "scores")
    [['c', 'd'], ['a']]
    """
    sign = -1 if values == "scores" else 1
    ranked = sorted((sign * value, at) for at, (value, _) in enumerate(valued) if value or values != "scores")
    ties: list[list[int]] = []
    previous = math.inf
    for value, at in ranked:
        if not math.isclose(value, previous, rel_tol=_NOISE, abs_tol=_NOISE):
            ties.append([])
        ties[-1].append(at)
        previous = value
    return [[valued[at][1] for at in sorted(tie)] for tie in ties]


def is_ranking(numbers: Iterable[float]) -> bool:
    """Whether these could be ranks from 1: after a tie comes the next number, or as many are skipped as tied."""
    ordered = sorted(numbers)
    return all(
        value in (ordered[at - 1] + 1, ordered[at - 1], at + 1) if at else value == 1
        for at, value in enumerate(ordered)
    )


def evident_values(lists: Sequence[Valued], width: int) -> str | None:
    """Whether numbers are "ranks" or "scores", judged by themselves among ``width`` options; ``None`` if unclear."""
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
    is_one_mark = len({value for value in distinct if value < 0}) == 1 and max(map(len, ranked)) > 1
    if is_one_mark and all(sorted(own) == list(range(1, len(own) + 1)) for own in ranked):
        return None  # ranks, with a number such as -99 for "not answered", or else scores
    if any(value < 0 or value > width or value % 1 for value in distinct):
        return "scores"
    return None
