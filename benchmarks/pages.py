"""How long each step takes in Chromium with an uploaded instance at n = 10,000, against one at n = 1,000."""

import statistics
import subprocess
import time
from collections.abc import Iterator
from typing import Any

from playwright.sync_api import expect

from benchmarks.harness import Report
from benchmarks.scaling import market
from tbls_core.files import WRITERS
from tests.browser.driver import VIEWPORT, App, chromium, serving

ROUNDS = 3
READING_TIME = 3000  # milliseconds on the Instance page before the upload


def steps(app: Any, text: str) -> Iterator[str]:
    """Yields the name of each step once it is on screen."""
    app.upload("market.json", text)
    expect(app.page.get_by_text("(the first 50 of").first).to_be_visible()
    yield "Upload, until the lists are shown"
    app.search()
    yield "Search, until the first frame"
    app.press("End")
    app.at(3000)
    yield "Jump to the end"
    app.set("Seed", 1)
    app.at(0)
    yield "Change the seed"
    app.go("Results")
    expect(app.page.get_by_text("All the figures")).to_be_visible()
    yield "Results"
    app.tab("Ask why")
    expect(app.page.get_by_role("combobox", name="Ask about anyone")).to_be_visible()
    yield "Ask why"


def timed(browser: Any, url: str, n: int) -> dict[str, float]:
    app, text, seconds = App(browser.new_page(viewport=VIEWPORT), url), WRITERS["json"](market(n)).decode(), {}
    app.open("Instance").tab("Upload")
    app.page.wait_for_timeout(READING_TIME)
    began = time.perf_counter()
    for step in steps(app, text):
        seconds[step] = time.perf_counter() - began
        app.settle()
        began = time.perf_counter()
    app.page.context.close()
    return seconds


def main() -> None:
    report = Report("Step", "n = 1,000", "n = 10,000", "Ratio")
    with serving(stdout=subprocess.DEVNULL) as url, chromium() as browser:
        timed(browser, url, 1000)
        rounds = [[timed(browser, url, n) for n in (1000, 10_000)] for _ in range(ROUNDS)]
    for step in rounds[0][0]:
        small, large = (statistics.median(each[at][step] for each in rounds) for at in range(2))
        report.row(
            step, f"{small:.2f} s", f"{large:.2f} s", f"{large / small:.1f}", target="at most 4", met=large <= 4 * small
        )
    report.exit()


if __name__ == "__main__":
    main()
