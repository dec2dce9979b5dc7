"""The app inside a frame, with a page of our own in the role of Streamlit's hosting."""

from playwright.sync_api import expect

from tests.browser.driver import serving

# Like that hosting, it shows /Search by framing /~/+/Search, and copies the frame's query into its own address.
FRAMING_PAGE = """<!doctype html>
<iframe style="width: 100%; height: 95vh"></iframe>
<script>
  const search = location.search + "&embed=true&embed_options=dark_theme";
  document.querySelector("iframe").src = "/~/+" + location.pathname + search;
  addEventListener("message", ({ data }) => {
    if (data.stCommVersion === 1 && data.type === "SET_QUERY_PARAM") {
      history.replaceState(null, "", location.pathname + data.queryParams);
    }
  });
</script>"""


def test_the_address_bar_and_a_copied_link_are_the_framing_page_s_and_the_frame_stays_embedded(visitor):
    with serving(base="/~/+") as framed:
        site = framed.removesuffix("/~/+")
        app = visitor(site, permissions=["clipboard-read", "clipboard-write"])
        app.page.route(f"{site}/Search?*", lambda route: route.fulfill(body=FRAMING_PAGE, content_type="text/html"))
        frame = app.open("Search?sample=table-1").page.frame_locator("iframe")
        frame.get_by_role("button", name="Step forward").click(timeout=90_000)
        link = f"{site}/Search?sample=table-1&at=1"
        expect(app.page).to_have_url(link)
        assert app.page.frames[1].url == f"{framed}/Search?sample=table-1&at=1&embed=true&embed_options=dark_theme"

        frame.get_by_role("button", name="Copy link").click()
        expect(frame.get_by_text("Link copied.")).to_be_visible()
        assert app.page.evaluate("navigator.clipboard.readText()") == link
        app.press("ArrowRight")
        expect(app.page).to_have_url(f"{site}/Search?sample=table-1&at=2")
        app.page.reload()
        expect(frame.locator(".tb-position")).to_contain_text("Iteration 2 of")
