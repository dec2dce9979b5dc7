"""For those who are left out: the empty seats that they could be offered, and where one more seat would help."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tbls_core.model.allocation import Allocation, How, Seating
from tbls_core.model.edits import Edits, edited
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.lists import NOBODY
from tbls_core.runs.result import Result
from tbls_core.solver import solve

MOST_TRIED = 12
_CLASS, _ROUNDS = 60, 100


class Trial(NamedTuple):
    """``placed`` is the size of a stable matching that was found with one more seat there."""

    name: str
    is_supervisor: bool
    edits: Edits
    placed: int
    helps: bool


def offers(allocation: Allocation, seed: int) -> tuple[Seating, ...]:
    """Places under their minimum are filled first, and then the emptiest. No bar, limit or refusal is overridden."""
    instance, rules, limits = allocation.instance, allocation.instance.rules, allocation.limits
    split, room = len(instance.left), instance.lists.capacity - allocation.loads
    refused: dict[int, list[int]] = {}
    for student, place in (*(rules.all_barred() if rules else ()), *instance.dropped[:, :2].tolist()):
        refused.setdefault(student, []).append(place)
    short, of, spare = np.zeros(len(room), np.int64), np.full(len(room), NOBODY), np.array([len(instance.left)])
    for place, least in allocation.under_minimum():
        short[place] = least - allocation.loads[place]
    if limits:
        of, spare = (
            limits.of,
            np.append(limits.capacity - limits.loads(allocation.place[allocation.place != NOBODY]), spare),
        )
    waiting = np.random.default_rng(seed).permutation(np.flatnonzero(allocation.place == NOBODY)).tolist()
    open_to, found = split + np.flatnonzero(room[split:] > 0), []
    for student in sorted(waiting, key=lambda student: -len(refused.get(student, ()))):
        open_to = open_to[(room[open_to] > 0) & (spare[of[open_to]] > 0)]
        if len(hers := np.setdiff1d(open_to, refused[student]) if student in refused else open_to):
            place = int(hers[np.argmax((short[hers] > 0) * MAX_CAPACITY + room[hers])])
            room[place], short[place], spare[of[place]] = room[place] - 1, short[place] - 1, spare[of[place]] - 1
            found.append((student, Seating(instance.left[student], instance.names[place], How.OFFERED)))
    return tuple(seating for _, seating in sorted(found))


def one_more_seat(result: Result) -> Iterator[Trial]:
    """Each is solved. It helps if it places more than the same effort does without it."""
    instance, allocation = result.instance, Allocation.of(result.instance, result.pairs)
    # A class is solved afresh, and exactly. Anything larger sets out from what it has.
    keep = None if len(instance.left) <= _CLASS or not instance.ranks_on[1] else result.pairs

    def placed(changed: Instance) -> int:
        return solve(changed, "best", result.settings.seed, _ROUNDS, keep=keep).size

    now = result.size if result.optimal else max(result.size, placed(instance))
    for name, is_supervisor, edits in _likeliest(allocation)[:MOST_TRIED]:
        changed = edited(instance, edits)
        size = placed(changed) if changed.largest_matching_size > now else now
        yield Trial(name, is_supervisor, edits, size, size > now)


def _likeliest(allocation: Allocation) -> list[tuple[str, bool, Edits]]:
    """The full places and supervisors that the unplaced want, and then those that the people there could move on to."""
    instance, lists, limits = allocation.instance, allocation.instance.lists, allocation.instance.limits
    supervisors = instance.rules_by_name().get("supervisors", {})
    is_full = limits.loads(allocation.place[allocation.place != NOBODY]) >= limits.capacity if limits else None
    students, seen = np.flatnonzero(allocation.place == NOBODY), set[int]()
    found: dict[tuple[str, bool], Edits] = {}
    while len(students) and len(found) < MOST_TRIED:
        wanted = Counter(lists.other[: lists.pair_count][np.isin(lists.owner[: lists.pair_count], students)].tolist())
        reached = [place for place, _ in wanted.most_common() if place not in seen]
        for place in reached:
            name, seats = instance.names[place], int(lists.capacity[place])
            if 0 < seats <= allocation.loads[place]:
                found[name, False] = Edits(capacities={name: seats + 1})
            elif seats and limits and is_full is not None and limits.of[place] >= 0 and is_full[limits.of[place]]:
                own = supervisors[name := limits.names[limits.of[place]]]
                found[name, True] = Edits(
                    rules={"supervisors": supervisors | {name: own | {"capacity": own["capacity"] + 1}}}
                )
        seen.update(reached)
        students = np.flatnonzero(np.isin(allocation.place, reached))
    return [(*key, edits) for key, edits in found.items()]
