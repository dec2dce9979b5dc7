"""The wheel, unpacked far from the clone, has all that the command and the app need."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from tests.browser.driver import process_at, serving


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The installed command, and the arguments that run it from an empty folder."""
    folder = tmp_path_factory.mktemp("installed")
    (wheel,) = WheelBuilder(str(Path(__file__).parents[2])).build(directory=str(folder), versions=["standard"])
    site, elsewhere = folder / "site", tmp_path_factory.mktemp("elsewhere")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--target", site, wheel]
    subprocess.run(pip, check=True, capture_output=True)
    return [str(site / "bin" / "tbls")], {
        "cwd": elsewhere,
        # Nothing here needs fast code, and without LLVM's optimiser the solver is compiled in half the time.
        "env": os.environ | {"PYTHONPATH": str(site), "NUMBA_OPT": "0"},
    }


def test_a_first_start_and_then_the_command_work_from_any_folder(installed, visitor):
    """One test, since the solver has to be compiled for it."""
    command, where = installed
    site = Path(where["env"]["PYTHONPATH"])
    with serving(command, **where) as url:
        app = visitor(url).open()
        expect(app.page.get_by_text("After TBLS")).to_be_visible()
        app.click("Watch an example")
        app.wait_for_player()
        app.go("Results")
        expect(app.page.get_by_text("10 of 10 men placed")).to_be_visible()
        assert not list(site.rglob("*.nbc")), "the pages should not have waited for the compiler"
        app.open("Results?sample=marriage-1000")
        expect(app.page.get_by_text("Getting the solver ready")).to_be_visible()
        expect(app.page.get_by_text("985 of 1,000 men placed")).to_be_visible(timeout=400_000)
        assert list(site.rglob("*.nbc"))
        assert {connection.laddr.ip for connection in process_at(url).net_connections()} == {"127.0.0.1"}

    def run(*arguments):
        return subprocess.run(arguments, check=True, capture_output=True, text=True, **where).stdout

    sample = run(sys.executable, "-c", "from tbls_core.files.samples import sample_path; print(sample_path('table-1'))")
    assert sample.startswith(str(site))
    run(*command, "generate", "-n", "20", "-o", "market.json")
    (where["cwd"] / "pairs.csv").write_text(run(*command, "solve", "market.json", "--format", "csv"))
    assert run(*command, "check", "market.json", "pairs.csv").startswith("Stable")
    assert "4 men" in run(*command, "check", "sample:table-1")
