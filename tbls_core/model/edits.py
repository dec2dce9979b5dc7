"""Edits to an instance. They refer to people by name, so that they can be applied to a newer export too."""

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
from tbls_core.model.lists import NOBODY

Ties = list[list[str]]
Pair = tuple[str, str]  # a student and a place


class Supervision(NamedTuple):
    """A supervisor's limit, which is None if there is none, and the places that it covers."""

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
        """Return the same edits with names replaced. Both arguments give new names by old."""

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
    """Return the instance with the edits made. Edits that name someone unknown are skipped.

    A place that did not rank a student follows the merit order or its supervisor, and otherwise puts the student last.
    Raises ``InstanceError`` if the rules contradict one another.
    """
    if edits == Edits():
        return instance
    all_ties, places = instance.all_ties(), set(instance.right)
    left = {name: next(all_ties) for name in instance.left}
    old_right = {name: next(all_ties) for name in instance.right}
    left |= {name: _among(ties, places) for name, ties in edits.lists.items()}
    left = {name: ties for name, ties in left.items() if name not in edits.withdrawn}
    rules = _rules_after(instance.rules_by_name(), edits, left, places)

    applicants = _applicants(left, instance.right)
    places_rank = bool((instance.written.rank[instance.written.pair_count :] > 1).any())
    right = {name: _list_of_applicants(ties, applicants[name], places_rank) for name, ties in old_right.items()}
    supervisors = instance.rules.supervisors if instance.rules and not instance.merit else ()
    for supervisor in supervisors:
        if not supervisor.order:
            continue
        own_places = [instance.names[place] for place in supervisor.places]
        everyone = {name: None for place in own_places for name in applicants[place]}
        old_order = [[instance.left[student] for student in tie] for tie in supervisor.order]
        order = _list_of_applicants(old_order, everyone, places_rank)
        for place in own_places:
            in_order = _among(order, applicants[place])
            if not _same_ties(right[place], in_order):
                right[place] = in_order
        if set(rules["supervisors"][supervisor.name]["places"]) <= set(own_places):
            rules["supervisors"][supervisor.name]["preferences"] = order

    draft = _draft_of(instance, edits, left, right)
    draft.rules = rules_in(rules, draft.faults)
    _carry_over(instance, draft)
    return _with_the_notes_of(instance, Instance(*assemble(draft, LIBRARY_LIMITS)), edits)


def _applicants(left: Mapping[str, Ties], places: Collection[str]) -> dict[str, dict[str, None]]:
    """By place: the students who list it, as an ordered set."""
    applicants: dict[str, dict[str, None]] = {place: {} for place in places}
    for student, ties in left.items():
        for tie in ties:
            for place in tie:
                applicants[place][student] = None
    return applicants


def _draft_of(instance: Instance, edits: Edits, left: Mapping[str, Ties], right: Mapping[str, Ties]) -> Draft:
    """Return a draft with these lists, the edited capacities and the instance's labels."""
    location = "In the changes"
    seats = instance.capacities | dict(edits.capacities) | dict.fromkeys(edits.closed, 0)
    left_capacities = instance.left_capacities | dict(edits.left_capacities)
    usual_capacity = usual_left_capacity(instance)
    return Draft(
        left=[Row(name, ties, location, left_capacities.get(name, usual_capacity)) for name, ties in left.items()],
        right=[Row(name, None if instance.merit else ties, location, seats[name]) for name, ties in right.items()],
        plurals=(instance.sides[0].many, instance.sides[1].many),
        title=instance.title,
        description=instance.description,
    )


def usual_left_capacity(instance: Instance) -> int:
    """What a new student takes: the commonest capacity on the left, and at least 1."""
    return max(Counter(instance.left_capacities.values()).most_common(1)[0][0], 1)


def _among(ties: Ties, names: Collection[str]) -> Ties:
    """Return the list with only these names left in it."""
    return [kept for tie in ties if (kept := [name for name in tie if name in names])]


def _same_ties(one: Ties, other: Ties) -> bool:
    return [*map(set, one)] == [*map(set, other)]


def _list_of_applicants(ties: Ties, applicants: Collection[str], places_rank: bool) -> Ties:
    """Return a place's list of exactly these applicants. New ones come last, unless no place ranks anyone."""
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
        name: Supervision(supervisor["capacity"], supervisor["places"])
        for name, supervisor in rules.get("supervisors", {}).items()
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
            name: {"capacity": limit, "places": [place for place in own_places if place in places]}
            for name, (limit, own_places) in supervisors.items()
        },
    }


def _carry_over(instance: Instance, draft: Draft) -> None:
    """Copy each agent's carried columns, merit and time of response from the instance to its row of the draft."""
    students, places = instance.numbers
    student_columns, place_columns = instance.carried
    for row in draft.left:
        if (student := students.get(row.name)) is not None:
            row.carried = {heading: texts[student] for heading, texts in student_columns.items()}
            row.merit = instance.merit[student] if instance.merit else None
            row.sent = instance.sent[student] if instance.sent else ""
    for row in draft.right:
        position = places[row.name] - len(instance.left)
        row.carried = {heading: texts[position] for heading, texts in place_columns.items()}


def _with_the_notes_of(old: Instance, new: Instance, edits: Edits) -> Instance:
    """Give the new instance the old one's warnings and dropped entries, except those that the edits have outdated."""
    first_drop = len(old.warnings) - len(old.dropped)  # the last warnings are one for each dropped entry
    notes, drop_notes = old.warnings[:first_drop], old.warnings[first_drop:]
    if edits.supervisors:
        notes = tuple(text for text in notes if not text.startswith("No limit was given"))

    students = [NOBODY if name in edits.lists else new.numbers[0].get(name, NOBODY) for name in old.left]
    new_number = np.concatenate([students, np.arange(len(old.right)) + len(new.left)]).astype(np.int64)
    owner, other, ties_no_worse = old.dropped.T
    dropped = np.column_stack([new_number[owner], new_number[other], ties_no_worse])
    still_holds = (new_number[owner] != NOBODY) & (new_number[other] != NOBODY)
    drop_notes = tuple(text for text, holds in zip(drop_notes, still_holds.tolist(), strict=True) if holds)
    return replace(new, warnings=notes + drop_notes, dropped=dropped[still_holds], reading=old.reading)
