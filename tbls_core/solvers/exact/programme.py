"""An integer programme, put together from blocks of variables and of rows."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from tbls_core.model.lists import Ints

Values = Callable[[Ints], ArrayLike]  # what a block's variables are, given those of all the blocks before it


class Term(NamedTuple):
    """Variables times factors, to be added to a block of rows. Variable i goes in row i, or else in ``rows[i]``."""

    variables: Ints
    factors: ArrayLike = 1
    rows: Ints | None = None


class Programme:
    """An integer programme whose variables are whole numbers from 0.

    The first block of variables decides all the others. So a whole solution can be given to the solver as a hint.
    """

    def __init__(self) -> None:
        self.width = self._height = 0
        self._least: list[Any] = []
        self._most: list[Any] = []
        self._values: list[tuple[Ints, Values]] = []
        self._entries: list[list[Any]] = []
        self._row_bounds: list[list[Any]] = []

    def variables(self, count: int, most: ArrayLike, values: Values, least: ArrayLike = 0) -> Ints:
        """Add a block of ``count`` variables within these bounds, and return their numbers.

        ``values`` works out the block's values in a solution from those of the earlier blocks.
        """
        block, self.width = np.arange(self.width, self.width + count), self.width + count
        self._least.append(np.broadcast_to(least, count))
        self._most.append(np.broadcast_to(most, count))
        self._values.append((block, values))
        return block

    def require(self, count: int, *terms: Term, least: ArrayLike = -np.inf, most: ArrayLike = np.inf) -> None:
        """Add ``count`` rows, in each of which the terms must add up to between ``least`` and ``most``."""
        for variables, factors, rows in terms:
            row_numbers = self._height + (np.arange(count) if rows is None else rows)
            self._entries.append([*np.broadcast_arrays(row_numbers, variables, factors)])
        self._row_bounds.append([np.broadcast_to(bound, count) for bound in (least, most)])
        self._height += count

    def load_into(self, highs: Any) -> None:
        """Add all the variables and rows to a ``highspy.Highs``."""
        least, most = (np.concatenate(bounds).astype(float) for bounds in (self._least, self._most))
        highs.addVars(self.width, least, most)
        highs.changeColsIntegrality(self.width, np.arange(self.width), np.ones(self.width, np.uint8))
        rows, columns, factors = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        matrix = coo_array((factors.astype(float), (rows, columns)), (self._height, self.width)).tocsr()
        matrix.eliminate_zeros()
        lower, upper = (np.concatenate(part).astype(float) for part in zip(*self._row_bounds, strict=True))
        highs.addRows(self._height, lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def values_of(self, chosen: Ints) -> Ints:
        """Return every variable's value in the solution where the ``chosen`` variables of the first block are 1."""
        values = np.zeros(self.width, np.int64)
        values[chosen] = 1
        for block, values_of_block in self._values[1:]:
            values[block] = values_of_block(values)
        return values

    def aim(self, variables: Ints, costs: ArrayLike) -> Ints:
        """Return an objective with a cost for every variable: these costs for these variables, and otherwise 0."""
        aim = np.zeros(self.width, np.int64)
        aim[variables] = costs
        return aim
