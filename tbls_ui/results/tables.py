"""An allocation as tables, which the page and the papers share. The first row of each is its header."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import zip_longest
from typing import Any

import numpy as np

from tbls_core.explain.choices import first_wishes
from tbls_core.files.matchings import HOW_HEADING, headings
from tbls_core.model.allocation import HOW_PLACED, Allocation
from tbls_core.model.instance import Instance
from tbls_core.model.words import Side, capitalised, counted
from tbls_ui.results.outcome import Outcome

Rows = list[list[Any]]  # of text, whole numbers and None

_MOST_EXPLAINED = 2000  # agents in one table. Explaining is slow, so the others are left to Ask why
_NAME_COLUMNS = 2  # the student and the place, with which the allocation's tables begin
_DETAILS_ON_A_ROSTER, _LONGEST_DETAIL = 2, 60  # such as the supervisor and the room; characters


def side_of(instance: Instance, agent: int) -> Side:
    students, places = instance.sides
    return students if agent < len(instance.left) else places


def _as_rows(columns: Mapping[str, Sequence[Any]]) -> Rows:
    return [list(columns), *(list(row) for row in zip(*columns.values(), strict=True))]


def matching_rows(allocation: Allocation) -> Rows:
    """Return a row for each row of the allocation, and then one for each place that has nobody.

    The four columns that every release has had come first, then the user's own, then how each seat was given.
    """
    instance = allocation.instance
    header: list[str] = headings(instance)
    rows = _seat_rows(allocation)
    rows += [[None, name, None, None] for name, place in instance.numbers[1].items() if not allocation.loads[place]]
    for side, names in enumerate((instance.left, instance.right)):
        for heading, cells in instance.carried[side].items():
            header.append(f"{heading} ({instance.sides[side].one})" if heading in header else heading)
            cell_by_name = dict(zip(names, cells, strict=True))
            for row in rows:
                row.append(cell_by_name.get(row[side]) or None)
    if allocation.how.any():  # some seat was fixed, offered or moved by hand
        header.append(HOW_HEADING)
        for row, seat in zip_longest(rows, allocation.seats):
            how_placed = HOW_PLACED[seat.how] if seat else ""
            row.append(how_placed or None)
    return [header, *rows]


def _seat_rows(allocation: Allocation) -> Rows:
    """Return the student, the place and their ranks of each other. A side with no preferences has no ranks."""
    instance, lists = allocation.instance, allocation.instance.written
    students_have_ranks, places_have_ranks = instance.has_preferences
    ranks_at_the_place = np.append(lists.rank[lists.twin[: lists.pair_count]], 0)[allocation.pair]
    rows = []
    for seat, choice, rank in zip(
        allocation.seats, allocation.choice.tolist(), ranks_at_the_place.tolist(), strict=True
    ):
        students_rank = choice if choice and students_have_ranks else None
        places_rank = rank if rank and places_have_ranks else None
        rows.append([seat.student, seat.place, students_rank, places_rank])
    return rows


def people_rows(allocation: Allocation) -> Rows:
    """Return ``matching_rows`` for people to read: without the places that have nobody, and without empty columns."""
    header, *rows = matching_rows(allocation)[: len(allocation.seats) + 1]
    shown = [column for column in range(len(header)) if column < _NAME_COLUMNS or any(row[column] for row in rows)]
    return [[capitalised(header[column]) for column in shown], *([row[column] for column in shown] for row in rows)]


def place_rows(allocation: Allocation) -> Rows:
    """Return a row for each place, with its seats, how many are filled, and its rules."""
    instance, first_place = allocation.instance, len(allocation.instance.left)
    seats, loads = instance.lists.capacity[first_place:], allocation.loads[first_place:]
    columns: dict[str, Sequence[Any]] = {
        # The space keeps the user's word, which may be "Places" too, apart from the other headings.
        f"{capitalised(instance.sides[1].one)} ": instance.right,
        "Places": seats.tolist(),
        "Filled": loads.tolist(),
        "Empty": allocation.room[first_place:].tolist(),
    }
    if instance.has_preferences[0]:
        columns["Put it first"] = first_wishes(instance)[first_place:].round().astype(int).tolist()
    if minimums := dict(instance.rules.minimums if instance.rules else ()):
        columns["Minimum"] = [minimums.get(place) for place in allocation.rosters]
    if supervisors := _supervisor_by_place(instance):
        columns["Supervisor"] = [supervisors.get(place) for place in allocation.rosters]
    return _as_rows(columns)


def _supervisor_by_place(instance: Instance) -> dict[int, str]:
    supervisors = instance.rules.supervisors if instance.rules else ()
    return {place: supervisor.name for supervisor in supervisors for place in supervisor.places}


def supervisor_rows(allocation: Allocation) -> Rows:
    rules = allocation.instance.rules
    rows: Rows = [["Supervisor", "Has", "Limit"]]
    for supervisor in rules.supervisors if rules else ():
        rows.append([supervisor.name, int(allocation.loads[list(supervisor.places)].sum()), supervisor.capacity])
    return rows


def roster_rows(allocation: Allocation) -> Rows:
    """Return the seats of ``people_rows``, place by place, with the place in the first column."""
    header, *rows = people_rows(allocation)
    by_place = [rows[row] for roster in allocation.rosters.values() for row in roster]
    return [[place, student, *rest] for student, place, *rest in (header, *by_place)]


def rosters_html(allocation: Allocation, places: list[int]) -> str:
    """Return a section for each of the places, with the list of its students."""
    supervisors = _supervisor_by_place(allocation.instance)
    sections = (_roster_html(allocation, place, supervisors.get(place)) for place in places)
    return f'<div class="tb-rosters">{"".join(sections)}</div>'


def _roster_html(allocation: Allocation, place: int, supervisor: str | None) -> str:
    instance = allocation.instance
    if allocation.is_too_small_to_run[place]:
        seats = "Does not run"
    else:
        seats = f"{allocation.loads[place]:,} of {counted(int(instance.lists.capacity[place]), 'seat')}"
    # The subtitle has the supervisor and the place's cells in the user's own columns, but no bare numbers.
    own_cells = (cells[place - len(instance.left)] for cells in instance.carried[1].values())
    details = dict.fromkeys(filter(None, [supervisor, *(cell for cell in own_cells if not cell.isdigit())]))
    subtitle = " · ".join([seats, *(detail[:_LONGEST_DETAIL] for detail in list(details)[:_DETAILS_ON_A_ROSTER])])
    students = "".join(_student_html(allocation, row) for row in allocation.rosters[place])
    name = escape(instance.called(place))
    return f"<section><b><bdi>{name}</bdi></b><small>{escape(subtitle)}</small><ul>{students}</ul></section>"


def _student_html(allocation: Allocation, row: int) -> str:
    seat, notes = allocation.seats[row], []
    if allocation.choice[row] and allocation.instance.has_preferences[0]:
        notes.append(f"choice {allocation.choice[row]}")
    if HOW_PLACED[seat.how]:
        notes.append(HOW_PLACED[seat.how].lower())
    return f"<li><bdi>{escape(seat.student)}</bdi> <small>{', '.join(notes)}</small></li>"


def _reasons_in_brief(outcome: Outcome, agents: list[int]) -> Iterator[str]:
    """Yield for each agent how often each reason applies, as in "Full (2); Barred (1)", or else a summary."""
    for position, agent in enumerate(agents):
        if position >= _MOST_EXPLAINED:
            yield ""
            continue
        summary, reasons = outcome.explainer.explain(agent)
        counts = Counter(reason.kind for reason in reasons)
        yield "; ".join(f"{kind} ({count:,})" for kind, count in counts.items()) or summary


def unplaced_title(instance: Instance) -> str:
    return "With fewer places than they take" if instance.several_each else "Not placed"


def unplaced_rows(outcome: Outcome) -> Rows:
    """Return a row for each student who could take one more place, those with the fewest first."""
    instance, loads = outcome.instance, outcome.allocation.loads
    students = np.flatnonzero(outcome.allocation.room[: len(instance.left)]).tolist()
    students.sort(key=lambda student: loads[student])
    columns = {capitalised(instance.sides[0].one): [instance.left[student] for student in students]}
    if instance.several_each:
        # As in ``place_rows``, the space keeps this heading apart from the user's word for the students.
        columns["Has "] = [f"{loads[student]:,} of {instance.lists.capacity[student]:,}" for student in students]
    columns["Why, and for how many of their choices"] = list(_reasons_in_brief(outcome, students))
    return _as_rows(columns)


def left_out_rows(outcome: Outcome) -> Rows:
    """Return a row for each agent, of either side, that has no partner or has an empty seat."""
    instance, loads = outcome.instance, outcome.allocation.loads
    agents = np.flatnonzero(loads < instance.lists.capacity.clip(min=1)).tolist()
    rows: Rows = [["Name", "Side", "State", "Why, and for how many on their list"]]
    for agent, why in zip(agents, _reasons_in_brief(outcome, agents), strict=True):
        capacity = int(instance.lists.capacity[agent])
        state = "Unmatched" if capacity == 1 else f"{loads[agent]:,} of {counted(capacity, 'place')} filled"
        rows.append([instance.names[agent], capitalised(side_of(instance, agent).one), state, why])
    return rows


def decision_rows(outcome: Outcome) -> Rows:
    return [["Step", "Decision"], *([number, line] for number, line in enumerate(outcome.history.in_words(), 1))]
