"""Small helpers by which lessons and exercises run the real algorithms and the real checker."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from tbls_core.explain.enumeration import stable_pairs
from tbls_core.explain.pairs import couple, held_by
from tbls_core.files.matchings import pairs_named
from tbls_core.model.checker import check_numbered
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints
from tbls_core.runs.events import Detail, Event
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.solver import start

# From the first iteration on, with room for more steps than a lesson shows.
_EVERY_STEP = Detail(0, 20_000)


def trial(instance: Instance, settings: Settings, moves: Moves = ()) -> Result:
    """Run an algorithm to its end, with any steered ``moves``, and return a result whose trace has every step."""
    run = start(instance, settings, moves, _EVERY_STEP)
    run.finish()
    return run.result()


def gale_shapley_matching(instance: Instance, proposing: str) -> Ints:
    """The matching that Gale-Shapley gives when the ``"left"`` or the ``"right"`` side proposes."""
    return trial(instance, Settings("gs", proposing=proposing)).matching


def adjustments_in(result: Result, iteration: int) -> list[int]:
    """The adjustments that were on offer in an iteration, as entries. There are none if the run ended before it."""
    if iteration > result.iterations:
        return []
    return sorted(entry for event, entry in result.trace.events(iteration) if event is Event.CANDIDATE)


def changes_in(result: Result, iteration: int) -> dict[str, list[int]]:
    """The pairs that an iteration ``"added"`` and ``"removed"``. The keys are the graph's names for those marks."""
    events = result.trace.events(iteration)
    return {
        "added": [pair for event, pair in events if event is Event.ADDED],
        "removed": [pair for event, pair in events if event is Event.REMOVED],
    }


def partner_entry(instance: Instance, matching: Ints | list[int], agent: int) -> int:
    """The entry of the agent's list that names its best partner in the matching, or NOBODY if it has none."""
    entries = held_by(instance, matching, agent)
    return entries[0] if entries else NOBODY


def partner_name(instance: Instance, matching: Ints | list[int], agent: int) -> str:
    """The name of the agent's best partner in the matching. The agent must have one."""
    _, partner = couple(instance, held_by(instance, matching, agent)[0])
    return partner


def blocking_pairs(instance: Instance, matching: Ints, kind: str = "weak") -> list[int]:
    """The pairs that block the matching under this kind of stability, by number."""
    lists = instance.lists
    verdict = check_numbered(instance, lists.owner[matching], lists.other[matching], kind)
    return [int(pair) for pair in pairs_named(instance, verdict.blocking_pairs)]


def all_matchings(instance: Instance) -> Iterator[Ints]:
    """Every matching, stable or not. This is brute force, for a handful of agents only."""
    lists = instance.lists
    options = [[NOBODY, *range(lists.start[agent], lists.start[agent + 1])] for agent in range(lists.left_count)]
    for choice in product(*options):
        matching = np.array([pair for pair in choice if pair != NOBODY], dtype=np.int64)
        loads = np.bincount(lists.other[matching], minlength=len(lists.capacity))
        if (loads <= lists.capacity).all():
            yield matching


def stable_matchings_by_size(instance: Instance) -> list[Ints]:
    """Every weakly stable matching, smallest first.

    Those of one size are in the order of ``all_matchings``, so that the example which an exercise quotes does not
    depend on the order in which they were found.
    """

    def sort_key(matching: Ints) -> tuple[int, list[int]]:
        pair_of_agent = np.full(len(instance.left), NOBODY)
        pair_of_agent[instance.lists.owner[matching]] = matching
        return len(matching), pair_of_agent.tolist()

    return sorted(stable_pairs(instance), key=sort_key)
