"""Filling the empty seats that someone would rather have, and is free to take."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tbls_core.flows.assignment import Steps
from tbls_core.flows.flow import capacities_of, parents_of
from tbls_core.model.lists import NOBODY, Ints, Lists, loads_of
from tbls_core.model.problem import Problem

_PAUSE_EVERY = 2000  # places and supervisors


class _Move(NamedTuple):
    standing: int
    taken: int
    given_up: int  # or NOBODY


def without_waste(problem: Problem, matching: Ints) -> Steps[Ints | None]:
    """A stable matching that is no smaller, no shorter of the minimums and no worse for any student, or None.

    It is meant for a matching that passes nobody over, and then seldom fails.
    """
    if problem.is_stable(matching):
        return matching
    if problem.has_only_capacities:
        return None
    seating, has_moved = _Seating(problem, matching), True
    while has_moved:
        has_moved = False
        for at, places in enumerate(seating.groups):
            while move := min(filter(None, map(seating.first_in_line, places)), default=None):
                seating.make(move)
                has_moved = True
            if at % _PAUSE_EVERY == _PAUSE_EVERY - 1:
                yield
    mended = np.array(sorted(pair for held in seating.held for pair in held), np.int64)
    return mended if problem.is_stable(mended) else None


class _Seating:
    def __init__(self, problem: Problem, matching: Ints) -> None:
        lists, parent = problem.lists, parents_of(problem)
        views: list[Any] = [array.data for array in lists[2:]]  # whose items are read faster
        self._lists = Lists(lists.left_count, lists.pair_count, *views)
        self._standing, self._least = problem.standing.data, problem.least.tolist()
        self._parent, self._may_close = parent.tolist(), problem.may_close.tolist()
        self._load = loads_of(lists, matching).tolist()
        room = capacities_of(problem)
        room[: len(self._load)] -= self._load
        room -= np.bincount(parent[lists.other[matching]], minlength=len(parent))
        room[-1] = lists.pair_count + 1  # the root's
        self._room = room.tolist()

        self.held: list[set[int]] = [set() for _ in range(lists.left_count)]
        for pair in matching.tolist():
            self.held[self._lists.owner[pair]].add(pair)
        # A supervisor's places go together, so that the student whom it ranks best comes first.
        groups: dict[int, list[int]] = {}
        for place in range(lists.left_count, len(self._load)):
            is_alone = self._parent[place] == len(parent) - 1
            groups.setdefault(place if is_alone else self._parent[place], []).append(place)
        self.groups = list(groups.values())

    def first_in_line(self, place: int) -> _Move | None:
        """Only the best of those who want an empty seat may have it. If they are needed elsewhere, it stays empty."""
        if self._room[place] <= 0 or (self._may_close[place] and not self._load[place]):
            return None
        lists = self._lists
        entry, end = lists.start[place], lists.start[place + 1]
        while entry < end:
            pair = lists.twin[entry]
            if self._is_wanted(pair):
                end = lists.tie_end[entry]
                for given_up in self._ways_to_take(pair):
                    return _Move(self._standing[pair], pair, given_up)
            entry += 1
        return None

    def _is_wanted(self, pair: int) -> bool:
        student = self._lists.owner[pair]
        held = self.held[student]
        return pair not in held and (self._room[student] > 0 or max(held, default=NOBODY) >= self._lists.tie_end[pair])

    def _ways_to_take(self, pair: int) -> Iterator[int]:
        """What the student could give up for it, the least loss first."""
        lists, student = self._lists, self._lists.owner[pair]
        parent = self._parent[lists.other[pair]]
        if self._room[student] > 0 and self._room[parent] > 0:
            yield NOBODY
        for worse in sorted((held for held in self.held[student] if held >= lists.tie_end[pair]), reverse=True):
            place = lists.other[worse]
            if self._load[place] > self._least[place] and (self._room[parent] > 0 or self._parent[place] == parent):
                yield worse

    def make(self, move: _Move) -> None:
        for pair, change in ((move.given_up, -1), (move.taken, 1)):
            if pair != NOBODY:
                student, place = self._lists.owner[pair], self._lists.other[pair]
                self.held[student] ^= {pair}
                self._load[place] += change
                for node in (student, place, self._parent[place]):
                    self._room[node] -= change
