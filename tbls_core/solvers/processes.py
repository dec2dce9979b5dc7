"""Child processes that answer requests and can be killed at any moment.

The parent pickles a request to the child's standard input. The child pickles any number of answers to its standard
output, and then a string: an empty one for success, or else the error. ``None`` is only a heartbeat. So an answer may
be anything but a string or ``None``.

The libraries' pools will not do. Those built on ``multiprocessing`` import the main script again in each child, which
under Streamlit is a page. In ``concurrent.futures`` and loky, killing one worker breaks the pool, and a task cannot
report until it ends.
"""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Lock, Thread
from typing import Any

Process = subprocess.Popen[bytes]
Listener = Callable[[Any], object]

KILLED = "it was killed, perhaps for want of memory"

_HEARTBEAT_SECONDS = 0.25
_NICENESS = 10  # such a process gets about a tenth of a busy core, so its work slows down but never stops
_STDOUT, _STDERR = 1, 2  # file descriptors


def spawn(module: str, polite: bool = False) -> Process:
    """Start a child that runs the function ``main`` of the named module, which must call ``serve``.

    A ``polite`` child has a low priority, on systems that allow it.
    """
    # Ctrl-C is for the parent, which then dismisses the child. This comes before the imports, which are slow.
    ignore_ctrl_c = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"
    code = f"{ignore_ctrl_c}; import sys; sys.path[:] = sys.argv[1:]; from {module} import main; main()"
    process = subprocess.Popen([sys.executable, "-c", code, *sys.path], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    if polite and hasattr(os, "setpriority"):
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
    return process


def ask(process: Process, request: object, hear: Listener) -> str:
    """Send the child a request, and call ``hear`` with each answer as it comes, until the child has finished.

    Returns an empty string on success. Otherwise it returns the child's error, or ``KILLED`` if the child is gone.
    """
    assert process.stdin and process.stdout
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        while True:
            message = pickle.load(process.stdout)
            if isinstance(message, str):
                return message
            if message is not None:
                hear(message)
    except (OSError, EOFError, pickle.UnpicklingError):
        return KILLED


def dismiss(process: Process | None) -> None:
    """Kill the child, if there is one, close its pipes and wait for it to end."""
    if process is not None:
        with suppress(OSError), process:
            process.kill()


def serve(perform: Callable[[Any, Listener], None]) -> None:
    """The child's main loop: call ``perform(request, send)`` for each request. It never returns.

    ``perform`` calls ``send`` with each of its answers. If it raises an error, that is reported and the child exits.

    The child also exits when its parent is gone. It learns of that when a heartbeat cannot be written. It cannot watch
    standard input instead: on Windows, loading a compiled library hangs while another thread reads from there.
    """
    answers = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)  # whatever a library prints must not get among the answers
    write_lock, working = Lock(), Event()

    def send(answer: object) -> None:
        with write_lock:
            try:
                pickle.dump(answer, answers)
                answers.flush()
            except OSError:
                os._exit(0)

    def send_heartbeats() -> None:
        while working.wait():
            time.sleep(_HEARTBEAT_SECONDS)
            send(None)

    Thread(target=send_heartbeats, daemon=True).start()
    try:
        while True:
            request = pickle.load(sys.stdin.buffer)
            working.set()
            perform(request, send)
            working.clear()
            send("")
    except Exception as error:
        send(f"{type(error).__name__}: {error}")
    finally:
        os._exit(1)
