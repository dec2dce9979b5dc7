"""Who moved, as rows under a header, made once for the page and the papers."""

from typing import Any

from tbls_core.explain.changes import Change, Shift
from tbls_core.model.instance import Instance
from tbls_core.model.words import capitalised


def change_rows(
    instance: Instance, changes: list[Change], columns: tuple[str, str], why: bool = True
) -> list[list[Any]]:
    """Return a header and a row for each change. A column that would be empty is left out.

    ``columns`` are the headings of the places before and after.
    """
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
    filled = [column for column in range(len(header)) if any(row[column] for row in rows)]
    return [[row[column] for column in filled] for row in (header, *rows)]


def _seat(place: str | None, choice: int, shift: Shift) -> str:
    if place is None:
        return "" if shift in (Shift.ONE_MORE, Shift.ONE_FEWER) else "Unplaced"
    return f"{place} (choice {choice})" if choice else place
