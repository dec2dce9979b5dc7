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

from tbls_core.compiled.disk_cache import DiskCache
from tbls_core.compiled.plain import run_plain
from tbls_core.compiled.sources import source_digest
from tbls_core.model.lists import Lists

Function = TypeVar("Function", bound=Callable[..., Any])

SMALL_PAIRS = 2000  # up to this size, a usual run in plain Python takes less time than compiling would
# The seconds that a function may spend on small work as plain Python:
_PLAIN_SECONDS_BEFORE_LOADING = 0.2  # if it is on disk; importing Numba and loading take about a second
_PLAIN_SECONDS_BEFORE_COMPILING = 3.0  # if it is not

# Compiled code allocates nothing, so it can do without Numba's reference counts, which would otherwise
# be raised and lowered for every array of the state at every call.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# Set while the app compiles in the background. Time in plain Python then does not count towards those limits.
compiling_elsewhere = Event()

_unregistered: list[Callable[..., Any]] = []  # subroutines that Numba has not yet been told of
_preparing = RLock()


class _ThisThread(local):
    needs_full_speed = False
    seconds_preparing = 0.0  # spent on compiling or loading


_thread = _ThisThread()


def subroutine(function: Function) -> Function:
    """Let compiled code call this function. It is compiled into, and cached with, its entry point."""
    _unregistered.append(function)
    return function


def entry_point(function: Function) -> Function:
    """Compile this function when that pays. Python calls it, with the lists first. Compiled, it frees the GIL."""
    return cast(Function, update_wrapper(EntryPoint(function), function))


@contextmanager
def at_full_speed(wanted: bool = True) -> Iterator[None]:
    """Within this context, use compiled code even for small work, as a timed run must."""
    before = _thread.needs_full_speed
    _thread.needs_full_speed = before or wanted
    try:
        yield
    finally:
        _thread.needs_full_speed = before


def working_clock() -> float:
    """Seconds, on a clock that stands still while this thread compiles or loads compiled code."""
    return time.perf_counter() - _thread.seconds_preparing


def is_small(lists: Lists) -> bool:
    """Whether these lists may be worked on in plain Python."""
    return max(lists.pair_count, len(lists.capacity)) <= SMALL_PAIRS


def is_switched_off() -> bool:
    """Whether the user has asked for plain Python throughout, as for a debugger."""
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


def missing_from_disk(function: Callable[..., None]) -> bool:
    """Whether an entry point is not yet in the cache on disk, and another process could compile it into there."""
    cache = None if is_switched_off() else cast(EntryPoint, function).cache
    return cache is not None and not cache.is_sound()


class EntryPoint:
    """A function that runs as plain Python at first, and as compiled code from when that is worth the wait."""

    def __init__(self, function: Callable[..., None]) -> None:
        self._function = function
        # Taken on import, because the files may be edited while this process goes on with the code that it has read.
        self._digest = source_digest(function.__module__)
        self._compiled: Any = None
        self._seconds_plain = 0.0
        self._stamped_signatures = 0

    def __call__(self, lists: Lists, *rest: object) -> None:
        if self._compiled is None and self._stays_plain(lists):
            self._run_plain(lists, *rest)
            return
        if self._compiled is None:
            with _off_the_clock(), _preparing:
                if self._compiled is None:  # unless another thread has prepared it meanwhile
                    self._compiled = self._load_or_compile(lists, *rest)
        self._compiled(lists, *rest)
        self._stamp_new_code(self._compiled)  # Numba compiles again by itself for arguments of other types

    def _stays_plain(self, lists: Lists) -> bool:
        if is_switched_off():
            return True
        if _thread.needs_full_speed or not is_small(lists) or self._seconds_plain > _PLAIN_SECONDS_BEFORE_COMPILING:
            return False
        if self._seconds_plain < _PLAIN_SECONDS_BEFORE_LOADING:
            return True
        with _off_the_clock():
            return self.cache is None or not self.cache.is_sound()

    def _run_plain(self, *arguments: object) -> None:
        began = time.perf_counter()
        run_plain(self._function, *arguments)
        if not compiling_elsewhere.is_set():
            self._seconds_plain += time.perf_counter() - began

    @cached_property
    def _caching_dispatcher(self) -> Any:
        """Numba's wrapper that keeps compiled code on disk, or ``None`` if there is no folder that it can write to."""
        from numba import njit

        # Numba names its files after the function, so code from other sources is never found.
        self._function.__qualname__ = f"{self._function.__name__}_{self._digest}"
        with suppress(RuntimeError, OSError):
            return njit(cache=True, nogil=True, **_OPTIONS)(self._function)
        return None

    @cached_property
    def cache(self) -> DiskCache | None:
        """The function's files on disk, or ``None`` if it can have none."""
        if self._caching_dispatcher is None:
            return None
        return DiskCache(self._caching_dispatcher.stats.cache_path, self._function)

    def _load_or_compile(self, *arguments: object) -> Any:
        """Numba's wrapper, ready for arguments of these types. If the disk cannot be used, it compiles in memory."""
        from numba import njit, typeof
        from numba.extending import register_jitable

        while _unregistered:
            register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())
        signature = tuple(map(typeof, arguments))
        if self.cache and (self.cache.is_sound() or self.cache.clear()):
            dispatcher = self._caching_dispatcher
            with suppress(OSError):  # as on a full disk; the code is compiled all the same
                dispatcher.compile(signature)
            if dispatcher.overloads:
                self._stamp_new_code(dispatcher)
                return dispatcher
        self.cache = None
        in_memory = njit(nogil=True, **_OPTIONS)(self._function)
        in_memory.compile(signature)
        return in_memory

    def _stamp_new_code(self, dispatcher: Any) -> None:
        if len(dispatcher.overloads) > self._stamped_signatures:
            self._stamped_signatures = len(dispatcher.overloads)
            if self.cache and dispatcher.stats.cache_misses:
                self.cache.stamp()


@contextmanager
def _off_the_clock() -> Iterator[None]:
    """Stop ``working_clock`` within this context."""
    began = time.perf_counter()
    try:
        yield
    finally:
        _thread.seconds_preparing += time.perf_counter() - began
