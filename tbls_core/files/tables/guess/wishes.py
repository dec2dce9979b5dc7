"""What the user has said of one table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tbls_core.files.tables.roles import Role


@dataclass(frozen=True)
class Wishes:
    """What the user has said of a table. ``header`` counts its rows that are not empty from 1, with 0 for none."""

    roles: Mapping[str, Role]
    layout: str | None = None
    values: str | None = None
    side: str | None = None
    header: int | None = None
    spares_capacities: bool = False  # the layout was given for all tables at once
    scale: Sequence[str] = ()  # the words of a scale, folded
