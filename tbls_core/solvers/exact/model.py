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
    """What every problem has. ``stability.py`` adds why a student who is not content may be refused."""

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.problem, self.lists = problem, problem.lists
        lists, count = problem.lists, problem.lists.pair_count
        self.student, self.place = lists.owner[:count], lists.other[:count]
        self.ties, tie_of = np.unique(lists.tie_start, return_inverse=True)
        self.students_tie, self.places_tie = tie_of[:count], tie_of[lists.twin[:count]]  # by pair
        self.seats = lists.capacity[lists.owner[self.ties]]  # by tie
        self.is_later = self.ties > lists.start[lists.owner[self.ties]]  # by tie: it is not the first of its list

        self.pairs = self.variables(count, 1, lambda values: values[:count], least=problem.is_fixed)
        pair_of = np.minimum(np.arange(len(lists.twin)), lists.twin)
        self.counts = self.cumulative(tie_of, pair_of, self.is_later, self.seats)
        self.zero = self.variables(1, 0, lambda _: 0)[0]
        self.load = np.full(len(lists.capacity), self.zero)  # by agent
        self.load[lists.owner[self.ties]] = self.counts
        self.content = self._content()
        self.shortfalls, self.spread = self._shortfalls(), self._spread()
        self.gap = self._gap() if problem.goal == EQUAL else self.pairs[:0]

    def cumulative(self, tie_of: Ints, pair_of: Ints, is_later: Flags, most: Ints) -> Ints:
        """A count for each tie, given the tie and the pair of each entry: its own pairs, and the count before it."""
        firsts = np.maximum.accumulate(np.where(is_later, 0, np.arange(len(is_later))))

        def values(known: Ints) -> Ints:
            running = np.concatenate([[0], np.cumsum(np.bincount(tie_of, known[pair_of], len(most)))])
            within_the_list: Ints = running[1:] - running[firsts]
            return within_the_list

        counts = self.variables(len(most), most, values)
        self.require(
            len(most), Term(pair_of, rows=tie_of), Term(counts - 1, is_later), Term(counts, -1), least=0, most=0
        )
        return counts

    def reaching(self, counts: Ints, number: Ints, most: Ints | None = None) -> Ints:
        """For each count, a variable that is 1 only if it is at least that number; given its ``most``, exactly if."""
        reached = self.variables(len(counts), 1, lambda values: values[counts] >= number)
        self.require(len(counts), Term(counts), Term(reached, -number), least=0)
        if most is not None:
            self.require(len(counts), Term(counts), Term(reached, -np.maximum(most - number + 1, 0)), most=number - 1)
        return reached

    def _content(self) -> Ints:
        """By pair. With one seat, it is the count of the student's tie."""
        content, pairs = self.counts[self.students_tie], np.flatnonzero(self.lists.capacity[self.student] != 1)
        ties, tie = np.unique(self.students_tie[pairs], return_inverse=True)
        is_full = self.reaching(self.counts[ties], self.seats[ties], self.seats[ties])[tie]
        either = content[pairs] = self.variables(len(pairs), 1, lambda values: values[pairs] | values[is_full])
        self.require(len(pairs), Term(pairs), Term(is_full), Term(either, -1), least=0)
        for reason in (pairs, is_full):
            self.require(len(pairs), Term(either), Term(reason, -1), least=0)
        return content

    def _shortfalls(self) -> Ints:
        places = np.flatnonzero((self.problem.least > 0) & ~self.problem.may_close)
        least, load = self.problem.least[places], self.load[places]
        short = self.variables(len(places), least, lambda values: np.maximum(least - values[load], 0))
        self.require(len(places), Term(load), Term(short), least=least)
        return short

    def _spread(self) -> list[Ints]:
        """For each level from 1 but the last, whether each student who could have so many pairs has them."""
        seats = seats_of(self.lists)
        loads = (self.load[np.flatnonzero(seats >= level)] for level in range(1, self.problem.most_each))
        return [self.reaching(load, np.full(len(load), level)) for level, load in enumerate(loads, 1)]

    def _gap(self) -> Ints:
        """One variable that is at least the gap between the two sides' rank sums."""
        lists, pairs = self.lists, self.pairs
        lead = lists.rank[pairs].astype(np.int64) - lists.rank[lists.twin[pairs]]
        gap = self.variables(1, np.inf, lambda values: abs(lead @ values[pairs]))
        for sign in (1, -1):
            self.require(1, Term(gap), Term(pairs, sign * lead, np.zeros_like(pairs)), least=0)
        return gap

    @cached_property
    def places_ties(self) -> Ints:
        return np.flatnonzero(self.ties >= self.lists.pair_count)

    @property
    def suits_cutoffs(self) -> bool:
        return bool(self.seats.max(initial=0) > 1 and self.lists.pair_count >= _LONG_TIES * len(self.places_ties))

    def cutoffs(self, values: Values) -> Ints:
        """By tie, NOBODY for a student's: whether it lies above its place's cut-off. Nobody below that is taken."""
        above, ties = np.full(len(self.ties), NOBODY), self.places_ties
        above[ties] = self.variables(len(ties), 1, values)
        later, pairs = ties[self.is_later[ties]], np.flatnonzero(self.is_later[self.places_tie])
        self.require(len(later), Term(above[later - 1]), Term(above[later], -1), least=0)
        self.require(len(pairs), Term(above[self.places_tie[pairs] - 1]), Term(pairs, -1), least=0)
        return above

    def matching_in(self, values: ArrayLike) -> Ints:
        return np.flatnonzero(np.asarray(values)[: self.lists.pair_count] > 0.5)
