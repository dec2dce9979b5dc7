"""A run of the compiled search, driven from Python in slices so that it can be watched, stopped or extended."""

from dataclasses import replace
from threading import RLock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbls_core.algorithms import ALGORITHMS
from tbls_core.instance import Instance
from tbls_core.lists import NOBODY, Lists, frozen
from tbls_core.result import Result, Stop
from tbls_core.search.events import NO_DETAIL, Detail
from tbls_core.search.loop import search_until
from tbls_core.search.recording import most_events
from tbls_core.search.state import Log, new_search
from tbls_core.search.trace import Trace
from tbls_core.settings import Settings
from tbls_core.steering import Moves, require_moves

_SLICE_EFFORT = 2_000_000  # list entries: a few hundredths of a second
_SPARE_ROWS = 4096
_SPARE_EVENTS = 65_536


class Run:
    """How a run is sliced makes no difference to it. Its methods may be called from several threads."""

    def __init__(self, instance: Instance, settings: Settings, moves: Moves = (), detail: Detail = NO_DETAIL) -> None:
        settings.require_fit(instance)
        require_moves(instance, moves)
        self.instance = instance
        self.settings = settings
        self.moves = moves
        # Pickling makes arrays writable, and Numba would compile the search again for those.
        self._lists = Lists(*instance.lists[:2], *map(frozen, instance.lists[2:]))
        self.search = new_search(instance, settings, moves, detail)
        self._lock = RLock()

    @property
    def iteration(self) -> int:
        """The last iteration done: 0 after the base algorithm, and -1 before it."""
        return int(self.search.now["iteration"])

    @property
    def log_bytes(self) -> int:
        kinds, subjects, rows = self.search.log
        events = int(self.search.now["events_end"])
        return events * (kinds.itemsize + subjects.itemsize) + (self.iteration + 1) * rows.itemsize

    @property
    def limit(self) -> int:
        """The iteration limit, which moves by hand may go past."""
        return max(self.settings.iteration_limit, int(self.search.rules["steered_until"]))

    @property
    def stop(self) -> Stop:
        with self._lock:
            now, rules = self.search.now, self.search.rules
            if self.iteration >= rules["steered_until"] and now["matched"] == rules["full_size"]:
                return Stop.SIDE_FULL
            if self.iteration < self.limit:
                return Stop.EARLY
            return Stop.ITERATION_LIMIT if ALGORITHMS[self.settings.algorithm].iterates else Stop.SINGLE_PASS

    @property
    def finished(self) -> bool:
        return self.stop is not Stop.EARLY

    def advance(self, until: int | None = None) -> None:
        """Search for one short slice of time, going no further than iteration ``until``."""
        with self._lock:
            limit = self.limit
            self._reserve(most_events(self._lists, self.search))
            search_until(self._lists, self.search, limit if until is None else min(until, limit), _SLICE_EFFORT)

    def finish(self) -> None:
        while not self.finished:
            self.advance()

    def extend(self, iterations: int) -> None:
        """Move the iteration limit to a point that the run has not yet passed."""
        with self._lock:
            if iterations < self.iteration:
                raise ValueError(f"The run is already past iteration {iterations}.")
            self.settings = replace(self.settings, iterations=iterations)

    def trace(self) -> Trace:
        with self._lock:
            if self.iteration < 0:
                self.advance(until=0)
            log, rules, end = self.search.log, self.search.rules, self.search.now["events_end"]
            # The log is only ever added to, so views of it stay true while the run goes on.
            rows, kinds, subjects = map(frozen, (log.rows[: self.iteration + 1], log.kinds[:end], log.subjects[:end]))
            return Trace(self._lists, rows, kinds, subjects, float(rules["big_m"]), int(rules["repair_budget"]))

    def result(self) -> Result:
        """The best matching so far, checked."""
        with self._lock:
            trace, best = self.trace(), self.search.best.partner
            return Result.checked(
                self.instance, self.settings, frozen(best[best != NOBODY]), trace, self.stop, self.moves
            )

    def _reserve(self, events: int) -> None:
        """Make room in the log for one more row and that many events, doubling it when it is short."""
        kinds, subjects, rows = self.search.log
        used = int(self.search.now["events_end"])
        if used + events > len(kinds):
            size = 2 * used + events + _SPARE_EVENTS
            kinds, subjects = _resized(kinds[:used], size), _resized(subjects[:used], size)
        if self.iteration + 1 == len(rows):
            rows = _resized(rows, 2 * len(rows) + _SPARE_ROWS)
        self.search = self.search._replace(log=Log(kinds, subjects, rows))


def retraced(result: Result, detail: Detail, last: int) -> Trace:
    """Run a result's search again from its seed, as far as iteration ``last``, recording the steps asked for."""
    run = Run(result.instance, result.settings, result.moves, detail)
    while run.iteration < last and not run.finished:
        run.advance(until=last)
    return run.trace()


def _resized(array: NDArray[Any], size: int) -> NDArray[Any]:
    """A copy with room for ``size`` items. Going through bytes spares copying records field by field."""
    copy = np.empty(size, array.dtype)
    copy.view(np.uint8)[: array.nbytes] = array.view(np.uint8)
    return copy
