"""Getting compiled code ready in the background. Meanwhile small work runs as plain Python, and large work waits."""

import atexit
import gc
from contextlib import AbstractContextManager, suppress
from importlib import import_module
from threading import Event, Lock, Thread

import streamlit as st

from tbls_core.compiled.compiler import compiling_elsewhere, is_small, missing_from_disk
from tbls_core.files.samples import SAMPLES, load_sample
from tbls_core.model.instance import Instance
from tbls_core.solver import prepare
from tbls_core.solvers.best.annealing import anneal
from tbls_core.solvers.processes import ask, dismiss, spawn
from tbls_core.solvers.search.loop import search_until
from tbls_ui.player.assets import packed_plotly

NOTICE = "Getting the solver ready for a large instance. It is compiled once, which can take half a minute."

_search_ready = Event()
_started = Lock()  # taken by the first visitor, and never given back


def start() -> None:
    if _started.acquire(blocking=False):
        compiling_elsewhere.set()
        Thread(target=_warm_up, name="warm-up", daemon=True).start()


def _warm_up() -> None:
    """Nothing depends on its success: whatever is not ready is compiled when it is needed."""
    helper = None
    try:
        if missing_from_disk(search_until) or missing_from_disk(anneal):
            with suppress(OSError):
                atexit.register(dismiss, helper := spawn("tbls_ui.shell.compile_ahead", polite=True))
        for algorithm in ("tbls", "best"):
            if helper:
                ask(helper, algorithm, print)
            prepare(algorithm)
            _search_ready.set()
    finally:
        dismiss(helper)
        _search_ready.set()
        compiling_elsewhere.clear()
    _load_the_rest()


def _load_the_rest() -> None:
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


def wait_if_large(instance: Instance) -> None:
    if is_small(instance.lists) or _search_ready.is_set():
        return
    notice = st.empty()
    while not _search_ready.wait(0.5):
        notice.info(NOTICE, icon=":material/hourglass_top:")  # each call also lets the visitor leave the page
    st.rerun()
