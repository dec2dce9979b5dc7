"""The lesson on ties: the class puts each one in order, and then sees what all the orders can give."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import streamlit as st

from tbls_core.explain.enumeration import TooManyError, stable_pairs
from tbls_core.explain.pairs import couple
from tbls_core.files.samples import load_sample
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, in_a_tie
from tbls_core.model.words import counted
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_ui.learn import parts
from tbls_ui.learn.own_example import example, some_ties
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import kept, visit

_VOTES_WITHOUT_SCROLLING = 3
_ALL_DRAWN_UP_TO = 4  # stable matchings
_EFFORT = 400_000  # pairs examined in listing them: about a second


class _Outcomes(NamedTuple):
    by_size: dict[int, list[Ints]]
    is_complete: bool


def show() -> None:
    instance = example(load_sample("table-1"), some_ties)
    picture, beside, for_lists = parts.panes(instance)
    with beside:
        voted = _vote(instance)
    result = parts.trial(instance, Settings("gs"), (HandMove(0, voted),))
    order = result.trace.tie_breaking_at(0)
    with for_lists:
        parts.lists(instance, order)
    with beside:
        question = "With the ties in this order, how many pairs will there be?"
        if shown := parts.revealed(f"ties.{instance.fingerprint}.{hash(voted)}", question):
            st.info(f"With the ties in this order, Gale-Shapley makes **{counted(result.size, 'pair')}**.")
    with picture:
        parts.graph(instance, result.matching if shown else parts.NO_PAIRS, "flipped", order=order)
    if parts.revealed(f"ties.{instance.fingerprint}", "What can all the orders give?", "Show every outcome"):
        _show_outcomes(instance, result.matching if shown else None)


def _vote(instance: Instance) -> tuple[int, ...]:
    """All the tied entries in order: in each tie the one that was chosen, and then the rest as they were written."""
    lists, order = instance.lists, []
    ties = np.unique(lists.tie_start[in_a_tie(lists)]).tolist()
    scrolls = len(ties) > _VOTES_WITHOUT_SCROLLING
    if scrolls:
        st.caption(f"There are {len(ties)} ties. Scroll down this box for the rest.")
    with st.container(height=230 if scrolls else "content", border=scrolls):
        for tie in ties:
            entries = range(tie, lists.tie_end[tie])
            first = st.radio(
                literal(f"Who goes first in the tie of {couple(instance, tie)[0]}?"),
                entries,
                format_func=lambda entry: literal(couple(instance, entry)[1]),
                horizontal=True,
                **kept(f"lesson.tie{tie}.{instance.fingerprint}", tie),
            )
            order += [first, *(entry for entry in entries if entry != first)]
    return tuple(order)


def _show_outcomes(instance: Instance, yours: Ints | None) -> None:
    if instance.has_left_capacities:
        many = literal(instance.sides[0].many)
        st.info(f"All the outcomes can be listed only if the {many} take one partner each. Try other orders above.")
        return
    by_size, is_complete = visit().remember("outcomes of ties", instance, lambda: _outcomes(instance))
    total = sum(map(len, by_size.values()))
    words = _in_words(total, len(by_size), is_complete)
    if is_complete and total <= _ALL_DRAWN_UP_TO:
        st.markdown(words)
        drawn = [(counted(size, "pair"), matching) for size, matchings in by_size.items() for matching in matchings]
    else:
        st.markdown(f"{words} Here is one of each size." if total else words)
        drawn = [
            (f"{counted(size, 'pair')}, in {counted(len(matchings), 'matching')}", _yours_or_first(matchings, yours))
            for size, matchings in by_size.items()
        ]
    # Long names need the width of half the page.
    across = _ALL_DRAWN_UP_TO if max(map(len, instance.names)) <= 6 else 2
    for at, (caption, matching) in enumerate(drawn):
        if at % across == 0:
            columns = st.columns(across)
        with columns[at % across]:
            is_yours = yours is not None and np.array_equal(matching, yours)
            st.markdown(f"**{caption}: yours**" if is_yours else caption)
            parts.graph(instance, matching, f"stable{at}", height=250)


def _outcomes(instance: Instance) -> _Outcomes:
    by_size, is_complete = defaultdict(list), True
    try:
        for matching in stable_pairs(instance, effort=_EFFORT):
            by_size[len(matching)].append(matching)
    except TooManyError:
        is_complete = False
    return _Outcomes(dict(sorted(by_size.items())), is_complete)


def _yours_or_first(matchings: list[Ints], yours: Ints | None) -> Ints:
    return next((each for each in matchings if yours is not None and np.array_equal(each, yours)), matchings[0])


def _in_words(total: int, sizes: int, is_complete: bool) -> str:
    if not is_complete:
        found = f"The first {total:,} were found, and others may have other sizes. " if total else ""
        return f"**Listing every weakly stable matching would take too long.** {found}Finding the largest is NP-hard."
    if total == 1:
        return "**There is only one weakly stable matching.** In this example, the order of the ties changes nothing."
    if sizes == 1:
        return f"**All {total:,} weakly stable matchings have the same size here.** In other examples the sizes differ."
    return f"**All {total:,} weakly stable matchings.** Their sizes differ, and finding the largest is NP-hard."
