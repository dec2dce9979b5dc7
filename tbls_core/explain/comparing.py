"""Setting another allocation of the same instance beside the present one, however flawed the other may be."""

from typing import NamedTuple

import numpy as np

from tbls_core.explain.luck import Draw, worth
from tbls_core.explain.obstacles import objections
from tbls_core.model.allocation import Allocation, How
from tbls_core.model.lists import NOBODY


class Flaws(NamedTuple):
    """What keeps an allocation from being a stable matching. Each is a count."""

    could_object: int  # students
    over_capacity: int  # seats, beyond the places' capacities
    over_limits: int  # seats, beyond the supervisors' limits
    off_the_lists: int  # seats that the two did not both list, unless a rule fixes them
    too_many_places: int  # students with more places than they take
    against_rules: int  # barred pairs that it has, and fixed pairs that it lacks
    under_minimum: int  # places


class Stakes(NamedTuple):
    """How many students would be better off with the other allocation, and how many worse."""

    gain: int
    lose: int


def flaws_of(allocation: Allocation) -> Flaws:
    instance, split = allocation.instance, len(allocation.instance.left)
    excess = (allocation.loads - instance.lists.capacity).clip(min=0)
    seated, limits = allocation.is_seated, allocation.limits
    over_limits = (limits.loads(allocation.place[seated]) - limits.capacity).clip(min=0).sum() if limits else 0
    against_rules = 0
    if rules := instance.rules:
        held = set(zip(allocation.student.tolist(), allocation.place.tolist(), strict=True))
        against_rules = len(held.intersection(rules.all_barred())) + len(set(rules.fixed) - held)
    return Flaws(
        could_object=len(np.unique(instance.written.owner[objections(allocation)])),
        over_capacity=int(excess[split:].sum()),
        over_limits=int(over_limits),
        off_the_lists=int(np.count_nonzero(seated & (allocation.pair == NOBODY) & (allocation.how != How.FIXED))),
        too_many_places=int(np.count_nonzero(excess[:split])),
        against_rules=against_rules,
        under_minimum=len(allocation.under_minimum()),
    )


def stakes(now: Allocation, other: Allocation) -> Stakes:
    """Someone with several places is judged first by how many they have, and then by the sum of their choices."""
    levels = zip(Draw.of(now).levels, Draw.of(other).levels, strict=True)
    differing = [(worth(before), worth(after)) for before, after in levels if before != after]
    return Stakes(
        gain=sum(after > before for before, after in differing),
        lose=sum(after < before for before, after in differing),
    )
