"""The layout ``columns``: a column for each agent, with its choices downwards."""

from collections.abc import Iterator

from tbls_core.files.tables.headings import is_capacity
from tbls_core.files.tables.layouts.layout import Block, Clues, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Column, Sheet
from tbls_core.files.tables.syntax import choice_number
from tbls_core.model.drafts.draft import Row
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.vocabulary import CHOICE, RANK, mentions


class Columns(Layout):
    name = "columns"
    description = "a column for each agent, with its choices downwards"
    own_roles = ("own-list",)
    owners_run_across = True

    def blocks_from_cells(self, clues: Clues) -> Iterator[Block]:
        sheet = clues.sheet
        if sheet.header is not None and len(sheet.table.rows[sheet.header]) == sheet.table.width:
            yield from _downward_lists(sheet, is_told=False)

    def blocks_when_told(self, clues: Clues) -> Iterator[Block]:
        return _downward_lists(clues.sheet, is_told=True)

    def lists(self, reader: Reader) -> list[Row]:
        agents = []
        for column, name in reader.column_agents.items():
            ties = [reader.tie_in(text) for text in reader.column(column) if text]
            if name or ties:
                agents.append(Row(name, ties, reader.where_column(column)))
        return agents

    def build(self, reader: Reader) -> Iterator[Reading]:
        nobody = [""] * len(reader.body)  # the rows are not agents, so none owns a capacity
        yield reader.reading(self.lists(reader), reader.capacities(nobody))


def _downward_lists(sheet: Sheet, is_told: bool) -> Iterator[Block]:
    """Take every column for an agent's list, except a first column that only numbers the choices."""
    first = sheet.columns[0]
    has_rank_column = _numbers_the_choices(first)
    agents = sheet.columns[1:] if has_rank_column else sheet.columns
    if not agents or sheet.header is None:
        return
    has_name_column = first.is_about_the_row and not has_rank_column
    has_capacity_column = any(is_capacity(column.heading) for column in sheet.columns)
    if (has_name_column or has_capacity_column) and not is_told:
        return  # the rows are agents

    roles = {column.index: Role("own-list") for column in agents}
    plausibility = 0
    if has_rank_column:
        roles[first.index] = Role("ignore")
        if first.heading:
            plausibility += 1
    mixes_numbers_and_names = len({column.heading.isdigit() for column in agents}) > 1
    if mixes_numbers_and_names:
        plausibility -= 1
    yield Block("columns", roles, plausibility)


def _numbers_the_choices(column: Column) -> bool:
    """Whether the cells count up from 0 or 1, perhaps as "1st", "2nd", under no heading or one such as "Rank"."""
    numbers = [str(choice_number(text) or text) for text in column.cells if not is_capacity(text)]
    counts_up = any(numbers == [str(first + row) for row in range(len(numbers))] for first in (0, 1))
    return counts_up and (not column.heading or mentions(column.heading, CHOICE | RANK))
