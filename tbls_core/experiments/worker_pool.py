"""Worker processes, shared in turn among any number of jobs."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Condition, Thread
from typing import Any, Generic, TypeVar

from tbls_core.experiments.worker import Performable
from tbls_core.model.errors import InputError
from tbls_core.solvers.processes import Process, ask, dismiss, spawn

Answer = TypeVar("Answer")

_WORKER = "tbls_core.experiments.worker"
_IDLE_SECONDS = 120  # after which a worker gives its memory back
_WAIT_SECONDS = 0.5  # Windows takes Ctrl+C only between waits


class Job(Generic[Answer]):
    """Some tasks, such as those of one comparison.

    What they yield arrives in ``answers``, and then ``None`` when the job has ended in any way.
    """

    def __init__(self, tasks: Iterable[Performable[Answer]], lock: Condition) -> None:
        self.answers: SimpleQueue[Answer | None] = SimpleQueue()
        self.begun = False
        self.fault = ""
        self.cancelled = False
        self.tasks = iter(tasks)
        self.workers: set[Process] = set()  # those that are busy with its tasks
        self.handed_out = False  # no more of its tasks will go to a worker
        self._lock = lock

    def hear(self, answer: Answer | InputError) -> None:
        """Take in one answer from a worker."""
        if isinstance(answer, InputError):
            self.fail(str(answer))
        else:
            self.answers.put(answer)

    def fail(self, reason: str) -> None:
        """Stop, and keep the first reason."""
        with self._lock:
            if not self.cancelled:
                self.fault = f"{reason}\nThe runs that were finished are kept."
                self.cancel()

    def cancel(self) -> None:
        """Stop at once, even in the middle of a run."""
        with self._lock:
            self.cancelled = self.handed_out = True
            for process in self.workers:
                process.kill()
            self.end_if_idle()

    def end_if_idle(self) -> None:
        if self.handed_out and not self.workers:
            self.tasks = iter(())
            self.answers.put(None)

    def __iter__(self) -> Iterator[Answer]:
        """The answers as they come. Raises InputError at the end if the job failed."""
        try:
            while True:
                with suppress(Empty):
                    answer = self.answers.get(timeout=_WAIT_SECONDS)
                    if answer is None:
                        break
                    yield answer
        finally:
            self.cancel()
        if self.fault:
            raise InputError(self.fault)


class WorkerPool:
    """At most ``size`` runs go on at once, however many jobs there are. ``polite`` workers give way to all else."""

    def __init__(self, size: int, polite: bool = False) -> None:
        self._size, self._polite = size, polite
        self._jobs: deque[Job[Any]] = deque()
        self._lock = Condition()
        self._threads = 0

    def submit(self, tasks: Iterable[Performable[Answer]]) -> Job[Answer]:
        job = Job(tasks, self._lock)
        with self._lock:
            self._jobs.appendleft(job)
            self._lock.notify_all()
            while self._threads < self._size:
                self._threads += 1
                Thread(target=self._work, name="compare", daemon=True).start()
        return job

    def _work(self) -> None:
        """Feed one worker process with tasks, until there have been none for a while."""
        process: Process | None = None
        while True:
            with self._lock:
                turn = self._next_task()
                if turn is None:
                    self._threads -= 1
                    return dismiss(process)
                job, task = turn
                try:
                    if process is None or process.poll() is not None:
                        process = spawn(_WORKER, self._polite)
                except OSError as error:
                    job.fail(f"No worker could be started: {error.strerror}.")
                    continue
                job.begun = True
                job.workers.add(process)
            fault = ask(process, task, job.hear)
            with self._lock:
                job.workers.remove(process)
                if fault:
                    job.fail(f"A worker stopped ({fault}).")
                job.end_if_idle()
                may_be_dead = job.cancelled
            if may_be_dead:
                dismiss(process)
                process = None

    def _next_task(self) -> tuple[Job[Any], Performable[Any]] | None:
        """The next task of the job whose turn it is, or ``None`` after a long wait with no job."""
        while self._lock.wait_for(lambda: self._jobs, _IDLE_SECONDS):
            job = self._jobs.popleft()
            try:
                task = None if job.cancelled else next(job.tasks, None)
            except InputError as error:  # a file could not be read again
                job.fail(str(error))
                continue
            if task is not None:
                self._jobs.append(job)
                return job, task
            job.handed_out = True
            job.end_if_idle()
        return None
