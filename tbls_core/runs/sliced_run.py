"""What every run has in common: it goes in short slices, so that it can be watched, stopped or extended."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from threading import RLock

from tbls_core.compiled.compiler import at_full_speed, working_clock
from tbls_core.model.instance import Instance
from tbls_core.model.lists import read_only
from tbls_core.runs.events import NO_DETAIL, Detail
from tbls_core.runs.hand_moves import Moves, moves_under, require_moves, require_within_reach
from tbls_core.runs.keeping import Keep
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings


class SlicedRun(ABC):
    """How a run is sliced makes no difference to it. Its methods may be called from several threads."""

    keep: Keep | None = None

    def __init__(self, instance: Instance, settings: Settings, moves: Moves = (), detail: Detail = NO_DETAIL) -> None:
        settings.require_fit(instance)
        require_moves(instance, moves)
        require_within_reach(settings, moves)
        self.instance = instance
        self.settings = settings
        self.moves = moves_under(settings, moves)
        self.detail = detail
        self.seconds = 0.0  # spent searching
        self.clock: Callable[[], float] = working_clock  # by which those seconds, and so a time limit, are counted
        self.cancelled = False
        self._lists = read_only(instance.lists)
        self._lock = RLock()

    @property
    @abstractmethod
    def iteration(self) -> int:
        """The last iteration done: 0 once there is a first matching, and -1 before that."""

    @property
    @abstractmethod
    def stop(self) -> Stop:
        """``EARLY`` while the algorithm itself would go on."""

    @abstractmethod
    def _advance(self, until: int | None) -> None:
        """One slice of ``advance``. With a time limit, the first must end at iteration 0: the opening is not timed."""

    @abstractmethod
    def result(self) -> Result:
        """The best matching so far, checked."""

    @abstractmethod
    def growth(self) -> list[tuple[int, int]]:
        """(iteration, size) each time that the best stable matching changed in size."""

    def advance(self, until: int | None = None) -> None:
        """Search for one short slice of time, going no further than iteration ``until``."""
        with self._lock, at_full_speed(self.settings.time_limit is not None):
            began, is_timed = self.clock(), self.iteration >= 0
            self._advance(until)
            if is_timed:
                self.seconds += self.clock() - began

    def go_on_from(self, earlier: "SlicedRun") -> None:  # noqa: B027 (most runs just start again)
        """Before the first slice: take over what can be kept of a run that differs only in its moves by hand."""

    @property
    def log_bytes(self) -> int:
        return 0

    @property
    def needs_solver(self) -> bool:
        """Whether the next slice would start the exact solver, or wait for it."""
        return False

    @property
    def solver_at_work(self) -> bool:
        return False

    @property
    def limit(self) -> int:
        """The iteration limit, which moves by hand may go past."""
        return max(self.settings.iteration_limit, self.moves[-1].iteration if self.moves else 0)

    @property
    def finished(self) -> bool:
        return self.stop is not Stop.EARLY or self._out_of_time

    @property
    def ending(self) -> Stop:
        """As ``stop``, with the cause if the run was cut short."""
        if self.stop is not Stop.EARLY:
            return self.stop
        return Stop.OUT_OF_TIME if self._out_of_time else Stop.CANCELLED if self.cancelled else Stop.EARLY

    @property
    def _out_of_time(self) -> bool:
        return self.iteration >= 0 and self.seconds >= self._seconds_allowed

    @property
    def _seconds_allowed(self) -> float:
        return math.inf if self.settings.time_limit is None else self.settings.time_limit

    def progress(self) -> tuple[float, str]:
        """How much is done, from 0 to 1, and in words."""
        done = max(self.iteration, 0)
        share = max(done / max(self.limit, 1), self.seconds / max(self._seconds_allowed, 1e-9))
        return min(share, 1), f"iteration {done:,} of {self.limit:,}"

    def cancel(self) -> None:
        """Stop any work that goes on between slices."""
        self.cancelled |= not self.finished

    def resume(self) -> None:
        self.cancelled &= self.finished

    def finish(self) -> None:
        try:
            while not self.finished:
                self.advance()
        finally:
            self.cancel()

    def extend(self, iterations: int) -> None:
        """Move the iteration limit to a point that the run has not yet passed."""
        with self._lock:
            if iterations < self.iteration:
                raise ValueError(f"The run is already past iteration {iterations}.")
            self.settings = replace(self.settings, iterations=iterations)
