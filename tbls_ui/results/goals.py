"""The Goals tab: each goal beside the other ways to allocate, and who would gain or lose by each."""

from functools import partial

import numpy as np
import streamlit as st

from tbls_core.decisions.history import History
from tbls_core.decisions.kinds import CompareWith
from tbls_core.decisions.state import File
from tbls_core.explain.changes import changes_between
from tbls_core.files.own_allocation import read_own_allocation
from tbls_core.model.goals import EQUAL, GOALS, USUAL_GOAL
from tbls_core.model.rules import FILL
from tbls_core.model.words import counted
from tbls_core.runs.keeping import problem_of
from tbls_core.runs.settings import Settings
from tbls_ui.deciding.preview import show_changes
from tbls_ui.deciding.receiving import file_box
from tbls_ui.deciding.steps import commit, deciding, on_work, take
from tbls_ui.results import alternatives
from tbls_ui.results.alternatives import LOTTERY, OWN, THIS, Alternative
from tbls_ui.results.chart_style import show_chart
from tbls_ui.results.charts import side_by_side_figure
from tbls_ui.results.one_more_seat import show_one_more_seat
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for
from tbls_ui.shell.desk import Work
from tbls_ui.shell.limits import PAGE_LIMITS
from tbls_ui.shell.markup import literal
from tbls_ui.shell.queues import in_turn, is_large
from tbls_ui.shell.running import solved, with_method
from tbls_ui.shell.session import Visit, kept
from tbls_ui.shell.settings_form import other_run_form

_ANOTHER = "Another run"
_CARDS_IN_A_ROW = 5


def show_goals(visit: Visit, outcome: Outcome) -> None:
    history, now = outcome.history, outcome.history.allocation
    solved_for = _solved_for_each_goal(visit, outcome)
    found = visit.remember("best for each goal", solved_for, partial(_best_for_each, solved_for))
    with_each_goal = {GOALS[goal].title: rival for goal, rival in found.items()}
    goals = visit.remember(
        "goals",
        (history, *with_each_goal.values()),
        lambda: [Alternative(title, rival.allocation, now) for title, rival in with_each_goal.items()],
    )
    others = visit.remember("other methods", history, partial(alternatives.other_methods, history))
    # A card's button takes the allocation of its first goal. That is the one in use, or else one that was solved for.
    own_titles = [GOALS[goal].title for goal in found if found[goal] is solved_for[goal]]
    leaders_first = sorted(
        goals, key=lambda goal: (with_each_goal[goal.title] is not history, goal.title not in own_titles)
    )
    cards = alternatives.merged(leaders_first, others)
    cards.sort(key=lambda card: min([*goals, *others].index(member) for member in card))

    _show_side_by_side(history, cards, is_a_goal_in_use=history in with_each_goal.values())
    _show_cards(visit.work, cards, with_each_goal)
    _show_notes(history, others)
    if not outcome.hides_names:
        _offer_to_upload(visit.work, history)
        _show_who_differs(visit, outcome, [*goals, *others])
        if now.room[: len(history.instance.left)].any() and outcome.result.stable:
            show_one_more_seat(visit, history)


def _solved_for_each_goal(visit: Visit, outcome: Outcome) -> dict[str, History]:
    """Return the history as it would be with each goal."""
    instance, seed = visit.instance, outcome.result.settings.seed
    goals = [goal for goal in GOALS if goal != EQUAL or (instance.one_to_one and all(instance.has_preferences))]
    return {
        goal: _with_method(visit, goal, Settings("best", seed, goal=None if goal == USUAL_GOAL else goal))
        for goal in goals
    }


def _best_for_each(solved_for: dict[str, History]) -> dict[str, History]:
    """The search for one goal may find an allocation that is better for another than that one's own search found."""
    best = {}
    for goal, own in solved_for.items():
        instance = own.result.instance
        problem = problem_of(instance, goal, own.result.keep)
        rivals = [rival for rival in (own, *solved_for.values()) if rival.result.instance == instance]
        scores = [problem.score(rival.result.matching) for rival in rivals]
        best[goal] = rivals[scores.index(min(scores))]
    return best


def _with_method(visit: Visit, slot: str, settings: Settings) -> History:
    """Return the history as it would be with these settings. The run is kept under the name ``slot``."""
    history = visit.history
    tried = visit.remember(f"{slot} tried", (history, settings), lambda: with_method(history, settings))
    return solved(visit, slot, tried)


