"""The app under a base path, behind nginx with the manual's configuration, all on loopback."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driver import free_port, serving, wait_until_up
from tests.test_docs import ROOT, blocks


@contextmanager
def proxy_to(address):
    if (nginx := shutil.which("nginx")) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx was not found")
    (location,) = blocks(ROOT / "docs" / "hosting.md", "nginx")
    port, location = free_port(), location.replace("http://127.0.0.1:8501", address)
    with tempfile.TemporaryDirectory() as folder:
        spill = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        Path(folder, "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}"
            f"http {{ access_log off; {spill} server {{ listen 127.0.0.1:{port}; {location} }} }}"
        )
        with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
            try:
                wait_until_up(f"http://127.0.0.1:{port}/tbls", process)
                yield f"http://127.0.0.1:{port}"
            finally:
                process.kill()


def test_the_whole_journey_works_under_a_base_path(visitor):
    with serving(base="/tbls") as url, proxy_to(url.removesuffix("/tbls")) as outside:
        app, scripts = visitor(outside), []
        app.page.on("response", lambda response: "/static/js/" in response.url and scripts.append(response))
        app.open("tbls/Search?sample=table-1").wait_for_player()
        app.click("Step forward")
        expect(app.page).to_have_url(f"{outside}/tbls/Search?sample=table-1&at=1")
        assert {response.headers.get("content-encoding") for response in scripts} == {"gzip"}
        assert not any("etag" in response.headers for response in scripts), "these came from disk, and not packed"
        app.go("Instance")
        app.upload("wishes.csv", "Student,Choice 1,Choice 2\nAna,Oak,Elm\nBo,Oak," + "\n" * 1_500_000)
        app.click("Find the best allocation")
        expect(app.page.get_by_text("2 of 2 students placed")).to_be_visible(timeout=90_000)
        assert "Bo,Oak" in app.download("CSV").path().read_text()
