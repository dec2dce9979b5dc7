"""The Search page's side of the player: what it is sent, and what it may ask for."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.model.errors import InputError, require_whole
from tbls_core.model.words import counted
from tbls_core.runs.events import LOGGED_ONE_BY_ONE, Detail
from tbls_core.runs.hand_moves import HandMove, last_steerable, require_moves, with_move
from tbls_core.runs.result import Result
from tbls_core.runs.trace import Trace
from tbls_core.solvers.search.run import Run, retraced
from tbls_core.solvers.search.windows import opened_at
from tbls_ui.player.component import reported_moment, show_graph, show_player
from tbls_ui.player.landscape import is_small, landscape
from tbls_ui.player.moment import Moment
from tbls_ui.player.payload import Payload, arrangement, events_payload, graph_payload, run_payload
from tbls_ui.player.replay import Replay
from tbls_ui.search.course import offer_course_page
from tbls_ui.search.second_run import SecondRun, overlay_of
from tbls_ui.search.taking_away import offer_downloads
from tbls_ui.shell.limits import ITERATIONS_ON_REQUEST, STEPS_ON_REQUEST, most_iterations
from tbls_ui.shell.link import run_query
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import is_large
from tbls_ui.shell.running import main_run
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import change_settings, offer_best
from tbls_ui.wording.claims import best_might_improve, who_could_gain
from tbls_ui.wording.results import no_stable_matching, not_playable, provenance


def play(visit: Visit, result: Result, second: SecondRun | None, downloads: DeltaGenerator) -> None:
    """Show the player. ``downloads`` is where in the sidebar the buttons for saving the run go."""
    instance = result.instance
    live = result is not visit.search.opened  # false for a run file that the search would not repeat
    rows = visit.remember("arrangement", result, lambda: arrangement(result))
    opened = visit.search.opened_at if live and result.trace.tallies is not None else None
    payload = visit.remember(
        "player", (result, opened), lambda: run_payload(result, rows, _opened(visit, result, opened))
    )
    query, unsaved = run_query(visit)
    # A run of ``best`` may also hold seats that an organiser has decided on.
    is_plain = instance == visit.instance and result.keep is None
    page: Payload = {
        "overlay": overlay_of(visit, result, second, visit.search.opened_at) if second else None,
        "start": visit.search.start,
        "link": {"query": query, "hasInstance": "instance" not in unsaved, "whole": live and is_plain and not unsaved},
    }
    if is_small(instance) and (visit.search.wants_landscape or not live):
        page["landscape"] = visit.remember("landscape", instance, lambda: landscape(instance))
    if live:
        extra = visit.remember(
            "steps", (result, visit.search.steps_from), lambda: _steps(result, visit.search.steps_from)
        )
        views = [*payload["views"], "steer"] if last_steerable(result.settings) >= 0 else payload["views"]
        page |= {"live": True, "extra": extra, "opened": opened, "views": views, "steerings": visit.search.steerings}
    show_player(payload | page, on_command=partial(_obey, visit, result))

    def on_screen() -> Replay:
        moment = Moment.read(reported_moment(payload["version"]), instance)
        return Replay(result, moment=moment, overlay=page["overlay"], extra=page.get("extra"))

    offer_downloads(visit, result, on_screen, downloads)
    above_the_course_page = st.sidebar.container()
    offer_course_page(visit, result, on_screen)
    with above_the_course_page:
        _point_out_wasted_choices(result)


def _point_out_wasted_choices(result: Result) -> None:
    """Say who could have a better choice. This is slow, so it comes last, and a large instance is left to Results."""
    if not is_large(result.instance) and best_might_improve(result) and (gain := who_could_gain(result)):
        st.caption(literal(f"At the end, {gain}"))
        offer_best("secondary")


def _opened(visit: Visit, result: Result, iteration: int | None) -> Trace:
    """The run's log, with the iterations around this one put in one by one."""
    if iteration is None:
        return result.trace
    run = main_run(visit)
    checkpoints = run.checkpoints if isinstance(run, Run) and run.moves == result.moves else None
    return opened_at(result, min(iteration, result.iterations), checkpoints)


def show_without_playing(visit: Visit, result: Result) -> None:
    """Show the final matching of an algorithm that keeps no log."""
    st.info(f"{not_playable(result.settings)} This is where it ends.")
    st.button(
        "Watch TBLS instead", type="primary", on_click=change_settings, kwargs={"algorithm": "tbls", "iterations": None}
    )
    if result.verdict.stable_but_for_limits:
        checked = "checked stable" if result.stable else "over some supervisors' limits"
        st.markdown(literal(f"{counted(result.size, 'pair')}, {checked}. {provenance(result)}"))
        show_graph(visit.remember("graph", result, lambda: graph_payload(result.instance, result.matching)), "end", 500)
        with st.sidebar:
            _point_out_wasted_choices(result)
    else:
        st.warning(no_stable_matching(result))


def _last_single_row(result: Result) -> int:
    """The last iteration that has a row of its own."""
    return min(int(result.trace.is_single.sum()) - 1, last_steerable(result.settings))


def _steps(result: Result, first: int | None) -> Payload | None:
    """The steps of some iterations from ``first`` on, which the player has asked for."""
    if first is None or first > _last_single_row(result):
        return None
    last = min(first + ITERATIONS_ON_REQUEST, _last_single_row(result))
    return events_payload(retraced(result, Detail(first, STEPS_ON_REQUEST), last), first)


def _obey(visit: Visit, result: Result, command: dict[str, Any]) -> None:
    """Carry out a request from the player. It comes from a browser, so every value is checked."""
    if command.get("type") in ("move", "undo", "clear"):
        visit.search.steerings += 1
    try:
        match command:
            case {"type": "steps", "iteration": iteration}:
                require_whole("The iteration", iteration, 0, _last_single_row(result))
                visit.search.steps_from = iteration
            case {"type": "move", "iteration": iteration, "entries": list(entries)}:
                latest = min(result.iterations + 1, most_iterations(result.settings.algorithm))
                require_whole("The iteration", iteration, 0, latest)
                move = HandMove(iteration, tuple(entries))
                require_moves(result.instance, (move,))
                visit.search.steering = with_move(result.moves, move)
                visit.search.opened_at = iteration if iteration > LOGGED_ONE_BY_ONE else None
            case {"type": "open", "iteration": iteration}:
                require_whole("The iteration", iteration, 0, result.iterations)
                visit.search.opened_at = iteration
            case {"type": "landscape"}:
                visit.search.wants_landscape = True
            case {"type": "undo"} if result.moves:
                visit.search.steering = result.moves[:-1]
                before = result.moves[-1].iteration - 1
                visit.search.opened_at = before if before > LOGGED_ONE_BY_ONE else None
            case {"type": "clear"}:
                visit.search.steering, visit.search.opened_at = (), None
    except InputError as error:
        st.toast(literal(str(error)))
