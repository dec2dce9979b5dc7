"""Recognising the tables that hold neither a side's lists nor its places: a class list, pairs, or something unrelated.

Such a table is known by comparing it with the tables that clearly hold lists. Each of those has an ``Outline``, whose
``owners`` are the *respondents*, and whose ``named`` are the *options* that they chose.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.guess.candidate import Candidate
from tbls_core.files.tables.guess.candidates import candidates, skipped
from tbls_core.files.tables.guess.headers import usual_header
from tbls_core.files.tables.guess.instructions import Instructions
from tbls_core.files.tables.headings import is_capacity
from tbls_core.files.tables.layouts.layout import Holds, OtherNames
from tbls_core.files.tables.sheet import SAMPLED_ROWS, SEARCHED_COLUMNS, Column, Sheet, share_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.faults import Answer, Fault
from tbls_core.model.drafts.sides import Outline
from tbls_core.model.drafts.vocabulary import LEFT_WORDS, THIRD_WORDS, side_word
from tbls_core.model.errors import shown

_MAX_PAIR_WIDTH = 4  # a wider table is not taken for one of pairs
_PLACES_CHOSEN = 0.7  # in a table of pairs, more than this share of the places are in someone's list
_CHANCE_OVERLAP = 0.2  # a class list and the options have less than this share of their names in common


class TableSoFar(NamedTuple):
    """What the guess knows of one table, before the tables are compared."""

    candidates: list[Candidate]  # at least one
    instructions: Instructions
    other_names: OtherNames  # a function that gives the folded names in the other tables

    @property
    def table(self) -> Table:
        return self.candidates[0].sheet.table

    @property
    def evident_lists(self) -> Outline | None:
        """The outline of the table's lists, if it clearly has some."""
        best = max(self.candidates, key=lambda candidate: (candidate.block.is_certain, candidate.block.plausibility))
        if best.layout.holds is not Holds.LISTS:
            return None
        is_evident = best.has_evident_lists or self.instructions.layout or best.plan.columns("list")
        return best.outlines[0] if is_evident else None

    @property
    def name_headings(self) -> set[str]:
        """The folded headings of its columns of names."""
        first = self.candidates[0]
        return {folded(first.sheet.columns[column].heading) for column in first.plan.columns("name")} - {""}

    @property
    def could_have_capacities(self) -> bool:
        return any(candidate.plan.columns("capacity") for candidate in self.candidates)

    @property
    def could_be_a_grid(self) -> bool:
        return any(candidate.layout.name.startswith("grid") for candidate in self.candidates)

    @property
    def is_undecided(self) -> bool:
        """Whether neither the user nor the headings have settled what the table is."""
        first = self.candidates[0]
        has_given_roles = any(role.kind != "name" for role in first.sheet.given_roles.values())
        return not (self.instructions.layout or first.block.is_certain or has_given_roles)


def with_extra_tables_found(tables: Sequence[TableSoFar]) -> tuple[list[list[Candidate]], list[Fault]]:
    """Each table's candidates, replaced if it is an extra table, and a question about each table of pairs."""
    candidates_by_table = [table.candidates for table in tables]
    if len(tables) < 2 or not any(table.is_undecided for table in tables):
        return candidates_by_table, []
    for index, table in enumerate(tables):
        if class_list := _as_headed_class_list(table, [other for other in tables if other is not table]):
            candidates_by_table[index] = [class_list]
    lists_by_table = {index: lists for index, table in enumerate(tables) if (lists := table.evident_lists)}
    if not lists_by_table:
        return candidates_by_table, []
    all_lists = list(lists_by_table.values())
    chosen_names = {name for lists in all_lists for name in lists.named}
    name_headings = {heading for index in lists_by_table for heading in tables[index].name_headings}
    another_table_lacks_lists = len(tables) - len(all_lists) > 1

    questions = []
    for index, table in enumerate(tables):
        if index in lists_by_table or not table.is_undecided or candidates_by_table[index] is not table.candidates:
            continue
        if question := _question_on_pairs(index, table.table, all_lists, name_headings, another_table_lacks_lists):
            questions.append(question)
            candidates_by_table[index] = [skipped(table.table)]
        elif extra := _as_a_class_list(table, all_lists) or _as_unrelated(table, chosen_names):
            candidates_by_table[index] = [extra]
    return candidates_by_table, questions


def _as_headed_class_list(table: TableSoFar, others: list[TableSoFar]) -> Candidate | None:
    """Read the table as a class list if its names are headed by a word such as Student, and it holds no choices.

    The names alone cannot tell whose list it is if both sides have lists, or if both are numbered. It must still name
    most of the rows of a table that has lists, or is a grid.
    """
    if not table.is_undecided or table.evident_lists or table.could_have_capacities or table.could_be_a_grid:
        return None
    with_lists = [other.candidates[0] for other in others if other.evident_lists or other.could_be_a_grid]
    options = {
        *table.other_names(),
        *(name for other in with_lists for lists in other.outlines for name in lists.named),
    }
    as_people = replace(table.instructions, layout="people")
    for candidate in candidates(table.table, as_people, table.other_names, is_only_table=False) if with_lists else ():
        columns, name_columns = candidate.sheet.columns, candidate.plan.columns("name")
        if not name_columns or side_word(columns[name_columns[0]].heading) not in LEFT_WORDS:
            continue
        names = set(candidate.row_names())
        if any(_holds_options(column, options - names) for column in columns):
            continue
        if any(share_in(set(other.row_names()), names) > 0.5 for other in with_lists):
            return replace(candidate, variant_of=None)  # so that it is not marked down as a less likely column of names
    return None


