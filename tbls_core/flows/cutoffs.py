"""Cut-offs, which turn stability into bounds on a flow.

Give each place and each supervisor a cut-off in its list, or call it open. A place obeys the tighter of its own cut-off
and its supervisor's. A student who is strictly above that cut-off has a *claim* on the place. Give each student a
cut-off too, at the claim that would take its last seat, or earlier. A matching *passes nobody over* if

1. no pair lies below the cut-off at either end;
2. every claim that is strictly above its student's cut-off is in the matching;
3. whoever has a tighter cut-off than its parent is full. A student's parent, like the root, is open.

Without supervisors and minimums, those are exactly the weakly stable matchings. With them, such a matching can still
waste a seat, which ``vacancies.py`` mends. Where minimums are enforced, rule 3 does not apply to the root's children,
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

# Cut-offs are by node. An agent's is the first entry of a tie, or the end of its list if it is open. A supervisor's is
# a value of `Problem.standing`. There are two special values:
OPEN = 2**30  # for a supervisor who refuses nobody
CLOSED = -2  # for a place that does not run


class Consequences(NamedTuple):
    """What the three rules ask of a matching, for given cut-offs."""

    claims_end: Ints  # by agent: a place's entries before this one are claims
    end: Ints  # by agent: one past the last entry that it may use (rule 1)
    forced: Flags  # by pair: whether it must be in the matching (rule 2)
    must_fill: Flags  # by node: whether it must be full (rule 3)


class _RightSide(NamedTuple):
    """The fields of ``Consequences`` as far as the cut-offs of the places and the supervisors decide them."""

    claims_end: Ints
    end: Ints
    must_fill: Flags


def cutoffs_of(problem: Problem, matching: Ints, students_are_tight: bool = False) -> Ints:
    """The cut-offs of a stable matching, by node.

    That of a place or a supervisor is at the best student who would rather be there. A student's is at the best claim
    that it does not hold. With ``students_are_tight``, a full student's is at its worst pair instead, so that it may
    trade that pair for a better one even if the pair is a claim.
    """
    lists, agents = problem.lists, len(problem.lists.capacity)
    pairs, loads = np.arange(lists.pair_count), loads_of(lists, matching)
    student, place = lists.owner[pairs], lists.other[pairs]
    is_closed, is_full = problem.may_close & (loads == 0), loads >= lists.capacity
    worst_tie = _worst_ties(lists, matching)
    is_unheld = ~is_closed[place]  # by pair, leaving out those of closed places
    is_unheld[matching] = False
    is_wanted = is_unheld & (~is_full[student] | (pairs < worst_tie[student]))

    cutoff = np.full(len(capacities_of(problem)), OPEN, np.int32)
    cutoff[:agents] = lists.start[1:]
    # If a supervised place has room, then it is the supervisor who refuses those who want it.
    place_decides = is_full[place] | (problem.supervisor[place] == NOBODY)
    refused = np.flatnonzero(is_wanted & place_decides)
    np.minimum.at(cutoff, place[refused], lists.tie_start[lists.twin[refused]])
    refused = np.flatnonzero(is_wanted & ~place_decides)
    np.minimum.at(cutoff, agents + problem.supervisor[place[refused]], problem.standing[refused])
    cutoff[:agents][is_closed] = CLOSED

    if problem.most_each > 1:  # with one seat each, a student's best claim already acts as its cut-off
        claims_end = _right_side(problem, cutoff).claims_end
        unheld_claims = np.flatnonzero(is_unheld & (lists.twin[pairs] < claims_end[place]))
        np.minimum.at(cutoff, student[unheld_claims], lists.tie_start[unheld_claims])
        if students_are_tight:
            full_students = np.flatnonzero((is_full & (loads > 1))[: lists.left_count])
            cutoff[full_students] = worst_tie[full_students]
    return cutoff


def _worst_ties(lists: Lists, matching: Ints) -> Ints:
    """By agent: the tie of a student's worst pair. It is NOBODY for a student with no pair, and for a place."""
    worst_tie = np.full(len(lists.capacity), NOBODY, np.int32)
    np.maximum.at(worst_tie, lists.owner[matching], lists.tie_start[matching])
    return worst_tie


def consequences(problem: Problem, cutoffs: Ints) -> Consequences:
    """Work out what the three rules ask. ``solvers/best/revising.py`` keeps the same up to date as cut-offs move."""
    lists, student_count = problem.lists, problem.lists.left_count
    pairs = np.arange(lists.pair_count)
    student, place = lists.owner[pairs], lists.other[pairs]
    claims_end, end, must_fill = _right_side(problem, cutoffs)

    # A student's cut-off is no later than the claim that would take its last seat.
    is_claim = lists.twin[pairs] < claims_end[place]
    claims_before = np.concatenate([[0], np.cumsum(is_claim)])
    claim_number = claims_before[1:] - claims_before[lists.start[student]]  # from 1 in each student's list
    last_claims = np.flatnonzero(is_claim & (claim_number == lists.capacity[student]))
    student_cutoff = cutoffs[:student_count].copy()
    np.minimum.at(student_cutoff, student[last_claims], lists.tie_start[last_claims])

    must_fill[:student_count] = student_cutoff < lists.start[1 : student_count + 1]
    cut_short = np.flatnonzero(must_fill[:student_count])
    end[cut_short] = lists.tie_end[student_cutoff[cut_short]]
    forced = is_claim & (pairs < student_cutoff[student])
    return Consequences(claims_end, end, forced, must_fill)


