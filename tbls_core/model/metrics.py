"""How large and how fair a matching is."""

from dataclasses import dataclass

import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, Lists


@dataclass(frozen=True)
class Metrics:
    """A matching's size and ranks (Qiu, section 3.2).

    Ranks count from 1, tied agents share one, and only matched pairs count.
    """

    size: int
    unmatched_left: int  # those with no partner at all
    unfilled_places: int  # on the right side; in SMTI, its singles
    left_rank_sum: int
    right_rank_sum: int
    worst_left_rank: int  # 0 if nobody is matched
    worst_right_rank: int
    first_choices: int  # on the left

    @property
    def sex_equality_cost(self) -> int:
        return abs(self.left_rank_sum - self.right_rank_sum)

    @property
    def favoured_side(self) -> str | None:
        """``"left"`` or ``"right"``, whichever has the lower rank sum; ``None`` if they are level."""
        if self.left_rank_sum == self.right_rank_sum:
            return None
        return "left" if self.left_rank_sum < self.right_rank_sum else "right"

    @property
    def total_rank(self) -> int:
        return self.left_rank_sum + self.right_rank_sum

    @property
    def worst_rank(self) -> int:
        return max(self.worst_left_rank, self.worst_right_rank)


def measure(instance: Instance, matching: Ints, lists: Lists | None = None) -> Metrics:
    """Measure a matching given as pair numbers in ``lists``, which are by default those in force."""
    lists = lists or instance.lists
    left_ranks, right_ranks = lists.rank[matching], lists.rank[lists.twin[matching]]
    return Metrics(
        size=len(matching),
        unmatched_left=len(instance.left) - int(np.count_nonzero(np.bincount(lists.owner[matching]))),
        unfilled_places=instance.places - len(matching),
        left_rank_sum=int(left_ranks.sum(dtype=np.int64)),
        right_rank_sum=int(right_ranks.sum(dtype=np.int64)),
        worst_left_rank=int(left_ranks.max(initial=0)),
        worst_right_rank=int(right_ranks.max(initial=0)),
        first_choices=int(np.count_nonzero(left_ranks == 1)),
    )
