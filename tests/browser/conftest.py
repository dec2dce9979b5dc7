import os

import pytest

from tests.browser.driver import VIEWPORT, App, chromium, chromium_path, serving

# A browser that is being driven otherwise parses Plotly a second time, for line numbers: over a second a page.
PARSE_ONCE = "--js-flags=--no-enable-lazy-source-positions"


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        reason = "Chromium was not found: install it, or set TBLS_CHROMIUM to a Chromium-based browser"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with chromium(PARSE_ONCE) as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with serving() as url:
        yield url


@pytest.fixture(scope="session")
def contexts(browser):
    """One for each set of options. Tests share their caches, which saves seconds; each tab is a visitor of its own."""
    return {}


def forget_kept_work(page, url):
    """Or the page would offer to resume what an earlier test left in this browser."""
    origin = "/".join(url.split("/")[:3])
    session = page.context.new_cdp_session(page)
    session.send("Storage.clearDataForOrigin", {"origin": origin, "storageTypes": "indexeddb"})
    session.detach()


@pytest.fixture
def visitor(browser, contexts):
    """Makes visitors. Each must meet no script error or traceback, and may ask nothing of any other host."""
    pages, problems, visited = [], [], set()

    def make(url, **options):
        if (key := repr(options)) not in contexts:
            contexts[key] = browser.new_context(**{"viewport": VIEWPORT, **options})

        def note(request):
            if request.url.startswith("http") and not request.url.startswith(f"{url}/"):
                problems.append(f"request to {request.url}")

        pages.append(page := contexts[key].new_page())
        if (key, url) not in visited:
            visited.add((key, url))
            forget_kept_work(page, url)
        page.on("request", note)
        page.on("pageerror", lambda error: problems.append(str(error)))
        return App(page, url)

    yield make
    for page in pages:
        if not page.is_closed():
            problems += page.get_by_test_id("stException").all_inner_texts()
            page.close()
    assert not problems


@pytest.fixture
def app(visitor, server):
    return visitor(server)
