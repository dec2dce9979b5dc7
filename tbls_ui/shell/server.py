"""Serving the app, as ``tbls app`` does: Streamlit's own server, with its scripts and fonts kept in memory."""

import gzip
import mimetypes
import re
import socket
import sys
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import cache
from pathlib import Path
from threading import Thread
from typing import Any

import click
import streamlit as st
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.responses import HTMLResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import net_util
from streamlit.web.cli import configurator_options

from tbls_core.model.errors import InputError

_CACHE_FOR_A_YEAR = "public, immutable, max-age=31536000"  # safe, because a file's name changes with its content
_SERVER_URL_SCRIPT = '<script>window.__streamlit = { BACKEND_BASE_URL: new URL(".", location.href).href }</script>'
_GZIP_LEVEL = 4  # of 9; the first visitor waits for the compression


class Pages:
    """Middleware that serves each page's HTML with the server's address written into it.

    Without that, the page at /Search would try /Search/_stcore first, and put errors in the browser's console.
    """

    def __init__(self, app: ASGIApp, folder: Path) -> None:
        self._app = app
        self._paths = {f"{_base_path()}/{re.sub('^[0-9]+_', '', page.stem)}" for page in folder.glob("*.py")}
        index = Path(st.__file__).with_name("static").joinpath("index.html").read_text(encoding="utf-8")
        self._page = index.replace("<head>", f"<head>{_SERVER_URL_SCRIPT}", 1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") == "GET" and scope["path"] in self._paths:
            await HTMLResponse(self._page, headers={"Cache-Control": "no-cache"})(scope, receive, send)
        else:
            await self._app(scope, receive, send)


class PackedFiles:
    """Middleware that serves Streamlit's scripts and fonts gzipped, and from memory.

    A first visit asks for over a hundred files, and reading each from disk costs more than running the pages.
    """

    def __init__(self, app: ASGIApp) -> None:
        root = Path(st.__file__).with_name("static")
        self._app = app
        self._files = {
            f"{_base_path()}/{file.relative_to(root).as_posix()}": file for file in root.glob("static/*/*.*")
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        file = self._files.get(scope["path"]) if scope.get("method") == "GET" else None
        if file is None or "gzip" not in Headers(scope=scope).get("accept-encoding", ""):
            await self._app(scope, receive, send)
        else:
            headers = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding", "Cache-Control": _CACHE_FOR_A_YEAR}
            await Response(_packed(file), 200, headers, mimetypes.guess_type(file)[0])(scope, receive, send)


@cache
def _packed(file: Path) -> bytes:
    return gzip.compress(file.read_bytes(), compresslevel=_GZIP_LEVEL)


def serve(host: str | None, port: int | None, open_browser: bool) -> None:
    """Serve the app until Ctrl-C. A host or port of ``None`` is left to Streamlit's variables and configuration.

    Raises ``InputError`` if a STREAMLIT_* variable has a bad value.
    """
    package = Path(__file__).parents[1]
    installed = package / "app" / "streamlit_app.py"
    script = installed if installed.exists() else package.parent / "streamlit_app.py"

    @asynccontextmanager
    async def lifespan(_: st.App) -> AsyncIterator[None]:
        if not st.get_option("server.headless"):
            Thread(target=webbrowser.open, args=(_own_address(),), daemon=True).start()
        yield

    sys.argv = [str(script)]  # Streamlit reads .streamlit/config.toml beside what it takes to be the launcher
    given = {"server.address": host, "server.port": port, "server.headless": None if open_browser else True}
    options = _from_the_environment() | {name: value for name, value in given.items() if value is not None}
    _keep_off_the_network()
    middleware = [Middleware(PackedFiles), Middleware(Pages, folder=script.with_name("pages"))]
    app = st.App(script, lifespan=lifespan, middleware=middleware)
    with suppress(KeyboardInterrupt):  # the usual way to stop
        app.run(config=options)


def _from_the_environment() -> dict[str, Any]:
    """The options that STREAMLIT_* variables set. Only Streamlit's own command reads those, so its parser is used."""
    command = click.command()(configurator_options(lambda **_: None))
    try:
        given = command.make_context("tbls app", []).params
    except click.BadParameter as error:
        raise InputError(f"{getattr(error.param, 'envvar', 'A STREAMLIT_ variable')}: {error.message}") from None
    return {name.replace("_", "."): value for name, value in given.items() if value not in (None, ())}


def _keep_off_the_network() -> None:
    """Stop Streamlit from asking an outside service for this machine's address.

    It wants the address to print it, and to judge a visitor's origin. It has no setting against that, so its two
    look-ups are replaced.
    """
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=socket.gethostname)


def _base_path() -> str:
    """The path under which the app is served, such as "/tbls". It is usually empty."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _own_address() -> str:
    """The address at which a browser on this machine finds the app."""
    host = st.get_option("server.address")
    if host in ("0.0.0.0", "::"):  # every interface
        host = "localhost"
    elif ":" in host:  # IPv6
        host = f"[{host}]"
    return f"http://{host}:{st.get_option('server.port')}{_base_path()}"
