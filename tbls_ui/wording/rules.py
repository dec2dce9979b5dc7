"""An instance's rules, and those that an allocation falls short of, in words."""

from tbls_core.explain.obstacles import objections
from tbls_core.model.allocation import Allocation, How
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY
from tbls_core.model.rules import CLOSE, FILL, REPORT, Rules
from tbls_core.model.words import counted, joined, some

_UNDER_MINIMUM = {
    FILL: "Every place runs, as near to its minimum as can be.",
    CLOSE: "A place that would be under its minimum does not run.",
}


EVEN_SIZES = "Group sizes are kept even, among allocations that are otherwise equally good."


def gave_no_choices(instance: Instance) -> str:
    count = int(instance.gave_no_choices.sum())
    verb = "comes" if count == 1 else "come"
    return f"{instance.sides[0].count(count)} gave no choices, and so {verb} after all who did."


def places_each(instance: Instance) -> str:
    fewest, most = min(instance.left_capacities.values()), max(instance.left_capacities.values())
    if fewest == most:
        return f"up to {counted(most, 'place')}"
    return f"their own number of places, between {fewest:,} and {most:,}"


def rules_in_brief(instance: Instance) -> list[str]:
    """Return a line for each kind of rule that the instance has. No student is named."""
    rules, (left, right) = instance.rules or Rules(instance.lists), instance.sides
    limited = [f"{name} {limit:,}" for name, limit, *_ in rules.supervisors if limit is not None]
    minimums = [f"{instance.names[place]} {least:,}" for place, least in rules.minimums]
    closed = [right.agent(name) for name, seats in instance.capacities.items() if not seats]
    fixed = counted(len(rules.fixed), "seat") if instance.several_each else left.count(len(rules.fixed))
    lines = {
        f"Each of the {left.many} takes {places_each(instance)}.": instance.has_left_capacities,
        f"Fixed in advance: {fixed}.": rules.fixed,
        f"Barred: {counted(len(rules.barred) + len(rules.barred_from), 'pairing')}.": rules.barred + rules.barred_from,
        f"Supervisors' limits over all their {right.many}: {some(limited)}.": limited,
        f"Minimum sizes: {some(minimums)}.": minimums,
        _UNDER_MINIMUM.get(instance.under_minimum, ""): minimums and instance.under_minimum != REPORT,
        f"Closed: {some(closed)}.": closed,
        EVEN_SIZES: rules.even_sizes,
        gave_no_choices(instance): rules.gave_no_choices,
    }
    return [line for line, applies in lines.items() if applies]


def under_minimum(allocation: Allocation) -> list[str]:
    """Name the places that are under their minimum and, where minimums are enforced, say why and which do not run."""
    instance, lines = allocation.instance, []
    under = [
        f"{instance.called(place)} has {allocation.loads[place]:,} of {least:,}{_why_short(allocation, place, least)}"
        for place, least in allocation.under_minimum()
    ]
    if under:
        lines.append(f"Under the minimum: {some(under)}.")
    if too_small := [instance.called(place) for place in allocation.is_too_small_to_run.nonzero()[0].tolist()]:
        lines.append(f"Not running, for want of their minimum: {some(too_small)}.")
    if instance.under_minimum == FILL and instance.minimums and not under:
        lines.append("Every minimum is met.")
    return lines


def _why_short(allocation: Allocation, place: int, least: int) -> str:
    instance, lists, limits = allocation.instance, allocation.instance.lists, allocation.limits
    if instance.under_minimum == REPORT:
        return ""
    if instance.under_minimum == CLOSE:
        return " (it must run, since a seat there is fixed or held)"
    applicants = lists.other[lists.start[place] : lists.start[place + 1]].tolist()
    if len(applicants) < least:
        return f" ({f'only {len(applicants):,}' if applicants else 'nobody'} could go there)"
    if limits and (supervisor := limits.of[place]) != NOBODY:
        load = limits.loads(allocation.place[allocation.is_seated])[supervisor]
        if load >= limits.capacity[supervisor]:
            return f" ({limits.names[supervisor]} is at the limit)"
    return " (the others who chose it are needed elsewhere, or have a right to a place that they prefer)"


def overruled(allocation: Allocation) -> list[str]:
    """Return a sentence for each capacity, limit, fixed pair and bar that the allocation does not keep to."""
    instance, limits, rules = allocation.instance, allocation.limits, allocation.instance.rules
    capacity, called = instance.lists.capacity, instance.called
    over = (allocation.loads > capacity).nonzero()[0].tolist()
    lines = [
        f"{called(place)} has {allocation.loads[place]:,}, in {counted(int(capacity[place]), 'seat')}."
        for place in over
    ]
    lines += limits.broken(allocation.place[allocation.is_seated]) if limits else ()
    if rules:
        held = set(zip(allocation.student.tolist(), allocation.place.tolist(), strict=True))
        lines += [
            f"{called(who)} is fixed to {called(where)}." for who, where in rules.fixed if (who, where) not in held
        ]
        barred = (pair for pair in rules.all_barred() if pair in held)
        lines += [f"{called(who)} is barred from {called(where)}." for who, where in barred]
    return lines


def placed_in_words(allocation: Allocation) -> str:
    instance = allocation.instance
    if instance.several_each:
        return f"{allocation.size:,} of {counted(instance.seats_wanted, 'seat')} given"
    return f"{allocation.size:,} of {instance.sides[0].count(instance.seats_wanted)} placed"


def how_placed(allocation: Allocation) -> str:
    """How many are placed, and how many of the seats are the organiser's doing."""
    offered, by_hand = (int((allocation.how == how).sum()) for how in (How.OFFERED, How.BY_HAND))
    placed = placed_in_words(allocation)
    manual = {counted(offered, "offer"): offered, f"{counted(by_hand, 'move')} by hand": by_hand}
    if parts := [words for words, count in manual.items() if count]:
        return f"{placed}, with {joined(parts)}."
    return f"{placed}."


def objections_in_words(allocation: Allocation) -> list[str]:
    lists, names = allocation.instance.written, allocation.instance.names
    return [
        f"{names[lists.owner[pair]]} and {names[lists.other[pair]]} would both rather be together."
        for pair in objections(allocation).tolist()
    ]
