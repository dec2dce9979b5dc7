"""Completing each table's plan, once an interpretation has settled which side the table describes."""

from dataclasses import replace

from tbls_core.files.tables.guess.candidate import Candidate
from tbls_core.files.tables.guess.interpretation import Interpretation
from tbls_core.files.tables.guess.left_capacities import with_left_capacities
from tbls_core.files.tables.guess.other_columns import other_mark
from tbls_core.files.tables.roles import Plan, Role
from tbls_core.files.tables.sheet import Sheet
from tbls_core.model.errors import shown


def final_plans(interpretation: Interpretation) -> list[Plan]:
    """A plan for each table, with its side, and with any capacities that no heading showed."""
    plans = []
    for candidate in interpretation.candidates:
        word_in_label = candidate.outlines[0].label_word if candidate.outlines else None
        plan = replace(
            candidate.plan, side=interpretation.side_of(candidate), word=candidate.plan.word or word_in_label
        )
        if plan.side == "right":
            plan = _with_an_unheaded_capacity(plan, candidate, interpretation)
            plan = _with_the_side_marks_exchanged(plan, candidate.sheet)
        plans.append(plan)
    return with_left_capacities(interpretation, plans)


def _with_an_unheaded_capacity(plan: Plan, candidate: Candidate, interpretation: Interpretation) -> Plan:
    """If no table gives capacities, take a lone column of small whole numbers beside the places for them."""
    if interpretation.has_capacities:
        return plan
    columns = interpretation.possible_capacity_columns(candidate)
    left, right = interpretation.sides.left, interpretation.sides.right
    sides_differ_in_size = left and right and len(left.owners) != len(right.owners)
    # Two sides of one size may well be matched one to one. A headed number beside the lists is then something else.
    if len(columns) != 1 or not (plan.layout == "capacities" or sides_differ_in_size or plan.header is None):
        return plan
    sheet = candidate.sheet
    plan = plan.with_role(columns[0], Role("capacity"))
    if sheet.table.width <= 2:  # a name and a number leave no doubt
        return plan
    return plan.with_notes(f"{sheet.table.label}: {shown(sheet.keys[columns[0]])} was taken to be the capacity.")


def _with_the_side_marks_exchanged(plan: Plan, sheet: Sheet) -> Plan:
    """For a table of both sides whose marked rows turned out to be the right side: mark the other rows as left."""
    for column in plan.columns("side"):
        mark = other_mark(sheet.columns[column], plan.roles[column].detail)
        plan = replace(
            plan.with_role(column, Role("side", mark)), side="left", word=plan.other_word, other_word=plan.word
        )
    return plan
