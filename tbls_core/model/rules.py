"""House rules: fixed and barred pairs, minimum sizes, and supervisors' limits over several places.

Fixed and barred pairs are worked into the lists, so that every algorithm obeys them. Agents are given by number.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, nobody, ranked_lists

RULES_VERSION = 2  # of a file that has any
RULE_KEYS = ("fixed", "barred", "minimums", "supervisors")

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
    rank: Ints  # by pair: the student's in the supervisor's order; 0 if she is fixed, or there is no supervisor

    def loads(self, places: Ints) -> Ints:
        """By supervisor, for the place of each student who has one."""
        return np.bincount(self.of[places] + 1, minlength=len(self.names) + 1)[1:]

    def broken(self, places: Ints) -> tuple[str, ...]:
        loads = zip(self.names, self.loads(places).tolist(), self.capacity.tolist(), strict=True)
        return tuple(f"{name} has {load:,}, over a limit of {most:,}." for name, load, most in loads if load > most)


@dataclass(frozen=True, eq=False)
class Rules:
    written: Lists  # as they were before any rule
    fixed: Pairs = ()
    barred: Pairs = ()
    barred_from: Pairs = ()  # a student, and a position in ``supervisors``
    minimums: Pairs = ()  # a place, and a number
    supervisors: tuple[Supervisor, ...] = ()

    def all_barred(self) -> Pairs:
        wider = [(student, place) for student, at in self.barred_from for place in self.supervisors[at].places]
        return (*self.barred, *wider)

    def is_barred(self, lists: Lists) -> Flags:
        """By pair."""
        return _among(lists, self.all_barred())

    def in_force(self) -> Lists:
        """A fixed student lists only her place, which gives her rank 0. All other ranks stay as they were written."""
        lists, count = self.written, self.written.pair_count
        if not (self.fixed or self.barred or self.barred_from):
            return lists
        students, places = np.array(self.fixed, np.int64).reshape(-1, 2).T
        kept = np.flatnonzero(~self.is_barred(lists) & ~np.isin(lists.owner[:count], students))
        ranks = np.ones(lists.left_count, np.int64)
        np.maximum.at(ranks, lists.owner[:count], lists.rank[:count])
        ranks += 1  # for a place that she did not list
        listed = np.flatnonzero(_among(lists, self.fixed))
        ranks[lists.owner[listed]] = lists.rank[listed]
        return ranked_lists(
            lists.left_count,
            lists.capacity[lists.left_count :],
            np.concatenate([lists.owner[kept], students]),
            np.concatenate([lists.other[kept], places]) - lists.left_count,
            np.concatenate([lists.rank[kept], ranks[students]]),
            np.concatenate([lists.rank[lists.twin[kept]], 0 * students]),
            np.concatenate([lists.twin[kept], students]),
        )

    def limits_on(self, lists: Lists) -> Limits | None:
        binding = [each for each in self.supervisors if can_bind(each.capacity, each.places, lists)]
        if not binding:
            return None
        of, count = nobody(len(lists.capacity)), lists.pair_count
        for at, each in enumerate(binding):
            of[list(each.places)] = at
        fixed = {student for student, _ in self.fixed}
        ranks = {
            (at, student): rank
            for at, each in enumerate(binding)
            for rank, tie in enumerate(each.order, 1)
            for student in tie
            if student not in fixed
        }
        keys = zip(of[lists.other[:count]].tolist(), lists.owner[:count].tolist(), strict=True)
        rank = np.array([ranks.get(key, 0) for key in keys], np.int32)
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
            "supervisors": {each.name: about(each) for each in self.supervisors},
        }
        return {key: value for key, value in data.items() if value}


def can_bind(capacity: int | None, places: tuple[int, ...], lists: Lists) -> bool:
    return capacity is not None and capacity < int(lists.capacity[list(places)].sum())


def pair_numbers(lists: Lists, students: Ints, places: Ints) -> Ints:
    """For each student and place, the number of their pair, or NOBODY. No student may come twice."""
    wanted, found, count = nobody(lists.left_count), nobody(lists.left_count), lists.pair_count
    wanted[students] = places
    pairs = np.flatnonzero(wanted[lists.owner[:count]] == lists.other[:count])
    found[lists.owner[pairs]] = pairs
    return np.where(places == NOBODY, NOBODY, found[students])


def _among(lists: Lists, pairs: Pairs) -> Flags:
    width, count = len(lists.capacity), lists.pair_count
    keys = lists.owner[:count].astype(np.int64) * width + lists.other[:count]
    return np.isin(keys, [student * width + place for student, place in pairs])
