"""Choosing: each goal and the lottery side by side, any other run, and where one more seat would help."""

from functools import partial

import numpy as np
import streamlit as st

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import SetLimits
from tbls_core.explain.changes import changes_between
from tbls_core.explain.choices import one_lottery
from tbls_core.explain.one_more_seat import MOST_TRIED, one_more_seat
from tbls_core.model.allocation import Allocation
from tbls_core.model.goals import EQUAL, GOALS, USUAL_GOAL
from tbls_core.model.rules import FILL
from tbls_core.runs.settings import Settings
from tbls_ui.deciding.preview import show_changes
from tbls_ui.deciding.steps import commit, deciding, on_work
from tbls_ui.results.headline import lottery_in_words
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for
from tbls_ui.shell import events, warm_up
from tbls_ui.shell.desk import Work
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import in_turn
from tbls_ui.shell.running import solved, with_method
from tbls_ui.shell.session import Visit, kept
from tbls_ui.shell.settings_form import other_run_form

_LOTTERY, _ANOTHER = "A lottery", "Another run"


def show_goals(visit: Visit, outcome: Outcome) -> None:
    history, instance, seed = outcome.history, visit.instance, outcome.result.settings.seed
    goals = [goal for goal in GOALS if goal != EQUAL or (instance.one_to_one and all(instance.has_preferences))]
    rivals = {
        GOALS[goal].title: _with(visit, goal, Settings("best", seed, goal=None if goal == USUAL_GOAL else goal))
        for goal in goals
    }
    allocations = {title: rival.allocation for title, rival in rivals.items()}
    allocations[_LOTTERY] = visit.remember("lottery", (history, seed), partial(_lottery, history, seed))
    for column, (title, allocation) in zip(st.columns(len(allocations), border=True), allocations.items(), strict=True):
        with column:
            _show_card(title, allocation, history.allocation)
            if title in rivals:
                _offer_to_take(visit.work, title, rivals[title])
            else:
                st.caption(literal(f"For comparison: {lottery_in_words(instance)}."))
    if instance.under_minimum == FILL and instance.minimums:
        st.caption("Each goal comes as near to the minimums as it can first. The lottery fills none.")
    if history.state.manual:
        st.caption("These figures leave out the offers and moves by hand, which stay under every goal.")
    if history.state.moves_nobody:
        st.caption("With Move nobody on, a goal only settles who gets the empty seats. The lottery starts afresh.")
    elif history.announced:
        st.caption("Each goal here moves the fewest first, so they differ little. The lottery starts afresh.")
    if not outcome.hides_names:
        _show_who_differs(visit, outcome, allocations)
        if history.allocation.room[: len(instance.left)].any() and outcome.result.stable:
            _show_one_more_seat(visit, history)


def _with(visit: Visit, slot: str, settings: Settings) -> History:
    """The history as it would be with this method."""
    history = visit.history
    tried = visit.remember(f"{slot} tried", (history, settings), lambda: with_method(history, settings))
    return solved(visit, slot, tried)


def _lottery(history: History, seed: int) -> Allocation:
    drawn = one_lottery(history.starting_point.instance, seed)
    return Allocation.of(history.instance, drawn.pairs).after(history.starting_point.moves)


def _show_card(title: str, allocation: Allocation, now: Allocation) -> None:
    own = allocation.by_the_method
    choices = own.choice[own.choice > 0]
    lines = [f"**{title}**", f"**{own.size:,}** {'seats given' if allocation.instance.several_each else 'placed'}"]
    if len(choices) and allocation.instance.has_preferences[0]:
        lines += [
            f"**{np.count_nonzero(choices == 1):,}** at a first choice",
            f"**{choices.mean():.2f}** is the average choice",
            f"**{choices.max():,}** is the worst choice, for {np.count_nonzero(choices == choices.max()):,}",
        ]
    st.markdown("  \n".join([*lines, f"**{allocation.differing(now):,}** differ from now"]))


def _offer_to_take(work: Work, title: str, rival: History) -> None:
    is_now = rival is work.history
    st.button(
        "In use" if is_now else "Take this one",
        key=f"take.{title}",
        disabled=is_now,
        on_click=on_work(work, partial(_take, rival), only_as_it_is=True),
    )


def _take(rival: History, visit: Visit, work: Work) -> None:
    commit(visit, work, rival)


def _show_who_differs(visit: Visit, outcome: Outcome, allocations: dict[str, Allocation]) -> None:
    titles = [*allocations, _ANOTHER]
    title = st.selectbox(
        "Who would differ, with", titles, width=320, **kept(key_for(visit.instance, "rival"), _LOTTERY)
    )
    if title == _ANOTHER:
        form, table = st.columns([1, 3], gap="medium")
        with form:
            settings = other_run_form(visit.instance, "versus", Settings("gs", outcome.result.settings.seed))
    else:
        table = st.container()
    with table:
        other = allocations[title] if title in allocations else _with(visit, "versus", settings).allocation
        changes = visit.remember("differences", (outcome, other), lambda: changes_between(outcome.allocation, other))
        show_changes(visit.instance, changes, ("Now", title), why=False)


def _show_one_more_seat(visit: Visit, history: History) -> None:
    asked = key_for(history.instance, "seat")
    st.header("One more seat", anchor=False)
    if not st.session_state.get(asked):
        label = "Find where one more seat would place one more"
        st.button(label, on_click=st.session_state.__setitem__, args=(asked, True))
        return
    with warm_up.spinner():
        trials = visit.remember(
            "seats", history, partial(in_turn, True, "Solving it with each", lambda: [*one_more_seat(history)])
        )
    for trial in (each for each in trials if each.helps):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Add it", key=events.key_of("seat", trial.decision), **deciding(visit.work, trial.decision))
            more = "A limit one higher for" if isinstance(trial.decision, SetLimits) else "One more seat at"
            st.markdown(
                literal(f"{more} {trial.name} places {trial.placed:,}, against {history.allocation.size:,} now.")
            )
    if not trials:
        st.markdown("No seat would help: those who are left out have no choice that is full.")
    elif not any(each.helps for each in trials):
        st.markdown(f"None of the {len(trials)} likeliest was found to help.")
    else:
        st.caption(f"Each was checked by solving. Up to {MOST_TRIED} are tried, and two seats need not place two more.")
