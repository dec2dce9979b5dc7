"""Several visitors at once. benchmarks/classroom.py does the same with thirty, and times them."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import streamlit

from tests.browser.driver import process_at
from tests.browser.wire import Wire, attend, own_file, pupils_in
from tests.processes import arguments


def workers(server):
    """Without the process that compiles ahead, which on a first start may outlast the test."""
    return [child for child in process_at(server).children() if "compile_ahead" not in " ".join(arguments(child))]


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


def test_streamlits_files_come_packed_and_just_as_they_are_on_disk(server):
    root = Path(streamlit.__file__).with_name("static")
    script = next(root.glob("static/js/index.*.js"))
    with Wire(server) as tab:
        for encoding, packed in (("gzip", "gzip"), ("identity", None)):
            got = tab.http.get(f"{server}/{script.relative_to(root).as_posix()}", headers={"Accept-Encoding": encoding})
            assert (got.content, got.headers.get("Content-Encoding")) == (script.read_bytes(), packed)
            assert "javascript" in got.headers["Content-Type"]
