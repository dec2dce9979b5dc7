"""Firefox, driven by WebDriver BiDi. Playwright can drive only a build of its own."""

import json
import os
import shutil
import subprocess
import time
from contextlib import contextmanager
from itertools import count

from websockets.sync.client import connect

from tests.browser.driver import PATIENCE, VIEWPORT, free_port

PREFERENCES = {
    "network.dns.disabled": True,  # so that only the loopback address can be reached
    "network.proxy.type": 0,
    "browser.download.folderList": 2,
    "browser.download.alwaysOpenPanel": False,
    "dom.ipc.processPrelaunch.enabled": False,
}


def firefox_path():
    return next(filter(None, map(shutil.which, (os.environ.get("TBLS_FIREFOX", ""), "firefox-esr", "firefox"))), None)


@contextmanager
def firefox(folder):
    """``folder`` takes its profile and its downloads."""
    profile, downloads, port = folder / "profile", folder / "downloads", free_port()
    profile.mkdir()
    downloads.mkdir()
    preferences = PREFERENCES | {"browser.download.dir": str(downloads)}
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
    (profile / "user.js").write_text("".join(lines), encoding="utf-8")
    command = [firefox_path(), "--headless", "--no-remote", "--profile", profile, f"--remote-debugging-port={port}"]
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(command, env=os.environ | {"HOME": str(folder)}, **quiet)
    try:
        with _connected(port, process) as socket:
            yield Firefox(socket, downloads)
    finally:
        process.terminate()
        process.wait()


def _connected(port, process):
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return connect(f"ws://127.0.0.1:{port}/session", max_size=None, proxy=None, ping_interval=None)
        except OSError:
            assert process.poll() is None and time.monotonic() < deadline, "Firefox did not start"
            time.sleep(0.2)


class Firefox:
    def __init__(self, socket, downloads):
        self.downloads, self.errors = downloads, []
        self._socket, self._numbers = socket, count()
        self.ask("session.new", capabilities={"alwaysMatch": {"unhandledPromptBehavior": "accept"}})
        self.ask("session.subscribe", events=["log.entryAdded"])

    def ask(self, method, **params):
        number = next(self._numbers)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv(PATIENCE))).get("id") != number:
            if message.get("method") == "log.entryAdded" and message["params"]["level"] == "error":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def open(self, url):
        return FirefoxTab(self, url)


class FirefoxTab:
    """In a window of its own, since a tab that is behind another draws nothing."""

    def __init__(self, browser, url):
        self._browser = browser
        self._context = browser.ask("browsingContext.create", type="window")["context"]
        browser.ask("browsingContext.setViewport", context=self._context, viewport=VIEWPORT)
        browser.ask("browsingContext.navigate", context=self._context, url=url, wait="interactive")

    def evaluate(self, expression):
        source = f"(async () => JSON.stringify((await ({expression})) ?? null))()"
        target = {"context": self._context}
        answer = self._browser.ask(
            "script.evaluate", expression=source, target=target, awaitPromise=True, userActivation=True
        )
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return json.loads(answer["result"]["value"])

    def download(self, expression, path):
        """Evaluate what starts a download, and put the file at this path."""
        self.evaluate(expression)
        deadline = time.monotonic() + PATIENCE
        # Until it is whole, the file is empty and has another beside it.
        while len(files := list(self._browser.downloads.iterdir())) != 1 or not _is_whole(files[0]):
            assert time.monotonic() < deadline, "nothing was downloaded"
            time.sleep(0.1)
        files[0].rename(path)

    def close(self):
        self._browser.ask("browsingContext.close", context=self._context)


def _is_whole(file):
    return file.suffix != ".part" and file.stat().st_size > 0
