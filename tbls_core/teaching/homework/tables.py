"""Opening a teacher's file as one table, whether it is CSV, a workbook or a zip of either."""

from typing import NamedTuple

from tbls_core.files import sizes
from tbls_core.files.archives import is_archive, members_of
from tbls_core.files.sources import Source
from tbls_core.files.tables.cells import Table, read_csv
from tbls_core.files.tables.tidying import tidied
from tbls_core.files.tables.workbook import is_workbook, read_workbook
from tbls_core.files.text.decoding import decode
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.errors import InputError
from tbls_core.model.limits import ReadLimits
from tbls_core.model.words import some

HEADER_ROWS = 10  # how far down a header is looked for
MOST_MEGABYTES = 50

_LIMITS = ReadLimits(
    megabytes=MOST_MEGABYTES, unpacked_megabytes=100, values=5_000_000, remedy="Keep only the rows of one class."
)


class OpenedTable(NamedTuple):
    table: Table
    notes: list[str]  # what was assumed or passed over


def open_table(source: Source, encoding: str | None = None) -> OpenedTable:
    """The file's table or, if it has several, the one with the most rows. It has at least one row."""
    label = source.name or "The table"
    sizes.require_few_bytes([source.content], _LIMITS)
    notes: list[str] = []
    files = [(label, source.content)]
    if isinstance(source.content, bytes) and is_archive(source.content):
        files = list(members_of(label, source.content, _LIMITS, notes))
    tables = [table for name, content in files for table in _tables_in(name, content, encoding, notes) if table.rows]
    if not tables:
        raise InputError(f"{label} is empty.")
    table = max(tables, key=lambda table: len(table.rows))
    if others := [other.label for other in tables if other is not table]:
        notes.append(f"In {label}, {table.label} was read, and not {some(others)}.")
    else:
        table.label = label
    sizes.require_few_cells(table, _LIMITS)
    return OpenedTable(tidied(table, notes), notes)


def _tables_in(name: str, content: bytes | str, encoding: str | None, notes: list[str]) -> list[Table]:
    if isinstance(content, bytes) and is_workbook(content):
        tables, warnings = read_workbook(name, content, _LIMITS)
        notes += [warning for warning in warnings if not isinstance(warning, Aside)]
        return tables
    try:
        text, warnings = decode(content, encoding)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    notes += [f"{name} {warning}" for warning in warnings]
    sizes.require_few_values(text, _LIMITS)
    return [read_csv(name, text)]
