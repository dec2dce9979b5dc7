"""Visitors that speak Streamlit's protocol and draw nothing, so that thirty of them fit beside the server."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace
from http.client import HTTPConnection

import requests
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect

from tbls_core import generate
from tbls_core.files import WRITERS

PATIENCE = 180  # seconds; the solver may have to compile
CONNECTIONS = 6  # as a browser opens
LESSON = "lesson=gale-shapley"


class Wire(ExitStack):
    """One tab. ``seen`` is every element that it was sent, and ``elements`` those of the last run of the page."""

    def __init__(self, url, files=()):
        super().__init__()
        self.url, self.page, self.seen, self.elements, self.cached = url, "", [], [], set()
        self.http = self.enter_context(requests.Session())
        self.http.trust_env = False
        self.http.headers["Connection"] = "close"  # a browser would try again if a kept one were closed under it
        self.http.get(f"{url}/_stcore/health", timeout=PATIENCE).raise_for_status()
        with ThreadPoolExecutor(CONNECTIONS) as pool:
            list(pool.map(self._fetch, (files[at::CONNECTIONS] for at in range(CONNECTIONS))))
        stream = f"{url.replace('http', 'ws')}/_stcore/stream"
        self.socket = self.enter_context(connect(stream, max_size=None, proxy=None, open_timeout=PATIENCE))

    def _fetch(self, paths):
        with closing(HTTPConnection(self.url.removeprefix("http://"), timeout=PATIENCE)) as connection:
            for path in paths:
                connection.request("GET", path, headers={"Accept-Encoding": "gzip"})
                response = connection.getresponse()
                assert response.read() and response.status == 200, path

    def run(self, page=None, query="", widgets=()):
        self.page = page or self.page
        request = BackMsg()
        state = request.rerun_script
        state.page_name, state.query_string = self.page, query
        state.widget_states.widgets.extend(widgets)
        state.cached_message_hashes.extend(self.cached)
        self.socket.send(request.SerializeToString())
        while self._next("script_finished") == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            pass
        faults = [alert.body for alert in self.all("alert") if alert.format == Alert.ERROR]
        assert not faults and not self.all("exception"), faults
        return self

    def _next(self, wanted):
        while True:
            message = ForwardMsg.FromString(self.socket.recv(PATIENCE))
            kind = message.WhichOneof("type")
            if kind == "new_session":
                self.session, self.elements = message.new_session.initialize.session_id, []
            elif kind == "delta" and message.delta.HasField("new_element"):
                self.elements.append(message.delta.new_element)
                self.seen.append(message.delta.new_element)
                self.cached |= {message.hash} if message.metadata.cacheable else set()
            if kind == wanted:
                return getattr(message, kind)

    def all(self, kind):
        return [getattr(element, kind) for element in self.elements if element.HasField(kind)]

    def widget(self, kind, label, **value):
        return WidgetState(id=next(each.id for each in self.all(kind) if each.label.startswith(label)), **value)

    def upload(self, name, content):
        request = BackMsg(file_urls_request={"request_id": name, "file_names": [name], "session_id": self.session})
        self.socket.send(request.SerializeToString())
        (urls,) = self._next("file_urls_response").file_urls
        headers = {"X-Xsrftoken": self.http.cookies["_streamlit_xsrf"]}
        sent = self.http.put(self.url + urls.upload_url, files={name: content}, headers=headers, timeout=PATIENCE)
        sent.raise_for_status()
        files = {
            "uploaded_file_info": [{"name": name, "size": len(content), "file_id": urls.file_id, "file_urls": urls}]
        }
        return self.run(widgets=[self.widget("file_uploader", "One file", file_uploader_state_value=files)])

    def start_a_long_comparison(self):
        self.run("Compare", "sample=marriage-1000")
        seeds = self.widget("number_input", "Seeds", int_value=10_000)
        self.run(widgets=[seeds]).run(widgets=[seeds, self.widget("button", "Compare", trigger_value=True)])
        return self

    def runs_done(self):
        (bar,) = self.run().all("progress")
        return int(bar.text.split()[0].replace(",", "")) if bar.text[0].isdigit() else 0


def own_file(number):
    """An instance at n = 100 whose title and names say whose it is."""
    instance = generate(100, p1=0.95, seed=number)
    names = tuple(f"pupil{number}x{name}" for name in instance.left)
    return WRITERS["json"](replace(instance, left=names, title=f"pupil{number}x"))


def attend(url, number, content, files=(), pause=lambda: None):
    """Open a lesson, upload an instance and search it. Returns the seconds spent waiting, and all that was sent."""
    began = time.perf_counter()
    with Wire(url, files) as tab:
        tab.run("Learn", LESSON)
        waited = time.perf_counter() - began
        for step in (lambda: tab.run("Instance"), lambda: tab.upload("mine.json", content), lambda: tab.run("Search")):
            pause()
            began = time.perf_counter()
            step()
            waited += time.perf_counter() - began
        assert any(f"pupil{number}x" in each.json for each in tab.all("bidi_component")), "no run was shown"
        return waited, tab.seen


def pupils_in(elements):
    return {int(number) for each in elements for number in re.findall(rb"pupil(\d+)x", each.SerializeToString())}
