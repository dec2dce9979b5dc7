"""What is raised on bad input, and the checks on single values that raise it."""

import reprlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import cast

FAULTS_SHOWN = 20


class InputError(ValueError):
    """Something the user gave cannot be used. Each of ``faults`` says where, why and how to mend it."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def summary(self) -> list[str]:
        """The faults, cut to a length that someone would read."""
        hidden = len(self.faults) - FAULTS_SHOWN
        return [*self.faults[:FAULTS_SHOWN], *([f"... and {hidden:,} more."] if hidden > 0 else [])]

    def __str__(self) -> str:
        return "\n".join(self.summary())


class InstanceError(InputError):
    """The input does not describe an instance."""


@contextmanager
def as_instance_error() -> Iterator[None]:
    """Within this, any fault of the input is a reason why there is no instance."""
    try:
        yield
    except InputError as error:
        raise InstanceError(*error.faults) from None


def shown(value: object) -> str:
    """A user's value, quoted and short enough for a message."""
    if isinstance(value, str):
        text = f"'{value[:99]}'" if value[:99].isprintable() else repr(value[:99])
    else:
        text = reprlib.repr(value)  # which never walks all of a huge value
    return text if len(text) <= 60 else f"{text[:57]}..."


def require_whole(what: str, value: object, least: int, most: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{what} must be a whole number from {least:,} to {most:,}, not {shown(value)}.")


def require_number(what: str, value: object, least: float, most: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= cast(float, value) <= most:
        raise InputError(f"{what} must be a number from {least:,} to {most:,}, not {shown(value)}.")


def require_choice(what: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {shown(value)}.")
