"""An earlier matching, of which ``best`` is to move as few as it can."""

from collections.abc import Iterable, Mapping

from tbls_core.model.drafts.draft import Names, name_of
from tbls_core.model.errors import InputError, shown
from tbls_core.model.goals import Aim
from tbls_core.model.instance import Instance
from tbls_core.model.lists import nobody

Keep = tuple[tuple[str, str], ...]  # by name. Some of them may since have left


def as_keep(given: object) -> Keep:
    """
    >>> as_keep({"Ana": "Oak", "Bo": None}), as_keep([[1, 2]])
    ((('Ana', 'Oak'),), (('1', '2'),))
    """
    pairs = given.items() if isinstance(given, Mapping) else given
    if not isinstance(pairs, Iterable) or isinstance(pairs, str | bytes):
        raise InputError(f"keep takes pairs of names, such as an earlier result's pairs, not {shown(given)}.")
    kept: dict[str, str] = {}
    for pair in pairs:
        if isinstance(pair, list | tuple) and len(pair) == 2 and pair[1] is None:
            continue
        match [*map(name_of, pair)] if isinstance(pair, list | tuple) else None:
            case [str(left), str(right)]:
                if kept.setdefault(left, right) != right:
                    raise InputError(f"{shown(left)} is to be kept with both {shown(kept[left])} and {shown(right)}.")
            case _:
                raise InputError(f"Each pair to keep is two names, like ('Ana', 'Oak'), not {shown(pair)}.")
    return tuple(kept.items())


def aim_of(instance: Instance, goal: str, keep: Keep | None) -> Aim:
    if keep is None:
        return Aim(goal)
    home, left, right = nobody(len(instance.left)), Names(instance.left), Names(instance.right)
    students, places = left.find_all([name for name, _ in keep]), right.find_all([name for _, name in keep])
    known = (students >= 0) & (places >= 0)
    home[students[known]] = places[known] + len(instance.left)
    return Aim(goal, home)
