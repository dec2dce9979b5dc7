"""A table of places, perhaps with their capacities, and with no preferences."""

from collections.abc import Iterator

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.headings import is_about_the_row, is_capacity
from tbls_core.files.tables.layouts.layout import Block, Clues, Holds, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Sheet
from tbls_core.model.drafts.parts import Capacities, Reading
from tbls_core.model.drafts.values import number_in


class Places(Layout):
    name, description, holds = "capacities", "a table of capacities", Holds.PLACES

    def possible(self, clues: Clues) -> Iterator[Block]:
        if not clues.is_alone or any(is_capacity(column.heading) for column in clues.free):
            yield from self.insisted_on(clues)

    def insisted_on(self, clues: Clues) -> Iterator[Block]:
        sheet = clues.sheet
        if _places_run_across(sheet):
            numbered = (each for each in sheet.columns if number_in(cell(sheet.table.rows[1], each.at)) is not None)
            yield Block(self.name, {column.at: Role("option") for column in numbered}, 1)
        elif sheet.body and (sheet.header is None or any(number_in(c.heading) is None for c in sheet.columns[1:])):
            yield Block(self.name, {}, 2 if any(is_capacity(column.heading) for column in sheet.columns) else 0)

    def build(self, reader: Reader) -> Iterator[Reading]:
        if reader.plan.capacity_row is not None:
            reader.parts.capacities += reader.capacities([])
        else:
            rows, given = reader.agents(), reader.plan.column("capacity")
            texts = [None] * len(rows) if given is None else reader.column(given)
            entries: list[tuple[str, object, str]] = [(r.name, t, r.place) for r, t in zip(rows, texts, strict=True)]
            carried = {row.name: dict(row.carried) for row in rows if row.carried}
            reader.parts.capacities.append(Capacities(entries, reader.plan.word, carried=carried))
        yield from ()


def _places_run_across(sheet: Sheet) -> bool:
    """Whether it is a row of names over a row of numbers."""
    rows = sheet.table.rows
    if len(rows) != 2 or sheet.header != 0 or not all(text.isdigit() for text in rows[1][-2:]):
        return False
    is_one_place = len(rows[0]) <= 2 and (is_about_the_row(rows[0][0]) or (len(rows[0]) == 2 and rows[0][1].isdigit()))
    return not is_one_place and not any(map(is_capacity, rows[0]))
