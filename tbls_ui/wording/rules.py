"""An instance's rules, and those that an allocation falls short of, in words."""

from collections.abc import Sequence

from tbls_core.model.allocation import Allocation, How
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY
from tbls_core.model.words import counted, joined

_NAMED = 5


def some(names: Sequence[str], most: int = _NAMED) -> str:
    """
    >>> some(["a", "b", "c", "d"], 2), some(["a", "b", "c"], 2)
    ('a, b and 2 more', 'a, b and c')
    """
    return joined([*names] if len(names) <= most + 1 else [*names[:most], f"{len(names) - most:,} more"])


def rules_in_brief(instance: Instance) -> list[str]:
    """A line for each kind. It names no student."""
    rules, (left, right) = instance.rules, instance.sides
    if rules is None:
        return []
    limited = [f"{each.name} {each.capacity:,}" for each in rules.supervisors if each.capacity is not None]
    minimums = [f"{instance.names[place]} {least:,}" for place, least in rules.minimums]
    lines = {
        f"Fixed in advance: {left.count(len(rules.fixed))}.": rules.fixed,
        f"Barred: {counted(len(rules.barred) + len(rules.barred_from), 'pairing')}.": rules.barred + rules.barred_from,
        f"Supervisors' limits over all their {right.many}: {some(limited)}.": limited,
        f"Minimum sizes: {some(minimums)}.": minimums,
    }
    return [line for line, any_such in lines.items() if any_such]


def under_minimum(allocation: Allocation) -> list[str]:
    names = allocation.instance.called
    under = [
        f"{names(place)} has {allocation.loads[place]:,} of {least:,}" for place, least in allocation.under_minimum()
    ]
    return [f"Under the minimum: {some(under)}."] if under else []


def overruled(allocation: Allocation) -> list[str]:
    """The capacities, limits, fixed pairs and bars that it does not keep to."""
    instance, limits, rules = allocation.instance, allocation.limits, allocation.instance.rules
    capacity, called = instance.lists.capacity, instance.called
    over = (allocation.loads > capacity).nonzero()[0].tolist()
    lines = [
        f"{called(place)} has {allocation.loads[place]:,}, in {counted(int(capacity[place]), 'seat')}."
        for place in over
    ]
    lines += limits.broken(allocation.place[allocation.place != NOBODY]) if limits else ()
    for student, place in rules.fixed if rules else ():
        lines += [f"{called(student)} is fixed to {called(place)}."] * int(allocation.place[student] != place)
    for student, place in rules.all_barred() if rules else ():
        lines += [f"{called(student)} is barred from {called(place)}."] * int(allocation.place[student] == place)
    return lines


HOW = {
    How.ALLOCATED: "",
    How.FIXED: "Fixed in advance",
    How.BY_HAND: "Moved by hand",
    How.OFFERED: "Offered an empty seat",
}
