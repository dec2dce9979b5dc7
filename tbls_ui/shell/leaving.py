"""Stopping a visitor's work when their connection closes, and freeing their data if they do not come back."""

import asyncio
import gc
from typing import NamedTuple

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from tbls_ui.shell.session import Visit

# Streamlit keeps a session for `server.disconnectedSessionTTL`, in case the connection comes back. After that it can no
# longer be closed, and yet stays in memory until some later visitor leaves. So it is closed just before.
_SHARE_OF_THE_WAIT = 0.9
_COLLECT_AFTER = 1  # seconds, in which the others of a class that left together are closed too


class _Connection(NamedTuple):
    visit: Visit
    session_id: str
    state: object  # Streamlit's own record of the session's values and widgets


_waiting: dict[str, asyncio.TimerHandle] = {}  # by session
_collection: list[asyncio.TimerHandle] = []


def _disconnected(connection: _Connection) -> None:
    connection.visit.stop_work()
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:  # the cache was cleared by a script, and not by the server
        return
    if earlier := _waiting.get(connection.session_id):
        earlier.cancel()
    seconds = _SHARE_OF_THE_WAIT * st.get_option("server.disconnectedSessionTTL")
    _waiting[connection.session_id] = loop.call_later(seconds, _close_if_gone, connection)


def _close_if_gone(connection: _Connection) -> None:
    del _waiting[connection.session_id]
    if runtime.exists() and not runtime.get_instance().is_active_session(connection.session_id):
        runtime.get_instance().close_session(connection.session_id)
        # Streamlit's loop still refers to the last session that it served, so the session's state is made blank.
        type(connection.state).__init__(connection.state)
        # A session refers to itself, and the app turns off the collection that would follow each run of a page.
        while _collection:
            _collection.pop().cancel()
        _collection.append(asyncio.get_running_loop().call_later(_COLLECT_AFTER, _collect))


def _collect() -> None:
    """The warm-up sets all objects aside from collection, and the first visitor's are among them."""
    was_frozen = gc.get_freeze_count()
    gc.unfreeze()
    gc.collect()
    if was_frozen:
        gc.freeze()


@st.cache_resource(scope="session", on_release=_disconnected, show_spinner=False)
def watch_for_leaving(_visit: Visit) -> _Connection:
    """Streamlit releases what this returns when the visitor's connection closes."""
    context = get_script_run_ctx()
    if context is None:
        return _Connection(_visit, "", None)
    return _Connection(_visit, context.session_id, context.session_state._state)
