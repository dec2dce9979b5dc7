"""Who moved, as rows under a header, made once for the page and the papers."""

from typing import Any

from tbls_core.explain.changes import Change, Shift
from tbls_core.model.instance import Instance
from tbls_core.model.words import capitalised


def change_rows(
    instance: Instance, changes: list[Change], columns: tuple[str, str], why: bool = True
) -> list[list[Any]]:
    """``columns`` head the places before and after. A column that would be empty is left out."""
    header = [f"{capitalised(instance.sides[0].one)} ", "Effect", *columns, "Why"]
    rows = [
        [
            change.name,
            change.shift.value,
            "" if change.shift is Shift.JOINED else _seat(change.before, change.choice_before, change.shift),
            "" if change.shift is Shift.WITHDREW else _seat(change.after, change.choice_after, change.shift),
            change.why if why else "",
        ]
        for change in changes
    ]
    kept = [at for at in range(len(header)) if any(row[at] for row in rows)]
    return [[row[at] for at in kept] for row in (header, *rows)]


def _seat(place: str | None, choice: int, shift: Shift) -> str:
    if place is None:
        return "" if shift in (Shift.ONE_MORE, Shift.ONE_FEWER) else "Unplaced"
    return f"{place} (choice {choice})" if choice else place
