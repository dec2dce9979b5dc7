"""Child processes that answer requests and can be killed at any moment.

``multiprocessing`` will not do: its children import the main script again, which under Streamlit is a page, and
one of them cannot be stopped in the middle of a task without breaking the pool.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any

Process = subprocess.Popen[bytes]
Listener = Callable[[Any], object]

KILLED = "it was killed, perhaps for want of memory"


def spawn(module: str) -> Process:
    """Run the module's ``main``, which is to call ``serve``."""
    code = f"import sys; sys.path[:] = sys.argv[1:]; from {module} import main; main()"
    return subprocess.Popen([sys.executable, "-c", code, *sys.path], stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def ask(process: Process, request: object, hear: Listener) -> str:
    """Pass on each answer as it comes. Returns what went wrong, if anything."""
    assert process.stdin and process.stdout
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        while not isinstance(answer := pickle.load(process.stdout), str):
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

    Import every compiled library first. On Windows, loading one can wait for ever on the thread that reads requests.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)  # whatever a library prints must not get among the answers
    requests: SimpleQueue[object] = SimpleQueue()
    Thread(target=_listen, args=(requests,), daemon=True).start()
    try:
        while True:
            perform(requests.get(), lambda answer: pickle.dump(answer, answers))
            pickle.dump("", answers)
    except Exception as error:
        pickle.dump(f"{type(error).__name__}: {error}", answers)
    finally:
        os._exit(1)


def _listen(requests: SimpleQueue[object]) -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)  # even in the middle of the work: whoever wanted it is gone
