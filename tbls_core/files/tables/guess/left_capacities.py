"""Finding the column that says how many places each student takes.

The cells alone cannot show this, because a year of study looks the same. So a column is taken only if its heading says
so, or if the places' table has its capacities in the same position. Otherwise each student takes one place, and a note
asks about the column.
"""

from dataclasses import replace

from tbls_core.files.tables.guess.interpretation import Interpretation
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

_ROLE = "left-capacity"
_MAX_PLACES_EACH = 20  # a larger number is something else, such as an age
_MAX_QUESTIONS = 2  # for each table
_NOT_A_LEFT_CAPACITY = (IDENTIFIER - {"number", "no"}) | LOWER_QUOTA
_WORDS_FOR_EITHER_SIDE = ("paper", "submission", "elective", "group", "tutor")


def with_left_capacities(interpretation: Interpretation, plans: list[Plan]) -> list[Plan]:
    """The plans, with the role "left-capacity" or a question about it wherever a column could be that.

    Such a column is looked for only if the files give capacities too.
    """
    sheets = [candidate.sheet for candidate in interpretation.candidates]
    if interpretation.has_capacities or any(plan.side == "right" and plan.has_capacities for plan in plans):
        plans = [_with_the_column_found(index, interpretation, plans) for index in range(len(plans))]
    if not any(plan.columns(_ROLE) for plan in plans):
        return plans
    return [_with_a_word_for_its_side(plan, sheet) for plan, sheet in zip(plans, sheets, strict=True)]


def _with_a_word_for_its_side(plan: Plan, sheet: Sheet) -> Plan:
    """Name the side after a heading such as "Paper". Such a word fits either side, so the guess does not use it."""
    if plan.word:
        return plan
    for column in plan.columns("name"):
        for word in words_in(sheet.columns[column].heading):
            singular = word.removesuffix("s")
            if singular in _WORDS_FOR_EITHER_SIDE:
                return replace(plan, word=f"{singular}s")
    return plan


def _with_the_column_found(table_index: int, interpretation: Interpretation, plans: list[Plan]) -> Plan:
    """One table's plan, with the role if exactly one column is likely, or else with a question on each doubtful one."""
    plan, sheet = plans[table_index], interpretation.candidates[table_index].sheet
    rows_are_students = plan.side == "left" and plan.layout in ("rows", "list", "grid") and not plan.columns("side")
    if not rows_are_students or plan.columns(_ROLE, "capacity"):
        return plan
    unused = [sheet.columns[index] for index in plan.columns(*UNUSED) if index not in sheet.given_roles]
    possible = list(filter(_could_be_a_left_capacity, unused))
    likely = [
        column
        for column in possible
        if _heading_says_so(column, interpretation) or _mirrors_the_capacities(column, plan, plans)
    ]
    if len(likely) == 1:
        index = likely[0].index
        note = f"{sheet.table.label}: {shown(sheet.keys[index])} was taken to be how many places each person takes."
        return plan.with_role(index, Role(_ROLE)).with_notes(Fault(note, advice="If not, give it the role carry."))
    doubtful = likely or [
        column for column in possible if not column.is_about_the_row and _fits_the_choices(column, plan, sheet)
    ]
    return plan.with_notes(*(_question(column, sheet, table_index) for column in doubtful[:_MAX_QUESTIONS]))


def _could_be_a_left_capacity(column: Column) -> bool:
    is_small = column.holds_whole_numbers and 1 < max(column.numbers) <= _MAX_PLACES_EACH
    return is_small and not column.clearly_counts_the_rows and not mentions(column.heading, _NOT_A_LEFT_CAPACITY)


def _heading_says_so(column: Column, interpretation: Interpretation) -> bool:
    """Whether the heading is like "Reviews needed", "Max load" or "Number of projects"."""
    heading = column.heading
    if mentions(heading, NEEDS | CAPACITY):
        return True
    _, word_for_places = interpretation.sides.words
    names_the_places = word_for_places is not None and side_word(heading) == word_for_places
    return names_the_places and len(words_in(heading)) > 1 and not mentions(heading, RANK | SCORE | CHOICE)


def _mirrors_the_capacities(column: Column, plan: Plan, plans: list[Plan]) -> bool:
    """Whether neither side's table has a header, and the places have their capacities in this same column."""
    return plan.header is None and any(
        other.side == "right"
        and other.header is None
        and other.layout == plan.layout
        and other.columns("capacity") == [column.index]
        for other in plans
    )


def _fits_the_choices(column: Column, plan: Plan, sheet: Sheet) -> bool:
    """Whether no row's number is more than the number of choices in that row."""
    choices = [sheet.columns[index] for index in plan.columns("choice", "option")]
    if not choices:
        return False
    for row, text in enumerate(column.cells):
        choice_count = sum(bool(choice.cells[row]) for choice in choices)
        if text.isdecimal() and int(text) > choice_count:
            return False
    return True


def _question(column: Column, sheet: Sheet, table_index: int) -> Fault:
    key = sheet.keys[column.index]
    return Fault(
        f"In {sheet.table.label}, does {shown(key)} say how many places each person takes? For now, each takes one.",
        Answer("Yes: it is their number of places", {"table": table_index, "roles": {key: _ROLE}}),
        Answer("No: one place each", {"table": table_index, "roles": {key: "carry"}}),
        advice=f"If so, give it the role {_ROLE}.",
    )
