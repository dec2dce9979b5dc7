"""Recognising the tables and columns that hold rules: supervisors, and who is fixed to a place or barred from one."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import permutations
from pathlib import PurePath

from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.guess.candidate import Candidate
from tbls_core.files.tables.guess.candidates import candidates
from tbls_core.files.tables.guess.headers import usual_header
from tbls_core.files.tables.guess.instructions import Instructions
from tbls_core.files.tables.guess.other_columns import could_be_capacity
from tbls_core.files.tables.headings import BARRED, FIXED, PAIRING, is_about_the_row, only_says
from tbls_core.files.tables.layouts.layout import NOT_A_SIDE, Block, OtherNames
from tbls_core.files.tables.roles import UNUSED, Plan, Role
from tbls_core.files.tables.sheet import SAMPLED_ROWS, Column, Sheet, share_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import THIRD_WORDS, mentions, side_word
from tbls_core.model.limits import MAX_CAPACITY

_WORDS_BY_RULE = {"fixed": FIXED, "barred": BARRED}
# Supervisors are found by comparing every two tables, column by column. Beyond these sizes that would be slow.
_MAX_TABLES = 8
_MAX_WIDTH = 30
# The share of a column's names that the supervisors' table must have, with and without a heading like "Supervisor".
_KNOWN_IF_HEADED = 0.5
_KNOWN_IF_UNHEADED = 0.8
_ENOUGH_NAMES = 4  # finding this many of a column's names in another table links the two
_FEW_SUPERVISORS = 5  # in a table this short, limits may count 1, 2, 3 by chance


def with_rules_found(tables: Sequence[Table], instructions: Sequence[Instructions]) -> list[Instructions]:
    """Each table's instructions, extended as if the user had pointed out the rules.

    The rest of the guess then does not take the rules for choices, or the supervisors for a side.
    """
    sheets = [
        Sheet.under(table, usual_header(table) if table.rows else 0, own.roles)
        for table, own in zip(tables, instructions, strict=True)
    ]
    extended = [_with_pairs_found(own, sheet, sheets) for sheet, own in zip(sheets, instructions, strict=True)]
    in_use = [index for index, own in enumerate(extended) if own.layout not in ("skip", "rules") and sheets[index].body]
    if not 3 <= len(in_use) <= _MAX_TABLES:  # it takes students, places and supervisors
        return extended
    for places, supervisors in permutations(in_use, 2):
        if extended[supervisors].layout not in (None, "supervisors") or extended[places].layout == "supervisors":
            continue
        others = [sheets[index] for index in in_use if index not in (places, supervisors)]
        for column in _supervisor_columns(sheets[places], sheets[supervisors], others):
            extended[supervisors] = replace(extended[supervisors], layout="supervisors")
            extended[places] = _with_role(extended[places], sheets[places], column, "supervisor")
    return extended


def rule_candidates(table: Table, instructions: Instructions, other_names: OtherNames) -> list[Candidate]:
    """The one way to read a table whose layout is ``rules`` or ``supervisors``. Empty if it cannot be read."""
    if instructions.layout == "rules":
        return [_as_pairs(table, instructions, other_names)]
    return _as_supervisors(table, instructions, other_names)


def _with_role(instructions: Instructions, sheet: Sheet, column: Column, kind: str) -> Instructions:
    """The instructions with a role for this column, unless the user has given it one."""
    if column.index in sheet.given_roles:
        return instructions
    return replace(instructions, roles={**instructions.roles, folded(sheet.keys[column.index]): Role(kind)})


def _rule_named_by(text: str) -> str | None:
    """The rule, "fixed" or "barred", that a heading such as "Pre-assigned to" names."""
    for rule, words in _WORDS_BY_RULE.items():
        if mentions(text, words) and only_says(text, words | PAIRING):
            return rule
    return None


def _rule_in_label(table: Table) -> str | None:
    """The rule that the name of the table's file or sheet names."""
    name = table.label.rpartition("heet ")[2]  # what follows "Sheet " or "sheet "
    return _rule_named_by(PurePath(name).stem)


def _with_pairs_found(instructions: Instructions, sheet: Sheet, all_sheets: list[Sheet]) -> Instructions:
    """Mark the columns of fixed or barred pairs, and the whole table if it holds nothing else."""
    table = sheet.table
    if not table.rows:
        return instructions
    could_be_all_rules = not instructions.layout and len(all_sheets) > 1
    if could_be_all_rules and table.width > 1 and _rule_in_label(table):
        return replace(instructions, layout="rules")
    headings = table.headings(sheet.header)
    rule_by_column = {column: rule for column, heading in enumerate(headings) if (rule := _rule_named_by(heading))}
    if not rule_by_column:
        return instructions
    # A column holds rules only if it names agents who appear somewhere else.
    elsewhere = "\n".join(_all_text(other, rule_by_column if other is sheet else ()) for other in all_sheets)
    rule_columns = [column for column in rule_by_column if _appear_in(sheet.columns[column].names, elsewhere)]
    for column in rule_columns:
        instructions = _with_role(instructions, sheet, sheet.columns[column], rule_by_column[column])
    if could_be_all_rules and len(rule_columns) == table.width - 1:
        return replace(instructions, layout="rules")
    return instructions


