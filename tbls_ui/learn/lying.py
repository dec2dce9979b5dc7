"""The lesson on lying: the visitor edits one agent's list, and sees whether that agent gains."""

import numpy as np
import streamlit as st

from tbls_core.files import read_instance
from tbls_core.model.instance import Instance
from tbls_core.teaching.lying import best_by_lying, honest_matching, is_better, matching_after_lie, partner_and_choice
from tbls_core.teaching.trials import partner_entry
from tbls_ui.learn import parts
from tbls_ui.learn.classic import OPPOSED_SIDES
from tbls_ui.learn.own_example import CLASSIC_NEEDS, choose_example
from tbls_ui.shell.markup import literal, table_html
from tbls_ui.shell.session import kept

_ALGORITHM_LABELS = {"gs": "Gale-Shapley", "best": "Size first, on an example with a tie"}
# When size comes first, m1 gains here by listing w1 alone.
_SIZE_FIRST_EXAMPLE = read_instance("m1: w1 w2\nm2: w1 w4 w3\nm3: w4\n\nw1: (m1 m2)\nw2: m1\nw3: m2\nw4: m3 m2")


def show() -> None:
    """Draw the lesson."""
    algorithm = st.radio(
        "The matching is made by",
        list(_ALGORITHM_LABELS),
        format_func=lambda algorithm: _ALGORITHM_LABELS[algorithm],
        horizontal=True,
        **kept("lesson.mechanism", "gs"),
    )
    instance = choose_example(OPPOSED_SIDES, *CLASSIC_NEEDS) if algorithm == "gs" else _SIZE_FIRST_EXAMPLE
    key = f"lesson.liar.{instance.fingerprint}"
    panes = parts.panes(instance)
    with panes.beside:
        liar, lie = _ask_for_a_lie(instance, key)
        honest = honest_matching(instance, algorithm)
        matching = honest if lie is None else matching_after_lie(instance, liar, lie, algorithm)
        honest_entry = partner_entry(instance, honest, liar)
        if lie is None:
            name, partner = instance.called(liar), partner_and_choice(instance, honest_entry)
            st.info(literal(f"With the true list, {name} gets {partner}. Can another list do better?"))
        else:
            _show_verdict(instance, liar, honest_entry, partner_entry(instance, matching, liar))
    with panes.lists:
        parts.lists(instance)
    with panes.picture:
        marks = {"added": np.setdiff1d(matching, honest).tolist(), "removed": np.setdiff1d(honest, matching).tolist()}
        parts.graph(instance, matching, "lie", marks=marks)
    if parts.ask_then_reveal(key, "Who can gain by lying, and who cannot?"):
        if algorithm == "gs":
            _show_who_gains(instance)
        else:
            _show_that_a_proposer_gains(instance)


def _ask_for_a_lie(instance: Instance, key: str) -> tuple[int, list[str] | None]:
    """Returns the chosen agent, and the list that it hands in. The list is ``None`` while it is the true one."""
    who, which_list = st.columns([1, 3])
    liar = who.selectbox("Who lies", range(len(instance.names)), format_func=instance.called, **kept(key, 0))
    true_list = [name for tie in instance.ties(liar) for name in tie]
    stated = which_list.multiselect(
        "The list handed in, best first",
        true_list,
        help="Remove names, and add them again in any order.",
        **kept(f"{key}.{liar}", true_list),
    )
    return liar, None if stated == true_list else stated


def _show_verdict(instance: Instance, liar: int, honest_entry: int, entry_after_lie: int) -> None:
    comparison = literal(
        f"{instance.called(liar)} gets {partner_and_choice(instance, entry_after_lie)}. "
        f"The true list would give {partner_and_choice(instance, honest_entry)}."
    )
    if is_better(instance, entry_after_lie, honest_entry):
        st.success(f"**The lie pays.** {comparison}")
    elif is_better(instance, honest_entry, entry_after_lie):
        st.warning(f"**The lie backfires.** {comparison}")
    else:
        st.warning(f"**No gain.** {comparison}")


def _show_who_gains(instance: Instance) -> None:
    """The lesson's answer under Gale-Shapley."""
    honest = honest_matching(instance)
    rows = []
    for agent in range(len(instance.names)):
        honest_entry, best_entry = partner_entry(instance, honest, agent), best_by_lying(instance, agent)
        gains = is_better(instance, best_entry, honest_entry)
        by_lying = partner_and_choice(instance, best_entry) if gains else "no better"
        rows.append((instance.called(agent), partner_and_choice(instance, honest_entry), by_lying))
    st.html(table_html(("Who", "With the truth", "At best, by lying"), rows))
    st.markdown(
        "A proposer never gains by lying. A receiver who has more than one stable partner gains by cutting the list "
        "short. Each refusal sends a proposer on to displace another, until a better offer comes back to the liar."
    )


def _show_that_a_proposer_gains(instance: Instance) -> None:
    """The lesson's answer when size comes first."""
    liar = 0
    first_choice = instance.ties(liar)[0]
    honest_entry = partner_entry(instance, honest_matching(instance, "best"), liar)
    entry_after_lie = partner_entry(instance, matching_after_lie(instance, liar, first_choice, "best"), liar)
    st.info(
        f"Now a proposer can gain too. {instance.names[liar]} gets {partner_and_choice(instance, honest_entry)} with "
        f"the truth, and **{partner_and_choice(instance, entry_after_lie)}** by listing {first_choice[0]} alone. "
        "When size comes first, a tie goes to whoever would otherwise be left out, so a short list can pay."
    )
