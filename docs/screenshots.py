"""Takes the manual's pictures from the real app: ``python -m docs.screenshots``, with the tests' libraries installed.

The people in them are made up.
"""

import io
from pathlib import Path

from PIL import Image

from tbls_core.decisions.state import File
from tests.browser import organiser
from tests.browser.driver import App, chromium, serving
from tests.organising import department

_FOLDER = Path(__file__).with_name("pictures")
_WINDOW = {"width": 1366, "height": 860}
_COLOURS = 128  # which keeps each picture small
_DRAWING_MILLISECONDS = 1500  # for the charts to be drawn once the page has run
_PROGRAMMES = ("Biology", "Computing", "Engineering")


def take(app: App, name: str) -> None:
    app.settle()
    app.page.mouse.move(0, 0)
    app.page.wait_for_timeout(_DRAWING_MILLISECONDS)
    picture = Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")
    picture.quantize(_COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(_FOLDER / f"{name}.png")


def for_teachers(app: App) -> None:
    app.open("Learn?lesson=gale-shapley").wait_for_player()
    take(app, "learn")
    app.open("Search?sample=table-1&at=1&step=5").wait_for_player()
    take(app, "steps")
    app.open("Homework")
    take(app, "homework")


def for_researchers(app: App) -> None:
    app.open("Search?sample=marriage-100&view=debug&at=40").wait_for_player()
    take(app, "debug")
    app.open("Compare?sample=marriage-100")
    app.click("Compare")
    app.page.locator(".js-plotly-plot").first.wait_for(timeout=600_000)
    take(app, "compare")


def for_organisers(app: App) -> None:
    lines = ["Student,Programme,Choice 1,Choice 2,Choice 3"]
    for number, (name, _, *choices) in enumerate(department.responses()):
        lines.append(",".join([name, _PROGRAMMES[number % len(_PROGRAMMES)], *choices]))
    app.open("Instance").tab("Upload")
    organiser.give(app, File("Form responses.csv", "\n".join(lines).encode()), department.projects())
    organiser.sees(app, "40 students, 8 projects")
    take(app, "upload")
    app.click("Find the best allocation")
    organiser.sees(app, "34 of 40 students placed")
    take(app, "results")
    for tab in ("Groups", "Goals"):
        organiser.tab(app, tab)
        take(app, tab.lower())
    organiser.tab(app, "Luck")
    app.click("Draw again")
    organiser.sees(app, "Other draws gave")
    take(app, "luck")


def main() -> None:
    _FOLDER.mkdir(exist_ok=True)
    with serving() as url, chromium() as browser:
        for walk in (for_teachers, for_researchers, for_organisers):
            page = browser.new_page(viewport=_WINDOW)
            walk(App(page, url))
            page.close()


if __name__ == "__main__":
    main()
