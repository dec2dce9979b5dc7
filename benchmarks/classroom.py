"""Thirty visitors on one server, on loopback, while another runs a long comparison."""

import random
import statistics
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import psutil

from benchmarks.harness import Report
from tests.browser.driver import VIEWPORT, App, chromium, serving
from tests.browser.wire import LESSON, Wire, attend, own_file, pupils_in

CLASS = 30
ROUNDS = 3
MOST = 5  # times what a lone visitor waits


def in_a_browser(browser: Any, url: str, fetched: list[str]) -> float:
    """The same visit in Chromium, with an empty cache. It notes which files a browser asks for."""
    page = browser.new_page(viewport=VIEWPORT)
    page.on("request", lambda request: fetched.append(request.url.removeprefix(url)))
    began, app = time.perf_counter(), App(page, url)
    app.open(f"Learn?{LESSON}").wait_for_player()
    app.go("Instance")
    app.upload("mine.json", own_file(CLASS).decode())
    page.get_by_role("heading", name=f"pupil{CLASS}x").wait_for()
    app.search()
    waited = time.perf_counter() - began
    page.context.close()
    return waited


def lecture(url: str, files: list[str], spread: float, meanwhile: Callable[[], object] = lambda: None) -> float:
    """What the slowest tenth wait, on average. Each arrives within ``spread`` seconds and pauses between clicks."""
    contents = [own_file(number) for number in range(CLASS)]

    def visit(number: int) -> Any:
        chance = random.Random(number)
        time.sleep(chance.uniform(0, spread))
        return attend(url, number, contents[number], files, lambda: time.sleep(chance.uniform(1, 3)))

    with ThreadPoolExecutor(CLASS) as pool:
        pending = pool.map(visit, range(CLASS))
        meanwhile()
        visits = list(pending)
    for number, (_, seen) in enumerate(visits):
        assert pupils_in(seen) == {number}, "a visitor was sent another's data"
    return float(statistics.mean(sorted(waited for waited, _ in visits)[-CLASS // 10 :]))


def main() -> None:
    report = Report("Wait for", "Arrivals", "Alone", "In the class", "Ratio")
    with serving(stdout=subprocess.DEVNULL) as url, chromium() as browser:
        (server,) = (child for child in psutil.Process().children() if url.rpartition(":")[2] in child.cmdline())
        fetched: list[str] = []
        in_a_browser(browser, url, fetched)
        files, idle = sorted({path for path in fetched if "/static/" in path}), server.memory_info().rss
        alone = statistics.median(attend(url, 0, own_file(0), files, lambda: time.sleep(1))[0] for _ in range(5))
        drawn_alone = statistics.median(in_a_browser(browser, url, []) for _ in range(ROUNDS))

        with Wire(url) as comparing:
            comparing.start_a_long_comparison()
            while (before := comparing.runs_done()) < 100:
                time.sleep(1)
            drawn: list[float] = []
            for _ in range(ROUNDS):
                lecture(url, files, 0, lambda: drawn.append(in_a_browser(browser, url, [])))
            rows = [("The page in Chromium", "All at once", drawn_alone, max(drawn))]
            for spread in (30, 10, 0):
                slowest = statistics.median(lecture(url, files, spread) for _ in range(ROUNDS))
                rows.append(("The server", f"Within {spread} s" if spread else "All at once", alone, slowest))
            compared = comparing.runs_done() - before
        for what, arrivals, lone, crowded in rows:
            cells = (what, arrivals, f"{lone:.2f} s", f"{crowded:.2f} s", f"{crowded / lone:.1f}")
            report.row(*cells, target=f"at most {MOST}", met=crowded <= MOST * lone)
        print(
            f"\n{len(files)} files for each visitor; {compared:,} runs compared meanwhile; "
            f"the server grew from {idle / 1e6:.0f} to {server.memory_info().rss / 1e6:.0f} MB."
        )
    report.exit()


if __name__ == "__main__":
    main()
