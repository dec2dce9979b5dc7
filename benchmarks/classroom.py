"""Thirty visitors on one server, on loopback, while another runs a long comparison."""

import random
import statistics
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import Any

from benchmarks.harness import Report
from tests.browser.driver import VIEWPORT, App, chromium, process_at, serving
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

    def row(what: str, spread: int, alone: float, crowded: float) -> None:
        arrivals = f"Within {spread} s" if spread else "All at once"
        cells = (what, arrivals, f"{alone:.2f} s", f"{crowded:.2f} s", f"{crowded / alone:.1f}")
        report.row(*cells, target=f"at most {MOST}", met=crowded <= MOST * alone)

    with serving(stdout=subprocess.DEVNULL) as url, chromium() as browser:
        server = process_at(url)
        fetched: list[str] = []
        in_a_browser(browser, url, fetched)
        files, idle = sorted({path for path in fetched if "/static/" in path}), server.memory_info().rss
        visits = {"The server, on a first visit": files, "The server, with Streamlit's files cached": []}
        alone = {
            what: statistics.median(attend(url, 0, own_file(0), each, lambda: time.sleep(0.3))[0] for _ in range(5))
            for what, each in visits.items()
        }
        drawn_alone = statistics.median(in_a_browser(browser, url, []) for _ in range(ROUNDS))

        with Wire(url) as comparing:
            comparing.start_a_long_comparison()
            while (before := comparing.runs_done()) < 100:
                time.sleep(1)
            drawn: list[float] = []
            for _ in range(ROUNDS):
                lecture(url, files, 0, lambda: drawn.append(in_a_browser(browser, url, [])))
            row("The page in Chromium, on a first visit", 0, drawn_alone, max(drawn))
            for (what, each), spread in product(visits.items(), (30, 10, 0)):
                if each or spread:  # thirty cached clicks in one instant would time Streamlit's single process alone
                    row(what, spread, alone[what], lecture(url, each, spread))
            compared = comparing.runs_done() - before
        print(
            f"\n{len(files)} files on a first visit; {compared:,} runs compared meanwhile; "
            f"the server grew from {idle / 1e6:.0f} to {server.memory_info().rss / 1e6:.0f} MB."
        )
    report.exit()


if __name__ == "__main__":
    main()
