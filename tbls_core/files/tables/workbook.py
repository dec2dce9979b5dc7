"""Reading the sheets of an Excel or OpenDocument workbook as tables."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from tbls_core.files.tables.cells import Table, cell, table_of
from tbls_core.files.tables.syntax import value_in
from tbls_core.files.tables.workbook_cells import MergedCells, RawSheet
from tbls_core.model.drafts.faults import Aside
from tbls_core.model.errors import InputError
from tbls_core.model.limits import MEGABYTE, ReadLimits, too_large
from tbls_core.model.words import counted
from tbls_core.solvers.processes import KILLED, ask, dismiss, spawn

_ZIP_SIGNATURE = b"PK\x03\x04"  # .xlsx, .xlsb and .ods files are zip files
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"  # of .xls files
_SNIFFED_BYTES = 4000

# openpyxl does not report these three things when it reads row by row, so they are looked for in the sheet's XML.
# A formula whose result is the empty text has the type "str", and does not count as lacking a value.
_FORMULA_WITHOUT_VALUE = re.compile(rb'<c(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v\s*/>|<v></v>)?</c>')
_HIDDEN_ROW = re.compile(rb'<row (?=[^>]*hidden="(?:1|true)")[^>]*?\br="(\d{1,9})"')
_MERGED_RANGE = re.compile(rb'<mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')

_UNREADABLE = "cannot be opened as an Excel workbook. Save it as .xlsx, without a password, or as CSV."


def is_workbook(content: bytes) -> bool:
    """Whether the content begins as a workbook does. So does any other zip file."""
    return content.startswith((_ZIP_SIGNATURE, _OLD_EXCEL_SIGNATURE))


def read_workbook(label: str, content: bytes, limits: ReadLimits) -> tuple[list[Table], list[str]]:
    """Read a workbook. ``label`` is the file's name, for messages, and may be empty.

    Returns a table for each visible sheet that is not empty, and the warnings. Raises ``InputError`` if the file is
    damaged, or beyond the ``limits``.
    """
    notes: list[str] = []
    is_zipped = content.startswith(b"PK")
    if is_zipped and not zipfile.is_zipfile(io.BytesIO(content)):  # a zip file's index is at its end
        raise InputError(f"{label or 'The file'} is cut short, so it cannot be opened as a workbook. Use a whole copy.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content)) if is_zipped else None
        if archive and sum(item.file_size for item in archive.infolist()) > limits.unpacked_megabytes * MEGABYTE:
            raise too_large(f"{label or 'The workbook'} unpacks to", limits.unpacked_megabytes, "MB", limits)
        if archive and _is_ordinary_xlsx(archive):
            tables = list(_xlsx_sheets(label, content, archive, limits, notes))
        else:
            tables = list(_other_sheets(label, content, limits, notes))
    except InputError:
        raise
    except Exception:  # a damaged file can fail anywhere in the zip, XML or workbook code
        raise InputError(f"{label or 'The file'} {_UNREADABLE}") from None
    return [table for table in tables if table.rows], list(dict.fromkeys(notes))


def _is_ordinary_xlsx(archive: zipfile.ZipFile) -> bool:
    """Whether it is not .ods, .xlsb, or a "Strict Open XML Spreadsheet", in which openpyxl finds no sheets."""
    names = archive.namelist()
    if "content.xml" in names or "xl/workbook.bin" in names:
        return False
    if "xl/workbook.xml" not in names:
        return True
    with archive.open("xl/workbook.xml") as workbook:
        return b"purl.oclc.org/ooxml/spreadsheetml" not in workbook.read(_SNIFFED_BYTES)


def _xlsx_sheets(
    label: str, content: bytes, archive: zipfile.ZipFile, limits: ReadLimits, notes: list[str]
) -> Iterator[Table]:
    from openpyxl import load_workbook  # slow to import
    from openpyxl.utils import range_boundaries

    cells_left = limits.values

    def within_the_limit(rows: Iterable[tuple[object, ...]]) -> Iterator[tuple[object, ...]]:
        """Count empty cells too: one stray cell far down or far to the right makes openpyxl yield all before it."""
        nonlocal cells_left
        for row in rows:
            cells_left -= max(len(row), 1)
            if cells_left < 0:
                raise too_large(f"{label or 'The workbook'} spans", limits.values, "cells", limits)
            yield row

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and other features that do not concern us
        sheets: list[Any] = load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
        for sheet in sheets:
            if sheet.sheet_state != "visible":
                notes.append(f"The hidden sheet {sheet.title} was skipped.")
                continue
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = enumerate(within_the_limit(sheet.iter_rows(values_only=True)), 1)
            table = table_of(f"Sheet {sheet.title}", rows, trim_margin=False)
            xml = archive.read(sheet._worksheet_path)
            notes += _notes_on_formulas_and_hidden_rows(table, xml)
            bounds: list[Any] = [range_boundaries(cell_range.decode()) for cell_range in _MERGED_RANGE.findall(xml)]
            yield _unmerged(table, list(map(MergedCells._make, bounds)), limits)


def _notes_on_formulas_and_hidden_rows(table: Table, xml: bytes) -> Iterator[str]:
    # Each pattern is slow on a large sheet, so a plain search comes before it.
    if b"</f>" in xml and _FORMULA_WITHOUT_VALUE.search(xml):
        yield "Some formulas have no saved value and were read as empty. Open and save the file in Excel."
    if b'hidden="' in xml and (hidden := set(map(int, _HIDDEN_ROW.findall(xml))) & set(table.numbers)):
        yield (
            f"{table.label} has {counted(len(hidden), 'hidden row')}, starting at row {min(hidden):,}. "
            "Hidden rows are read too."
        )


def _other_sheets(label: str, content: bytes, limits: ReadLimits, notes: list[str]) -> Iterator[Table]:
    """The sheets of any workbook but an ordinary .xlsx, which a child process reads."""
    sheets: list[RawSheet] = []
    process = spawn("tbls_core.files.tables.other_workbooks")
    try:
        fault = ask(process, (content, limits.values), sheets.append)
    finally:
        dismiss(process)
    if fault == KILLED or fault.startswith("MemoryError"):
        raise too_large(f"{label or 'The workbook'} is damaged, or spans", limits.values, "cells", limits)
    if fault:
        raise ValueError(fault)
    for sheet in sheets:
        if sheet.rows is None:
            notes.append(f"The hidden sheet {sheet.title} was skipped.")
        else:
            table = table_of(f"Sheet {sheet.title}", enumerate(sheet.rows, 1), trim_margin=False)
            yield _unmerged(table, sheet.merged, limits)
    notes.append(
        Aside("In this kind of workbook, a cell with an error is read as empty, and hidden rows are read too.")
    )


def _unmerged(table: Table, merged: list[MergedCells], limits: ReadLimits) -> Table:
    """Copy each merged cell's text into every row that it covers and, if it is a rank or a score, every column.

    The table's empty columns at the left are dropped afterwards, since the ranges count them.
    """
    row_by_number = dict(zip(table.numbers, table.rows, strict=True))
    width = table.width
    cells_left = limits.values
    for left, top, right, bottom in merged:
        text = cell(row_by_number.get(top, []), left - 1)
        if not text:
            continue
        right = left if value_in(text) is None else min(right, width)
        cells_left -= (bottom - top + 1) * max(right, 1)
        if cells_left < 0:
            raise too_large(f"The merged cells of {table.label} span", limits.values, "cells", limits)
        for number in range(top, bottom + 1):
            if row := row_by_number.get(number):
                row += [""] * (right - len(row))
                row[left - 1 : right] = [text] * (right - left + 1)
    uses_the_first_column = any(row[0] for row in table.rows)
    return table if uses_the_first_column else table_of(table.label, zip(table.numbers, table.rows, strict=True))