def _holds_options(column: Column, options: set[str]) -> bool:
    return column.is_text and share_in(column.names, options) > 0.5


def _as_a_class_list(table: TableSoFar, all_lists: list[Outline]) -> Candidate | None:
    """Read the table as a class list, if it names most of the respondents and hardly any of their choices."""
    if len(all_lists) > 1 and not all_lists[0].named.isdisjoint(all_lists[1].owners):
        return None  # both sides have lists, and it could be a list of either
    if not table.table.rows or table.could_have_capacities:
        return None
    respondents = {name for lists in all_lists for name in lists.owners}
    options = {name for lists in all_lists for name in lists.named}
    as_people = replace(table.instructions, layout="people")
    best = None
    best_coverage = 0.5
    for candidate in candidates(table.table, as_people, table.other_names, is_only_table=False):
        if _could_be_a_class_list(candidate, respondents, options):
            coverage = share_in(respondents, set(candidate.row_names()))
            if coverage > best_coverage:
                best, best_coverage = candidate, coverage
    return replace(best, variant_of=None) if best else None


def _could_be_a_class_list(candidate: Candidate, respondents: set[str], options: set[str]) -> bool:
    columns = candidate.sheet.columns
    first_name_column = candidate.plan.first_column("name")
    if first_name_column is None or columns[first_name_column].counts_the_rows:
        return False
    names = set(candidate.row_names())
    if all(map(str.isdigit, names)) and not respondents.isdisjoint(options):
        return False  # both sides are numbered, so the numbers could be either's
    if share_in(names, options) >= _CHANCE_OVERLAP or share_in(options, names) >= _CHANCE_OVERLAP:
        return False
    if candidate.plan.header is not None and folded(columns[first_name_column].heading) in respondents:
        return False  # the supposed header is someone's row
    return not any(folded(column.heading) in options or _holds_options(column, options) for column in columns)


def _question_on_pairs(
    index: int, table: Table, all_lists: list[Outline], name_headings: set[str], another_table_lacks_lists: bool
) -> Fault | None:
    """Ask what a narrow table with a column of people and a column of places is for.

    It could also be the table of places, with their supervisors. That is unlikely if a place recurs in it, or if its
    people are like the respondents and another table could be the places. ``name_headings`` are the headings over the
    respondents' names.
    """
    if not 1 < table.width <= _MAX_PAIR_WIDTH or len(all_lists) > 1:
        return None
    respondents, options = all_lists[0].owners, all_lists[0].named
    header = usual_header(table) if options.isdisjoint(map(folded, table.rows[0])) else None
    sheet = Sheet.under(table, header, {})
    if any(
        is_capacity(column.heading) or (column.is_numeric and not column.is_about_the_row) for column in sheet.columns
    ):
        return None
    name_columns = [column for column in sheet.columns if column.is_text and len(column.names) == len(column.cells)]
    place_columns = [column for column in name_columns if share_in(column.names, options) > _PLACES_CHOSEN]
    person_columns = [column for column in name_columns if column not in place_columns and not column.is_email]
    if len(place_columns) != 1 or not person_columns:
        return None
    places = place_columns[0]
    people = max(person_columns, key=lambda column: (share_in(column.names, respondents), column.variety))
    are_respondents = share_in(people.names, respondents) > 0.5
    are_like_respondents = are_respondents or (folded(people.heading) in name_headings and people.index < places.index)
    a_place_recurs = places.variety < 1
    is_not_the_places = a_place_recurs or (are_like_respondents and another_table_lacks_lists)
    if not is_not_the_places or side_word(people.heading) in THIRD_WORDS:
        return None

    person_key, place_key = sheet.keys[people.index], sheet.keys[places.index]
    this_table = {"table": index, "header": 0 if header is None else header + 1}
    answers = []
    for kind in ("fixed", "barred"):
        as_rules = {**this_table, "layout": "rules", "roles": {person_key: "name", place_key: kind}}
        answers.append(Answer(f"These pairs are {kind}", as_rules))
    if are_respondents:
        as_lists = {**this_table, "layout": "long", "side": "right", "roles": {place_key: "name", person_key: "chosen"}}
        answers.append(Answer("They are the places' own choices, best first", as_lists))
    answers.append(Answer("Leave it out", {"table": index, "layout": "skip"}))
    example = f"{shown(people.cells[0])} with {shown(places.cells[0])}"
    return Fault(f"{table.label} pairs people with places, such as {example}. What are these pairs?", *answers)


def _as_unrelated(table: TableSoFar, chosen_names: set[str]) -> Candidate | None:
    """Skip a table of supervisors whom no place names, or a table that shares no name with the others."""
    first, label = table.candidates[0], table.table.label
    if first.sheet.given_roles or not first.outlines:
        return None
    texts = {folded(text) for row in table.table.rows[:SAMPLED_ROWS] for text in row[:SEARCHED_COLUMNS] if text}
    if not texts.isdisjoint(chosen_names):
        return None
    if first.outlines[0].label_word in THIRD_WORDS:
        note = f"{label} was skipped, and its limits do not apply, because no table says who supervises each place."
    elif texts.isdisjoint(table.other_names()) and not table.could_have_capacities:
        note = f"{label} was skipped, because it names nobody who is in the other tables."
    else:
        return None
    return skipped(table.table, note)
