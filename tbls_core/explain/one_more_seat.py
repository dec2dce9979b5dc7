"""Where one more seat would place one more student."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import ContinueSearch, Decision, SetCapacity, SetLimits
from tbls_core.model.allocation import Allocation
from tbls_core.model.edits import Supervision
from tbls_core.solver import solve

MOST_TRIED = 12
_CLASS, _ROUNDS = 60, 100


class Trial(NamedTuple):
    """``placed`` is the size of an allocation that was found with one more seat there."""

    name: str
    decision: Decision
    placed: int
    helps: bool


def one_more_seat(history: History) -> Iterator[Trial]:
    """Each is solved, with the seats that are held. It helps if it places more than the same effort does without it."""
    allocation, instance = history.allocation, history.instance
    # A class is solved afresh, and exactly. Anything larger sets out from what it has.
    keep = None if len(instance.left) <= _CLASS or not instance.ranks_on[1] else allocation.pairs

    def placed(decision: Decision, to_beat: int) -> int:
        changed = history.decide(decision).problem.instance
        if changed.largest_matching_size <= to_beat:
            return to_beat
        return solve(changed, "best", history.settings.seed, _ROUNDS, keep=keep).size

    now = allocation.size
    if not history.result.optimal or history.state.manual:
        now = max(now, placed(ContinueSearch(), now))
    for name, decision in _likeliest(allocation)[:MOST_TRIED]:
        size = placed(decision, now)
        yield Trial(name, decision, size, size > now)


def _likeliest(allocation: Allocation) -> list[tuple[str, Decision]]:
    """The full places and supervisors that the unplaced want, and then those that the people there could move on to."""
    instance, lists, limits = allocation.instance, allocation.instance.lists, allocation.instance.limits
    supervisors = instance.rules_by_name().get("supervisors", {})
    is_full = limits.loads(allocation.place[allocation.is_seated]) >= limits.capacity if limits else None
    students, seen = np.flatnonzero(allocation.room[: len(instance.left)]), set[int]()
    found: dict[tuple[str, type], Decision] = {}
    while len(students) and len(found) < MOST_TRIED:
        wanted = Counter(lists.other[: lists.pair_count][np.isin(lists.owner[: lists.pair_count], students)].tolist())
        reached = [place for place, _ in wanted.most_common() if place not in seen]
        for place in reached:
            name, seats = instance.names[place], int(lists.capacity[place])
            if 0 < seats <= allocation.loads[place]:
                found[name, SetCapacity] = SetCapacity(name, seats + 1)
            elif seats and limits and is_full is not None and limits.of[place] >= 0 and is_full[limits.of[place]]:
                own = supervisors[name := limits.names[limits.of[place]]]
                found[name, SetLimits] = SetLimits({name: Supervision(own["capacity"] + 1, tuple(own["places"]))})
        seen.update(reached)
        students = allocation.student[np.isin(allocation.place, reached)]
    return [(name, decision) for (name, _), decision in found.items()]
