"""An instance's rules, and those that an allocation falls short of, in words."""

from tbls_core.explain.obstacles import objections
from tbls_core.model.allocation import Allocation, How
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY
from tbls_core.model.rules import Rules
from tbls_core.model.words import counted, joined, some


def rules_in_brief(instance: Instance) -> list[str]:
    """A line for each kind. It names no student."""
    rules, (left, right) = instance.rules or Rules(instance.lists), instance.sides
    limited = [f"{each.name} {each.capacity:,}" for each in rules.supervisors if each.capacity is not None]
    minimums = [f"{instance.names[place]} {least:,}" for place, least in rules.minimums]
    closed = [right.agent(name) for name, seats in instance.capacities.items() if not seats]
    lines = {
        f"Fixed in advance: {left.count(len(rules.fixed))}.": rules.fixed,
        f"Barred: {counted(len(rules.barred) + len(rules.barred_from), 'pairing')}.": rules.barred + rules.barred_from,
        f"Supervisors' limits over all their {right.many}: {some(limited)}.": limited,
        f"Minimum sizes: {some(minimums)}.": minimums,
        f"Closed: {some(closed)}.": closed,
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


def how_placed(allocation: Allocation) -> str:
    """How many are placed, and how many of the seats are the organiser's doing."""
    offered, by_hand = (int((allocation.how == how).sum()) for how in (How.OFFERED, How.BY_HAND))
    placed = f"{allocation.size:,} of {allocation.instance.sides[0].count(len(allocation.place))} placed"
    manual = {counted(offered, "offer"): offered, f"{counted(by_hand, 'move')} by hand": by_hand}
    if told := [words for words, count in manual.items() if count]:
        return f"{placed}, with {joined(told)}."
    return f"{placed}."


def objections_in_words(allocation: Allocation) -> list[str]:
    lists, names = allocation.instance.written, allocation.instance.names
    return [
        f"{names[lists.owner[pair]]} and {names[lists.other[pair]]} would both rather be together."
        for pair in objections(allocation).tolist()
    ]
