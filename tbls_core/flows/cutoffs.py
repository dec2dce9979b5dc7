"""Cut-offs, which turn stability into bounds on a flow.

Give each place and each supervisor a cut-off in its list, or call it open. A place obeys the tighter of its own and its
supervisor's, and a student whom that puts strictly above the cut-off has a *claim* there. Give each student a cut-off
too, at the claim that would take its last seat, or earlier. A matching passes nobody over if

1. no pair lies below the cut-off at either end;
2. every claim that is strictly above its student's cut-off is in the matching;
3. whoever has a tighter cut-off than its parent is full. A student's parent, like the root, is open.

Without supervisors and minimums, the weakly stable matchings are exactly those. With them such a matching can still
waste a seat, which ``vacancies.py`` mends. Where minimums are enforced, the root's children are excused from rule 3,
since a seat may stay empty while those who want it are needed elsewhere.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tbls_core.flows.assignment import Bounds, Steps, best_assignment, completed
from tbls_core.flows.flow import capacities_of, parents_of
from tbls_core.flows.vacancies import without_waste
from tbls_core.model.goals import USUAL_GOAL
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, loads_of
from tbls_core.model.problem import Problem

# Cut-offs are by node. An agent's is the first entry of a tie, or the end of its list. A supervisor's is a standing.
OPEN = 2**30  # of a supervisor
CLOSED = -2  # of a place that does not run


class Consequences(NamedTuple):
    """What the three rules ask, for given cut-offs."""

    claims_end: Ints  # by agent: a place's entries before this are claims
    end: Ints  # by agent: one past the last entry that it may use
    forced: Flags  # by pair
    must_fill: Flags  # by node


def cutoffs_of(problem: Problem, matching: Ints, students_are_tight: bool = False) -> Ints:
    """For a stable matching: each place's or supervisor's is at the best student who would rather be there.

    A student's is at its best claim that it lacks. With ``students_are_tight``, a full student's is at its worst pair,
    so that it may trade that one for a better even if it is a claim.
    """
    lists, agents = problem.lists, len(problem.lists.capacity)
    pairs, loads = np.arange(lists.pair_count), loads_of(lists, matching)
    student, place = lists.owner[pairs], lists.other[pairs]
    is_closed, is_full = problem.may_close & (loads == 0), loads >= lists.capacity
    worst = _worst_ties(lists, matching)
    is_lacking = ~is_closed[place]
    is_lacking[matching] = False
    is_wanted = is_lacking & (~is_full[student] | (pairs < worst[student]))

    cutoff = np.full(len(capacities_of(problem)), OPEN, np.int32)
    cutoff[:agents] = lists.start[1:]
    by_the_place = is_full[place] | (problem.supervisor[place] == NOBODY)
    refused = np.flatnonzero(is_wanted & by_the_place)
    np.minimum.at(cutoff, place[refused], lists.tie_start[lists.twin[refused]])
    refused = np.flatnonzero(is_wanted & ~by_the_place)
    np.minimum.at(cutoff, agents + problem.supervisor[place[refused]], problem.standing[refused])

    cutoff[:agents][is_closed] = CLOSED
    if problem.most_each > 1:  # with one seat, a student's best claim is cut-off enough
        claims_end = _ends_of_places(problem, cutoff)[0]
        lacking = np.flatnonzero(is_lacking & (lists.twin[pairs] < claims_end[place]))
        np.minimum.at(cutoff, student[lacking], lists.tie_start[lacking])
        tight = np.flatnonzero((is_full & (loads > 1))[: lists.left_count]) if students_are_tight else pairs[:0]
        cutoff[tight] = worst[tight]
    return cutoff


def _worst_ties(lists: Lists, matching: Ints) -> Ints:
    """By agent: the tie of a student's worst pair, or NOBODY."""
    worst = np.full(len(lists.capacity), NOBODY, np.int32)
    np.maximum.at(worst, lists.owner[matching], lists.tie_start[matching])
    return worst


def consequences(problem: Problem, cutoffs: Ints) -> Consequences:
    """``solvers/best/revising.py`` keeps the same up to date as cut-offs move."""
    lists, students = problem.lists, problem.lists.left_count
    pairs = np.arange(lists.pair_count)
    claims_end, end, must_fill = _ends_of_places(problem, cutoffs)

    student, is_claim = lists.owner[pairs], lists.twin[pairs] < claims_end[lists.other[pairs]]
    so_far = np.concatenate([[0], np.cumsum(is_claim)])
    last_claims = np.flatnonzero(is_claim & (so_far[1:] - so_far[lists.start[student]] == lists.capacity[student]))
    cutoff = cutoffs[:students].copy()
    np.minimum.at(cutoff, student[last_claims], lists.tie_start[last_claims])
    must_fill[:students] = cutoff < lists.start[1 : students + 1]
    tight = np.flatnonzero(must_fill[:students])
    end[tight] = lists.tie_end[cutoff[tight]]
    return Consequences(claims_end, end, is_claim & (pairs < cutoff[student]), must_fill)


