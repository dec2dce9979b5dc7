"""What an agent gets by handing in a list other than its true one, in a one-to-one instance.

Matchings and entries are always numbered as in the true instance, so that a lie is judged by the true preferences.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tbls_core.files.matchings import pairs_named
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints
from tbls_core.solver import solve
from tbls_core.teaching.trials import partner_entry


def honest_matching(instance: Instance, algorithm: str = "gs") -> Ints:
    """The matching that the algorithm gives if everyone tells the truth."""
    return _matching_for(instance.to_dict(), instance, algorithm)


def matching_after_lie(instance: Instance, liar: int, stated: Sequence[str], algorithm: str = "gs") -> Ints:
    """The matching that the algorithm gives if the agent ``liar`` hands in the names ``stated``, best first."""
    data = instance.to_dict()
    side = "left" if liar < len(instance.left) else "right"
    data[side][instance.names[liar]] = list(stated)
    return _matching_for(data, instance, algorithm)


def _matching_for(handed_in: dict[str, Any], true_instance: Instance, algorithm: str) -> Ints:
    result = solve(Instance.from_dict(handed_in), algorithm)
    return np.sort(pairs_named(true_instance, result.pairs))


def is_better(instance: Instance, entry: int, than: int) -> bool:
    """Whether an agent strictly prefers one entry of its list to another. NOBODY is worse than any entry."""
    if entry == NOBODY:
        return False
    return than == NOBODY or bool(instance.lists.rank[entry] < instance.lists.rank[than])


def best_by_lying(instance: Instance, agent: int) -> int:
    """The best entry that the agent can get from Gale-Shapley by handing in any list at all, or NOBODY.

    It is enough to try the lists of one name. If some list wins a partner, then that matching is still stable when the
    agent lists that partner alone, and the same agents are matched in every stable matching.
    """
    lists = instance.lists
    for entry in range(lists.start[agent], lists.start[agent + 1]):
        matching = matching_after_lie(instance, agent, [instance.names[lists.other[entry]]])
        if partner_entry(instance, matching, agent) == entry:
            return entry
    return NOBODY


def partner_and_choice(instance: Instance, entry: int) -> str:
    """An entry in words, such as "w2 (choice 1)". NOBODY is "nobody"."""
    if entry == NOBODY:
        return "nobody"
    return f"{instance.called(instance.lists.other[entry])} (choice {instance.lists.rank[entry]})"
