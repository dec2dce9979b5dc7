"""Knowing whether the compiled code on disk is there, current and whole, before Numba is asked to load it.

Numba trusts its files: a damaged one ends in a traceback at best, and at worst is run.
"""

import platform
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from tbls_core.compiled.sources import DIGEST_LENGTH


class DiskCache:
    """Numba's files for one function, and a stamp that has their checksums and says what they were compiled for.

    The function's ``__qualname__`` is its ``__name__``, an underscore, and the digest of its sources.
    """

    def __init__(self, folder: str, function: Callable[..., Any]) -> None:
        import numba
        from llvmlite.binding import get_host_cpu_name

        source = Path(function.__code__.co_filename)
        python = f"py{sys.version_info.major}{sys.version_info.minor}"
        name = f"{source.stem}.{function.__qualname__}"
        self._folder = Path(folder)
        self._stamp = self._folder / f"{name}.{python}.stamp"
        self._code_pattern = f"{name}-*.{python}*.nb[ic]"
        self._any_version_pattern = f"{source.stem}.{function.__name__}_{'?' * DIGEST_LENGTH}[-.]*{python}*"
        self._compiled_for = (numba.__version__, platform.machine(), get_host_cpu_name(), source.stat().st_mtime_ns)

    def is_sound(self) -> bool:
        """Whether the files are exactly as they were stamped, and so are safe to load."""
        with suppress(OSError):
            return self._stamp.read_bytes() == self._description()
        return False

    def stamp(self) -> None:
        """Record the files that Numba has just written as sound."""
        with suppress(OSError):
            if any(self._folder.glob(self._code_pattern)):
                self._stamp.write_bytes(self._description())

    def clear(self) -> bool:
        """Delete the function's files, with those from earlier versions of its source. Returns whether that worked."""
        with suppress(OSError):
            for file in [self._stamp, *self._folder.glob(self._any_version_pattern)]:
                if file.suffix in (".nbi", ".nbc", ".stamp"):  # and not a file that another process is still writing
                    file.unlink(missing_ok=True)
            return True
        return False

    def _description(self) -> bytes:
        files = sorted(self._folder.glob(self._code_pattern))
        checksums = [(file.name, zlib.crc32(file.read_bytes())) for file in files]
        return repr((self._compiled_for, checksums)).encode()
