"""Without ties, the stable matchings form a lattice, in which each step is a rotation (Gusfield and Irving 1989)."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints


class Move(NamedTuple):
    """One student's part in a rotation."""

    given_up: int  # a pair
    taken: int  # a pair


Rotation = tuple[Move, ...]  # each student takes the place that the next one gives up, and the last the first's


def lattice_of(instance: Instance, matchings: Sequence[Ints]) -> "nx.DiGraph[int]":
    """The Hasse diagram of all the stable ``matchings`` of an instance without ties.

    A node is a position in ``matchings``. Its ``level`` counts from 0, at the left side's best matching. An edge leads
    from the matching that the left side prefers to the other, and has the ``rotation`` between the two.
    """
    # The same students are matched in all of them, and a student's better pair has the lower number. So the matchings
    # can be compared item by item.
    pairs = np.array(matchings)
    is_no_worse = (pairs[:, None] <= pairs[None, :]).all(axis=2)
    is_better = is_no_worse & ~np.eye(len(pairs), dtype=bool)
    partial_order: nx.DiGraph[int] = nx.from_numpy_array(is_better, create_using=nx.DiGraph)
    diagram: nx.DiGraph[int] = nx.transitive_reduction(partial_order)
    for level, nodes in enumerate(nx.topological_generations(diagram)):
        nx.set_node_attributes(diagram, dict.fromkeys(nodes, level), "level")
    for upper, lower, attributes in diagram.edges(data=True):
        attributes["rotation"] = _rotation_between(instance, matchings[upper], matchings[lower])
    return diagram


def _rotation_between(instance: Instance, upper: Ints, lower: Ints) -> Rotation:
    place_of = instance.lists.other
    unordered = [Move(old, new) for old, new in zip(upper.tolist(), lower.tolist(), strict=True) if old != new]
    ring = [unordered.pop(0)]
    while unordered:
        place_taken = place_of[ring[-1].taken]
        displaced = next(move for move in unordered if place_of[move.given_up] == place_taken)
        unordered.remove(displaced)
        ring.append(displaced)
    return tuple(ring)
