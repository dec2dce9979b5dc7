"""An instance at a glance: its figures, what its reader dropped, and its lists with the ties marked."""

from functools import partial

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

_ROWS = 50
_NOTES = 200
_IN_WORDS = 2
_DOWNLOADS = {
    "json": ("JSON", ".json"),
    "notation": ("The paper's notation", ".txt"),
    "numbered": ("Numbered text", "-numbered.txt"),
    "excel": ("Excel workbook", ".xlsx"),
}


def show_instance(visit: Visit) -> None:
    instance = visit.instance
    if instance.description:
        st.markdown(literal(instance.description))
    with st.container(horizontal=True):
        _offer_next_steps(visit)
        show_downloads(instance)
    if visit.work.is_own:
        show_reading(instance)
    show_rules(instance)
    show_warnings(instance)
    show_summary(instance)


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


def show_summary(instance: Instance) -> None:
    lists, (left, right) = instance.lists, instance.sides
    tied = float(np.mean(in_a_tie(lists))) if lists.pair_count else 0
    row = st.container(horizontal=True, gap="medium")
    for label, value, help_text in (
        ("Problem", *problem_name(instance)),
        ("Capacity", counted(instance.places, "place"), f"The total capacity of the {right.many}."),
        (
            "Average list",
            f"{lists.pair_count / len(instance.left):,.1f} names",
            f"How many {right.many} each of the {left.many} finds acceptable, on average.",
        ),
        ("Entries in a tie", f"{tied:.0%}", "The share of all list entries that are ranked equal with another."),
    ):
        row.metric(label, literal(value), help=literal(help_text), width="content")


def show_warnings(instance: Instance) -> None:
    notes = [without_advice(text) for text in reading_notes(instance) if not is_question(text)]
    if not notes:
        return
    with st.expander(f"{counted(len(notes), 'note')} on the reading", expanded=True, icon=":material/info:"):
        with st.container(height=200 if len(notes) > 6 else "content", border=False):
            st.markdown(bullets(notes[:_NOTES]))
        if len(instance.warnings) > min(len(notes), _NOTES) + _IN_WORDS:
            st.download_button(
                "Download them in full", lambda: "\n".join(instance.warnings), "notes.txt", on_click="ignore"
            )


def show_reading(instance: Instance) -> None:
    """The first lists in plain words, where a file read the wrong way round is seen at a glance."""
    split, (left, right) = len(instance.left), instance.sides
    agents = [*range(min(split, _IN_WORDS + 1))]
    agents += range(split, min(len(instance.names), split + _IN_WORDS * instance.has_preferences[1]))
    with st.container(border=True, key="understood"):
        counts = f"{left.count(split)}, {right.count(len(instance.right))}, {counted(instance.places, 'place')}"
        st.markdown(f"**{literal(counts)}**\n\n{bullets([list_in_words(instance, agent) for agent in agents])}")


def show_rules(instance: Instance) -> None:
    if lines := rules_in_brief(instance):
        st.markdown(f"**Rules**, which can be changed under Results\n\n{bullets(lines)}")


def show_progress(attempt: Attempt) -> None:
    """In place of an instance, while an upload cannot yet be read."""
    st.info(
        f"**{counted(len(attempt.faults), 'thing')} to settle**, on the left. The lists will then appear here.",
        icon=":material/rule:",
    )


def show_downloads(instance: Instance) -> None:
    with st.popover("Download", icon=":material/download:"):
        for form, (label, suffix) in _DOWNLOADS.items():
            too_large = form == "excel" and not fits_a_workbook(instance)
            st.download_button(
                label,
                for_download(instance, partial(WRITERS[form], instance)),
                file_stem(instance) + suffix,
                help="This instance has more rows than a sheet holds." if too_large else None,
                disabled=too_large,
                on_click="ignore",
                width="stretch",
            )


def show_lists(instance: Instance) -> None:
    wanted = ""
    if max(len(instance.left), len(instance.right)) > _ROWS:
        wanted = st.text_input("Find by name", placeholder="Part of a name").strip().casefold()
    st.caption("Each list runs from the best choice to the worst. A shaded group in brackets is a tie.")
    sides = (range(len(instance.left)), range(len(instance.left), len(instance.names)))
    for column, side, agents in zip(st.container(key="both-sides").columns(2), instance.sides, sides, strict=True):
        found = [agent for agent in agents if wanted in instance.names[agent].casefold()]
        found.sort(key=lambda agent: instance.names[agent].casefold() != wanted)
        part = f" (the first {_ROWS} of {len(found):,})" if len(found) > _ROWS else ""
        column.markdown(f"**{literal(capitalised(side.many))}**{part}")
        if found:
            column.html(lists_html(instance, found[:_ROWS]))
        else:
            column.caption("No name matches.")
