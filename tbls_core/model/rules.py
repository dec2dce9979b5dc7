"""House rules: fixed and barred pairs, minimum sizes, and supervisors' limits over several places.

Fixed and barred pairs are worked into the lists, so that every algorithm obeys them. So is the rule that students who
gave no choices come last. Agents are given by number.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, Ranked, nobody, pair_numbers, ranked_lists, zeros

RULES_VERSION = 2  # of a file that has any
GENERAL_VERSION = 3  # of a file with capacities on the left, or with any of the GENERAL_RULE_KEYS
GENERAL_RULE_KEYS = ("under_minimum", "even_sizes", "gave_no_choices")
RULE_KEYS = ("fixed", "barred", "minimums", "supervisors", *GENERAL_RULE_KEYS)

REPORT, FILL, CLOSE = "report", "fill", "close"
UNDER_MINIMUM = (REPORT, FILL, CLOSE)

Pairs = tuple[tuple[int, int], ...]
Order = tuple[tuple[int, ...], ...]  # ties of students, best first


class Supervisor(NamedTuple):
    """Someone with a limit over several places, and one order of the students for all of them."""

    name: str
    capacity: int | None  # None: no limit
    places: tuple[int, ...]
    order: Order
    own_order: bool  # the order cannot be worked out from the places' lists, and so is saved


class Limits(NamedTuple):
    """The limits that can bind: those of supervisors whose places have more seats than the limit."""

    names: tuple[str, ...]
    capacity: Ints
    of: Ints  # by agent: a place's supervisor, or NOBODY
    rank: Ints  # by pair: the student's in the supervisor's order; 0 if the pair is fixed, or there is no supervisor

    def loads(self, places: Ints) -> Ints:
        """By supervisor: how many students they have, given the place of each matched pair."""
        # Adding 1 puts the places with no supervisor (NOBODY, which is -1) in a first bin, which is then dropped.
        return np.bincount(self.of[places] + 1, minlength=len(self.names) + 1)[1:]

    def broken(self, places: Ints) -> tuple[str, ...]:
        """Return a sentence for each supervisor who is over their limit, given the place of each matched pair."""
        loads = zip(self.names, self.loads(places).tolist(), self.capacity.tolist(), strict=True)
        return tuple(f"{name} has {load:,}, over a limit of {most:,}." for name, load, most in loads if load > most)


class Minimums(NamedTuple):
    """The minimums that are enforced. A place *needs* its students while it is at or under its minimum."""

    least: Ints  # by agent; 0 for a student, and for a place that needs nobody
    may_close: Flags  # by agent: it has its minimum or nobody. Any other place runs, however short it is

    def shortfall(self, loads: Ints) -> Ints:
        """By agent: the seats that a place which runs is short of its minimum."""
        return np.where(self.may_close & (loads == 0), 0, np.maximum(self.least - loads, 0))


class SizeWishes(NamedTuple):
    """Wishes about the places' sizes. They only choose among matchings that are equal in all else."""

    least: Ints  # by agent: a minimum that is reported and not enforced, or 0
    even: bool  # whether the places are to be as near to one size as can be


