"""Ctrl-C during start-up. The process sends it to itself at a chosen import, so nothing depends on timing."""

import signal
import subprocess
import sys

import pytest

from tbls_ui.cli.interrupts import quiet_interrupts

INTERRUPTED_AT_AN_IMPORT = """
import signal, sys

class Interrupter:
    def find_spec(self, name, *_):
        if name == sys.argv[1]:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt as error:  # as libraries that are written in C do
                raise ImportError("initialisation failed") from error
            sys.exit("Ctrl-C was ignored")

signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell turns it off for work in the background
sys.meta_path.insert(0, Interrupter())
from tbls_ui.cli import main
sys.exit(main(sys.argv[2:]))
"""


@pytest.mark.parametrize(
    ("library", "command"),
    [("numpy", "solve sample:table-1"), ("numba", "solve sample:marriage-1000"), ("streamlit", "app --no-browser")],
)
def test_ctrl_c_while_a_library_loads_ends_the_command_in_silence(library, command):
    arguments = [sys.executable, "-c", INTERRUPTED_AT_AN_IMPORT, library, *command.split()]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def test_elsewhere_it_is_raised_as_usual_so_that_work_can_be_saved():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with quiet_interrupts(), pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
