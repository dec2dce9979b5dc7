import re
from xml.etree import ElementTree

from playwright.sync_api import expect

from tbls_core import solve
from tbls_core.experiments.table import read_table
from tbls_core.files.samples import load_sample

SLOWLY = {"timeout": 180_000}  # the workers give way to the other tests, and may have to compile


def test_cancel_download_open_again_and_play_a_run(app, visitor, server):
    app.open("Compare?sample=marriage-100")
    app.set("Seeds", 10_000)
    expect(app.page.get_by_text("90,000 runs")).to_be_visible()
    app.click("Compare")
    expect(app.page.get_by_text("So far.")).to_be_visible(**SLOWLY)
    app.search()
    app.go("Compare")
    app.click("Cancel")
    expect(app.page.get_by_text(re.compile("So far, .* of these 90,000 runs are done"))).to_be_visible()
    expect(app.page.locator(".js-plotly-plot")).to_be_visible()
    content = app.download("Download the runs").path().read_bytes()
    rows = read_table(content)[0]
    assert rows[0].size == solve(load_sample("marriage-100"), rows[0].algorithm, rows[0].seed).size

    other = visitor(server).open("Compare")
    other.page.get_by_text("A saved table").click()
    other.page.locator("input[type=file]").set_input_files({"name": "r.csv", "mimeType": "text/csv", "buffer": content})
    expect(other.page.get_by_text(f"{len(rows):,} runs from r.csv")).to_be_visible()
    with other.page.expect_download() as chart:
        other.page.locator('.modebar-btn[data-title^="Download"]').click()
    drawing = ElementTree.parse(chart.value.path()).getroot()
    assert chart.value.suggested_filename == "spread.svg" and "TBLS-E" in set(drawing.itertext())
    assert r"\begin{tabular}" in other.download("LaTeX").path().read_text(encoding="utf-8")
    other.click("In the player")
    other.wait_for_player()
    expect(other.heading).to_contain_text(load_sample("marriage-100").title)