@dataclass(frozen=True, eq=False)
class Rules:
    """An instance's rules, by agent number, with the lists that they apply to."""

    written: Lists  # as they were before any rule
    fixed: Pairs = ()
    barred: Pairs = ()
    barred_from: Pairs = ()  # a student, and a position in ``supervisors``
    minimums: Pairs = ()  # a place, and a number
    supervisors: tuple[Supervisor, ...] = ()
    under_minimum: str = REPORT
    even_sizes: bool = False
    gave_no_choices: tuple[int, ...] = ()  # students whose whole list is a last resort

    @property
    def are_empty(self) -> bool:
        """Whether there is no rule at all."""
        has_any = self.fixed or self.barred or self.minimums or self.supervisors or self.gave_no_choices
        return not has_any and not self.even_sizes and self.under_minimum == REPORT

    def with_last_those_who_gave_no_choices(self, ranks: Ints, students: Ints) -> Ints:
        """Return the ranks, changed so that students who gave no choices are ranked worse than all the others.

        ``ranks[i]`` is a rank in a pair of the student ``students[i]``.
        """
        if not self.gave_no_choices:
            return ranks
        return np.where(np.isin(students, self.gave_no_choices), ranks + ranks.max(initial=0), ranks)

    def all_barred(self) -> Pairs:
        """Return every barred pair. A bar from a supervisor counts for each of the supervisor's places."""
        through_supervisors = [
            (student, place) for student, position in self.barred_from for place in self.supervisors[position].places
        ]
        return (*self.barred, *through_supervisors)

    def is_barred(self, lists: Lists) -> Flags:
        """By pair of these lists: whether a rule bars it."""
        return _among(lists, self.all_barred())

    def in_force(self) -> Lists:
        """Return the lists with the rules worked in.

        A fixed pair comes first in its student's list, and has rank 0 in its place's. A student whose seats are all
        fixed lists nothing else. The pairs of a student who gave no choices have ranks, at both ends, after those of
        all other pairs. Other ranks stay as written.
        """
        lists, count = self.written, self.written.pair_count
        if not (self.fixed or self.barred or self.barred_from or self.gave_no_choices):
            return lists
        left_rank = self.with_last_those_who_gave_no_choices(lists.rank[:count], lists.owner[:count])
        right_rank = self.with_last_those_who_gave_no_choices(lists.rank[lists.twin[:count]], lists.owner[:count])
        fixed_students, fixed_places = np.array(self.fixed, np.int64).reshape(-1, 2).T
        fixed_seats = np.bincount(fixed_students, minlength=len(lists.capacity))
        has_only_fixed_seats = (fixed_seats > 0) & (fixed_seats >= lists.capacity)
        # The pairs that stay as they are. The fixed pairs are added after them, whether or not they were listed.
        kept = np.flatnonzero(
            ~self.is_barred(lists) & ~_among(lists, self.fixed) & ~has_only_fixed_seats[lists.owner[:count]]
        )

        # A fixed pair keeps the student's rank for it. If the student did not list it, it is one past their last rank.
        last_rank = np.ones(lists.left_count, np.int64)
        np.maximum.at(last_rank, lists.owner[:count], left_rank)
        listed = pair_numbers(lists, fixed_students, fixed_places)
        fixed_ranks = np.where(listed == NOBODY, last_rank[fixed_students] + 1, np.append(left_rank, 0)[listed])
        pairs = Ranked(
            left=np.concatenate([lists.owner[kept], fixed_students]),
            right=np.concatenate([lists.other[kept], fixed_places]) - lists.left_count,
            left_rank=np.concatenate([left_rank[kept], fixed_ranks]),
            right_rank=np.concatenate([right_rank[kept], zeros(len(fixed_students))]),
            # A negative key puts a fixed pair before all the student's other pairs, and ties it with none.
            left_key=np.concatenate([left_rank[kept], -fixed_places]),
        )
        # These order the pairs within a tie. The kept pairs stay in the order in which they were written.
        left_turn = np.concatenate([kept, fixed_students])
        right_turn = np.concatenate([lists.twin[kept], fixed_students])
        return ranked_lists(lists.left_count, lists.capacity, pairs, left_turn, right_turn).lists

    def minimums_in_force(self) -> Minimums | None:
        """Return the minimums that are enforced, or None if there are none.

        A place with a fixed pair cannot close. A place with no seats has no minimum. Where places are to close, a
        minimum of 1 is left out, since every place has either nobody or at least one student.
        """
        capacity, least = self.written.capacity, zeros(len(self.written.capacity))
        for place, minimum in self.minimums:
            is_enforced = self.under_minimum == FILL or (self.under_minimum == CLOSE and minimum > 1)
            if capacity[place] and is_enforced:
                least[place] = minimum
        may_close = (least > 0) & (self.under_minimum == CLOSE)
        may_close[[place for _, place in self.fixed]] = False
        return Minimums(least, may_close) if least.any() else None

    def size_wishes(self) -> SizeWishes | None:
        """Return the wishes about the places' sizes, or None if there are none."""
        least = zeros(len(self.written.capacity))
        if self.under_minimum == REPORT:
            for place, minimum in self.minimums:
                least[place] = minimum
        return SizeWishes(least, self.even_sizes) if least.any() or self.even_sizes else None

    def limits_on(self, lists: Lists) -> Limits | None:
        """Return the supervisors' limits that can bind on these lists, or None if none can."""
        binding = [
            supervisor for supervisor in self.supervisors if can_bind(supervisor.capacity, supervisor.places, lists)
        ]
        if not binding:
            return None
        supervisor_of, count = nobody(len(lists.capacity)), lists.pair_count
        for position, supervisor in enumerate(binding):
            supervisor_of[list(supervisor.places)] = position
        ranks = {
            (position, student): rank
            for position, supervisor in enumerate(binding)
            for rank, tie in enumerate(supervisor.order, 1)
            for student in tie
        }
        keys = zip(supervisor_of[lists.other[:count]].tolist(), lists.owner[:count].tolist(), strict=True)
        rank = np.array([ranks.get(key, 0) for key in keys], np.int32)
        rank = self.with_last_those_who_gave_no_choices(rank, lists.owner[:count])
        rank[_among(lists, self.fixed)] = 0
        names = tuple(supervisor.name for supervisor in binding)
        return Limits(names, np.array([supervisor.capacity for supervisor in binding]), supervisor_of, rank)

    def to_dict(self, names: tuple[str, ...]) -> dict[str, Any]:
        """Return the rules that are set, as the JSON format has them. ``names`` is by agent."""

        def supervisor_to_dict(supervisor: Supervisor) -> dict[str, Any]:
            ties = [[names[student] for student in tie] for tie in supervisor.order]
            order = {"preferences": [tie if len(tie) > 1 else tie[0] for tie in ties]} if supervisor.own_order else {}
            return {"capacity": supervisor.capacity, "places": [names[place] for place in supervisor.places], **order}

        data = {
            "fixed": [[names[student], names[place]] for student, place in self.fixed],
            "barred": [[names[student], names[place]] for student, place in self.barred]
            + [[names[student], self.supervisors[position].name] for student, position in self.barred_from],
            "minimums": {names[place]: least for place, least in self.minimums},
            "under_minimum": None if self.under_minimum == REPORT else self.under_minimum,
            "supervisors": {supervisor.name: supervisor_to_dict(supervisor) for supervisor in self.supervisors},
            "even_sizes": self.even_sizes,
            "gave_no_choices": [names[student] for student in self.gave_no_choices],
        }
        return {key: value for key, value in data.items() if value}


def can_bind(capacity: int | None, places: tuple[int, ...], lists: Lists) -> bool:
    """Whether a supervisor's limit is lower than the seats of their places, and so can make a difference."""
    return capacity is not None and capacity < int(lists.capacity[list(places)].sum())


def _among(lists: Lists, pairs: Pairs) -> Flags:
    """By pair of the lists: whether it is one of these (student, place) pairs."""
    width, count = len(lists.capacity), lists.pair_count
    keys = lists.owner[:count].astype(np.int64) * width + lists.other[:count]
    return np.isin(keys, [student * width + place for student, place in pairs])
