"""One order of the students for all of a supervisor's places, put together from the lists that she and they gave."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from tbls_core.model.rules import Order

Ties = Sequence[Sequence[int]]


class ConflictError(Exception):
    """The ``steps`` go round in a circle: (whose list, who is higher, who is lower). Ties may join one to the next."""

    def __init__(self, steps: list[tuple[str, int, int]]) -> None:
        self.steps = steps


def shared_order(lists: Mapping[str, Ties], among: set[int]) -> Order:
    """Each student stands as high as the lists allow. Only those ``among`` are returned."""
    tie_of = _joined_ties([tie for ties in lists.values() for tie in ties]) if _any_order(lists) else {}
    above: dict[int, dict[int, tuple[str, int, int]]] = defaultdict(dict)
    for owner, ties in lists.items():
        for higher, lower in pairwise(ties):
            above[tie_of[lower[0]]][tie_of[higher[0]]] = (owner, higher[0], lower[0])
    level: dict[int, int] = {}
    try:
        for tie in TopologicalSorter(above).static_order():
            level[tie] = max((level[higher] + 1 for higher in above.get(tie, ())), default=0)
    except CycleError as error:
        raise ConflictError([above[lower][higher] for higher, lower in pairwise(error.args[1])]) from None
    levels: dict[int, list[int]] = defaultdict(list)
    for student in sorted(among):
        levels[level.get(tie_of.get(student, -1), 0)].append(student)
    return tuple(tuple(levels[at]) for at in sorted(levels))


def _any_order(lists: Mapping[str, Ties]) -> bool:
    return any(len(ties) > 1 for ties in lists.values())


def _joined_ties(ties: Ties) -> dict[int, int]:
    """By student: one of those with whom she is tied, in any list or through several."""
    from networkx.utils import UnionFind  # slow to import, and seldom needed

    groups: UnionFind[int] = UnionFind()
    for tie in ties:
        groups.union(*tie)
    return {student: groups[student] for tie in ties for student in tie}
