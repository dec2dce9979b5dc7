"""All that ``best`` and the exact solver are given, by number, and how two matchings of it compare."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tbls_core.model.checker import is_stable
from tbls_core.model.goals import EQUAL, USUAL_GOAL
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, loads_of, nobody, read_only, restricted, seats_of
from tbls_core.model.rules import Limits, Minimums, SizeWishes

# A score is a series of figures, each the lower the better. These two come first, and then one for each level of the
# spread, one for the pairs that are kept, and those of the goal.
SIZE, SHORTFALL = 0, 1
Score = tuple[int, ...]


class Scale(NamedTuple):
    """Where each part of a score stands among its figures."""

    length: int
    # The figure for the pairs that are kept. The figures between SHORTFALL and this one are the spread: they count
    # the students with at least one pair, with at least two, and so on.
    kept: int
    figure: Ints  # by rank: the figure that a pair of that rank adds to
    weight: Ints  # by rank: how much


@dataclass(frozen=True, eq=False)
class Problem:
    """An instance by number, with the goal and the pairs to keep.

    Matchings are compared by these, in order: the most pairs, the fewest seats short of the minimums, the most even
    spread of pairs over the students, the most pairs kept, and the goal.
    """

    lists: Lists
    limits: Limits | None = None
    minimums: Minimums | None = None
    goal: str = USUAL_GOAL
    kept: Flags | None = None  # by pair: whether it is one of those to keep
    size_wishes: SizeWishes | None = None  # they have no part in a score, and only choose among equal matchings

    @classmethod
    def of(cls, instance: Instance, goal: str = USUAL_GOAL, kept: Flags | None = None) -> "Problem":
        """Return the problem of an instance. ``kept`` says, by pair, which to keep."""
        size_wishes = instance.rules.size_wishes() if instance.rules else None
        return cls(read_only(instance.lists), instance.limits, instance.minimums, goal, kept, size_wishes)

    @property
    def has_only_capacities(self) -> bool:
        """Whether it is the paper's problem, with neither supervisors nor minimums."""
        return self.limits is None and self.minimums is None

    @cached_property
    def most_each(self) -> int:
        """The most pairs that any student can be in."""
        return int(seats_of(self.lists).max(initial=0))

    @cached_property
    def supervisor(self) -> Ints:
        """By agent: a place's supervisor, as a position in ``limits``, or NOBODY."""
        return self.limits.of if self.limits else nobody(len(self.lists.capacity))

    @cached_property
    def standing(self) -> Ints:
        """By pair: the student's rank with the supervisor or, where there is none, with the place."""
        lists, count = self.lists, self.lists.pair_count
        at_the_place = lists.rank[lists.twin[:count]]
        if self.limits is None:
            return at_the_place
        return np.where(self.supervisor[lists.other[:count]] == NOBODY, at_the_place, self.limits.rank)

    @cached_property
    def is_fixed(self) -> Flags:
        """By pair: whether a rule fixes it."""
        fixed: Flags = self.lists.rank[self.lists.twin[: self.lists.pair_count]] == 0
        return fixed

    @cached_property
    def least(self) -> Ints:
        """By agent: its minimum, if that is enforced."""
        return self.minimums.least if self.minimums else np.zeros(len(self.lists.capacity), np.int32)

    @cached_property
    def may_close(self) -> Flags:
        """By agent: whether it is a place that must have either its minimum or nobody."""
        return self.minimums.may_close if self.minimums else np.zeros(len(self.lists.capacity), bool)

    @cached_property
    def is_possible(self) -> Flags:
        """By pair: false if a capacity, a limit or a minimum keeps it out of every matching. Then it never blocks."""
        lists, count = self.lists, self.lists.pair_count
        limit = np.append(self.limits.capacity if self.limits else [], np.inf)[self.supervisor]
        most_partners = np.minimum(np.minimum(lists.capacity, limit), np.diff(lists.start))
        can_take_anyone = most_partners >= np.where(self.may_close, self.least, 1)
        possible: Flags = can_take_anyone[lists.owner[:count]] & can_take_anyone[lists.other[:count]]
        return possible

    def restricted(self, usable: Flags) -> "Subproblem":
        """Return the problem with only the pairs for which ``usable`` is true."""
        if usable.all():
            return Subproblem(self, np.arange(len(usable)))
        lists, pairs = restricted(self.lists, usable)
        limits = self.limits and self.limits._replace(rank=self.limits.rank[pairs])
        kept = None if self.kept is None else self.kept[pairs]
        return Subproblem(replace(self, lists=lists, limits=limits, kept=kept), pairs)

    def is_stable(self, matching: Ints) -> bool:
        return is_stable(self.lists, self.limits, self.minimums, matching)

    @cached_property
    def scale(self) -> Scale:
        """The layout of this problem's scores."""
        # The spread needs no figure for its top level: the size and the lower levels settle that.
        kept = SHORTFALL + max(self.most_each, 1)
        ranks = np.arange(self.lists.rank[: self.lists.pair_count].max(initial=1) + 1)
        ones = np.ones_like(ranks)
        # By rank: which of the goal's figures a pair adds to, counting from 1, and how much it adds.
        figure, weight = {
            "ranks": (ones, ranks),
            "first-choices": (ranks, -ones),
            "worst-off": (len(ranks) - ranks, ones),
            EQUAL: (2 * ones, 0 * ones),  # two figures, which are not sums over the pairs and which ``score`` fills in
        }[self.goal]
        return Scale(length=kept + int(figure.max()) + 1, kept=kept, figure=kept + figure, weight=weight)

    def score(self, matching: Ints) -> Score:
        """Return a matching's figures. Of two matchings, the one with the lower tuple is better."""
        lists, scale, loads = self.lists, self.scale, loads_of(self.lists, matching)
        figures = np.zeros(scale.length, np.int64)
        figures[SIZE] = -len(matching)
        figures[SHORTFALL] = np.maximum(self.least - loads, 0)[~self.may_close].sum()
        with_exactly = np.bincount(loads[: lists.left_count], minlength=self.most_each + 1)  # students, by their load
        with_at_least = np.cumsum(with_exactly[::-1])[::-1]
        figures[SHORTFALL + 1 : scale.kept] = -with_at_least[1 : scale.kept - SHORTFALL]
        figures[scale.kept] = 0 if self.kept is None else -np.count_nonzero(self.kept[matching])
        if self.goal == EQUAL:
            left, right = (int(lists.rank[ends].sum(dtype=np.int64)) for ends in (matching, lists.twin[matching]))
            figures[-2:] = abs(left - right), left + right
        else:
            by_rank = np.bincount(lists.rank[matching], minlength=len(scale.weight))
            np.add.at(figures, scale.figure, scale.weight * by_rank)
        return tuple(figures.tolist())


class Subproblem(NamedTuple):
    """A problem with only some of another's pairs. Their scores have different figures, and do not compare."""

    problem: Problem
    pairs: Ints  # by its pair: the number in the whole, ascending

    def within(self, matching: Ints) -> Ints:
        """Renumber a matching from the whole problem to this one. All of its pairs must be here."""
        return np.searchsorted(self.pairs, matching)
