"""One moment, everywhere: after a random walk through the controls, the link and the replay show the same screen.

Usually each browser takes one walk on a few runs. With TBLS_WALKS=20, both take that many on every run.
"""

import os
from pathlib import Path

import pytest

from tests.browser.firefox import firefox, firefox_path

WALKER = Path(__file__).with_name("walk.js").read_text(encoding="utf-8").strip().removesuffix(";")
WALKS, CONTROLS_USED = int(os.environ.get("TBLS_WALKS", 1)), 60
RUNS = {
    "proposals and a lattice": "n=6&p1=0&p2=0&instance_seed=10",
    "a short search": "sample=lottery",
    "a search that is summed up": "n=14&p1=0.8&p2=0.5&instance_seed=3&algorithm=tbls-plus&iterations=4000",
    "capacities": "sample=residents&iterations=200",
    "the best allocation": "sample=projects&algorithm=best",
}


def seeded(first_seed, *usual):
    return [(seed, run) for seed, run in enumerate(RUNS, first_seed) if run in usual or WALKS > 1]


class ChromiumTab:
    def __init__(self, page, url, errors):
        self.page = page
        page.on("console", lambda said: said.type == "error" and errors.append(said.text))
        page.goto(url)

    def evaluate(self, expression):
        return self.page.evaluate(f"async () => ({expression})")

    def download(self, expression, path):
        with self.page.expect_download(timeout=90_000) as download:
            self.evaluate(expression)
        download.value.save_as(path)

    def close(self):
        self.page.close()


@pytest.fixture(scope="module")
def running_firefox(tmp_path_factory):
    if firefox_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Firefox was not found: install it, or set TBLS_FIREFOX")
    with firefox(tmp_path_factory.mktemp("firefox")) as launched:
        yield launched


@pytest.fixture
def in_chromium(visitor, server):
    errors = []
    yield lambda url: ChromiumTab(visitor(server).page, url, errors)
    assert not errors


@pytest.fixture
def in_firefox(running_firefox):
    yield running_firefox.open
    errors, running_firefox.errors = running_firefox.errors, []
    assert not errors


def walk_and_compare(open_tab, address, seed, folder):
    def opened(url):
        tab = open_tab(url)
        tab.evaluate(f"void ({WALKER})")
        tab.evaluate("walker.settled()")
        return tab

    tab = opened(address)
    if seed % 2:
        tab.evaluate("walker.click('Watch')")
        tab.evaluate("walker.overlay()")
    for walk in range(WALKS):
        used = tab.evaluate(f"walker.walk({seed + 100 * walk}, {CONTROLS_USED})")
        link, replay = tab.evaluate("walker.link()"), folder / f"{walk}.html"
        tab.download("walker.click('Download replay')", replay)
        screens = tab.evaluate("walker.screens()")
        for url in (link, replay.as_uri()):
            other = opened(url)
            for theirs, ours in zip(other.evaluate("walker.screens()"), screens, strict=True):
                assert theirs == ours, f"{url} is not the screen at {link}, after ... {used[-8:]}"
            other.close()
    tab.close()


@pytest.mark.parametrize(("seed", "run"), seeded(0, "proposals and a lattice", "a search that is summed up"))
def test_in_chromium(in_chromium, server, seed, run, tmp_path):
    walk_and_compare(in_chromium, f"{server}/Search?{RUNS[run]}", seed, tmp_path)


@pytest.mark.parametrize(("seed", "run"), seeded(10, "a short search"))
def test_in_firefox(in_firefox, server, seed, run, tmp_path):
    walk_and_compare(in_firefox, f"{server}/Search?{RUNS[run]}", seed, tmp_path)
