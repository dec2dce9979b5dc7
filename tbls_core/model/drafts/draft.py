"""What every reader hands over: an instance as it was written, not yet checked."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from itertools import repeat
from numbers import Integral

import numpy as np

from tbls_core.model.drafts.faults import Fault
from tbls_core.model.errors import FAULTS_SHOWN, InstanceError, shown
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.lists import Ints
from tbls_core.model.words import HOSPITALS, MARRIAGE, Side

FORMAT_VERSION = 1

UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
# Looking for a similar name is slow among many names, or for a long one.
_MANY_NAMES = 5000
_LONG_NAME = 200
_SUGGESTION_SIMILARITY = 0.65  # from which a name is worth suggesting, by difflib's ratio
_WHOLE = re.compile(r"0*([0-9]+)(?:\.0+)?")


@dataclass(slots=True)
class Row:
    """One agent as written. ``place`` is where in the input, as in "Line 3", and begins any message about it."""

    name: str
    ties: list[list[str]] | None  # None: no preferences, so indifferent among all who list it
    place: str
    capacity: int = 1
    takes_the_rest: bool = False  # those whom it does not list are its last resort
    vetoed: Sequence[str] = ()  # those whom it will not take even as a last resort
    merit: float | None = None  # lowest is best; agents on the other side who give no list follow this order
    carried: Mapping[str, str] | None = None  # the user's own columns
    sent: str = ""  # when the response was sent, as written
    identity: str = ""  # an e-mail address or an id


@dataclass
class DraftSupervisor:
    """A supervisor as written. ``place`` is where in the input, as for a ``Row``."""

    name: str
    place: str
    capacity: object = None  # as written
    ties: list[list[str]] | None = None


@dataclass
class DraftRules:
    """The rules as written, by name. The last item of each tuple is where in the input the rule stands.

    Before that, a tuple holds a student and a place, unless its comment says otherwise.
    """

    fixed: list[tuple[str, str, str]] = field(default_factory=list)
    barred: list[tuple[str, str, str]] = field(default_factory=list)
    conflicts: list[tuple[str, str, str]] = field(default_factory=list)  # barred, if the files have both of the pair
    minimums: list[tuple[str, object, str]] = field(default_factory=list)  # a place, and its minimum as written
    supervisors: list[DraftSupervisor] = field(default_factory=list)
    supervised: list[tuple[str, str, str]] = field(default_factory=list)  # a place, and its supervisor
    minimums_are_sure: bool = False  # they stood under the key "minimums", and were not guessed from another word
    under_minimum: str | None = None
    even_sizes: bool = False
    gave_no_choices: list[tuple[str, str]] = field(default_factory=list)  # students

    def __add__(self, other: "DraftRules") -> "DraftRules":
        lists = {name: own + getattr(other, name) for name, own in vars(self).items() if isinstance(own, list)}
        return DraftRules(
            **lists,
            minimums_are_sure=self.minimums_are_sure or other.minimums_are_sure,
            under_minimum=self.under_minimum or other.under_minimum,
            even_sizes=self.even_sizes or other.even_sizes,
        )


@dataclass
class Draft:
    """An instance as written, with the faults and warnings that its reader has found so far."""

    left: list[Row] = field(default_factory=list)
    right: list[Row] = field(default_factory=list)
    rules: DraftRules = field(default_factory=DraftRules)
    plurals: tuple[str, str] | None = None
    title: str = ""
    description: str = ""
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    told: list[str] = field(default_factory=list)  # how the files were understood
    from_tables: bool = False  # so two names that differ only in case are one respondent
    names_left_capacities: bool = False  # the files say outright that some capacities are the first side's
    has_capacities: bool = False  # the files give some, if only of 1
    repeats: str | None = None  # "first" or "last": which response to keep of someone who sent several
    kept: Mapping[str, str] = field(default_factory=dict)  # by name: an answer that overrides ``repeats``
    drops_repeated_choices: bool = False
    unworded: dict[Hashable, int] = field(default_factory=dict)  # by cause: faults counted, but given no message


class Names:
    """Finds an agent by its name or, if that picks out just one, by a spelling that differs in case or spaces."""

    def __init__(self, names: Iterable[str]) -> None:
        self.numbers: dict[str, int] = {}
        for number, name in enumerate(names):
            # Copies lie together in memory. The originals, strewn among all that was read, are slower to look up
            # and would keep that memory from being given back.
            self.numbers.setdefault(f"{name} "[:-1], number)

    @cached_property
    def _by_folded_name(self) -> dict[str, int]:
        """Agent numbers by folded name, with -1 where several agents share one."""
        numbers: dict[str, int] = {}
        for name, number in self.numbers.items():
            numbers[folded(name)] = -1 if folded(name) in numbers else number
        return numbers

    def find(self, name: str) -> int:
        """The agent's number, or -1."""
        return self.numbers[name] if name in self.numbers else self._by_folded_name.get(folded(name), -1)

    def find_all(self, names: list[str]) -> Ints:
        """Return the result of ``find`` for each name."""
        numbers = np.fromiter(map(self.numbers.get, names, repeat(-1)), np.int64, len(names))
        for position in np.flatnonzero(numbers < 0).tolist():
            numbers[position] = self.find(names[position])
        return numbers


