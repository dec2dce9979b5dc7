"""Cut-offs, which turn stability into bounds on a flow.

A matching is weakly stable exactly when each place can be given a cut-off in its list, or be called open, such that

1. a place takes nobody whom it ranks below its cut-off;
2. a place that is not open is full;
3. a student has something as good as each place that is open or ranks her above its cut-off: her *claims*.
"""

from typing import NamedTuple

import numpy as np

from tbls_core.flows.assignment import Steps, best_assignment, completed
from tbls_core.flows.supervisors import assignment_within, bounds_of
from tbls_core.model.goals import Aim, score
from tbls_core.model.lists import Flags, Ints, Lists, read_only, restricted
from tbls_core.model.rules import Limits


class Cutoffs(NamedTuple):
    """All by agent."""

    cutoff: Ints  # of a place: the first entry of the tie that is its cut-off or, if it is open, the end of its list
    end: Ints  # one past the last entry that rules 1 and 3 let it use
    must_fill: Flags  # by rules 2 and 3

    def usable(self, lists: Lists) -> Flags:
        pairs = np.arange(lists.pair_count)
        return (pairs < self.end[lists.owner[pairs]]) & (lists.twin[pairs] < self.end[lists.other[pairs]])


def loosest_cutoffs(lists: Lists, matching: Ints, nobody_loses: bool = False) -> Cutoffs:
    """For a stable matching: each place's is at the best student who would rather be there.

    With ``nobody_loses``, each student also has a claim to what she has.
    """
    pairs, ends = np.arange(lists.pair_count), lists.start[1:]
    content_from = ends.copy()
    content_from[lists.owner[matching]] = lists.tie_start[matching]
    wanted = np.flatnonzero(pairs < content_from[lists.owner[pairs]])
    cutoff = ends.copy()
    np.minimum.at(cutoff, lists.other[wanted], lists.tie_start[lists.twin[wanted]])
    claims = np.flatnonzero(lists.twin[pairs] < cutoff[lists.other[pairs]])
    limits = np.concatenate([claims, cutoff[cutoff < ends], matching[: len(matching) * nobody_loses]])
    end, must_fill = ends.copy(), np.zeros(len(ends), bool)
    np.minimum.at(end, lists.owner[limits], lists.tie_end[limits])
    must_fill[lists.owner[limits]] = True
    return Cutoffs(cutoff, end, must_fill)


def polished(
    lists: Lists, matching: Ints, aim: Aim, nobody_loses: bool = False, limits: Limits | None = None
) -> Steps[Ints]:
    """Take the best assignment for a stable matching's cut-offs, over and over, until that is no better.

    Then no stable matching is as good for every student and better for one: those assignments include the improvement
    cycles of Erdil and Ergin (2008), of which there is one whenever there is such a matching. With supervisors
    that is not proven.
    """
    while True:
        if limits:
            better = yield from assignment_within(lists, limits, aim, bounds_of(lists, limits, matching, nobody_loses))
        else:
            cutoffs = loosest_cutoffs(lists, matching, nobody_loses)
            part = restricted(lists, cutoffs.usable(lists))
            better = part.pairs[(yield from best_assignment(part.lists, aim, cutoffs.must_fill))]
        if score(aim, lists, better) >= score(aim, lists, matching):
            return matching
        matching = better


def bettered(lists: Lists, matching: Ints, limits: Limits | None) -> Ints:
    return completed(polished(read_only(lists), matching, Aim(), True, limits))
