"""Sentences about pairs and lists, such as why a pair blocks a matching."""

import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import counted, joined


def couple(instance: Instance, entry: int) -> tuple[str, str]:
    """Return the names of an entry's owner and of the agent that it names. For a pair, that is (left, right)."""
    return instance.called(instance.lists.owner[entry]), instance.called(instance.lists.other[entry])


def pair_names(instance: Instance, pairs: Ints | list[int]) -> str:
    """Write the pairs with these numbers, as in "a–X and b–Y"."""
    return joined(["–".join(couple(instance, pair)) for pair in pairs])


def held_by(instance: Instance, matching: Ints | list[int], agent: int) -> list[int]:
    """The entries of an agent's list that are its partners, best first."""
    lists = instance.lists
    entries = np.arange(lists.start[agent], lists.start[agent + 1])
    return [int(entry) for entry in entries[np.isin(np.minimum(entries, lists.twin[entries]), matching)]]


def attitude(instance: Instance, matching: Ints, entry: int) -> str:
    """Say how an entry's owner ranks the agent that it names against the owner's worst partner."""
    lists = instance.lists
    agent, (name, suitor) = int(lists.owner[entry]), couple(instance, entry)
    held, capacity = held_by(instance, matching, agent), lists.capacity[agent]
    if len(held) < capacity:
        return f"{name} is free" if capacity == 1 else f"{name} has a free place"
    if not held:
        return f"{name} has no places"
    worst = couple(instance, held[-1])[1]
    side = 0 if agent < lists.left_count else 1
    if not instance.has_preferences[side]:
        return f"{name} has no preference between {suitor} and {worst}, so would gain nothing"
    if lists.rank[entry] == lists.rank[held[-1]]:
        return f"{name} ranks {suitor} and {worst} equally, so would gain nothing"
    better, worse = (suitor, worst) if lists.rank[entry] < lists.rank[held[-1]] else (worst, suitor)
    return f"{name} prefers {better} to {worse}"


def both_attitudes(instance: Instance, matching: Ints, pair: int) -> str:
    """Why a pair outside the matching blocks it, or does not.

    >>> instance = Instance.from_dict({"left": {"a": ["X"], "b": ["X"]}, "right": {"X": ["a", "b"]}})
    >>> both_attitudes(instance, np.array([1]), 0)
    'a is free, and X prefers a to b'
    """
    return f"{attitude(instance, matching, pair)}, and {attitude(instance, matching, instance.lists.twin[pair])}"


def list_in_words(instance: Instance, agent: int, most: int = 8) -> str:
    """Write an agent's list as a phrase, with at most ``most`` names.

    >>> instance = Instance.from_dict({"left": {"Ana": ["North", ["South", "East"]]}})
    >>> list_in_words(instance, 0), list_in_words(instance, 0, most=2)
    ('Ana: North, then South or East equally', 'Ana: North, then South or 1 other equally')
    """
    ties, room = instance.ties(agent), most
    phrases: list[str] = []
    for tie in ties:
        if room <= 0:
            phrases.append(f"{sum(map(len, ties[len(phrases) :])):,} more")
            break
        names = tie[:room]
        if len(tie) > room:
            names.append(counted(len(tie) - room, "other"))
        phrases.append(f"{', '.join(names[:-1])} or {names[-1]} equally" if len(tie) > 1 else tie[0])
        room -= len(tie)
    capacity = int(instance.lists.capacity[agent])
    places = f" ({counted(capacity, 'place')})" if capacity != 1 else ""
    return f"{instance.called(agent)}{places}: {', then '.join(phrases) or 'nobody'}"
