"""Makes the README's animation from the real app: ``python -m docs.animate``, with the tests' libraries installed."""

import io
from pathlib import Path

from PIL import Image

from tests.browser.driver import App, chromium, serving

_WINDOW = {"width": 1260, "height": 600}
_MILLISECONDS, _PAUSE = 1300, 3000


def main() -> None:
    frames = []
    with serving() as url, chromium() as browser:
        app = App(browser.new_page(viewport=_WINDOW), url)
        app.search_sample("lottery")
        app.settle()
        while True:
            frames.append(Image.open(io.BytesIO(app.page.locator(".tb-player").screenshot())).convert("RGB"))
            if app.page.get_by_role("button", name="Step forward").is_disabled():
                break
            app.press("ArrowRight")
    palette = frames[len(frames) // 2].quantize(96, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [*[_MILLISECONDS] * len(rest), _PAUSE]
    first.save(Path(__file__).with_name("search.gif"), save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    main()
