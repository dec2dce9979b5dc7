"""The state of one pass of annealing, as arrays that compiled code changes in place."""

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
        ("student_share", np.float64),  # of the moves: those that change a student's own cut-off
        ("kept_figure", np.int64),  # where the pairs that are kept stand in a score
        ("breaches", np.int64),  # of the rules in ``flows/cutoffs.py``, by the present assignment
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
    """The best assignment with no breach that this pass has found."""

    score: Ints
    held: Flags  # by pair
    stale: Pool  # the pairs that the flow has changed since ``held`` was copied from it


class Move(NamedTuple):
    """A change to the cut-offs of one node or two. Each array has two slots."""

    nodes: Ints  # NOBODY in a slot that is not used
    new: Ints  # the cut-offs to try
    old: Ints  # the cut-offs to go back to


class Annealing(NamedTuple):
    """Everything that the compiled annealing reads and changes."""

    flow: Flow
    cutoff: Ints  # by node
    claims_end: Ints  # by agent: a place's entries before this one are claims
    move: Move  # the one that is being tried
    facts: Facts
    score: Ints  # of the present assignment
    best: Best
    chance: Chance
    state: Any  # a STATE record
