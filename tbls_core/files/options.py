"""What a user can say about how files are to be read. The library, the command and the page share these."""

from collections.abc import Sequence
from dataclasses import dataclass

from tbls_core.model.drafts.parts import LAYOUTS
from tbls_core.model.errors import InstanceError, as_instance_error, require_choice, shown

AUTO = "auto"
VALUES = {
    "ranks": "ranks: lower is better",
    "scores": "scores: higher is better, and 0 is unacceptable",
    "order": "an order: the first number says which agent is best, and so on",
}
REPEATS = {"first": "Keep the first response", "last": "Keep the last response"}

PerTable = str | Sequence[str | None] | None


@dataclass(frozen=True)
class ReadOptions:
    """``None`` means "work it out". ``layout`` and ``values`` are one for all tables, or one for each in order."""

    layout: PerTable = None
    values: PerTable = None
    sides: Sequence[str] | None = None
    swap_sides: bool = False
    capacity_column: bool | None = None
    name_column: str | None = None
    repeats: str | None = None
    encoding: str | None = None

    @as_instance_error()
    def __post_init__(self) -> None:
        for name, given, known in (("layout", self.layout, LAYOUTS), ("values", self.values, VALUES)):
            for value in given if isinstance(given, list | tuple) else [given]:
                require_choice(f"The option {name}", AUTO if value is None else value, [AUTO, *known])
        if self.repeats is not None:
            require_choice("The option repeats", self.repeats, REPEATS)
        match self.sides:
            case None | [str(), str()]:
                pass
            case _:
                raise InstanceError(
                    f"The option sides takes two plurals, like students, projects; not {shown(self.sides)}."
                )
        if self.capacity_column not in (None, True, False):
            raise InstanceError(f"The option capacity_column is True or False, not {shown(self.capacity_column)}.")
        if self.encoding is not None:
            try:
                b"text".decode(self.encoding, "ignore")
            except (LookupError, TypeError, ValueError):
                raise InstanceError(f"{shown(self.encoding)} is not an encoding. Try utf-8 or windows-1250.") from None


def for_table(option: PerTable, index: int) -> str | None:
    if option is not None and not isinstance(option, str):
        option = option[index] if index < len(option) else None
    return None if option == AUTO else option
