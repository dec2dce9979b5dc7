"""All that a spell of annealing remembers. Compiled code changes it in place."""

from typing import Any, NamedTuple

import numpy as np

from tbls_core.compiled.chance import Chance
from tbls_core.compiled.pool import Pool
from tbls_core.flows.flow import Flow
from tbls_core.model.lists import Flags, Ints

STATE = np.dtype(
    [
        ("fine", np.int64),  # for each breach of a rule
        ("usual_seat", np.int64),  # the worth of a student's first seat, without any fine
        ("excuses_empty_seats", np.bool_),  # the root's children need not be full
        ("closing_share", np.float64),  # of the moves: those that close a place or let it run
        ("student_share", np.float64),  # those of a student's own cut-off
        ("kept_figure", np.int64),  # where the pairs that are kept stand in a score
        ("breaches", np.int64),
        ("moves", np.int64),  # tried so far
        ("improvements", np.int64),
    ],
    align=True,
)


class Facts(NamedTuple):
    """What compiled code needs of the problem and the tariff."""

    cost: Ints  # by pair, without any fine
    standing: Ints  # by pair
    kept: Flags  # by pair
    minimum: Ints  # by node
    may_close: Flags  # by node
    closable: Ints  # the places that may close
    figure: Ints  # these two as in ``Scale``
    weight: Ints


class Best(NamedTuple):
    score: Ints
    held: Flags  # by pair
    stale: Pool  # pairs that may have changed since


class Move(NamedTuple):
    """It changes the cut-offs of one node, or of two."""

    nodes: Ints  # NOBODY for none
    new: Ints
    old: Ints


class Annealing(NamedTuple):
    flow: Flow
    cutoff: Ints  # by node
    claims_end: Ints  # by agent
    move: Move  # the one that is being tried
    facts: Facts
    score: Ints  # of the present assignment
    best: Best
    chance: Chance
    state: Any  # a STATE record
