"""The lessons on the classic theory: blocking pairs, Gale-Shapley, why it works, and the lattice."""

from typing import Any

import numpy as np
import streamlit as st

from tbls_core.explain.enumeration import stable_pairs
from tbls_core.explain.pairs import both_attitudes, held_by, pair_names
from tbls_core.files import read_instance
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints
from tbls_core.model.words import SIDES, counted, joined
from tbls_core.runs.settings import Settings
from tbls_core.teaching.arguments import ARGUMENTS
from tbls_core.teaching.trials import blocking_pairs
from tbls_ui.learn import parts
from tbls_ui.learn.own_example import CLASSIC_NEEDS, choose_example
from tbls_ui.shell.markup import bullets, literal, table_html
from tbls_ui.shell.session import kept

_THREE_COUPLES = read_instance("m1: w1 w2 w3\nm2: w1 (w2 w3)\nm3: w2 w1\n\nw1: m3 m2 m1\nw2: (m1 m2) m3\nw3: m1 m2")
# It matters here which side proposes.
OPPOSED_SIDES = read_instance("m1: w1 w2 w3\nm2: w1 w3 w2\nm3: w3 w2 w1\n\nw1: m3 m2 m1\nw2: m2 m3 m1\nw3: m1 m2 m3")
_FOUR_COUPLES = read_instance(
    "m1: w1 w2 w3 w4\nm2: w1 w3 w2 w4\nm3: w2 w1 w4 w3\nm4: w2 w3 w4 w1\n\n"
    "w1: m3 m2 m1 m4\nw2: m1 m4 m3 m2\nw3: m4 m2 m1 m3\nw4: m2 m3 m4 m1"
)
# Its lattice has the shape of a diamond, and m5 and w5 are left out of every stable matching.
_DIAMOND = read_instance(
    "m1: w1 w2\nm2: w2 w1 w5\nm3: w3 w4 w5\nm4: w4 w1 w3\nm5: w1 w3\n\n"
    "w1: m2 m1 m5 m4\nw2: m1 m2\nw3: m4 m3 m5\nw4: m3 m4\nw5: m2 m3"
)
_MAX_PAIRS_EXPLAINED = 8  # more blocking pairs than this would not fit beside the graph


def build_a_matching() -> None:
    """The lesson on blocking pairs: the visitor clicks pairs in a graph, and is told which pairs block."""
    instance = choose_example(_THREE_COUPLES)
    chosen: set[int] = st.session_state.setdefault(f"lesson.pairs.{instance.fingerprint}", set())

    def on_pick(command: dict[str, Any]) -> None:
        pair = command.get("pair")
        if isinstance(pair, int) and 0 <= pair < instance.lists.pair_count:
            _toggle_pair(instance, chosen, pair)

    matching = np.array(sorted(chosen), dtype=np.int64)
    blocking = blocking_pairs(instance, matching)
    panes = parts.panes(instance)
    with panes.picture:
        parts.graph(instance, matching, "build", on_pick=on_pick, marks={"blocking": blocking if chosen else []})
    with panes.lists:
        parts.lists(instance)
    with panes.beside:
        if not chosen:
            st.info(f"Nobody is matched, so {_every_pair_blocks(instance)}. Click a line to match its two ends.")
        elif blocking:
            reasons = _why_they_block(instance, matching, blocking)
            st.warning(f"**Not stable:** {counted(len(blocking), 'blocking pair')}.\n\n{bullets(reasons)}")
        else:
            st.success(f"**Stable.** No pair blocks {literal(pair_names(instance, matching))}.")
        st.button("Start again", on_click=chosen.clear, disabled=not chosen)


def _toggle_pair(instance: Instance, matching: set[int], pair: int) -> None:
    """Remove the pair from the matching if it is there, and otherwise add it.

    An agent who is full gives up their worst partner to make room. If either agent has capacity 0, nothing happens.
    """
    lists = instance.lists
    agents = (int(lists.owner[pair]), int(lists.other[pair]))
    if pair in matching:
        matching.remove(pair)
    elif all(lists.capacity[agent] > 0 for agent in agents):
        for agent in agents:
            held = held_by(instance, list(matching), agent)
            if len(held) == lists.capacity[agent]:
                worst_entry = held[-1]
                worst_pair = min(worst_entry, int(lists.twin[worst_entry]))  # a pair is the lower of its two entries
                matching.remove(worst_pair)
        matching.add(pair)


