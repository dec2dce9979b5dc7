"""Announcing, and the changes that come after: each is tried out first, and moves the fewest."""

from dataclasses import replace
from datetime import date
from functools import partial
from itertools import groupby

import streamlit as st

from tbls_core.explain.changes import changes_between
from tbls_core.files.sources import Source
from tbls_core.model.drafts.draft import folded, one_line
from tbls_core.model.edits import Edits
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.runs.project import Announcement
from tbls_ui.results.answer import stop_unless_stable
from tbls_ui.results.outcome import Outcome, in_words
from tbls_ui.results.parts import changed, key_for, show_changes, take
from tbls_ui.shell import page
from tbls_ui.shell.markup import literal
from tbls_ui.shell.running import result_of
from tbls_ui.shell.session import Visit, kept
from tbls_ui.shell.settings_form import best_settings


def show_late_changes(visit: Visit, outcome: Outcome) -> None:
    _show_announcement(visit, outcome)
    form, effect = st.columns([2, 3], gap="large")
    with form:
        edits = _form(visit.instance)
        _newer_export(visit)
    with effect:
        if edits != Edits():
            _try_out(visit, outcome, edits)
        elif outcome.since_announced:
            st.markdown("**Since the announcement**")
            show_changes(visit.instance, outcome.since_announced, ("Announced", "Now"))
        else:
            st.info("Choose a change to see who would move. Nothing changes until you say so.")


def _show_announcement(visit: Visit, outcome: Outcome) -> None:
    project = visit.project
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        if project.announced:
            st.markdown(
                f"**Announced on {in_words(project.announced.date)}.** Changes move the fewest from that.",
                width="content",
            )
        else:
            st.markdown("Once people know their places, mark it, so that changes move the fewest.", width="content")
        if not outcome.is_announced:
            announced = replace(project, announced=Announcement(outcome.named, str(date.today())))
            label = "Mark this as announced" + " instead" * bool(project.announced)
            st.button(label, icon=":material/campaign:", on_click=visit.amend, args=(announced,))
        if project.announced:
            st.session_state["moves nobody"] = project.moves_nobody
            st.toggle(
                "Move nobody",
                help="Everyone keeps their place while it has room, even if fewer are placed or some could object.",
                key="moves nobody",
                on_change=lambda: _move_nobody(visit, st.session_state["moves nobody"]),
            )
        if project.basis is not None:
            afresh = replace(project, announced=None, basis=None, moves_nobody=False, to_solve=project.instance)
            hint = "Forgets where people were, and any announcement, and allocates for the goal alone."
            st.button("Allocate afresh", type="tertiary", help=hint, on_click=visit.amend, args=(afresh,))


def _move_nobody(visit: Visit, on: bool) -> None:
    take(visit, visit.project.moving_from(visit.project.basis, on))


def _form(instance: Instance) -> Edits:
    left, right = instance.sides

    withdrawn = st.multiselect("Withdraw", instance.left, **kept(key_for(instance, "withdrawn"), []))
    typed = st.selectbox(
        literal(f"Add a {left.one}, or change a list"),
        instance.left,
        None,
        placeholder="Type a new name, or choose one",
        accept_new_options=True,
        key=key_for(instance, "joiner"),
    )
    lists = {}
    if name := one_line(typed or ""):
        name = next((known for known in instance.left if folded(known) == folded(name)), name)
        had = instance.ties(instance.numbers[0][name]) if name in instance.numbers[0] else None
        written = [place for tie in had or () for place in tie]
        chosen = st.multiselect(
            "Their choices, best first", instance.right, written, key=key_for(instance, f"list.{name}")
        )
        if had is None or chosen != written:
            lists[name] = _in_ties(chosen, had or [])
    capacities = {}
    for place in st.multiselect("Change the capacity of", instance.right, **kept(key_for(instance, "resized"), [])):
        now = int(instance.lists.capacity[instance.numbers[1][place]])
        label = literal(f"Seats at {right.agent(place)} (now {now:,})")
        capacities[place] = st.number_input(
            label, 0, MAX_CAPACITY, **kept(key_for(instance, f"seats.{place}"), min(now + 1, MAX_CAPACITY))
        )
    return Edits(lists, tuple(withdrawn), capacities)


def _in_ties(chosen: list[str], had: list[list[str]]) -> list[list[str]]:
    """Neighbours that were tied stay so.

    >>> _in_ties(["a", "b", "d", "c"], [["a", "b", "c"]])
    [['a', 'b'], ['d'], ['c']]
    """
    tie_of: dict[str, object] = {place: at for at, tie in enumerate(had) for place in tie}
    return [list(tie) for _, tie in groupby(chosen, lambda place: tie_of.get(place, place))]


def _try_out(visit: Visit, outcome: Outcome, edits: Edits) -> None:
    make = partial(visit.project.changed, edits, outcome.named)
    trial = changed(visit, partial(visit.remember, "trial", (outcome, edits), make))
    if trial is None:
        return
    result = result_of(visit, "what if", trial.to_solve, best_settings(trial.instance), keep=trial.keep)
    stop_unless_stable(result)
    now, after = outcome.named, trial.allocation(result)
    changes = visit.remember("what if", (outcome, result), lambda: changes_between(now, after))
    moved, proven = sum(each.is_a_move for each in changes), ", which is proven the fewest" * result.goal_proven
    st.markdown(
        f"**{after.size:,} of {len(after.place):,}** would be placed, against {now.size:,} of {len(now.place):,} now. "
        + (f"**{moved:,}** would move{proven * (not outcome.since_announced)}." if moved else "Nobody would move.")
    )
    show_changes(visit.instance, changes, ("Now", "With the change"))
    st.button("Make this change", type="primary", on_click=take, args=(visit, trial))


def _newer_export(visit: Visit) -> None:
    upload = visit.upload
    if upload.instance is not visit.project.base:
        return
    hint = "It is read as the last was. The rules, the changes made here and what was announced still hold."
    files = st.file_uploader("Or upload a newer export", accept_multiple_files=True, help=hint, key=upload.key("newer"))
    if files:
        upload.renew([Source(file.getvalue(), file.name) for file in files])
        st.switch_page(page.INSTANCE)
