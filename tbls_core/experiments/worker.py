"""A process that performs the tasks on its standard input, and ends as soon as that is closed."""

import os
import pickle
import signal
import sys
from queue import SimpleQueue
from threading import Thread

from tbls_core.experiments.tasks import Task, perform


def _listen(tasks: SimpleQueue[Task]) -> None:
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)  # even in the middle of a run: whoever wanted it is gone


def main() -> None:
    """Answers each task with its rows and then ``None``, or with the words of the error that stopped it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)  # whatever a library prints must not get among the answers
    tasks: SimpleQueue[Task] = SimpleQueue()
    Thread(target=_listen, args=(tasks,), daemon=True).start()
    try:
        while True:
            for row in perform(tasks.get()):
                pickle.dump(row, answers)
            pickle.dump(None, answers)
    except Exception as error:
        pickle.dump(f"{type(error).__name__}: {error}", answers)
    finally:
        os._exit(1)
