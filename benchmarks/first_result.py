"""The wait for a first result with nothing compiled, beside the usual wait. Each is a fresh process."""

import os
import statistics
import subprocess
import time
from functools import partial
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, expect

from benchmarks.harness import Report
from tbls_core.solver import prepare
from tbls_core.teaching.exercises import TOPICS
from tests.browser.driver import TBLS, VIEWPORT, App, chromium, serving

MOST, REPEATS = 2, 3
CLASSROOM_SAMPLES = ("table-1", "lottery", "disruption", "fairness", "residents", "projects")
PAGES = {
    "Home": {"": "After TBLS"},
    "Search, then Results": {"Search?sample=residents": "Next improvement", "Results?sample=projects": "placed,"},
    "All the lessons": {f"Learn?lesson={topic}": "Exercise number" for topic in TOPICS},
}


def command(arguments: list[str], environment: dict[str, str]) -> float:
    began = time.perf_counter()
    subprocess.run([*TBLS, "solve", *arguments], env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def visit(browser: Browser, pages: dict[str, str], environment: dict[str, str]) -> float:
    with serving(env=environment, stdout=subprocess.DEVNULL) as url, browser.new_context(viewport=VIEWPORT) as context:
        app, began = App(context.new_page(), url), time.perf_counter()
        for address, words in pages.items():
            expect(app.open(address).page.get_by_text(words).first).to_be_visible(timeout=120_000)
        return time.perf_counter() - began


def main() -> None:
    prepare("best")
    report = Report("First result", "Usual", "With an empty cache", "Ratio")
    with chromium() as browser:
        works = {f"`tbls solve sample:{name}`": partial(command, [f"sample:{name}"]) for name in CLASSROOM_SAMPLES}
        works["The last with `--algorithm best`"] = partial(command, ["sample:projects", "--algorithm", "best"])
        for title, work in (works | {title: partial(visit, browser, pages) for title, pages in PAGES.items()}).items():
            timings = []
            for _ in range(REPEATS):
                with TemporaryDirectory() as empty:
                    timings.append((work(dict(os.environ)), work(os.environ | {"NUMBA_CACHE_DIR": empty})))
            usual, cold = map(statistics.median, zip(*timings, strict=True))
            cells = (f"{usual:.2f} s", f"{cold:.2f} s", f"{cold / usual:.1f}")
            report.row(title, *cells, target=f"at most {MOST}", met=cold <= MOST * usual)
    report.exit()


if __name__ == "__main__":
    main()
