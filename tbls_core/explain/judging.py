"""Judging an allocation from a table in which some seats are marked as offers or moves by hand."""

from collections import Counter
from collections.abc import Mapping, Sequence

from tbls_core.model.allocation import Allocation, How, Seat
from tbls_core.model.checker import check
from tbls_core.model.edits import Pair
from tbls_core.model.errors import shown
from tbls_core.model.instance import Instance


def faults_of(instance: Instance, couples: Sequence[Pair], manual: Mapping[str, How]) -> list[str]:
    """Why this is no allocation at all. A manual seat need not be on a list, or within a capacity."""
    faults = list(check(instance, [pair for pair in couples if pair[0] not in manual]).faults)
    counts = Counter(student for student, _ in couples)
    faults += [f"{student} has {counts[student]:,} seats." for student in manual if counts[student] > 1]
    faults += [
        f"{shown(place)} is not one of the {instance.sides[1].many}."
        for student, place in couples
        if student in manual and place not in instance.capacities
    ]
    return faults


def with_manual_seats(instance: Instance, couples: Sequence[Pair], manual: Mapping[str, How]) -> Allocation:
    places = dict(couples)
    return Allocation.of(instance, couples).after(Seat(name, places.get(name), how) for name, how in manual.items())
