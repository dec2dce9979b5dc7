"""The lessons. Everything that they show is computed by the real search and the real checker."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from tbls_core.explain.pairs import both_attitudes, couple, pair_names
from tbls_core.files import read_instance
from tbls_core.files.samples import load_sample
from tbls_core.model.instance import Instance
from tbls_core.model.lists import in_a_tie
from tbls_core.model.words import SIDES, counted
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_core.teaching.exercises import promotion
from tbls_core.teaching.trials import adjustments_in, blocking_pairs, changes_in, stable_matchings
from tbls_ui.learn import parts
from tbls_ui.learn.parts import trial
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.session import kept

_THREE_COUPLES = read_instance("m1: w1 w2 w3\nm2: w1 (w2 w3)\nm3: w2 w1\n\nw1: m3 m2 m1\nw2: (m1 m2) m3\nw3: m1 m2")
_OPPOSED = read_instance("m1: w1 w2 w3\nm2: w1 w3 w2\nm3: w3 w2 w1\n\nw1: m3 m2 m1\nw2: m2 m3 m1\nw3: m1 m2 m3")
_CLINIC = read_instance(
    "r1: North South\nr2: North\nr3: North South\nr4: South North\nr5: North\n\n"
    "North 2: r4 (r1 r2) r3 r5\nSouth 2: r1 r3 r4"
)


def _blocking_pairs() -> None:
    instance, lists = _THREE_COUPLES, _THREE_COUPLES.lists
    chosen: set[int] = st.session_state.setdefault("lesson.pairs", set())

    def pick(command: dict[str, Any]) -> None:
        pair = command.get("pair")
        if isinstance(pair, int) and 0 <= pair < lists.pair_count:
            clashing = {old for old in chosen if set(couple(instance, old)) & set(couple(instance, pair))}
            chosen.symmetric_difference_update(clashing | {pair})

    matching = np.array(sorted(chosen), dtype=np.int64)
    blocking = blocking_pairs(instance, matching)
    picture, beside = st.columns(2)
    with picture:
        parts.graph(instance, matching, "build", on_pick=pick, marks={"blocking": blocking if chosen else []})
    with beside:
        parts.lists(instance)
        if not chosen:
            st.info("Nobody is matched, so every acceptable pair blocks. Click a line to match its two ends.")
        elif blocking:
            reasons = [
                f"{pair_names(instance, [pair])}: {both_attitudes(instance, matching, pair)}." for pair in blocking
            ]
            st.warning(f"**Not stable:** {counted(len(blocking), 'blocking pair')}.\n\n{bullets(reasons)}")
        else:
            st.success(f"**Stable.** No pair blocks {pair_names(instance, matching)}.")
        st.button("Start again", on_click=chosen.clear, disabled=not chosen)


def _gale_shapley() -> None:
    results = {side: trial(_OPPOSED, Settings("gs", proposing=side)) for side in SIDES}
    labels = {"left": "The men propose", "right": "The women propose"}
    side = st.radio(
        "Who proposes", SIDES, format_func=labels.__getitem__, horizontal=True, **kept("lesson.side", "left")
    )
    parts.player(results[side], "steps")
    rows = [
        (labels[side], pair_names(_OPPOSED, each.matching), each.metrics.left_rank_sum, each.metrics.right_rank_sum)
        for side, each in results.items()
    ]
    columns = ["Who proposes", "Matching", "Men's ranks, added up", "Women's ranks, added up"]
    st.table(pd.DataFrame(rows, columns=columns), hide_index=True)
    st.markdown("Lower is better. The side that proposes gets its best stable matching, and the other side its worst.")


def _ties() -> None:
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
        st.info(f"With the ties in this order, Gale-Shapley makes **{counted(result.size, 'pair')}**.")
    with picture:
        parts.graph(instance, result.matching, "flipped", order=order)
    stable = stable_matchings(instance)
    st.markdown(f"**All {len(stable)} weakly stable matchings of this instance**")
    for at, (column, matching) in enumerate(zip(st.columns(len(stable)), stable, strict=True)):
        with column:
            yours = np.array_equal(matching, result.matching)
            st.markdown(f"**{counted(len(matching), 'pair')}: yours**" if yours else counted(len(matching), "pair"))
            parts.graph(instance, matching, f"stable{at}", height=250)


def _adjustment() -> None:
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
                st.button(promotion(instance, entry), type="primary", on_click=chosen.append, args=(entry,))
            st.button("Start again", on_click=chosen.clear, disabled=not chosen)


def _disruption() -> None:
    allowed = st.toggle("Allow disruptions", **kept("lesson.disruptions", False))
    shaken = None if allowed else 0
    result = trial(load_sample("disruption"), Settings(iterations=12, disrupted_left=shaken, disrupted_right=shaken))
    st.markdown(f"After {counted(result.iterations, 'iteration')}, the best matching has **{result.size} pairs**.")
    parts.player(result, "watch", "steps")


def _fairness() -> None:
    instance = load_sample("fairness")
    hint = "Each seed is another lottery. TBLS-E is fairer on average, but not every time."
    seed = st.number_input("Seed", 0, 999, help=hint, width=200, **kept("lesson.seed", 0))
    for column, (algorithm, title) in zip(st.columns(2), {"tbls": "TBLS", "tbls-e": "TBLS-E"}.items(), strict=True):
        result = trial(instance, Settings(algorithm, seed))
        metrics = result.metrics
        with column:
            st.markdown(
                f"**{title}**: {counted(result.size, 'pair')}. The men's ranks add up to {metrics.left_rank_sum} and "
                f"the women's to {metrics.right_rank_sum}, so the **cost is {metrics.sex_equality_cost}**."
            )
            parts.graph(
                instance, result.matching, algorithm, height=400, rows=parts.rows_for(instance, *result.matching)
            )


def _capacities() -> None:
    picture, beside = st.columns(2)
    with beside:
        capacities = {
            name: column.number_input(f"Places at {name}", 0, 5, **kept(f"lesson.{name}", 2))
            for column, name in zip(st.columns(2), _CLINIC.right, strict=True)
        }
        instance = Instance.from_dict(
            _CLINIC.to_dict() | {"capacities": capacities, "sides": ["residents", "hospitals"]}
        )
        result = trial(instance, Settings(iterations=50))
        parts.lists(instance)
        empty = counted(result.metrics.unfilled_places, "place")
        st.info(f"**{result.size} of {len(instance.left)}** residents are placed, with {empty} left empty.")
    with picture:
        parts.graph(instance, result.matching, "seats", height=400)


@dataclass(frozen=True)
class Lesson:
    title: str
    text: str
    show: Callable[[], None]


LESSONS = {
    "blocking-pairs": Lesson(
        "Blocking pairs",
        "Two people **block** a matching if both would strictly rather be together: each is free, or prefers the "
        "other to their partner. Being tied is not enough. A matching with no blocking pair is **weakly stable**. "
        "Build one by clicking lines.",
        _blocking_pairs,
    ),
    "gale-shapley": Lesson(
        "Gale-Shapley",
        "One side **proposes**, each working down their list. The other side holds its best offer so far and drops "
        "it for a better one. The result is always stable. Step through with the arrow keys, then change who proposes.",
        _gale_shapley,
    ),
    "ties": Lesson(
        "Ties",
        "Gale-Shapley needs strict lists, so each tie must be put in some order. Every order gives a weakly stable "
        "matching, but **not all of the same size**, and finding the best order is NP-hard. Flip the two ties.",
        _ties,
    ),
    "adjustment": Lesson(
        "The adjustment",
        "A free agent may have lost someone only by the order of a tie. An **adjustment** moves that agent to the "
        "front of the tie. The two now block and pair up, and whoever is displaced looks elsewhere, perhaps finding "
        "someone who was free. Play TBLS's part.",
        _adjustment,
    ),
    "disruption": Lesson(
        "Disruption",
        "Sometimes no free agent is tied with anyone's partner, yet a larger stable matching exists. A **disruption** "
        "reshuffles the ties of a few random agents, which can open a way out. Play the search without, then with.",
        _disruption,
    ),
    "fairness": Lesson(
        "Fairness",
        "Add up the ranks that each side gives its partners. The gap between the two sums is the **sex-equality "
        "cost**, and the side with the lower sum is favoured. TBLS-E lets both sides propose, and makes the "
        "adjustments that displace someone on the favoured side.",
        _fairness,
    ),
    "capacities": Lesson(
        "Capacities",
        "A hospital takes residents up to its **capacity**. While it has a free place it takes anyone on its list; "
        "once full, it takes someone only by dropping its last choice. Places can stay empty while residents go "
        "without. Change the capacities.",
        _capacities,
    ),
}
