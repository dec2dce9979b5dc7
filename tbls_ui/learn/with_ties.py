"""The lessons on ties, and on the search that reorders them."""

from functools import partial
from itertools import islice

import numpy as np
import streamlit as st

from tbls_core.explain.enumeration import stable_pairs
from tbls_core.explain.pairs import couple
from tbls_core.files import read_instance
from tbls_core.files.samples import load_sample
from tbls_core.model.checker import KINDS
from tbls_core.model.instance import Instance
from tbls_core.model.lists import in_a_tie
from tbls_core.model.words import counted
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_core.teaching.exercises import promotion
from tbls_core.teaching.theory_exercises import blockers, judged
from tbls_core.teaching.trials import adjustments_in, changes_in, stable_matchings
from tbls_ui.learn import parts
from tbls_ui.learn.parts import trial
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.session import kept

_CLINIC = read_instance(
    "r1: North South\nr2: North\nr3: North South\nr4: South North\nr5: North\n\n"
    "North 2: r4 (r1 r2) r3 r5\nSouth 2: r1 r3 r4"
)
_THREE_KINDS = read_instance("m1: w3 w2\nm2: w2 (w1 w3)\nm3: w1 w2 w3\n\nw1: m2 m3\nw2: m3 m1 m2\nw3: (m1 m2 m3)")
_MOST_JUDGED = 30  # stable matchings


def ties() -> None:
    instance = load_sample("table-1")
    lists = instance.lists
    picture, beside = st.columns(2)
    with beside:
        firsts = tuple(
            st.radio(
                f"Who goes first in the tie of {couple(instance, tie)[0]}?",
                range(tie, lists.tie_end[tie]),
                format_func=lambda entry: couple(instance, entry)[1],
                horizontal=True,
                **kept(f"lesson.tie{tie}", tie),
            )
            for tie in np.unique(lists.tie_start[in_a_tie(lists)]).tolist()
        )
        result = trial(instance, Settings("gs"), (HandMove(0, firsts),))
        order = result.trace.tie_breaking_at(0)
        parts.lists(instance, order)
        if shown := parts.revealed(f"ties.{firsts}", "With the ties in this order, how many pairs will there be?"):
            st.info(f"With the ties in this order, Gale-Shapley makes **{counted(result.size, 'pair')}**.")
    with picture:
        parts.graph(instance, result.matching if shown else parts.NO_PAIRS, "flipped", order=order)
    if not parts.revealed("ties", "What can all the orders give?", "Show every outcome"):
        return
    stable = stable_matchings(instance)
    st.markdown(
        f"**All {len(stable)} weakly stable matchings.** Their sizes differ, and finding the largest is NP-hard."
    )
    for at, (column, matching) in enumerate(zip(st.columns(len(stable)), stable, strict=True)):
        with column:
            yours = shown and np.array_equal(matching, result.matching)
            st.markdown(f"**{counted(len(matching), 'pair')}: yours**" if yours else counted(len(matching), "pair"))
            parts.graph(instance, matching, f"stable{at}", height=250)


def adjustment() -> None:
    instance = load_sample("table-1")
    chosen: list[int] = st.session_state.setdefault("lesson.adjustments", [])
    done, moves = len(chosen), tuple(HandMove(at, (entry,)) for at, entry in enumerate(chosen, 1))
    result = trial(instance, Settings(iterations=done + 1), moves)
    available, order = adjustments_in(result, done + 1), result.trace.tie_breaking_at(done)
    marks = {"candidate": np.minimum(available, instance.lists.twin[available]).tolist()} if available else {}
    picture, beside = st.columns(2)
    with picture:
        marks |= changes_in(result, done) if done else {}
        parts.graph(instance, result.trace.matching_at(done), "adjusted", marks=marks, order=order)
    with beside:
        parts.lists(instance, order)
        sizes = " → ".join(map(str, result.trace.sizes[: done + 1]))
        if available:
            st.info(f"Pairs matched: **{sizes}**. Choose an adjustment.")
        else:
            st.success(f"Pairs matched: **{sizes}**. Nobody is free, so the search stops.")
        with st.container(horizontal=True):
            for entry in available:
                adjust = partial(_adjust, chosen, tuple(chosen), entry)
                st.button(promotion(instance, entry), key=f"adjust.{done}.{entry}", type="primary", on_click=adjust)
            st.button("Start again", on_click=chosen.clear, disabled=not chosen)


