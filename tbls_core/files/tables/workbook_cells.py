"""The plain data that ``other_workbooks.py`` sends from its process to ``workbook.py``."""

from collections.abc import Sequence
from typing import NamedTuple


class MergedCells(NamedTuple):
    """The first and last column and row of a merged cell, counted from 1."""

    left: int
    top: int
    right: int
    bottom: int


class RawSheet(NamedTuple):
    title: str
    rows: Sequence[Sequence[object]] | None  # None if the sheet is hidden
    merged: list[MergedCells]
