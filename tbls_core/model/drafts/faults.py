"""Faults and warnings as data. Each is still a string, for whoever only wants to print it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, Self


class Answer(NamedTuple):
    """One way to settle a fault: the label of its button, and what pressing it changes."""

    label: str
    change: Mapping[str, Any]  # to the options for reading; with a "table", to that table's


class Fault(str):
    """A message about the input, with the ``answers`` that would settle it. As a warning, it need not be answered.

    As a string, it is the ``question`` and then the ``advice``, which is for users who have no buttons to press.
    Faults with the same ``cause`` are shown as one. ``respell`` is a text that the user may type a correction for.
    ``to_order`` holds the words of a scale, which the user may put in order.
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
        """Return a copy with these attributes changed."""
        parts = vars(self) | changes
        return Fault(parts.pop("question"), *parts.pop("answers"), **parts)


class Aside(str):
    """A warning about something that makes no difference to who is placed where."""


def cause_of(fault: str) -> Hashable:
    return fault.cause if isinstance(fault, Fault) else fault


def grouped(faults: Iterable[str], more: Mapping[Hashable, int] | None = None) -> list[str]:
    """Return the first fault of each cause, saying how many others there are.

    ``more`` counts, by cause, further faults that were given no message.
    """
    first: dict[Hashable, str] = {}
    counts = Counter(more or {})
    for fault in faults:
        first.setdefault(cause_of(fault), fault)
        counts[cause_of(fault)] += 1
    messages: list[str] = []
    for cause, fault in first.items():
        if counts[cause] > 1 and isinstance(fault, Fault):
            messages.append(fault.but(question=f"{fault.question} The same in {counts[cause] - 1:,} more."))
        else:
            messages.append(fault)
    return messages
