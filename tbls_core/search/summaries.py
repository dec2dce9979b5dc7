"""Rows of the log that stand for many iterations, which keep it small however long a search runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbls_core.lists import NOBODY, Ints, Lists, frozen, zeros
from tbls_core.search.events import ROW, Event, Move
from tbls_core.search.trace import Trace


class Summary(NamedTuple):
    """The best matching found by an iteration, and whether it is better than any that the log shows before it."""

    iteration: int
    matching: Ints
    is_better: bool


def with_summaries(trace: Trace, summaries: Sequence[Summary]) -> Trace:
    """Add a row for each. Its tie-breaking has partners first in their ties, which makes its matching stable."""
    if not summaries:
        return trace
    lists, rows = trace.lists, np.zeros(len(trace.rows) + len(summaries), ROW)
    rows[: len(trace.rows)] = trace.rows
    events: list[tuple[NDArray[Any], Ints]] = [(trace.kinds, trace.subjects)]
    before, partners_first = trace.matching_at(trace.last), False
    for at, (iteration, matching, is_better) in enumerate(summaries, len(trace.rows)):
        changes = {} if matching is before else _changes(lists, before, matching, partners_first)
        events += [(np.full(len(subjects), kind, np.uint8), subjects) for kind, subjects in changes.items()]
        row, previous = rows[at], rows[at - 1]
        row["iteration"], row["move"], row["adjusted"] = iteration, Move.SUMMARY, NOBODY
        row["best_iteration"] = at if is_better else previous["best_iteration"]
        row["events_end"] = previous["events_end"] + sum(map(len, changes.values()))
        before, partners_first = matching, True
    kinds = np.concatenate([kinds for kinds, _ in events])
    subjects = np.concatenate([subjects for _, subjects in events], dtype=np.int32)
    fill_in_totals(lists, rows, kinds, subjects)
    return replace(trace, rows=frozen(rows), kinds=frozen(kinds), subjects=frozen(subjects))


def summaries_alone(lists: Lists, summaries: Sequence[Summary]) -> Trace:
    """The trace of a run that keeps no log. It opens with a row in which nobody is matched."""
    return with_summaries(Trace(lists, np.zeros(1, ROW), np.empty(0, np.uint8), zeros(0), 0.0, 0), summaries)


def _changes(lists: Lists, before: Ints, after: Ints, partners_first: bool) -> dict[Event, Ints]:
    added, removed = np.setdiff1d(after, before, assume_unique=True), np.setdiff1d(before, after, assume_unique=True)
    changed = np.concatenate([added, removed])
    disturbed = np.full(len(lists.capacity), not partners_first)
    disturbed[lists.owner[changed]] = disturbed[lists.other[changed]] = True
    ends = np.concatenate([after, lists.twin[after]])
    promoted = ends[disturbed[lists.owner[ends]] & (lists.tie_end[ends] - lists.tie_start[ends] > 1)]
    return {Event.PROMOTED: promoted, Event.ADDED: added, Event.REMOVED: removed}


def fill_in_totals(lists: Lists, rows: NDArray[np.void], kinds: NDArray[Any], subjects: Ints) -> None:
    """Work out each row's size, rank sums and slack from the pairs added and removed."""
    at = np.flatnonzero((kinds == Event.ADDED) | (kinds == Event.REMOVED))
    pairs, change = subjects[at], np.where(kinds[at] == Event.ADDED, 1, -1)
    done, lengths = np.searchsorted(at, rows["events_end"]), np.diff(lists.start).astype(np.int64)
    for name, amount in (
        ("matched", 1),
        ("left_sum", lists.rank[pairs]),
        ("right_sum", lists.rank[lists.twin[pairs]]),
        ("slack", -lengths[lists.owner[pairs]] - lengths[lists.other[pairs]]),
    ):
        rows[name] = np.concatenate([[0], np.cumsum(change * amount)])[done]
    rows["slack"] += lengths @ lists.capacity
