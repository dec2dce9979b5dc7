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
_SHARE_OF_THE_TTL = 0.9
_COLLECTION_DELAY = 1  # seconds, so that one garbage collection serves a whole class that left together


class _Connection(NamedTuple):
    visit: Visit
    session_id: str
    state: object  # Streamlit's own record of the session's values and widgets


_closing_timers: dict[str, asyncio.TimerHandle] = {}  # by session id
_collection_timers: list[asyncio.TimerHandle] = []  # at most one


def _disconnected(connection: _Connection) -> None:
    """Stop the visitor's work now, and set a timer to close their session."""
    connection.visit.stop_work()
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:  # the cache was cleared by a script, and not by the server
        return
    if earlier := _closing_timers.get(connection.session_id):
        earlier.cancel()
    seconds = _SHARE_OF_THE_TTL * st.get_option("server.disconnectedSessionTTL")
    _closing_timers[connection.session_id] = loop.call_later(seconds, _close_if_gone, connection)


def _close_if_gone(connection: _Connection) -> None:
    """Close the session and free its data, unless the visitor has reconnected."""
    del _closing_timers[connection.session_id]
    if runtime.exists() and not runtime.get_instance().is_active_session(connection.session_id):
        runtime.get_instance().close_session(connection.session_id)
        # Streamlit's loop still refers to the last session that it served, so the session's state is made blank.
        type(connection.state).__init__(connection.state)
        # A session refers to itself, and the app turns off the collection that would follow each run of a page.
        while _collection_timers:
            _collection_timers.pop().cancel()
        _collection_timers.append(asyncio.get_running_loop().call_later(_COLLECTION_DELAY, _collect))


def _collect() -> None:
    """Collect garbage, including the objects that ``warm_up`` froze: the first visitor's data is among those."""
    was_frozen = gc.get_freeze_count()
    gc.unfreeze()
    gc.collect()
    if was_frozen:
        gc.freeze()


@st.cache_resource(scope="session", on_release=_disconnected, show_spinner=False)
def watch_for_leaving(_visit: Visit) -> _Connection:
    """Have this visit's work stopped when its connection closes, which is when Streamlit releases the cached result."""
    context = get_script_run_ctx()
    if context is None:
        return _Connection(_visit, "", None)
    return _Connection(_visit, context.session_id, context.session_state._state)
