"""Every stable matching of a small instance, by trying each agent's options and striking out what stability forbids."""

from collections.abc import Iterator

import numpy as np

from tbls_core.model.checker import KINDS
from tbls_core.model.errors import InputError, require_choice
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints

MOST_AGENTS = 60  # on the left
_GAINS, _LEVEL, _LOSES = 1, 0, -1

Options = list[list[int]]  # by left agent: the pairs that it may still have, best first, and then perhaps NOBODY


class TooManyError(InputError):
    """The listing has used up the effort that it was allowed."""


def stable_matchings(instance: Instance, kind: str = "weak") -> Iterator[list[tuple[str, str]]]:
    """Each stable matching in turn, as (left name, right name). ``kind`` is ``"weak"``, ``"strong"`` or ``"super"``.

    Raises ``ValueError`` at once past 60 agents on the left. With many ties, far fewer can have millions.

    >>> instance = Instance.from_dict({"left": {"a": [["X", "Y"]], "b": ["X"]},
    ...                                "right": {"X": [["a", "b"]], "Y": ["a"]}})
    >>> list(stable_matchings(instance))
    [[('a', 'X')], [('a', 'Y'), ('b', 'X')]]
    >>> list(stable_matchings(instance, "strong")), list(stable_matchings(instance, "super"))
    ([[('a', 'Y'), ('b', 'X')]], [])
    """
    if not isinstance(instance, Instance):
        raise TypeError(f"stable_matchings() takes an Instance, not {type(instance).__name__}.")
    lists, names = instance.lists, instance.names
    return (
        [(names[lists.owner[pair]], names[lists.other[pair]]) for pair in matching]
        for matching in stable_pairs(instance, kind)
    )


def stable_pairs(instance: Instance, kind: str = "weak", effort: float = np.inf) -> Iterator[Ints]:
    """The same, by pair numbers. ``effort`` is counted in pairs examined."""
    require_choice("The kind of stability", kind, KINDS)
    if len(instance.left) > MOST_AGENTS:
        many = instance.sides[0].many
        raise InputError(
            f"All the stable matchings can be listed for up to {MOST_AGENTS} {many}, and here there are "
            f"{len(instance.left):,}. Their number can grow exponentially."
        )
    if instance.limits:
        raise InputError("The stable matchings cannot be listed under supervisors' limits.")
    if instance.minimums:
        raise InputError("The stable matchings cannot be listed where minimums are enforced.")
    if instance.has_left_capacities:
        raise InputError(f"The stable matchings are listed only if the {instance.sides[0].many} take one partner each.")
    start = instance.lists.start.tolist()
    everything = [[*range(start[agent], start[agent + 1]), NOBODY] for agent in range(len(instance.left))]
    return _Listing(instance, KINDS[kind], effort).within(everything)


class _Listing:
    def __init__(self, instance: Instance, gainers: int, effort: float) -> None:
        lists = instance.lists
        self.gainers, self.effort = gainers, effort
        self.owner, self.place = lists.owner.tolist(), lists.other.tolist()
        self.capacity = lists.capacity.tolist()
        # Each has one more item, at NOBODY: to be free is worse than any rank.
        self.rank = [*lists.rank[: lists.pair_count].tolist(), len(instance.names) + 1]
        self.standing = [*lists.rank[lists.twin[: lists.pair_count]].tolist(), 0]
        places = range(lists.left_count, len(instance.names))
        self.suitors = {w: lists.twin[lists.start[w] : lists.start[w + 1]].tolist() for w in places}

    def within(self, options: Options) -> Iterator[Ints]:
        if not self._narrow(options):
            return
        undecided = [agent for agent, own in enumerate(options) if len(own) > 1]
        if not undecided:
            yield np.array([own[0] for own in options if own[0] != NOBODY], dtype=np.int64)
            return
        agent = min(undecided, key=lambda agent: len(options[agent]))
        for option in options[agent]:
            yield from self.within([*options[:agent], [option], *options[agent + 1 :]])

    def _narrow(self, options: Options) -> bool:
        """Strike out options until none can be. False if someone has none left."""
        before = None
        while before != (count := sum(map(len, options))):
            before = count
            self.effort -= len(self.rank)
            if self.effort < 0:
                raise TooManyError("There are too many possibilities to go through.")
            if not all(self._narrow_at(place, options) for place in self.suitors):
                return False
        return True

    def _narrow_at(self, place: int, options: Options) -> bool:
        owner, rank, standing, capacity = self.owner, self.rank, self.standing, self.capacity[place]
        possible = [pair for pair in self.suitors[place] if pair in options[owner[pair]]]
        certain = [pair for pair in possible if len(options[owner[pair]]) == 1]
        if len(certain) > capacity:
            return False
        if len(certain) == capacity:
            for pair in possible:
                if pair not in certain:
                    options[owner[pair]] = [each for each in options[owner[pair]] if each != pair]
            possible = certain
        for pair in self.suitors[place] * (capacity > 0):
            own, rivals = options[owner[pair]], [each for each in possible if each != pair]
            # At best the place is filled with these, which gives it the least reason to want this suitor.
            best_fill = [standing[each] for each in (rivals[capacity - 1 : capacity] + certain[-1:]) if each != pair]
            keenness = _GAINS if len(rivals) < capacity else _attitude(standing[pair], max(best_fill))
            if keenness != _LOSES and rank[own[-1]] >= rank[pair]:
                kept = [
                    each
                    for each in own
                    if each == pair or not self._blocks(_attitude(rank[pair], rank[each]), keenness)
                ]
                options[owner[pair]] = own = kept
                if not own:
                    return False
            if pair not in own and (wish := _attitude(rank[pair], rank[own[0]])) != _LOSES:
                for rival in rivals:
                    if self._blocks(wish, _attitude(standing[pair], standing[rival])):
                        options[owner[rival]] = [each for each in options[owner[rival]] if each != rival]
                        if not options[owner[rival]]:
                            return False
        return True

    def _blocks(self, one: int, other: int) -> bool:
        return _LOSES not in (one, other) and one + other >= self.gainers


def _attitude(offered: int, held: int) -> int:
    return (offered < held) - (offered > held)
