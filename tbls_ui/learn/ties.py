"""The lesson on ties: the class votes on the order of each tie, and then sees what all the orders can give."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import streamlit as st

from tbls_core.explain.enumeration import TooManyError, stable_pairs
from tbls_core.files.samples import load_sample
from tbls_core.model.instance import Instance
from tbls_core.model.lists import Ints, in_a_tie
from tbls_core.model.words import counted
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_ui.learn import parts
from tbls_ui.learn.own_example import choose_example, some_ties
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import kept, visit

_VOTES_WITHOUT_SCROLLING = 3
_VOTING_BOX_HEIGHT = 230  # pixels, when it scrolls
_MAX_DRAWN_IN_FULL = 4  # with more stable matchings than this, only one of each size is drawn
_SHORT_NAME = 6  # characters. With longer names a graph needs half the width of the page
_EFFORT = 400_000  # how many pairs may be examined in listing the stable matchings: about a second


class _Outcomes(NamedTuple):
    """The weakly stable matchings of an example."""

    by_size: dict[int, list[Ints]]  # smallest first
    is_complete: bool  # False if the listing was given up

    @property
    def total(self) -> int:
        return sum(map(len, self.by_size.values()))


def show() -> None:
    """Draw the lesson."""
    instance = choose_example(load_sample("table-1"), some_ties)
    panes = parts.panes(instance)
    with panes.beside:
        voted_order = _vote(instance)
    # A move by hand in iteration 0 sets the tie-breaking with which Gale-Shapley starts.
    result = parts.trial(instance, Settings("gs"), (HandMove(0, voted_order),))
    order = result.trace.tie_breaking_at(0)
    with panes.lists:
        parts.lists(instance, order)
    with panes.beside:
        question = "With the ties in this order, how many pairs will there be?"
        is_revealed = parts.ask_then_reveal(f"ties.{instance.fingerprint}.{hash(voted_order)}", question)
        if is_revealed:
            st.info(f"With the ties in this order, Gale-Shapley makes **{counted(result.size, 'pair')}**.")
    with panes.picture:
        parts.graph(instance, result.matching if is_revealed else parts.NO_PAIRS, "flipped", order=order)
    question = "Which matchings can the other orders give?"
    if parts.ask_then_reveal(f"ties.{instance.fingerprint}", question, "Show every outcome"):
        _show_outcomes(instance, result.matching if is_revealed else None)


def _vote(instance: Instance) -> tuple[int, ...]:
    """Ask who goes first in each tie. Returns the tied entries: for each tie the winner, then the rest as written."""
    lists = instance.lists
    ties = np.unique(lists.tie_start[in_a_tie(lists)]).tolist()  # each tie is known by its first entry
    scrolls = len(ties) > _VOTES_WITHOUT_SCROLLING
    if scrolls:
        st.caption(f"There are {len(ties)} ties. Scroll down this box for the rest.")
    order = []
    with st.container(height=_VOTING_BOX_HEIGHT if scrolls else "content", border=scrolls):
        for tie in ties:
            entries = range(tie, lists.tie_end[tie])
            winner = st.radio(
                literal(f"Who goes first in the tie of {instance.called(lists.owner[tie])}?"),
                entries,
                format_func=lambda entry: literal(instance.called(int(lists.other[entry]))),
                horizontal=True,
                **kept(f"lesson.tie{tie}.{instance.fingerprint}", tie),
            )
            order += [winner, *(entry for entry in entries if entry != winner)]
    return tuple(order)


def _show_outcomes(instance: Instance, voted_matching: Ints | None) -> None:
    """Draw every weakly stable matching or, if there are many, one of each size. ``voted_matching`` is pointed out."""
    if instance.has_left_capacities:
        left = literal(instance.sides[0].many)
        st.info(f"All the outcomes can be listed only if the {left} take one partner each. Try other orders above.")
        return

    def is_voted(matching: Ints) -> bool:
        return voted_matching is not None and np.array_equal(matching, voted_matching)

    outcomes = visit().remember("outcomes of ties", instance, lambda: _list_outcomes(instance))
    summary = _summary_of(outcomes)
    captioned = []
    if outcomes.is_complete and outcomes.total <= _MAX_DRAWN_IN_FULL:
        st.markdown(summary)
        for size, matchings in outcomes.by_size.items():
            captioned += [(counted(size, "pair"), matching) for matching in matchings]
    else:
        st.markdown(f"{summary} Here is one of each size." if outcomes.total else summary)
        for size, matchings in outcomes.by_size.items():
            example = next(filter(is_voted, matchings), matchings[0])
            captioned.append((f"{counted(size, 'pair')}, in {counted(len(matchings), 'matching')}", example))

    per_row = _MAX_DRAWN_IN_FULL if max(map(len, instance.names)) <= _SHORT_NAME else 2
    for position, (caption, matching) in enumerate(captioned):
        if position % per_row == 0:
            columns = st.columns(per_row)
        with columns[position % per_row]:
            st.markdown(f"**{caption}: yours**" if is_voted(matching) else caption)
            parts.graph(instance, matching, f"stable{position}", height=250)


def _list_outcomes(instance: Instance) -> _Outcomes:
    by_size = defaultdict(list)
    is_complete = True
    try:
        for matching in stable_pairs(instance, effort=_EFFORT):
            by_size[len(matching)].append(matching)
    except TooManyError:
        is_complete = False
    return _Outcomes(dict(sorted(by_size.items())), is_complete)


def _summary_of(outcomes: _Outcomes) -> str:
    total = outcomes.total
    if not outcomes.is_complete:
        so_far = f"The first {total:,} were found, and others may have other sizes. " if total else ""
        return f"**Listing every weakly stable matching would take too long.** {so_far}Finding the largest is NP-hard."
    if total == 1:
        return "**There is only one weakly stable matching.** In this example, the order of the ties changes nothing."
    if len(outcomes.by_size) == 1:
        return f"**All {total:,} weakly stable matchings have the same size here.** In other examples the sizes differ."
    return f"**All {total:,} weakly stable matchings.** Their sizes differ, and finding the largest is NP-hard."
