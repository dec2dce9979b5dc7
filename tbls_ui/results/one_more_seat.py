"""The part of the Goals tab that finds where one more seat would place one more student."""

from functools import partial

import streamlit as st

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import SetLimits
from tbls_core.explain.one_more_seat import MOST_TRIED, one_more_seat
from tbls_ui.deciding.steps import deciding
from tbls_ui.results.parts import key_for
from tbls_ui.shell import events, warm_up
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import in_turn
from tbls_ui.shell.session import Visit


def show_one_more_seat(visit: Visit, history: History) -> None:
    asked = key_for(history.instance, "seat")
    st.header("One more seat", anchor=False)
    if not st.session_state.get(asked):
        label = "Find where one more seat would place one more"
        st.button(label, on_click=st.session_state.__setitem__, args=(asked, True))
        return
    with warm_up.spinner():
        trials = visit.remember(
            "seats",
            history,
            partial(in_turn, True, "Trying one more seat at each place", lambda: [*one_more_seat(history)]),
        )
    for trial in (trial for trial in trials if trial.helps):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Add it", key=events.key_of("seat", trial.decision), **deciding(visit.work, trial.decision))
            more = "A limit one higher for" if isinstance(trial.decision, SetLimits) else "One more seat at"
            st.markdown(
                literal(f"{more} {trial.name} places {trial.placed:,}, against {history.allocation.size:,} now.")
            )
    if not trials:
        st.markdown("No seat would help: those who are left out have no choice that is full.")
    elif not any(trial.helps for trial in trials):
        st.markdown(f"None of the {len(trials)} likeliest was found to help.")
    else:
        st.caption(f"Up to {MOST_TRIED} places are tried, each by itself. Adding two seats may not place two more.")
