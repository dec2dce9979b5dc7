"""Running the search for a page. A result on screen is always that of the current instance, settings and moves."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING

import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.result import Result, Stop
from tbls_core.search.events import NO_DETAIL, Detail
from tbls_core.settings import Settings
from tbls_core.steering import Moves
from tbls_core.words import counted
from tbls_ui import warm_up
from tbls_ui.limits import MAX_LOG_BYTES, MAX_PLAYED_ITERATIONS, STEPS_WITH_THE_RUN
from tbls_ui.session import Visit
from tbls_ui.settings_form import change_settings, second_run_form, settings_form

if TYPE_CHECKING:
    from tbls_core.search.run import Run

SLICE_SECONDS = 0.4  # a run that takes longer shows its progress

_MAIN, _SECOND = "main", "second"


def current_result(visit: Visit) -> Result:
    """Show the settings and return their result. While the search goes on, the page ends at its progress bar."""
    settings = settings_form(visit.instance)
    if not warm_up.is_ready():
        warm_up.wait_with_notice()
    # An algorithm that makes a single pass has only an opening to set; later moves wait for one that iterates.
    moves = tuple(move for move in visit.moves if ALGORITHMS[settings.algorithm].iterates or move.iteration == 0)
    if (run := visit.runs.get(_MAIN)) and (run.settings, run.moves) != (settings, moves):
        visit.opened = visit.steps_from = None
    result = _result_of(visit, _MAIN, settings, moves, Detail(0, STEPS_WITH_THE_RUN))
    if visit.opened is not None and not visit.opened.trace.agrees_with(result.trace):
        st.sidebar.warning(
            "This release would search differently, so the run is played as it was saved. "
            "It cannot be steered, and changing a setting starts a new one."
        )
        return visit.opened
    _offer_more(visit, visit.runs[_MAIN])
    if moves:
        hint = "The run includes moves made under Steer, on the Search page."
        st.sidebar.button(
            f"Clear {counted(len(moves), 'move')} by hand", help=hint, on_click=setattr, args=(visit, "moves", ())
        )
    return result


def second_result(visit: Visit, first: Settings) -> Result | None:
    settings = second_run_form(visit.instance, first)
    return None if settings is None else _result_of(visit, _SECOND, settings, (), NO_DETAIL)


def _result_of(visit: Visit, slot: str, settings: Settings, moves: Moves, detail: Detail) -> Result:
    from tbls_core.search.run import Run  # imports Numba, which the first page must not wait for

    run = visit.runs.get(slot)
    if run is None or (run.settings, run.moves) != (settings, moves):
        visit.cancelled.discard(slot)
        if run is not None and run.moves == moves and _only_longer(settings, run.settings):
            run.extend(settings.iterations)
        else:
            run = visit.runs[slot] = Run(visit.instance, settings, moves, detail)
    if not _advance(visit, slot, run):
        _progress(visit, slot, run)
        st.stop()
    return visit.remember(f"{slot} result", (run, run.settings, run.iteration), run.result)


def _only_longer(new: Settings, old: Settings) -> bool:
    return new.iterations > old.iterations and replace(old, iterations=new.iterations) == new


def _advance(visit: Visit, slot: str, run: "Run") -> bool:
    """Search for one slice of time. Returns whether there is no more to do."""
    deadline = time.monotonic() + SLICE_SECONDS
    while not (run.finished or slot in visit.cancelled or run.log_bytes > MAX_LOG_BYTES):
        run.advance()
        if time.monotonic() > deadline:
            return False
    return True


# The browser's timer asks for each slice, so the work stops when the tab is closed.
@st.fragment(run_every=0.1)
def _progress(visit: Visit, slot: str, run: "Run") -> None:
    done, what = max(run.iteration, 0), "Searching" if slot == _MAIN else "The second run"
    st.progress(done / max(run.limit, 1), f"{what}: iteration {done:,} of {run.limit:,}")
    st.button("Cancel and keep the best so far", on_click=visit.cancelled.add, args=(slot,))
    if _advance(visit, slot, run):
        st.rerun()


def _offer_more(visit: Visit, run: "Run") -> None:
    more = min(Settings.iterations, MAX_PLAYED_ITERATIONS - run.limit)
    if not run.finished and run.log_bytes > MAX_LOG_BYTES:
        st.sidebar.warning("The record of this run is as large as a browser can take. `tbls solve` can search further.")
    elif not run.finished:
        st.sidebar.button("Continue the search", on_click=visit.cancelled.discard, args=(_MAIN,))
    elif run.stop is Stop.ITERATION_LIMIT and more:
        st.sidebar.button(f"Search {more:,} more", on_click=change_settings, kwargs={"iterations": run.limit + more})
