"""The integer model of Kwanashie and Manlove, with the cumulative variables of Delorme et al. (2019).

The first variables are one for each pair: whether it is matched. Then comes a *count* for each tie: how many partners
its owner has in that tie or a better one. A pair (u, w) does not block if u has a partner at least as good as w, or w
is full of partners at least as good as u.

Where places have several seats and long ties, the same is said through cut-offs, which the solver proves sooner: each
tie of a place has a variable for whether it lies above the cut-off. For the goal "equal", a last variable is at least
the gap between the two sides' rank sums.
"""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, vstack

from tbls_core.model.lists import Ints, Lists

_LONG_TIES = 5  # the mean length on the right from which cut-offs were measured to be better

Term = tuple[Ints, ArrayLike]  # for each row: a variable and its factor


class Model:
    def __init__(
        self, lists: Lists, with_gap: bool = False, with_cutoffs: bool | None = None, further: ArrayLike = ()
    ) -> None:
        """``further`` is the most that each of a subclass's own variables can be."""
        self.lists, self._with_gap, count = lists, with_gap, lists.pair_count
        self._ties, self._tie_of = np.unique(lists.tie_start, return_inverse=True)
        self._pair_of = np.minimum(np.arange(len(lists.twin)), lists.twin)
        self._seats = lists.capacity[lists.owner[self._ties]]
        self._is_later = self._ties > lists.start[lists.owner[self._ties]]
        self._lead = lists.rank[:count].astype(np.int64) - lists.rank[lists.twin[:count]]
        on_the_right = np.flatnonzero(self._ties >= count)
        if with_cutoffs is None:
            with_cutoffs = self._seats.max(initial=0) > 1 and count >= _LONG_TIES * len(on_the_right)
        self._cut = on_the_right[: len(on_the_right) * with_cutoffs]  # the ties that have a variable for the cut-off
        self._most = np.concatenate(
            [np.ones(count), self._seats, np.ones(len(self._cut)), further, [np.inf] * with_gap]
        )
        self._width = len(self._most)

    def load_into(self, highs: Any) -> None:
        count, ties, most = self.lists.pair_count, np.arange(len(self._ties)), self._most
        highs.addVars(len(most), np.zeros(len(most)), most)
        highs.changeColsIntegrality(len(most), np.arange(len(most)), np.ones(len(most), np.uint8))

        # A tie's count is its own pairs, and the count of the tie before it.
        own = coo_array((np.ones(2 * count), (self._tie_of, self._pair_of)), (len(ties), self._width))
        blocks = [own + self._rows((count + ties - 1, self._is_later), (count + ties, -1))]
        lower = [np.zeros(len(ties))]
        for least, rows in chain(self._stability(), self._further_rows()):
            blocks.append(rows)
            lower.append(np.broadcast_to(least, rows.shape[0]))
        matrix = vstack(blocks, format="csr")
        matrix.eliminate_zeros()
        upper = np.where(np.arange(matrix.shape[0]) < len(ties), 0, np.inf)
        highs.addRows(
            len(upper), np.concatenate(lower), upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )
        for sign in (1.0, -1.0) * self._with_gap:
            highs.addRow(
                0, np.inf, count + 1, np.append(np.arange(count), len(most) - 1), np.append(sign * self._lead, 1)
            )

    def _stability(self) -> Iterator[tuple[ArrayLike, Any]]:
        """Sets of rows: the least that each may add up to, and their matrix."""
        count, cut = self.lists.pair_count, self._cut
        hers, its = self._tie_of[:count], self._tie_of[self.lists.twin[:count]]
        if not len(cut):
            yield self._seats[its], self._rows((count + hers, self._seats[its]), (count + its, 1))
            return
        above = count + len(cut)  # plus a tie: its variable
        later, admitted = cut[self._is_later[cut]], np.flatnonzero(self._is_later[its])
        yield 0, self._rows((above + later - 1, 1), (above + later, -1))  # the ties above a cut-off come first
        yield 0, self._rows((count + hers, 1), (above + its, -1)) + self._excuses()  # those above it do no worse
        yield 0, self._rows((above + its[admitted] - 1, 1), (admitted, -1))  # nobody below it is taken
        yield self._seats[cut], self._rows((count + cut, 1), (above + cut, self._seats[cut]))  # it is full by then

    def _above(self, pairs: Ints) -> Ints:
        """The variable for whether each student lies above that place's cut-off."""
        return self.lists.pair_count + len(self._cut) + self._tie_of[self.lists.twin[pairs]]

    def _excuses(self) -> Any:
        return coo_array((self.lists.pair_count, self._width))

    def _further_rows(self) -> Iterator[tuple[ArrayLike, Any]]:
        yield from ()

    def _further_values(self, matching: Ints) -> Ints:
        return matching[:0]

    def _rows(self, *terms: Term) -> Any:
        rows = np.arange(len(terms[0][0]))
        parts = (np.broadcast_arrays(rows, *term) for term in terms)
        row, column, factor = (np.concatenate(part) for part in zip(*parts, strict=True))
        return coo_array((factor.astype(float), (row, column)), (len(rows), self._width))

    def on_pairs(self, costs: ArrayLike) -> Ints:
        """An aim, as a cost for every variable."""
        aim = np.zeros(self._width, np.int64)
        aim[: self.lists.pair_count] = costs
        return aim

    def gap(self) -> Ints:
        return np.append(self.on_pairs(0)[:-1], 1)

    def values_of(self, matching: Ints) -> Ints:
        """A value for every variable, so that the solver need not complete the hint."""
        lists = self.lists
        chosen = np.bincount(matching, minlength=lists.pair_count)
        running = np.concatenate([[0], np.cumsum(chosen[self._pair_of])])
        counts = running[lists.tie_end[self._ties]] - running[lists.start[lists.owner[self._ties]]]
        gap = np.full(int(self._with_gap), abs(self._lead[matching].sum()))
        return np.concatenate([chosen, counts, (counts < self._seats)[self._cut], self._further_values(matching), gap])

    def matching_in(self, values: Any) -> Ints:
        return np.flatnonzero(np.asarray(values)[: self.lists.pair_count] > 0.5)
