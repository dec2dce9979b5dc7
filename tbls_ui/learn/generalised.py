"""The lessons that go beyond the classic theory: capacities, and the three kinds of stability."""

from itertools import islice

import streamlit as st

from tbls_core.explain.enumeration import stable_pairs
from tbls_core.files import read_instance
from tbls_core.model.checker import KINDS
from tbls_core.model.instance import Instance
from tbls_core.model.words import counted
from tbls_core.runs.settings import Settings
from tbls_core.teaching.theory_exercises import blockers, judged
from tbls_ui.learn import parts
from tbls_ui.learn.own_example import example, one_partner_on_the_left, some_ties
from tbls_ui.learn.parts import trial
from tbls_ui.shell.markup import bullets
from tbls_ui.shell.session import kept

_CLINIC = read_instance(
    "r1: North South\nr2: North\nr3: North South\nr4: South North\nr5: North\n\n"
    "North 2: r4 (r1 r2) r3 r5\nSouth 2: r1 r3 r4"
)
_THREE_KINDS = read_instance("m1: w3 w2\nm2: w2 (w1 w3)\nm3: w1 w2 w3\n\nw1: m2 m3\nw2: m3 m1 m2\nw3: (m1 m2 m3)")
_MOST_JUDGED = 30  # stable matchings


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
    instance = example(_THREE_KINDS, some_ties, one_partner_on_the_left)
    stable = list(islice(stable_pairs(instance), _MOST_JUDGED))
    key = f"lesson.kinds.{instance.fingerprint}"
    at = parts.stepper(key, len(stable), "Weakly stable matching")
    matching = stable[at]
    picture, beside, for_lists = parts.panes(instance)
    with for_lists:
        parts.lists(instance)
    with beside:
        marked: list[int] = []
        if parts.revealed(f"{key}.{at}", "Is this matching strongly stable too? Is it super-stable?"):
            st.info(bullets([judged(instance, matching, kind) for kind in KINDS]))
            marked = blockers(instance, matching, "super")
    with picture:
        parts.graph(instance, matching, "kinds", marks={"blocking": marked})
