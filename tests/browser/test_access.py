"""Every page passes axe-core, in both themes, and fits a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PHONE = {"width": 390, "height": 844}
PAGES = {
    "Home": "After TBLS:",
    "Instance": "Entries in a tie",
    "Results": "All the figures",
    "Compare": "270 runs",
    "Learn": "Check my answer",
    "Search": "That gives 2 adjustments",
}
# Streamlit's own markup, which an app cannot change.
NOT_OURS = ("stFileUploaderDropzone", "stFloatingOverlayPortal")


def faults(app, settled=False):
    if not settled:
        app.settle()
    found = Axe().run(app.page, options={"resultTypes": ["violations"]}).response["violations"]
    nodes = [(rule["id"], node["html"]) for rule in found for node in rule["nodes"]]
    return [(rule, html) for rule, html in nodes if not any(name in html for name in NOT_OURS)]


@pytest.mark.parametrize("options", [{"color_scheme": "dark"}, {"viewport": PHONE}], ids=["dark", "light phone"])
def test_every_page(visitor, server, options):
    app = visitor(server, **options).open("?at=1&step=1")
    for path, last_to_appear in PAGES.items():
        if path != "Home":
            if "viewport" in options:
                app.page.get_by_test_id("stExpandSidebarButton").click()
            app.go(path)
            expect(app.sidebar).to_have_attribute("data-collapsed", "true" if "viewport" in options else "false")
        expect(app.page.get_by_text(last_to_appear)).to_be_visible(timeout=90_000)
        assert not faults(app), path
        assert app.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth"), path
    for view in ("Steer", "Build", "All stable", "Debug"):
        app.view(view)
        assert not faults(app), view
    for tab in ("Cycles", "Place one more"):
        app.click(tab)
        assert not faults(app), tab
