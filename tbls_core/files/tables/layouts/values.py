"""Deciding whether the numbers in a grid or a long table are ranks or scores."""

from tbls_core.files.tables.headings import ranks_or_scores
from tbls_core.files.tables.layouts.layout import STRONG, Block
from tbls_core.files.tables.roles import VALUES
from tbls_core.files.tables.sheet import Column, Sheet
from tbls_core.files.tables.syntax import choice_number, value_in
from tbls_core.files.tables.words import words_of
from tbls_core.model.drafts.faults import Fault
from tbls_core.model.drafts.values import Valued, evident_values, is_ranking, number_in

_CELLS_SEARCHED_FOR_ORDINALS = 50  # in each column


def values_by_row(columns: list[Column]) -> list[Valued]:
    """For each sampled row, the ranks or scores in these columns. The options' names are left empty."""
    rows = zip(*(column.cells for column in columns), strict=True)
    return [[(value, "") for text in row if text and (value := value_in(text)) is not None] for row in rows]


def all_rankings(lists: list[Valued]) -> bool:
    """Whether the numbers in every list, apart from zeros, could be ranks from 1."""
    return all(is_ranking(value for value, _ in valued if value) for valued in lists)


def with_meaning_of_values(
    sheet: Sheet, block: Block, lists: list[Valued], columns: list[Column], given_meaning: str | None, heading: str
) -> Block:
    """Set ``block.values`` to what the numbers mean, if that can be told, and return the block.

    ``lists`` holds the numbers of each agent, ``columns`` are where they stand, and ``heading`` is the label nearest
    to them. The user's ``given_meaning`` comes first, then ordinals in the cells, the heading, any title or file
    name, and last the numbers themselves. A block whose lists are all rankings also becomes more plausible.
    """
    if words_of(columns):
        return block
    if block.layout == "grid-columns":
        option_count = len(sheet.body)
    else:
        option_count = max(len(columns), len({name for valued in lists for _, name in valued}))
    from_numbers = evident_values(lists, option_count)

    block.values = given_meaning or ("ranks" if _hold_ordinals(columns) else ranks_or_scores(heading))
    if block.values is None:
        from_title = None if block.layout == "long" else ranks_or_scores(*sheet.titles, sheet.table.label)
        if from_title:
            # A title is weak evidence: "rankings.csv" may well hold scores. Ticks of 0 and 1 read the same either way.
            are_ticks = all(value in (0, 1) for valued in lists for value, _ in valued)
            is_contradicted = from_title == "ranks" and from_numbers == "scores" and not are_ticks
            block.values = None if is_contradicted else from_title
        elif from_numbers:
            block.values = from_numbers
            note = f"{sheet.table.label}: the numbers were taken to be {VALUES[from_numbers]}."
            block.notes = [Fault(note, advice="If not, set the option values.")]

    if block.values not in (None, "scores") and all_rankings(lists):
        is_beyond_chance = len(lists) > 2 and max(map(len, lists)) > 2
        if block.layout == "grid" and block.plausibility and is_beyond_chance:
            block.plausibility = STRONG
        else:
            block.plausibility += 1
    return block


def _hold_ordinals(columns: list[Column]) -> bool:
    """Whether any cell is like "2nd choice"."""
    texts = (text for column in columns for text in column.texts[:_CELLS_SEARCHED_FOR_ORDINALS])
    return any(number_in(text) is None and choice_number(text) for text in texts)
