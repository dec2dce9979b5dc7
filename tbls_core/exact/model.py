"""The integer model of Kwanashie and Manlove, with the cumulative variables of Delorme et al. (2019).

The first variables are one for each pair: whether it is matched. Then comes one for each tie: how many partners its
owner has in that tie or a better one. A pair (u, w) does not block if u has a partner at least as good as w, or w is
full of partners at least as good as u.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbls_core.lists import Ints, Lists


class Model:
    def __init__(self, lists: Lists) -> None:
        self.lists = lists
        self._ties, self._tie_of = np.unique(lists.tie_start, return_inverse=True)
        self._pair_of = np.minimum(np.arange(len(lists.twin)), lists.twin)

    def load_into(self, highs: Any) -> None:
        from scipy.sparse import coo_array

        lists, ties, tie_of = self.lists, self._ties, self._tie_of
        pairs, tie_count = np.arange(lists.pair_count), len(ties)
        later, capacity = np.flatnonzero(lists.rank[ties] > 1), lists.capacity[lists.other[pairs]]
        terms = (
            # A tie's count is its own pairs, and the count of the tie before it.
            (tie_of, self._pair_of, 1),
            (later, len(pairs) + later - 1, 1),
            (np.arange(tie_count), len(pairs) + np.arange(tie_count), -1),
            # capacity(w) * count(u's tie) + count(w's tie) >= capacity(w)
            (tie_count + pairs, len(pairs) + tie_of[pairs], capacity),
            (tie_count + pairs, len(pairs) + tie_of[lists.twin[pairs]], 1),
        )
        rows, columns, values = (
            np.concatenate(part) for part in zip(*(np.broadcast_arrays(*t) for t in terms), strict=True)
        )
        matrix = coo_array((values.astype(float), (rows, columns))).tocsr()
        matrix.eliminate_zeros()
        most = np.concatenate([np.ones(len(pairs)), lists.capacity[lists.owner[ties]]])
        lower = np.concatenate([np.zeros(tie_count), capacity])
        upper = np.concatenate([np.zeros(tie_count), np.full(len(pairs), np.inf)])

        highs.addVars(len(most), np.zeros(len(most)), most)
        highs.changeColsIntegrality(len(most), np.arange(len(most)), np.ones(len(most), np.uint8))
        highs.changeColsCost(len(pairs), pairs, -np.ones(len(pairs)))  # HiGHS minimises
        highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)

    def values_of(self, matching: Ints) -> NDArray[np.float64]:
        """A value for every variable, so that the solver need not complete the hint."""
        lists = self.lists
        chosen = np.bincount(matching, minlength=lists.pair_count)
        running = np.concatenate([[0], np.cumsum(chosen[self._pair_of])])
        counts = running[lists.tie_end[self._ties]] - running[lists.start[lists.owner[self._ties]]]
        return np.concatenate([chosen, counts], dtype=float)

    def matching_in(self, values: Any) -> Ints:
        return np.flatnonzero(np.asarray(values)[: self.lists.pair_count] > 0.5)
