"""The lessons of the classic theory, in which no list need have a tie."""

from typing import Any

import numpy as np
import streamlit as st

from tbls_core.explain.enumeration import stable_pairs
from tbls_core.explain.pairs import both_attitudes, held_by, pair_names
from tbls_core.files import read_instance
from tbls_core.model.instance import Instance
from tbls_core.model.words import SIDES, counted, joined
from tbls_core.runs.settings import Settings
from tbls_core.teaching.arguments import ARGUMENTS
from tbls_core.teaching.lying import best_by_lying, in_words, is_better, outcome, share_of
from tbls_core.teaching.trials import blocking_pairs
from tbls_ui.learn import parts
from tbls_ui.learn.own_example import example, no_ties, one_partner_each
from tbls_ui.learn.parts import trial
from tbls_ui.shell.markup import bullets, literal, table_html
from tbls_ui.shell.session import kept

_THREE_COUPLES = read_instance("m1: w1 w2 w3\nm2: w1 (w2 w3)\nm3: w2 w1\n\nw1: m3 m2 m1\nw2: (m1 m2) m3\nw3: m1 m2")
_OPPOSED = read_instance("m1: w1 w2 w3\nm2: w1 w3 w2\nm3: w3 w2 w1\n\nw1: m3 m2 m1\nw2: m2 m3 m1\nw3: m1 m2 m3")
_FOUR_COUPLES = read_instance(
    "m1: w1 w2 w3 w4\nm2: w1 w3 w2 w4\nm3: w2 w1 w4 w3\nm4: w2 w3 w4 w1\n\n"
    "w1: m3 m2 m1 m4\nw2: m1 m4 m3 m2\nw3: m4 m2 m1 m3\nw4: m2 m3 m4 m1"
)
_DIAMOND = read_instance(
    "m1: w1 w2\nm2: w2 w1 w5\nm3: w3 w4 w5\nm4: w4 w1 w3\nm5: w1 w3\n\n"
    "w1: m2 m1 m5 m4\nw2: m1 m2\nw3: m4 m3 m5\nw4: m3 m4\nw5: m2 m3"
)
_ROOM_TO_LIE = read_instance("m1: w1 w2\nm2: w1 w4 w3\nm3: w4\n\nw1: (m1 m2)\nw2: m1\nw3: m2\nw4: m3 m2")
_MECHANISMS = {"gs": "Gale-Shapley", "best": "Size first, on an example with a tie"}
_CLASSIC = (no_ties, one_partner_each)  # what the theory needs of an example
_MOST_EXPLAINED = 8  # blocking pairs


def building() -> None:
    instance = example(_THREE_COUPLES)
    chosen: set[int] = st.session_state.setdefault(f"lesson.pairs.{instance.fingerprint}", set())

    def pick(command: dict[str, Any]) -> None:
        pair = command.get("pair")
        if isinstance(pair, int) and 0 <= pair < instance.lists.pair_count:
            _toggle_pair(instance, chosen, pair)

    matching = np.array(sorted(chosen), dtype=np.int64)
    blocking = blocking_pairs(instance, matching)
    picture, beside, for_lists = parts.panes(instance)
    with picture:
        parts.graph(instance, matching, "build", on_pick=pick, marks={"blocking": blocking if chosen else []})
    with for_lists:
        parts.lists(instance)
    with beside:
        if not chosen:
            st.info(f"Nobody is matched, so {_all_block(instance)}. Click a line to match its two ends.")
        elif blocking:
            reasons = [
                f"{pair_names(instance, [pair])}: {both_attitudes(instance, matching, pair)}."
                for pair in blocking[:_MOST_EXPLAINED]
            ]
            if len(blocking) > _MOST_EXPLAINED:
                reasons.append(f"The graph shows {len(blocking) - _MOST_EXPLAINED} more.")
            st.warning(f"**Not stable:** {counted(len(blocking), 'blocking pair')}.\n\n{bullets(reasons)}")
        else:
            st.success(f"**Stable.** No pair blocks {literal(pair_names(instance, matching))}.")
        st.button("Start again", on_click=chosen.clear, disabled=not chosen)


def _toggle_pair(instance: Instance, matching: set[int], pair: int) -> None:
    """Part the pair or make it. An agent who is full gives up their worst partner, and one with no places refuses."""
    lists = instance.lists
    ends = (int(lists.owner[pair]), int(lists.other[pair]))
    if pair in matching:
        matching.remove(pair)
    elif all(lists.capacity[agent] for agent in ends):
        for agent in ends:
            held = held_by(instance, list(matching), agent)
            if len(held) == lists.capacity[agent]:
                matching.remove(min(held[-1], int(lists.twin[held[-1]])))
        matching.add(pair)


def _all_block(instance: Instance) -> str:
    closed = [instance.called(agent) for agent in np.flatnonzero(instance.lists.capacity == 0).tolist()]
    exception = f", but for those of {literal(joined(closed))}, with no places" if closed else ""
    return f"every acceptable pair blocks{exception}"


