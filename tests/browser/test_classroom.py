"""Several visitors at once. benchmarks/classroom.py does the same with thirty, and times them."""

import time
from concurrent.futures import ThreadPoolExecutor

import psutil

from tests.browser.wire import Wire, attend, own_file, pupils_in


def workers(url):
    (server,) = (child for child in psutil.Process().children() if url.rpartition(":")[2] in child.cmdline())
    return server.children()


def test_nobody_is_sent_anothers_upload_and_a_closed_tabs_comparison_stops(server):
    with Wire(server) as comparing, ThreadPoolExecutor(6) as pool:
        comparing.start_a_long_comparison()
        visits = list(pool.map(lambda number: attend(server, number, own_file(number)), range(6)))
        assert [pupils_in(seen) for _, seen in visits] == [{number} for number in range(6)]
        assert comparing.runs_done() < 70_000 and not pupils_in(comparing.seen)
        assert workers(server)
    deadline = time.monotonic() + 30
    while workers(server):
        assert time.monotonic() < deadline, "the work went on"
        time.sleep(0.1)
