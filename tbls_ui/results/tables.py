"""An allocation as rows under a header, made once for the page and the papers."""

from collections import Counter
from collections.abc import Iterator
from html import escape
from itertools import zip_longest
from typing import Any

import numpy as np

from tbls_core.explain.choices import first_wishes
from tbls_core.files.matchings import HOW_HEADING, headings
from tbls_core.model.allocation import HOW_PLACED, Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.words import capitalised, counted
from tbls_ui.results.outcome import Outcome

Rows = list[list[Any]]  # of text, whole numbers and None

_EXPLAINED = 2000  # beyond that the reasons are left to the page's own question


def matching_rows(allocation: Allocation) -> Rows:
    """The four columns that every release has had, then the user's own, then any note on how someone was placed."""
    instance, lists, split = allocation.instance, allocation.instance.written, len(allocation.instance.left)
    theirs = np.append(lists.rank[lists.twin[: lists.pair_count]], 0)[allocation.pair]
    ranks = (each * given for each, given in zip((allocation.choice, theirs), instance.has_preferences, strict=True))
    seats = zip(allocation.seats, *(each.tolist() for each in ranks), strict=True)
    header: list[str | int | None] = [*headings(instance)]
    rows: Rows = [[name, place, own or None, its or None] for (name, place, _), own, its in seats]
    rows += [[None, name, None, None] for at, name in enumerate(instance.right, split) if not allocation.loads[at]]
    for side, (names, columns) in enumerate(zip((instance.left, instance.right), instance.carried, strict=True)):
        for heading, texts in columns.items():
            header.append(f"{heading} ({instance.sides[side].one})" if heading in header else heading)
            by_name: dict[object, str] = dict(zip(names, texts, strict=True))
            for row in rows:
                row.append(by_name.get(row[side]) or None)
    if allocation.how.any():
        header.append(HOW_HEADING)
        for row, seat in zip_longest(rows, allocation.seats):
            row.append(HOW_PLACED[seat.how] or None if seat else None)
    return [header, *rows]


def people_rows(allocation: Allocation) -> Rows:
    """For reading: the allocation's own rows alone, without columns that are empty."""
    header, *rows = matching_rows(allocation)[: len(allocation.seats) + 1]
    kept = [at for at in range(len(header)) if at < 2 or any(row[at] for row in rows)]
    return [[capitalised(str(header[at])) for at in kept], *([row[at] for at in kept] for row in rows)]


def place_rows(allocation: Allocation) -> Rows:
    instance, split = allocation.instance, len(allocation.instance.left)
    seats, loads = instance.lists.capacity[split:], allocation.loads[split:]
    columns: dict[str, list[str | int | None]] = {
        f"{capitalised(instance.sides[1].one)} ": [*instance.right],
        "Places": seats.tolist(),
        "Filled": loads.tolist(),
        "Empty": (seats - loads).clip(min=0).tolist(),
    }
    if instance.has_preferences[0]:
        columns["Put it first"] = first_wishes(instance)[split:].round().astype(int).tolist()
    if minimums := dict(instance.rules.minimums if instance.rules else ()):
        columns["Minimum"] = [minimums.get(place) for place in allocation.rosters]
    if supervisors := supervisors_of(instance):
        columns["Supervisor"] = [supervisors.get(place) for place in allocation.rosters]
    return [[*columns], *map(list, zip(*columns.values(), strict=True))]


def supervisors_of(instance: Instance) -> dict[int, str]:
    return {
        place: each.name for each in (instance.rules.supervisors if instance.rules else ()) for place in each.places
    }


def supervisor_rows(allocation: Allocation) -> Rows:
    rules = allocation.instance.rules
    rows: Rows = [
        [each.name, int(allocation.loads[list(each.places)].sum()), each.capacity]
        for each in (rules.supervisors if rules else ())
    ]
    return [["Supervisor", "Has", "Limit"], *rows]


def roster_rows(allocation: Allocation) -> Rows:
    header, *rows = people_rows(allocation)
    order = [row for roster in allocation.rosters.values() for row in roster]
    return [[row[1], row[0], *row[2:]] for row in (header, *map(rows.__getitem__, order))]


def rosters_html(allocation: Allocation, places: list[int]) -> str:
    instance, supervisors = allocation.instance, supervisors_of(allocation.instance)

    def person(row: int) -> str:
        (name, _, how), choice = allocation.seats[row], allocation.choice[row] if instance.has_preferences[0] else 0
        aside = ", ".join(filter(None, [f"choice {choice}" if choice else "", HOW_PLACED[how].lower()]))
        return f"<li><bdi>{escape(name)}</bdi> <small>{aside}</small></li>"

    def roster(place: int) -> str:
        own = (
            texts[place - len(instance.left)]
            for texts in instance.carried[1].values()
            if not texts[place - len(instance.left)].isdigit()
        )
        about = dict.fromkeys(filter(None, [supervisors.get(place), *own]))
        seats = f"{allocation.loads[place]:,} of {counted(int(instance.lists.capacity[place]), 'seat')}"
        if allocation.is_too_small_to_run[place]:
            seats = "Does not run"
        lead = escape(" · ".join([seats, *(text[:60] for text in [*about][:2])]))
        people = "".join(map(person, allocation.rosters[place]))
        name = escape(instance.called(place))
        return f"<section><b><bdi>{name}</bdi></b><small>{lead}</small><ul>{people}</ul></section>"

    return f'<div class="tb-rosters">{"".join(map(roster, places))}</div>'


def _reasons_in_brief(outcome: Outcome, agents: list[int]) -> Iterator[str]:
    for at, agent in enumerate(agents):
        summary, reasons = outcome.explainer.explain(agent) if at < _EXPLAINED else ("", [])
        yield (
            "; ".join(f"{kind} ({count:,})" for kind, count in Counter(each.kind for each in reasons).items())
            or summary
        )


def unplaced_title(instance: Instance) -> str:
    return "With fewer places than they take" if instance.several_each else "Not placed"


def unplaced_rows(outcome: Outcome) -> Rows:
    instance, allocation = outcome.instance, outcome.allocation
    students = np.flatnonzero(allocation.room[: len(instance.left)]).tolist()
    students.sort(key=lambda student: allocation.loads[student])
    columns = {capitalised(instance.sides[0].one): [instance.left[student] for student in students]}
    if instance.several_each:
        columns["Has "] = [f"{allocation.loads[each]:,} of {instance.lists.capacity[each]:,}" for each in students]
    columns["Why, by number of choices"] = list(_reasons_in_brief(outcome, students))
    return [[*columns], *map(list, zip(*columns.values(), strict=True))]


def left_out_rows(outcome: Outcome) -> Rows:
    """Those with no partner or with a free place."""
    instance, load = outcome.instance, outcome.allocation.loads
    agents = (load < instance.lists.capacity.clip(min=1)).nonzero()[0].tolist()
    rows: Rows = [["Name", "Side", "State", "Why, by number of options"]]
    for agent, why in zip(agents, _reasons_in_brief(outcome, agents), strict=True):
        capacity = int(instance.lists.capacity[agent])
        state = "Unmatched" if capacity == 1 else f"{load[agent]:,} of {counted(capacity, 'place')} filled"
        rows.append([instance.names[agent], capitalised(instance.sides[agent >= len(instance.left)].one), state, why])
    return rows


def decision_rows(outcome: Outcome) -> Rows:
    return [["Step", "Decision"], *([at, line] for at, line in enumerate(outcome.history.in_words(), 1))]
