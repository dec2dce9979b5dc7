"""Opening a run whose log only sums up: stretches of it are done again, and put into the log one by one."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tbls_core.model.lists import NOBODY, Ints, Lists, frozen, in_a_tie, read_only
from tbls_core.runs.events import NO_DETAIL, Event, Move
from tbls_core.runs.result import Result
from tbls_core.runs.summaries import Summary, with_summaries
from tbls_core.runs.trace import Trace
from tbls_core.solvers.search.checkpoints import Checkpoints
from tbls_core.solvers.search.run import pairs_in, sliced, with_moves
from tbls_core.solvers.search.state import Search, empty_log, new_search

_BEFORE, _AFTER = 50, 150  # iterations on either side of the one that is asked for
_STEPS, _MOST_STEPS = 300_000, 2_000_000
_AROUND_A_GAIN = 2
_STRETCH = 20_000  # iterations
_ENTRIES_FOR_GAINS = 1_000_000  # each stretch begins by setting out every tie


class Window(NamedTuple):
    """A stretch of iterations to log one by one."""

    first: int
    last: int
    steps_from: int = 0  # the first iteration whose steps are logged too
    steps: int = _STEPS  # how many of those may be


class _Best(NamedTuple):
    """The best matching that a search had found by an iteration."""

    iteration: int
    matching: Ints


def opened_at(result: Result, iteration: int, checkpoints: Checkpoints | None = None) -> Trace:
    """The result's trace, with this iteration and those around it one by one, and their steps."""
    window = Window(iteration - _BEFORE, iteration + _AFTER)
    trace = with_windows(result, [window], checkpoints)
    wanted = trace.is_single & np.isin(trace.rows["iteration"], (iteration, iteration + 1))
    if trace is result.trace or trace.rows["detailed"][wanted].all():
        return trace
    return with_windows(result, [window._replace(steps_from=iteration, steps=_MOST_STEPS)], checkpoints)


