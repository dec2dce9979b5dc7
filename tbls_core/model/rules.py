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
    name: str
    capacity: int | None  # None: no limit
    places: tuple[int, ...]
    order: Order
    own_order: bool  # it cannot be had from her places' lists, and so is saved


class Limits(NamedTuple):
    """The supervisors whose places have more seats than they may fill."""

    names: tuple[str, ...]
    capacity: Ints
    of: Ints  # by agent: a place's supervisor, or NOBODY
    rank: Ints  # by pair: the student's in the supervisor's order; 0 if the pair is fixed, or there is no supervisor

    def loads(self, places: Ints) -> Ints:
        """By supervisor, given the place of each pair."""
        return np.bincount(self.of[places] + 1, minlength=len(self.names) + 1)[1:]

    def broken(self, places: Ints) -> tuple[str, ...]:
        loads = zip(self.names, self.loads(places).tolist(), self.capacity.tolist(), strict=True)
        return tuple(f"{name} has {load:,}, over a limit of {most:,}." for name, load, most in loads if load > most)


class Minimums(NamedTuple):
    """Those that are enforced. A place *needs* its students while it is at or under its minimum."""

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
        """Return the ranks, raised above all others where the student at that position gave no choices."""
        if not self.gave_no_choices:
            return ranks
        return np.where(np.isin(students, self.gave_no_choices), ranks + ranks.max(initial=0), ranks)

    def all_barred(self) -> Pairs:
        wider = [(student, place) for student, at in self.barred_from for place in self.supervisors[at].places]
        return (*self.barred, *wider)

    def is_barred(self, lists: Lists) -> Flags:
        """By pair."""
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
        students, places = np.array(self.fixed, np.int64).reshape(-1, 2).T
        fixed_seats = np.bincount(students, minlength=len(lists.capacity))
        is_settled = (fixed_seats > 0) & (fixed_seats >= lists.capacity)
        kept = np.flatnonzero(~self.is_barred(lists) & ~_among(lists, self.fixed) & ~is_settled[lists.owner[:count]])

        last_rank = np.ones(lists.left_count, np.int64)
        np.maximum.at(last_rank, lists.owner[:count], left_rank)
        listed = pair_numbers(lists, students, places)
        ranks = np.where(listed == NOBODY, last_rank[students] + 1, np.append(left_rank, 0)[listed])
        pairs = Ranked(
            left=np.concatenate([lists.owner[kept], students]),
            right=np.concatenate([lists.other[kept], places]) - lists.left_count,
            left_rank=np.concatenate([left_rank[kept], ranks]),
            right_rank=np.concatenate([right_rank[kept], zeros(len(students))]),
            left_key=np.concatenate([left_rank[kept], -places]),
        )
        turns = np.concatenate([kept, students]), np.concatenate([lists.twin[kept], students])
        return ranked_lists(lists.left_count, lists.capacity, pairs, *turns).lists

    def minimums_in_force(self) -> Minimums | None:
        """A place with a fixed pair cannot close. One with no seats has no minimum."""
        capacity, least = self.written.capacity, zeros(len(self.written.capacity))
        for place, minimum in self.minimums:
            if capacity[place] and (self.under_minimum == FILL or (self.under_minimum == CLOSE and minimum > 1)):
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
        binding = [each for each in self.supervisors if can_bind(each.capacity, each.places, lists)]
        if not binding:
            return None
        of, count = nobody(len(lists.capacity)), lists.pair_count
        for at, each in enumerate(binding):
            of[list(each.places)] = at
        ranks = {
            (at, student): rank
            for at, each in enumerate(binding)
            for rank, tie in enumerate(each.order, 1)
            for student in tie
        }
        keys = zip(of[lists.other[:count]].tolist(), lists.owner[:count].tolist(), strict=True)
        rank = np.array([ranks.get(key, 0) for key in keys], np.int32)
        rank = self.with_last_those_who_gave_no_choices(rank, lists.owner[:count])
        rank[_among(lists, self.fixed)] = 0
        return Limits(tuple(each.name for each in binding), np.array([each.capacity for each in binding]), of, rank)

    def to_dict(self, names: tuple[str, ...]) -> dict[str, Any]:
        def about(each: Supervisor) -> dict[str, Any]:
            ties = [[names[student] for student in tie] for tie in each.order]
            order = {"preferences": [tie if len(tie) > 1 else tie[0] for tie in ties]} if each.own_order else {}
            return {"capacity": each.capacity, "places": [names[place] for place in each.places], **order}

        data = {
            "fixed": [[names[student], names[place]] for student, place in self.fixed],
            "barred": [[names[student], names[place]] for student, place in self.barred]
            + [[names[student], self.supervisors[at].name] for student, at in self.barred_from],
            "minimums": {names[place]: least for place, least in self.minimums},
            "under_minimum": None if self.under_minimum == REPORT else self.under_minimum,
            "supervisors": {each.name: about(each) for each in self.supervisors},
            "even_sizes": self.even_sizes,
            "gave_no_choices": [names[student] for student in self.gave_no_choices],
        }
        return {key: value for key, value in data.items() if value}


def can_bind(capacity: int | None, places: tuple[int, ...], lists: Lists) -> bool:
    return capacity is not None and capacity < int(lists.capacity[list(places)].sum())


def _among(lists: Lists, pairs: Pairs) -> Flags:
    width, count = len(lists.capacity), lists.pair_count
    keys = lists.owner[:count].astype(np.int64) * width + lists.other[:count]
    return np.isin(keys, [student * width + place for student, place in pairs])
