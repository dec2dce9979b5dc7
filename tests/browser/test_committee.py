"""The report as it is printed, and drawing again in a browser."""

import random
import re
from dataclasses import replace

from playwright.sync_api import expect

from benchmarks.markets import Market
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import CompareWith, NameTheDraw
from tbls_core.decisions.state import OwnAllocation
from tbls_core.explain.groups import MOST_GROUPS
from tbls_core.explain.luck import Luck, redraws
from tbls_core.runs.settings import Settings
from tbls_ui.results.papers.findings import Findings
from tbls_ui.results.papers.report import report_html
from tests.browser.organiser import tab
from tests.organising.papers import outcome_of


def test_the_report_has_two_pages_before_the_rosters(browser):
    instance, chance = Market(300, 20, 6, 6, 1, seats=0.95).instance(0), random.Random(0)
    programmes = tuple(f"Programme {chance.randrange(MOST_GROUPS + 5)}" for _ in instance.left)
    own = OwnAllocation("own.csv", tuple((name, chance.choice(instance.right)) for name in instance.left))
    history = History.start(replace(instance, carried=({"Programme": programmes}, {})), Settings("best"))
    history = history.decide(NameTheDraw("3 14 15 26 35"), CompareWith(own)).solved()
    luck = Luck(instance, tuple(draw for task in redraws(history, 3) for _, draw in task.perform()))

    page = browser.new_page()
    page.set_content(report_html(outcome_of(history), Findings("Programme", luck)))
    expect(page.locator(".page .groups + table tbody tr")).to_have_count(MOST_GROUPS)
    page.add_style_tag(content="main > :not(.page) { display: none } .page { break-after: auto !important }")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 2
    page.close()


def test_draws_show_their_first_sentence_and_can_be_cancelled(app):
    app.open("Results?sample=hospitals-1000&algorithm=tbls-plus&iterations=100000")
    tab(app, "Luck")
    headline = app.page.locator(".st-key-headline").inner_text()
    app.set("Draws", 200)
    app.click("Draw again")
    sentence = app.page.get_by_text(re.compile(r"In \d+ other draws"))
    expect(sentence).to_be_visible(timeout=120_000)
    app.click("Cancel")
    expect(app.page.get_by_role("button", name=re.compile(r"Make \d+ more draws"))).to_be_visible()
    done = int(re.search(r"\d+", sentence.inner_text())[0])
    assert 3 <= done < 200 and app.page.locator(".st-key-headline").inner_text() == headline
    assert f"In {done} other draws" in app.download("Printable report").path().read_text("utf-8")
