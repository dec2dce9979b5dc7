"""Opening a teacher's file as one table, whether it is CSV, a workbook or a zip of either."""

from typing import NamedTuple

from tbls_core.files import sizes
from tbls_core.files.archives import is_archive, members_of
from tbls_core.files.sources import Source
from tbls_core.files.tables.cells import Table, read_csv
from tbls_core.files.tables.sheet import is_record
from tbls_core.files.tables.tidying import tidied
from tbls_core.files.tables.workbook import is_workbook, read_workbook
from tbls_core.files.text.decoding import decode
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.errors import InputError
from tbls_core.model.limits import ReadLimits
from tbls_core.model.words import some

HEADER_ROWS = 10  # the row of headings is looked for among this many rows at the top
MAX_MEGABYTES = 50

_LIMITS = ReadLimits(
    megabytes=MAX_MEGABYTES, unpacked_megabytes=100, values=5_000_000, remedy="Keep only the rows of one class."
)


class OpenedTable(NamedTuple):
    """A file's table, with notes on how it was read."""

    table: Table
    notes: list[str]  # for the teacher: what was assumed or skipped


def open_table(source: Source, encoding: str | None = None) -> OpenedTable:
    """Read the file's table or, if it has several, the one with the most rows. The table has at least one row.

    The ``encoding`` of a text file is guessed unless it is given. Raises ``InputError`` if the file is empty, is too
    large, or cannot be read.
    """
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


def is_time(text: str) -> bool:
    """Whether a cell holds a date and time, such as a form records."""
    return is_record(text) and "@" not in text  # the only other kind of record is an e-mail address


def _tables_in(name: str, content: bytes | str, encoding: str | None, notes: list[str]) -> list[Table]:
    """The sheets of a workbook, or the one table of a CSV file. Warnings are added to ``notes``."""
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
