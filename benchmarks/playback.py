"""Iterations drawn each second in headless Chromium, with every painted frame checked for blanks."""

import subprocess

from benchmarks.harness import Report
from tbls_core.files.samples import load_sample
from tests.browser.driver import VIEWPORT, App, chromium, serving

# (sample, iteration to start from). The plots cost most late in a run, when their curves are longest.
CASES = [("marriage-1000", 0), ("marriage-1000", 2600), ("hospitals-1000", 0)]


def main() -> None:
    report = Report("Sample", "From iteration", "Iterations drawn a second", "Blank frames")
    with serving(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as url, chromium() as browser:
        for name, start in CASES:
            app = App(browser.new_page(viewport=VIEWPORT), url)
            app.sample(load_sample(name).title)
            app.search()
            app.scrub(start)
            app.speed(60)
            app.click("Play")
            watched = app.watch_playback(5)
            app.page.close()
            rate = watched["iterations"] / watched["seconds"]
            report.row(
                name,
                f"{start:,}",
                f"{rate:.0f}",
                f"{watched['blank']} of {watched['frames']}",
                target="20 or more, none blank",
                met=rate >= 20 and not watched["blank"],
            )
    report.exit()


if __name__ == "__main__":
    main()
