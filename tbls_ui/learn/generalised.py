"""The lessons that go beyond the classic theory: capacities, and the three kinds of stability."""

from itertools import islice

import streamlit as st

from tbls_core.explain.enumeration import stable_pairs
from tbls_core.files import read_instance
from tbls_core.model.checker import KINDS
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted
from tbls_core.runs.result import Result
from tbls_core.runs.settings import Settings
from tbls_core.teaching.theory_exercises import explain_stability
from tbls_core.teaching.trials import blocking_pairs
from tbls_ui.learn import parts
from tbls_ui.learn.own_example import choose_example, one_partner_on_the_left, some_ties
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.session import kept

_CLINIC = read_instance(
    "r1: North South\nr2: North\nr3: North South\nr4: South North\nr5: North\n\n"
    "North 2: r4 (r1 r2) r3 r5\nSouth 2: r1 r3 r4"
)
# It has three stable matchings: one is only weakly stable, one is strongly stable, and one is super-stable.
_THREE_KINDS = read_instance("m1: w3 w2\nm2: w2 (w1 w3)\nm3: w1 w2 w3\n\nw1: m2 m3\nw2: m3 m1 m2\nw3: (m1 m2 m3)")
_MAX_MATCHINGS_SHOWN = 30  # a visitor's own example may have millions


def capacities() -> None:
    """The lesson in which the visitor changes the capacities on both sides, and predicts how many are placed."""
    picture, beside = st.columns(2)
    with beside:
        hospital_capacities = {
            name: column.number_input(f"Places at {name}", 0, len(_CLINIC.left), **kept(f"lesson.{name}", 2))
            for column, name in zip(st.columns(2), _CLINIC.right, strict=True)
        }
        resident_capacity = st.number_input(
            "Places that each resident takes", 1, len(_CLINIC.right), **kept("lesson.each", 1)
        )
        changes = {"capacities": hospital_capacities, "left_capacities": dict.fromkeys(_CLINIC.left, resident_capacity)}
        instance = Instance.from_dict(_CLINIC.to_dict() | changes | {"sides": ["residents", "hospitals"]})
        result = parts.trial(instance, Settings(iterations=50))
        parts.lists(instance)
        is_revealed = parts.ask_then_reveal(f"capacities.{changes}", "How many residents will be placed?")
        if is_revealed:
            st.info(_how_many_are_placed(result, resident_capacity))
    with picture:
        parts.graph(instance, result.matching if is_revealed else parts.NO_PAIRS, "seats", height=400)


def _how_many_are_placed(result: Result, resident_capacity: int) -> str:
    residents = len(result.instance.left)
    placed = residents - result.metrics.unmatched_left
    in_pairs = f" in {counted(result.size, 'pair')}" if resident_capacity > 1 else ""
    empty = counted(result.metrics.unfilled_places, "place")
    return f"**{placed} of {residents}** residents are placed{in_pairs}, with {empty} left empty."


def kinds_of_stability() -> None:
    """The lesson that steps through the weakly stable matchings, and judges each by the stricter kinds."""
    instance = choose_example(_THREE_KINDS, some_ties, one_partner_on_the_left)
    stable = list(islice(stable_pairs(instance), _MAX_MATCHINGS_SHOWN))
    key = f"lesson.kinds.{instance.fingerprint}"
    position = parts.stepper(key, len(stable), "Weakly stable matching")
    matching = stable[position]
    panes = parts.panes(instance)
    with panes.lists:
        parts.lists(instance)
    with panes.beside:
        blocking: list[int] = []
        if parts.ask_then_reveal(f"{key}.{position}", "Is this matching strongly stable too? Is it super-stable?"):
            st.info(bullets([explain_stability(instance, matching, kind) for kind in KINDS]))
            blocking = blocking_pairs(instance, matching, "super")
    with panes.picture:
        parts.graph(instance, matching, "kinds", marks={"blocking": blocking})
