"""A process that reads .xls, .xlsb, .ods and strict .xlsx files with calamine.

calamine lays out a whole sheet in memory before its size can be known, and aborts if that fails. It also reads an error
as an empty cell, and says nothing of hidden rows. So it has a process of its own, and .xlsx is left to openpyxl.
"""

import io
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tbls_core.solvers.processes import Listener, serve

_BYTES_A_CELL = 200


def _read(request: tuple[bytes, int], send: Listener) -> None:
    content, room = request
    if sys.platform == "linux":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (2**30 + room * _BYTES_A_CELL,) * 2)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in (about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet):
        if about.visible != SheetVisibleEnum.Visible:
            send((about.name, None, []))
            continue
        sheet = book.get_sheet_by_name(about.name)
        if (room := room - (sheet.total_height + 1) * (sheet.total_width + 1)) < 0:
            raise MemoryError
        spans = [(a[1] + 1, a[0] + 1, b[1] + 1, b[0] + 1) for a, b in sheet.merged_cell_ranges or ()]
        send((about.name, sheet.to_python(skip_empty_area=False) if sheet.height else [], spans))


def main() -> None:
    serve(_read)
