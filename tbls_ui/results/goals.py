"""Choosing: each goal and the lottery side by side, any other run, and where one more seat would help."""

from functools import partial

import numpy as np
import streamlit as st

from tbls_core.explain.changes import changes_between
from tbls_core.explain.choices import one_lottery
from tbls_core.explain.seats import MOST_TRIED, one_more_seat
from tbls_core.model.allocation import Allocation
from tbls_core.model.goals import EQUAL, GOALS, USUAL_GOAL
from tbls_core.runs.settings import Settings
from tbls_ui.results.answer import stop_unless_stable
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for, make_change, show_changes
from tbls_ui.shell import warm_up
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import in_turn
from tbls_ui.shell.running import result_of, to_solve
from tbls_ui.shell.session import Visit, kept
from tbls_ui.shell.settings_form import change_settings, other_run_form

_LOTTERY, _ANOTHER = "A lottery", "Another run"


def show_goals(visit: Visit, outcome: Outcome) -> None:
    instance, seed = visit.instance, outcome.result.settings.seed
    goals = [goal for goal in GOALS if goal != EQUAL or (instance.one_to_one and all(instance.has_preferences))]
    rivals = {GOALS[goal].title: Settings("best", seed, goal=None if goal == USUAL_GOAL else goal) for goal in goals}
    found = {title: _allocation(visit, outcome, title, settings) for title, settings in rivals.items()}
    rivals[_LOTTERY], found[_LOTTERY] = (
        Settings("gs", seed),
        visit.remember("lottery", (instance, seed), partial(_lottery, visit, seed)),
    )
    for column, (title, allocation) in zip(st.columns(len(found), border=True), found.items(), strict=True):
        with column:
            _show_card(outcome, title, allocation, rivals[title])
    if outcome.project.basis is not None:
        st.caption("Each goal here moves the fewest first, so they differ little. The lottery starts afresh.")
    if not outcome.project.hides_names:
        _show_who_differs(visit, outcome, found)
    if outcome.result.size < len(instance.left) and outcome.result.stable:
        _show_one_more_seat(visit, outcome)


def _allocation(visit: Visit, outcome: Outcome, slot: str, settings: Settings) -> Allocation:
    instance, keep = to_solve(visit.project, settings)
    is_shown = settings == outcome.result.settings and not outcome.result.moves
    result = outcome.result if is_shown else result_of(visit, slot, instance, settings, keep=keep)
    stop_unless_stable(result)
    return visit.remember(f"{slot} allocation", result, lambda: Allocation.of(visit.instance, result.pairs))


def _lottery(visit: Visit, seed: int) -> Allocation:
    instance, pairs = visit.instance, one_lottery(visit.instance, seed)
    ends = zip(instance.lists.owner[pairs].tolist(), instance.lists.other[pairs].tolist(), strict=True)
    return Allocation.of(instance, ((instance.names[student], instance.names[place]) for student, place in ends))


def _show_card(outcome: Outcome, title: str, allocation: Allocation, settings: Settings) -> None:
    choices, differ = (
        allocation.choice[allocation.choice > 0],
        int(np.count_nonzero(allocation.place != outcome.named.place)),
    )
    lines = [f"**{title}**", f"**{allocation.size:,}** placed"]
    if len(choices) and allocation.instance.has_preferences[0]:
        worst = f"**{choices.max():,}** is the worst choice, for {np.count_nonzero(choices == choices.max()):,}"
        lines += [
            f"**{np.count_nonzero(choices == 1):,}** at a first choice",
            f"**{choices.mean():.2f}** is the average choice",
            worst,
        ]
    st.markdown("  \n".join([*lines, f"**{differ:,}** differ from now"]))
    is_now = settings == outcome.result.settings
    only_to_compare = title == _LOTTERY and allocation.instance.limits is not None
    st.button(
        "In use" if is_now else "Take this one",
        key=f"take.{title}",
        disabled=is_now or only_to_compare,
        help="With supervisors' limits a lottery is only shown for comparison." if only_to_compare else None,
        on_click=change_settings,
        kwargs=vars(settings),
    )


def _show_who_differs(visit: Visit, outcome: Outcome, found: dict[str, Allocation]) -> None:
    titles = [*found, _ANOTHER]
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
        other = found[title] if title in found else _allocation(visit, outcome, "versus", settings)
        changes = visit.remember("differences", (outcome, other), lambda: changes_between(outcome.named, other))
        show_changes(visit.instance, changes, ("Now", title), why=False)


def _show_one_more_seat(visit: Visit, outcome: Outcome) -> None:
    result, asked = outcome.result, key_for(outcome.result.instance, "seat")
    st.header("One more seat", anchor=False)
    if not (
        st.session_state.get(asked)
        or st.button(
            "Find where one more seat would place one more", on_click=st.session_state.__setitem__, args=(asked, True)
        )
    ):
        return
    with warm_up.spinner():
        trials = visit.remember(
            "seats", result, partial(in_turn, True, "Solving it with each", lambda: [*one_more_seat(result)])
        )
    for at, trial in enumerate(each for each in trials if each.helps):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Add it", key=f"seat.{at}", on_click=make_change, args=(visit, trial.edits))
            more = f"A limit one higher for {trial.name}" if trial.is_supervisor else f"One more seat at {trial.name}"
            st.markdown(literal(f"{more} places {trial.placed:,}, against {result.size:,} now."))
    if not trials:
        st.markdown("No seat would help: those who are left out have no choice that is full.")
    elif not any(each.helps for each in trials):
        st.markdown(f"None of the {len(trials)} likeliest was found to help.")
    else:
        st.caption(f"Each was checked by solving. Up to {MOST_TRIED} are tried, and two seats need not place two more.")
