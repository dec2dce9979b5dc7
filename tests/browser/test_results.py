import re
from pathlib import Path

from playwright.sync_api import expect

from tbls_core import solve
from tbls_core.samples import load_sample


def test_looking_for_the_largest_can_be_cancelled_and_the_report_opens(app, tmp_path):
    app.open("Results?sample=marriage-1000")
    expect(app.page.get_by_text("985 of 1,000 men placed")).to_be_visible(timeout=90_000)
    app.click("Look for the largest matching")
    expect(app.page.get_by_text(re.compile("pairs found, and at most"))).to_be_visible()
    app.click("Cancel and keep the best so far")
    headline = app.page.get_by_text(re.compile(r"99\d of 1,000 men placed"))
    expect(headline).to_be_visible()
    placed = headline.inner_text()
    app.download("Printable report").save_as(tmp_path / "report.html")
    app.page.goto((tmp_path / "report.html").as_uri())
    expect(app.heading).to_contain_text(placed)


def test_a_matching_made_elsewhere_is_checked(app):
    app.open("Results")
    expect(app.page.get_by_text("4 of 4 men placed")).to_be_visible(timeout=90_000)
    ours = Path(app.download("Excel").path()).read_bytes()
    app.tab("Check a matching")
    for content, verdict in (
        (b"m1,w1\nm4,w2", "Not stable: 1 pair would"),
        (b"m1,w4", "not a matching"),
        (ours, "Stable. It has 4"),
    ):
        app.page.locator("input[type=file]").set_input_files({"name": "theirs", "mimeType": "", "buffer": content})
        expect(app.page.get_by_text(verdict)).to_be_visible()


def test_our_search_plays_with_its_sidesteps_undoing_summaries_and_bound(app):
    result = solve(load_sample("marriage-1000"), "tbls-plus", iterations=20_000)
    trace = result.trace
    undone = int(trace.rows["undone"].argmax())
    app.open(f"Search?sample=marriage-1000&algorithm=tbls-plus&iterations=20000&at={undone}").wait_for_player()
    expect(app.sentence).to_contain_text(re.compile("As a sidestep, .* it is undone"))
    assert app.page.locator(".tb-figure").evaluate("figure => figure.layout.shapes[0].y0") == result.upper_bound
    app.press("s", "ArrowRight", "ArrowRight")
    before, after = re.findall(r"\(.*?\)", app.sentence.inner_text())
    assert before != after
    app.press("Shift+ArrowRight", "ArrowLeft", "ArrowLeft")
    expect(app.line).to_have_attribute("data-line", "undo")
    app.press("s")
    app.scrub(trace.best_iteration)
    app.at(int(trace.rows["iteration"][trace.best_iteration]))
    expect(app.sentence).to_contain_text(f"find a better matching, of {result.size} pairs")
    app.sidebar.get_by_text("Overlay a second run").click()
    app.choose("Algorithm", "TBLS", app.page.locator(".st-key-second-run"))
    expect(app.page.locator(".tb-other").first).to_contain_text("TBLS, seed 1")
    second = solve(result.instance, seed=1, iterations=20_000).trace
    assert all(
        second.sizes[trace.rows["iteration"][row]] == size for row, size in app.plotted("second run", "y").items()
    )
