"""The work is kept in the visitor's browser, and in the server's memory only while they are there."""

import os
import signal
import sys
import time
from contextlib import ExitStack

from playwright.sync_api import expect

from tests.browser.driver import PATIENCE, free_port, process_at, serving
from tests.browser.organiser import (
    allocate_the_department,
    allocation,
    announce,
    at,
    click,
    decisions,
    offer_the_empty_seats,
    sees,
    switch,
    wait_until_kept,
    withdraw,
    would_ask_before_leaving,
)
from tests.browser.wire import Wire, own_file

OFFER = "This browser has kept your work"


def test_a_reload_and_a_restart_lose_nothing(visitor):
    port = free_port()
    with serving(port=port) as url:
        app = visitor(url)
        first = allocate_the_department(app)
        announce(app)
        offer_the_empty_seats(app)
        before = allocation(app)
        withdraw(app, at(first, "Robots")[0])
        seats, listed = allocation(app), decisions(app)
        wait_until_kept(app, len(listed))
        assert not would_ask_before_leaving(app)
        app.page.reload()
        click(app, "Resume")
        assert (allocation(app), decisions(app)) == (seats, listed)
        click(app, "Undo")
        wait_until_kept(app, len(listed) - 1)
    with serving(port=port):
        click(app, "Resume")  # the tab finds the new server by itself
        assert allocation(app) == before
        click(app, "Redo")
        assert (allocation(app), decisions(app)) == (seats, listed)


def test_it_can_be_forgotten_or_not_kept(app, visitor, server):
    allocate_the_department(app)
    wait_until_kept(app, len(decisions(app)))
    app.page.close()
    later = visitor(server).open()
    sees(later, OFFER)
    click(later, "Forget it")
    later.page.reload()
    later.settle()
    expect(later.page.get_by_text(OFFER)).to_have_count(0)

    allocate_the_department(later)
    later.page.locator(".st-key-decisions").get_by_role("button").click()
    switch(later, "Keep this in my browser")
    wait_until_kept(later, "")
    assert would_ask_before_leaving(later)
    stored = """() => new Promise((resolve) => {
        indexedDB.open("tbls").onsuccess = ({target: {result}}) => {
            const reading = result.transaction(["copies", "parts"]);
            const counts = ["copies", "parts"].map((name) => reading.objectStore(name).count());
            reading.oncomplete = () => resolve(counts.map((count) => count.result));
        };
    })"""
    assert later.page.evaluate(stored) == [0, 0]


COUNTING_VISITS = """
import gc, signal, sys
from pathlib import Path
from tbls_ui.cli import main

def count(*_):
    frozen = gc.get_freeze_count()
    gc.unfreeze()
    visits = sum(type(each).__name__ == "Visit" for each in gc.get_objects())
    if frozen:
        gc.freeze()
    Path("count.new").write_text(str(visits))
    Path("count.new").replace("count")

signal.signal(signal.SIGUSR1, count)
sys.exit(main())
"""


def test_nothing_of_a_visit_stays_in_memory_after_its_tab_has_closed(tmp_path):
    def visits():
        (count := tmp_path / "count").unlink(missing_ok=True)
        process_at(url).send_signal(signal.SIGUSR1)
        wait_for(count.exists)
        return int(count.read_text())

    env = os.environ | {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "2"}
    with serving([sys.executable, "-c", COUNTING_VISITS], env=env, cwd=tmp_path) as url:
        with ExitStack() as tabs:
            for number in range(8):
                tabs.enter_context(Wire(url)).run("Instance").upload("mine.json", own_file(number)).run("Results")
            assert visits() == 8
        wait_for(lambda: visits() == 0)


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)
