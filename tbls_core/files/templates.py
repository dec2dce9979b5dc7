"""The templates that the Instance page offers: a small example, for organisers to overwrite with their own people."""

import io
import zipfile

from tbls_core.files.matchings import csv_text
from tbls_core.files.own_workbook import workbook_bytes

_TABLES: dict[str, list[list[str | int | None]]] = {
    "Students": [
        ["Student", "Choice 1", "Choice 2", "Choice 3"],
        ["Ana", "North", "South; East"],
        ["Bo", "North", "East", "South"],
        ["Cy", "North; South"],
        ["Dee", "North"],
    ],
    "Projects": [
        ["Project", "Capacity", "Choice 1", "Choice 2", "Choice 3"],
        ["North", 2, "Dee", "Ana; Bo; Cy"],
        ["South", 1, "Ana; Cy", "Bo"],
        ["East", 1, "Bo", "Ana"],
    ],
}
_INSTRUCTIONS = [
    "How to fill this in",
    "The names are made up. Replace them with yours, a row for each, and add columns for more choices.",
    "Put equally good choices in one cell, with semicolons between them.",
    "Leave out anyone who is unacceptable. A student and a project are matched only if each lists the other.",
    "If the projects have no preferences, delete their choice columns: they then take anyone who lists them.",
]


def excel_template() -> bytes:
    """A workbook with a sheet for each side, and the instructions."""
    return workbook_bytes({**_TABLES, "Instructions": [[line] for line in _INSTRUCTIONS]})


def csv_template() -> bytes:
    """A zip file with a CSV for each side, and the instructions."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, rows in _TABLES.items():
            padded = (row + [None] * (len(rows[0]) - len(row)) for row in rows)
            archive.writestr(f"{name.lower()}.csv", csv_text(padded).encode("utf-8-sig"))
        archive.writestr("instructions.txt", "\n".join(_INSTRUCTIONS) + "\n")
    return output.getvalue()
