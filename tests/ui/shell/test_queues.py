import threading

from tbls_core import generate
from tbls_ui.shell import page, queues
from tbls_ui.shell.queues import JobQueue, for_download
from tests.ui.test_pages import by_link, press


class Job:
    pass


def test_a_queue_admits_the_first_few_and_then_the_next_in_order():
    queue, jobs = JobQueue(2, timeout=60), [Job() for _ in range(4)]
    assert [queue.admits(job) for job in jobs] == [True, True, False, False]
    queue.leave(jobs[0])
    assert [queue.admits(job) for job in reversed(jobs)] == [False, True, True, False]


def test_whoever_stops_asking_or_is_let_go_loses_the_place(monkeypatch):
    now = [0]
    monkeypatch.setattr("tbls_ui.shell.queues.time.monotonic", lambda: now[0])
    queue, first, second, third = JobQueue(1, timeout=10), Job(), Job(), Job()
    assert [queue.admits(job) for job in (first, second, third)] == [True, False, False]
    now[0] = 9
    assert not queue.admits(second) and not queue.admits(third)
    now[0] = 11
    assert queue.admits(second) and not queue.admits(third)
    del second
    assert queue.admits(third)


def test_a_job_that_is_at_work_keeps_its_place_without_asking(monkeypatch):
    now, at_work, first, second = [0], [True], Job(), Job()
    monkeypatch.setattr("tbls_ui.shell.queues.time.monotonic", lambda: now[0])
    queue = JobQueue(1, timeout=3, busy=lambda job: job is first and at_work[0])
    assert queue.admits(first)
    now[0] = 60
    assert not queue.admits(second)
    at_work[0] = False
    assert queue.admits(second)


def test_a_large_download_waits_for_its_turn_and_a_small_one_does_not(table_1):
    ahead, written = Job(), threading.Event()
    assert queues.BULK.admits(ahead)
    thread = threading.Thread(target=for_download(generate(300, p1=0), written.set))
    thread.start()
    try:
        assert for_download(table_1, lambda: "small")() == "small"
        assert not written.wait(0.3)
    finally:
        queues.BULK.leave(ahead)
    thread.join()
    assert written.is_set()


def test_a_large_matching_is_read_in_its_turn(monkeypatch):
    app, asked = by_link(""), []
    app.session_state["part"] = "Check a matching"
    app.run().file_uploader[0].set_value(("theirs.csv", b"m1,w1" + b"\n" * 300_000, "text/csv"))
    app.session_state["part"] = "Check a matching"
    monkeypatch.setattr(queues.BULK, "admits", lambda job: asked.append(job) or len(asked) == 3)
    assert "Not stable" in app.run().warning[0].value and len(asked) == 3


def test_the_solver_waits_while_others_have_it_and_can_be_cancelled_meanwhile(monkeypatch):
    monkeypatch.setattr("tbls_ui.shell.running.SOLVERS", JobQueue(0, timeout=60))
    app = by_link("sample=marriage-1000&algorithm=exact&iterations=10", page.RESULTS, waits=False)
    while not app.session_state["visit"].search.runs["main"].needs_solver:
        app.run()
    assert "Waiting for a turn" in app.get("progress")[0].proto.text and not app.success
    app.waits = True
    press(app, "Cancel")
    assert "Checked stable" in app.success[0].value
    assert app.session_state["visit"].search.runs["main"].result().proven_bound is None