def _show_side_by_side(history: History, cards: list[list[Alternative]], is_a_goal_in_use: bool) -> None:
    bars = {card[0].title if len(card) == 1 else f"{card[0].title} and {len(card) - 1} more": card[0] for card in cards}
    if not is_a_goal_in_use:
        bars = {THIS: Alternative(THIS, history.allocation, history.allocation)} | bars
    counts = alternatives.shares_side_by_side(list(bars.values()))
    alt = "; ".join(
        f"{title}: {', '.join(f'{label} {numbers[position]:,}' for label, numbers in counts.items())}"
        for position, title in enumerate(bars)
    )
    show_chart(side_by_side_figure(list(bars), counts), "side-by-side", alt)


def _show_cards(work: Work, cards: list[list[Alternative]], with_each_goal: dict[str, History]) -> None:
    in_a_row = len(cards) if len(cards) <= _CARDS_IN_A_ROW else -(-len(cards) // 2)
    for first in range(0, len(cards), in_a_row):
        for column, card in zip(st.columns(in_a_row), cards[first : first + in_a_row], strict=False):
            with column.container(border=True, height="stretch"):
                st.markdown("  \n".join(f"**{member.title}**" for member in card))
                st.markdown("  \n".join(_card_lines(card[0])))
                if len(card) > 1:
                    st.caption("These come to the same.")
                if rival := with_each_goal.get(card[0].title):
                    _offer_to_take(work, card[0].title, rival)


def _card_lines(alternative: Alternative) -> list[str]:
    allocation, instance = alternative.counted, alternative.counted.instance
    choices = allocation.choice[allocation.choice > 0]
    lines = [f"**{allocation.size:,}** seats given" if instance.several_each else f"**{allocation.placed:,}** placed"]
    if len(choices) and instance.has_preferences[0]:
        at_the_worst = counted(int(np.count_nonzero(choices == choices.max())), "has", "have")
        lines += [
            f"**{np.count_nonzero(choices == 1):,}** at a first choice",
            f"Average choice: **{choices.mean():.2f}**",
            f"Worst choice: **{choices.max():,}** ({at_the_worst} it)",
        ]
    gain, lose = alternative.stakes
    if gain or lose:
        lines.append(f"**{gain:,}** would gain, and **{lose:,}** lose")
    elif alternative.allocation is not alternative.now:
        lines.append("Nobody would gain or lose")
    return lines + [
        f":material/warning: {literal(flaw)}" for flaw in alternatives.flaws_in_words(alternative.flaws, instance)
    ]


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


def _show_notes(history: History, others: list[Alternative]) -> None:
    notes = [alternatives.comparison_notes(history, others)]
    if history.instance.under_minimum == FILL and history.instance.minimums:
        notes.append("Each goal first comes as near to the minimums as it can. The other methods fill none.")
    if history.state.moves_nobody:
        notes.append("With Move nobody on, a goal only settles who gets the empty seats. The others start afresh.")
    elif history.announced:
        notes.append("Each goal here first moves the fewest, so they differ little. The others start afresh.")
    st.caption(literal(" ".join(notes)))


def _offer_to_upload(work: Work, history: History) -> None:
    students, places = history.instance.sides
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.file_uploader(
            "Compare with an allocation of your own",
            help=literal(
                f"CSV or Excel, with a column of {students.many} and a column of {places.many}, or with a column for "
                f"each {places.one}. It may be over capacity or off people's lists. It replaces nothing."
            ),
            width=520,
            **file_box("own-allocation", lambda files: on_work(work, partial(_compare_with, files[-1]))()),
        )
        if history.state.compared_with:
            st.button("Stop comparing", type="tertiary", **deciding(work, CompareWith(None)))


def _compare_with(file: File, visit: Visit, work: Work) -> None:
    read = partial(read_own_allocation, file.content, file.name, work.history.instance, PAGE_LIMITS)
    take(visit, work, [CompareWith(in_turn(is_large([file.content]), "Reading", read))])


def _show_who_differs(visit: Visit, outcome: Outcome, choices: list[Alternative]) -> None:
    allocations = {alternative.title: alternative.allocation for alternative in choices}
    usual = OWN if OWN in allocations else LOTTERY
    widget = kept(key_for(visit.instance, f"rival.{usual}"), usual)
    title = st.selectbox("Who would differ, with", [*allocations, _ANOTHER], width=320, **widget)
    if title == _ANOTHER:
        form, table = st.columns([1, 3], gap="medium")
        with form:
            settings = other_run_form(visit.instance, "versus", Settings("gs", outcome.result.settings.seed))
    else:
        table = st.container()
    with table:
        other = allocations[title] if title in allocations else _with_method(visit, "versus", settings).allocation
        changes = visit.remember("differences", (outcome, other), lambda: changes_between(outcome.allocation, other))
        show_changes(visit.instance, changes, ("Now", title), why=False)
