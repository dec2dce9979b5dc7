"""What differs between two results, and instances that ask "what if"."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from tbls_core.model.instance import Instance
from tbls_core.runs.hand_moves import HandMove, Moves
from tbls_core.runs.result import Result


class Change(NamedTuple):
    """A left agent whose partner differs between two results. Ranks are ``None`` where it has no partner."""

    name: str
    before: str | None
    after: str | None
    rank_before: int | None
    rank_after: int | None

    @property
    def effect(self) -> str:
        if self.rank_before is None or self.rank_after is None:
            return "Now placed" if self.rank_before is None else "No longer placed"
        if self.rank_before == self.rank_after:
            return "Equally good"
        return "Better choice" if self.rank_after < self.rank_before else "Worse choice"


def changes_between(before: Result, after: Result) -> list[Change]:
    """For the left agents in both. Ranks are those of ``before``'s lists, which ``after``'s may only have cut."""
    instance, was, now = before.instance, dict(before.pairs), dict(after.pairs)
    still_there, changes = set(after.instance.left), []
    for agent, name in enumerate(instance.left):
        if name in still_there and was.get(name) != now.get(name):
            rank: dict[str | None, int] = {other: at for at, tie in enumerate(instance.ties(agent), 1) for other in tie}
            changes.append(Change(name, was.get(name), now.get(name), rank.get(was.get(name)), rank.get(now.get(name))))
    return changes


def altered(instance: Instance, capacities: Mapping[int, int], withdrawn: Collection[int]) -> Instance:
    """The instance with other capacities for some agents, and without others. Both are given by agent number."""
    data = instance.to_dict()
    given = {instance.names[agent]: places for agent, places in capacities.items()}
    gone = [{instance.names[a] for a in withdrawn if (a >= len(instance.left)) == side} for side in (False, True)]
    data["capacities"] = {name: n for name, n in (data["capacities"] | given).items() if name not in gone[1]}
    data["sides"] = [side.many for side in instance.sides]
    for key, own, other in zip(("left", "right"), gone, gone[::-1], strict=True):
        data[key] = {
            name: [[x for x in (tie if isinstance(tie, list) else [tie]) if x not in other] for tie in ties]
            for name, ties in data[key].items()
            if name not in own
        }
    return Instance.from_dict(data)


def opening_like(result: Result, instance: Instance) -> Moves:
    """An opening for an altered instance that puts a result's partners first in their ties, so that few move."""
    lists, names, couples = instance.lists, instance.names, set(result.pairs)
    ends = zip(lists.owner[: lists.pair_count].tolist(), lists.other[: lists.pair_count].tolist(), strict=True)
    kept = [pair for pair, (left, right) in enumerate(ends) if (names[left], names[right]) in couples]
    return (HandMove(0, (*kept, *lists.twin[kept].tolist())),) if kept else ()
