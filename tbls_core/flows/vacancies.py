"""Filling wasted seats. An empty seat is wasted if a student would rather have it and is free to go."""

from typing import Any, NamedTuple

import numpy as np

from tbls_core.flows.assignment import Steps
from tbls_core.flows.flow import capacities_of, parents_of
from tbls_core.model.lists import NOBODY, Ints, Lists, loads_of
from tbls_core.model.problem import Problem

_PAUSE_EVERY = 2000  # groups of places


class _Move(NamedTuple):
    """A student takes an empty seat. Moves sort by ``standing``, so the best ranked student's comes first."""

    standing: int  # how the place, or its supervisor, ranks the student
    taken: int  # a pair
    given_up: int  # a pair, or NOBODY if the student had room


def without_waste(problem: Problem, matching: Ints) -> Steps[Ints | None]:
    """Move students into wasted seats. Returns the resulting matching if it is stable, and otherwise ``None``.

    The result is no smaller, no further short of the minimums, and no worse for any student. This is meant for a
    matching that passes nobody over (see ``cutoffs.py``), and then seldom fails.
    """
    if problem.is_stable(matching):
        return matching
    if problem.has_only_capacities:
        return None
    seating = _Seating(problem, matching)
    someone_moved = True
    while someone_moved:
        someone_moved = False
        for count, places in enumerate(seating.groups, 1):
            while move := seating.best_move_into(places):
                seating.make(move)
                someone_moved = True
            if count % _PAUSE_EVERY == 0:
                yield
    mended = np.array(sorted(pair for pairs in seating.held for pair in pairs), np.int64)
    return mended if problem.is_stable(mended) else None


class _Seating:
    """A matching that is changed one move at a time.

    This is plain Python, which reads single items faster from lists and memory views than from NumPy's arrays.
    """

    def __init__(self, problem: Problem, matching: Ints) -> None:
        lists, parent = problem.lists, parents_of(problem)
        root = len(parent) - 1
        _, _, *arrays = lists
        views: list[Any] = [array.data for array in arrays]
        self._lists = Lists(lists.left_count, lists.pair_count, *views)
        self._standing = problem.standing.data  # by pair
        self._minimum = problem.least.tolist()  # by agent
        self._may_close = problem.may_close.tolist()  # by agent
        self._load = loads_of(lists, matching).tolist()  # by agent
        self._parent = parent.tolist()  # by node
        room = capacities_of(problem)
        room[: len(self._load)] -= self._load
        room -= np.bincount(parent[lists.other[matching]], minlength=len(parent))
        room[root] = lists.pair_count + 1  # so that it never runs out
        self._room = room.tolist()  # by node: its empty seats

        self.held: list[set[int]] = [set() for _ in range(lists.left_count)]  # by student: its pairs
        for pair in matching.tolist():
            self.held[self._lists.owner[pair]].add(pair)
        # A supervisor's places form one group, so that the student whom it ranks best comes first. Any other place is a
        # group by itself.
        groups: dict[int, list[int]] = {}
        for place in range(lists.left_count, len(self._load)):
            has_supervisor = self._parent[place] != root
            groups.setdefault(self._parent[place] if has_supervisor else place, []).append(place)
        self.groups = list(groups.values())

    def best_move_into(self, places: list[int]) -> _Move | None:
        """The move of the best ranked student who may take an empty seat at one of these places, if there is one."""
        moves = [move for place in places if (move := self._move_into(place))]
        return min(moves, default=None)

    def _move_into(self, place: int) -> _Move | None:
        """A move by one of the best students who want an empty seat here. If none of those can go, it stays empty."""
        is_closed = self._may_close[place] and self._load[place] == 0
        if self._room[place] <= 0 or is_closed:
            return None
        lists = self._lists
        entry, end = lists.start[place], lists.start[place + 1]
        while entry < end:
            pair = lists.twin[entry]
            if self._is_wanted(pair):
                end = lists.tie_end[entry]  # nobody below this tie may have the seat
                if move := self._move_to_take(pair):
                    return move
            entry += 1
        return None

    def _is_wanted(self, pair: int) -> bool:
        """Whether the pair's student lacks it, and has room or holds a worse pair."""
        student = self._lists.owner[pair]
        held = self.held[student]
        return pair not in held and (self._room[student] > 0 or max(held, default=NOBODY) >= self._lists.tie_end[pair])

    def _move_to_take(self, pair: int) -> _Move | None:
        """The move by which the student takes the pair and gives up the least, if the limits and minimums allow one."""
        lists, student = self._lists, self._lists.owner[pair]
        parent = self._parent[lists.other[pair]]
        if self._room[student] > 0 and self._room[parent] > 0:
            return _Move(self._standing[pair], pair, NOBODY)
        worse_pairs = [held for held in self.held[student] if held >= lists.tie_end[pair]]
        for given_up in sorted(worse_pairs, reverse=True):
            old_place = lists.other[given_up]
            is_needed_there = self._load[old_place] <= self._minimum[old_place]
            keeps_within_limit = self._room[parent] > 0 or self._parent[old_place] == parent
            if keeps_within_limit and not is_needed_there:
                return _Move(self._standing[pair], pair, given_up)
        return None

    def make(self, move: _Move) -> None:
        """Apply a move to the matching."""
        held = self.held[self._lists.owner[move.taken]]
        if move.given_up != NOBODY:
            held.remove(move.given_up)
            self._count(move.given_up, -1)
        held.add(move.taken)
        self._count(move.taken, 1)

    def _count(self, pair: int, change: int) -> None:
        """Update the loads and the room for a pair that is added (1) or removed (-1)."""
        student, place = self._lists.owner[pair], self._lists.other[pair]
        self._load[place] += change
        for node in (student, place, self._parent[place]):
            self._room[node] -= change
