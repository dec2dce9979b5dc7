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
    """A ``memoryview`` of two dimensions gives its cells, but not its rows."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.array, self.shape, self._cells = array, array.shape, array.data

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, at: int | tuple[int, int]) -> Any:
        return self._cells[at] if isinstance(at, tuple) else self.array[at].data

    def __setitem__(self, at: tuple[int, int], value: int) -> None:
        self._cells[at] = value


def run_plain(function: Callable[..., None], *arguments: object) -> None:
    records: list[tuple[np.void, _Record]] = []

    def seen(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return _Records(value) if value.dtype.names else _Grid(value) if value.ndim > 1 else value.data
        if isinstance(value, np.void):
            records.append((value, _Record(**dict(zip(value.dtype.names or (), value.item(), strict=True)))))
            return records[-1][1]
        if isinstance(value, tuple):
            return type(value)(*map(seen, value))
        return value.item() if isinstance(value, np.generic) else value

    try:
        with np.errstate(over="ignore"):  # the random numbers wrap around on purpose
            function(*map(seen, arguments))
    finally:
        for record, attributes in records:
            for name, value in vars(attributes).items():
                record[name] = value
