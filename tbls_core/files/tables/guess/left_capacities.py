"""Finding the column that says how many places each student takes.

What a column holds can only suggest that: a year of study looks the same. So it is taken only if its heading, or the
same column in the places' table, agrees. Otherwise the reading goes on without it, and asks.
"""

from dataclasses import replace

from tbls_core.files.tables.guess.choice import Choice
from tbls_core.files.tables.headings import NEEDS
from tbls_core.files.tables.roles import UNUSED, Plan, Role
from tbls_core.files.tables.sheet import Column, Sheet
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.vocabulary import (
    CAPACITY,
    CHOICE,
    IDENTIFIER,
    LOWER_QUOTA,
    RANK,
    SCORE,
    mentions,
    side_word,
    words_in,
)
from tbls_core.model.errors import shown

_MOST = 20  # places that a student would ask for
_ROLE = "left-capacity"
_EITHER_SIDE = ("paper", "submission", "elective", "group", "tutor")
_NO_COUNT = RANK | SCORE | CHOICE


def with_left_capacities(choice: Choice, plans: list[Plan]) -> list[Plan]:
    has_seats = any(plan.side == "right" and (plan.columns("capacity") or plan.capacity_row) for plan in plans)
    has_seats |= any(each.seats for each in (*choice.sides.places, *choice.sides.lists))
    plans = [_with_the_column(choice, plans, at) if has_seats else plan for at, plan in enumerate(plans)]
    if not any(plan.columns(_ROLE) for plan in plans):
        return plans
    return [_with_a_word(plan, each.sheet) for plan, each in zip(plans, choice.chosen, strict=True)]


def _with_a_word(plan: Plan, sheet: Sheet) -> Plan:
    """These words are found on either side, so they only label a table once its side is settled."""
    words = [word.removesuffix("s") for at in plan.columns("name") for word in words_in(sheet.columns[at].heading)]
    return replace(plan, word=plan.word or next((f"{word}s" for word in words if word in _EITHER_SIDE), None))


def _with_the_column(choice: Choice, plans: list[Plan], table: int) -> Plan:
    plan, sheet = plans[table], choice.chosen[table].sheet
    is_of_students = plan.side == "left" and plan.layout in ("rows", "list", "grid") and not plan.columns("side")
    if not is_of_students or plan.columns(_ROLE, "capacity"):
        return plan
    columns = [sheet.columns[at] for at in plan.columns(*UNUSED) if at not in sheet.given]
    possible = [column for column in columns if _could_be_it(column)]
    said = [each for each in possible if _is_headed_so(each, choice) or _mirrors_the_capacity(each, plan, plans)]
    if len(said) == 1:
        roles = tuple(Role(_ROLE) if at == said[0].at else role for at, role in enumerate(plan.roles))
        note = f"{sheet.table.label}: {shown(sheet.keys[said[0].at])} was taken to be how many places each takes."
        advice = "If not, give it the role carry."
        return replace(plan, roles=roles, notes=(*plan.notes, Fault(note, advice=advice)))
    asked = said or [each for each in possible if not each.is_about_the_row and _fits_the_choices(each, plan, sheet)]
    return replace(plan, notes=(*plan.notes, *(_question(column, sheet, table) for column in asked[:2])))


def _could_be_it(column: Column) -> bool:
    is_small = bool(column.texts) and column.is_whole and min(column.numbers) >= 0 and 1 < max(column.numbers) <= _MOST
    counts_the_rows = column.counts_the_rows and len(column.cells) > 2
    return (
        is_small and not counts_the_rows and not mentions(column.heading, (IDENTIFIER - {"number", "no"}) | LOWER_QUOTA)
    )


def _is_headed_so(column: Column, choice: Choice) -> bool:
    """As in "Reviews needed", "Max load" or "Number of projects"."""
    names_the_places = side_word(column.heading) == (choice.sides.words[1] or "") and len(words_in(column.heading)) > 1
    return mentions(column.heading, NEEDS | CAPACITY) or (names_the_places and not mentions(column.heading, _NO_COUNT))


def _mirrors_the_capacity(column: Column, plan: Plan, plans: list[Plan]) -> bool:
    """Two tables with no header, laid out alike."""
    alike = (other for other in plans if other.side == "right" and other.header is None and other.layout == plan.layout)
    return plan.header is None and any(other.columns("capacity") == [column.at] for other in alike)


def _fits_the_choices(column: Column, plan: Plan, sheet: Sheet) -> bool:
    """Nobody asks for more places than they chose."""
    choices = [sheet.columns[at] for at in plan.columns("choice", "option")]
    rows = zip(column.cells, *(each.cells for each in choices), strict=True)
    return bool(choices) and all(not text.isdecimal() or int(text) <= sum(map(bool, own)) for text, *own in rows)


def _question(column: Column, sheet: Sheet, table: int) -> Fault:
    key = sheet.keys[column.at]
    return Fault(
        f"In {sheet.table.label}, does {shown(key)} say how many places each takes? Each was given one.",
        Answer("Yes: it is how many each takes", {"table": table, "roles": {key: _ROLE}}),
        Answer("No: one place each", {"table": table, "roles": {key: "carry"}}),
        advice=f"If so, give it the role {_ROLE}.",
    )
