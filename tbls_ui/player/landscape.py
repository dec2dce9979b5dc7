"""All the stable matchings of a small instance, as the player draws them: a lattice, or a map by size and cost."""

from itertools import islice
from typing import Any

import networkx as nx

from tbls_core.explain.enumeration import TooManyError, stable_pairs
from tbls_core.explain.lattice import Rotation, lattice_of
from tbls_core.model.checker import strictest_kind
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints

MOST_AGENTS = 24  # on either side, so that the graph shows everyone
MOST_MATCHINGS = 2000
LARGEST_LATTICE = 40
_EFFORT = 1_200_000  # pairs examined: a few seconds


def is_small(instance: Instance) -> bool:
    """Whether the player offers its Build and All stable views for this instance."""
    return max(len(instance.left), len(instance.right)) <= MOST_AGENTS and not (instance.limits or instance.minimums)


def landscape(instance: Instance) -> dict[str, Any]:
    """The stable matchings and their lattice, for ``js/model/landscape.js``. A "note" explains what is left out."""
    refusal: dict[str, Any] = {"matchings": [], "lattice": None}
    if instance.has_left_capacities:
        return refusal | {"note": "The stable matchings are listed only where one side takes one partner each."}
    advice = "The library's stable_matchings goes further."
    try:
        matchings = list(islice(stable_pairs(instance, effort=_EFFORT), MOST_MATCHINGS + 1))
    except TooManyError:
        return refusal | {"note": f"Listing the stable matchings of this instance would take too long here. {advice}"}
    if len(matchings) > MOST_MATCHINGS:
        return refusal | {
            "note": f"There are more than {MOST_MATCHINGS:,} stable matchings, too many to show. {advice}"
        }
    lists = instance.lists
    is_lattice = not instance.has_ties and len(matchings) <= LARGEST_LATTICE
    note = "" if is_lattice or instance.has_ties else f"The lattice is drawn for up to {LARGEST_LATTICE} matchings."
    return {
        "matchings": [
            {
                "pairs": matching.tolist(),
                "sums": [int(lists.rank[entries].sum()) for entries in (matching, lists.twin[matching])],
                "kind": strictest_kind(instance, matching),
            }
            for matching in matchings
        ],
        "lattice": _lattice(instance, matchings) if is_lattice else None,
        "note": note,
    }


def _lattice(instance: Instance, matchings: list[Ints]) -> dict[str, Any]:
    """The lattice's levels, edges and rotations. A node stands near its upper neighbours, so that few edges cross."""
    diagram = lattice_of(instance, matchings)
    across: dict[int, float] = {}  # by node: its horizontal position, from 0 to 1
    rotations: dict[Rotation, int] = {}
    levels, edges = [], []

    def mean_position_above(node: int) -> float:
        return sum(across[upper] for upper in diagram.pred[node]) / max(diagram.in_degree(node), 1)

    for nodes in nx.topological_generations(diagram):
        level = sorted(nodes, key=mean_position_above)
        levels.append(level)
        across |= {node: (at + 0.5) / len(level) for at, node in enumerate(level)}
        edges += [
            (upper, node, rotations.setdefault(edge["rotation"], len(rotations)))
            for node in level
            for upper, edge in diagram.pred[node].items()
        ]
    return {"levels": levels, "edges": edges, "rotations": list(rotations)}
