"""Offering the visitor's own example in place of a lesson's, or saying why it does not suit."""

from collections.abc import Callable

import streamlit as st

from tbls_core.model.instance import Instance
from tbls_core.model.words import counted
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import kept, visit

# What a lesson asks of an example. It returns why the example falls short, or None if it does not.
Need = Callable[[Instance], str | None]

MOST_AGENTS = 12  # on either side


def example(usual: Instance, *needs: Need) -> Instance:
    """The lesson's usual example or, if the visitor has one that meets the needs and asks for it, theirs."""
    own = visit().own
    if own is None:
        return usual
    reasons = (need(own) for need in (_few_agents, _some_pairs, _no_rules, *needs))
    if reason := next(filter(None, reasons), None):
        st.caption(literal(f"Your own example does not suit this lesson: {reason}."))
        return usual
    return own if st.toggle("Use my own example", **kept("lesson.own", False)) else usual


def _few_agents(instance: Instance) -> str | None:
    for side, names in zip(instance.sides, (instance.left, instance.right), strict=True):
        if len(names) > MOST_AGENTS:
            return f"it has {side.count(len(names))}, and a lesson has room for {MOST_AGENTS} a side"
    return None


def _some_pairs(instance: Instance) -> str | None:
    return None if instance.largest_matching_size else "no pair can be made in it"


def _no_rules(instance: Instance) -> str | None:
    """Minimums that are only reported, and limits that cannot be reached, change nothing."""
    rules = instance.rules
    kinds = {
        "fixed pairs": rules and rules.fixed,
        "barred pairs": rules and rules.all_barred(),
        "supervisors' limits": instance.limits,
        "enforced minimums": instance.minimums,
    }
    kind = next((kind for kind, present in kinds.items() if present), None)
    return kind and f"it has {kind}, and a lesson explains everything by the lists alone"


def some_ties(instance: Instance) -> str | None:
    return None if instance.has_ties else "it has no ties, which are what the lesson is about"


def no_ties(instance: Instance) -> str | None:
    return "it has ties, and the classic theory is about strict lists" if instance.has_ties else None


def one_partner_each(instance: Instance) -> str | None:
    return _other_capacity(instance, range(len(instance.names)), "everyone takes one")


def one_partner_on_the_left(instance: Instance) -> str | None:
    return _other_capacity(instance, range(len(instance.left)), f"the {instance.sides[0].many} take one each")


def _other_capacity(instance: Instance, agents: range, rule: str) -> str | None:
    for agent in agents:
        if (capacity := int(instance.lists.capacity[agent])) != 1:
            return f"{instance.called(agent)} takes {counted(capacity, 'partner')}, and here {rule}"
    return None


def preferences_on_both_sides(instance: Instance) -> str | None:
    for side, has_preferences in zip(instance.sides, instance.has_preferences, strict=True):
        if not has_preferences:
            return f"the {side.many} have no preferences, so there is nothing to balance"
    return None
