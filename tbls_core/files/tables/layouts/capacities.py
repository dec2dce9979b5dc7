"""The layout ``capacities``: a table of places, perhaps with their capacities, and with no preferences."""

from collections.abc import Iterator

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.headings import is_about_the_row, is_capacity
from tbls_core.files.tables.layouts.layout import FAIR, WEAK, Block, Clues, Holds, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Sheet
from tbls_core.model.drafts.parts import Capacities, Reading
from tbls_core.model.drafts.values import number_in


class Places(Layout):
    name = "capacities"
    description = "a table of capacities"
    holds = Holds.PLACES

    def blocks_from_cells(self, clues: Clues) -> Iterator[Block]:
        if not clues.is_only_table or any(is_capacity(column.heading) for column in clues.free_columns):
            yield from self.blocks_when_told(clues)

    def blocks_when_told(self, clues: Clues) -> Iterator[Block]:
        sheet = clues.sheet
        if _places_run_across(sheet):
            capacities = sheet.table.rows[1]
            places = [column for column in sheet.columns if number_in(cell(capacities, column.index)) is not None]
            yield Block(self.name, {column.index: Role("option") for column in places}, WEAK)
        elif sheet.body and not _header_is_only_numbers(sheet):
            has_capacity_heading = any(is_capacity(column.heading) for column in sheet.columns)
            yield Block(self.name, {}, FAIR if has_capacity_heading else 0)

    def build(self, reader: Reader) -> Iterator[Reading]:
        if reader.plan.capacity_row is not None:
            reader.parts.capacities += reader.capacities([])
        else:
            reader.parts.capacities.append(_a_place_for_each_row(reader))
        yield from ()


def _a_place_for_each_row(reader: Reader) -> Capacities:
    places = reader.agents()
    column = reader.plan.first_column("capacity")
    capacities = [None] * len(places) if column is None else reader.column(column)
    return Capacities(
        [(row.name, capacity, row.place) for row, capacity in zip(places, capacities, strict=True)],
        reader.plan.word,
        carried={row.name: dict(row.carried) for row in places if row.carried},
    )


def _header_is_only_numbers(sheet: Sheet) -> bool:
    """Whether there is a header, and every heading after the first is a number."""
    return sheet.header is not None and all(number_in(column.heading) is not None for column in sheet.columns[1:])


def _places_run_across(sheet: Sheet) -> bool:
    """Whether the table is a row of places' names over a row of their capacities."""
    if len(sheet.table.rows) != 2 or sheet.header != 0:
        return False
    top, bottom = sheet.table.rows
    if not all(text.isdigit() for text in bottom[-2:]) or any(map(is_capacity, top)):
        return False
    # A narrow table may instead have a row for each place: a header and one place, or two places and no header.
    is_a_header = len(top) <= 2 and is_about_the_row(top[0])
    is_a_place = len(top) == 2 and top[1].isdigit()
    return not is_a_header and not is_a_place