def opened_at_gains(result: Result) -> Trace:
    """The trace with the moves that gained, or as many of the last as fit, for a player that cannot ask for more."""
    room = max(1, _ENTRIES_FOR_GAINS // max(int(in_a_tie(result.instance.lists).sum()), 1))
    gains = [iteration for iteration, _ in result.trace.gains][-room:]
    steps = _MOST_STEPS // max(len(gains), 1)
    return with_windows(result, [Window(at - _AROUND_A_GAIN, at + _AROUND_A_GAIN, steps=steps) for at in gains])


def with_windows(result: Result, windows: Iterable[Window], checkpoints: Checkpoints | None = None) -> Trace:
    """The result's trace, with the iterations of these windows one by one. The windows must come in order.

    The trace is left as it is if this release's search would not repeat it.
    """
    whole, lists = result.trace, read_only(result.instance.lists)
    logged = int(whole.is_single.sum()) - 1
    merged = _merged(windows, logged + 1, whole.iterations)
    if whole.tallies is None or not merged:
        return whole
    kept = checkpoints.up_to(merged[0].first - 1).kept if checkpoints else []
    if kept:
        search = with_moves(kept[-1].search, result.moves)
    else:
        search = new_search(result.instance, result.settings, result.moves, NO_DETAIL)
    search.rules["logged_until"] = NOBODY
    bests, end = _bests_in_summaries(whole, logged), whole.rows["events_end"][logged]
    trace = replace(whole, rows=whole.rows[: logged + 1], kinds=whole.kinds[:end], subjects=whole.subjects[:end])
    for window in merged:
        before_window = window.first - 1
        search = _as_far_as(lists, search, before_window)
        if trace.iterations < before_window:
            passed = [best for best in bests if trace.iterations < best.iteration < before_window]
            trace = _resumed(_summed(trace, [*passed, _Best(before_window, pairs_in(search.best.seat))]), search)
        search = _logged(lists, search, window)
        trace = _joined(trace, search)
        if search.now["iteration"] < window.last or not _repeats(whole, search):
            return whole
    later = [best for best in bests if best.iteration > trace.iterations or best.iteration == whole.iterations]
    return _summed(trace, later)


def stretches_of(result: Result, last: int) -> Iterator[Trace]:
    """Search again from the seed, up to iteration ``last``, and give the log of one stretch after another.

    Each has the rows and events of its own iterations alone, so a long run takes little memory.
    """
    lists = read_only(result.instance.lists)
    search = new_search(result.instance, result.settings, result.moves, NO_DETAIL)
    for first in range(0, last + 1, _STRETCH):
        search = _logged(lists, search, Window(first, min(first + _STRETCH - 1, last), steps=0))
        rows = search.log.rows[: search.now["iteration"] + 1 - first]
        if not len(rows):
            return
        yield replace(result.trace, rows=rows, kinds=search.log.kinds, subjects=search.log.subjects)


def _merged(windows: Iterable[Window], first: int, last: int) -> list[Window]:
    """The windows, cut to the iterations from ``first`` to ``last``, with those that touch joined into one."""
    merged: list[Window] = []
    for uncut in windows:
        window = uncut._replace(first=max(uncut.first, first), last=min(uncut.last, last))
        if merged and window.first <= merged[-1].last + 1:
            merged[-1] = merged[-1]._replace(last=window.last)
        elif window.first <= window.last:
            merged.append(window)
    return merged


def _bests_in_summaries(trace: Trace, logged: int) -> list[_Best]:
    """The matching of each row after row ``logged``."""
    matching, bests = trace.matching_at(logged), []
    ends = trace.rows["events_end"]
    for row in range(logged + 1, trace.last + 1):
        events = slice(ends[row - 1], ends[row])
        kinds, subjects = trace.kinds[events], trace.subjects[events]
        if len(kinds):
            kept = np.setdiff1d(matching, subjects[kinds == Event.REMOVED], assume_unique=True)
            matching = np.sort(np.concatenate([kept, subjects[kinds == Event.ADDED]]))
        bests.append(_Best(int(trace.rows["iteration"][row]), matching))
    return bests


def _repeats(trace: Trace, search: Search) -> bool:
    """Whether the search has the best size that the trace had by the same iteration."""
    sizes = [size for iteration, size in trace.gains if iteration <= search.now["iteration"]]
    return bool(sizes and sizes[-1] == search.best.totals["matched"])


def _as_far_as(lists: Lists, search: Search, iteration: int) -> Search:
    """Search on to this iteration, or until the search ends by itself."""
    while search.now["iteration"] < iteration:
        before = int(search.now["iteration"])
        search = sliced(lists, search, iteration)
        if search.now["iteration"] == before:
            break
    return search


def _logged(lists: Lists, search: Search, window: Window) -> Search:
    """Search on to the end of the window, with a new log."""
    rules = search.rules
    search.now["events_end"] = 0
    rules["logged_from"], rules["logged_until"] = search.now["iteration"] + 1, window.last
    rules["detail_from"], rules["detail_left"] = window.steps_from, window.steps
    return _as_far_as(lists, search._replace(log=empty_log()), window.last)


def _summed(trace: Trace, bests: list[_Best]) -> Trace:
    """The trace, with a summary added for each of these."""
    best, summaries = trace.matching_at(trace.best_iteration), []
    for iteration, matching in bests:
        summaries.append(Summary(iteration, matching, is_better=not np.array_equal(matching, best)))
        best = matching
    return with_summaries(trace, summaries)


def _resumed(trace: Trace, search: Search) -> Trace:
    """Add a row that takes the log from the best matching to the search's own, and to its order of every tie."""
    order = search.tie_breaking.order
    notes = [(Event.PROMOTED, entry) for entry in order[in_a_tie(trace.lists)][::-1].tolist()]
    return with_summaries(
        trace, [Summary(trace.iterations, pairs_in(search.matching.seat), False, Move.RESUMED, notes)]
    )


def _joined(trace: Trace, search: Search) -> Trace:
    """The trace, followed by the search's log."""
    first, end = int(search.rules["logged_from"]), int(search.now["events_end"])
    rows = search.log.rows[: search.now["iteration"] + 1 - first].copy()
    rows["events_end"] += len(trace.kinds)
    best = rows["best_iteration"]  # an iteration, which must become a row
    rows["best_iteration"] = np.where(best >= first, best - first + len(trace.rows), trace.best_iteration)
    return replace(
        trace,
        rows=frozen(np.concatenate([trace.rows, rows])),
        kinds=frozen(np.concatenate([trace.kinds, search.log.kinds[:end]])),
        subjects=frozen(np.concatenate([trace.subjects, search.log.subjects[:end]])),
    )
