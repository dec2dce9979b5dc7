"""Rows of the log that stand for many iterations, which keep it small however long a search runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbls_core.model.lists import NOBODY, Ints, Lists, frozen
from tbls_core.runs.events import ROW, Event, Move
from tbls_core.runs.trace import Trace


class Summary(NamedTuple):
    """The best matching found by an iteration, and whether it is better than any that the log shows before it."""

    iteration: int
    matching: Ints
    is_better: bool
    move: Move = Move.SUMMARY
    notes: Sequence[tuple[Event, int]] = ()  # further events, which change nothing


def with_summaries(trace: Trace, summaries: Sequence[Summary]) -> Trace:
    """Add a row for each. Its tie-breaking has partners first in their ties, which makes its matching stable."""
    if not summaries:
        return trace
    lists, rows = trace.lists, np.zeros(len(trace.rows) + len(summaries), ROW)
    rows[: len(trace.rows)] = trace.rows
    events: list[tuple[NDArray[Any], Ints]] = [(trace.kinds, trace.subjects)]
    before, partners_first = trace.matching_at(trace.last) if len(trace.rows) else trace.subjects, False
    end = len(trace.kinds)
    for at, (iteration, matching, is_better, move, notes) in enumerate(summaries, len(trace.rows)):
        changes = {} if matching is before else _changes(lists, before, matching, partners_first)
        events += [(np.full(len(subjects), kind, np.uint8), subjects) for kind, subjects in changes.items()]
        events += [(np.array([kind for kind, _ in notes], np.uint8), np.array([each for _, each in notes], np.int32))]
        end += sum(map(len, changes.values())) + len(notes)
        row = rows[at]
        row["iteration"], row["move"], row["adjusted"], row["events_end"] = iteration, move, NOBODY, end
        row["best_iteration"] = at if is_better else rows[at - 1]["best_iteration"]
        before, partners_first = matching, True
    kinds = np.concatenate([kinds for kinds, _ in events])
    subjects = np.concatenate([subjects for _, subjects in events], dtype=np.int32)
    fill_in_totals(lists, rows, kinds, subjects)
    return replace(trace, rows=frozen(rows), kinds=frozen(kinds), subjects=frozen(subjects))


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
