"""Offering the visitor's own example in place of a lesson's, or saying why it does not suit."""

from collections.abc import Callable

import streamlit as st

from tbls_core.model.instance import Instance
from tbls_core.model.words import counted
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import kept, visit

# A need is one thing that a lesson asks of an example. It returns why the example falls short, or None if it is met.
Need = Callable[[Instance], str | None]

_MAX_AGENTS = 12  # on either side, so that the graph and the lists fit on a screen


def choose_example(usual: Instance, *needs: Need) -> Instance:
    """The instance for a lesson: the ``usual`` one, or the visitor's own if they switch to it.

    The switch is drawn only if the visitor has an example that meets all the ``needs``. If theirs does not, a caption
    gives the first reason.
    """
    own = visit().own
    if own is None:
        return usual
    for need in (_few_agents, _some_pairs, _no_rules, *needs):
        if reason := need(own):
            st.caption(literal(f"Your own example does not suit this lesson: {reason}."))
            return usual
    return own if st.toggle("Use my own example", **kept("lesson.own", False)) else usual


def _few_agents(instance: Instance) -> str | None:
    for side, names in zip(instance.sides, (instance.left, instance.right), strict=True):
        if len(names) > _MAX_AGENTS:
            return f"it has {side.count(len(names))}, and a lesson has room for {_MAX_AGENTS} on each side"
    return None


def _some_pairs(instance: Instance) -> str | None:
    return None if instance.largest_matching_size else "no pair can be made in it"


def _no_rules(instance: Instance) -> str | None:
    """The need for no rule that affects the matching. A minimum that is only reported is allowed, and so is a limit
    that cannot be reached.
    """
    rules = instance.rules
    if rules and rules.fixed:
        kind = "fixed pairs"
    elif rules and rules.all_barred():
        kind = "barred pairs"
    elif instance.limits:
        kind = "supervisors' limits"
    elif instance.minimums:
        kind = "enforced minimums"
    else:
        return None
    return f"it has {kind}, and a lesson explains everything by the lists alone"


def some_ties(instance: Instance) -> str | None:
    """The need for at least one tie."""
    return None if instance.has_ties else "it has no ties, and the lesson is about ties"


def no_ties(instance: Instance) -> str | None:
    """The need for strict lists."""
    return "it has ties, and the classic theory is about strict lists" if instance.has_ties else None


def one_partner_each(instance: Instance) -> str | None:
    """The need for every capacity to be 1."""
    return _capacity_of_one(instance, range(len(instance.names)), "everyone takes one")


def one_partner_on_the_left(instance: Instance) -> str | None:
    """The need for every capacity on the left to be 1."""
    return _capacity_of_one(instance, range(len(instance.left)), f"the {instance.sides[0].many} take one each")


def _capacity_of_one(instance: Instance, agents: range, rule: str) -> str | None:
    for agent in agents:
        capacity = int(instance.lists.capacity[agent])
        if capacity != 1:
            return f"{instance.called(agent)} takes {counted(capacity, 'partner')}, and in this lesson {rule}"
    return None


def preferences_on_both_sides(instance: Instance) -> str | None:
    """The need for neither side to rank everyone equally."""
    for side, has_preferences in zip(instance.sides, instance.has_preferences, strict=True):
        if not has_preferences:
            return f"the {side.many} have no preferences, so there is nothing to balance"
    return None


CLASSIC_NEEDS = (no_ties, one_partner_each)  # what the classic theory assumes
