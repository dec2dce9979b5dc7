"""The child process that reads .xls, .xlsb, .ods and strict .xlsx files, with the calamine library.

calamine loads a whole sheet into memory before its size can be checked, and aborts if memory runs out. That is why it
runs in a process of its own. It also reads an error as an empty cell and does not report hidden rows, so ordinary
.xlsx files are read with openpyxl instead, in ``workbook.py``.
"""

import io
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tbls_core.files.tables.workbook_cells import MergedCells, RawSheet
from tbls_core.solvers.processes import Listener, serve

# The process may use this much memory, and this much more for each cell that the limits allow.
_BASE_BYTES = 2**30
_BYTES_PER_CELL = 200


def _read(request: tuple[bytes, int], send: Listener) -> None:
    """Send a ``RawSheet`` for each worksheet. The request is the file's content, and the limit on its cells."""
    content, cells_left = request
    _limit_memory(_BASE_BYTES + cells_left * _BYTES_PER_CELL)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for metadata in book.sheets_metadata:
        if metadata.typ != SheetTypeEnum.WorkSheet:
            continue
        if metadata.visible != SheetVisibleEnum.Visible:
            send(RawSheet(metadata.name, None, []))
            continue
        sheet = book.get_sheet_by_name(metadata.name)
        cells_left -= (sheet.total_height + 1) * (sheet.total_width + 1)
        if cells_left < 0:
            raise MemoryError
        merged = [
            MergedCells(left + 1, top + 1, right + 1, bottom + 1)
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        ]
        rows = sheet.to_python(skip_empty_area=False) if sheet.height else []
        send(RawSheet(metadata.name, rows, merged))


def _limit_memory(byte_count: int) -> None:
    if sys.platform == "linux":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (byte_count, byte_count))


def main() -> None:
    serve(_read)
