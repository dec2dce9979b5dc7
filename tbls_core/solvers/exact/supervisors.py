"""The integer model where supervisors have limits.

Every place has cut-off variables. Each tie of a supervisor has two more: how many students she has in it or above, and
whether she is full by then. A student above a place's cut-off may go without it if its supervisor is full by her tie,
but may never have a worse place of the same supervisor.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from tbls_core.model.lists import NOBODY, Ints, Lists
from tbls_core.model.rules import Limits
from tbls_core.solvers.exact.model import Model


class SupervisorModel(Model):
    def __init__(self, lists: Lists, limits: Limits, with_gap: bool) -> None:
        of = limits.of[lists.other[: lists.pair_count]]
        self._supervised = pairs = np.flatnonzero(of != NOBODY)
        width = lists.left_count + 1
        keys, self._her_tie = np.unique(of[pairs].astype(np.int64) * width + limits.rank[pairs], return_inverse=True)
        self._whose = keys // width
        self._limit = limits.capacity[self._whose]
        self._couple = lists.owner[pairs].astype(np.int64) * len(limits.names) + of[pairs]
        super().__init__(lists, with_gap, with_cutoffs=True, further=np.append(self._limit, np.ones(len(keys))))
        self._counts = self._width - with_gap - 2 * len(keys)  # the first of those variables
        self._full = self._counts + len(keys)

    def _excuses(self) -> Any:
        pairs = self._supervised
        return coo_array(
            (np.ones(len(pairs)), (pairs, self._full + self._her_tie)), (self.lists.pair_count, self._width)
        )

    def _further_rows(self) -> Iterator[tuple[ArrayLike, Any]]:
        lists, pairs, ties = self.lists, self._supervised, np.arange(len(self._whose))
        own = coo_array((np.ones(len(pairs)), (self._her_tie, pairs)), (len(ties), self._width))
        is_later = np.diff(self._whose, prepend=NOBODY) == 0
        counted = own + self._rows((self._counts + ties - 1, is_later), (self._counts + ties, -1))
        yield from ((0, counted), (0, -counted))
        yield 0, self._rows((self._counts + ties, 1), (self._full + ties, -self._limit))
        hers: dict[int, list[int]] = {}
        for pair, couple in zip(pairs.tolist(), self._couple.tolist(), strict=True):
            hers.setdefault(couple, []).append(pair)
        ends = lists.tie_end.tolist()
        worse = [(pair, other) for own in hers.values() for pair in own for other in own if other >= ends[pair]]
        better, other = np.array(worse, np.int64).reshape(-1, 2).T
        better, row = np.unique(better, return_inverse=True)
        settles = coo_array((np.ones(len(row)), (row, other)), (len(better), self._width))
        yield -1, -(settles + self._rows((self._above(better), 1)))

    def _further_values(self, matching: Ints) -> Ints:
        own = np.bincount(self._her_tie[np.isin(self._supervised, matching)], minlength=len(self._whose))
        running = np.concatenate([[0], np.cumsum(own)])
        counts = running[1:] - running[np.searchsorted(self._whose, self._whose)]
        return np.append(counts, counts == self._limit)
