"""``Instructions``: what the user has said about how to read one table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tbls_core.files.tables.roles import Role


@dataclass(frozen=True)
class Instructions:
    """The options that apply to one table. ``None`` leaves the matter to the guess."""

    roles: Mapping[str, Role]  # by the folded key of a column
    layout: str | None = None
    values: str | None = None
    side: str | None = None
    header: int | None = None  # counts the rows that are not empty from 1, and is 0 for no header
    layout_is_for_all: bool = False  # one layout was given for several tables, so this one may still be the capacities
    scale: Sequence[str] = ()  # the acceptable words, folded
