"""The tab Changes and what if: announcing, and late changes, each of which is previewed and moves the fewest."""

from datetime import date
from functools import partial
from itertools import groupby

import streamlit as st

from tbls_core.decisions import kinds
from tbls_core.model.drafts.draft import folded, one_line
from tbls_core.model.edits import usual_left_capacity
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.words import day_in_words
from tbls_ui.deciding import receiving
from tbls_ui.deciding.preview import CHANGES_MADE, show_changes, show_preview
from tbls_ui.deciding.steps import decide, deciding, on_work
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for
from tbls_ui.shell import events
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import Visit, kept
from tbls_ui.wording.articles import with_article


def show_late_changes(visit: Visit, outcome: Outcome) -> None:
    _show_announcement(visit.work, outcome)
    form, effect = st.columns([2, 3], gap="large")
    with form:
        decisions = _form(visit.instance)
        _newer_export(visit.work)
    with effect:
        if decisions:
            show_preview(visit, visit.work, decisions)
        elif outcome.since_announced:
            st.markdown("**Since the announcement**")
            show_changes(visit.instance, outcome.since_announced, ("Announced", "Now"))
        else:
            st.info("Choose a change to see who would move. Nothing changes until you say so.")


def _show_announcement(work: Work, outcome: Outcome) -> None:
    announced, moves_nobody = outcome.history.announced, outcome.history.state.moves_nobody
    # These buttons are about the allocation on screen, so a click is ignored if that has changed in the meantime.
    as_it_is = partial(deciding, work, only_as_it_is=True)
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        if announced:
            words = f"**Announced on {day_in_words(announced.day)}.** Changes move the fewest from that."
        else:
            words = "Once people know their places, mark it, so that changes move the fewest."
        st.markdown(words, width="content")
        if not outcome.is_announced:
            label = "Mark this as announced instead" if announced else "Mark this as announced"
            st.button(label, icon=":material/campaign:", **as_it_is(kinds.Announce(str(date.today()))))
        if announced:
            st.toggle(
                "Move nobody",
                moves_nobody,
                help="Whoever has a seat keeps it, even if fewer are placed or some could object.",
                **events.field(
                    "moves-nobody",
                    moves_nobody,
                    lambda on: decide(work, kinds.MoveNobody(on)),
                    (work.id, work.revision),
                ),
            )
        if moves_nobody and any(change.is_a_move for change in outcome.since_announced):
            hint = "Those who have moved since the announcement go back, where there is room. You see it first."
            st.button("Give back the announced seats", help=hint, **as_it_is(kinds.RestoreAnnounced()))
        if announced or outcome.result.keep is not None:  # the method was asked to stay close to earlier seats
            hint = "Forgets any announcement, and allocates for the goal alone. Offers and moves by hand stay."
            st.button("Allocate afresh", type="tertiary", help=hint, **as_it_is(kinds.AllocateAfresh()))


def _form(instance: Instance) -> list[kinds.Decision]:
    """Show the fields for a late change, and return the decisions that they add up to."""
    left, right = instance.sides
    decisions: list[kinds.Decision] = []

    def key(name: str) -> str:
        """Return a field's key. It is new after each change that is made, which empties the form."""
        return key_for(instance, f"{name}.{st.session_state.get(CHANGES_MADE, 0)}")

    withdrawn = st.multiselect("Withdraw", instance.left, **kept(key("withdrawn"), []))
    typed = st.selectbox(
        literal(f"Add {with_article(left.one)}, or change a list"),
        instance.left,
        None,
        placeholder="Type a new name, or choose one",
        accept_new_options=True,
        key=key("joiner"),
    )
    if name := one_line(typed or ""):
        name = next((known for known in instance.left if folded(known) == folded(name)), name)
        old_ties = instance.ties(instance.numbers[0][name]) if name in instance.numbers[0] else None
        old_choices = [place for tie in old_ties or () for place in tie]
        chosen = st.multiselect("Their choices, best first", instance.right, old_choices, key=key(f"list.{name}"))
        if old_ties is None or chosen != old_choices:
            decisions.append(kinds.SetList(name, _in_ties(chosen, old_ties or [])))
        if instance.has_left_capacities:
            takes = instance.left_capacities.get(name, usual_left_capacity(instance))
            seats = st.number_input("How many places they take", 0, MAX_CAPACITY, takes, key=key(f"takes.{name}"))
            if seats != takes:
                decisions.append(kinds.SetLeftCapacity(name, seats))
    if withdrawn:
        decisions.append(kinds.Withdraw(tuple(withdrawn)))
    for place in st.multiselect("Change the capacity of", instance.right, **kept(key("resized"), [])):
        now = instance.capacities[place]
        label = literal(f"Seats at {right.agent(place)} (now {now:,})")
        seats = st.number_input(label, 0, MAX_CAPACITY, **kept(key(f"seats.{place}"), min(now + 1, MAX_CAPACITY)))
        if seats != now:
            decisions.append(kinds.SetCapacity(place, seats))
    return decisions


def _in_ties(chosen: list[str], old_ties: list[list[str]]) -> list[list[str]]:
    """Turn the chosen places into a list, in which neighbours that the student had in one tie stay tied.

    >>> _in_ties(["a", "b", "d", "c"], [["a", "b", "c"]])
    [['a', 'b'], ['d'], ['c']]
    """
    tie_of: dict[str, object] = {place: rank for rank, tie in enumerate(old_ties) for place in tie}
    return [list(tie) for _, tie in groupby(chosen, lambda place: tie_of.get(place, place))]


def _newer_export(work: Work) -> None:
    st.file_uploader(
        "Or upload a newer export",
        accept_multiple_files=True,
        help="It takes the place of the file that has its columns, and is read as that was. People are followed by "
        "e-mail or id, and all that you decided still holds. You see who would move first.",
        **receiving.file_box("newer", lambda files: on_work(work, partial(receiving.renew, files))()),
    )
