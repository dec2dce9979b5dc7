"""One side's lists as arrays, and the entries that are meant although nobody wrote them."""

from typing import NamedTuple

import numpy as np

from tbls_core.model.drafts.draft import Row
from tbls_core.model.limits import ReadLimits, too_many_pairs
from tbls_core.model.lists import Flags, Ints


class Entries(NamedTuple):
    """One side's entries in the order written, with agents numbered from 0 on their own sides."""

    owner: Ints
    other: Ints
    tie: Ints  # the same within a tie, and rising down each list


def completed(
    rows: tuple[list[Row], list[Row]],
    written: tuple[Entries, Entries],
    vetoes: tuple[Entries, Entries],
    limits: ReadLimits,
) -> tuple[Entries, Entries]:
    """Return both sides' entries, with the open lists filled in. The first three arguments have an item for each side.

    A list is *open* if its owner has no preferences, or takes the rest as a last resort. It is ended with everyone
    else who would have its owner, unless either vetoes the other. They are added as one tie, since any order would
    favour someone, unless they have a merit order.
    """
    width = max(map(len, rows))  # an entry is packed into one key: owner * width + other
    is_open = [np.array([row.ties is None or row.takes_the_rest for row in side]) for side in rows]
    if not any(side.any() for side in is_open):
        return written
    both_open = _pairs_of_open_lists(rows, is_open, limits)

    def complete(side: int) -> Entries:
        if not is_open[side].any():
            return written[side]
        other_side = 1 - side
        own, opposite = written[side], written[other_side]
        own_vetoes, opposite_vetoes = vetoes[side], vetoes[other_side]
        vetoed = np.concatenate(
            [own_vetoes.owner * width + own_vetoes.other, opposite_vetoes.other * width + opposite_vetoes.owner]
        )
        keys = np.concatenate(
            [opposite.other * width + opposite.owner, both_open[side] * width + both_open[other_side]]
        )
        keys = keys[is_open[side][keys // width]]
        if len(own.owner) or len(vetoed) or both_open.size:
            keys = np.setdiff1d(keys, np.concatenate([own.owner * width + own.other, vetoed]))
        merits = [np.inf if row.merit is None else row.merit for row in rows[other_side]]
        tie_by_merit = own.tie.max(initial=0) + 1 + np.unique(merits, return_inverse=True)[1]
        added = Entries(owner=keys // width, other=keys % width, tie=tie_by_merit[keys % width])
        owner, other, tie = (np.concatenate(columns) for columns in zip(own, added, strict=True))
        order = np.lexsort((tie, owner))
        return Entries(owner[order], other[order], tie[order])

    return complete(0), complete(1)


def _pairs_of_open_lists(rows: tuple[list[Row], list[Row]], is_open: list[Flags], limits: ReadLimits) -> Ints:
    """Return the pairs in which both lists are open and at least one takes the rest, with a row for each side."""
    if not any(row.takes_the_rest for side in rows for row in side):
        return np.zeros((2, 0), np.int64)
    left_is_open, right_is_open = is_open
    if left_is_open.sum() * right_is_open.sum() > limits.pairs:
        raise too_many_pairs(limits)
    grid = np.meshgrid(np.flatnonzero(left_is_open), np.flatnonzero(right_is_open), indexing="ij")
    pairs = np.stack(grid).reshape(2, -1)
    left_takes_the_rest, right_takes_the_rest = (np.array([row.takes_the_rest for row in side]) for side in rows)
    return pairs[:, left_takes_the_rest[pairs[0]] | right_takes_the_rest[pairs[1]]]
