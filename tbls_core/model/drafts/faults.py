"""Faults and warnings as data. Each is still a string, for whoever only wants to print it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, Self


class Answer(NamedTuple):
    label: str
    change: Mapping[str, Any]  # to the options for reading; with a "table", to that table's


class Fault(str):
    """A ``question`` with the answers that would settle it. Among the warnings, it is one that may go unanswered.

    ``advice`` is for those who have no buttons to press. ``respell`` is a text for which they may type another.
    ``to_order`` holds the words of a scale, which they may put in any order.
    """

    question: str
    answers: tuple[Answer, ...]
    cause: Hashable
    advice: str
    respell: str
    to_order: tuple[str, ...]

    def __new__(
        cls,
        question: str,
        *answers: Answer,
        cause: Hashable = None,
        advice: str = "",
        respell: str = "",
        to_order: tuple[str, ...] = (),
    ) -> Self:
        fault = super().__new__(cls, f"{question} {advice}".rstrip())
        vars(fault).update(question=question, answers=answers, cause=cause or question, advice=advice, respell=respell)
        fault.to_order = to_order
        return fault

    def but(self, **changes: Any) -> "Fault":
        parts = vars(self) | changes
        return Fault(parts.pop("question"), *parts.pop("answers"), **parts)


class Aside(str):
    """A warning about something that makes no difference to who is placed where."""


def cause_of(fault: str) -> Hashable:
    return fault.cause if isinstance(fault, Fault) else fault


def grouped(faults: Iterable[str], more: Mapping[Hashable, int] | None = None) -> list[str]:
    """One for each cause. ``more`` counts those that were seen and not worded."""
    first: dict[Hashable, str] = {}
    counts = Counter(more or {})
    for fault in faults:
        first.setdefault(cause_of(fault), fault)
        counts[cause_of(fault)] += 1
    return [
        fault.but(question=f"{fault.question} The same in {counts[cause] - 1:,} more.")
        if counts[cause] > 1 and isinstance(fault, Fault)
        else fault
        for cause, fault in first.items()
    ]
