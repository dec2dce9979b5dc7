"""What someone gets by handing in another list than their own, in a one-to-one instance."""

from collections.abc import Sequence

import numpy as np

from tbls_core.explain.pairs import held_by
from tbls_core.files.matchings import pairs_named
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints
from tbls_core.model.words import SIDES
from tbls_core.solver import solve


def outcome(instance: Instance, agent: int, stated: Sequence[str] | None, algorithm: str = "gs") -> Ints:
    """The matching, in the true instance's pairs, if this agent states that list. ``None`` is the truth."""
    data = instance.to_dict()
    if stated is not None:
        data[SIDES[int(agent >= len(instance.left))]][instance.names[agent]] = list(stated)
    return np.sort(pairs_named(instance, solve(Instance.from_dict(data), algorithm).pairs))


def share_of(instance: Instance, matching: Ints, agent: int) -> int:
    """The entry of the agent's true list that it gets, or NOBODY."""
    return next(iter(held_by(instance, matching, agent)), NOBODY)


def is_better(instance: Instance, entry: int, than: int) -> bool:
    return entry != NOBODY and (than == NOBODY or bool(instance.lists.rank[entry] < instance.lists.rank[than]))


def best_by_lying(instance: Instance, agent: int) -> int:
    """The best entry that any list gets this agent under Gale-Shapley, or NOBODY.

    Whoever can be had by some list can be had by listing them alone: the matching stays stable, and the same agents
    are matched in every stable matching.
    """
    lists = instance.lists
    for entry in range(lists.start[agent], lists.start[agent + 1]):
        if share_of(instance, outcome(instance, agent, [instance.names[lists.other[entry]]]), agent) == entry:
            return entry
    return NOBODY


def in_words(instance: Instance, entry: int) -> str:
    lists = instance.lists
    return "nobody" if entry == NOBODY else f"{instance.called(lists.other[entry])} (choice {lists.rank[entry]})"
