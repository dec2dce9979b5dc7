"""Changes to an instance. They go by name, so that they can be made again to a newer export of it."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from tbls_core.model.drafts.checks import assemble
from tbls_core.model.drafts.dictionary import rules_in
from tbls_core.model.drafts.draft import Draft, Row
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.instance import Instance
from tbls_core.model.limits import LIBRARY_LIMITS

Ties = list[list[str]]
Pair = tuple[str, str]  # a student and a place


class Supervision(NamedTuple):
    limit: int | None
    places: tuple[str, ...]


@dataclass(frozen=True)
class Edits:
    """Each edit concerns one student, place, pair or supervisor, and leaves the instance's other rules in force."""

    lists: Mapping[str, Ties] = field(default_factory=dict)  # of students who are new, or have chosen again
    withdrawn: frozenset[str] = frozenset()  # students
    capacities: Mapping[str, int] = field(default_factory=dict)
    closed: frozenset[str] = frozenset()  # places, which get their capacity back when they are reopened
    fixed: Mapping[Pair, bool] = field(default_factory=dict)  # False lifts the rule
    barred: Mapping[Pair, bool] = field(default_factory=dict)  # a supervisor may stand for the place
    minimums: Mapping[str, int] = field(default_factory=dict)  # 0 lifts the rule
    supervisors: Mapping[str, Supervision] = field(default_factory=dict)
    left_capacities: Mapping[str, int] = field(default_factory=dict)
    under_minimum: str | None = None
    even_sizes: bool | None = None  # None leaves it as the files have it

    def renamed(self, students: Mapping[str, str], places: Mapping[str, str]) -> "Edits":
        """The same edits for an export in which some names are spelt differently."""

        def student(name: str) -> str:
            return students.get(name, name)

        def place(name: str) -> str:
            return places.get(name, name)

        return Edits(
            lists={student(name): [[*map(place, tie)] for tie in ties] for name, ties in self.lists.items()},
            withdrawn=frozenset(map(student, self.withdrawn)),
            capacities={place(name): seats for name, seats in self.capacities.items()},
            closed=frozenset(map(place, self.closed)),
            fixed={(student(who), place(where)): holds for (who, where), holds in self.fixed.items()},
            barred={(student(who), place(where)): holds for (who, where), holds in self.barred.items()},
            minimums={place(name): least for name, least in self.minimums.items()},
            supervisors={
                name: Supervision(limit, tuple(map(place, own))) for name, (limit, own) in self.supervisors.items()
            },
            left_capacities={student(name): seats for name, seats in self.left_capacities.items()},
            under_minimum=self.under_minimum,
            even_sizes=self.even_sizes,
        )


@without_collecting()
def edited(instance: Instance, edits: Edits) -> Instance:
    """The instance with the edits made. Names that it lacks are passed over.

    A place that did not rank a student follows the merit order or its supervisor, and otherwise puts the student last.
    Raises ``InstanceError`` if the rules contradict one another.
    """
    if edits == Edits():
        return instance
    ties, known = instance.all_ties(), set(instance.right)
    left = {name: next(ties) for name in instance.left}
    left |= {name: _among(own, known) for name, own in edits.lists.items()}
    left = {name: own for name, own in left.items() if name not in edits.withdrawn}
    applicants: dict[str, dict[str, None]] = {name: {} for name in instance.right}
    for name, own in left.items():
        for place in (place for tie in own for place in tie):
            applicants[place][name] = None

    rules = _rules_after(instance.rules_by_name(), edits, left, known)
    places_rank = bool((instance.written.rank[instance.written.pair_count :] > 1).any())
    right = {name: _with_all(next(ties), applicants[name], places_rank) for name in instance.right}
    for supervisor in instance.rules.supervisors if instance.rules and not instance.merit else ():
        if not supervisor.order:
            continue
        places = [instance.names[place] for place in supervisor.places]
        everyone = {name: None for place in places for name in applicants[place]}
        by_name = [[instance.left[student] for student in tie] for tie in supervisor.order]
        order = _with_all(by_name, everyone, places_rank)
        for place in places:
            if not _same(right[place], in_order := _among(order, applicants[place])):
                right[place] = in_order
        if set(rules["supervisors"][supervisor.name]["places"]) <= set(places):
            rules["supervisors"][supervisor.name]["preferences"] = order

    seats = instance.capacities | dict(edits.capacities) | dict.fromkeys(edits.closed, 0)
    draft = Draft(
        plurals=(instance.sides[0].many, instance.sides[1].many), title=instance.title, description=instance.description
    )
    wanted, usual = instance.left_capacities | dict(edits.left_capacities), usual_left_capacity(instance)
    draft.left = [Row(name, own, "In the changes", wanted.get(name, usual)) for name, own in left.items()]
    draft.right = [
        Row(name, None if instance.merit else own, "In the changes", seats[name]) for name, own in right.items()
    ]
    draft.rules = rules_in(rules, draft.faults)
    _carry_over(instance, draft)
    return _with_the_notes_of(instance, Instance(*assemble(draft, LIBRARY_LIMITS)), edits)


