"""Listing every stable matching of a small instance.

This is a backtracking search. It tries each option of one student in turn, and after every choice strikes out the
options that stability then forbids.
"""

from collections.abc import Iterator

import numpy as np

from tbls_core.model.checker import KINDS
from tbls_core.model.errors import InputError, require_choice
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints

_MAX_STUDENTS = 60
# An agent's attitude to a change of partner. Without _LOSES, the sum of two attitudes is how many of the two gain.
_GAINS, _INDIFFERENT, _LOSES = 1, 0, -1

Options = list[list[int]]  # by student: the pairs that it may still have, best first, and then perhaps NOBODY


class TooManyError(InputError):
    """The listing has used up the effort that it was allowed."""


def stable_matchings(instance: Instance, kind: str = "weak") -> Iterator[list[tuple[str, str]]]:
    """Yield each stable matching of the instance, as a list of (left name, right name).

    ``kind`` is ``"weak"``, ``"strong"`` or ``"super"``. The matchings are found one at a time, as they are asked for.
    With many ties, even a dozen agents on each side can have millions.

    Raises ``ValueError`` at once for another ``kind``, for more than 60 agents on the left, and for an instance with
    supervisors' limits, enforced minimums or capacities on the left. Raises ``TypeError`` if it is not an ``Instance``.

    >>> instance = Instance.from_dict({"left": {"a": [["X", "Y"]], "b": ["X"]},
    ...                                "right": {"X": [["a", "b"]], "Y": ["a"]}})
    >>> list(stable_matchings(instance))
    [[('a', 'X')], [('a', 'Y'), ('b', 'X')]]
    >>> list(stable_matchings(instance, "strong")), list(stable_matchings(instance, "super"))
    ([[('a', 'Y'), ('b', 'X')]], [])
    """
    if not isinstance(instance, Instance):
        raise TypeError(f"stable_matchings() takes an Instance, not {type(instance).__name__}.")
    lists, names = instance.lists, instance.names
    return (
        [(names[lists.owner[pair]], names[lists.other[pair]]) for pair in matching]
        for matching in stable_pairs(instance, kind)
    )


def stable_pairs(instance: Instance, kind: str = "weak", effort: float = np.inf) -> Iterator[Ints]:
    """As ``stable_matchings``, but each matching is an array of pair numbers.

    The iterator raises ``TooManyError`` once it has examined more than ``effort`` pairs.
    """
    require_choice("The kind of stability", kind, KINDS)
    if len(instance.left) > _MAX_STUDENTS:
        many = instance.sides[0].many
        raise InputError(
            f"All the stable matchings can be listed for up to {_MAX_STUDENTS} {many}, and here there are "
            f"{len(instance.left):,}. Their number can grow exponentially."
        )
    if instance.limits:
        raise InputError("The stable matchings cannot be listed under supervisors' limits.")
    if instance.minimums:
        raise InputError("The stable matchings cannot be listed where minimums are enforced.")
    if instance.has_left_capacities:
        raise InputError(f"The stable matchings are listed only if the {instance.sides[0].many} take one partner each.")
    start = instance.lists.start.tolist()
    all_options = [[*range(start[student], start[student + 1]), NOBODY] for student in range(len(instance.left))]
    return _Search(instance, KINDS[kind], effort).matchings_within(all_options)


