"""The cells of a workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from tbls_core.files.tables.cells import Table, cell, table_of
from tbls_core.files.tables.syntax import value_in
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.errors import InputError
from tbls_core.model.limits import MEGABYTE, ReadLimits, too_large
from tbls_core.model.words import counted
from tbls_core.solvers.processes import KILLED, ask, dismiss, spawn

# A formula that gives the empty text has the type "str", and is computed.
_UNCOMPUTED = re.compile(rb'<c(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v\s*/>|<v></v>)?</c>')
_HIDDEN_ROW = re.compile(rb'<row (?=[^>]*hidden="(?:1|true)")[^>]*?\br="(\d{1,9})"')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_UNREADABLE = "cannot be opened as an Excel workbook. Save it as .xlsx, without a password, or as CSV."


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(label: str, content: bytes, limits: ReadLimits) -> tuple[list[Table], list[str]]:
    """Its visible sheets that hold anything, and warnings."""
    notes: list[str] = []
    if content.startswith(b"PK") and not zipfile.is_zipfile(io.BytesIO(content)):  # its index comes last
        raise InputError(f"{label or 'The file'} is cut short, so it cannot be opened as a workbook. Use a whole copy.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        if archive and sum(item.file_size for item in archive.infolist()) > limits.unpacked_megabytes * MEGABYTE:
            raise too_large(f"{label or 'The workbook'} unpacks to", limits.unpacked_megabytes, "MB", limits)
        if archive and not {"content.xml", "xl/workbook.bin"} & set(archive.namelist()) and not _is_strict(archive):
            tables = list(_xlsx_sheets(label, content, archive, limits, notes))
        else:
            tables = list(_other_sheets(label, content, limits, notes))
    except InputError:
        raise
    except Exception:  # a damaged file can fail anywhere in the zip, XML or workbook code
        raise InputError(f"{label or 'The file'} {_UNREADABLE}") from None
    return [table for table in tables if table.rows], list(dict.fromkeys(notes))


def _is_strict(archive: zipfile.ZipFile) -> bool:
    """Whether it was saved as a "Strict Open XML Spreadsheet", in which openpyxl finds no sheets."""
    if "xl/workbook.xml" not in archive.namelist():
        return False
    with archive.open("xl/workbook.xml") as workbook:
        return b"purl.oclc.org/ooxml/spreadsheetml" in workbook.read(4000)


def _xlsx_sheets(
    label: str, content: bytes, archive: zipfile.ZipFile, limits: ReadLimits, notes: list[str]
) -> Iterator[Table]:
    from openpyxl import load_workbook  # slow to import
    from openpyxl.utils import range_boundaries

    room = limits.values

    def counted_rows(rows: Iterable[tuple[object, ...]]) -> Iterator[tuple[object, ...]]:
        """One stray cell far down or far to the right stands for all the empty ones before it."""
        nonlocal room
        for row in rows:
            if (room := room - max(len(row), 1)) < 0:
                raise too_large(f"{label or 'The workbook'} spans", limits.values, "cells", limits)
            yield row

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and other features that do not concern us
        sheets: list[Any] = load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
        for sheet in sheets:
            if sheet.sheet_state != "visible":
                notes.append(f"The hidden sheet {sheet.title} was passed over.")
                continue
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = enumerate(counted_rows(sheet.iter_rows(values_only=True)), 1)
            table = table_of(f"Sheet {sheet.title}", rows, trimmed=False)
            source = archive.read(sheet._worksheet_path)  # for what a sheet that is read row by row does not tell
            if b"</f>" in source and _UNCOMPUTED.search(source):
                notes.append(
                    "Some formulas have no saved value and were read as empty. Open and save the file in Excel."
                )
            if b'hidden="' in source and (hidden := set(map(int, _HIDDEN_ROW.findall(source))) & set(table.numbers)):
                notes.append(
                    f"{table.label} has {counted(len(hidden), 'hidden row')}, from row {min(hidden):,}. "
                    "Hidden rows are read too."
                )
            yield _unmerged(table, [range_boundaries(span.decode()) for span in _MERGED.findall(source)], limits)


def _other_sheets(label: str, content: bytes, limits: ReadLimits, notes: list[str]) -> Iterator[Table]:
    sheets: list[Any] = []
    process = spawn("tbls_core.files.tables.other_workbooks")
    try:
        fault = ask(process, (content, limits.values), sheets.append)
    finally:
        dismiss(process)
    if fault == KILLED or fault.startswith("MemoryError"):
        raise too_large(f"{label or 'The workbook'} is damaged, or spans", limits.values, "cells", limits)
    if fault:
        raise ValueError(fault)
    for title, rows, merged in sheets:
        if rows is None:
            notes.append(f"The hidden sheet {title} was passed over.")
        else:
            yield _unmerged(table_of(f"Sheet {title}", enumerate(rows, 1), trimmed=False), merged, limits)
    notes.append(
        Aside("In this kind of workbook, a cell with an error is read as empty, and hidden rows are read too.")
    )


def _unmerged(table: Table, spans: list[Any], limits: ReadLimits) -> Table:
    """A merged cell stands in every row that it covers and, if it is a rank or a score, in every column."""
    rows, width, room = dict(zip(table.numbers, table.rows, strict=True)), table.width, limits.values
    for left, top, right, bottom in spans:
        if text := cell(rows.get(top, []), left - 1):
            right = left if value_in(text) is None else min(right, width)
            if (room := room - (bottom - top + 1) * max(right, 1)) < 0:
                raise too_large(f"The merged cells of {table.label} span", limits.values, "cells", limits)
            for row in filter(None, map(rows.get, range(top, bottom + 1))):
                row += [""] * (right - len(row))
                row[left - 1 : right] = [text] * (right - left + 1)
    starts_at_the_edge = any(row[0] for row in table.rows)
    return table if starts_at_the_edge else table_of(table.label, zip(table.numbers, table.rows, strict=True))
