"""One side's lists as arrays, and the entries that are meant although nobody wrote them."""

from typing import NamedTuple

import numpy as np

from tbls_core.model.drafts.draft import Row
from tbls_core.model.limits import ReadLimits, too_many_pairs
from tbls_core.model.lists import Ints


class Entries(NamedTuple):
    """In the order written, with agents numbered within their own sides."""

    owner: Ints
    other: Ints
    tie: Ints  # the same within a tie, and rising down each list


def completed(
    rows: tuple[list[Row], list[Row]],
    written: tuple[Entries, Entries],
    vetoes: tuple[Entries, Entries],
    limits: ReadLimits,
) -> tuple[Entries, Entries]:
    """An agent with no preferences, or who takes the rest, ends its list with all others who would have it.

    They are one tie, since any order would favour someone, unless they have a merit order.
    """
    width = max(map(len, rows))
    is_open = [np.array([row.ties is None or row.takes_the_rest for row in side]) for side in rows]
    if not any(side.any() for side in is_open):
        return written
    # Where both of a pair are open, it counts only if one of them was asked to take the rest.
    strangers = np.zeros((2, 0), np.int64)
    if any(row.takes_the_rest for side in rows for row in side):
        if is_open[0].sum() * is_open[1].sum() > limits.pairs:
            raise too_many_pairs(limits)
        strangers = np.stack(np.meshgrid(*map(np.flatnonzero, is_open), indexing="ij")).reshape(2, -1)
        asked = [np.array([row.takes_the_rest for row in side]) for side in rows]
        strangers = strangers[:, asked[0][strangers[0]] | asked[1][strangers[1]]]

    def one_side(side: int) -> Entries:
        own, theirs, refused = written[side], written[1 - side], vetoes[1 - side]
        barred = np.concatenate(
            [vetoes[side].owner * width + vetoes[side].other, refused.other * width + refused.owner]
        )
        offers = np.concatenate([theirs.other * width + theirs.owner, strangers[side] * width + strangers[1 - side]])
        offers = offers[is_open[side][offers // width]]
        if len(own.owner) or len(barred) or strangers.size:
            offers = np.setdiff1d(offers, np.concatenate([own.owner * width + own.other, barred]))
        merits = [np.inf if row.merit is None else row.merit for row in rows[1 - side]]
        standing = own.tie.max(initial=0) + 1 + np.unique(merits, return_inverse=True)[1]
        added = (offers // width, offers % width, standing[offers % width])
        owner, other, tie = (np.concatenate(pair) for pair in zip(own, added, strict=True))
        order = np.lexsort((tie, owner))
        return Entries(owner[order], other[order], tie[order])

    return (one_side(0) if is_open[0].any() else written[0]), (one_side(1) if is_open[1].any() else written[1])
