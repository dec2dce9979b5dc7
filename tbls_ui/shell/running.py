"""Running the search for a page. A result on screen is always that of the current instance, settings and moves."""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import UseMethod
from tbls_core.model.errors import FAULTS_SHOWN, InputError
from tbls_core.model.instance import Instance
from tbls_core.runs.events import NO_DETAIL, Detail
from tbls_core.runs.hand_moves import Moves, moves_in_words
from tbls_core.runs.keeping import Keep
from tbls_core.runs.result import Result, Stop
from tbls_core.runs.settings import Settings
from tbls_core.runs.sliced_run import SlicedRun
from tbls_core.solver import start
from tbls_ui.shell import warm_up
from tbls_ui.shell.limits import MAX_LOG_BYTES, STEPS_WITH_THE_RUN, further_limit, require_provable
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.queues import SEARCHES, SOLVERS, WAITING
from tbls_ui.shell.session import MAIN_RUN, SECOND_RUN, Cancellation, Visit
from tbls_ui.shell.settings_form import change_settings, note_that_it_follows, second_run_form, settings_form
from tbls_ui.wording.results import no_stable_matching

SLICE_SECONDS = 0.4  # a run that takes longer shows its progress

_WITH_STEPS = Detail(0, STEPS_WITH_THE_RUN)


def current_result(visit: Visit, form: DeltaGenerator) -> Result:
    """Show the settings in ``form`` and return their result. While the search goes on, the page ends at its progress.

    The settings are only tried out here. They become a decision when the visitor turns to Results.
    """
    settings, search = settings_form(visit.instance, form), visit.search
    warm_up.wait_if_large(visit.instance)
    moves = search.steering_for(settings)
    if (run := search.runs.get(MAIN_RUN)) and (run.settings, run.moves) != (settings, moves):
        search.opened = search.steps_from = None
        if replace(run.settings, iterations=settings.iterations) != settings and run.instance == visit.instance:
            search.opened_at = None
    instance, keep = visit.instance, None
    if ALGORITHMS[settings.algorithm].has_goal:  # which is shown with the seats that it must hold and keep
        history = visit.history
        problem = visit.remember("tried", (history, settings), lambda: with_method(history, settings).problem)
        instance, settings, keep = problem.instance, problem.settings, problem.keep
    result = result_of(visit, MAIN_RUN, instance, settings, moves, _WITH_STEPS, keep)
    opened = search.opened
    if opened is not None and not (opened.trace.agrees_with(result.trace) and opened.size == result.size):
        st.sidebar.warning(
            "The search would now go differently, so the run is played as it was saved. "
            "It cannot be steered, and changing a setting starts a new one."
        )
        return opened
    run = search.runs[MAIN_RUN]
    if not run.finished and not _warn_if_the_log_is_full(visit):
        st.sidebar.button("Continue the search", on_click=resume_main_run, args=(visit,))
    _offer_more(visit, result)
    return result


def current_history(visit: Visit) -> History:
    """Show the settings, take them as a decision if they are new, and return the history with the method's record."""
    settings, work = settings_form(visit.instance, st.sidebar, folded=True), visit.work
    warm_up.wait_if_large(visit.instance)
    with visit.lock:
        history = with_method(work.history, settings, visit.search.steering_for(settings))
        if history is not work.history:
            visit.search.opened = None
            work.go_on_with(history)
            note_that_it_follows(work)
    if history.record is None:
        recorded = solved(visit, MAIN_RUN, history)
        with visit.lock:
            if work.history is history:
                work.history, work.method_revision = recorded, work.method_revision or 1
                note_that_it_follows(work)
        st.rerun()  # so that the browser is given the record
    _warn_if_the_log_is_full(visit)
    if not ALGORITHMS[settings.algorithm].has_goal:
        _offer_more(visit, history.result)
    return history


def with_method(history: History, settings: Settings, steering: Moves = ()) -> History:
    """The history itself if that is its method already. One that has not begun just begins with this one."""
    if (settings, steering) == (history.settings, history.state.steering):
        return history
    if len(history.steps) == 1 and history.record is None and not history.undone:
        return replace(History.start(history.instance, settings, steering), hides_names=history.hides_names)
    return history.decide(UseMethod(settings, steering))


def solved(visit: Visit, slot: str, history: History) -> History:
    """With the method's record. Until there is one, or if the result is not stable, the page ends here."""
    if history.record is not None:
        return history
    instance, settings, steering, terms = history.problem
    detail = _WITH_STEPS if slot == MAIN_RUN else NO_DETAIL
    result = result_of(visit, slot, instance, settings, steering, detail, terms.keep)
    stop_unless_stable(result)
    return visit.remember(f"{slot} history", (history, result), lambda: history.recorded(result))


def stop_unless_stable(result: Result) -> None:
    """One that only breaks supervisors' limits is shown, with those."""
    verdict = result.verdict
    if verdict.stable_but_for_limits:
        return
    if ALGORITHMS[result.settings.algorithm].may_stay_unstable and not verdict.faults:
        st.warning(no_stable_matching(result))
    else:
        reasons = [*verdict.faults, *(f"{left} and {right} block it." for left, right in verdict.blocking_pairs)]
        st.error(f"**Not stable.** This is a fault in the solver: do not use it.\n\n{bullets(reasons[:FAULTS_SHOWN])}")
    st.stop()


def main_run(visit: Visit) -> SlicedRun | None:
    return visit.search.runs.get(MAIN_RUN)


