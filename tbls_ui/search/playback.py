"""The Search page's side of the player: what it is sent, what it may ask for, and what can be taken away."""

from functools import partial
from typing import Any

import streamlit as st

from tbls_core.files.run_file import write_run
from tbls_core.model.errors import InputError, require_whole
from tbls_core.model.words import counted
from tbls_core.runs.events import Detail, Move
from tbls_core.runs.hand_moves import HandMove, last_steerable, require_moves, with_move
from tbls_core.runs.result import Result
from tbls_core.solvers.search.run import retraced
from tbls_ui.player.component import show_graph, show_player
from tbls_ui.player.payload import Payload, events_payload, graph_payload, overlay_payload, run_payload
from tbls_ui.player.replay import replay_html
from tbls_ui.shell.limits import ITERATIONS_ON_REQUEST, MAX_PLAYED_ITERATIONS, STEPS_ON_REQUEST
from tbls_ui.shell.link import run_query
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import for_download
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import change_settings
from tbls_ui.wording.results import difference, file_stem, no_stable_matching, not_playable, provenance


def play(visit: Visit, result: Result, second: Result | None) -> None:
    live = result is not visit.opened
    # Steering leaves the agents where they were, so that the graph keeps still from one move to the next.
    arranged_for = visit.remember("arrangement", (result.instance, result.settings), lambda: result.matching)
    payload = visit.remember("player", result, lambda: run_payload(result, arranged_for))
    overlay = overlay_payload(result, second, difference(second.settings, result.settings)) if second else None
    query, unsaved = run_query(visit)
    page: Payload = {"overlay": overlay, "start": visit.start, "link": {"query": query, "whole": live and not unsaved}}
    if live:
        extra = visit.remember("steps", (result, visit.steps_from), lambda: _steps(result, visit.steps_from))
        steerable = last_steerable(result.settings) >= 0
        page |= {"live": True, "extra": extra, "views": payload["views"] + ["steer"] * steerable}
    show_player(payload | page, on_command=partial(_obey, visit, result))
    _offer_downloads(result, overlay)


def show_without_playing(visit: Visit, result: Result) -> None:
    st.info(f"{not_playable(result.settings)} This is where it ends.")
    st.button(
        "Watch TBLS instead", type="primary", on_click=change_settings, kwargs={"algorithm": "tbls", "iterations": None}
    )
    if result.verdict.stable_but_for_limits:
        checked = "checked stable" if result.stable else "over some supervisors' limits"
        st.markdown(literal(f"{counted(result.size, 'pair')}, {checked}. {provenance(result)}"))
        show_graph(visit.remember("graph", result, lambda: graph_payload(result.instance, result.matching)), "end", 500)
    else:
        st.warning(no_stable_matching(result))


def _last_single_row(result: Result) -> int:
    """The last iteration that has a row of its own."""
    return min(int((result.trace.rows["move"] != Move.SUMMARY).sum()) - 1, last_steerable(result.settings))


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
                visit.steps_from = iteration
            case {"type": "move", "iteration": iteration, "entries": list(entries)}:
                require_whole("The iteration", iteration, 0, min(_last_single_row(result) + 1, MAX_PLAYED_ITERATIONS))
                move = HandMove(iteration, tuple(entries))
                require_moves(result.instance, (move,))
                visit.moves = with_move(result.moves, move)
            case {"type": "undo"}:
                visit.moves = result.moves[:-1]
            case {"type": "clear"}:
                visit.moves = ()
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
