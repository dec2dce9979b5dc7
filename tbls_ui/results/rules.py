"""The Rules tab: adding rules, and seeing whom each keeps from a better choice."""

from typing import Any, NamedTuple

import streamlit as st

from tbls_core.decisions.kinds import Bar, Close, Decision, Fix, KeepSizesEven, SetLimits, SetMinimum, SetUnderMinimum
from tbls_core.explain.obstacles import Cost, costs
from tbls_core.model.allocation import Allocation
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.drafts.vocabulary import CONTACT, THIRD_WORDS, mentions, side_word
from tbls_core.model.edits import Supervision
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.rules import CLOSE, FILL, REPORT, UNDER_MINIMUM
from tbls_core.model.words import capitalised, some
from tbls_ui.deciding.steps import decide, deciding
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for
from tbls_ui.shell import events
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import Visit, kept
from tbls_ui.wording.articles import with_article
from tbls_ui.wording.rules import gave_no_choices

_FIX, _BAR, _LIMIT, _MINIMUM = "Fix a pair", "Bar a pair", "Limit a supervisor", "Set a minimum"
_UNDER_MINIMUM = {  # the label and the caption of each choice
    REPORT: ("Tell me", "Nobody moves for it"),
    FILL: ("Fill it", "Some get a later choice"),
    CLOSE: ("Close what is too small", "The rest have their minimum"),
}
_SHOWN = 40  # rules of each kind
_EVERY = "\0"  # stands for all the options of a menu, and can be nobody's name


class _Line(NamedTuple):
    """One rule in the list of those in force."""

    rule: str
    effect: str
    removal: Decision


def show_rules(visit: Visit, outcome: Outcome) -> None:
    """Draw the tab: a form for a new rule, beside the rules that are in force."""
    form, listing = st.columns([2, 3], gap="large")
    with form:
        kind = st.radio("Add a rule", (_FIX, _BAR, _LIMIT, _MINIMUM), horizontal=True, **kept("rule.kind", _FIX))
        # Each form draws its fields, and returns the decisions that add the rule: none until it is filled in.
        forms = {_FIX: _fix_form, _BAR: _bar_form, _LIMIT: _limit_form, _MINIMUM: _minimum_form}
        decisions = forms[kind](visit.instance)
        st.button("Add the rule", type="primary", disabled=not decisions, **deciding(visit.work, *decisions))
    with listing:
        if visit.instance.rules and visit.instance.rules.minimums:
            _choose_under_minimum(visit)
        _show_in_force(visit, outcome)
        if max(visit.instance.capacities.values()) > 1:
            _choose_even_sizes(visit)


def _choose_even_sizes(visit: Visit) -> None:
    work, is_on = visit.work, visit.instance.even_sizes
    st.toggle(
        "Keep group sizes even",
        is_on,
        help="Of the allocations that place as many and give equally good choices, takes the most even.",
        **events.field("even-sizes", is_on, lambda on: decide(work, KeepSizesEven(on)), (work.id, work.revision)),
    )


def _choose_under_minimum(visit: Visit) -> None:
    work, now = visit.work, visit.instance.under_minimum
    st.radio(
        literal(f"If {with_article(visit.instance.sides[1].one)} is under its minimum"),
        UNDER_MINIMUM,
        UNDER_MINIMUM.index(now),
        lambda choice: _UNDER_MINIMUM[choice][0],
        captions=[_UNDER_MINIMUM[choice][1] for choice in UNDER_MINIMUM],
        horizontal=True,
        **events.field(
            "under-minimum", now, lambda choice: decide(work, SetUnderMinimum(choice)), (work.id, work.revision)
        ),
    )


def known_supervisors(instance: Instance) -> dict[str, list[str]]:
    """Return each supervisor's places, from the rules or else from a carried column of the places."""
    known: dict[str, list[str]] = {name: about["places"] for name, about in _supervisors(instance).items()}
    taken = {place for places in known.values() for place in places}
    columns = (
        texts
        for heading, texts in instance.carried[1].items()
        if side_word(heading) in THIRD_WORDS and not mentions(heading, CONTACT)
    )
    for place, name in zip(instance.right, next(columns, ()), strict=False):
        if name and place not in taken:
            known[name] = [*known.get(name, ()), place]
    return known


def _supervisors(instance: Instance) -> Any:
    """Return the supervisors that the rules have, by name, each as a dictionary with its "capacity" and "places"."""
    return instance.rules_by_name().get("supervisors", {})


def _pick(instance: Instance, label: str, options: list[str], every: str = "", **more: Any) -> Any:
    """Show a menu of names. With ``every``, its first item has those words and gives ``_EVERY``."""
    return st.selectbox(
        literal(capitalised(label)),
        [_EVERY, *options] if every else options,
        None,
        lambda name: every if name == _EVERY else name,
        key=key_for(instance, f"rule.{label}.{every}"),
        **more,
    )


def _fix_form(instance: Instance) -> list[Decision]:
    pair = [
        _pick(instance, side.one, [*names])
        for side, names in zip(instance.sides, (instance.left, instance.right), strict=True)
    ]
    st.caption("The seat is taken before anyone else is placed, whatever the lists say.")
    return [Fix(*pair)] if all(pair) else []


