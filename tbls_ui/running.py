"""Running the search for a page. A result on screen is always that of the current instance and settings."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING

import streamlit as st

from tbls_core.result import Result, Stop
from tbls_core.settings import Settings
from tbls_ui import warm_up
from tbls_ui.session import Visit
from tbls_ui.settings_form import MAX_PLAYED_ITERATIONS, change_settings, settings_form

if TYPE_CHECKING:
    from tbls_core.search.run import Run

SLICE_SECONDS = 0.4  # a run that takes longer shows its progress
MAX_LOG_BYTES = 50_000_000


def current_result(visit: Visit) -> Result:
    """Show the settings and return their result. While the search goes on, the page ends at its progress bar."""
    settings = settings_form(visit.instance)
    if not warm_up.is_ready():
        warm_up.wait_with_notice()
    run = _run_for(visit, settings)
    if not _advance(visit, run):
        _progress(visit, run)
        st.stop()
    _offer_more(visit, run)
    return visit.remember("result", (run, run.settings, run.iteration), run.result)


def _run_for(visit: Visit, settings: Settings) -> "Run":
    from tbls_core.search.run import Run  # imports Numba, which the first page must not wait for

    run = visit.run
    if run is not None and run.instance is visit.instance and run.settings == settings:
        return run
    visit.cancelled = False
    if (
        run is not None
        and run.instance is visit.instance
        and replace(run.settings, iterations=settings.iterations) == settings
        and settings.iterations > run.settings.iterations
    ):
        run.extend(settings.iterations)
        return run
    visit.run = Run(visit.instance, settings)
    return visit.run


def _advance(visit: Visit, run: "Run") -> bool:
    """Search for one slice of time. Returns whether there is no more to do."""
    deadline = time.monotonic() + SLICE_SECONDS
    while not (run.finished or visit.cancelled or run.log_bytes > MAX_LOG_BYTES):
        run.advance()
        if time.monotonic() > deadline:
            return False
    return True


# The browser's timer asks for each slice, so the work stops when the tab is closed.
@st.fragment(run_every=0.1)
def _progress(visit: Visit, run: "Run") -> None:
    limit, done = run.settings.iteration_limit, max(run.iteration, 0)
    st.progress(done / max(limit, 1), f"Searching: iteration {done:,} of {limit:,}")
    st.button("Cancel and keep the best so far", on_click=setattr, args=(visit, "cancelled", True))
    if _advance(visit, run):
        st.rerun()


def _offer_more(visit: Visit, run: "Run") -> None:
    limit = run.settings.iterations
    more = min(Settings.iterations, MAX_PLAYED_ITERATIONS - limit)
    if not run.finished and run.log_bytes > MAX_LOG_BYTES:
        st.sidebar.warning("The record of this run is as large as a browser can take. `tbls solve` can search further.")
    elif not run.finished:
        st.sidebar.button("Continue the search", on_click=setattr, args=(visit, "cancelled", False))
    elif run.stop is Stop.ITERATION_LIMIT and more:
        st.sidebar.button(f"Search {more:,} more", on_click=change_settings, kwargs={"iterations": limit + more})
