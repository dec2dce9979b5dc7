"""Small questions put to the real search and the real checker."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from tbls_core.explain.enumeration import stable_pairs
from tbls_core.files.matchings import pairs_named
from tbls_core.model.checker import check_numbered
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints
from tbls_core.runs.events import Detail, Event
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.solver import start

_EVERY_STEP = Detail(0, 20_000)


def trial(instance: Instance, settings: Settings, moves: Moves = ()) -> Result:
    """A run with its steps recorded."""
    run = start(instance, settings, moves, _EVERY_STEP)
    run.finish()
    return run.result()


def adjustments_in(result: Result, iteration: int) -> list[int]:
    """The entries that an iteration could have promoted; none if the run ended before it."""
    events = result.trace.events(iteration) if iteration <= result.iterations else []
    return sorted(entry for event, entry in events if event is Event.CANDIDATE)


def changes_in(result: Result, iteration: int) -> dict[str, list[int]]:
    events = result.trace.events(iteration)
    return {
        kind.name.lower(): [pair for event, pair in events if event is kind] for kind in (Event.ADDED, Event.REMOVED)
    }


def blocking_pairs(instance: Instance, matching: Ints) -> list[int]:
    lists = instance.lists
    blocking = check_numbered(instance, lists.owner[matching], lists.other[matching]).blocking_pairs
    return [int(pair) for pair in pairs_named(instance, blocking)]


def all_matchings(instance: Instance) -> Iterator[Ints]:
    """Every matching, stable or not. For a handful of agents only."""
    lists = instance.lists
    choices = ([NOBODY, *range(lists.start[u], lists.start[u + 1])] for u in range(lists.left_count))
    for choice in product(*choices):
        matching = np.array([pair for pair in choice if pair != NOBODY], dtype=np.int64)
        if (np.bincount(lists.other[matching], minlength=len(lists.capacity)) <= lists.capacity).all():
            yield matching


def stable_matchings(instance: Instance) -> list[Ints]:
    """Every weakly stable matching, smallest first."""

    def order(matching: Ints) -> tuple[int, list[int]]:
        """As in ``all_matchings``, so that an exercise quotes the one that it always has."""
        chosen = np.full(len(instance.left), NOBODY)
        chosen[instance.lists.owner[matching]] = matching
        return len(matching), chosen.tolist()

    return sorted(stable_pairs(instance), key=order)
