"""The order of the agents down each side of the graph, chosen to cut crossings."""

import networkx as nx
import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints

# The most agents that are drawn as one column. A longer side is a grid without lines, in the order of the file.
RAIL_ROWS = 150
_SWEEPS = 8  # how many times the blocks are moved towards their neighbours
_SIFTED_BLOCKS = 24  # with at most this many blocks, each is also tried in every row


def drawing_order(instance: Instance, matching: Ints) -> Ints:
    """The left agents and then the right, such that no two pairs of ``matching`` cross and few others do.

    Each right agent and its partners stay together as one block. The blocks start in reverse Cuthill-McKee
    order, which keeps neighbours close, and are then drawn towards the mean row of their neighbours. In a small
    graph each block is finally tried in every row.
    """
    lists, agents = instance.lists, np.arange(len(instance.names))
    if max(len(instance.left), len(instance.right)) > RAIL_ROWS:
        return agents
    block = agents.copy()
    block[lists.owner[matching]] = lists.other[matching]
    tails, heads = block[lists.owner], block[lists.other]

    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(np.unique(block).tolist())
    graph.add_edges_from((a, b) for a, b in zip(tails.tolist(), heads.tolist(), strict=True) if a < b)
    row = np.zeros(len(agents))
    row[list(nx.utils.reverse_cuthill_mckee_ordering(graph))] = np.arange(len(graph))

    def order_by(row: np.ndarray) -> Ints:
        mean_neighbour_row = np.bincount(lists.owner, row[heads], len(agents)) / np.maximum(np.diff(lists.start), 1)
        return np.lexsort((mean_neighbour_row, block, row[block], agents >= lists.left_count))

    def cost(row: np.ndarray) -> int:
        return crossings(instance, order_by(row))

    first_member = np.full(len(agents), len(agents))
    np.minimum.at(first_member, block, agents)
    candidates = [first_member.astype(float)]  # the order of the file, which wins if nothing beats it
    for _ in range(_SWEEPS):
        candidates.append(row)
        mean = (row + np.bincount(tails, row[heads], len(agents))) / (1 + np.bincount(tails, minlength=len(agents)))
        row = np.argsort(np.argsort(mean, kind="stable")).astype(float)
    row = min(candidates, key=cost)
    blocks = np.unique(block)
    if len(blocks) <= _SIFTED_BLOCKS:
        row[blocks] = np.argsort(np.argsort(row[blocks]))
        for moved in (*blocks, *blocks):  # two passes
            options = (np.where(agents == moved, place - 0.5, row) for place in range(len(blocks) + 1))
            row = min((row, *options), key=cost)
            row[blocks] = np.argsort(np.argsort(row[blocks]))
    return order_by(row)


def crossings(instance: Instance, order: Ints, pairs: Ints | None = None) -> int:
    """How many times the lines of these pairs, by default all acceptable ones, cross."""
    lists, row = instance.lists, np.argsort(order)
    pairs = np.arange(lists.pair_count) if pairs is None else pairs
    lines = np.zeros((len(instance.left), len(instance.right)), dtype=np.int64)
    lines[row[lists.owner[pairs]], row[lists.other[pairs]] - lists.left_count] = 1
    # Two lines cross if one starts higher on the left and ends lower on the right.
    above = np.cumsum(lines, axis=0) - lines
    above_and_later = np.cumsum(above[:, ::-1], axis=1)[:, ::-1] - above
    return int((lines * above_and_later).sum())