def _adjust(chosen: list[int], as_drawn: tuple[int, ...], entry: int) -> None:
    """A click that was meant for an earlier matching does nothing."""
    if tuple(chosen) == as_drawn:
        chosen.append(entry)


def disruption() -> None:
    allowed = st.toggle("Allow disruptions", **kept("lesson.disruptions", False))
    shaken = None if allowed else 0
    result = trial(load_sample("disruption"), Settings(iterations=12, disrupted_left=shaken, disrupted_right=shaken))
    parts.player(result, "watch", "steps")
    if parts.revealed(f"disruption.{allowed}", "How many pairs will it reach?"):
        st.markdown(f"After {counted(result.iterations, 'iteration')}, the best matching has **{result.size} pairs**.")


def fairness() -> None:
    instance = load_sample("fairness")
    hint = "Each seed is another lottery. TBLS-E is fairer on average, but not every time."
    seed = st.number_input("Seed", 0, 999, help=hint, width=200, **kept("lesson.seed", 0))
    shown = parts.revealed("fairness", "Which of these two matchings treats the sides more equally?")
    for column, (algorithm, title) in zip(st.columns(2), {"tbls": "TBLS", "tbls-e": "TBLS-E"}.items(), strict=True):
        result = trial(instance, Settings(algorithm, seed))
        metrics = result.metrics
        with column:
            sums = (
                f" The men's ranks add up to {metrics.left_rank_sum} and the women's to {metrics.right_rank_sum}, "
                f"so the **cost is {metrics.sex_equality_cost}**."
            )
            st.markdown(f"**{title}**: {counted(result.size, 'pair')}.{sums * shown}")
            parts.graph(instance, result.matching, algorithm, height=400)


def capacities() -> None:
    picture, beside = st.columns(2)
    with beside:
        capacities = {
            name: column.number_input(f"Places at {name}", 0, 5, **kept(f"lesson.{name}", 2))
            for column, name in zip(st.columns(2), _CLINIC.right, strict=True)
        }
        each = st.number_input("Posts that each resident takes", 1, len(_CLINIC.right), **kept("lesson.each", 1))
        both_sides = {"capacities": capacities, "left_capacities": dict.fromkeys(_CLINIC.left, each)}
        instance = Instance.from_dict(_CLINIC.to_dict() | both_sides | {"sides": ["residents", "hospitals"]})
        result = trial(instance, Settings(iterations=50))
        parts.lists(instance)
        empty, placed = (
            counted(result.metrics.unfilled_places, "place"),
            len(instance.left) - result.metrics.unmatched_left,
        )
        if shown := parts.revealed(f"capacities.{both_sides}", "How many residents will be placed?"):
            pairs = f" in {counted(result.size, 'pair')}" if each > 1 else ""
            st.info(f"**{placed} of {len(instance.left)}** residents are placed{pairs}, with {empty} left empty.")
    with picture:
        parts.graph(instance, result.matching if shown else parts.NO_PAIRS, "seats", height=400)


def kinds_of_stability() -> None:
    instance = parts.example(_THREE_KINDS, lambda instance: instance.has_ties)
    stable = list(islice(stable_pairs(instance), _MOST_JUDGED))
    key = f"lesson.kinds.{instance.fingerprint}"
    at = parts.stepper(key, len(stable), "Weakly stable matching")
    matching = stable[at]
    picture, beside = st.columns(2)
    with beside:
        parts.lists(instance)
        marked: list[int] = []
        if parts.revealed(f"{key}.{at}", "Is this matching strongly stable too? Is it super-stable?"):
            st.info(bullets([judged(instance, matching, kind) for kind in KINDS]))
            marked = blockers(instance, matching, "super")
    with picture:
        parts.graph(instance, matching, "kinds", marks={"blocking": marked})
