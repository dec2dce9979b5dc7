"""Ending quietly on Ctrl-C, even while a library is being imported or code is being compiled.

Python turns Ctrl-C into ``KeyboardInterrupt``. Inside an import, that can come out as another error with a traceback.
Inside one of the compiler's callbacks, it is printed and then ignored. So in those two places the process just ends.
"""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from traceback import walk_stack
from types import FrameType

INTERRUPTED = 130  # the exit status that shells give to a command that Ctrl-C has ended

# The import system has the second of these names until something imports it under the first.
_CANNOT_BE_INTERRUPTED = {"importlib", "_frozen_importlib", "numba", "llvmlite"}


@contextmanager
def quiet_interrupts() -> Iterator[None]:
    """Within this context, Ctrl-C raises ``KeyboardInterrupt`` where that is safe, and otherwise ends the process."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # the caller has its own plan for Ctrl-C
        return
    signal.signal(signal.SIGINT, _on_interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _on_interrupt(_signal_number: int, interrupted: FrameType | None) -> None:
    packages = {frame.f_globals.get("__name__", "").partition(".")[0] for frame, _ in walk_stack(interrupted)}
    if packages & _CANNOT_BE_INTERRUPTED:
        os._exit(INTERRUPTED)
    raise KeyboardInterrupt
