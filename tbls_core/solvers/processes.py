"""Child processes that answer requests and can be killed at any moment.

The libraries' pools will not do. Those built on ``multiprocessing`` import the main script again in each child, which
under Streamlit is a page. In ``concurrent.futures`` and loky, killing one worker breaks the pool, and a task cannot
report until it ends.
"""

import os
import pickle
import signal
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

_BEAT_EVERY = 0.25  # seconds
_NICENESS = 10  # a tenth of a core that something else wants, so the work slows and never stops


def spawn(module: str, polite: bool = False) -> Process:
    """Run the module's ``main``, which is to call ``serve``. A ``polite`` process gives way to all else."""
    code = f"import sys; sys.path[:] = sys.argv[1:]; from {module} import main; main()"
    process = subprocess.Popen([sys.executable, "-c", code, *sys.path], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    if polite and hasattr(os, "setpriority"):
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
    return process


def ask(process: Process, request: object, hear: Listener) -> str:
    """Pass on each answer as it comes. Returns what went wrong, if anything."""
    assert process.stdin and process.stdout
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        while not isinstance(answer := pickle.load(process.stdout), str):
            if answer is not None:
                hear(answer)
    except (OSError, EOFError, pickle.UnpicklingError):
        return KILLED
    return answer


def dismiss(process: Process | None) -> None:
    if process is not None:
        with suppress(OSError), process:
            process.kill()


def serve(perform: Callable[[Any, Listener], None]) -> None:
    """In the child: answer each request, ending with a string that is empty unless it names an error.

    Nothing reads standard input during the work. On Windows, loading a compiled library would wait for ever on a thread
    that did. So it is by failing to write that the child learns that its parent is gone.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers, one_at_a_time, working = os.fdopen(os.dup(1), "wb"), Lock(), Event()
    os.dup2(2, 1)  # whatever a library prints must not get among the answers

    def send(answer: object) -> None:
        with one_at_a_time:
            try:
                pickle.dump(answer, answers)
                answers.flush()
            except OSError:
                os._exit(0)

    def beat() -> None:
        while working.wait():
            time.sleep(_BEAT_EVERY)
            send(None)

    Thread(target=beat, daemon=True).start()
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