def second_result(visit: Visit, first: Settings, form: DeltaGenerator) -> Result | None:
    settings = second_run_form(visit.instance, first, form)
    return None if settings is None else result_of(visit, SECOND_RUN, visit.instance, settings)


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
    if instance == visit.instance and result.stable:
        visit.search.largest_seen = max(visit.search.largest_seen, result.size)
    return result


def _run_for(
    visit: Visit, slot: str, instance: Instance, settings: Settings, moves: Moves, detail: Detail, keep: Keep | None
) -> SlicedRun:
    def is_of_the_same(run: SlicedRun) -> bool:
        return run.instance == instance and (run.moves, run.keep) == (moves, keep)

    run = visit.search.runs.get(slot)
    if run is not None and is_of_the_same(run) and run.settings == settings:
        return run
    cancellation = visit.search.cancelled.get(slot)
    if cancellation and (run is not None or not cancellation.is_of(settings, moves)):  # a link's comes before its run
        del visit.search.cancelled[slot]
    if run is not None and is_of_the_same(run) and _only_longer(settings, run.settings):
        run.resume()
        run.extend(settings.iteration_limit)
        return run
    if run is not None:
        run.cancel()
        SOLVERS.leave(run)
    # A run of ``best`` records no steps, so one that has ended serves in any slot.
    ended = (each for each in visit.search.runs.values() if each.finished and ALGORITHMS[settings.algorithm].has_goal)
    same = next((each for each in ended if is_of_the_same(each) and each.settings == settings), None)
    visit.search.runs[slot] = same or start(instance, settings, moves, detail, keep)
    if not same and run is not None and run.instance == instance and run.settings == settings:
        visit.search.runs[slot].go_on_from(run)
    return visit.search.runs[slot]


def _only_longer(new: Settings, old: Settings) -> bool:
    longer = new.iterations is not None and new.iterations > old.iteration_limit
    return longer and replace(old, iterations=new.iterations) == new and not ALGORITHMS[new.algorithm].proves


def _advance(visit: Visit, slot: str, run: SlicedRun) -> bool:
    """Search for one slice of time. Returns whether there is no more to do."""
    deadline = time.monotonic() + SLICE_SECONDS
    cancellation = visit.search.cancelled.get(slot)
    until = cancellation.iteration if cancellation else None
    while not (run.finished or _is_cancelled(visit, slot, run) or run.log_bytes > MAX_LOG_BYTES):
        if time.monotonic() > deadline:
            return False
        if not run.needs_solver:
            SOLVERS.leave(run)
        elif not SOLVERS.admits(run):
            return False
        run.advance(until)
    if _is_cancelled(visit, slot, run):
        _cancel(visit, slot, run)
    SOLVERS.leave(run)
    return True


def _is_cancelled(visit: Visit, slot: str, run: SlicedRun) -> bool:
    """A link to a cancelled run has it searched again, as far as it had come."""
    cancellation = visit.search.cancelled.get(slot)
    return cancellation is not None and run.iteration >= cancellation.iteration


# The browser's timer asks for each slice, so the work stops when the tab is closed.
@st.fragment(run_every=0.1)
def _progress(visit: Visit, slot: str, run: SlicedRun, calls: Iterator[int]) -> None:
    """The first call is part of the page's run and does no work: ``st.stop`` would drop a click made meanwhile."""
    # The solver has a line of its own, and a run that is ending needs no turn.
    solving, ending = run.needs_solver, run.finished or _is_cancelled(visit, slot, run)
    admitted = ending or (SOLVERS if solving else SEARCHES).admits(run)
    share, words = run.progress()
    doing = "Searching" if slot == MAIN_RUN else "The other run"
    st.progress(share, f"{doing}: {words}" + ("" if admitted else f". {WAITING}"))
    st.button("Cancel and keep the best so far", on_click=_cancel, args=(visit, slot, run))
    if next(calls) and admitted:
        done = _advance(visit, slot, run)
        SEARCHES.leave(run)
        if done:
            st.rerun()


def _cancel(visit: Visit, slot: str, run: SlicedRun) -> None:
    visit.search.cancelled[slot] = Cancellation(run.settings, run.moves, run.iteration)
    run.cancel()


def resume_main_run(visit: Visit) -> None:
    visit.search.cancelled.pop(MAIN_RUN, None)
    if run := main_run(visit):
        run.resume()


def _warn_if_the_log_is_full(visit: Visit) -> bool:
    run = main_run(visit)
    if run is None or run.finished or run.log_bytes <= MAX_LOG_BYTES:
        return False
    st.sidebar.warning("The record of this run is as large as a browser can take. `tbls solve` can search further.")
    return True


def _offer_more(visit: Visit, result: Result) -> None:
    settings = result.settings
    limit = max(settings.iteration_limit, result.iterations)
    more = further_limit(settings.algorithm, limit) - limit
    could_improve = result.instance.has_ties or ALGORITHMS[settings.algorithm].may_stay_unstable
    if result.stop is Stop.ITERATION_LIMIT and more > 0 and could_improve:
        st.sidebar.button(f"Search {more:,} more", on_click=change_settings, kwargs={"iterations": limit + more})
    if result.moves:
        st.sidebar.button(
            literal(f"Clear {moves_in_words(result.moves)}"),
            help="The run includes moves made under Steer, on the Search page.",
            on_click=lambda: setattr(visit.search, "steering", ()),
        )
