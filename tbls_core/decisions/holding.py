"""Working out which seats can stay after a change: the manual ones always, and the others where there is room."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from tbls_core.decisions.state import State
from tbls_core.model.allocation import Allocation
from tbls_core.model.edits import Pair
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints, pair_numbers

_UNRANKED = 2**30  # worse than any real rank


class _Holder(NamedTuple):
    """A place or a supervisor: either takes only so many students."""

    places: tuple[str, ...]
    capacity: int


class Holding:
    """Works out which seats of an earlier allocation can stay, given the present instance and decisions.

    ``before`` is the allocation that the organiser last saw. The seats of ``preferred``, if it is given, come first.
    The results are the attributes. ``capacities`` and ``limits`` hold, by name, those of the places and supervisors
    that must be raised for the held seats to fit.
    """

    def __init__(
        self, instance: Instance, state: State, before: Allocation | None, preferred: Allocation | None = None
    ) -> None:
        self._instance, self._state = instance, state
        students, places = instance.numbers
        self.manual = [
            seat for seat in state.manual if seat.student in students and (seat.place is None or seat.place in places)
        ]
        self._manual_pairs = [(seat.student, seat.place) for seat in self.manual if seat.place is not None]
        given_up = ((seat.student, place) for seat in self.manual for place in seat.instead_of or () if place in places)
        self.given_up = tuple(dict.fromkeys(given_up))
        # For a student with one seat, a manual seat stands in place of a fixed one.
        single_seat_students = {seat.student for seat in self.manual if instance.left_capacities[seat.student] <= 1}
        taken = {*self._manual_pairs, *self.given_up}
        fixed = ((student, place) for student, place in instance.rules_by_name().get("fixed", ()))
        self._fixed = [pair for pair in fixed if pair[0] not in single_seat_students and pair not in taken]
        self._already_decided = taken | set(self._fixed)

        self._preferred = dict.fromkeys(self._still_possible(preferred) if preferred else ())
        earlier = self._preferred | dict.fromkeys(self._still_possible(before) if before else ())
        self.overfull: set[str] = set()  # students with more manual and fixed seats than they take
        self.staying = self._within_the_students_capacities(list(earlier))  # neither manual nor fixed
        self.crowded: set[str] = set()  # places at which there is less room than the seats before need
        self.capacities = self._make_room(_places, before, self._rank_at_the_place)
        self.limits = self._make_room(_supervisors, before, self._rank_with_the_supervisor)

    def held(self, everyone: bool) -> tuple[Pair, ...]:
        """Return the pairs that the method may not change: the manual ones and, with ``everyone``, all that stay."""
        return (*self._manual_pairs, *self.staying) if everyone else tuple(self._manual_pairs)

    @property
    def unplaced(self) -> tuple[str, ...]:
        """A student's name for each seat that was moved by hand to no place."""
        return tuple(seat.student for seat in self.manual if seat.place is None)

    def _still_possible(self, earlier: Allocation) -> list[Pair]:
        """Return the seats that the method gave in ``earlier``, unless they are now barred or no longer chosen."""
        instance, (students, places) = self._instance, self._instance.numbers
        seats = [
            (student, place)
            for student, place, how in earlier.seats
            if student in students
            and place in places
            and (student, place) not in self._already_decided
            and not how.is_manual
        ]
        barred = set(instance.rules.all_barred()) if instance.rules else set()
        no_longer_chosen = _chosen(earlier.instance, seats) - _chosen(instance, seats)
        return [
            (student, place)
            for student, place in seats
            if (student, place) not in no_longer_chosen and (students[student], places[place]) not in barred
        ]

    def _within_the_students_capacities(self, pairs: list[Pair]) -> list[Pair]:
        """Return as many of each student's pairs as they have room for, taking the first. Also sets ``overfull``."""
        room = Counter(self._instance.left_capacities)
        room.subtract(seat.student for seat in self.manual)
        room.subtract(student for student, _ in self._fixed)
        self.overfull = {seat.student for seat in self.manual if room[seat.student] < 0}
        staying = []
        for student, place in pairs:
            if room[student] > 0:
                room[student] -= 1
                staying.append((student, place))
        return staying

    def _make_room(
        self,
        holders_of: Callable[[Instance], dict[str, _Holder]],
        before: Allocation | None,
        ranks_of: Callable[[list[Pair]], Mapping[Pair, int]],
    ) -> dict[str, int]:
        """Drop from ``staying`` those for whom there is no room. Returns the capacities that must be raised.

        A holder that the organiser put over its capacity stays over it until someone leaves.
        """
        holders, earlier = holders_of(self._instance), holders_of(before.instance) if before else {}
        manual, fixed, staying = (
            _by_holder(holders, pairs) for pairs in (self._manual_pairs, self._fixed, self.staying)
        )
        pairs_before = _by_holder(earlier, before.pairs if before else ())
        raised: dict[str, int] = {}
        seats_to_share: dict[str, int] = {}  # by overfull holder: the seats left for those who are not sure of one
        for name, (places, capacity) in holders.items():
            allowed_excess = max(len(pairs_before[name]) - earlier[name].capacity, 0) if name in earlier else 0
            is_no_smaller = name in earlier and earlier[name].capacity <= capacity
            if not (self._state.moves_nobody and is_no_smaller):
                allowed_excess = min(allowed_excess, len(manual[name]))
            must_stay = len(manual[name]) + len(fixed[name])
            could_stay = must_stay + len(staying[name])
            room = max(capacity, must_stay, min(could_stay, capacity + allowed_excess))
            if room > capacity:
                raised[name] = room
            if could_stay > capacity + allowed_excess:
                self.crowded.update(places)
            if could_stay > room:
                seats_to_share[name] = room - must_stay
        if seats_to_share:
            ranks = ranks_of([pair for name in seats_to_share for pair in staying[name]])

            def priority(pair: Pair) -> tuple[bool, int, bytes]:
                return pair not in self._preferred, ranks.get(pair, _UNRANKED), self._ticket(pair[0])

            leaving = {
                pair for name, room in seats_to_share.items() for pair in sorted(staying[name], key=priority)[room:]
            }
            self.staying = [pair for pair in self.staying if pair not in leaving]
        return raised

    def _ticket(self, student: str) -> bytes:
        """Return the student's number in a lottery, so that a tie is not settled by the order of the file."""
        return blake2b(ascii((self._state.settings.seed, student)).encode(), digest_size=8).digest()

    def _rank_at_the_place(self, pairs: list[Pair]) -> dict[Pair, int]:
        instance = self._instance
        numbered = zip(pairs, _numbers(instance, pairs).tolist(), strict=True)
        return {pair: int(instance.standing[number]) for pair, number in numbered if number != NOBODY}

    def _rank_with_the_supervisor(self, pairs: list[Pair]) -> dict[Pair, int]:
        instance, ranks = self._instance, dict[Pair, int]()
        for supervisor in instance.rules.supervisors if instance.rules else ():
            places = {instance.names[place] for place in supervisor.places}
            order = {instance.left[student]: rank for rank, tie in enumerate(supervisor.order) for student in tie}
            for student in np.flatnonzero(instance.gave_no_choices).tolist():
                order[instance.left[student]] = len(supervisor.order)
            ranks |= {(name, place): order[name] for name, place in pairs if place in places and name in order}
        return ranks


