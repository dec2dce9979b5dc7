"""Knowing whether the compiled code on disk is there, current and whole, before Numba is asked to load it.

Numba trusts its files: a damaged one ends in a traceback at best, and at worst is run.
"""

import hashlib
import platform
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import EnumType
from inspect import isfunction
from pathlib import Path
from types import CodeType
from typing import Any


def digest_of(function: Callable[..., Any]) -> str:
    """Of the files of all the functions that it can reach, and of the constants that they use."""
    reached, constants = [function], set()
    for each in reached:
        for name in _names_in(each.__code__):
            value = each.__globals__.get(name)
            if isfunction(value) and value not in reached:
                reached.append(value)
            elif isinstance(value, int | float | EnumType):
                constants.add(f"{name}={list(value) if isinstance(value, EnumType) else value}")
    sources = sorted(Path(file).read_bytes() for file in {each.__code__.co_filename for each in reached})
    return hashlib.sha256(b"".join(sources) + repr(sorted(constants)).encode()).hexdigest()[:12]


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)


class DiskCache:
    """One function's files, and a stamp that says what they were when they were written, and for what."""

    def __init__(self, folder: str, function: Callable[..., Any]) -> None:
        import numba
        from llvmlite.binding import get_host_cpu_name

        source, python = Path(function.__code__.co_filename), "py{}{}".format(*sys.version_info)
        self._folder, name = Path(folder), f"{source.stem}.{function.__qualname__}"
        self._pattern, self._stamp = f"{name}-*.{python}*.nb[ic]", self._folder / f"{name}.{python}.stamp"
        self._made_for = (numba.__version__, platform.machine(), get_host_cpu_name(), source.stat().st_mtime_ns)

    def _state(self) -> bytes:
        files = [(file.name, zlib.crc32(file.read_bytes())) for file in sorted(self._folder.glob(self._pattern))]
        return repr((self._made_for, files)).encode()

    def is_sound(self) -> bool:
        with suppress(OSError):
            return self._stamp.read_bytes() == self._state()
        return False

    def vouch(self) -> None:
        with suppress(OSError):
            if any(self._folder.glob(self._pattern)):
                self._stamp.write_bytes(self._state())

    def clear(self) -> bool:
        """Returns whether the files are gone."""
        with suppress(OSError):
            for file in [self._stamp, *self._folder.glob(self._pattern)]:
                file.unlink(missing_ok=True)
            return True
        return False