def tidy(name: str) -> str:
    """Trim and normalise a name, so that spellings which look the same on screen are equal."""
    if name.isalnum() and name.isascii():  # as most are
        return name
    return unicodedata.normalize("NFC", name.strip().replace("\t", " "))


def name_of(value: object) -> str | None:
    """Return a text or a whole number as a tidy name, and None for any other value."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return str(value) if isinstance(value, Integral) and not isinstance(value, bool) else None


def folded(name: str) -> str:
    """Return a key for comparing names loosely: case, spacing, leading zeros and a final ".0" do not count.

    >>> folded("St  MARY") == folded("st mary"), folded("007") == folded("7.0")
    (True, True)
    """
    name = name if name.isascii() else unicodedata.normalize("NFKC", name)
    number = _WHOLE.fullmatch(name)
    return number[1] if number else " ".join(name.casefold().split())


def one_line(text: str) -> str:
    """Replace line breaks, control characters and runs of spaces by single spaces."""
    return " ".join(UNPRINTABLE.sub(" ", text).split())


def usual_sides(one_to_one: bool) -> tuple[Side, Side]:
    return MARRIAGE if one_to_one else HOSPITALS


def plain_plurals(draft: Draft) -> tuple[str, str]:
    """Return words for the sides of a file that has none. Names like m1 and w1 mean men and women."""
    for sides in (MARRIAGE, HOSPITALS):
        lettered = zip((draft.left, draft.right), sides, strict=True)
        if all(re.fullmatch(rf"(?i){side.one[0]}_?\d+", row.name) for rows, side in lettered for row in rows):
            return sides[0].many, sides[1].many
    return "applicants", "options"


def check_version(version: object, latest: int = FORMAT_VERSION) -> None:
    """Raise ``InstanceError`` unless a file's version is from 1 to ``latest``, as a number or as text."""
    known = range(1, latest + 1)
    if isinstance(version, bool) or version not in (*known, *map(str, known)):
        raise InstanceError(
            f"The format version is {shown(version)}, and this release reads up to version {latest}. "
            "If a later release wrote the file, update tbls."
        )


def read_capacity(value: object, place: str, faults: list[str], name: str = "", what: str = "a capacity") -> int:
    """Return a capacity as a whole number. If it is not one, add a message to ``faults`` and return 1.

    ``place`` is where in the input the value stands, ``name`` is whose it is, and ``what`` is its name in the message.
    """
    if isinstance(value, str) and (whole := re.fullmatch("([0-9]{1,9})(?:[.,]0{1,2})?", folded(value))):
        value = int(whole[1])
    if isinstance(value, int | float | np.integer) and not isinstance(value, bool):
        number = float(min(value, MAX_CAPACITY + 1)) if value >= 0 else -1.0
        if 0 <= number <= MAX_CAPACITY and number.is_integer():
            return int(number)
    fault = f"{place}: {what} must be a whole number from 0 to {MAX_CAPACITY:,}, not {shown(value)}."
    faults.append(Fault(fault, cause=("capacity", name)) if name else fault)
    return 1


def nearest_name(name: str, known: Collection[str], faults: list[str]) -> str | None:
    """Return the known name that was probably meant, or None.

    The search is slow. So it is skipped once ``faults`` has more than will be shown and, among very many names, for
    all but the first fault.
    """
    if len(faults) >= FAULTS_SHOWN or (len(known) > _MANY_NAMES and faults) or len(name) > _LONG_NAME:
        return None
    spellings = {candidate.casefold(): candidate for candidate in known}
    # As when a form shows "P01 - Robots" for the project P01.
    inside = {
        spellings[part]
        for part in map(str.strip, re.split(r"\s[-–]\s|[:()\[\]]", name.casefold()))
        if part in spellings
    }
    if len(inside) == 1:
        return inside.pop()
    nearest = get_close_matches(name.casefold(), spellings, n=1, cutoff=_SUGGESTION_SIMILARITY)
    return spellings[nearest[0]] if nearest else None


def suggestion(name: str, known: Collection[str], faults: list[str]) -> str:
    """Return " Did you mean ...?" to end a message with, or "" if ``nearest_name`` finds nothing."""
    return f" Did you mean {shown(nearest)}?" if (nearest := nearest_name(name, known, faults)) else ""
