"""Running HiGHS in a process of its own, with its best matching and its bound always ready to be read.

The process needs no polling. It ends when it is done, cancelled or out of time, or when this process ends.
"""

import atexit
import math
import os
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from threading import TIMEOUT_MAX, Lock, Thread, Timer

from tbls_core.flows.trimming import Trimmed
from tbls_core.model.lists import Ints
from tbls_core.model.problem import SHORTFALL
from tbls_core.solvers.exact.messages import Finding, Request
from tbls_core.solvers.processes import KILLED, Process, ask, dismiss, spawn

_GRACE_SECONDS = 0.5  # seconds that HiGHS may run over its own limit before it is killed
_SPARE_SECONDS = 30  # for which an idle process is kept for the next problem
_SMALL_PAIRS = 5000  # after a larger problem the process holds too much memory to be kept

_spare_processes: deque[Process] = deque()


class Proof:
    """One run of the exact solver, which begins at once in the background.

    ``trimmed`` is the part of the problem that the solver is given, with an upper bound on the size. ``start`` is a
    stable matching to improve on. Both it and ``matching`` number their pairs as the whole problem does.
    Without ``with_goal``, only the size and the minimums are solved.
    ``seconds`` and ``effort`` limit the run, as in ``Request``. ``matching``, ``bound`` and ``goal_proven`` are
    updated as the solver finds more.
    """

    def __init__(
        self,
        trimmed: Trimmed,
        start: Ints,
        seed: int,
        *,
        with_goal: bool = False,
        seconds: float = math.inf,
        effort: float = math.inf,
    ) -> None:
        self._part = trimmed.part
        self._figures = None if with_goal else SHORTFALL + 1  # how many figures of a score count
        self.matching = start  # only ever replaced by a better one that the checker has passed
        self.bound = trimmed.bound
        self.goal_proven = False
        self.lost = False  # the process could not be started, or was killed from outside
        self._fault = ""
        self.cancelled = False
        self._lock = Lock()
        self._process: Process | None = None
        request = Request(self._part.problem, self._part.within(start), self.bound, with_goal, seconds, effort, seed)
        self._thread = Thread(target=self._relay, args=(request,), name="exact-solver", daemon=True)
        self._thread.start()

    @property
    def done(self) -> bool:
        return not self._thread.is_alive()

    def wait(self, seconds: float) -> None:
        """Wait up to this long for the solver to end. Raises ``RuntimeError`` if it failed."""
        self._thread.join(seconds)
        if self._fault:
            raise RuntimeError(f"The exact solver failed: {self._fault}")

    def cancel(self) -> None:
        """Stop the solver. Its process is gone when this returns."""
        with self._lock:
            self.cancelled |= not self.done
            if self._process is not None:
                self._process.kill()
        self._thread.join()

    def _relay(self, request: Request) -> None:
        """In the background thread: send the request to a process, and receive its findings until it ends."""
        # A score begins with the negated size and the seats short of the minimums, and lower is better.
        best_possible = (-self.bound, 0)
        is_settled = not request.with_goal and request.problem.score(request.start)[: SHORTFALL + 1] <= best_possible
        with self._lock:
            if self.cancelled or not request.seconds or is_settled:
                return
            try:
                process = self._process = _take_spare_process() or spawn("tbls_core.solvers.exact.highs")
            except OSError:
                self.lost = True
                return
        deadline = _start_timer(request.seconds + _GRACE_SECONDS, self.cancel)
        fault = ask(process, request, self._receive)
        deadline.cancel()
        with self._lock:
            self._process = None
            if fault or self.cancelled or request.problem.lists.pair_count > _SMALL_PAIRS:
                dismiss(process)
            else:
                _spare_processes.append(process)
                _start_timer(_SPARE_SECONDS, lambda: _end_spare(process))
            self.lost = fault == KILLED and not self.cancelled
            self._fault = "" if fault == KILLED else fault

    def _receive(self, finding: Finding) -> None:
        """Take the solver's bound, and take its matching if that is better and the checker finds it stable."""
        problem = self._part.problem
        new_score = problem.score(finding.matching)[: self._figures]
        best_score = problem.score(self._part.within(self.matching))[: self._figures]
        if new_score < best_score and problem.is_stable(finding.matching):
            self.matching, best_score = self._part.pairs[finding.matching], new_score
        self.bound = finding.bound
        self.goal_proven = finding.goal_proven and new_score == best_score


def _start_timer(seconds: float, action: Callable[[], None]) -> Timer:
    timer = Timer(min(seconds, TIMEOUT_MAX), action)
    timer.daemon = True
    timer.start()
    return timer


def _take_spare_process() -> Process | None:
    """Return an idle process that is still alive, or None."""
    with suppress(IndexError):
        while (process := _spare_processes.pop()).poll() is not None:
            dismiss(process)
        return process
    return None


def _end_spare(process: Process) -> None:
    with suppress(ValueError):  # it has been taken for another problem
        _spare_processes.remove(process)
        dismiss(process)


@atexit.register
def _end_all_spares() -> None:
    for process in list(_spare_processes):
        _end_spare(process)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_spare_processes.clear)