def _every_pair_blocks(instance: Instance) -> str:
    closed = [instance.called(agent) for agent in np.flatnonzero(instance.lists.capacity == 0).tolist()]
    if not closed:
        return "every acceptable pair blocks"
    return f"every acceptable pair blocks, except those with {literal(joined(closed))} (no places)"


def _why_they_block(instance: Instance, matching: Ints, blocking: list[int]) -> list[str]:
    reasons = [
        f"{pair_names(instance, [pair])}: {both_attitudes(instance, matching, pair)}."
        for pair in blocking[:_MAX_PAIRS_EXPLAINED]
    ]
    if len(blocking) > _MAX_PAIRS_EXPLAINED:
        reasons.append(f"The graph shows {len(blocking) - _MAX_PAIRS_EXPLAINED} more.")
    return reasons


def gale_shapley() -> None:
    """The lesson that plays Gale-Shapley proposal by proposal, with either side proposing."""
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    with toolbar:
        instance = choose_example(OPPOSED_SIDES, *CLASSIC_NEEDS)
    results = {side: parts.trial(instance, Settings("gs", proposing=side)) for side in SIDES}
    labels = {side: f"The {words.many} propose" for side, words in zip(SIDES, instance.sides, strict=True)}
    proposing = toolbar.radio(
        "Who proposes",
        SIDES,
        format_func=lambda side: literal(labels[side]),
        horizontal=True,
        label_visibility="collapsed",
        **kept("lesson.side", "left"),
    )
    parts.player(results[proposing], "steps")
    if not parts.ask_then_reveal("gale-shapley", "Does it matter which side proposes?"):
        return
    headings = ["Who proposes", "Matching", *(f"Rank sum, {side.many}" for side in instance.sides)]
    rows = []
    for side, result in results.items():
        rank_sums = (result.metrics.left_rank_sum, result.metrics.right_rank_sum)
        rows.append((labels[side], pair_names(instance, result.matching), *rank_sums))
    st.html(table_html(headings, rows))
    st.markdown(
        "A lower rank sum is better. The side that proposes gets its best stable matching, "
        "and the other side gets its worst."
    )


def why_it_works() -> None:
    """The lesson that steps through the argument for one claim about Gale-Shapley."""
    instance = choose_example(_FOUR_COUPLES, *CLASSIC_NEEDS)
    claims = list(ARGUMENTS)
    claim = st.radio("The claim", claims, horizontal=True, **kept("lesson.claim", claims[0]))
    steps = ARGUMENTS[claim](instance)
    step = steps[parts.stepper(f"{claim}.{instance.fingerprint}", len(steps))]
    st.info(literal(step.text))
    picture, beside = st.columns(2)
    with picture:
        parts.graph(instance, np.array(step.matching, dtype=np.int64), "argument", marks=step.marks)
    with beside:
        parts.lists(instance, struck=step.struck)


def lattice() -> None:
    """The lesson that shows all the stable matchings, and that the same agents are left out of each."""
    instance = choose_example(_DIAMOND, *CLASSIC_NEEDS)
    parts.player(parts.trial(instance, Settings("gs")), "all", "steps")
    question = "Who is left out of each stable matching? Could another one let them in?"
    if not parts.ask_then_reveal(f"lattice.{instance.fingerprint}", question):
        return
    lists, matching = instance.lists, next(stable_pairs(instance))
    matched = {*lists.owner[matching].tolist(), *lists.other[matching].tolist()}
    left_out = [instance.called(agent) for agent in range(len(instance.names)) if agent not in matched]
    names = joined(left_out) if left_out else "nobody"
    left, right = (literal(side.many) for side in instance.sides)
    st.info(
        f"**The same in all of them: {literal(names)}.** Going down the lattice, the {left} only lose, so one who is "
        f"free stays free. The {right} only gain, so one who is matched stays matched. But both sides always have the "
        "same number matched. So that number never changes, and nobody comes in or drops out."
    )