def _all_text(sheet: Sheet, skipped_columns: Collection[int] = ()) -> str:
    """The different folded cells of the first rows, a line for each."""
    rows = sheet.table.rows[:SAMPLED_ROWS]
    return "\n".join({folded(text) for row in rows for column, text in enumerate(row) if column not in skipped_columns})


def _appear_in(names: list[str], text: str) -> bool:
    """Whether half of the names, or at least a few, are in the text. Many places may be chosen by nobody.

    A name may be only a part of a line, because a cell may hold a whole list.
    """
    count = sum(name in text for name in names)
    return count >= _ENOUGH_NAMES or 2 * count >= len(names)


def _supervisor_columns(places: Sheet, supervisors: Sheet, others: list[Sheet]) -> list[Column]:
    """The columns of ``places`` that name the agents of ``supervisors``, if the tables are really those two things."""
    if places.table.width > _MAX_WIDTH:
        return []
    rows = supervisors.table.rows
    first_two_columns = [{folded(row[column]) for row in rows if column < len(row)} - {""} for column in (0, 1)]
    table_says_so = side_word(supervisors.table.label) in THIRD_WORDS or side_word(rows[0][0]) in THIRD_WORDS

    def names_supervisors(column: Column) -> bool:
        is_headed = side_word(column.heading) in THIRD_WORDS or places.given_roles.get(column.index) == Role(
            "supervisor"
        )
        share_needed = _KNOWN_IF_HEADED if is_headed else _KNOWN_IF_UNHEADED
        supervisor_names = next(
            (names for names in first_two_columns if share_in(column.names, names) > share_needed), None
        )
        has_several_names_in_a_cell = len(column.names) > len(column.texts)
        if supervisor_names is None or (has_several_names_in_a_cell and not is_headed):
            return False
        if not column.is_text:  # numbers are found everywhere, so only the headings can tell
            return is_headed and table_says_so and column.is_about_the_row
        rest = [other for other in places.columns if other is not column]
        if any(share_in(other.names, supervisor_names) > 0.5 for other in rest):
            return False  # several such columns are choices
        other_tables = "\n".join(map(_all_text, others))
        if share_in(column.names, set(other_tables.split("\n"))) >= 0.5:
            return False  # nobody chooses a supervisor

        def names_the_places(other: Column) -> bool:
            """The other tables choose the places. The supervisors' table does not, or it would be a side."""
            is_a_key = other.variety == 1 and (other.is_text or other.index == 0)
            if not is_a_key or not _appear_in(other.names, other_tables):
                return False
            return is_headed or not _appear_in(other.names, _all_text(supervisors))

        return any(map(names_the_places, rest))

    return list(filter(names_supervisors, places.columns[1:]))


def _as_pairs(table: Table, instructions: Instructions, other_names: OtherNames) -> Candidate:
    """Read a table of pairs. Unless roles or headings say otherwise, it has people first and their places second."""
    top = table.rows[0]
    if instructions.header is not None:
        header = instructions.header - 1 if instructions.header > 0 else None
    elif is_about_the_row(top[0]) or folded(top[0]) not in other_names() or any(map(_rule_named_by, top)):
        header = 0
    else:
        header = None
    sheet = Sheet.under(table, header, instructions.roles)
    given = sheet.given_roles
    user_gave_both = len(given) > 1 and any(role.kind == "name" for role in given.values())
    kind_by_position = {} if user_gave_both else {0: "name", 1: _rule_in_label(table) or "fixed"}
    roles = []
    for column in sheet.columns:
        guessed_kind = _rule_named_by(column.heading) or kind_by_position.get(column.index, "ignore")
        roles.append(given.get(column.index, Role(guessed_kind)))
    return Candidate(sheet, Block("rules", {}, NOT_A_SIDE), Plan("rules", tuple(roles), header, sheet.body))


def _as_supervisors(table: Table, instructions: Instructions, other_names: OtherNames) -> list[Candidate]:
    """Read a table of supervisors as a side's table would be read, for its lists and its capacities."""

    def likelihood(candidate: Candidate) -> tuple[bool, bool, bool]:
        named = candidate.outlines[0].named
        could_be_limits = not candidate.block.is_certain and all(map(str.isdigit, named))
        lists_known_people = bool(named) and not could_be_limits and share_in(named, other_names()) > 0.5
        has_likeliest_names = candidate.variant_of is None
        return has_likeliest_names, lists_known_people, candidate.plan.layout == "capacities"

    as_a_side = candidates(table, replace(instructions, layout=None), other_names, is_only_table=False)
    possible = [candidate for candidate in as_a_side if candidate.plan.layout != "grid-columns"]
    if not possible:
        return []
    best = max(possible, key=likelihood)
    sheet, plan = best.sheet, replace(best.plan, layout="supervisors")
    limits = [
        column
        for column in plan.columns(*UNUSED)
        if column not in sheet.given_roles and _could_be_a_limit(sheet.columns[column])
    ]
    if len(limits) == 1 and not plan.columns("capacity"):
        plan = plan.with_role(limits[0], Role("capacity"))
    return [Candidate(sheet, best.block, plan)]


def _could_be_a_limit(column: Column) -> bool:
    if could_be_capacity(column, MAX_CAPACITY):
        return True
    return column.holds_whole_numbers and not column.is_about_the_row and len(column.cells) <= _FEW_SUPERVISORS