class _Search:
    """The backtracking search. It works on Python's lists, whose items are read faster than an array's."""

    def __init__(self, instance: Instance, gainers_to_block: int, effort: float) -> None:
        lists = instance.lists
        self._gainers_to_block = gainers_to_block  # how many of its two agents must gain, for a pair to block
        self._effort_left = effort
        self._student_of = lists.owner.tolist()  # by pair
        self._capacity = lists.capacity.tolist()  # by agent
        # By pair. The extra item at the end is the one at index NOBODY: to be free is worse than any rank.
        self._students_rank = [*lists.rank[: lists.pair_count].tolist(), len(instance.names) + 1]
        self._places_rank = lists.rank[lists.twin[: lists.pair_count]].tolist()
        # By place: its pairs, best first.
        self._pairs_of = {
            place: lists.twin[lists.start[place] : lists.start[place + 1]].tolist()
            for place in range(lists.left_count, len(instance.names))
        }

    def matchings_within(self, options: Options) -> Iterator[Ints]:
        """Yield every stable matching in which each student has one of its options."""
        if not self._narrow(options):
            return
        undecided = [student for student, own in enumerate(options) if len(own) > 1]
        if not undecided:
            yield np.array([pair for (pair,) in options if pair != NOBODY], dtype=np.int64)
            return
        student = min(undecided, key=lambda student: len(options[student]))
        for option in options[student]:
            yield from self.matchings_within([*options[:student], [option], *options[student + 1 :]])

    def _narrow(self, options: Options) -> bool:
        """Strike out options until no more can be. Returns False if no stable matching is left.

        Other branches of the search share the students' lists of options, so those are replaced and never changed.
        """
        while True:
            self._effort_left -= len(self._students_rank)
            if self._effort_left < 0:
                raise TooManyError("There are too many possibilities to go through.")
            count_before = sum(map(len, options))
            if not all(self._narrow_at(place, options) for place in self._pairs_of):
                return False
            if sum(map(len, options)) == count_before:
                return True

    def _narrow_at(self, place: int, options: Options) -> bool:
        """Strike out what would overfill this place, or let one of its pairs block. Returns False at a dead end."""
        student_of, capacity = self._student_of, self._capacity[place]
        students_rank, places_rank = self._students_rank, self._places_rank
        possible = [pair for pair in self._pairs_of[place] if pair in options[student_of[pair]]]
        certain = [pair for pair in possible if len(options[student_of[pair]]) == 1]
        if len(certain) > capacity:
            return False
        if len(certain) == capacity:
            for pair in possible:
                if pair not in certain:
                    self._strike_out(pair, options)
            possible = certain
        if capacity == 0:
            return True

        for pair in self._pairs_of[place]:
            student, rank = student_of[pair], students_rank[pair]
            rivals = [rival for rival in possible if rival != pair]

            # If the place would take the student however it is filled, the student cannot have anything that it
            # would leave for the place.
            places_attitude = self._least_keen_attitude(pair, rivals, certain, capacity)
            worst_option = options[student][-1]
            if places_attitude != _LOSES and students_rank[worst_option] >= rank:
                options[student] = [
                    option
                    for option in options[student]
                    if option == pair or not self._blocks(_attitude(rank, students_rank[option]), places_attitude)
                ]
                if not options[student]:
                    return False

            # If the student cannot have the place, and would come whatever else it gets, the place cannot have any
            # rival whom it would drop for the student.
            if pair in options[student]:
                continue
            best_option = options[student][0]
            students_attitude = _attitude(rank, students_rank[best_option])
            if students_attitude == _LOSES:
                continue
            for rival in rivals:
                if self._blocks(students_attitude, _attitude(places_rank[pair], places_rank[rival])):
                    self._strike_out(rival, options)
                    if not options[student_of[rival]]:
                        return False
        return True

    def _least_keen_attitude(self, pair: int, rivals: list[int], certain: list[int], capacity: int) -> int:
        """The place's attitude to the pair if it is filled with the best rivals that it could get."""
        if len(rivals) < capacity:
            return _GAINS
        worst_rank = self._places_rank[rivals[capacity - 1]]
        if certain and certain[-1] != pair:  # the place must take this one, however badly it is ranked
            worst_rank = max(worst_rank, self._places_rank[certain[-1]])
        return _attitude(self._places_rank[pair], worst_rank)

    def _strike_out(self, pair: int, options: Options) -> None:
        student = self._student_of[pair]
        options[student] = [option for option in options[student] if option != pair]

    def _blocks(self, one_attitude: int, other_attitude: int) -> bool:
        """Whether two agents with these attitudes to each other block, under this search's kind of stability."""
        return _LOSES not in (one_attitude, other_attitude) and one_attitude + other_attitude >= self._gainers_to_block


def _attitude(offered_rank: int, held_rank: int) -> int:
    if offered_rank < held_rank:
        return _GAINS
    return _INDIFFERENT if offered_rank == held_rank else _LOSES
