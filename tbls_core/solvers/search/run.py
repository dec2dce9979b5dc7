"""A run of the compiled search, driven from Python in slices so that it can be watched, stopped or extended."""

import math
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.instance import Instance
from tbls_core.model.lists import NOBODY, Ints, Lists, frozen
from tbls_core.runs.events import NO_DETAIL, TALLIES, Detail
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_core.runs.summaries import Summary, with_summaries
from tbls_core.runs.trace import Trace
from tbls_core.solvers.search.checkpoints import Checkpoints, copy_of
from tbls_core.solvers.search.loop import search_until
from tbls_core.solvers.search.recording import most_events
from tbls_core.solvers.search.state import Log, Search, new_search, script_of

_SLICE_EFFORT = 500_000  # list entries: about a hundredth of a second
_SUMMARY_SPACING = 1.05  # so that a billion iterations make about 300 summaries
_SPARE_ROWS = 4096
_SPARE_EVENTS = 65_536


class Run(SlicedRun):
    """A run of TBLS, of one of its relatives, or of a base algorithm alone."""

    def __init__(self, instance: Instance, settings: Settings, moves: Moves = (), detail: Detail = NO_DETAIL) -> None:
        super().__init__(instance, settings, moves, detail)
        self.search = new_search(instance, settings, moves, detail)
        self.checkpoints = Checkpoints()  # taken only where someone is watching, and has asked for steps
        self._summaries: list[Summary] = []
        self._next_summary = math.ceil(self.search.rules["logged_until"] * _SUMMARY_SPACING)

    @property
    def iteration(self) -> int:
        return int(self.search.now["iteration"])

    @property
    def log_bytes(self) -> int:
        kinds, subjects, rows = self.search.log
        events = int(self.search.now["events_end"])
        return events * (kinds.itemsize + subjects.itemsize) + (self._last_logged + 1) * rows.itemsize

    @property
    def _last_logged(self) -> int:
        return min(self.iteration, int(self.search.rules["logged_until"]))

    @property
    def stop(self) -> Stop:
        with self._lock:
            now, rules = self.search.now, self.search.rules
            if self.iteration >= rules["steered_until"] and now["matched"] >= rules["final_size"]:
                if rules["on_plateaus"]:
                    return Stop.PROVEN if self.instance.has_ties else Stop.NO_TIES
                return Stop.SIDE_FULL
            if self.iteration < self.limit:
                return Stop.EARLY
            return Stop.ITERATION_LIMIT if ALGORITHMS[self.settings.algorithm].iterates else Stop.SINGLE_PASS

    def _advance(self, until: int | None) -> None:
        limit = min(self.limit, self._next_summary, self.limit if until is None else until)
        if self.iteration < 0 and self._seconds_allowed < math.inf:
            limit = 0
        self.search = sliced(self._lists, self.search, limit)
        if self.detail.steps and self.iteration > self._last_logged:
            self.checkpoints.offer(self.search)
        if self.iteration == self._next_summary:
            self._summaries.append(self._summary())
            self._next_summary = math.ceil(self._next_summary * _SUMMARY_SPACING)

    def go_on_from(self, earlier: SlicedRun) -> None:
        if not isinstance(earlier, Run) or earlier.detail != self.detail:
            return
        last_shared = _first_different_iteration(self.moves, earlier.moves) - 1
        # Only moves that lay ahead could have kept the earlier search going at its final size, or past its limit.
        checkpoints = earlier.checkpoints.up_to(min(last_shared, self.limit))
        if not checkpoints.kept:
            return
        last = checkpoints.kept[-1]
        if last.search.best.totals["matched"] >= self._final_size:
            return
        self.checkpoints = checkpoints
        self.search = with_moves(last.search, self.moves)._replace(log=earlier.search.log)
        self._summaries = [summary for summary in earlier._summaries if summary.iteration <= last.iteration]
        if self._summaries:
            self._next_summary = math.ceil(self._summaries[-1].iteration * _SUMMARY_SPACING)

    @property
    def _final_size(self) -> int:
        return int(self.search.rules["final_size"])

    def best(self) -> Ints:
        return pairs_in(self.search.best.seat)

    def _summary(self) -> Summary:
        """The best matching so far, as a row for the log."""
        best_iteration = int(self.search.now["best_iteration"])
        if self._summaries and best_iteration <= self._summaries[-1].iteration:
            return self._summaries[-1]._replace(iteration=self.iteration, is_better=False)
        return Summary(self.iteration, self.best(), is_better=best_iteration > self._last_logged)

    def trace(self) -> Trace:
        with self._lock:
            if self.iteration < 0:
                self.advance(until=0)
            log, rules, end = self.search.log, self.search.rules, self.search.now["events_end"]
            # The log is only ever added to, so views of it stay true while the run goes on.
            rows, kinds, subjects = map(
                frozen, (log.rows[: self._last_logged + 1], log.kinds[:end], log.subjects[:end])
            )
            trace = Trace(self._lists, rows, kinds, subjects, float(rules["big_m"]), int(rules["repair_budget"]))
            if self.iteration > self._last_logged:
                counts, reached = self.search.tally
                trace = replace(trace, tallies=counts.reshape(-1, len(TALLIES)).copy(), gains=_gains(reached))
            summaries = list(self._summaries)
            if self.iteration > (summaries[-1].iteration if summaries else self._last_logged):
                summaries.append(self._summary())
            return with_summaries(trace, summaries)

    def result(self) -> Result:
        with self._lock:
            trace = self.trace()
            return Result.checked(self.instance, self.settings, self.best(), trace, self.ending, self.moves)

    def growth(self) -> list[tuple[int, int]]:
        trace = self.result().trace
        rows, size = trace.rows, int(trace.sizes[trace.best_iteration])
        if trace.gains:
            gains = list(trace.gains)
            if size > gains[-1][1]:  # the exact solver has found a larger matching than the search did
                gains.append((trace.iterations, size))
            return gains
        sizes = rows["matched"][rows["best_iteration"]]
        changes = np.flatnonzero(np.diff(sizes, prepend=NOBODY))
        return list(zip(rows["iteration"][changes].tolist(), sizes[changes].tolist(), strict=True))