def _right_side(problem: Problem, cutoffs: Ints) -> _RightSide:
    """Combine each place's cut-off with its supervisor's. Every student is left open, for ``consequences`` to cut."""
    lists, agents, parent = problem.lists, len(problem.lists.capacity), parents_of(problem)
    list_start, place = lists.start[:-1], lists.other[: lists.pair_count]

    def end_of(is_included: Flags) -> Ints:
        """By agent: where the included pairs end in a place's list, given that they come first in it."""
        return list_start + np.bincount(place[is_included], minlength=agents)

    own_cutoff, supervisors_cutoff = cutoffs[:agents], cutoffs[parent[place]]
    above_supervisors_cutoff = end_of(problem.standing < supervisors_cutoff)
    admitted_by_supervisor = end_of(problem.standing <= supervisors_cutoff)
    is_closed = own_cutoff == CLOSED
    own_is_tighter = (own_cutoff < above_supervisors_cutoff) & ~is_closed

    claims_end = np.maximum(np.minimum(own_cutoff, above_supervisors_cutoff), end_of(problem.is_fixed))
    # The padding and the floor only make the look-up safe for open and closed places, whose values are not used.
    end_of_own_tie = np.append(lists.tie_end, 0)[np.maximum(own_cutoff, 0)]
    end = np.where(own_is_tighter, end_of_own_tie, admitted_by_supervisor)
    claims_end[is_closed] = end[is_closed] = list_start[is_closed]
    end[: lists.left_count] = lists.start[1 : lists.left_count + 1]

    must_fill = np.concatenate([own_is_tighter, cutoffs[agents:] < OPEN])
    if problem.minimums:
        root = len(parent) - 1
        must_fill &= parent != root
    return _RightSide(claims_end.astype(np.int32), end.astype(np.int32), must_fill)


def bounds_of(problem: Problem, cutoffs: Ints) -> Bounds:
    """The bounds that stand for the three rules. A place that could close, but runs, gets its minimum."""
    lists, pairs, most = problem.lists, np.arange(problem.lists.pair_count), capacities_of(problem)
    _, end, forced, must_fill = consequences(problem, cutoffs)
    least = np.where(must_fill, most, 0)
    running = np.flatnonzero(problem.may_close & (cutoffs[: len(lists.capacity)] != CLOSED))
    least[running] = np.maximum(least[running], problem.least[running])
    usable = (pairs < end[lists.owner[pairs]]) & (lists.twin[pairs] < end[lists.other[pairs]])
    return Bounds(usable, forced, least, most)


def _with_nobody_losing(problem: Problem, matching: Ints, bounds: Bounds) -> Bounds:
    """Tighten the bounds, so that each student keeps its pairs. A full one may trade its worst for one as good."""
    lists, pairs, students = problem.lists, np.arange(problem.lists.pair_count), slice(problem.lists.left_count)
    loads = loads_of(lists, matching)
    # By pair: whether its student has room, and that student's worst tie.
    has_room = (loads < lists.capacity)[lists.owner[pairs]]
    worst_tie = _worst_ties(lists, matching)[lists.owner[pairs]]
    is_held = np.zeros(lists.pair_count, bool)
    is_held[matching] = True

    usable = bounds.usable & (has_room | (lists.tie_start[pairs] <= worst_tie))
    forced = bounds.forced | (is_held & (has_room | (pairs < worst_tie)))
    least = bounds.least.copy()
    least[students] = np.maximum(least[students], loads[students])
    return Bounds(usable, forced, least, bounds.most)


def polished(problem: Problem, matching: Ints, nobody_loses: bool = False) -> Steps[Ints]:
    """Improve a stable matching, by taking the best assignment for its cut-offs until that is no better.

    The result is stable too. With ``nobody_loses``, it is worse for no student.

    With one seat each and only capacities, no stable matching is then as good for every student and better for one.
    If there were one, there would be an improvement cycle (Erdil and Ergin 2008), and those assignments include them.
    """
    tightness_to_try = (True, False) if problem.most_each > 1 else (False,)
    failures = 0  # since the last improvement
    while failures < len(tightness_to_try):
        bounds = bounds_of(problem, cutoffs_of(problem, matching, students_are_tight=tightness_to_try[failures]))
        if nobody_loses:
            bounds = _with_nobody_losing(problem, matching, bounds)
        assignment = yield from best_assignment(problem, bounds)
        candidate = yield from without_waste(problem, assignment)
        if candidate is not None and _is_improvement(problem, matching, candidate, nobody_loses):
            matching, failures = candidate, 0
        else:
            failures += 1
    return matching


def _is_improvement(problem: Problem, before: Ints, after: Ints, nobody_loses: bool) -> bool:
    if problem.score(after) >= problem.score(before):  # the lower score is the better
        return False
    return not (nobody_loses and _someone_loses(problem.lists, before, after))


def _someone_loses(lists: Lists, before: Ints, after: Ints) -> bool:
    """Whether some student has fewer pairs than before, counting from the top of its list to the end of some tie."""
    change = np.bincount(after, minlength=lists.pair_count) - np.bincount(before, minlength=lists.pair_count)
    change_before = np.concatenate([[0], np.cumsum(change)])  # by entry: the total change in all earlier entries
    change_down_to_tie = change_before[lists.tie_end[before]] - change_before[lists.start[lists.owner[before]]]
    return bool((change_down_to_tie < 0).any())


def bettered(problem: Problem, matching: Ints) -> Ints:
    """Polish a stable matching for the usual goal, with no student losing, and return the result at once."""
    part = replace(problem, goal=USUAL_GOAL, kept=None).restricted(problem.is_possible)
    return part.pairs[completed(polished(part.problem, part.within(matching), nobody_loses=True))]