def usual_left_capacity(instance: Instance) -> int:
    """What a new student takes: the commonest capacity on the left, and at least 1."""
    return max(Counter(instance.left_capacities.values()).most_common(1)[0][0], 1)


def _among(ties: Ties, names: Collection[str]) -> Ties:
    return [kept for tie in ties if (kept := [name for name in tie if name in names])]


def _same(one: Ties, other: Ties) -> bool:
    return [*map(set, one)] == [*map(set, other)]


def _with_all(ties: Ties, applicants: Collection[str], places_rank: bool) -> Ties:
    """A place's list of just these applicants. New ones come last or, where no place ranks anyone, join the tie."""
    kept, listed = _among(ties, applicants), {name for tie in ties for name in tie}
    new = [name for name in applicants if name not in listed]
    if not new:
        return kept
    if kept and len(ties) == 1 and not places_rank:
        return [[*kept[0], *new]]
    return [*kept, new]


def _rules_after(rules: dict[str, Any], edits: Edits, students: Collection[str], places: set[str]) -> dict[str, Any]:
    """The instance's own rules with the edits made, as far as they concern students and places that exist."""
    supervisors = {
        name: Supervision(about["capacity"], about["places"]) for name, about in rules.get("supervisors", {}).items()
    } | dict(edits.supervisors)

    def pairs(key: str, changes: Mapping[Pair, bool], targets: set[str]) -> list[Pair]:
        in_force = dict.fromkeys(map(tuple, rules.get(key, ())), True) | dict(changes)
        return [pair for pair, holds in in_force.items() if holds and pair[0] in students and pair[1] in targets]

    minimums = rules.get("minimums", {}) | dict(edits.minimums)
    return {
        "fixed": pairs("fixed", edits.fixed, places),
        "barred": pairs("barred", edits.barred, places | supervisors.keys()),
        "minimums": {name: least for name, least in minimums.items() if least and name in places},
        "under_minimum": edits.under_minimum or rules.get("under_minimum"),
        "even_sizes": rules.get("even_sizes") if edits.even_sizes is None else edits.even_sizes,
        "gave_no_choices": [
            name for name in rules.get("gave_no_choices", ()) if name in students and name not in edits.lists
        ],
        "supervisors": {
            name: {"capacity": limit, "places": [place for place in own if place in places]}
            for name, (limit, own) in supervisors.items()
        },
    }


def _carry_over(instance: Instance, draft: Draft) -> None:
    for side, rows in enumerate((draft.left, draft.right)):
        for row in rows:
            if (agent := instance.numbers[side].get(row.name)) is not None:
                at = agent - side * len(instance.left)
                row.carried = {heading: texts[at] for heading, texts in instance.carried[side].items()}
                row.merit = instance.merit[at] if instance.merit and not side else None
                row.sent = instance.sent[at] if instance.sent and not side else ""


def _with_the_notes_of(old: Instance, new: Instance, edits: Edits) -> Instance:
    """What was assumed and dropped in reading still holds, except of those whose lists have changed."""
    cut = len(old.warnings) - len(old.dropped)
    students = [-1 if name in edits.lists else new.numbers[0].get(name, -1) for name in old.left]
    number = np.concatenate([students, np.arange(len(old.right)) + len(new.left)]).astype(np.int64)
    dropped = np.column_stack([number[old.dropped[:, 0]], number[old.dropped[:, 1]], old.dropped[:, 2]])
    holds = np.minimum(dropped[:, 0], dropped[:, 1]) >= 0
    notes = (text for text in old.warnings[:cut] if not (edits.supervisors and text.startswith("No limit was given")))
    drops = (text for text, held in zip(old.warnings[cut:], holds.tolist(), strict=True) if held)
    return replace(new, warnings=(*notes, *drops), dropped=dropped[holds], reading=old.reading)
