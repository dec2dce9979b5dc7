"""An earlier matching, of which ``best`` is to move as few as it can."""

from collections.abc import Iterable, Mapping

import numpy as np

from tbls_core.model.drafts.draft import Names, name_of
from tbls_core.model.errors import InputError, shown
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, pair_numbers
from tbls_core.model.problem import Problem

Keep = tuple[tuple[str, str], ...]  # by name. Some of them may since have left


def as_keep(given: object, several_each: bool = False) -> Keep:
    """
    >>> as_keep({"Ana": "Oak", "Bo": None}), as_keep([[1, 2]])
    ((('Ana', 'Oak'),), (('1', '2'),))
    """
    pairs = given.items() if isinstance(given, Mapping) else given
    if not isinstance(pairs, Iterable) or isinstance(pairs, str | bytes):
        raise InputError(f"keep takes pairs of names, such as an earlier result's pairs, not {shown(given)}.")
    kept: dict[tuple[str, str], None] = {}
    first: dict[str, str] = {}
    for pair in pairs:
        if isinstance(pair, list | tuple) and len(pair) == 2 and pair[1] is None:
            continue
        match [*map(name_of, pair)] if isinstance(pair, list | tuple) else None:
            case [str(left), str(right)]:
                if first.setdefault(left, right) != right and not several_each:
                    raise InputError(f"{shown(left)} is to be kept with both {shown(first[left])} and {shown(right)}.")
                kept[left, right] = None
            case _:
                raise InputError(f"Each pair to keep is two names, like ('Ana', 'Oak'), not {shown(pair)}.")
    return tuple(kept)


def problem_of(instance: Instance, goal: str, keep: Keep | None) -> Problem:
    if keep is None:
        return Problem.of(instance, goal)
    students = Names(instance.left).find_all([name for name, _ in keep])
    places = Names(instance.right).find_all([name for _, name in keep])
    known = (students >= 0) & (places >= 0)
    pairs = pair_numbers(instance.lists, students[known], places[known] + len(instance.left))
    kept = np.zeros(instance.lists.pair_count, bool)
    kept[pairs[pairs != NOBODY]] = True
    return Problem.of(instance, goal, kept)
