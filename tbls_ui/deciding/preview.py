"""A step before it is taken: its questions, its conflicts with earlier decisions, and who would move."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import streamlit as st

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import Decision
from tbls_core.decisions.proposal import Proposal
from tbls_core.explain.changes import Change, Shift, changes_between, movers
from tbls_core.model.errors import InputError
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted
from tbls_ui.deciding.questions import show_questions
from tbls_ui.deciding.steps import changes_the_files, commit, on_work, proposal_of, read
from tbls_ui.shell import events
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import bullets, literal
from tbls_ui.shell.running import solved
from tbls_ui.shell.session import Visit
from tbls_ui.shell.wrapped import show_wrapped
from tbls_ui.wording.changes import change_rows

CHANGES_MADE = "preview.made"  # a count, with which the form starts empty after each change that was made from it
_CHOSEN = "preview.chosen"  # by a conflict's question: the label of the way that the organiser chose to settle it
_CONFLICTS_AT_ONCE = 12


def show_changes(instance: Instance, changes: list[Change], columns: tuple[str, str], why: bool = True) -> None:
    """Show a count of each kind of change, and a table of the changes.

    ``columns`` are the headings over the place before and the place after. With ``why``, the table gives the reasons.
    """
    if not changes:
        st.markdown("Nobody's place differs.")
        return
    counts = Counter(change.shift for change in changes)
    st.markdown(" · ".join(f"{shift}: **{counts[shift]:,}**" for shift in Shift if counts[shift]))
    show_wrapped(change_rows(instance, changes, columns, why))


def show_pending(visit: Visit, work: Work, with_questions: bool = True) -> None:
    """Show the step that waits for the organiser to confirm it."""
    decisions = work.pending_decisions
    with st.container(border=True, key="pending"):
        with st.container(horizontal=True, vertical_alignment="center"):
            words = " ".join(f"{decision.words}." for decision in decisions if decision.words)
            st.markdown(f"**Not made yet:** {literal(words)}", width="stretch")
            st.button("Drop this change", on_click=on_work(work, _drop))
        if changes_the_files(decisions) and with_questions:
            show_questions(work, read(work))
        show_preview(visit, work, decisions, is_pending=True)


def _drop(_: Visit, work: Work) -> None:
    work.pending.clear()
    work.revision += 1


def show_preview(visit: Visit, work: Work, decisions: Sequence[Decision], is_pending: bool = False) -> None:
    """Show what the decisions would do: their conflicts, who would move, and a button that makes the change.

    The button gives exactly the allocation that was shown. ``is_pending`` says that the decisions are the work's
    pending step, and not a form's. Such a step is taken at once if it moves nobody, has no conflict and reads no file.
    """
    chosen: dict[str, str] = st.session_state.setdefault(_CHOSEN, {})
    sources = (work.history, tuple(decisions), dict(chosen))
    try:
        proposal = visit.remember("proposal", sources, partial(proposal_of, work, decisions, chosen))
    except InputError as error:
        st.error(f"That change is not possible, so nothing was changed.\n\n{bullets(error.summary())}")
        return
    if proposal is None:
        st.markdown("Once the files can be read, you will see who would move.")
        return
    _ask_about_conflicts(proposal, chosen)
    after = solved(visit, "what if", proposal.after)
    changes = visit.remember("what if", after, lambda: _changes(after))
    make = on_work(work, partial(_make, after, is_pending), only_as_it_is=True)
    if is_pending and not (changes or proposal.conflicts or changes_the_files(decisions)):
        make()  # a rule that moves nobody needs no second click
        st.rerun()

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(_summary(after, changes), width="stretch")
        hint = None if proposal.is_settled else "Answer the questions above first."
        st.button("Make this change", type="primary", disabled=not proposal.is_settled, help=hint, on_click=make)
    if changes:
        show_changes(after.instance, changes, ("Now", "With the change"))


def _changes(after: History) -> list[Change]:
    return changes_between(after.before, after.allocation) if after.before else []


def _summary(after: History, changes: list[Change]) -> str:
    now, changed = after.before, after.allocation
    given = "seats would be given" if changed.instance.several_each else "would be placed"
    placed = f"**{changed.size:,} of {changed.instance.seats_wanted:,}** {given}"
    if now is None:
        return f"{placed}."
    moved = len(movers(changes))
    moves = f"**{moved:,}** would move" if moved else "Nobody would move"
    keep = after.result.keep  # the pairs that the method tried to keep, which may be the announced ones instead
    if moved and after.result.goal_proven and keep is not None and set(keep) == set(now.pairs):
        moves += ", which is proven the fewest for that many placed"
    return f"{placed}, against {now.size:,} of {now.instance.seats_wanted:,} now. {moves}."


def _ask_about_conflicts(proposal: Proposal, chosen: dict[str, str]) -> None:
    """Show the first few conflicts, and also the first few that still need an answer."""
    unanswered = [conflict for conflict, way in proposal.conflicts if way is None][:_CONFLICTS_AT_ONCE]
    shown = [
        (conflict, way)
        for position, (conflict, way) in enumerate(proposal.conflicts)
        if position < _CONFLICTS_AT_ONCE or conflict in unanswered
    ]
    for conflict, way in shown:
        labels = [option.label for option in conflict.ways]
        if len(labels) == 1:
            st.markdown(f":material/info: {literal(conflict.question)} That is taken back.")
            continue
        label = way.label if way else None
        st.radio(
            literal(conflict.question),
            labels,
            None if label is None else labels.index(label),
            horizontal=True,
            **events.field(
                events.key_of("conflict", conflict.question), label, partial(chosen.__setitem__, conflict.question)
            ),
        )
    if hidden := len(proposal.conflicts) - len(shown):
        st.caption(f"And {counted(hidden, 'more', 'more')}. Any that need an answer appear as you answer these.")


def _make(after: History, was_pending: bool, visit: Visit, work: Work) -> None:
    commit(visit, work, after)
    st.session_state[_CHOSEN] = {}
    if was_pending:
        work.pending.clear()
    else:
        st.session_state[CHANGES_MADE] = st.session_state.get(CHANGES_MADE, 0) + 1
