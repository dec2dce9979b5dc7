"""The entry point of the guess: choosing a candidate for each table, so that the tables agree with one another."""

import math
from collections.abc import Collection, Sequence
from functools import cache, partial
from itertools import product

from tbls_core.files.tables.cells import Table
from tbls_core.files.tables.guess.candidate import Candidate
from tbls_core.files.tables.guess.candidates import candidates, skipped
from tbls_core.files.tables.guess.criteria import HINTS, PROOFS, Criterion, narrowed
from tbls_core.files.tables.guess.extra_tables import TableSoFar, with_extra_tables_found
from tbls_core.files.tables.guess.instructions import Instructions
from tbls_core.files.tables.guess.interpretation import Interpretation
from tbls_core.files.tables.guess.possible_names import possible_names
from tbls_core.files.tables.guess.rule_tables import rule_candidates, with_rules_found
from tbls_core.files.tables.headings import is_about_the_row, only_says
from tbls_core.files.tables.layouts import LAYOUTS
from tbls_core.files.tables.layouts.layout import Holds, OtherNames
from tbls_core.files.tables.sheet import SAMPLED_ROWS
from tbls_core.files.tables.syntax import stands_for_a_rank
from tbls_core.model.drafts.combine import too_many_sides
from tbls_core.model.drafts.faults import Answer, Aside, Fault
from tbls_core.model.drafts.parts import Parts
from tbls_core.model.drafts.vocabulary import CHOICE, RANK, SCORE
from tbls_core.model.errors import shown

_MAX_COMBINATIONS = 1500  # of one candidate for each table; scoring more would be slow
_MIN_DISTINCT_NAMES = 0.7  # another column of names must tell apart this share of the rows that the likeliest does
_GRIDS = {"grid", "grid-columns"}


def choose(
    tables: Sequence[Table], instructions: Sequence[Instructions], other_parts: Parts
) -> tuple[Interpretation, list[str]]:
    """Guess how to read the tables. There is one of ``instructions`` for each; ``other_parts`` came from other files.

    Returns the likeliest interpretation, and the faults and questions that must be settled before it is used.
    """
    instructions = with_rules_found(tables, instructions)
    is_only_table = len(tables) == 1 and not other_parts.sides
    faults: list[str] = []
    so_far = []
    for table, own_instructions, other_names in zip(
        tables, instructions, _other_names(tables, other_parts), strict=True
    ):
        table_candidates = _candidates(table, own_instructions, other_names, is_only_table)
        if not table_candidates:
            faults.append(_why_unreadable(table, own_instructions))
            table_candidates = [skipped(table)]
        so_far.append(TableSoFar(table_candidates, own_instructions, other_names))
    candidates_by_table, questions = with_extra_tables_found(so_far)
    faults += questions
    _drop_the_least_likely(candidates_by_table)

    interpretations = [
        Interpretation(combination, other_parts, instructions, swapped)
        for swapped in (False, True)
        for combination in product(*candidates_by_table)
    ]
    after_proofs = narrowed(interpretations, PROOFS).interpretations
    after_hints, decided_by = narrowed(after_proofs, HINTS)
    best = after_hints[0]
    if len(best.groups) > 2:
        faults.append(_too_many_sides(best, tables))
    for index, candidate in enumerate(best.candidates):
        if question := _question_on_the_layout(index, best, after_hints):
            faults.append(question)
        had_a_rival = any(_differ(candidate, other.candidates[index]) for other in after_proofs)
        if had_a_rival and candidate.layout.holds is not Holds.PLACES:
            _note_the_layout(candidate, decided_by.get(index))
    return best, faults


def _other_names(tables: Sequence[Table], other_parts: Parts) -> list[OtherNames]:
    """For each table, a function that gives the possible names in all the other tables and files."""

    @cache
    def names_in(index: int) -> set[str]:
        return possible_names(tables[index])

    @cache
    def names_outside(index: int) -> Collection[str]:
        names: set[str] = set()
        for side in other_parts.sides:
            names |= side.outline.owners
        for capacities in other_parts.capacities:
            names |= capacities.outline.owners
        return names.union(*(names_in(other) for other in range(len(tables)) if other != index))

    return [partial(names_outside, index) for index in range(len(tables))]


