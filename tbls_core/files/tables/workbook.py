"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator

from tbls_core.files.tables.cells import Table, cell, table_of
from tbls_core.model.drafts.draft import FORMAT_VERSION, Row, check_version
from tbls_core.model.drafts.parts import Capacities, Parts, Reading
from tbls_core.model.drafts.values import Valued, as_ties, number_in
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MEGABYTE, ReadLimits, too_large

_EXCEL_ROWS = 1_048_576
_MARK = "TBLS format version"
_UNCOMPUTED = re.compile(rb"</f>(?:<v\s*/>|<v></v>)?</c>")
_UNREADABLE = "cannot be opened as an Excel workbook. Save it as .xlsx, without a password, or as CSV."


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(label: str, content: bytes, limits: ReadLimits) -> tuple[list[Table], list[str]]:
    """Its visible sheets that hold anything, and warnings."""
    from openpyxl import load_workbook  # slow to import

    tables: list[Table] = []
    notes: list[str] = []
    room = limits.values

    def counted(rows: Iterable[tuple[object, ...]]) -> Iterator[tuple[object, ...]]:
        """One stray cell far down or far to the right stands for all the empty ones before it."""
        nonlocal room
        for row in rows:
            if (room := room - max(len(row), 1)) < 0:
                raise too_large(f"{label or 'The workbook'} spans", limits.values, "cells", limits)
            yield row

    try:
        _inspect(label, content, notes, limits)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other features that do not concern us
            for sheet in load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets:
                if sheet.sheet_state != "visible":
                    notes.append(f"The hidden sheet {sheet.title} was passed over.")
                    continue
                sheet.reset_dimensions()  # some programs state them wrongly
                rows = counted(sheet.iter_rows(values_only=True))
                tables.append(table_of(f"Sheet {sheet.title}", enumerate(rows, 1)))
    except InputError:
        raise
    except Exception:  # a damaged file can fail anywhere in the zip, XML or workbook code
        raise InputError(f"{label or 'The file'} {_UNREADABLE}") from None
    return [table for table in tables if table.rows], notes


def _inspect(label: str, content: bytes, notes: list[str], limits: ReadLimits) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(item.file_size for item in archive.infolist()) > limits.unpacked_megabytes * MEGABYTE:
            raise too_large(f"{label or 'The workbook'} unpacks to", limits.unpacked_megabytes, "MB", limits)
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        if any(_UNCOMPUTED.search(archive.read(name)) for name in sheets):
            notes.append("Some formulas have no saved value and were read as empty. Open and save the file in Excel.")


def workbook_bytes(sheets: dict[str, Iterable[Iterable[str | int | None]]]) -> bytes:
    """Text is stored as text, so a name like =A1 or 007 stays what it is."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    book, bold = Workbook(write_only=True), Font(bold=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for column in "ABCDE":
            sheet.column_dimensions[column].width = 22
        for number, row in enumerate(rows):
            cells = [WriteOnlyCell(sheet, value) for value in row]
            for written in cells:
                if isinstance(written.value, str):
                    written.data_type = "s"
                if number == 0:
                    written.font = bold
            sheet.append(cells)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def fits_a_workbook(instance: Instance) -> bool:
    return instance.lists.pair_count + len(instance.names) < _EXCEL_ROWS


def write_workbook(instance: Instance) -> bytes:
    """A long table for each side, which can hold any name and any tie, then the capacities and the labels."""
    split, (left, right) = len(instance.left), instance.sides
    if not fits_a_workbook(instance):
        raise InputError(f"An Excel sheet holds {_EXCEL_ROWS:,} rows, too few for this instance. Use JSON.")

    def rows(agents: range, own: str, other: str) -> Iterator[list[str | int | None]]:
        yield [own, other, "rank"]
        for agent in agents:
            ranked = [(name, rank) for rank, tie in enumerate(instance.ties(agent), 1) for name in tie]
            for name, rank in ranked:
                yield [instance.names[agent], name, rank]
            if not ranked:
                yield [instance.names[agent]]

    capacities = zip(instance.right, instance.lists.capacity[split:].tolist(), strict=True)
    labels = {"title": instance.title, "description": instance.description, "left": left.many, "right": right.many}
    return workbook_bytes(
        {
            "Left": rows(range(split), left.one, right.one),
            "Right": rows(range(split, len(instance.names)), right.one, left.one),
            "Capacities": [(right.one, "capacity"), *capacities],
            "About": [(_MARK, FORMAT_VERSION), *labels.items()],
        }
    )


def our_parts(tables: list[Table]) -> Parts | None:
    """A workbook that we wrote is read to the letter, with nothing guessed."""
    if [table.label.removeprefix("Sheet ") for table in tables] != ["Left", "Right", "Capacities", "About"]:
        return None
    about = {row[0]: cell(row, 1) for row in tables[3].rows}
    if _MARK not in about:
        return None
    check_version(about[_MARK])
    places = tables[2]
    entries: list[tuple[str, object, str]] = [
        (row[0], cell(row, 1), places.place(at)) for at, row in enumerate(places.rows)
    ]
    return Parts(
        sides=[[_our_lists(table)] for table in tables[:2]],
        capacities=[Capacities(entries[1:])],
        in_order=True,
        plurals=(about.get("left", "men"), about.get("right", "women")),
        title=about.get("title", ""),
        description=about.get("description", ""),
    )


def _our_lists(table: Table) -> Reading:
    reading = Reading([])
    lists: dict[str, tuple[str, Valued]] = {}
    for at, row in enumerate(table.rows[1:], 1):
        _, valued = lists.setdefault(row[0], (table.place(at), []))
        if (rank := number_in(cell(row, 2))) is not None:
            valued.append((rank, row[1]))
        elif len(row) > 1:
            reading.faults.append(f"{table.place(at)}: the rank must be a number.")
    reading.rows = [Row(name, as_ties(valued, "ranks"), place) for name, (place, valued) in lists.items()]
    return reading
