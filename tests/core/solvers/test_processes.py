"""Child processes answer, report errors, and end with their parent. The children run this file's ``main``."""

import pickle
import sys
import time

from tbls_core.solvers.processes import ask, dismiss, serve, spawn


def main():
    def perform(seconds, send):
        send(["busy"])
        time.sleep(seconds)
        send([frame.f_code.co_name for frame in sys._current_frames().values() if "stdin" in frame.f_code.co_names])

    serve(perform)


def test_no_thread_reads_standard_input_during_the_work_and_heartbeats_are_not_answers():
    process, heard = spawn(__name__), []
    try:
        assert [ask(process, 0.6, heard.append), ask(process, 0, heard.append)] == ["", ""]
        assert heard == [["busy"], []] * 2
        assert ask(process, "long", heard.append).startswith("TypeError")
    finally:
        dismiss(process)


def test_a_child_at_work_ends_when_its_parent_is_gone():
    process = spawn(__name__)
    try:
        pickle.dump(600, process.stdin)
        process.stdin.flush()
        while pickle.load(process.stdout) != ["busy"]:
            continue
        process.stdout.close()
        assert process.wait(30) == 0
    finally:
        dismiss(process)


def test_a_child_ignores_ctrl_c_even_while_it_starts(tmp_path, monkeypatch):
    """A terminal sends it to the parent and its children alike, and the parent deals with it."""
    interrupted = "import signal\nsignal.raise_signal(signal.SIGINT)\n"
    (tmp_path / "interrupted.py").write_text(f"{interrupted}from {__name__} import main\n")
    monkeypatch.syspath_prepend(tmp_path)
    process = spawn("interrupted")
    try:
        assert ask(process, 0, print) == ""
    finally:
        dismiss(process)
