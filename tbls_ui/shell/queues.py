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

LARGE_PAIRS = 50_000
_LARGE_BYTES = 200_000
_ASK_EVERY = 0.1  # seconds


class Line:
    """The first few in it may work. Whoever has not asked for ``patience`` seconds, and is not ``busy``, has gone."""

    def __init__(self, places: int, patience: float, busy: Callable[[Any], bool] = lambda job: False) -> None:
        self._places, self._patience, self._busy = places, patience, busy
        self._asked: WeakKeyDictionary[object, float] = WeakKeyDictionary()
        self._lock = Lock()

    def admits(self, job: object) -> bool:
        with self._lock:
            now = self._asked[job] = time.monotonic()
            for other, last in list(self._asked.items()):
                if now - last > self._patience and not self._busy(other):
                    del self._asked[other]
            return job in list(self._asked)[: self._places]

    def leave(self, job: object) -> None:
        with self._lock:
            self._asked.pop(job, None)


SEARCHES = Line(max(cores() - 1, 1), patience=3)  # a turn is one slice of a long run
# A turn lasts as long as the solver's process, watched or not: a tab in the background asks only once a minute.
SOLVERS = Line(2, patience=3, busy=lambda run: run.solver_at_work)
BULK = Line(1, patience=300)  # reading, generating and writing, which hold Python's lock


class _Job:
    pass


def is_large(subject: Instance | list[bytes] | list[str]) -> bool:
    if isinstance(subject, Instance):
        return subject.lists.pair_count > LARGE_PAIRS
    return sum(map(len, subject)) > _LARGE_BYTES


@contextmanager
def _bulk_turn(while_waiting: Callable[[], object] = lambda: None) -> Iterator[None]:
    job = _Job()
    try:
        while not BULK.admits(job):
            while_waiting()
            time.sleep(_ASK_EVERY)
        yield
    finally:
        BULK.leave(job)


def in_turn(large: bool, doing: str, work: Callable[[], Value]) -> Value:
    """Do a page's work, in its turn if it is large, and say meanwhile what is going on."""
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
    """The same for a file that is made when its button is pressed, outside any run of the page."""

    def wait_and_write() -> Value:
        with _bulk_turn():
            return write()

    return wait_and_write if is_large(instance) else write