def _ends_of_places(problem: Problem, cutoffs: Ints) -> tuple[Ints, Ints, Flags]:
    """The places' ``claims_end`` and ``end``, and which places and supervisors must be full."""
    lists, agents, parent = problem.lists, len(problem.lists.capacity), parents_of(problem)
    first, place, own = lists.start[:-1], lists.other[: lists.pair_count], cutoffs[:agents]
    supervisors_cutoff = cutoffs[parent[place]]
    above, admitted, fixed = (
        first + np.bincount(place[chosen], minlength=agents)
        for chosen in (problem.standing < supervisors_cutoff, problem.standing <= supervisors_cutoff, problem.is_fixed)
    )
    is_closed = own == CLOSED
    is_tighter = (own < above) & ~is_closed
    claims_end = np.maximum(np.minimum(own, above), fixed)
    end = np.where(is_tighter, np.append(lists.tie_end, 0)[np.maximum(own, 0)], admitted)
    claims_end[is_closed] = end[is_closed] = first[is_closed]
    end[: lists.left_count] = lists.start[1 : lists.left_count + 1]

    must_fill = np.concatenate([is_tighter, cutoffs[agents:] < OPEN])
    if problem.minimums:
        must_fill &= parent != len(parent) - 1
    return claims_end.astype(np.int32), end.astype(np.int32), must_fill


def bounds_of(problem: Problem, cutoffs: Ints) -> Bounds:
    lists, pairs, most = problem.lists, np.arange(problem.lists.pair_count), capacities_of(problem)
    _, end, forced, must_fill = consequences(problem, cutoffs)
    least = np.where(must_fill, most, 0)
    running = np.flatnonzero(problem.may_close & (cutoffs[: len(lists.capacity)] != CLOSED))
    least[running] = np.maximum(least[running], problem.least[running])
    usable = (pairs < end[lists.owner[pairs]]) & (lists.twin[pairs] < end[lists.other[pairs]])
    return Bounds(usable, forced, least, most)


def _with_nobody_losing(problem: Problem, matching: Ints, bounds: Bounds) -> Bounds:
    """A student keeps all that it has, but a full one may trade its worst for something as good."""
    lists, pairs = problem.lists, np.arange(problem.lists.pair_count)
    loads, worst = loads_of(lists, matching), _worst_ties(lists, matching)
    is_full = (loads >= lists.capacity)[lists.owner[pairs]]
    is_held = np.zeros(lists.pair_count, bool)
    is_held[matching] = True
    least = bounds.least.copy()
    least[: lists.left_count] = np.maximum(least[: lists.left_count], loads[: lists.left_count])
    usable = bounds.usable & (~is_full | (lists.tie_start[pairs] <= worst[lists.owner[pairs]]))
    forced = bounds.forced | (is_held & (~is_full | (pairs < worst[lists.owner[pairs]])))
    return Bounds(usable, forced, least, bounds.most)


def polished(problem: Problem, matching: Ints, nobody_loses: bool = False) -> Steps[Ints]:
    """Take the best assignment for a stable matching's cut-offs, over and over, until that is no better.

    With one seat each and only capacities, no stable matching is then as good for every student and better for one:
    those assignments include the improvement cycles of Erdil and Ergin (2008), of which there is one whenever there is
    such a matching.
    """
    ways, tried = (True, False) if problem.most_each > 1 else (False,), 0
    while tried < len(ways):
        bounds = bounds_of(problem, cutoffs_of(problem, matching, students_are_tight=ways[tried]))
        if nobody_loses:
            bounds = _with_nobody_losing(problem, matching, bounds)
        found = yield from without_waste(problem, (yield from best_assignment(problem, bounds)))
        is_better = found is not None and problem.score(found) < problem.score(matching)
        if found is not None and is_better and not (nobody_loses and _someone_loses(problem.lists, matching, found)):
            matching, tried = found, 0
        else:
            tried += 1
    return matching


def _someone_loses(lists: Lists, before: Ints, after: Ints) -> bool:
    """Whether some student has fewer pairs than before, in some tie of its list or better."""
    change = np.bincount(after, minlength=lists.pair_count) - np.bincount(before, minlength=lists.pair_count)
    so_far = np.concatenate([[0], np.cumsum(change)])
    return bool((so_far[lists.tie_end[before]] < so_far[lists.start[lists.owner[before]]]).any())


def bettered(problem: Problem, matching: Ints) -> Ints:
    """A stable matching that is worse for no student, and as much better as polishing can make it."""
    part = replace(problem, goal=USUAL_GOAL, kept=None).restricted(problem.is_possible)
    return part.pairs[completed(polished(part.problem, part.within(matching), nobody_loses=True))]
