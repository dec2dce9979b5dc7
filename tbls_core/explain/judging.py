"""Judging an allocation from a table in which some seats are marked as offers or moves by hand."""

from collections import Counter
from collections.abc import Sequence

from tbls_core.model.allocation import Allocation, ManualSeat, Seat
from tbls_core.model.checker import check
from tbls_core.model.edits import Pair
from tbls_core.model.errors import shown
from tbls_core.model.instance import Instance


def faults_of(instance: Instance, couples: Sequence[Pair], manual: Sequence[Seat]) -> list[str]:
    """Return the reasons why these pairs are not an allocation at all. The list is empty if they are one.

    ``manual`` marks those of the ``couples`` that need not be on a list, or within a place's capacity.
    """
    manual_pairs = {(student, place) for student, place, _ in manual}
    faults = list(check(instance, [pair for pair in couples if pair not in manual_pairs]).faults)
    seats, manual_seats = Counter(student for student, _ in couples), Counter(seat.student for seat in manual)
    for student, manual_count in manual_seats.items():
        if seats[student] > max(instance.left_capacities[student], manual_count):
            faults.append(f"{student} has {seats[student]:,} seats.")
    unknown_places = (place for _, place, _ in manual if place is not None and place not in instance.capacities)
    return faults + [f"{shown(place)} is not one of the {instance.sides[1].many}." for place in unknown_places]


def with_manual_seats(instance: Instance, couples: Sequence[Pair], manual: Sequence[Seat]) -> Allocation:
    """Return the allocation of these pairs, with the ``manual`` seats marked as such."""
    return Allocation.of(instance, couples).after(ManualSeat(*seat, instead_of=()) for seat in manual)
