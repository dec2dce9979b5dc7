"""The integer model of Kwanashie and Manlove, with the cumulative variables of Delorme et al. (2019).

The first variables are one for each pair: whether it is matched. Then comes a *count* for each tie: how many partners
its owner has in that tie or a better one. A student is *content* about a pair if it has that pair, or is full of pairs
that are at least as good. A pair does not block if its student is content, or its place is full by the student's tie.

Where places have several seats and long ties, and wherever there are supervisors or minimums, the same is said through
cut-offs, which the solver proves sooner: each tie of a place has a variable for whether it lies *above* the cut-off.
"""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from tbls_core.model.goals import EQUAL
from tbls_core.model.lists import NOBODY, Flags, Ints, seats_of
from tbls_core.model.problem import Problem
from tbls_core.solvers.exact.programme import Programme, Term, Values

_LONG_TIES = 5  # the mean length on the right from which cut-offs were measured to be better


class Model(Programme):
    """The variables and rows that every problem has. ``stability.py`` adds the rows that forbid blocking pairs."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.problem, self.lists = problem, problem.lists
        lists, count = problem.lists, problem.lists.pair_count
        self.student, self.place = lists.owner[:count], lists.other[:count]
        self.ties, tie_of = np.unique(lists.tie_start, return_inverse=True)
        self.students_tie, self.places_tie = tie_of[:count], tie_of[lists.twin[:count]]  # by pair
        self.seats = lists.capacity[lists.owner[self.ties]]  # by tie
        self.follows_a_tie = self.ties > lists.start[lists.owner[self.ties]]  # by tie: it is not the first of its list

        self.pairs = self.variables(count, 1, lambda values: values[:count], least=problem.is_fixed)
        pair_of = np.minimum(np.arange(len(lists.twin)), lists.twin)
        self.counts = self.cumulative(tie_of, pair_of, self.follows_a_tie, self.seats)
        self.zero = self.variables(1, 0, lambda _: 0)[0]
        self.load = np.full(len(lists.capacity), self.zero)  # by agent
        self.load[lists.owner[self.ties]] = self.counts
        self.content = self._content()
        self.shortfalls, self.spread = self._shortfalls(), self._spread()
        self.gap = self._gap() if problem.goal == EQUAL else self.pairs[:0]

    def cumulative(self, tie_of: Ints, pair_of: Ints, follows_a_tie: Flags, most: Ints) -> Ints:
        """Add a count for each tie: the matched pairs in it, plus the count of the tie before it in the same list.

        ``tie_of`` and ``pair_of`` are by entry. ``follows_a_tie`` and ``most``, the counts' upper bounds, are by tie.
        """
        first_tie_of_list = np.maximum.accumulate(np.where(follows_a_tie, 0, np.arange(len(follows_a_tie))))

        def values(known: Ints) -> Ints:
            running = np.concatenate([[0], np.cumsum(np.bincount(tie_of, known[pair_of], len(most)))])
            within_the_list: Ints = running[1:] - running[first_tie_of_list]
            return within_the_list

        counts = self.variables(len(most), most, values)
        own_pairs = Term(pair_of, rows=tie_of)
        previous_count = Term(counts - 1, np.where(follows_a_tie, 1, 0))
        self.require(len(most), own_pairs, previous_count, Term(counts, -1), least=0, most=0)
        return counts

    def at_least(self, counts: Ints, number: Ints, most: Ints | None = None) -> Ints:
        """Add a variable for each count, which can be 1 only if the count is at least ``number``.

        If ``most``, the count's upper bound, is given, then the variable must also be 1 whenever that holds.
        """
        reached = self.variables(len(counts), 1, lambda values: values[counts] >= number)
        self.require(len(counts), Term(counts), Term(reached, -number), least=0)
        if most is not None:
            self.require(len(counts), Term(counts), Term(reached, -np.maximum(most - number + 1, 0)), most=number - 1)
        return reached

    def _content(self) -> Ints:
        """Return, by pair, a variable for whether the student is content about it."""
        content = self.counts[self.students_tie]  # for a student with one seat, the count of the tie says it
        pairs = np.flatnonzero(self.lists.capacity[self.student] != 1)
        ties, tie = np.unique(self.students_tie[pairs], return_inverse=True)
        is_full = self.at_least(self.counts[ties], self.seats[ties], self.seats[ties])[tie]
        held_or_full = self.variables(len(pairs), 1, lambda values: values[pairs] | values[is_full])
        content[pairs] = held_or_full
        self.require(len(pairs), Term(pairs), Term(is_full), Term(held_or_full, -1), least=0)
        for reason in (pairs, is_full):
            self.require(len(pairs), Term(held_or_full), Term(reason, -1), least=0)
        return content

    def _shortfalls(self) -> Ints:
        """Add a variable for each place that must run and has a minimum: the seats that it is short."""
        places = np.flatnonzero((self.problem.least > 0) & ~self.problem.may_close)
        least, load = self.problem.least[places], self.load[places]
        short = self.variables(len(places), least, lambda values: np.maximum(least - values[load], 0))
        self.require(len(places), Term(load), Term(short), least=least)
        return short

    def _spread(self) -> list[Ints]:
        """For each number of pairs below the most, add variables for whether each student has at least so many."""
        seats = seats_of(self.lists)
        loads = (self.load[np.flatnonzero(seats >= level)] for level in range(1, self.problem.most_each))
        return [self.at_least(load, np.full(len(load), level)) for level, load in enumerate(loads, 1)]

    def _gap(self) -> Ints:
        """One variable that is at least the gap between the two sides' rank sums."""
        lists, pairs = self.lists, self.pairs
        rank_difference = lists.rank[pairs].astype(np.int64) - lists.rank[lists.twin[pairs]]
        gap = self.variables(1, np.inf, lambda values: abs(rank_difference @ values[pairs]))
        for sign in (1, -1):
            self.require(1, Term(gap), Term(pairs, sign * rank_difference, np.zeros_like(pairs)), least=0)
        return gap

    @cached_property
    def places_ties(self) -> Ints:
        """The ties that are in the places' lists."""
        return np.flatnonzero(self.ties >= self.lists.pair_count)

    @property
    def suits_cutoffs(self) -> bool:
        """Whether places have several seats and long ties, so that the model with cut-offs is proven sooner."""
        return bool(self.seats.max(initial=0) > 1 and self.lists.pair_count >= _LONG_TIES * len(self.places_ties))

    def cutoffs(self, values: Values) -> Ints:
        """Add a variable for each tie of a place: whether it lies above the cut-off. Nobody below that is taken.

        The result is by tie, with NOBODY for the students' ties.
        """
        above, ties = np.full(len(self.ties), NOBODY), self.places_ties
        above[ties] = self.variables(len(ties), 1, values)
        later, pairs = ties[self.follows_a_tie[ties]], np.flatnonzero(self.follows_a_tie[self.places_tie])
        self.require(len(later), Term(above[later - 1]), Term(above[later], -1), least=0)
        self.require(len(pairs), Term(above[self.places_tie[pairs] - 1]), Term(pairs, -1), least=0)
        return above

    def matching_in(self, values: ArrayLike) -> Ints:
        """Return the pairs that are matched in a solution from HiGHS, whose values are not quite whole."""
        return np.flatnonzero(np.asarray(values)[: self.lists.pair_count] > 0.5)
