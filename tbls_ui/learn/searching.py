"""The lessons on TBLS: its adjustment, its disruption, and its fairer variant, TBLS-E."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from tbls_core.files.samples import load_sample
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.teaching.openings import (
    DISRUPTION_ITERATIONS,
    LOTTERIES,
    opening_for_adjustments,
    opening_for_disruptions,
)
from tbls_core.teaching.search_exercises import promotion_label
from tbls_core.teaching.trials import adjustments_in, changes_in
from tbls_ui.learn import parts
from tbls_ui.learn.own_example import choose_example, one_partner_each, preferences_on_both_sides, some_ties
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import kept, visit


def adjustment() -> None:
    """The lesson in which the visitor chooses each adjustment, in place of TBLS."""
    usual = load_sample("table-1")
    instance = choose_example(usual, some_ties)
    seed = 0 if instance is usual else _seed_for_adjustments(instance)
    chosen: list[int] = st.session_state.setdefault(f"lesson.adjustments.{instance.fingerprint}", [])
    moves = tuple(HandMove(iteration, (entry,)) for iteration, entry in enumerate(chosen, 1))
    iteration = len(chosen)
    # The run goes one iteration further than the visitor has, to learn which adjustments are on offer next.
    result = parts.trial(instance, Settings(seed=seed, iterations=iteration + 1), moves)
    on_offer = adjustments_in(result, iteration + 1)
    order = result.trace.tie_breaking_at(iteration)
    marks = {}
    if on_offer:
        marks["candidate"] = np.minimum(on_offer, instance.lists.twin[on_offer]).tolist()  # the entries' pairs
    if iteration > 0:
        marks |= changes_in(result, iteration)

    panes = parts.panes(instance)
    with panes.picture:
        parts.graph(instance, result.trace.matching_at(iteration), "adjusted", marks=marks, order=order)
    with panes.lists:
        parts.lists(instance, order)
    with panes.beside:
        _show_progress(instance, result.trace.sizes[: iteration + 1].tolist(), has_adjustments=bool(on_offer))
        with st.container(horizontal=True):
            for entry in on_offer:
                st.button(
                    literal(promotion_label(instance, entry)),
                    key=f"adjust.{iteration}.{entry}.{instance.fingerprint}",
                    type="primary",
                    on_click=partial(_adjust, chosen, tuple(chosen), entry),
                )
            st.button("Start again", on_click=chosen.clear, disabled=not chosen)


def _seed_for_adjustments(own_example: Instance) -> int:
    """Find a seed that leaves the visitor an adjustment to make, and say so if there is none."""
    opening = visit().remember("opening for adjustments", own_example, lambda: opening_for_adjustments(own_example))
    if not opening.makes_the_point:
        st.caption(
            f"In {LOTTERIES} lotteries, your example needed no adjustment or allowed none. "
            "Try an example with shorter lists, in which a lottery can leave someone out."
        )
    return opening.seed


def _adjust(chosen: list[int], chosen_when_drawn: tuple[int, ...], entry: int) -> None:
    """Add an adjustment to those chosen, unless the click was meant for an earlier matching."""
    if tuple(chosen) == chosen_when_drawn:
        chosen.append(entry)


def _show_progress(instance: Instance, sizes: list[int], has_adjustments: bool) -> None:
    """Say how the size has changed so far, and what TBLS would do next."""
    so_far = f"Pairs matched: **{' → '.join(map(str, sizes))}**."
    size = sizes[-1]
    is_largest = size == instance.largest_matching_size
    if has_adjustments and is_largest:
        st.info(f"{so_far} No matching is larger, but TBLS goes on. Choose an adjustment.")
    elif has_adjustments:
        st.info(f"{so_far} Choose an adjustment.")
    elif size == instance.places == instance.seats_wanted:
        st.success(f"{so_far} Nobody is free, so the search stops.")
    elif is_largest:
        st.success(f"{so_far} No matching is larger, stable or not.")
    else:
        st.warning(f"{so_far} No free agent is tied with anyone's partner, so TBLS would now try a **disruption**.")


def disruption() -> None:
    """The lesson that plays one search without disruptions, where it is stuck, and then with them."""
    usual = load_sample("disruption")
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    allows_disruptions = toolbar.toggle("Allow disruptions", **kept("lesson.disruptions", False))
    with toolbar:
        instance = choose_example(usual, some_ties)
    if instance is usual:
        settings = Settings(iterations=12)  # enough for a disruption to pay off on this example
    else:
        settings = Settings(seed=_seed_for_disruptions(instance), iterations=DISRUPTION_ITERATIONS)
    if not allows_disruptions:
        settings = replace(settings, disrupted_left=0, disrupted_right=0)
    result = parts.trial(instance, settings)
    parts.player(result, "watch", "steps")
    key = f"disruption.{instance.fingerprint}.{allows_disruptions}"
    if parts.ask_then_reveal(key, "How many pairs will the search reach?"):
        iterations, pairs = counted(result.iterations, "iteration"), counted(result.size, "pair")
        st.markdown(f"After {iterations}, the best matching has **{pairs}**.")


def _seed_for_disruptions(own_example: Instance) -> int:
    """Find a seed with which disruptions help, and say so if there is none."""
    opening = visit().remember("opening for disruptions", own_example, lambda: opening_for_disruptions(own_example))
    if not opening.makes_the_point:
        st.caption(
            f"Disruptions gain nothing on your example. In {LOTTERIES} runs of {DISRUPTION_ITERATIONS} iterations, "
            "the search made as many pairs without them."
        )
    return opening.seed


def fairness() -> None:
    """The lesson that sets the matchings of TBLS and TBLS-E side by side."""
    hint = "Each seed is another lottery. TBLS-E is fairer on average, but not every time."
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seed = st.number_input("Seed", 0, 999, help=hint, width=200, **kept("lesson.seed", 0))
        instance = choose_example(load_sample("fairness"), one_partner_each, preferences_on_both_sides)
    results = {
        "TBLS": parts.trial(instance, Settings("tbls", seed)),
        "TBLS-E": parts.trial(instance, Settings("tbls-e", seed)),
    }
    question = "Which of these two matchings treats the sides more equally?"
    is_revealed = parts.ask_then_reveal(f"fairness.{instance.fingerprint}", question)
    if is_revealed and np.array_equal(results["TBLS"].matching, results["TBLS-E"].matching):
        st.info("**Neither:** both found the same matching. Try another seed, or lists in which the sides disagree.")
    for column, (title, result) in zip(st.columns(2), results.items(), strict=True):
        with column:
            answer = _rank_sums(result) if is_revealed else ""
            st.markdown(f"**{title}**: {counted(result.size, 'pair')}. {answer}")
            parts.graph(instance, result.matching, result.settings.algorithm, height=400)


def _rank_sums(result: Result) -> str:
    metrics = result.metrics
    left, right = (literal(side.many) for side in result.instance.sides)
    return (
        f"The ranks add up to {metrics.left_rank_sum} for the {left} and {metrics.right_rank_sum} for the {right}, "
        f"so the **cost is {metrics.sex_equality_cost}**."
    )
