"""A matching and a run's history in the forms that a notebook works with."""

from typing import TYPE_CHECKING

import numpy as np

from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints
from tbls_core.model.words import SIDES
from tbls_core.runs.events import Event, Move
from tbls_core.runs.trace import Trace

if TYPE_CHECKING:  # they take a second to import, which a script that only solves should not pay
    import networkx as nx
    import pandas as pd


def matching_frame(instance: Instance, matching: Ints) -> "pd.DataFrame":
    import pandas as pd

    lists = instance.lists
    unmatched = np.setdiff1d(np.arange(lists.left_count), lists.owner[matching])
    owners = np.concatenate([lists.owner[matching], unmatched])
    order = np.argsort(owners, kind="stable")
    rows = np.argsort(order)[: len(matching)]  # by pair of the matching
    columns = {
        "left": pd.Series([instance.left[agent] for agent in owners[order].tolist()], dtype="string"),
        "right": pd.Series([instance.names[agent] for agent in lists.other[matching].tolist()], rows, "string"),
        "left_rank": pd.Series(lists.rank[matching], rows, "Int64"),
        "right_rank": pd.Series(lists.rank[lists.twin[matching]], rows, "Int64"),
    }
    return pd.DataFrame(columns, index=range(len(owners)))


def matching_graph(instance: Instance, matching: Ints) -> "nx.Graph[tuple[str, str]]":
    import networkx as nx

    lists, matched = instance.lists, set(matching.tolist())
    nodes = [(SIDES[agent >= lists.left_count], name) for agent, name in enumerate(instance.names)]
    graph: nx.Graph[tuple[str, str]] = nx.Graph()
    for node, capacity in zip(nodes, lists.capacity.tolist(), strict=True):
        graph.add_node(node, bipartite=SIDES.index(node[0]), capacity=capacity)
    columns = (
        each[: lists.pair_count].tolist() for each in (lists.owner, lists.other, lists.rank, lists.rank[lists.twin])
    )
    for pair, (left, right, left_rank, right_rank) in enumerate(zip(*columns, strict=True)):
        graph.add_edge(nodes[left], nodes[right], left_rank=left_rank, right_rank=right_rank, matched=pair in matched)
    return graph


def history_frame(instance: Instance, trace: Trace) -> "pd.DataFrame":
    import pandas as pd

    lists, rows, names = instance.lists, trace.rows, np.array(instance.names, dtype=object)
    adjusted, single = rows["adjusted"], trace.is_single & (rows["move"] != Move.IMPROVEMENT)

    def of_the_move(by_entry: Ints, words: np.ndarray) -> "pd.Series[str]":
        found = [None if entry == NOBODY else words[by_entry[entry]] for entry in adjusted.tolist()]
        return pd.Series(found, dtype="string")

    def changed(event: Event) -> list[list[tuple[str, str]]]:
        at = np.flatnonzero(trace.kinds == event)
        pairs = list(zip(names[lists.owner[trace.subjects[at]]], names[lists.other[trace.subjects[at]]], strict=True))
        ends = np.searchsorted(at, rows["events_end"]).tolist()
        return [pairs[first:end] for first, end in zip([0, *ends], ends, strict=False)]

    return pd.DataFrame(
        {
            "iteration": rows["iteration"].astype(np.int64),
            "move": [Move(move).name.lower().replace("_", " ") for move in rows["move"].tolist()],
            "agent": of_the_move(lists.other, names),
            "owner": of_the_move(lists.owner, names),
            "side": of_the_move((lists.other >= lists.left_count).astype(np.int64), np.array(SIDES, dtype=object)),
            "size": trace.sizes.astype(np.int64),
            "best_size": trace.sizes[rows["best_iteration"]].astype(np.int64),
            "sex_equality_cost": trace.costs,
            "left_rank_sum": rows["left_sum"],
            "right_rank_sum": rows["right_sum"],
            "on_offer": pd.Series(rows["candidates"], dtype="Int64").where(single),
            "repairs": pd.Series(rows["repairs"], dtype="Int64").where(single),
            "fell_back": rows["fell_back"],
            "undone": rows["undone"],
            "added": changed(Event.ADDED),
            "removed": changed(Event.REMOVED),
        }
    )
