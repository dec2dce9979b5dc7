"""Starting the app on loopback and using it through Chromium, for tests and benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.request import ProxyHandler, build_opener

import psutil
from playwright.sync_api import expect, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.processes import arguments

expect.set_options(timeout=20_000)

TBLS = [sys.executable, "-c", "import sys; from tbls_ui.cli import main; sys.exit(main())"]
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
VIEWPORT = {"width": 1366, "height": 768}
PRESS = 100  # milliseconds for which a person holds the mouse button down
PATIENCE = 180  # seconds; the solver may have to compile

# It waits on the page's own timer, so that a widget which waits a moment before it reports has done so. One script
# takes a fifth of the processor time of Playwright's locators, and this is asked many thousands of times.
_STATE_IN_A_MOMENT = """new Promise(resolve => setTimeout(() => requestAnimationFrame(() => resolve([
    document.querySelector('[data-testid="stApp"]')?.dataset.testScriptState,
    [...document.querySelectorAll("button")].some(each => each.textContent.includes("Cancel and keep the best so far")),
])), 120))"""


def chromium_path():
    candidates = (os.environ.get("TBLS_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, candidates)), None)


@contextmanager
def chromium(*flags):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=[LOOPBACK_ONLY, *flags])
        yield browser
        browser.close()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until_up(url, process):
    deadline = time.monotonic() + 60
    while True:
        try:
            return build_opener(ProxyHandler({})).open(f"{url}/_stcore/health", timeout=5).close()
        except OSError:
            assert process.poll() is None and time.monotonic() < deadline, "the app did not start"
            time.sleep(0.1)


@contextmanager
def serving(command=TBLS, base="", port=None, **popen):
    """Yields the app's address."""
    port = port or free_port()
    popen["env"] = popen.get("env", os.environ) | {"STREAMLIT_SERVER_BASE_URL_PATH": base}
    server = subprocess.Popen([*command, "app", "--no-browser", "--port", str(port)], stdin=subprocess.DEVNULL, **popen)
    try:
        wait_until_up(url := f"http://127.0.0.1:{port}{base}", server)
        yield url
    finally:
        server.kill()
        server.wait()


def process_at(url):
    """The server that ``serving`` started."""
    (process,) = (child for child in psutil.Process().children() if url.rpartition(":")[2] in arguments(child))
    return process


class Runs:
    """Follows a tab's connection, to know whether a run of the page has been asked for and has not yet ended."""

    def __init__(self, page):
        self.is_asked_for = self.is_going = False
        self.asked = self.clicks = 0
        page.on("websocket", self._listen)

    def _listen(self, connection):
        connection.on("framesent", self._sent)
        connection.on("framereceived", self._received)

    def _sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script"):
            self.is_asked_for, self.asked = True, self.asked + 1
            self.clicks += sum(widget.trigger_value for widget in message.rerun_script.widget_states.widgets)

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self.is_asked_for, self.is_going = False, True
        elif message.HasField("script_finished"):
            self.is_going = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN


