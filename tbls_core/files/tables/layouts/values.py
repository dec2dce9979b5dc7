"""Whether the cells that say how much a pair is liked are ranks, scores or words."""

from tbls_core.files.tables.headings import ranks_or_scores
from tbls_core.files.tables.layouts.layout import STRONG, Block
from tbls_core.files.tables.roles import VALUES
from tbls_core.files.tables.sheet import Column, Sheet
from tbls_core.files.tables.syntax import choice_number, value_in
from tbls_core.files.tables.words import words_of
from tbls_core.model.drafts.faults import Fault
from tbls_core.model.drafts.values import Valued, evident_values, is_ranking, number_in


def across(columns: list[Column]) -> list[Valued]:
    rows = zip(*(column.cells for column in columns), strict=True)
    return [[(value, "") for text in row if text and (value := value_in(text)) is not None] for row in rows]


def all_rankings(lists: list[Valued]) -> bool:
    return all(is_ranking(value for value, _ in valued if value) for valued in lists)


def with_values(
    sheet: Sheet, block: Block, lists: list[Valued], columns: list[Column], asked: str | None, near: str
) -> Block:
    """Say whether its numbers are ranks or scores, or leave that open."""
    if words_of(columns):
        return block
    ordinal = any(number_in(text) is None and choice_number(text) for column in columns for text in column.texts[:50])
    width = (
        len(sheet.body) if block.layout == "grid-columns" else max(len(columns), len({n for v in lists for _, n in v}))
    )
    evident = evident_values(lists, width)
    block.values = asked or ("ranks" if ordinal else ranks_or_scores(near))
    if block.values is None and block.layout != "long" and (said := ranks_or_scores(*sheet.above, sheet.table.label)):
        # A title or a file's name is weaker evidence: "rankings.csv" may well hold scores.
        ticks = all(value in (0, 1) for valued in lists for value, _ in valued)
        block.values = None if said == "ranks" and evident == "scores" and not ticks else said
    elif block.values is None and evident:
        block.values = evident
        taken = f"{sheet.table.label}: the numbers were taken to be {VALUES[evident]}."
        block.notes = [Fault(taken, advice="If not, set the option values.")]
    if block.values not in (None, "scores") and all_rankings(lists):
        telling = block.merit and len(lists) > 2 and max(map(len, lists)) > 2 and block.layout == "grid"
        block.merit = STRONG if telling else block.merit + 1
    return block
