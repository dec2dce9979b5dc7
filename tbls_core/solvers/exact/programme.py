"""An integer programme, put together from blocks of variables and of rows."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from tbls_core.model.lists import Ints

Values = Callable[[Ints], ArrayLike]  # what a block's variables are, given those of all the blocks before it


class Term(NamedTuple):
    """Part of a block of rows. Unless ``rows`` says otherwise, it has one variable for each row."""

    variables: Ints
    factors: ArrayLike = 1
    rows: Ints | None = None


class Programme:
    """Every variable is a whole number from 0, and can be worked out from the first block's."""

    def __init__(self) -> None:
        self.width = self._height = 0
        self._least: list[Any] = []
        self._most: list[Any] = []
        self._values: list[tuple[Ints, Values]] = []
        self._entries: list[list[Any]] = []
        self._row_bounds: list[list[Any]] = []

    def variables(self, count: int, most: ArrayLike, values: Values, least: ArrayLike = 0) -> Ints:
        block, self.width = np.arange(self.width, self.width + count), self.width + count
        self._least.append(np.broadcast_to(least, count))
        self._most.append(np.broadcast_to(most, count))
        self._values.append((block, values))
        return block

    def require(self, count: int, *terms: Term, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> None:
        """Add so many rows, in each of which the terms add up to something within these bounds."""
        for variables, factors, rows in terms:
            at = self._height + (np.arange(count) if rows is None else rows)
            self._entries.append([*np.broadcast_arrays(at, variables, factors)])
        self._row_bounds.append([np.broadcast_to(bound, count) for bound in (least, most)])
        self._height += count

    def load_into(self, highs: Any) -> None:
        least, most = (np.concatenate(bounds).astype(float) for bounds in (self._least, self._most))
        highs.addVars(self.width, least, most)
        highs.changeColsIntegrality(self.width, np.arange(self.width), np.ones(self.width, np.uint8))
        rows, columns, factors = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = coo_array((factors.astype(float), (rows, columns)), (self._height, self.width)).tocsr()
        matrix.eliminate_zeros()
        lower, upper = (np.concatenate(part).astype(float) for part in zip(*self._row_bounds, strict=True))
        highs.addRows(self._height, lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def values_of(self, chosen: Ints) -> Ints:
        """Of every variable, where those of the first block that are 1 are given, so a hint needs no completing."""
        values = np.zeros(self.width, np.int64)
        values[chosen] = 1
        for block, values_of_block in self._values[1:]:
            values[block] = values_of_block(values)
        return values

    def aim(self, variables: Ints, costs: ArrayLike) -> Ints:
        """As a cost for every variable."""
        aim = np.zeros(self.width, np.int64)
        aim[variables] = costs
        return aim
