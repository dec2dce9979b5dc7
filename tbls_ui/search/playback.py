"""The Search page's side of the player: what it is sent, what it may ask for, and what can be taken away."""

from functools import partial
from typing import Any

import streamlit as st

from tbls_core.files.run_file import write_run
from tbls_core.model.errors import InputError, require_whole
from tbls_core.model.words import counted
from tbls_core.runs.events import LOGGED_ONE_BY_ONE, Detail
from tbls_core.runs.hand_moves import HandMove, last_steerable, require_moves, with_move
from tbls_core.runs.result import Result
from tbls_core.runs.trace import Trace
from tbls_core.solvers.search.run import Run, retraced
from tbls_core.solvers.search.windows import opened_at
from tbls_ui.player.component import show_graph, show_player
from tbls_ui.player.landscape import is_small, landscape
from tbls_ui.player.payload import Payload, arrangement, events_payload, graph_payload, overlay_payload, run_payload
from tbls_ui.player.replay import replay_html
from tbls_ui.search.course import offer_course_page
from tbls_ui.shell.limits import ITERATIONS_ON_REQUEST, STEPS_ON_REQUEST, most_iterations
from tbls_ui.shell.link import run_query
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import for_download, is_large
from tbls_ui.shell.running import main_run
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import change_settings, offer_best
from tbls_ui.wording.claims import best_might_improve, who_could_gain
from tbls_ui.wording.results import difference, file_stem, no_stable_matching, not_playable, provenance


def play(visit: Visit, result: Result, second: Result | None) -> None:
    instance, live = result.instance, result is not visit.search.opened
    # Steering leaves the agents where they were, so that the graph keeps still from one move to the next.
    rows = visit.remember("arrangement", (instance, result.settings), lambda: arrangement(result))
    moment = visit.search.moment if live and result.trace.tallies is not None else None
    payload = visit.remember(
        "player", (result, moment), lambda: run_payload(result, rows, _opened(visit, result, moment))
    )
    overlay = overlay_payload(second, difference(second.settings, result.settings)) if second else None
    query, unsaved = run_query(visit)
    page: Payload = {
        "overlay": overlay,
        "start": visit.search.start,
        "link": {"query": query, "whole": live and not unsaved},
    }
    if is_small(instance) and (visit.search.wants_landscape or not live):
        page["landscape"] = visit.remember("landscape", instance, lambda: landscape(instance))
    if live:
        extra = visit.remember(
            "steps", (result, visit.search.steps_from), lambda: _steps(result, visit.search.steps_from)
        )
        views = payload["views"] + ["steer"] * (last_steerable(result.settings) >= 0)
        page |= {"live": True, "extra": extra, "moment": moment, "views": views}
    show_player(payload | page, on_command=partial(_obey, visit, result))
    room = st.sidebar.container()
    _offer_downloads(result, overlay)
    offer_course_page(visit, result, overlay)
    with room:
        _point_out_wasted_choices(result)


def _point_out_wasted_choices(result: Result) -> None:
    """To be called last, so that nothing waits for it. A large instance's take a turn in the queue, on Results."""
    if not is_large(result.instance) and best_might_improve(result) and (gain := who_could_gain(result)):
        st.caption(literal(f"At the end, {gain}"))
        offer_best("secondary")


def _opened(visit: Visit, result: Result, moment: int | None) -> Trace:
    if moment is None:
        return result.trace
    run = main_run(visit)
    checkpoints = run.checkpoints if isinstance(run, Run) and run.moves == result.moves else None
    return opened_at(result, min(moment, result.iterations), checkpoints)


def show_without_playing(visit: Visit, result: Result) -> None:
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
    if first is None or first > _last_single_row(result):
        return None
    last = min(first + ITERATIONS_ON_REQUEST, _last_single_row(result))
    return events_payload(retraced(result, Detail(first, STEPS_ON_REQUEST), last), first)


def _obey(visit: Visit, result: Result, command: dict[str, Any]) -> None:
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
                visit.search.moment = iteration if iteration > LOGGED_ONE_BY_ONE else None
            case {"type": "moment", "iteration": iteration}:
                require_whole("The iteration", iteration, 0, result.iterations)
                visit.search.moment = iteration
            case {"type": "landscape"}:
                visit.search.wants_landscape = True
            case {"type": "undo"} if result.moves:
                visit.search.steering, before = result.moves[:-1], result.moves[-1].iteration - 1
                visit.search.moment = before if before > LOGGED_ONE_BY_ONE else None
            case {"type": "clear"}:
                visit.search.steering, visit.search.moment = (), None
    except InputError as error:
        st.toast(literal(str(error)))


def _offer_downloads(result: Result, overlay: Payload | None) -> None:
    offer = partial(st.sidebar.download_button, on_click="ignore", icon=":material/download:")
    offer(
        "Download replay",
        for_download(result.instance, partial(replay_html, result, overlay)),
        f"{file_stem(result.instance)}-replay.html",
        help="One HTML file with this player, which works with no server and no network. It holds everyone's lists.",
    )
    offer(
        "Save run file",
        for_download(result.instance, partial(write_run, result)),
        f"{file_stem(result.instance)}-run.json",
        help="The instance, settings, moves by hand and log. Upload it on the Instance page to carry on.",
    )
