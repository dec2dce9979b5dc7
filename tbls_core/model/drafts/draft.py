"""What every reader hands over: an instance as it was written, not yet checked."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from itertools import repeat

import numpy as np

from tbls_core.model.errors import FAULTS_SHOWN, InstanceError, shown
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.lists import Ints
from tbls_core.model.words import HOSPITALS, MARRIAGE, Side

FORMAT_VERSION = 1

UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_MANY_NAMES, _LONG_NAME = 5000, 200
_WHOLE = re.compile(r"0*([0-9]+)(?:\.0+)?")


@dataclass
class Row:
    """One agent as written. ``place`` opens any message about it, as in "Line 3"."""

    name: str
    ties: list[list[str]] | None  # None: no preferences, so indifferent among all who list it
    place: str
    capacity: int = 1


@dataclass
class Draft:
    """An instance as written, with the faults and warnings that its reader has found so far."""

    left: list[Row] = field(default_factory=list)
    right: list[Row] = field(default_factory=list)
    plurals: tuple[str, str] | None = None
    title: str = ""
    description: str = ""
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    told: list[str] = field(default_factory=list)  # how the files were understood
    from_tables: bool = False  # so two names that differ only in case are one respondent
    repeats: str | None = None


class Names:
    """Finds an agent by its name or, if that picks out just one, by a spelling that differs in case or spaces."""

    def __init__(self, names: Iterable[str]) -> None:
        self.numbers: dict[str, int] = {}
        for number, name in enumerate(names):
            # Copies lie together in memory. The originals, strewn among all that was read, are slower to look up
            # and would keep that memory from being given back.
            self.numbers.setdefault(f"{name} "[:-1], number)

    @cached_property
    def _loosely(self) -> dict[str, int]:
        numbers: dict[str, int] = {}
        for name, number in self.numbers.items():
            numbers[folded(name)] = -1 if folded(name) in numbers else number
        return numbers

    def find(self, name: str) -> int:
        """The agent's number, or -1."""
        return self.numbers[name] if name in self.numbers else self._loosely.get(folded(name), -1)

    def find_all(self, names: list[str]) -> Ints:
        numbers = np.fromiter(map(self.numbers.get, names, repeat(-1)), np.int64, len(names))
        for at in np.flatnonzero(numbers < 0).tolist():
            numbers[at] = self.find(names[at])
        return numbers


def tidy(name: str) -> str:
    """Spellings that look the same on screen are the same name."""
    return unicodedata.normalize("NFC", name.strip())


def folded(name: str) -> str:
    """What is left of a name once case, spacing and a spreadsheet's way with numbers are set aside.

    >>> folded("St  MARY") == folded("st mary"), folded("007") == folded("7.0")
    (True, True)
    """
    number = _WHOLE.fullmatch(name)
    return number[1] if number else " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def one_line(text: str) -> str:
    return " ".join(UNPRINTABLE.sub(" ", text).split())


def usual_sides(one_to_one: bool) -> tuple[Side, Side]:
    return MARRIAGE if one_to_one else HOSPITALS


def check_version(version: object, latest: int = FORMAT_VERSION) -> None:
    known = range(1, latest + 1)
    if isinstance(version, bool) or version not in (*known, *map(str, known)):
        raise InstanceError(
            f"The format version is {shown(version)}, and this release reads up to version {latest}. "
            "If a later release wrote the file, update tbls."
        )


def read_capacity(value: object, place: str, faults: list[str]) -> int:
    if isinstance(value, str) and (whole := re.fullmatch("([0-9]{1,9})(?:[.,]0{1,2})?", value.strip())):
        value = int(whole[1])
    if isinstance(value, int | float | np.integer) and not isinstance(value, bool):
        number = float(min(value, MAX_CAPACITY + 1)) if value >= 0 else -1.0
        if 0 <= number <= MAX_CAPACITY and number.is_integer():
            return int(number)
    faults.append(f"{place}: a capacity must be a whole number from 0 to {MAX_CAPACITY:,}, not {shown(value)}.")
    return 1


def suggestion(name: str, known: Collection[str], faults: list[str]) -> str:
    """Offer the nearest known name. That is slow: it is done for faults that will be shown or, among many, one."""
    if len(faults) >= FAULTS_SHOWN or (len(known) > _MANY_NAMES and faults) or len(name) > _LONG_NAME:
        return ""
    spellings = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), spellings, n=1, cutoff=0.65)
    return f" Did you mean {shown(spellings[nearest[0]])}?" if nearest else ""
