"""Running code that was written for the compiler as plain Python, on the same state and to the same effect.

NumPy's own numbers will not do: they keep their width, and overflow, where compiled code widens them. So an array is
seen through a ``memoryview``, whose items are Python's numbers, and a record as an object with attributes.
"""

from collections.abc import Callable
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray


class _Record(SimpleNamespace):
    """A copy of a NumPy record. As in compiled code, a field is read as an attribute or by its name."""

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)


class _Records:
    """An array of records, of which compiled code takes the length and sets whole items."""

    def __init__(self, array: NDArray[np.void]) -> None:
        self.array, self._values = array, attrgetter(*array.dtype.names or ())

    def __len__(self) -> int:
        return len(self.array)

    def __setitem__(self, at: int, record: _Record) -> None:
        self.array[at] = self._values(record)


class _Grid:
    """An array of two dimensions. A ``memoryview`` alone would give its cells, but not its rows."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.array, self.shape, self._cells = array, array.shape, array.data

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, at: int | tuple[int, int]) -> Any:
        return self._cells[at] if isinstance(at, tuple) else self.array[at].data

    def __setitem__(self, at: tuple[int, int], value: int) -> None:
        self._cells[at] = value


def run_plain(function: Callable[..., None], *arguments: object) -> None:
    """Call an entry point as plain Python. Like compiled code, it changes its arguments' arrays and records."""
    copied_records: list[tuple[np.void, _Record]] = []

    def plain_view(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return _array_view(value)
        if isinstance(value, np.void):
            copy = _Record(**dict(zip(value.dtype.names or (), value.item(), strict=True)))
            copied_records.append((value, copy))
            return copy
        if isinstance(value, tuple):  # a named tuple
            return type(value)(*map(plain_view, value))
        return value.item() if isinstance(value, np.generic) else value

    try:
        with np.errstate(over="ignore"):  # the random numbers wrap around on purpose
            function(*map(plain_view, arguments))
    finally:
        for record, copy in copied_records:
            for name, value in vars(copy).items():
                record[name] = value


def _array_view(array: NDArray[Any]) -> _Records | _Grid | memoryview:
    if array.dtype.names:
        return _Records(array)
    if array.ndim > 1:
        return _Grid(array)
    return array.data