def _numbers(instance: Instance, pairs: Sequence[Pair]) -> Ints:
    """Return each pair's number in the lists as written, or NOBODY."""
    students, places = instance.numbers
    ends = np.array([(students[student], places[place]) for student, place in pairs], np.int64).reshape(-1, 2)
    return pair_numbers(instance.written, ends[:, 0], ends[:, 1])


def _chosen(instance: Instance, pairs: Sequence[Pair]) -> set[Pair]:
    """Those of the pairs in which the student listed the place, whether or not the place lists the student."""
    students, places = instance.numbers
    chosen = {pair for pair, number in zip(pairs, _numbers(instance, pairs).tolist(), strict=True) if number != NOBODY}
    if len(chosen) < len(pairs):
        one_sided = set(map(tuple, instance.dropped[:, :2].tolist()))
        chosen.update(pair for pair in pairs if (students[pair[0]], places[pair[1]]) in one_sided)
    return chosen


def _places(instance: Instance) -> dict[str, _Holder]:
    return {name: _Holder((name,), seats) for name, seats in instance.capacities.items()}


def _supervisors(instance: Instance) -> dict[str, _Holder]:
    return {
        supervisor.name: _Holder(tuple(instance.names[place] for place in supervisor.places), supervisor.capacity)
        for supervisor in (instance.rules.supervisors if instance.rules else ())
        if supervisor.capacity is not None
    }


def _by_holder(holders: Mapping[str, _Holder], pairs: Iterable[Pair]) -> dict[str, list[Pair]]:
    holder_of = {place: name for name, holder in holders.items() for place in holder.places}
    grouped = defaultdict(list)
    for student, place in pairs:
        if place in holder_of:
            grouped[holder_of[place]].append((student, place))
    return grouped
