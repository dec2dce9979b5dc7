"""How the searches are compiled. Every option that Numba is given is here."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Compiled code allocates nothing, so it can do without Numba's reference counts, which would otherwise
# be raised and lowered for every array of the state at every call.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def subroutine(function: Function) -> Function:
    """Let compiled code call this function. It is compiled into, and cached with, its entry point."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def entry_point(function: Function) -> Function:
    """Compile on the first call from Python, keep the result on disk, and run without the GIL.

    Numba's cache watches only the file that defines the function. Naming the cache after a digest of all
    the sources makes it notice a change to a subroutine too.
    """
    here, there = Path(__file__).parent, Path(function.__code__.co_filename).parent
    sources = [*sorted({*here.glob("*.py"), *there.glob("*.py")}), here.parent / "model" / "lists.py"]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    function.__qualname__ += f"_{digest[:12]}"
    return cast(Function, njit(cache=True, nogil=True, **_OPTIONS)(function))
