"""Putting the player or a still graph on a Streamlit page."""

import base64
import gzip
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl
from uuid import uuid4

import streamlit as st

from tbls_ui.player.assets import packed_plotly, script, stylesheet
from tbls_ui.player.payload import Payload

Listener = Callable[[dict[str, Any]], None]

# A button whose key begins with this has the player report its moment with each click.
AT_THIS_MOMENT = "at-this-moment"
_PLAYER = "player"

# Plotly puts its styles in the page's head, which a shadow root would not see.
_VIEW = st.components.v2.component("tbls_view", js=script("component.js"), css=stylesheet(), isolate_styles=False)
# Plotly has a component to itself so that its megabytes are sent once, and not again with every new run.
_PLOTLY = st.components.v2.component("tbls_plotly", js=script("plotly-loader.js"))
_ADDRESS = st.components.v2.component("tbls_address", js=script("page.js"))
_KEEPER = st.components.v2.component("tbls_keeper", js=script("keeper.js"))
_DOWNLOAD = st.components.v2.component(
    "tbls_download", js=script("download.js"), css=".st-key-download { display: none }", isolate_styles=False
)


def show_player(payload: Payload, on_command: Listener | None = None) -> None:
    """Show the player for a ``run_payload``. ``on_command`` receives the player's requests, such as a move by hand."""
    _show(_PLAYER, payload, on_command)
    load_plotly()


def reported_moment(version: str) -> dict[str, str]:
    """The moment that the player reported when an ``AT_THIS_MOMENT`` button was last clicked, as a parsed query.

    The result is empty if nothing was reported for this ``version`` of the run.
    """
    match st.session_state.get(_PLAYER, {}).get("moment"):
        case {"version": reported, "query": str(query)} if reported == version:
            return dict(parse_qsl(query))
    return {}


def hand_over(name: str, html: str) -> None:
    """Make the browser download ``html``, once, as a file called ``name``."""
    gzipped = base64.b64encode(gzip.compress(html.encode(), compresslevel=1)).decode()
    _DOWNLOAD(key="download", data={"token": uuid4().hex, "name": name, "gzipped": gzipped})


def load_plotly() -> None:
    """Send Plotly to the browser.

    A page that leads to the player calls this last, so that the browser unpacks Plotly while the visitor reads.
    """
    _PLOTLY(key="plotly", data=packed_plotly())


def show_address(run: str, rest: str, start: Payload | None, would_lose_work: bool) -> None:
    """Update the address bar. ``st.query_params`` is not used, because it adds to the history at every change.

    ``run`` is the query that restores the run, and ``rest`` the query for everything else. ``start`` is the moment
    at which the player is to open. With ``would_lose_work``, the browser asks before it leaves the page.
    """
    # Streamlit empties the query when the page's own link is clicked, so the component is woken on every run.
    queries = {"run": run, "rest": rest, "start": start}
    _ADDRESS(key="address", data=queries | {"wouldLoseWork": would_lose_work, "at": time.monotonic()})


def show_keeper(orders: dict[str, Any], parts: dict[str, str], on_message: Listener) -> None:
    """Mount ``js/hosts/keeper.js``, which stores allocations in the browser and replies through ``on_message``.

    ``orders`` says what to store, fetch or forget. ``parts`` holds the large pieces of an allocation. They have a
    component of their own, because Streamlit does not send a component's data again while it stays the same.
    """

    def pass_on() -> None:
        if isinstance(message := st.session_state["keeper"].get("message"), dict):
            on_message(message)

    _KEEPER(key="keeper-parts", data={"parts": parts})
    _KEEPER(key="keeper", data={"orders": orders}, on_message_change=pass_on)


def show_graph(payload: Payload, key: str, height: int, on_command: Listener | None = None) -> None:
    """Show a ``graph_payload``, ``height`` pixels high. ``on_command`` is told when a pair is picked."""
    _show(key, {**payload, "height": height}, on_command)


def _show(key: str, payload: Payload, on_command: Listener | None) -> None:
    def pass_on() -> None:
        command = st.session_state[key].get("command")
        # A command is about what was on screen when it was given, which a rerun may since have replaced.
        if on_command and isinstance(command, dict) and command.get("version") == payload["version"]:
            on_command(command)

    _VIEW(key=key, data=payload, on_command_change=pass_on, on_moment_change=lambda: None)
