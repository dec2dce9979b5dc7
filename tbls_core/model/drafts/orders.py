"""Merging the lists of a supervisor and their places into one order of the students."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from tbls_core.model.rules import Order

Ties = Sequence[Sequence[int]]


class Preference(NamedTuple):
    """One list puts one student above another."""

    owner: str
    higher: int
    lower: int


class ConflictError(Exception):
    """The lists allow no one order: the preferences in ``steps`` form a cycle, in which ties may link neighbours."""

    def __init__(self, steps: list[Preference]) -> None:
        self.steps = steps


def shared_order(lists: Mapping[str, Ties], among: set[int]) -> Order:
    """Return one order of the students in ``among``, with each as high as the lists allow.

    ``lists`` is by owner. Raises ``ConflictError`` if they contradict one another.
    """
    tie_of = _joined_ties([tie for ties in lists.values() for tie in ties]) if _any_order(lists) else {}
    above: dict[int, dict[int, Preference]] = defaultdict(dict)  # by lower tie, and then by higher
    for owner, ties in lists.items():
        for higher, lower in pairwise(ties):
            above[tie_of[lower[0]]][tie_of[higher[0]]] = Preference(owner, higher[0], lower[0])
    level: dict[int, int] = {}
    try:
        for tie in TopologicalSorter(above).static_order():
            level[tie] = max((level[higher] + 1 for higher in above.get(tie, ())), default=0)
    except CycleError as error:
        raise ConflictError([above[lower][higher] for higher, lower in pairwise(error.args[1])]) from None
    students_by_level: dict[int, list[int]] = defaultdict(list)
    for student in sorted(among):
        students_by_level[level.get(tie_of.get(student, -1), 0)].append(student)
    return tuple(tuple(students_by_level[depth]) for depth in sorted(students_by_level))


def _any_order(lists: Mapping[str, Ties]) -> bool:
    return any(len(ties) > 1 for ties in lists.values())


def _joined_ties(ties: Ties) -> dict[int, int]:
    """Merge ties that share a student. Return, by student, the one student who stands for their merged tie."""
    from networkx.utils import UnionFind  # slow to import, and seldom needed

    groups: UnionFind[int] = UnionFind()
    for tie in ties:
        groups.union(*tie)
    return {student: groups[student] for tie in ties for student in tie}
