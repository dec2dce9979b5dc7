"""The warm-up thread, which may still be at work when the process ends."""

import subprocess
import sys

import pytest

# The compiler's process is dismissed at exit, while the thread is about to use it or is waiting for its answer.
EXITING = """
import atexit, subprocess, sys, threading
from tbls_ui.shell import warm_up

is_asking, is_dismissed, real_ask = threading.Event(), threading.Event(), warm_up.ask

def ask(*arguments):
    is_asking.set()
    is_dismissed.wait()
    return real_ask(*arguments) if sys.argv[1] == "about to ask" else "it was killed"

@atexit.register  # the first to be registered is the last to run
def let_the_thread_finish():
    threads = [thread for thread in threading.enumerate() if thread.name == "warm-up"]
    is_dismissed.set()
    threads[0].join()

warm_up.missing_from_disk = lambda function: True
warm_up.ask, warm_up.prepare = ask, lambda algorithm: print("compiling", algorithm)
warm_up.start()
is_asking.wait()
"""


@pytest.mark.parametrize("moment", ["about to ask", "waiting"])
def test_an_exit_during_the_warm_up_prints_no_traceback_and_starts_no_compiling(moment):
    done = subprocess.run([sys.executable, "-c", EXITING, moment], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "")
    assert "Traceback" not in done.stderr
