"""Getting the compiled search ready in the background, so that no page waits to appear."""

import gc
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager
from importlib import import_module
from threading import Lock, Thread
from typing import NoReturn

import streamlit as st

from tbls_core import solve
from tbls_core.files.samples import SAMPLES, load_sample
from tbls_ui.player.assets import packed_plotly

NOTICE = "Getting the solver ready. The first start compiles it, which can take half a minute. Later starts are quick."

_ready: Future[None] = Future()
_started = Lock()  # taken by the first visitor, and never given back


def start() -> None:
    """Compiling slows everything else, so a page calls this once it is drawn."""

    def compile_search() -> None:
        try:
            solve(load_sample("table-1"))
        except Exception as error:
            _ready.set_exception(error)
        else:
            _ready.set_result(None)
            _prepare_the_rest()

    if _started.acquire(blocking=False):
        Thread(target=compile_search, name="compile-search", daemon=True).start()


def _prepare_the_rest() -> None:
    for module in ("pandas", "scipy.sparse.csgraph"):
        import_module(module)
    for name in SAMPLES:
        load_sample(name)
    packed_plotly()
    # Python waits to collect cycles until there are many objects for each old one. The libraries need not count.
    gc.collect()
    gc.freeze()


def spinner() -> AbstractContextManager[None]:
    """For work that is short unless it has to be compiled. Streamlit shows it after half a second."""
    return st.spinner("Working. An algorithm is compiled when it is first used, which takes some seconds.")


def is_ready() -> bool:
    return _ready.done() and _ready.result() is None  # a failure is raised here


def wait_with_notice() -> NoReturn:
    """Show the notice until the solver is ready, and then run the page again."""
    notice = st.empty()
    while not is_ready():
        notice.info(NOTICE, icon=":material/hourglass_top:")  # each call also lets the visitor leave the page
        wait([_ready], timeout=0.2)
        start()
    st.rerun()
