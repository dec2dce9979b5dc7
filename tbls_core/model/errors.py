"""What is raised on bad input, and the checks on single values that raise it."""

import reprlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import cast

FAULTS_SHOWN = 20
_LONGEST_SHOWN = 60  # characters of a user's value in a message
_LOOKED_AT = 99  # characters of a text, so that a huge one costs no time


class InputError(ValueError):
    """Something the user gave cannot be used. Each of ``faults`` says where, why and how to mend it."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def summary(self) -> list[str]:
        """Return the first ``FAULTS_SHOWN`` faults, and a line that counts the rest."""
        lines = list(self.faults[:FAULTS_SHOWN])
        if len(self.faults) > FAULTS_SHOWN:
            lines.append(f"... and {len(self.faults) - FAULTS_SHOWN:,} more.")
        return lines

    def __str__(self) -> str:
        return "\n".join(self.summary())


class InstanceError(InputError):
    """The input does not describe an instance. It is a ``ValueError``.

    ``Instance.from_dict``, ``load`` and ``generate`` raise it. Its arguments are the faults that were found, a
    message for each, and ``faults`` holds them all as a tuple. ``str(error)`` gives the first twenty, one to a line.
    """


@contextmanager
def as_instance_error() -> Iterator[None]:
    """Turn any ``InputError`` that is raised in the block into an ``InstanceError``."""
    try:
        yield
    except InputError as error:
        raise InstanceError(*error.faults) from None


def shown(value: object) -> str:
    """A user's value, quoted and short enough for a message."""
    if isinstance(value, str):
        start = value[:_LOOKED_AT]
        text = f"'{start}'" if start.isprintable() else repr(start)
    else:
        text = reprlib.repr(value)  # which never walks all of a huge value
    return text if len(text) <= _LONGEST_SHOWN else text[: _LONGEST_SHOWN - len("...")] + "..."


def require_whole(what: str, value: object, least: int, most: int) -> None:
    """Raise ``InputError`` unless the value is a whole number in the range. ``what`` begins the message."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{what} must be a whole number from {least:,} to {most:,}, not {shown(value)}.")


def require_number(what: str, value: object, least: float, most: float) -> None:
    """Raise ``InputError`` unless the value is a number in the range. ``what`` begins the message."""
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= cast(float, value) <= most:
        raise InputError(f"{what} must be a number from {least:,} to {most:,}, not {shown(value)}.")


def require_choice(what: str, value: object, choices: Collection[str]) -> None:
    """Raise ``InputError`` unless the value is one of the choices. ``what`` begins the message."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {shown(value)}.")