def _bar_form(instance: Instance) -> list[Decision]:
    supervisors, (left, right) = known_supervisors(instance), instance.sides
    student = _pick(instance, left.one, [*instance.left])
    label = f"{right.one} or supervisor" if supervisors else right.one
    name = _pick(instance, label, list(dict.fromkeys([*instance.right, *supervisors])))
    if not (student and name):
        return []
    if name not in instance.capacities and name not in _supervisors(instance):
        # This supervisor is only in a carried column. They must first be entered in the rules, with no limit.
        return [SetLimits({name: Supervision(None, tuple(supervisors[name]))}), Bar(student, name)]
    return [Bar(student, name)]


def _limit_form(instance: Instance) -> list[Decision]:
    known = known_supervisors(instance)
    name = _pick(
        instance,
        "supervisor",
        [*known],
        "Every supervisor" if known else "",
        accept_new_options=True,
        placeholder="Choose one, or type a name",
    )
    chosen = known
    if name != _EVERY:
        label, key = literal(f"Their {instance.sides[1].many}"), key_for(instance, f"rule.places.{name}")
        chosen = {
            one_line(name or ""): st.multiselect(label, instance.right, known.get(name), key=key, disabled=not name)
        }
    most = st.number_input("Takes at most, over all of them", 0, MAX_CAPACITY, None, key="rule.most")
    if not (name and all(chosen.values()) and most is not None):
        return []
    return [SetLimits({name: Supervision(most, tuple(places)) for name, places in chosen.items()})]


def _minimum_form(instance: Instance) -> list[Decision]:
    right = instance.sides[1]
    name = _pick(instance, right.one, [*instance.right], f"Every {right.one}")
    least = st.number_input("Should have at least", 1, MAX_CAPACITY, None, key="rule.least")
    st.caption(
        "Once there is a minimum, you choose whether to be told of it, to fill it, or to close what is too small."
    )
    return [SetMinimum(instance.right if name == _EVERY else (name,), least)] if name and least else []


def _show_in_force(visit: Visit, outcome: Outcome) -> None:
    allocation, instance = outcome.allocation, outcome.instance
    rules = instance.rules_by_name()
    # The rules that cost someone a choice come first, and so do the places that are furthest under their minimum.
    rule_costs = visit.remember("costs", outcome, lambda: sorted(costs(allocation), key=lambda cost: not cost.students))
    minimums: dict[str, int] = rules.get("minimums", {})
    by_shortfall = sorted(minimums, key=lambda name: allocation.loads[instance.numbers[1][name]] - minimums[name])
    closed = [name for name in instance.right if name in outcome.history.state.edits.closed]
    lines = [
        *(_cost_in_words(allocation, cost, rules) for cost in rule_costs[:_SHOWN]),
        *(_minimum_in_words(allocation, name, minimums[name]) for name in by_shortfall[:_SHOWN]),
        *(_Line(f"{name} is closed.", "", Close(name, holds=False)) for name in closed),
    ]
    if instance.gave_no_choices.any():
        st.markdown(f"**{literal(gave_no_choices(instance))}**")
    elif not lines and not instance.even_sizes:
        st.markdown("There are no rules but the capacities. Rules are saved with the data, and can be read from files.")
    for rule, effect, removal in lines:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{literal(rule)}** {literal(effect)}", width="stretch")
            st.button("Remove", key=events.key_of("remove", removal), type="tertiary", **deciding(visit.work, removal))
    if (hidden := max(len(rule_costs) - _SHOWN, 0) + max(len(minimums) - _SHOWN, 0)) > 0:
        st.caption(
            f"There are {hidden:,} more rules, which cost no more than these. The JSON under **Instance** has them all."
        )


def _minimum_in_words(allocation: Allocation, name: str, least: int) -> _Line:
    instance, place = allocation.instance, allocation.instance.numbers[1][name]
    state = f"It has {allocation.loads[place]:,}." if instance.capacities[name] else "It is closed."
    if allocation.is_too_small_to_run[place]:
        state = "It does not run."
    return _Line(f"{instance.called(place)} should have at least {least:,}.", state, SetMinimum((name,), 0))


def _cost_in_words(allocation: Allocation, cost: Cost, rules: dict[str, Any]) -> _Line:
    instance = allocation.instance
    who = some([instance.called(student) for student in cost.students])
    effect = f"It stands between {who} and a better choice." if who else "It costs nobody a choice."
    if cost.kind == "supervisors":
        (name,) = cost.subject
        limit, places = rules["supervisors"][name]["capacity"], tuple(rules["supervisors"][name]["places"])
        has = allocation.loads[[instance.numbers[1][place] for place in places]].sum()
        rule = f"{name} takes at most {limit:,}, and has {has:,}."
        return _Line(rule, effect, SetLimits({name: Supervision(None, places)}))
    student, other = cost.subject
    if cost.kind == "fixed":
        return _Line(f"{instance.sides[0].agent(student)} is fixed to {other}.", effect, Fix(student, other, False))
    return _Line(f"{instance.sides[0].agent(student)} is barred from {other}.", effect, Bar(student, other, False))
