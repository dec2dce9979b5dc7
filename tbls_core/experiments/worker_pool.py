"""Worker processes, shared in turn among any number of jobs."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Condition, Thread

from tbls_core.experiments.rows import Row
from tbls_core.experiments.tasks import Task
from tbls_core.model.errors import InputError
from tbls_core.solvers.processes import Process, ask, dismiss, spawn

_WORKER = "tbls_core.experiments.worker"
_IDLE_SECONDS = 120  # after which a worker gives its memory back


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


class WorkerPool:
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
                    return dismiss(process)
                job, task = found
                try:
                    process = process if process and process.poll() is None else spawn(_WORKER, self._polite)
                except OSError as error:
                    job.fault = f"No worker could be started: {error.strerror}."
                    job.cancel()
                    continue
                job.begun = True
                job.hands.add(process)
            fault = ask(process, task, job.rows.put)
            with self._turn:
                job.hands.remove(process)
                if fault and not job.cancelled:
                    job.fault = f"A worker stopped ({fault}). The runs that were finished are kept."
                    job.cancel()
                job.end_if_idle()
                dead = job.cancelled
            if dead:
                dismiss(process)
                process = None

    def _next_task(self) -> tuple[Job, Task] | None:
        while self._turn.wait_for(lambda: self._jobs, _IDLE_SECONDS):
            job = self._jobs.popleft()
            if not job.cancelled and (task := next(job.tasks, None)) is not None:
                self._jobs.append(job)
                return job, task
            job.end_if_idle(handed_out=True)
        return None
