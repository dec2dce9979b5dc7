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
from tbls_core.model.checker import check_numbered
from tbls_core.model.goals import Aim, score
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.solvers.exact.problem import Finding, Problem
from tbls_core.solvers.processes import KILLED, Process, ask, dismiss, spawn

_GRACE = 0.5  # seconds that HiGHS may run over its own limit before it is killed
_SPARE_SECONDS = 30  # for which a process is kept for another small problem; a large one would leave it swollen
_SMALL_PAIRS = 5000

_spare: deque[Process] = deque()


class Proof:
    def __init__(
        self,
        instance: Instance,
        trimmed: Trimmed,
        start: Ints,
        seed: int,
        *,
        aim: Aim | None = None,
        seconds: float = math.inf,
        effort: float = math.inf,
    ) -> None:
        self.instance, self._part, self._aim = instance, trimmed.part, aim
        self.matching = start  # only ever replaced by a better one that the checker has passed
        self.bound = trimmed.bound
        self.goal_proven = False
        self.lost = False  # the process was killed from outside
        self._fault = ""
        self.cancelled = False
        self._lock = Lock()
        self._process: Process | None = None
        limits = instance.limits if aim else None  # without one, it is for ``exact``, which knows no supervisors
        problem = Problem(self._part.lists, self._part.within(start), self.bound, limits, aim, seconds, effort, seed)
        self._thread = Thread(target=self._relay, args=(problem,), name="exact-solver", daemon=True)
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

    def _relay(self, problem: Problem) -> None:
        with self._lock:
            if self.cancelled or not problem.seconds or (problem.aim is None and len(problem.start) >= self.bound):
                return
            try:
                process = self._process = _spare_process() or spawn("tbls_core.solvers.exact.highs")
            except OSError:
                self.lost = True
                return
        deadline = _after(problem.seconds + _GRACE, self.cancel)
        fault = ask(process, problem, self._hear)
        deadline.cancel()
        with self._lock:
            self._process = None
            if fault or self.cancelled or problem.lists.pair_count > _SMALL_PAIRS:
                dismiss(process)
            else:
                _spare.append(process)
                _after(_SPARE_SECONDS, lambda: _let_go(process))
            self.lost = fault == KILLED and not self.cancelled
            self._fault = "" if fault == KILLED else fault

    def _hear(self, finding: Finding) -> None:
        matching, lists, aim = self._part.pairs[finding.matching], self.instance.lists, self._aim or Aim()
        theirs, ours = (score(aim, lists, each)[: None if self._aim else 1] for each in (matching, self.matching))
        verdict = check_numbered(self.instance, lists.owner[matching], lists.other[matching])
        if theirs < ours and (verdict.stable if self._aim else verdict.stable_but_for_limits):
            self.matching, ours = matching, theirs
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
