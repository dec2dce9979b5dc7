import re
from pathlib import Path

from playwright.sync_api import expect

from tbls_core import generate, solve
from tbls_core.files.samples import load_sample
from tbls_core.runs.events import Event


def test_looking_for_the_largest_can_be_cancelled_and_the_report_opens(app, tmp_path):
    app.open("Results?n=1000&p1=0.99&p2=0.9")
    size = solve(generate(1000, p1=0.99, p2=0.9)).size
    expect(app.page.get_by_text(f"{size} of 1,000 men placed")).to_be_visible(timeout=90_000)
    app.click("Look for the largest matching")
    expect(app.page.get_by_text(re.compile("pairs found, and at most"))).to_be_visible()
    app.click("Cancel and keep the best so far")
    headline = app.page.get_by_text(re.compile(r"99\d of 1,000 men placed"))
    expect(headline).to_be_visible()
    placed = headline.inner_text()
    app.download("Printable report").save_as(tmp_path / "report.html")
    app.page.goto((tmp_path / "report.html").as_uri())
    expect(app.page.locator("h2").first).to_contain_text(placed)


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


def test_the_best_allocation_plays_as_chains_of_people_who_move(app):
    trace = solve(load_sample("projects"), "best").trace
    app.open("Search?sample=projects&algorithm=best").wait_for_player()
    expect(app.page.get_by_role("tab", name="Step in")).to_have_count(0)
    app.press("s", "n")
    expect(app.page.get_by_text(f"Improvement 1 of {trace.last}")).to_be_visible()
    first = next(who for kind, who in trace.events(1) if kind == Event.LEADS)
    expect(app.sentence).to_contain_text(re.compile(rf"^{load_sample('projects').names[first]}.* \(choice \d\)"))
    app.press("End")
    mean_choice = trace.rows["left_sum"][-1] / trace.sizes[-1]
    expect(app.page.locator(".tb-now").last).to_have_text(f"now {mean_choice:.3f}")


def test_search_points_out_wasted_choices_and_mends_them_in_one_click(app):
    app.search_sample("projects")
    notice = app.sidebar.get_by_text("could have a better choice")
    expect(notice).to_contain_text("At the end, 2 students")
    app.click("Find the best allocation")
    expect(app.page).to_have_url(re.compile("algorithm=best"))
    expect(app.position).to_contain_text("Improvement")
    app.settle()
    expect(notice).to_have_count(0)


def test_the_best_allocation_shows_its_progress_and_can_be_cancelled_and_continued(app):
    app.open("Results?sample=marriage-1000&algorithm=best&iterations=100000")
    progress = app.page.get_by_text(re.compile(r"9\d\d placed, .*looking for better"))
    expect(progress).to_be_visible(timeout=90_000)
    app.click("Cancel and keep the best so far")
    app.page.get_by_text("All the figures", exact=True).click()
    expect(app.page.get_by_text("because it was cancelled")).to_be_visible()
    app.click("Continue the search")
    expect(progress).to_be_visible()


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
    plotted = app.plotted("second run", "y")
    assert max(plotted) == trace.rows["iteration"][trace.best_iteration]
    assert all(second.sizes[iteration] == size for iteration, size in plotted.items())