def _candidates(
    table: Table, instructions: Instructions, other_names: OtherNames, is_only_table: bool
) -> list[Candidate]:
    """The ways to read one table. Empty if it cannot be read."""
    if instructions.layout in ("supervisors", "rules") and table.rows:
        return rule_candidates(table, instructions, other_names)
    if table.width == 1 and not instructions.layout:
        first_cell = table.rows[0][0]
        is_a_lone_heading = len(table.rows) == 1 and is_about_the_row(first_cell)
        if not is_a_lone_heading:
            if table.label.lower().endswith(" instructions"):  # as in our own template, where it needs no note
                return [skipped(table)]
            note = f"{table.label} has a single column, beginning {shown(first_cell)}, and was skipped."
            return [skipped(table, Aside(note))]
    if _is_only_a_header(table) and instructions.layout != "skip":
        return []
    possible = candidates(table, instructions, other_names, is_only_table)
    return [candidate for candidate in possible if not _has_too_few_names(candidate)] or possible


def _has_too_few_names(candidate: Candidate) -> bool:
    """Whether the candidate tries a less likely column of names, which has many more repeats than the likeliest."""
    if candidate.variant_of is None or candidate.layout.has_a_row_for_each_pair:
        return False
    own_count = len(set(candidate.row_names(SAMPLED_ROWS)))
    likeliest_count = len(set(candidate.variant_of.row_names(SAMPLED_ROWS)))
    return own_count < _MIN_DISTINCT_NAMES * likeliest_count


def _is_only_a_header(table: Table) -> bool:
    if len(table.rows) != 1:
        return False
    (row,) = table.rows
    headings = [text for text in row if is_about_the_row(text) or only_says(text, CHOICE | RANK | SCORE)]
    return is_about_the_row(row[0]) or any(map(stands_for_a_rank, row)) or len(headings) > 1


def _why_unreadable(table: Table, instructions: Instructions) -> str:
    if _is_only_a_header(table):
        return f"{table.label} has a header but no rows under it, so it holds no answers."
    how = f"as {LAYOUTS[instructions.layout].description}" if instructions.layout else "in any known layout"
    return f"{table.label} cannot be read {how}. It needs a column of names, and columns with their choices."


def _drop_the_least_likely(candidates_by_table: list[list[Candidate]]) -> None:
    """Shorten the longest lists until the combinations are few enough. Less likely columns of names go first."""

    def worth(candidate: Candidate) -> tuple[bool, float]:
        return candidate.variant_of is None, candidate.block.plausibility

    while math.prod(map(len, candidates_by_table)) > _MAX_COMBINATIONS:
        longest = max(candidates_by_table, key=len)
        longest.remove(min(reversed(longest), key=worth))


def _too_many_sides(interpretation: Interpretation, tables: Sequence[Table]) -> Fault:
    outlines = [group[0].outline for group in interpretation.groups]
    words = [word for outline in outlines for word in (outline.word, outline.label_word)]
    answers = [
        Answer(f"Leave out {table.label}", {"table": index, "layout": "skip"}) for index, table in enumerate(tables)
    ]
    return Fault(too_many_sides(words), *answers)


def _differ(candidate: Candidate, rival: Candidate) -> bool:
    """Whether the rival has another layout, and would give other lists. In a grid, the order alone may differ."""
    if rival.plan.layout == candidate.plan.layout:
        return False
    return rival.plan.layout in _GRIDS or rival.pairs != candidate.pairs


def _question_on_the_layout(index: int, best: Interpretation, equally_likely: list[Interpretation]) -> Fault | None:
    """A question for the user, if no criterion could decide between two layouts of the table at this index."""
    candidate = best.candidates[index]
    for rival in dict.fromkeys(interpretation.candidates[index] for interpretation in equally_likely):
        # By convention a grid's rows are its lists. That is in doubt only if rows and columns have the same names.
        is_transposed = {candidate.plan.layout, rival.plan.layout} == _GRIDS
        if is_transposed and (len(best.groups) == 1 or candidate.outlines[0].owners != rival.outlines[0].owners):
            continue
        if _differ(candidate, rival):
            first, second = candidate.layout, rival.layout
            return Fault(
                f"{candidate.sheet.table.label} could be {first.description}, or {second.description}.",
                Answer(f"It is {first.description}", {"table": index, "layout": first.name}),
                Answer(f"It is {second.description}", {"table": index, "layout": second.name}),
            )
    return None


def _note_the_layout(candidate: Candidate, decided_by: Criterion | None) -> None:
    """Add a note to the candidate's plan, which says what layout was taken and why."""
    because = f", because {decided_by.reason}" if decided_by else ""
    note = Fault(
        f"{candidate.sheet.table.label} was taken to be {candidate.layout.description}{because}.",
        advice="If not, set the option layout.",
    )
    candidate.plan = candidate.plan.with_notes(note)
