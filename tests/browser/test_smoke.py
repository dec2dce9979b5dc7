"""One pass through every page, which ``make oldest`` also runs on the oldest libraries."""

from playwright.sync_api import expect


def test_every_page_draws(app):
    expect(app.open().page.get_by_text("After TBLS")).to_be_visible(timeout=90_000)
    app.click("Watch an example")
    app.wait_for_player()
    expect(app.page.locator(".tb-figure .scatterlayer .trace").first).to_be_attached()
    app.go("Instance")
    app.upload("wishes.csv", "Student,Choice 1,Choice 2\nAna,Oak,Elm\nBo,Oak,")
    app.click("Find the best allocation")
    expect(app.page.get_by_text("2 of 2 students placed")).to_be_visible(timeout=90_000)
    expect(app.page.locator(".barlayer .point")).to_have_count(3)  # first choices, second, and unplaced
    assert app.download("Excel").path().stat().st_size > 1000
    app.go("Learn")
    expect(app.page.get_by_text("Exercise number")).to_be_visible()
    app.open("Compare?sample=lottery")
    app.set("Seeds", 2)
    app.page.get_by_test_id("stBaseButton-primary").click()
    expect(app.page.locator(".boxlayer .trace")).to_have_count(3, timeout=200_000)
