"""Heavy work takes turns, in the order that it came, so that a shared server stays quick for everyone else."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import streamlit as st

from tbls_core.experiments.cores import cores
from tbls_core.model.instance import Instance

Value = TypeVar("Value")

WAITING = "Waiting for a turn: the server is busy with other people's large jobs"

# Work on more than this would hold up other visitors' pages noticeably, so it waits for a turn.
LARGE_PAIRS = 50_000
_LARGE_BYTES = 200_000
_POLL_SECONDS = 0.1


class JobQueue:
    """Jobs in order of arrival, of which the first ``at_once`` may work.

    A job keeps its position by calling ``admits`` again and again. It is dropped if it has not done so for ``timeout``
    seconds and is not ``busy``, because its visitor has then gone.
    """

    def __init__(self, at_once: int, timeout: float, busy: Callable[[Any], bool] = lambda job: False) -> None:
        self._at_once, self._timeout, self._busy = at_once, timeout, busy
        self._last_asked: WeakKeyDictionary[object, float] = WeakKeyDictionary()  # in order of arrival
        self._lock = Lock()

    def admits(self, job: object) -> bool:
        """Whether the job may work now. A job that is new joins the end of the queue."""
        with self._lock:
            now = self._last_asked[job] = time.monotonic()
            for other, last_asked in list(self._last_asked.items()):
                if now - last_asked > self._timeout and not self._busy(other):
                    del self._last_asked[other]
            return job in list(self._last_asked)[: self._at_once]

    def leave(self, job: object) -> None:
        """Take the job out of the queue, if it is in it."""
        with self._lock:
            self._last_asked.pop(job, None)


SEARCHES = JobQueue(max(cores() - 1, 1), timeout=3)  # a turn is one slice of a long run
# A turn lasts as long as the solver's process, watched or not: a tab in the background asks only once a minute.
SOLVERS = JobQueue(2, timeout=3, busy=lambda run: run.solver_at_work)
BULK = JobQueue(1, timeout=300)  # reading, generating and writing, which hold Python's global lock


class _Job:
    """Stands for one piece of bulk work. A plain ``object`` cannot be referred to weakly."""


def is_large(subject: Instance | list[bytes] | list[str]) -> bool:
    """Whether work on this instance, or on these contents of files, must wait for a turn."""
    if isinstance(subject, Instance):
        return subject.lists.pair_count > LARGE_PAIRS
    return sum(map(len, subject)) > _LARGE_BYTES


@contextmanager
def _bulk_turn(while_waiting: Callable[[], object] = lambda: None) -> Iterator[None]:
    """Wait for a turn at bulk work, and keep it within this context."""
    job = _Job()
    try:
        while not BULK.admits(job):
            while_waiting()
            time.sleep(_POLL_SECONDS)
        yield
    finally:
        BULK.leave(job)


def in_turn(large: bool, doing: str, work: Callable[[], Value]) -> Value:
    """Return what ``work`` gives. If it is ``large``, wait for a turn first, and show ``doing`` while it runs."""
    if not large:
        return work()
    notice = st.empty()
    try:
        with _bulk_turn(lambda: notice.info(f"{WAITING}.")):  # each call also lets the visitor leave the page
            notice.info(f"{doing}…", icon=":material/hourglass_top:")
            return work()
    finally:
        notice.empty()


def for_download(instance: Instance, write: Callable[[], Value]) -> Callable[[], Value]:
    """Wrap ``write`` for a download button, so that it waits for a turn if the instance is large.

    It shows no notice, because Streamlit makes the file outside any run of the page.
    """

    def wait_and_write() -> Value:
        with _bulk_turn():
            return write()

    return wait_and_write if is_large(instance) else write
