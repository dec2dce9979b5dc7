"""The preview of the current instance: its figures, the notes on how it was read, its downloads and its lists."""

from functools import partial
from typing import NamedTuple

import numpy as np
import streamlit as st

from tbls_core.explain.pairs import list_in_words
from tbls_core.files import WRITERS
from tbls_core.files.own_workbook import fits_a_workbook
from tbls_core.files.reading import Attempt
from tbls_core.model.instance import Instance
from tbls_core.model.lists import in_a_tie
from tbls_core.model.words import capitalised, counted
from tbls_ui.deciding.questions import is_question
from tbls_ui.printing.lists_table import lists_html
from tbls_ui.shell import page
from tbls_ui.shell.desk import Origin
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.queues import for_download
from tbls_ui.shell.session import Visit
from tbls_ui.shell.settings_form import choose_best
from tbls_ui.wording.reading import reading_notes, without_advice
from tbls_ui.wording.results import file_stem, problem_name
from tbls_ui.wording.rules import rules_in_brief

_MAX_LISTS_SHOWN = 50  # of each side
_MAX_NOTES_SHOWN = 200
_NOTES_WITHOUT_SCROLLING = 6
_SPARE_WARNINGS = 2  # the notes are offered as a file only if they leave out more warnings than this
# How many lists are spelt out in words.
_STUDENTS_IN_WORDS = 3
_PLACES_IN_WORDS = 2


class _Download(NamedTuple):
    format_name: str  # a key of WRITERS
    label: str
    suffix: str  # of the file's name


_DOWNLOADS = (
    _Download("json", "JSON", ".json"),
    _Download("notation", "The paper's notation", ".txt"),
    _Download("numbered", "Numbered text", "-numbered.txt"),
    _Download("excel", "Excel workbook", ".xlsx"),
)


def show_instance(visit: Visit) -> None:
    """Draw everything about the current instance but its lists."""
    instance = visit.instance
    if instance.description:
        st.markdown(literal(instance.description))
    with st.container(horizontal=True):
        _offer_next_steps(visit)
        _show_downloads(instance)
    if visit.work.is_own:
        _show_first_lists(instance)
    _show_rules(instance)
    _show_notes(instance)
    _show_figures(instance)


def _offer_next_steps(visit: Visit) -> None:
    history = visit.history
    is_allocating = visit.work is visit.desk.with_files and visit.search.opened is None
    if is_allocating:
        is_allocated = history.has_decisions_on_seats or (visit.work.origin is Origin.SAVED and history.record)
        label = "Show the allocation" if is_allocated else "Find the best allocation"
        if st.button(label, type="primary", icon=":material/task_alt:"):
            if not is_allocated:
                choose_best()
            st.switch_page(page.RESULTS)
    label = "Watch the search" if is_allocating else "Run the search"
    if st.button(label, type="secondary" if is_allocating else "primary", icon=":material/play_arrow:"):
        st.switch_page(page.SEARCH)


def _show_figures(instance: Instance) -> None:
    lists, (left, right) = instance.lists, instance.sides
    share_tied = float(np.mean(in_a_tie(lists))) if lists.pair_count else 0
    row = st.container(horizontal=True, gap="medium")
    for label, value, help_text in (
        ("Problem", *problem_name(instance)),
        ("Capacity", counted(instance.places, "place"), f"The total capacity of the {right.many}."),
        (
            "Average list",
            f"{lists.pair_count / len(instance.left):,.1f} names",
            f"How many {right.many} each of the {left.many} finds acceptable, on average.",
        ),
        ("Entries in a tie", f"{share_tied:.0%}", "The share of all list entries that are ranked equal with another."),
    ):
        row.metric(label, literal(value), help=literal(help_text), width="content")


def _show_notes(instance: Instance) -> None:
    notes = [without_advice(text) for text in reading_notes(instance) if not is_question(text)]
    if not notes:
        return
    with st.expander(f"{counted(len(notes), 'note')} on the reading", expanded=True, icon=":material/info:"):
        with st.container(height=200 if len(notes) > _NOTES_WITHOUT_SCROLLING else "content", border=False):
            st.markdown(bullets(notes[:_MAX_NOTES_SHOWN]))
        if len(instance.warnings) > min(len(notes), _MAX_NOTES_SHOWN) + _SPARE_WARNINGS:
            st.download_button(
                "Download all the notes", lambda: "\n".join(instance.warnings), "notes.txt", on_click="ignore"
            )


def _show_first_lists(instance: Instance) -> None:
    """Spell out the first few lists, so that a file that was read the wrong way round is noticed at once."""
    left, right = instance.sides
    left_agents, right_agents = _agents_by_side(instance)
    _, places_have_preferences = instance.has_preferences
    agents = list(left_agents[:_STUDENTS_IN_WORDS])
    if places_have_preferences:
        agents += right_agents[:_PLACES_IN_WORDS]
    with st.container(border=True, key="understood"):
        counts = (
            f"{left.count(len(left_agents))}, {right.count(len(right_agents))}, {counted(instance.places, 'place')}"
        )
        st.markdown(f"**{literal(counts)}**\n\n{bullets([list_in_words(instance, agent) for agent in agents])}")


def _agents_by_side(instance: Instance) -> tuple[range, range]:
    return range(len(instance.left)), range(len(instance.left), len(instance.names))


def _show_rules(instance: Instance) -> None:
    if lines := rules_in_brief(instance):
        st.markdown(f"**Rules**, which can be changed under Results\n\n{bullets(lines)}")


def show_progress(attempt: Attempt) -> None:
    """Draw what stands in place of the preview while an upload has open questions or faults."""
    st.info(
        f"**{counted(len(attempt.faults), 'thing')} to settle**, on the left. The lists will then appear here.",
        icon=":material/rule:",
    )


def _show_downloads(instance: Instance) -> None:
    with st.popover("Download", icon=":material/download:"):
        for format_name, label, suffix in _DOWNLOADS:
            too_large = format_name == "excel" and not fits_a_workbook(instance)
            st.download_button(
                label,
                for_download(instance, partial(WRITERS[format_name], instance)),
                file_stem(instance) + suffix,
                help="This instance has more rows than a sheet holds." if too_large else None,
                disabled=too_large,
                on_click="ignore",
                width="stretch",
            )


def show_lists(instance: Instance) -> None:
    """Draw the lists of both sides, with a search box if there are too many to show."""
    query = ""
    if max(len(instance.left), len(instance.right)) > _MAX_LISTS_SHOWN:
        query = st.text_input("Find by name", placeholder="Part of a name").strip().casefold()
    st.caption("Each list runs from the best choice to the worst. A shaded group in brackets is a tie.")
    columns = st.container(key="both-sides").columns(2)
    for column, side, agents in zip(columns, instance.sides, _agents_by_side(instance), strict=True):
        matches = [agent for agent in agents if query in instance.names[agent].casefold()]
        matches.sort(key=lambda agent: instance.names[agent].casefold() != query)  # an exact match comes first
        heading = f"**{literal(capitalised(side.many))}**"
        if len(matches) > _MAX_LISTS_SHOWN:
            heading += f" (the first {_MAX_LISTS_SHOWN} of {len(matches):,})"
        column.markdown(heading)
        if matches:
            column.html(lists_html(instance, matches[:_MAX_LISTS_SHOWN]))
        else:
            column.caption("No name matches.")
