"""What ``best`` aims for once it has placed the most, and how two matchings compare under each aim."""

from typing import NamedTuple

import numpy as np

from tbls_core.model.lists import Flags, Ints, Lists, nobody


class Goal(NamedTuple):
    title: str
    meaning: str
    claim: str  # worded to follow "No stable matching of this size"


GOALS = {
    "ranks": Goal("Best average choice", "The least sum of the left side's ranks.", "has a better average choice"),
    "first-choices": Goal(
        "Most first choices",
        "The most first choices, then the most second choices, and so on.",
        "has more first choices or, with as many, more second choices, and so on",
    ),
    "worst-off": Goal(
        "Best for the worst off",
        "The fewest at the worst rank, then at the next worst, and so on.",
        "does better for those who are worst off",
    ),
    "equal": Goal(
        "Both sides equal",
        "The least sex-equality cost, then the least total rank. For one-to-one instances.",
        "treats the two sides more equally or, as equally, has a lower total rank",
    ),
}
USUAL_GOAL = "ranks"
EQUAL = "equal"  # the one goal that is not about the left side alone


class Aim(NamedTuple):
    """Place the most; then keep the most students at ``home``, if it is given; then pursue the goal."""

    goal: str = USUAL_GOAL
    home: Ints | None = None  # by student: a place, or NOBODY

    def kept(self, lists: Lists) -> Flags:
        """By pair."""
        pairs = slice(lists.pair_count)
        return (
            np.zeros(lists.pair_count, bool)
            if self.home is None
            else self.home[lists.owner[pairs]] == lists.other[pairs]
        )


class Scale(NamedTuple):
    """A score as a sum over the left side. By rank, with 0 for no partner: which figure it adds to, and how much."""

    level: Ints
    weight: Ints
    home: Ints  # each student who is there takes one from the second figure

    def score(self, lists: Lists, matching: Ints) -> Ints:
        counts = np.bincount(lists.rank[matching], minlength=len(self.level))
        counts[0] = lists.left_count - len(matching)
        figures = np.zeros(max(self.level.max() + 1, 2), np.int64)
        np.add.at(figures, self.level, self.weight * counts)
        figures[1] -= np.count_nonzero(self.home[lists.owner[matching]] == lists.other[matching])
        return figures


def scale_of(aim: Aim, lists: Lists) -> Scale:
    """For a goal that concerns the left side."""
    ranks = np.arange(lists.rank[: lists.pair_count].max(initial=0) + 1)
    level, weight = {
        "ranks": (np.ones_like(ranks), ranks.copy()),
        "first-choices": (ranks, -np.ones_like(ranks)),
        "worst-off": (len(ranks) - ranks, np.ones_like(ranks)),
    }[aim.goal]
    level = level + (aim.home is not None)
    level[0], weight[0] = 0, 1
    return Scale(level, weight, nobody(lists.left_count) if aim.home is None else aim.home.astype(np.int32))


def score(aim: Aim, lists: Lists, matching: Ints) -> tuple[int, ...]:
    """The lower the better. Its first figure is the number left out."""
    if aim.goal != EQUAL:
        return tuple(scale_of(aim, lists).score(lists, matching).tolist())
    left, right = (int(lists.rank[ends].sum(dtype=np.int64)) for ends in (matching, lists.twin[matching]))
    return lists.left_count - len(matching), -int(aim.kept(lists)[matching].sum()), abs(left - right), left + right
