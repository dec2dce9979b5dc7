"""Collecting replays, with the teacher's notes, into one page for a course."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from tbls_core.model.words import counted
from tbls_core.runs.result import Result
from tbls_ui.player.component import AT_THIS_MOMENT
from tbls_ui.player.payload import steps_bytes
from tbls_ui.player.replay import Replay, course_html
from tbls_ui.shell.limits import MAX_COURSE_BYTES, MAX_COURSE_REPLAYS
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import for_download
from tbls_ui.shell.session import Visit, kept
from tbls_ui.wording.results import title_of

_TITLE, _NOTES, _USUAL_TITLE = "course.replay", "course.notes", "Stable matching"
_BYTES_FOR_A_PAIR = 50  # roughly, in a replay's copy of the instance


def offer_course_page(visit: Visit, result: Result, on_screen: Callable[[], Replay]) -> None:
    """Show the sidebar's form for it. ``on_screen`` gives the run at the moment that the player last reported."""
    with st.sidebar.expander("A page for your course", expanded=bool(visit.course)):
        st.caption("Collect several runs, each at a moment and with your notes, in one HTML file for any web site.")
        st.text_input("Name of this replay", placeholder=title_of(result.instance), max_chars=60, **kept(_TITLE, ""))
        st.text_area("Your notes on it", max_chars=2000, **kept(_NOTES, ""))
        is_full = len(visit.course) >= MAX_COURSE_REPLAYS or _bytes_with(result, visit) > MAX_COURSE_BYTES
        add = partial(_add, visit, len(visit.course), on_screen)
        st.button("Add this run", key=f"{AT_THIS_MOMENT}-{len(visit.course)}", disabled=is_full, on_click=add)
        if is_full:
            st.caption(f"A page holds up to {MAX_COURSE_REPLAYS} replays, and {MAX_COURSE_BYTES // 10**6} MB of them.")
        for at, replay in enumerate(visit.course):
            label = literal(f"Remove {at + 1}: {replay.title}")
            st.button(
                label,
                type="tertiary",
                icon=":material/close:",
                key=f"course.{id(replay)}",
                on_click=partial(_remove, visit, id(replay)),
            )
        if visit.course:
            title = st.text_input("Title of the page", max_chars=100, **kept("course.title", _USUAL_TITLE))
            largest = max((run.instance for run in _results(visit)), key=lambda instance: instance.lists.pair_count)
            st.download_button(
                f"Download {counted(len(visit.course), 'replay')}",
                for_download(largest, partial(course_html, title.strip() or _USUAL_TITLE, list(visit.course))),
                "course.html",
                icon=":material/download:",
                on_click="ignore",
            )


def _bytes_with(result: Result, visit: Visit) -> int:
    """About how large the page's replays would be with this run among them."""
    runs = (result, *_results(visit))
    logs_and_lists = sum(run.trace.nbytes + _BYTES_FOR_A_PAIR * run.instance.lists.pair_count for run in runs)
    return logs_and_lists + sum(steps_bytes(replay.extra) for replay in visit.course if replay.extra)


def _results(visit: Visit) -> list[Result]:
    return [replay.result for replay in visit.course]


def _remove(visit: Visit, replay_id: int) -> None:
    visit.course[:] = [replay for replay in visit.course if id(replay) != replay_id]


def _add(visit: Visit, count: int, on_screen: Callable[[], Replay]) -> None:
    """Add the replay on screen. ``count`` is how many there were when the button was drawn: a double click adds one."""
    if count != len(visit.course):
        return
    state = st.session_state
    title, notes = state.get(_TITLE, "").strip(), state.get(_NOTES, "")
    replay = on_screen()
    visit.course.append(replay._replace(title=title or title_of(replay.result.instance), notes=notes))
    state[_TITLE] = state[_NOTES] = ""
