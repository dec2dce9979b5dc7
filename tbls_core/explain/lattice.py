"""Without ties, the stable matchings form a lattice, in which each step is a rotation (Gusfield and Irving 1989)."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints

Rotation = tuple[tuple[int, int], ...]  # (pair left, pair taken) for each who moves; each takes the next one's place


def lattice_of(instance: Instance, matchings: Sequence[Ints]) -> "nx.DiGraph[int]":
    """The Hasse diagram, on positions in ``matchings``. An edge leads down from the left side's better matching.

    Nodes have a ``level``, from 0 at that side's best, and edges a ``rotation``.
    """
    # The same agents are matched in all of them, and an agent's better pair has the lower number.
    pairs = np.array(matchings)
    better = (pairs[:, None] <= pairs[None, :]).all(axis=2) & ~np.eye(len(pairs), dtype=bool)
    order: nx.DiGraph[int] = nx.from_numpy_array(better, create_using=nx.DiGraph)
    diagram: nx.DiGraph[int] = nx.transitive_reduction(order)
    for level, nodes in enumerate(nx.topological_generations(diagram)):
        nx.set_node_attributes(diagram, dict.fromkeys(nodes, level), "level")
    for upper, lower, about in diagram.edges(data=True):
        about["rotation"] = _rotation(instance, matchings[upper], matchings[lower])
    return diagram


def _rotation(instance: Instance, upper: Ints, lower: Ints) -> Rotation:
    place = instance.lists.other
    moves = [(old, new) for old, new in zip(upper.tolist(), lower.tolist(), strict=True) if old != new]
    chain = [moves.pop(0)]
    while moves:
        chain.append(next(move for move in moves if place[move[0]] == place[chain[-1][1]]))
        moves.remove(chain[-1])
    return tuple(chain)
