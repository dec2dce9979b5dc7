"""HiGHS at work in a process of its own, with its best matching and its bound always ready to be read.

It needs nobody to look at it, and it ends when it is done, cancelled or out of time, or when this process does.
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

_GRACE = 0.5  # seconds that HiGHS may run over its own limit before it is killed
_SPARE_SECONDS = 30  # for which a process is kept for another small problem; a large one would leave it swollen
_SMALL_PAIRS = 5000

_spare: deque[Process] = deque()


class Proof:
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
        self._part, self._figures = trimmed.part, None if with_goal else SHORTFALL + 1  # of a score, that count
        self.matching = start  # only ever replaced by a better one that the checker has passed
        self.bound = trimmed.bound
        self.goal_proven = False
        self.lost = False  # the process was killed from outside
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
        self._thread.join(seconds)
        if self._fault:
            raise RuntimeError(f"The exact solver failed: {self._fault}")

    def cancel(self) -> None:
        """Its process is gone when this returns."""
        with self._lock:
            self.cancelled |= not self.done
            if self._process is not None:
                self._process.kill()
        self._thread.join()

    def _relay(self, request: Request) -> None:
        is_settled = not request.with_goal and request.problem.score(request.start)[:2] <= (-self.bound, 0)
        with self._lock:
            if self.cancelled or not request.seconds or is_settled:
                return
            try:
                process = self._process = _spare_process() or spawn("tbls_core.solvers.exact.highs")
            except OSError:
                self.lost = True
                return
        deadline = _after(request.seconds + _GRACE, self.cancel)
        fault = ask(process, request, self._hear)
        deadline.cancel()
        with self._lock:
            self._process = None
            if fault or self.cancelled or request.problem.lists.pair_count > _SMALL_PAIRS:
                dismiss(process)
            else:
                _spare.append(process)
                _after(_SPARE_SECONDS, lambda: _let_go(process))
            self.lost = fault == KILLED and not self.cancelled
            self._fault = "" if fault == KILLED else fault

    def _hear(self, finding: Finding) -> None:
        problem, both = self._part.problem, (finding.matching, self._part.within(self.matching))
        theirs, ours = (problem.score(each)[: self._figures] for each in both)
        if theirs < ours and problem.is_stable(finding.matching):
            self.matching, ours = self._part.pairs[finding.matching], theirs
        self.bound, self.goal_proven = finding.bound, finding.goal_proven and theirs == ours


def _after(seconds: float, action: Callable[[], None]) -> Timer:
    timer = Timer(min(seconds, TIMEOUT_MAX), action)
    timer.daemon = True
    timer.start()
    return timer


def _spare_process() -> Process | None:
    with suppress(IndexError):
        while (process := _spare.pop()).poll() is not None:
            dismiss(process)
        return process
    return None


def _let_go(process: Process) -> None:
    with suppress(ValueError):  # it has been taken for another problem
        _spare.remove(process)
        dismiss(process)


@atexit.register
def _let_all_go() -> None:
    for process in list(_spare):
        _let_go(process)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_spare.clear)