class App:
    """One visitor."""

    def __init__(self, page, url):
        self.page, self.url, self.runs = page, url, Runs(page)
        self.sidebar = page.get_by_test_id("stSidebar")
        self.heading = page.locator("h1")
        self.sentence = page.locator(".tb-sentence")
        self.note = page.locator(".tb-ending")
        self.line = page.locator("[data-line][aria-current]")
        self.position = page.locator(".tb-position")

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        return self

    def go(self, name):
        self.sidebar.get_by_role("link", name=name).first.click(delay=PRESS)  # the menu comes first
        expect(self.heading).to_contain_text(name if name != "Home" else "Stable matchings")

    def settle(self):
        """Wait until every run of the page that has been asked for has ended and is drawn, and so has any search."""
        deadline, quiet_at = time.monotonic() + PATIENCE, None
        while True:
            state, is_searching = self.page.evaluate(_STATE_IN_A_MOMENT)
            is_quiet = state == "notRunning" and not (self.runs.is_asked_for or self.runs.is_going or is_searching)
            if is_quiet and quiet_at == self.runs.asked:
                return
            quiet_at = self.runs.asked if is_quiet else None
            assert time.monotonic() < deadline, "the page did not stop running"

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=name in ("Play", "JSON", "Forward"))

    def click(self, name):
        self.button(name).click(delay=PRESS)

    def view(self, name):
        self.page.get_by_role("group", name="View").get_by_role("button", name=name).click()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def lists(self):
        """The preference table, as {agent: text}."""
        rows = "rows => rows.map(row => [Number(row.dataset.list), row.cells[1].textContent])"
        return dict(self.page.locator("[data-list]").evaluate_all(rows))

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click(delay=PRESS)

    def set(self, label, value):
        field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        field.fill(str(value))
        field.press("Enter")
        field.blur()

    def choose(self, label, option, within=None):
        (within or self.page).get_by_role("combobox", name=label).first.click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def sample(self, title):
        self.open("Instance")
        self.page.get_by_test_id("stRadio").get_by_text(title, exact=True).click()
        expect(self.heading).to_contain_text(title)

    def upload(self, name, content):
        self.tab("Upload")
        file = {"name": name, "mimeType": "text/plain", "buffer": content.encode()}
        self.page.locator("input[type=file]").first.set_input_files(file)

    def type_lists(self, text):
        self.open("Instance").tab("Type or edit")
        self.page.get_by_label("Preference lists", exact=True).fill(text)
        self.click("Use these lists")
        expect(self.heading).to_contain_text("Your instance")

    def search(self):
        self.go("Search")
        self.wait_for_player()

    def search_sample(self, name):
        self.open(f"Search?sample={name}").wait_for_player()

    def wait_for_player(self):
        expect(self.sentence).not_to_be_empty(timeout=90_000)  # the solver may have to compile
        expect(self.page.locator(".tb-diagram .tb-agent").first).to_be_attached()
        return self

    def download(self, name):
        if self.page.get_by_test_id("stApp").count():
            self.settle()  # Streamlit drops a file that is made on the click if a run ends meanwhile
        with self.page.expect_download() as download:
            self.click(name)
        return download.value

    def at(self, iteration):
        expect(self.position).to_contain_text(f"Iteration {iteration:,} of")

    def iteration(self):
        return int(self.page.get_by_role("slider", name="Iteration", exact=True).input_value())

    def scrub(self, iteration):
        self.page.get_by_role("slider", name="Iteration", exact=True).fill(str(iteration))

    def speed(self, value):
        self.page.get_by_label("Speed").select_option(str(value))

    def pairs(self, *states):
        lines = self.page.locator(", ".join(f".tb-diagram .tb-edge.tb-{state}" for state in states))
        return set(lines.evaluate_all("lines => lines.map(line => Number(line.dataset.pair))"))

    def agents(self, selector=""):
        nodes = self.page.locator(f".tb-diagram .tb-agent{selector}")
        return set(nodes.evaluate_all("nodes => nodes.map(node => Number(node.dataset.agent))"))

    def plotted(self, name, axis):
        """A series of the figure, as {iteration: value}."""
        traces = self.page.locator(".tb-figure").evaluate("figure => figure.data")
        (trace,) = (trace for trace in traces if (trace["name"], trace["yaxis"]) == (name, axis))
        return dict(zip(trace.get("customdata", trace["x"]), trace["y"], strict=True))

    def marked(self, lane):
        """The iterations that have a stroke in a lane under the plots."""
        shapes = self.page.locator(".tb-figure").evaluate("figure => figure.layout.shapes")
        (path,) = (shape["path"] for shape in shapes if shape["name"] == lane)
        return [int(place) for place in re.findall(r"M(\d+),[^V]+V", path)]

    def watch_playback(self, seconds):
        """Inspect every frame that the browser paints. Returns counts of frames, iterations and blank frames."""
        return self.page.evaluate(
            """seconds => new Promise(resolve => {
                const figure = document.querySelector(".tb-figure");
                const canvas = document.querySelector(".tb-overview");
                const probe = new OffscreenCanvas(8, 8).getContext("2d", {willReadFrequently: true});
                const seen = new Set(), start = performance.now();
                let frames = 0, blank = 0, outOfStep = 0;
                const look = () => {
                    const iteration = document.querySelector(".tb-controls input").valueAsNumber;
                    probe.clearRect(0, 0, 8, 8);
                    probe.drawImage(canvas, 10, 40, 8, 8, 0, 0, 8, 8);
                    const drawn = figure.isConnected && canvas.isConnected
                        && probe.getImageData(0, 0, 8, 8).data.some(Boolean)
                        && figure.querySelectorAll(".point").length >= 2
                        && document.querySelector(".tb-diagram .tb-agent")
                        && document.querySelector(".tb-sentence").textContent;
                    frames++;
                    blank += !drawn;
                    outOfStep += figure.data.find(trace => trace.name === "now").x[0] !== iteration;
                    seen.add(iteration);
                    const elapsed = (performance.now() - start) / 1000;
                    if (elapsed < seconds) requestAnimationFrame(look);
                    else resolve({frames, blank, outOfStep, iterations: seen.size, seconds: elapsed});
                };
                requestAnimationFrame(look);
            })""",
            seconds,
        )
