"""Changes to an instance, by name, so that they can be made again to a newer export of it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tbls_core.model.drafts.checks import assemble
from tbls_core.model.drafts.dictionary import rules_in
from tbls_core.model.drafts.draft import Draft, Row
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS
from tbls_core.model.rules import Pairs, Rules

Ties = list[list[str]]


@dataclass(frozen=True)
class Edits:
    lists: Mapping[str, Ties] = field(default_factory=dict)  # of students who are new, or have chosen again
    withdrawn: Sequence[str] = ()  # students
    capacities: Mapping[str, int] = field(default_factory=dict)
    rules: Mapping[str, Any] = field(default_factory=dict)  # each key replaces the instance's own

    def then(self, later: "Edits") -> "Edits":
        withdrawn = dict.fromkeys([*(name for name in self.withdrawn if name not in later.lists), *later.withdrawn])
        merged = ({**getattr(self, name), **getattr(later, name)} for name in ("lists", "capacities", "rules"))
        return Edits(next(merged), tuple(withdrawn), next(merged), next(merged))


@without_collecting()
def edited(instance: Instance, edits: Edits) -> Instance:
    """Names that the instance lacks are passed over. Raises ``InstanceError`` if the rules contradict one another.

    A place that did not rank someone follows the merit order or its supervisor, and otherwise puts her last.
    """
    if edits == Edits():
        return instance
    ties, gone, known = instance.all_ties(), set(edits.withdrawn), set(instance.right)
    left = {name: next(ties) for name in instance.left}
    left |= {name: _among(own, known) for name, own in edits.lists.items()}
    left = {name: own for name, own in left.items() if name not in gone}
    applicants: dict[str, dict[str, None]] = {name: {} for name in instance.right}
    for name, own in left.items():
        for place in (place for tie in own for place in tie):
            applicants[place][name] = None

    rules = _applicable(instance.rules_by_name() | dict(edits.rules), left, known)
    right: dict[str, Ties | None] = {name: _with_all(instance, next(ties), applicants[name]) for name in instance.right}
    for each in instance.rules.supervisors if instance.rules and not instance.merit else ():
        places = [instance.names[place] for place in each.places]
        everyone = {name: None for place in places for name in applicants[place]}
        order = _with_all(instance, [[instance.left[student] for student in tie] for tie in each.order], everyone)
        for place in places if each.order else ():
            right[place] = right[place] if _same(right[place], new := _among(order, applicants[place])) else new
        if (
            each.order
            and each.name in rules["supervisors"]
            and set(rules["supervisors"][each.name]["places"]) <= set(places)
        ):
            rules["supervisors"][each.name]["preferences"] = order

    seats = dict(zip(instance.right, instance.lists.capacity[len(instance.left) :].tolist(), strict=True)) | dict(
        edits.capacities
    )
    draft = Draft(
        plurals=(instance.sides[0].many, instance.sides[1].many), title=instance.title, description=instance.description
    )
    draft.left = [Row(name, own, "In the changes") for name, own in left.items()]
    draft.right = [
        Row(name, None if instance.merit else own, "In the changes", seats[name]) for name, own in right.items()
    ]
    draft.rules = rules_in(rules, draft.faults)
    _carry_over(instance, draft)
    return _with_the_notes_of(instance, Instance(*assemble(draft, LIBRARY_LIMITS)), edits)


def _among(ties: Ties, names: Collection[str]) -> Ties:
    return [kept for tie in ties if (kept := [name for name in tie if name in names])]


def _same(one: Ties | None, other: Ties) -> bool:
    return [*map(set, one or ())] == [*map(set, other)]


def _with_all(instance: Instance, ties: Ties, names: Collection[str]) -> Ties:
    kept, listed = _among(ties, names), {name for tie in ties for name in tie}
    new = [name for name in names if name not in listed]
    is_indifferent = len(ties) == 1 and instance.written.rank[instance.written.pair_count :].max(initial=1) == 1
    return [[*kept[0], *new]] if kept and is_indifferent else kept + [new] * bool(new)


def _applicable(rules: dict[str, Any], students: Collection[str], places: set[str]) -> dict[str, Any]:
    supervisors = {
        name: {"capacity": about["capacity"], "places": [place for place in about["places"] if place in places]}
        for name, about in rules.get("supervisors", {}).items()
    }
    return {
        "fixed": [pair for pair in rules.get("fixed", ()) if pair[0] in students and pair[1] in places],
        "barred": [
            pair
            for pair in rules.get("barred", ())
            if pair[0] in students and (pair[1] in places or pair[1] in supervisors)
        ],
        "minimums": {name: least for name, least in rules.get("minimums", {}).items() if name in places},
        "supervisors": supervisors,
    }


def _carry_over(instance: Instance, draft: Draft) -> None:
    for side, rows in enumerate((draft.left, draft.right)):
        for row in rows:
            if (agent := instance.numbers[side].get(row.name)) is not None:
                at = agent - side * len(instance.left)
                row.carried = {heading: texts[at] for heading, texts in instance.carried[side].items()}
                row.merit = instance.merit[at] if instance.merit and not side else None


def _with_the_notes_of(old: Instance, new: Instance, edits: Edits) -> Instance:
    """What was assumed and dropped in reading still holds, except of those whose lists have changed."""
    cut = len(old.warnings) - len(old.dropped)
    students = [-1 if name in edits.lists else new.numbers[0].get(name, -1) for name in old.left]
    number = np.concatenate([students, np.arange(len(old.right)) + len(new.left)]).astype(np.int64)
    dropped = np.column_stack([number[old.dropped[:, 0]], number[old.dropped[:, 1]], old.dropped[:, 2]])
    holds = np.minimum(dropped[:, 0], dropped[:, 1]) >= 0
    notes = (
        text
        for text in old.warnings[:cut]
        if "supervisors" not in edits.rules or not text.startswith("No limit was given")
    )
    drops = (text for text, held in zip(old.warnings[cut:], holds.tolist(), strict=True) if held)
    return replace(new, warnings=(*notes, *drops), dropped=dropped[holds], reading=old.reading)


def with_fixed(instance: Instance, pairs: Iterable[tuple[str, str]]) -> Instance:
    """With these pairs fixed too. Those that a rule forbids are left out, as are all at a place that lacks room."""
    rules, (left, right) = instance.rules or Rules(instance.lists), instance.numbers
    refused, own = set(rules.all_barred()), dict(rules.fixed)
    wanted = {left[name]: right[place] for name, place in pairs if name in left and place in right}
    wanted = {
        student: place for student, place in wanted.items() if student not in own and (student, place) not in refused
    }
    holders = [((place,), seats) for place, seats in enumerate(instance.lists.capacity.tolist())][len(left) :]
    for group in (holders, [(each.places, each.capacity) for each in rules.supervisors if each.capacity is not None]):
        loads = np.bincount([*own.values(), *wanted.values()], minlength=len(instance.names)).tolist()
        crowded = {
            place for places, seats in group if sum(loads[place] for place in places) > seats for place in places
        }
        wanted = {student: place for student, place in wanted.items() if place not in crowded}
    if not wanted:
        return instance
    fixed: Pairs = (*rules.fixed, *wanted.items())
    rules = replace(rules, fixed=fixed)
    lists = rules.in_force()
    return replace(instance, rules=rules, lists=lists, limits=rules.limits_on(lists))
