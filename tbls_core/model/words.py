"""The words for the two sides, and the little grammar that messages need."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

SIDES = ("left", "right")

_IRREGULAR = {"people": "person", "children": "child", "staff": "staff member"}
_ENDINGS = (("men", "man"), ("ies", "y"), ("sses", "ss"), ("ches", "ch"), ("shes", "sh"), ("xes", "x"))


@dataclass(frozen=True)
class Side:
    """What the agents of one side are called.

    >>> Side.called("universities").count(1), Side.called("women").count(1200)
    ('1 university', '1,200 women')
    """

    one: str
    many: str

    @classmethod
    def called(cls, plural: str) -> "Side":
        """Make a side from its plural, guessing the singular."""
        if plural.lower() in _IRREGULAR:
            return cls(_IRREGULAR[plural.lower()], plural)
        for ending, singular in _ENDINGS:
            if plural.lower().endswith(ending):
                stem = plural[: -len(ending)]
                return cls(stem + singular, plural)
        return cls(plural.removesuffix("s") or plural, plural)

    def agent(self, name: str) -> str:
        """A name as a sentence gives it. A bare number could be either side's, so it takes the side's word."""
        return f"{self.one} {name}" if name.isdigit() else name

    def count(self, number: int) -> str:
        """Write a number with the side's word, as in "3 students"."""
        return counted(number, self.one, self.many)


MARRIAGE = (Side.called("men"), Side.called("women"))
HOSPITALS = (Side.called("residents"), Side.called("hospitals"))


def counted(number: int, one: str, many: str | None = None) -> str:
    """Write a number with its noun. The plural is ``many``, or else ``one`` with an "s".

    >>> counted(1, "pair"), counted(3000, "iteration")
    ('1 pair', '3,000 iterations')
    """
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def percent(count: float, of: float = 1) -> str:
    """Write a share in whole percent, but never as 0% of some, or as 100% of not quite all.

    >>> percent(1, 4), percent(1, 900), percent(899, 900), percent(0, 9)
    ('25%', '<1%', '>99%', '0%')
    """
    text = f"{count / of:.0%}"
    if text == "0%" and count:
        return "<1%"
    return ">99%" if text == "100%" and count < of else text


def capitalised(text: str) -> str:
    """Raise the first letter and, unlike ``str.capitalize``, leave the rest alone."""
    return text[:1].upper() + text[1:]


def joined(items: list[str]) -> str:
    """Join the items with commas and a last "and".

    >>> joined(["a", "b", "c"]), joined(["a"])
    ('a, b and c', 'a')
    """
    return " and ".join(part for part in [", ".join(items[:-1]), *items[-1:]] if part)


def some(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are.

    >>> some(["a", "b", "c", "d"], 2), some(["a", "b", "c"], 2)
    ('a, b and 2 more', 'a, b and c')
    """
    if len(names) <= most + 1:  # "and 1 more" would be no shorter than the name
        return joined(list(names))
    return joined([*names[:most], f"{len(names) - most:,} more"])


def day_in_words(day: str) -> str:
    """Write out a date that is given in ISO 8601.

    >>> day_in_words("2027-01-05")
    '5 January 2027'
    """
    return f"{date.fromisoformat(day):%d %B %Y}".lstrip("0")
