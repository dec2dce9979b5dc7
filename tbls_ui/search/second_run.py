"""The run that is laid over the one being played: made from settings in the sidebar, or read from a run file."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from tbls_core.algorithms import ALGORITHMS
from tbls_core.decisions.state import File
from tbls_core.explain.parting import has_iterations, parting_of
from tbls_core.files.options import ReadOptions
from tbls_core.files.run_file import looks_like_a_run
from tbls_core.files.sources import Source, open_sources
from tbls_core.model.errors import InputError
from tbls_core.runs.hand_moves import rule_share
from tbls_core.runs.result import Result
from tbls_core.solvers.search.windows import opened_at
from tbls_ui.deciding.receiving import file_box
from tbls_ui.player.payload import Payload, comparison_payload, overlay_payload
from tbls_ui.shell import events
from tbls_ui.shell.comparison_store import OverlaidFile
from tbls_ui.shell.limits import PAGE_LIMITS, require_playable
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.running import second_result
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import show_second_run
from tbls_ui.wording.results import difference, not_playable, title_of


class SecondRun(NamedTuple):
    result: Result
    label: str


def second_run(visit: Visit, first: Result, where: DeltaGenerator) -> SecondRun | None:
    """Show the controls in ``where``, and return the run that they ask for. A run file takes the form's place."""
    if overlaid := visit.comparison.overlaid_on(visit.instance):
        with where.container(border=True, gap="xsmall"):
            st.caption(literal(f"The second run is {overlaid.name}."))
            st.button("Remove it", width="stretch", on_click=events.request, args=(_remove_file,))
        rule = rule_share(overlaid.result.moves)
        label = difference(overlaid.result.settings, first.settings) + (f", rule {rule.name}" if rule else "")
        return SecondRun(overlaid.result, f"{label}, from {overlaid.name}")
    second = second_result(visit, first.settings, where)
    if second is None:
        return None
    with where:
        hint = "Give the second run this run's seed and settings. Then change one, to see where that first matters."
        st.button("Copy the first run's settings", help=hint, on_click=show_second_run, args=(first.settings,))
        st.file_uploader(
            "Or overlay a run file",
            help="A run on this instance, as **Save run file** writes it.",
            **file_box("second.file", lambda files: events.request(partial(_overlay_file, files[0]))),
        )
    return SecondRun(second, difference(second.settings, first.settings))


def _remove_file(visit: Visit) -> None:
    visit.comparison.overlaid = None


def _overlay_file(file: File, visit: Visit) -> None:
    """Raises InputError unless the file is a run on the instance in use that the player can show."""
    result = None
    if looks_like_a_run(file.content):
        opening = partial(open_sources, [Source(file.content, file.name)], ReadOptions(), PAGE_LIMITS)
        result = in_turn(is_large([file.content]), "Reading", opening)[0].whole
    if not isinstance(result, Result):
        raise InputError(f"{file.name} is not a run file. “Save run file”, on this page, writes one.")
    if result.instance != visit.instance:
        raise InputError(
            f"{file.name} is a run on another instance: {title_of(result.instance)}, with {result.instance.outline()}. "
            "To play it, upload it on the Instance page."
        )
    if not ALGORITHMS[result.settings.algorithm].plays:
        raise InputError(not_playable(result.settings))
    require_playable(replace(result.settings, iterations=result.iterations, time_limit=None), result.moves)
    visit.comparison.overlaid = OverlaidFile(file.name, result)


def overlay_of(visit: Visit, first: Result, second: SecondRun, opened: int | None) -> Payload:
    """What the player is sent of the second run. ``opened`` is the iteration that it has asked to see one by one."""
    other = second.result
    if first.instance != other.instance or not (has_iterations(first) and has_iterations(other)):
        return overlay_payload(other, second.label)

    def with_its_log() -> Payload:
        trace = other.trace if opened is None or opened > other.iterations else opened_at(other, opened)
        parting = visit.remember("parting", (first, other), partial(parting_of, first, other))
        return overlay_payload(other, second.label, trace) | {"comparison": comparison_payload(other, trace, parting)}

    return visit.remember("second log", (first, second, opened), with_its_log)
