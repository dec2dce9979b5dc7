"""The lessons on the search that reorders ties: its adjustment, its disruption, and its fairer variant."""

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
from tbls_core.teaching.exercises import promotion
from tbls_core.teaching.openings import (
    DISRUPTION_ITERATIONS,
    LOTTERIES,
    opening_for_adjustments,
    opening_for_disruptions,
)
from tbls_core.teaching.trials import adjustments_in, changes_in
from tbls_ui.learn import parts
from tbls_ui.learn.own_example import example, one_partner_each, preferences_on_both_sides, some_ties
from tbls_ui.learn.parts import trial
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import kept, visit


def adjustment() -> None:
    usual = load_sample("table-1")
    instance, seed = example(usual, some_ties), 0
    if instance is not usual:
        opening = visit().remember("opening for adjustments", instance, lambda: opening_for_adjustments(instance))
        seed = opening.seed
        if not opening.makes_the_point:
            st.caption(
                f"Your example needed no adjustment, or allowed none, after each of {LOTTERIES} lotteries. "
                "Try one with shorter lists, in which a lottery can leave someone out."
            )
    chosen: list[int] = st.session_state.setdefault(f"lesson.adjustments.{instance.fingerprint}", [])
    done, moves = len(chosen), tuple(HandMove(at, (entry,)) for at, entry in enumerate(chosen, 1))
    result = trial(instance, Settings(seed=seed, iterations=done + 1), moves)
    available, order = adjustments_in(result, done + 1), result.trace.tie_breaking_at(done)
    marks = {"candidate": np.minimum(available, instance.lists.twin[available]).tolist()} if available else {}
    picture, beside, for_lists = parts.panes(instance)
    with picture:
        marks |= changes_in(result, done) if done else {}
        parts.graph(instance, result.trace.matching_at(done), "adjusted", marks=marks, order=order)
    with for_lists:
        parts.lists(instance, order)
    with beside:
        _tell_progress(instance, result.trace.sizes[: done + 1].tolist(), bool(available))
        with st.container(horizontal=True):
            for entry in available:
                st.button(
                    literal(promotion(instance, entry)),
                    key=f"adjust.{done}.{entry}.{instance.fingerprint}",
                    type="primary",
                    on_click=partial(_adjust, chosen, tuple(chosen), entry),
                )
            st.button("Start again", on_click=chosen.clear, disabled=not chosen)


def _adjust(chosen: list[int], as_drawn: tuple[int, ...], entry: int) -> None:
    """A click that was meant for an earlier matching does nothing."""
    if tuple(chosen) == as_drawn:
        chosen.append(entry)


def _tell_progress(instance: Instance, sizes: list[int], has_adjustments: bool) -> None:
    so_far, size = f"Pairs matched: **{' → '.join(map(str, sizes))}**.", sizes[-1]
    is_largest = size == instance.largest_matching_size
    if has_adjustments:
        st.info(f"{so_far} {'No matching is larger, but TBLS goes on.' if is_largest else ''} Choose an adjustment.")
    elif size == instance.places == instance.seats_wanted:
        st.success(f"{so_far} Nobody is free, so the search stops.")
    elif is_largest:
        st.success(f"{so_far} No matching is larger, stable or not.")
    else:
        st.warning(f"{so_far} No free agent is tied with anyone's partner, so TBLS would now try a **disruption**.")


def disruption() -> None:
    usual, settings = load_sample("disruption"), Settings(iterations=12)
    bar = st.container(horizontal=True, vertical_alignment="center")
    allowed = bar.toggle("Allow disruptions", **kept("lesson.disruptions", False))
    with bar:
        instance = example(usual, some_ties)
    if instance is not usual:
        opening = visit().remember("opening for disruptions", instance, lambda: opening_for_disruptions(instance))
        settings = Settings(seed=opening.seed, iterations=DISRUPTION_ITERATIONS)
        if not opening.makes_the_point:
            st.caption(
                f"Disruptions gain nothing on your example: after each of {LOTTERIES} lotteries, "
                f"{DISRUPTION_ITERATIONS} iterations made as many pairs without them."
            )
    result = trial(instance, settings if allowed else replace(settings, disrupted_left=0, disrupted_right=0))
    parts.player(result, "watch", "steps")
    if parts.revealed(f"disruption.{instance.fingerprint}.{allowed}", "How many pairs will it reach?"):
        iterations, pairs = counted(result.iterations, "iteration"), counted(result.size, "pair")
        st.markdown(f"After {iterations}, the best matching has **{pairs}**.")


def fairness() -> None:
    hint = "Each seed is another lottery. TBLS-E is fairer on average, but not every time."
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seed = st.number_input("Seed", 0, 999, help=hint, width=200, **kept("lesson.seed", 0))
        instance = example(load_sample("fairness"), one_partner_each, preferences_on_both_sides)
    results = {"TBLS": trial(instance, Settings("tbls", seed)), "TBLS-E": trial(instance, Settings("tbls-e", seed))}
    question = "Which of these two matchings treats the sides more equally?"
    shown = parts.revealed(f"fairness.{instance.fingerprint}", question)
    if shown and np.array_equal(results["TBLS"].matching, results["TBLS-E"].matching):
        st.info("**Neither:** both found the same matching. Try another seed, or lists in which the sides disagree.")
    for column, (title, result) in zip(st.columns(2), results.items(), strict=True):
        with column:
            st.markdown(f"**{title}**: {counted(result.size, 'pair')}. {_rank_sums(result) if shown else ''}")
            parts.graph(instance, result.matching, result.settings.algorithm, height=400)


def _rank_sums(result: Result) -> str:
    metrics, (left, right) = result.metrics, (literal(side.many) for side in result.instance.sides)
    return (
        f"The ranks add up to {metrics.left_rank_sum} for the {left} and {metrics.right_rank_sum} for the {right}, "
        f"so the **cost is {metrics.sex_equality_cost}**."
    )
