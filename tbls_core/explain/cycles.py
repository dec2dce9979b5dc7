"""Why a search is stuck: the moves that keep undoing one another, and the matchings that it keeps coming back to."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from tbls_core.model.lists import NOBODY, Flags, Ints
from tbls_core.runs.events import Event
from tbls_core.runs.trace import Trace

_HABIT = 3  # times that one move must undo another, to count towards a cycle
_SHORTEST_SPELL = 4  # moves


class Cycle(NamedTuple):
    """Moves of which each, again and again, parts a pair that another of them made."""

    entries: list[int]  # the entry that each move promotes, in an order in which they follow one another
    rows: Ints  # in which one of them undoes another, or is undone by another
    beginnings: Ints  # the first rows of its spells


def cycles_in(trace: Trace) -> list[Cycle]:
    """Those that take up the most iterations come first."""
    made, undone = _undoings(trace)
    moves = trace.rows["adjusted"]
    steps, which, times = np.unique(
        np.stack([moves[made], moves[undone]]), axis=1, return_inverse=True, return_counts=True
    )
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_edges_from(map(tuple, steps[:, times >= _HABIT].T.tolist()))
    groups = [group for group in nx.strongly_connected_components(graph) if len(group) > 1]
    group_of = np.full(len(trace.lists.owner), NOBODY)
    for number, group in enumerate(groups):
        group_of[list(group)] = number
    within = (group_of[moves[made]] == group_of[moves[undone]]) & (times[which.ravel()] >= _HABIT)
    found = []
    for number, group in enumerate(groups):
        own = within & (group_of[moves[made]] == number)
        entries = list(nx.dfs_preorder_nodes(graph.subgraph(group), int(moves[made[own][0]])))
        found.append(Cycle(entries, np.union1d(made[own], undone[own]), _beginnings(made[own], undone[own])))
    return sorted(found, key=lambda cycle: (-len(cycle.rows), cycle.rows[0]))


def _changes(trace: Trace) -> tuple[Ints, Ints]:
    """The pair and the row of each addition or removal, in the order of the log."""
    at = np.flatnonzero((trace.kinds == Event.ADDED) | (trace.kinds == Event.REMOVED))
    return trace.subjects[at], np.searchsorted(trace.rows["events_end"], at, side="right")


def _undoings(trace: Trace) -> tuple[Ints, Ints]:
    """The rows of the moves whose own pair was made, and of the moves that next parted those pairs."""
    pairs, rows = _changes(trace)
    order = np.argsort(pairs, kind="stable")
    pairs, rows = pairs[order], rows[order]
    is_addition = (np.arange(len(pairs)) - np.searchsorted(pairs, pairs)) % 2 == 0
    moves = trace.rows["adjusted"][rows]
    is_own = is_addition & (moves != NOBODY) & (np.minimum(moves, trace.lists.twin[moves]) == pairs)
    at = np.flatnonzero(is_own[:-1] & (pairs[1:] == pairs[:-1]) & (moves[1:] != NOBODY))
    at = at[np.argsort(rows[at])]
    return rows[at], rows[at + 1]


def _beginnings(made: Ints, undone: Ints) -> Ints:
    following = dict(zip(made.tolist(), undone.tolist(), strict=True))
    firsts = reached = np.setdiff1d(made, undone)
    for _ in range(_SHORTEST_SPELL - 1):
        reached = np.array([following.get(row, NOBODY) for row in reached.tolist()], dtype=np.int64)
    return np.compress(reached != NOBODY, firsts)


def revisits(trace: Trace) -> Flags:
    """By row: whether it ends on a matching that an earlier row had. Matchings are told apart by 64-bit hashes."""
    pairs, rows = _changes(trace)
    keys = np.random.default_rng(0).integers(2**63, size=trace.lists.pair_count)
    hashes = np.concatenate([[0], np.bitwise_xor.accumulate(keys[pairs])])
    by_row = hashes[np.searchsorted(rows, np.arange(len(trace.rows)), side="right")]
    again = np.ones(len(by_row), bool)
    again[np.unique(by_row, return_index=True)[1]] = False
    return again
