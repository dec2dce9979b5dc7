"""Where one more seat would place one more student."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import ContinueSearch, Decision, SetCapacity, SetLimits
from tbls_core.model.allocation import Allocation
from tbls_core.model.edits import Supervision
from tbls_core.model.lists import NOBODY
from tbls_core.solver import solve

MOST_TRIED = 12
_CLASS_SIZE = 60  # the most students for which ``best`` calls the exact solver whatever their lists
_ROUNDS = 100  # of ``best`` for each trial


class Trial(NamedTuple):
    """The outcome of giving one place or supervisor one more seat. ``placed`` is the size of the allocation found."""

    name: str
    decision: Decision
    placed: int
    helps: bool


def one_more_seat(history: History) -> Iterator[Trial]:
    """Yield a trial for each of the ``MOST_TRIED`` likeliest places and supervisors. Held seats stay as they are.

    A seat helps if the search places more with it than the same search does without it.
    """
    allocation, instance = history.allocation, history.instance
    # A class is solved afresh, and exactly. Anything larger sets out from what it has.
    keep = None if len(instance.left) <= _CLASS_SIZE or not instance.ranks_on[1] else allocation.pairs

    def size_after(decision: Decision, to_beat: int) -> int:
        changed = history.decide(decision).problem.instance
        if changed.largest_matching_size <= to_beat:
            return to_beat
        return solve(changed, "best", history.settings.seed, _ROUNDS, keep=keep).size

    size_now = allocation.size
    if not history.result.optimal or history.state.manual:
        size_now = max(size_now, size_after(ContinueSearch(), size_now))
    for name, decision in _likeliest(allocation)[:MOST_TRIED]:
        size = size_after(decision, size_now)
        yield Trial(name, decision, size, size > size_now)


def _likeliest(allocation: Allocation) -> list[tuple[str, Decision]]:
    """The full places and supervisors that the unplaced want, and then those that the people there could move on to."""
    instance, lists, limits = allocation.instance, allocation.instance.lists, allocation.instance.limits
    supervisors = instance.rules_by_name().get("supervisors", {})
    full_supervisor: dict[int, str] = {}  # by place
    if limits:
        is_full = limits.loads(allocation.place[allocation.is_seated]) >= limits.capacity
        for place, position in enumerate(limits.of.tolist()):
            if position != NOBODY and is_full[position]:
                full_supervisor[place] = limits.names[position]
    students, seen = np.flatnonzero(allocation.room[: len(instance.left)]), set[int]()
    decisions: dict[tuple[str, type], Decision] = {}
    while len(students) and len(decisions) < MOST_TRIED:
        wanted = Counter(lists.other[: lists.pair_count][np.isin(lists.owner[: lists.pair_count], students)].tolist())
        reached = [place for place, _ in wanted.most_common() if place not in seen]
        for place in reached:
            name, seats = instance.names[place], int(lists.capacity[place])
            if 0 < seats <= allocation.loads[place]:
                decisions[name, SetCapacity] = SetCapacity(name, seats + 1)
            elif seats and place in full_supervisor:
                name = full_supervisor[place]
                raised = Supervision(supervisors[name]["capacity"] + 1, tuple(supervisors[name]["places"]))
                decisions[name, SetLimits] = SetLimits({name: raised})
        seen.update(reached)
        students = allocation.student[np.isin(allocation.place, reached)]
    return [(name, decision) for (name, _), decision in decisions.items()]