def _first_different_iteration(moves: Moves, other_moves: Moves) -> int:
    """The first iteration that the two steer differently, or 0 if they are the same."""
    for move, other in zip_longest(moves, other_moves):
        if move != other:
            return min(steered.iteration for steered in (move, other) if steered is not None)
    return 0


def _gains(reached: Ints) -> tuple[tuple[int, int], ...]:
    """(iteration, size) for each size that was larger than any before it. ``reached`` is as in ``Tally``.

    Where the best matching is not chosen by size alone, a smaller size can be reached after a larger one.
    """
    sizes = np.flatnonzero(reached != NOBODY)
    first_at_least = np.minimum.accumulate(reached[sizes][::-1])[::-1]  # the first iteration with that size or more
    records = sizes[reached[sizes] == first_at_least]
    return tuple(zip(reached[records].tolist(), records.tolist(), strict=True))


def sliced(lists: Lists, search: Search, limit: int) -> Search:
    """Search for one slice, first doubling the log if it has no room for another iteration."""
    kinds, subjects, rows = search.log
    now, rules = search.now, search.rules
    if now["iteration"] < rules["logged_until"]:
        used, events = int(now["events_end"]), most_events(lists, search)
        if used + events > len(kinds):
            size = 2 * used + events + _SPARE_EVENTS
            kinds, subjects = _resized(kinds[:used], size), _resized(subjects[:used], size)
        if now["iteration"] + 1 - rules["logged_from"] == len(rows):
            rows = _resized(rows, 2 * len(rows) + _SPARE_ROWS)
        search = search._replace(log=Log(kinds, subjects, rows))
    search_until(lists, search, limit, _SLICE_EFFORT)
    return search


def with_moves(search: Search, moves: Moves) -> Search:
    """A copy of the search, with no log, that will make those of the moves that lie ahead of it."""
    copy = copy_of(search)
    copy.rules["steered_until"] = moves[-1].iteration if moves else 0
    return copy._replace(script=script_of(moves, int(copy.now["iteration"])))


def pairs_in(seats: Ints) -> Ints:
    """The pairs that hold these seats, in order."""
    return frozen(np.sort(seats[seats != NOBODY], kind="stable"))


def retraced(result: Result, detail: Detail, last: int) -> Trace:
    """Run a result's search again from its seed, as far as iteration ``last``, recording the steps asked for."""
    run = Run(result.instance, replace(result.settings, iterations=last, time_limit=None), result.moves, detail)
    while run.iteration < last and not run.finished:
        run.advance(until=last)
    return run.trace()


def with_steps(result: Result, steps: int = 300_000) -> Result:
    """The result with the steps of its first iterations, or as it is if a new search would not repeat it."""
    algorithm, own = ALGORITHMS[result.settings.algorithm], result.trace
    if algorithm.has_goal or own.rows["detailed"][0]:
        return result
    trace = retraced(result, Detail(0, steps), own.iterations)
    return replace(result, trace=trace) if trace.last == own.last and trace.agrees_with(own) else result


def _resized(array: NDArray[Any], size: int) -> NDArray[Any]:
    """A copy with room for ``size`` items. Going through bytes spares copying records field by field."""
    copy = np.empty(size, array.dtype)
    copy.view(np.uint8)[: array.nbytes] = array.view(np.uint8)
    return copy
