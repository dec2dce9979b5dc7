"""Running the search for a page. A result on screen is always that of the current instance, settings and moves."""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import streamlit as st

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted
from tbls_core.runs.events import NO_DETAIL, Detail
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.keeping import Keep
from tbls_core.runs.project import Project
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_core.solver import start
from tbls_ui.shell import warm_up
from tbls_ui.shell.limits import MAX_LOG_BYTES, STEPS_WITH_THE_RUN, further_limit, require_provable
from tbls_ui.shell.queues import SEARCHES, SOLVERS, WAITING
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import change_settings, second_run_form, settings_form

SLICE_SECONDS = 0.4  # a run that takes longer shows its progress

_MAIN, _SECOND = "main", "second"


def current_result(visit: Visit, folded: bool = False) -> Result:
    """Show the settings and return their result. While the search goes on, the page ends at its progress bar."""
    settings = settings_form(visit.instance, folded)
    warm_up.wait_if_large(visit.instance)
    moves = visit.moves_for(settings)
    if (run := visit.runs.get(_MAIN)) and (run.settings, run.moves) != (settings, moves):
        visit.opened = visit.steps_from = None
        if replace(run.settings, iterations=settings.iterations) != settings and run.instance is visit.instance:
            visit.moment = None
    instance, keep = to_solve(visit.project, settings)
    if (
        (known := visit.restored)
        and known.instance is instance
        and (known.settings, known.moves, known.keep) == (settings, moves, keep)
    ):
        return known
    result = result_of(visit, _MAIN, instance, settings, moves, Detail(0, STEPS_WITH_THE_RUN), keep)
    if visit.opened is not None and not (
        visit.opened.trace.agrees_with(result.trace) and visit.opened.size == result.size
    ):
        st.sidebar.warning(
            "The search would now go differently, so the run is played as it was saved. "
            "It cannot be steered, and changing a setting starts a new one."
        )
        return visit.opened
    _offer_more(visit, visit.runs[_MAIN], further=not (folded and ALGORITHMS[settings.algorithm].has_goal))
    if moves:
        hint = "The run includes moves made under Steer, on the Search page."
        st.sidebar.button(
            f"Clear {counted(len(moves), 'move')} by hand", help=hint, on_click=setattr, args=(visit, "moves", ())
        )
    return result


def main_run(visit: Visit) -> SlicedRun | None:
    return visit.runs.get(_MAIN)


def to_solve(project: Project, settings: Settings) -> tuple[Instance, Keep | None]:
    """Only ``best`` can move the fewest."""
    return (project.to_solve, project.keep) if ALGORITHMS[settings.algorithm].has_goal else (project.instance, None)


def second_result(visit: Visit, first: Settings) -> Result | None:
    settings = second_run_form(visit.instance, first)
    return None if settings is None else result_of(visit, _SECOND, visit.instance, settings)


def result_of(
    visit: Visit,
    slot: str,
    instance: Instance,
    settings: Settings,
    moves: Moves = (),
    detail: Detail = NO_DETAIL,
    keep: Keep | None = None,
) -> Result:
    """The result of the run that the visitor has in this slot, which is started anew if anything about it differs."""
    try:
        require_provable(settings, instance.lists.pair_count)
    except InputError as error:
        st.warning(str(error))
        st.stop()
    with warm_up.spinner():
        run = _run_for(visit, slot, instance, settings, moves, detail, keep)
        done = _advance(visit, slot, run)
        state = (run, run.settings, run.iteration, run.ending)
        result = visit.remember(f"{slot} result", state, run.result) if done else None
    if result is None:
        _progress(visit, slot, run, count())
        st.stop()
    if instance is visit.instance and result.stable:
        visit.largest_seen = max(visit.largest_seen, result.size)
    return result


def _run_for(
    visit: Visit, slot: str, instance: Instance, settings: Settings, moves: Moves, detail: Detail, keep: Keep | None
) -> SlicedRun:
    def is_of_the_same(run: SlicedRun) -> bool:
        return run.instance is instance and (run.moves, run.keep) == (moves, keep)

    run = visit.runs.get(slot)
    if run is not None and is_of_the_same(run) and run.settings == settings:
        return run
    visit.cancelled.discard(slot)
    if run is not None and is_of_the_same(run) and _only_longer(settings, run.settings):
        run.resume()
        run.extend(settings.iteration_limit)
        return run
    if run is not None:
        run.cancel()
        SOLVERS.leave(run)
    # A run of ``best`` records no steps, so one that has ended serves in any slot.
    ended = (each for each in visit.runs.values() if each.finished and ALGORITHMS[settings.algorithm].has_goal)
    same = next((each for each in ended if is_of_the_same(each) and each.settings == settings), None)
    visit.runs[slot] = same or start(instance, settings, moves, detail, keep)
    if not same and run is not None and run.instance is instance and run.settings == settings:
        visit.runs[slot].go_on_from(run)
    return visit.runs[slot]


def _only_longer(new: Settings, old: Settings) -> bool:
    longer = new.iterations is not None and new.iterations > old.iteration_limit
    return longer and replace(old, iterations=new.iterations) == new and not ALGORITHMS[new.algorithm].proves


def _advance(visit: Visit, slot: str, run: SlicedRun) -> bool:
    """Search for one slice of time. Returns whether there is no more to do."""
    deadline = time.monotonic() + SLICE_SECONDS
    while not (run.finished or slot in visit.cancelled or run.log_bytes > MAX_LOG_BYTES):
        if time.monotonic() > deadline:
            return False
        if not run.needs_solver:
            SOLVERS.leave(run)
        elif not SOLVERS.admits(run):
            return False
        run.advance()
    SOLVERS.leave(run)
    return True


# The browser's timer asks for each slice, so the work stops when the tab is closed.
@st.fragment(run_every=0.1)
def _progress(visit: Visit, slot: str, run: SlicedRun, calls: Iterator[int]) -> None:
    """The first call is part of the page's run and does no work: ``st.stop`` would drop a click made meanwhile."""
    # The solver has a line of its own, and a run that is ending needs no turn.
    solving, ending = run.needs_solver, run.finished or slot in visit.cancelled
    admitted = ending or (SOLVERS if solving else SEARCHES).admits(run)
    share, words = run.progress()
    doing = "Searching" if slot == _MAIN else "The other run"
    st.progress(share, f"{doing}: {words}" + ("" if admitted else f". {WAITING}"))
    st.button("Cancel and keep the best so far", on_click=_cancel, args=(visit, slot, run))
    if next(calls) and admitted:
        done = _advance(visit, slot, run)
        SEARCHES.leave(run)
        if done:
            st.rerun()


def _cancel(visit: Visit, slot: str, run: SlicedRun) -> None:
    visit.cancelled.add(slot)
    run.cancel()


def _resume(visit: Visit, run: SlicedRun) -> None:
    visit.cancelled.discard(_MAIN)
    run.resume()


def _offer_more(visit: Visit, run: SlicedRun, further: bool) -> None:
    more = further_limit(run.settings.algorithm, run.limit) - run.limit
    if not run.finished and run.log_bytes > MAX_LOG_BYTES:
        st.sidebar.warning("The record of this run is as large as a browser can take. `tbls solve` can search further.")
    elif not run.finished:
        st.sidebar.button("Continue the search", on_click=_resume, args=(visit, run))
    elif (
        run.stop is Stop.ITERATION_LIMIT
        and more
        and further
        and (run.instance.has_ties or ALGORITHMS[run.settings.algorithm].may_stay_unstable)
    ):
        st.sidebar.button(f"Search {more:,} more", on_click=change_settings, kwargs={"iterations": run.limit + more})
