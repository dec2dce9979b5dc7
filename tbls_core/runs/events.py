"""The vocabulary of the log, shared by the compiled search, the trace and the player."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np


class Move(IntEnum):
    """How an iteration changed the tie-breaking."""

    START = 0  # iteration 0: the lottery and the base algorithm
    ADJUSTMENT = 1
    CHANCE_DISRUPTION = 2
    FORCED_DISRUPTION = 3  # no adjustment was available
    HAND_ADJUSTMENT = 4  # an available adjustment, chosen by hand
    HAND_REORDER = 5  # any other change by hand
    SIDESTEP = 6  # ours: a promotion that need not be for a free agent
    SUMMARY = 7  # not an iteration, but the best matching that many unlogged ones, or a solver, found
    IMPROVEMENT = 8  # of ``best``: chains of moves that make a better stable matching
    HAND_DISRUPTION = 9
    RESUMED = 10  # not an iteration, but the state from which some that are logged one by one go on


class Event(IntEnum):
    """One thing that happened to one subject: an agent, an entry or a pair (see ``Lists``)."""

    # Always recorded. These alone rebuild the matching and the tie-breaking after any iteration.
    PROMOTED = 0  # entry: it moves to the front of its tie. A shuffled tie is a series of these
    DISRUPTED = 1  # agent: its ties are broken afresh
    ADDED = 2  # pair: matched now, and not when the iteration began
    REMOVED = 3  # pair: matched when the iteration began, and not now

    # The steps in between, recorded only when detail is asked for.
    CANDIDATE = 4  # entry: promoting it is an available adjustment
    EXAMINED = 5  # agent: the repair looks down its list
    BLOCKING = 6  # entry: its owner, being examined, blocks with the agent named
    FELL_BACK = 7  # no subject: the matching is emptied and the base algorithm runs
    PROPOSED = 8  # entry: its owner asks the agent named
    REFUSED = 9  # entry: that proposal fails
    LEFT = 10  # pair: the two part
    JOINED = 11  # pair: the two pair up
    QUEUED = 12  # agent: displaced, it waits to be examined
    UNDONE = 13  # no subject: the move and its repair are taken back

    # Who moved in an improvement, in order.
    LEADS = 14  # agent: she begins a chain
    FOLLOWS = 15  # agent: she leaves the place that the one before her takes


class Detail(NamedTuple):
    """A request to record the steps of the iterations from ``first`` on, until there are ``steps`` of them."""

    first: int = 0
    steps: int = 0
    summed: bool = False  # keep the log small, as our own searches always do


NO_DETAIL = Detail()
LOGGED_ONE_BY_ONE = 300  # iterations of our searches; the rest are summed up now and then
STAND_INS = (Move.SUMMARY, Move.RESUMED)  # rows that are no iteration
TALLIES = ("made", "rose", "fell", "new best")  # what is counted for each kind of move

# The state of a run at the end of an iteration. The log keeps one copy for each.
ROW = np.dtype(
    [
        ("events_end", np.int64),  # events recorded so far
        ("left_sum", np.int64),  # the rank sums of the two sides
        ("right_sum", np.int64),
        ("slack", np.int64),  # the second term of E: list length times free places, over all agents
        ("examined", np.int64),  # list entries examined by the repair, or at the start by the base algorithm
        ("iteration", np.int32),
        ("best_iteration", np.int32),  # in the log, the row of the best matching so far
        ("matched", np.int32),  # the size of the matching
        ("adjusted", np.int32),  # the entry promoted by an adjustment, or NOBODY
        ("candidates", np.int32),  # the size of the balanced set of adjustments that it was drawn from
        ("repairs", np.int32),  # blocking pairs removed
        ("move", np.uint8),
        ("fell_back", np.bool_),
        ("undone", np.bool_),
        ("detailed", np.bool_),  # every step of this iteration is in the log
    ],
    align=True,
)
