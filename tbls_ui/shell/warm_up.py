"""Getting compiled code ready in the background. Meanwhile small work runs as plain Python, and large work waits."""

import atexit
import gc
from contextlib import AbstractContextManager, suppress
from importlib import import_module
from threading import Event, Lock, Thread, main_thread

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

_POLL_SECONDS = 0.5

_search_ready = Event()
_started = Lock()  # acquired for the first visitor and never released, so that the warm-up runs once


def start() -> None:
    """Begin the warm-up in a thread of its own, unless it has begun already."""
    if _started.acquire(blocking=False):
        compiling_elsewhere.set()
        Thread(target=_warm_up, name="warm-up", daemon=True).start()


def _warm_up() -> None:
    """Prepare the algorithms, and then the rest. If this fails, each is prepared when it is first needed."""
    try:
        _prepare_the_algorithms()
        if not _is_exiting():
            _load_the_rest()
    except Exception:
        if not _is_exiting():  # an exit closes pipes and refuses new threads, which is no fault to report
            raise


def _is_exiting() -> bool:
    return not main_thread().is_alive()


def _prepare_the_algorithms() -> None:
    """Load the compiled code. If it is not on disk, another process compiles it first."""
    compiler = None
    try:
        if missing_from_disk(search_until) or missing_from_disk(anneal):
            with suppress(OSError):
                compiler = spawn("tbls_ui.shell.compile_ahead", polite=True)
                atexit.register(dismiss, compiler)
        for algorithm in ("tbls", "best"):
            if compiler:
                ask(compiler, algorithm, print)
            if _is_exiting():
                return
            prepare(algorithm)
            _search_ready.set()
    finally:
        _search_ready.set()
        compiling_elsewhere.clear()
        dismiss(compiler)


def _load_the_rest() -> None:
    """Import and cache what the pages will need, so that no visitor waits for it."""
    for module in ("pandas", "scipy.sparse.csgraph"):
        import_module(module)
    for name in SAMPLES:
        load_sample(name)
    packed_plotly()
    # The more old objects there are, the more seldom Python does a full collection. Freezing leaves the libraries'
    # objects out of that count, so that visitors' garbage is collected sooner.
    gc.collect()
    gc.freeze()


def spinner() -> AbstractContextManager[None]:
    """A spinner for work that is short unless it has to be compiled. Streamlit shows it after half a second."""
    return st.spinner("Working. An algorithm is compiled when it is first used, which takes some seconds.")


def wait_if_large(instance: Instance) -> None:
    """If the instance needs compiled code that is not ready, show a notice until it is, and run the page again."""
    if is_small(instance.lists) or _search_ready.is_set():
        return
    notice = st.empty()
    while not _search_ready.wait(_POLL_SECONDS):
        notice.info(NOTICE, icon=":material/hourglass_top:")  # each call also lets the visitor leave the page
    st.rerun()
