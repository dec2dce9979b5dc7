"""Worker processes, shared in turn among any number of jobs.

``multiprocessing`` will not do: its children import the main script again, which under Streamlit is a page, and
one of them cannot be stopped in the middle of a task without breaking the pool.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Condition, Thread

from tbls_core.errors import InputError
from tbls_core.experiments.rows import Row
from tbls_core.experiments.tasks import Task

_IDLE_SECONDS = 120  # after which a worker gives its memory back
_NICENESS = 10  # a tenth of a core that something else wants, so the work slows and never stops
_START = "import sys; sys.path[:] = sys.argv[1:]; from tbls_core.experiments.worker import main; main()"

Process = subprocess.Popen[bytes]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Job:
    """Rows arrive in ``rows``, and then ``None`` when the job has finished, failed or been cancelled."""

    def __init__(self, tasks: Iterable[Task], turn: Condition) -> None:
        self.rows: SimpleQueue[Row | None] = SimpleQueue()
        self.begun = False
        self.fault = ""
        self.cancelled = False
        self.tasks = iter(tasks)
        self.hands: set[Process] = set()
        self.handed_out = False
        self._turn = turn

    def cancel(self) -> None:
        """Stop at once, even in the middle of a run."""
        with self._turn:
            self.cancelled = True
            for process in self.hands:
                process.kill()
            self.end_if_idle(handed_out=True)

    def end_if_idle(self, handed_out: bool = False) -> None:
        self.handed_out |= handed_out
        if self.handed_out and not self.hands:
            self.tasks = iter(())
            self.rows.put(None)

    def __iter__(self) -> Iterator[Row]:
        try:
            while True:
                with suppress(Empty):  # Windows takes Ctrl+C only between waits
                    if (row := self.rows.get(timeout=0.5)) is None:
                        break
                    yield row
        finally:
            self.cancel()
        if self.fault:
            raise InputError(self.fault)


class Crew:
    """At most ``size`` runs go on at once, however many jobs there are. ``polite`` workers give way to all else."""

    def __init__(self, size: int, polite: bool = False) -> None:
        self._size, self._polite = size, polite
        self._jobs: deque[Job] = deque()
        self._turn = Condition()
        self._threads = 0

    def submit(self, tasks: Iterable[Task]) -> Job:
        job = Job(tasks, self._turn)
        with self._turn:
            self._jobs.appendleft(job)
            self._turn.notify_all()
            while self._threads < self._size:
                self._threads += 1
                Thread(target=self._work, name="compare", daemon=True).start()
        return job

    def _work(self) -> None:
        process: Process | None = None
        while True:
            with self._turn:
                if (found := self._next_task()) is None:
                    self._threads -= 1
                    return _dismiss(process)
                job, task = found
                try:
                    process = process if process and process.poll() is None else self._hire()
                except OSError as error:
                    job.fault = f"No worker could be started: {error.strerror}."
                    job.cancel()
                    continue
                job.begun = True
                job.hands.add(process)
            fault = _relay(process, task, job)
            with self._turn:
                job.hands.remove(process)
                if fault and not job.cancelled:
                    job.fault = f"A worker stopped ({fault}). The runs that were finished are kept."
                    job.cancel()
                job.end_if_idle()
                dead = job.cancelled
            if dead:
                _dismiss(process)
                process = None

    def _next_task(self) -> tuple[Job, Task] | None:
        while self._turn.wait_for(lambda: self._jobs, _IDLE_SECONDS):
            job = self._jobs.popleft()
            if not job.cancelled and (task := next(job.tasks, None)) is not None:
                self._jobs.append(job)
                return job, task
            job.end_if_idle(handed_out=True)
        return None

    def _hire(self) -> Process:
        process = subprocess.Popen(
            [sys.executable, "-c", _START, *sys.path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        if self._polite and hasattr(os, "setpriority"):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
        return process


def _relay(process: Process, task: Task, job: Job) -> str:
    """Have a worker perform a task. Returns what went wrong, if anything."""
    assert process.stdin and process.stdout
    try:
        pickle.dump(task, process.stdin)
        process.stdin.flush()
        while isinstance(answer := pickle.load(process.stdout), Row):
            job.rows.put(answer)
    except (OSError, EOFError, pickle.UnpicklingError):
        return "it was killed, perhaps for want of memory"
    return answer or ""


def _dismiss(process: Process | None) -> None:
    if process is not None:
        with suppress(OSError), process:
            process.kill()
