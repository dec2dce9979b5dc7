"""How the algorithms are compiled, and when they are not. Every option that Numba is given is here.

The same source runs as plain Python, with the same random numbers and so the same run. That is about a hundred times
slower, and compiling takes up to half a minute, so small work runs plain until there is compiled code on disk.
"""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, update_wrapper
from threading import Event, RLock, local
from typing import Any, TypeVar, cast

from tbls_core.compiled.disk_cache import DiskCache, digest_of
from tbls_core.compiled.plain import run_plain
from tbls_core.model.lists import Lists

Function = TypeVar("Function", bound=Callable[..., Any])

SMALL_PAIRS = 2000
# Seconds that a function may have run plain before it is worth loading from disk, and before it is worth compiling.
_HEAD_START, _PATIENCE = 0.2, 3.0

# Compiled code allocates nothing, so it can do without Numba's reference counts, which would otherwise
# be raised and lowered for every array of the state at every call.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

compiling_elsewhere = Event()  # while it is set, small work does not lose patience

_unregistered: list[Callable[..., Any]] = []
_preparing = RLock()


class _ThisThread(local):
    insists = False
    seconds_preparing = 0.0


_thread = _ThisThread()


def subroutine(function: Function) -> Function:
    """Let compiled code call this function. It is compiled into, and cached with, its entry point."""
    _unregistered.append(function)
    return function


def entry_point(function: Function) -> Function:
    """For a function that Python calls, with the lists first. Compiled, it runs without the GIL."""
    return cast(Function, update_wrapper(EntryPoint(function), function))


@contextmanager
def at_full_speed(wanted: bool = True) -> Iterator[None]:
    """Within this, small work is compiled too, as it must be if it is timed."""
    before, _thread.insists = _thread.insists, _thread.insists or wanted
    try:
        yield
    finally:
        _thread.insists = before


def working_clock() -> float:
    """Seconds, on a clock that stands still while this thread compiles or loads compiled code."""
    return time.perf_counter() - _thread.seconds_preparing


def is_small(lists: Lists) -> bool:
    return max(lists.pair_count, len(lists.capacity)) <= SMALL_PAIRS


def is_switched_off() -> bool:
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


def missing_from_disk(function: Callable[..., None]) -> bool:
    """Whether another process could spare this one the compiling of an entry point."""
    cache = None if is_switched_off() else cast(EntryPoint, function).cache
    return cache is not None and not cache.is_sound()


class EntryPoint:
    def __init__(self, function: Callable[..., None]) -> None:
        self._function = function
        self._compiled: Any = None
        self._seconds_plain = 0.0
        self._signatures = 0

    def __call__(self, lists: Lists, *rest: object) -> None:
        if self._compiled is None and self._stays_plain(lists):
            began = time.perf_counter()
            run_plain(self._function, lists, *rest)
            self._seconds_plain += (time.perf_counter() - began) * (not compiling_elsewhere.is_set())
            return
        if self._compiled is None:
            with _off_the_clock(), _preparing:
                self._compiled = self._compiled or self._prepare(lists, *rest)
        self._compiled(lists, *rest)
        if len(self._compiled.overloads) > self._signatures:
            self._signatures = len(self._compiled.overloads)
            if self.cache and self._compiled.stats.cache_misses:
                self.cache.vouch()

    def _stays_plain(self, lists: Lists) -> bool:
        if is_switched_off():
            return True
        if _thread.insists or not is_small(lists) or self._seconds_plain > _PATIENCE:
            return False
        with _off_the_clock():
            return self._seconds_plain < _HEAD_START or not (self.cache and self.cache.is_sound())

    @cached_property
    def _cached(self) -> Any:
        """Numba's function, or ``None`` if there is no folder that it can write to."""
        from numba import njit

        # Numba watches only the file that defines a function. This name changes with all that the function uses.
        self._function.__qualname__ = f"{self._function.__name__}_{digest_of(self._function)}"
        with suppress(RuntimeError, OSError):
            return njit(cache=True, nogil=True, **_OPTIONS)(self._function)
        return None

    @cached_property
    def cache(self) -> DiskCache | None:
        return self._cached and DiskCache(self._cached.stats.cache_path, self._function)

    def _prepare(self, *arguments: object) -> Any:
        from numba import njit, typeof
        from numba.extending import register_jitable

        while _unregistered:
            register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())
        signature = tuple(map(typeof, arguments))
        if self.cache and (self.cache.is_sound() or self.cache.clear()):
            with suppress(OSError):  # as on a full disk; the code is compiled all the same
                self._cached.compile(signature)
            if self._cached.overloads:
                if self._cached.stats.cache_misses:
                    self.cache.vouch()
                self._signatures = 1
                return self._cached
        self.cache = None
        afresh = njit(nogil=True, **_OPTIONS)(self._function)
        afresh.compile(signature)
        return afresh


@contextmanager
def _off_the_clock() -> Iterator[None]:
    began = time.perf_counter()
    try:
        yield
    finally:
        _thread.seconds_preparing += time.perf_counter() - began
