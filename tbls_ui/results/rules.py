"""Setting the house rules, and seeing whom each costs something."""

from typing import Any

import streamlit as st

from tbls_core.explain.obstacles import Cost, costs
from tbls_core.model.drafts.draft import one_line
from tbls_core.model.drafts.vocabulary import CONTACT, THIRD_WORDS, mentions, side_word
from tbls_core.model.edits import Edits
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_CAPACITY
from tbls_core.model.words import capitalised
from tbls_ui.results.outcome import Outcome
from tbls_ui.results.parts import key_for, make_change
from tbls_ui.shell.markup import literal
from tbls_ui.shell.session import Visit, kept
from tbls_ui.wording.rules import some

_FIX, _BAR, _LIMIT, _MINIMUM = "Fix a pair", "Bar a pair", "Limit a supervisor", "Set a minimum"
_SHOWN = 40
_EVERY = "\0"  # which is no name


def show_rules(visit: Visit, outcome: Outcome) -> None:
    form, listing = st.columns([2, 3], gap="large")
    with form:
        kind = st.radio("Add a rule", (_FIX, _BAR, _LIMIT, _MINIMUM), horizontal=True, **kept("rule.kind", _FIX))
        rules = {_FIX: _fix, _BAR: _bar, _LIMIT: _limit, _MINIMUM: _minimum}[kind](visit.instance)
        st.button(
            "Add the rule", type="primary", disabled=not rules, on_click=make_change, args=(visit, Edits(rules=rules))
        )
    with listing:
        _show_in_force(visit, outcome)


def known_supervisors(instance: Instance) -> dict[str, list[str]]:
    """Their places, from the rules or else from a column that was carried along."""
    known: dict[str, list[str]] = {name: about["places"] for name, about in _rules(instance, "supervisors").items()}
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


def _rules(instance: Instance, key: str) -> Any:
    return instance.rules_by_name().get(key, [] if key in ("fixed", "barred") else {})


def _pick(instance: Instance, label: str, options: list[str], every: str = "", **more: Any) -> Any:
    return st.selectbox(
        literal(capitalised(label)),
        [_EVERY] * bool(every) + options,
        None,
        lambda name: every if name == _EVERY else name,
        key=key_for(instance, f"rule.{label}.{every}"),
        **more,
    )


def _fix(instance: Instance) -> dict[str, Any]:
    pair = [
        _pick(instance, side.one, [*names])
        for side, names in zip(instance.sides, (instance.left, instance.right), strict=True)
    ]
    st.caption("The seat is taken before anyone else is placed, whatever the lists say.")
    return {"fixed": [*_rules(instance, "fixed"), pair]} if all(pair) else {}


def _bar(instance: Instance) -> dict[str, Any]:
    supervisors, (left, right) = known_supervisors(instance), instance.sides
    student = _pick(instance, left.one, [*instance.left])
    name = _pick(
        instance, right.one + " or supervisor" * bool(supervisors), [*dict.fromkeys([*instance.right, *supervisors])]
    )
    if not (student and name):
        return {}
    rules = {"barred": [*_rules(instance, "barred"), [student, name]]}
    if name not in instance.numbers[1] and name not in (given := _rules(instance, "supervisors")):
        rules["supervisors"] = given | {name: {"capacity": None, "places": supervisors[name]}}
    return rules


def _limit(instance: Instance) -> dict[str, Any]:
    known, given = known_supervisors(instance), _rules(instance, "supervisors")
    name = _pick(
        instance,
        "supervisor",
        [*known],
        "Every supervisor" * bool(known),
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
        return {}
    return {"supervisors": given | {name: {"capacity": most, "places": places} for name, places in chosen.items()}}


def _minimum(instance: Instance) -> dict[str, Any]:
    right = instance.sides[1]
    name = _pick(instance, right.one, [*instance.right], f"Every {right.one}")
    least = st.number_input("Should have at least", 1, MAX_CAPACITY, None, key="rule.least")
    st.caption("No stable allocation may be able to meet a minimum. You are told who is under, and can close them.")
    places = instance.right if name == _EVERY else [name]
    return {"minimums": _rules(instance, "minimums") | dict.fromkeys(places, least)} if name and least else {}


def _show_in_force(visit: Visit, outcome: Outcome) -> None:
    instance, allocation, rules = visit.instance, outcome.named, visit.instance.rules_by_name()
    found = sorted(visit.remember("costs", outcome, lambda: [*costs(allocation)]), key=lambda cost: not cost.students)
    lines = [_in_words(outcome, cost, rules) for cost in found[:_SHOWN]]
    minimums = sorted(
        rules.get("minimums", {}).items(), key=lambda each: allocation.loads[instance.numbers[1][each[0]]] - each[1]
    )
    for name, least in minimums[:_SHOWN]:
        rest = {"minimums": {other: number for other, number in minimums if other != name}}
        place = instance.numbers[1][name]
        state = f"It has {allocation.loads[place]:,}." if instance.lists.capacity[place] else "It is closed."
        lines.append((f"{instance.called(place)} should have at least {least:,}.", state, Edits(rules=rest)))
    base = visit.project.base
    for name in (
        name for name, seats in visit.project.edits.capacities.items() if not seats and name in base.numbers[1]
    ):
        lines.append(
            (f"{name} is closed.", "", Edits(capacities={name: int(base.lists.capacity[base.numbers[1][name]])}))
        )
    if not lines:
        st.markdown("There are no rules but the capacities. Rules are saved with the data, and can be read from files.")
    for at, (rule, effect, without) in enumerate(lines):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{literal(rule)}** {literal(effect)}", width="stretch")
            st.button("Remove", key=f"remove.{at}", type="tertiary", on_click=make_change, args=(visit, without))
    if (hidden := max(len(found) - _SHOWN, 0) + max(len(minimums) - _SHOWN, 0)) > 0:
        st.caption(f"And {hidden:,} more, which cost no more than these. The instance's JSON has them all.")


def _in_words(outcome: Outcome, cost: Cost, rules: dict[str, Any]) -> tuple[str, str, Edits]:
    instance = outcome.named.instance
    who = some([instance.called(student) for student in cost.students])
    effect = f"It stands between {who} and a better choice." if who else "It costs nobody a choice."
    if cost.kind != "supervisors":
        student, other = cost.subject
        rule = f"{instance.sides[0].agent(student)} is {'fixed to' if cost.kind == 'fixed' else 'barred from'} {other}."
        return (
            rule,
            effect,
            Edits(rules={cost.kind: [pair for pair in rules[cost.kind] if tuple(pair) != cost.subject]}),
        )
    (name,), supervisors = cost.subject, rules["supervisors"]
    has = outcome.named.loads[[instance.numbers[1][place] for place in supervisors[name]["places"]]].sum()
    without = supervisors | {name: supervisors[name] | {"capacity": None}}
    return (
        f"{name} takes at most {supervisors[name]['capacity']:,}, and has {has:,}.",
        effect,
        Edits(rules={"supervisors": without}),
    )