def gale_shapley() -> None:
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        instance = example(_OPPOSED, *_CLASSIC)
    results = {side: trial(instance, Settings("gs", proposing=side)) for side in SIDES}
    labels = {side: f"The {words.many} propose" for side, words in zip(SIDES, instance.sides, strict=True)}
    side = bar.radio(
        "Who proposes",
        SIDES,
        format_func=lambda side: literal(labels[side]),
        horizontal=True,
        label_visibility="collapsed",
        **kept("lesson.side", "left"),
    )
    parts.player(results[side], "steps")
    if not parts.revealed("gale-shapley", "Does it matter which side proposes?"):
        return
    rows = [
        (labels[side], pair_names(instance, each.matching), each.metrics.left_rank_sum, each.metrics.right_rank_sum)
        for side, each in results.items()
    ]
    st.html(table_html(["Who proposes", "Matching", *(f"Rank sum, {side.many}" for side in instance.sides)], rows))
    st.markdown("Lower is better. The side that proposes gets its best stable matching, and the other side its worst.")


def why_it_works() -> None:
    instance = example(_FOUR_COUPLES, *_CLASSIC)
    claim = st.radio("The claim", list(ARGUMENTS), horizontal=True, **kept("lesson.claim", next(iter(ARGUMENTS))))
    steps = ARGUMENTS[claim](instance)
    at = parts.stepper(f"{claim}.{instance.fingerprint}", len(steps))
    step = steps[at]
    st.info(literal(step.text))
    picture, beside = st.columns(2)
    with picture:
        parts.graph(instance, np.array(step.matching, dtype=np.int64), "argument", marks=step.marks)
    with beside:
        parts.lists(instance, struck=step.struck)


def lattice() -> None:
    instance = example(_DIAMOND, *_CLASSIC)
    parts.player(trial(instance, Settings("gs")), "all", "steps")
    if parts.revealed(f"lattice.{instance.fingerprint}", "Who is left out of each of them? Could anyone be let in?"):
        lists, matching = instance.lists, next(stable_pairs(instance))
        matched = {*lists.owner[matching].tolist(), *lists.other[matching].tolist()}
        out = joined(
            [instance.called(agent) for agent in range(len(instance.names)) if agent not in matched] or ["nobody"]
        )
        left, right = (literal(side.many) for side in instance.sides)
        st.info(
            f"**The same in all of them: {literal(out)}.** Going down the lattice, the {left} only lose, so no more of "
            f"them are matched than at the top. The {right} only gain, so no fewer of them are. But the two sides "
            "have the same number matched. So it never changes, and nobody comes in or drops out."
        )


def lying() -> None:
    algorithm = st.radio(
        "The matching is made by",
        list(_MECHANISMS),
        format_func=_MECHANISMS.__getitem__,
        horizontal=True,
        **kept("lesson.mechanism", "gs"),
    )
    instance = example(_OPPOSED, *_CLASSIC) if algorithm == "gs" else _ROOM_TO_LIE
    key = f"lesson.liar.{instance.fingerprint}"
    picture, beside, for_lists = parts.panes(instance)
    with beside:
        who, what = st.columns([1, 3])
        agent = who.selectbox("Who lies", range(len(instance.names)), format_func=instance.called, **kept(key, 0))
        true = [name for tie in instance.ties(agent) for name in tie]
        hint = "Remove names, and add them again in any order."
        stated = what.multiselect("The list handed in, best first", true, help=hint, **kept(f"{key}.{agent}", true))
        honest, found = (
            outcome(instance, agent, each, algorithm) for each in (None, None if stated == true else stated)
        )
        had, has = (share_of(instance, matching, agent) for matching in (honest, found))
        name = instance.called(agent)
        if stated == true:
            st.info(literal(f"With the true list, {name} gets {in_words(instance, had)}. Can another list do better?"))
        else:
            gains, loses = is_better(instance, has, had), is_better(instance, had, has)
            verdict = "**The lie pays.**" if gains else "**The lie backfires.**" if loses else "**No gain.**"
            told = literal(f"{name} gets {in_words(instance, has)}, and with the truth {in_words(instance, had)}.")
            (st.success if gains else st.warning)(f"{verdict} {told}")
    with for_lists:
        parts.lists(instance)
    with picture:
        marks = {"added": np.setdiff1d(found, honest).tolist(), "removed": np.setdiff1d(honest, found).tolist()}
        parts.graph(instance, found, "lie", marks=marks)
    if parts.revealed(key, "Who can gain by lying, and who cannot?"):
        (_who_gains if algorithm == "gs" else _size_first)(instance)


def _who_gains(instance: Instance) -> None:
    honest, rows = outcome(instance, 0, None), []
    for agent in range(len(instance.names)):
        has, best = share_of(instance, honest, agent), best_by_lying(instance, agent)
        gain = in_words(instance, best) if is_better(instance, best, has) else "no better"
        rows.append((instance.called(agent), in_words(instance, has), gain))
    st.html(table_html(("Who", "With the truth", "At best, by lying"), rows))
    st.markdown(
        "A proposer never gains by lying. A receiver who has more than one stable partner gains by cutting the list "
        "short: each refusal sends someone on to displace another, until a better offer comes back."
    )


def _size_first(instance: Instance) -> None:
    first = instance.ties(0)[0]
    had, has = (in_words(instance, share_of(instance, outcome(instance, 0, each, "best"), 0)) for each in (None, first))
    st.info(
        f"Now a proposer can gain too. {instance.names[0]} gets {had} with the truth, and **{has}** by listing "
        f"{first[0]} alone. When size comes first, a tie goes to whoever would otherwise be left out, so a short "
        "list can pay."
    )
