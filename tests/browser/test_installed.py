"""The wheel, unpacked far from the clone, has all that the command and the app need."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from tests.browser.driver import serving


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
        "env": os.environ | {"PYTHONPATH": str(site)},
    }


def test_the_command_works_from_any_folder(installed):
    command, where = installed

    def run(*arguments):
        return subprocess.run(arguments, check=True, capture_output=True, text=True, **where).stdout

    sample = run(sys.executable, "-c", "from tbls_core.samples import sample_path; print(sample_path('table-1'))")
    assert sample.startswith(where["env"]["PYTHONPATH"])
    run(*command, "generate", "-n", "20", "-o", "market.json")
    (where["cwd"] / "pairs.csv").write_text(run(*command, "solve", "market.json", "--format", "csv"))
    assert run(*command, "check", "market.json", "pairs.csv").startswith("Stable")
    assert "4 men" in run(*command, "check", "sample:table-1")


def test_the_app_works_from_any_folder_and_listens_on_loopback_alone(installed, visitor):
    command, where = installed
    with serving(command, **where) as url:
        app = visitor(url)
        app.sample("A lottery loses much")
        app.search()
        app.go("Results")
        expect(app.page.get_by_text("10 of 10 men placed")).to_be_visible()
        port = url.rpartition(":")[2]
        (process,) = (child for child in psutil.Process().children() if port in child.cmdline())
        assert {connection.laddr.ip for connection in process.net_connections()} == {"127.0.0.1"}
