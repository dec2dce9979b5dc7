"""A column for each agent, with its choices downwards."""

from collections.abc import Iterator

from tbls_core.files.tables.headings import is_capacity
from tbls_core.files.tables.layouts.layout import Block, Clues, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Sheet
from tbls_core.files.tables.syntax import choice_number
from tbls_core.model.drafts.draft import Row
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.vocabulary import CHOICE, RANK, mentions


class Columns(Layout):
    name, description = "columns", "a column for each agent, with its choices downwards"
    own_roles, owners_run_across = ("own-list",), True

    def possible(self, clues: Clues) -> Iterator[Block]:
        sheet = clues.sheet
        if sheet.header is not None and len(sheet.table.rows[sheet.header]) == sheet.table.width:
            yield from _downward_lists(sheet, insist=False)

    def insisted_on(self, clues: Clues) -> Iterator[Block]:
        return _downward_lists(clues.sheet, insist=True)

    def lists(self, reader: Reader) -> list[Row]:
        rows = [
            Row(name, [reader.tie_in(text) for text in reader.column(at) if text], reader.place_of_column(at))
            for at, name in reader.options.items()
        ]
        return [row for row in rows if row.name or row.ties]

    def build(self, reader: Reader) -> Iterator[Reading]:
        yield reader.reading(self.lists(reader), reader.capacities([""] * len(reader.body)))


def _downward_lists(sheet: Sheet, insist: bool) -> Iterator[Block]:
    """A column for each agent. The first may only number the choices."""
    first = sheet.columns[0]
    counting = [str(choice_number(text) or text) for text in first.cells if not is_capacity(text)]
    counts = counting in ([str(at + base) for at in range(len(counting))] for base in (0, 1))
    indexed = counts and (not first.heading or mentions(first.heading, CHOICE | RANK))
    roles = {column.at: Role("own-list") for column in sheet.columns[indexed:]}
    about_rows = (first.is_about_the_row and not indexed) or any(is_capacity(c.heading) for c in sheet.columns)
    if roles and sheet.header is not None and (insist or not about_rows):
        merit = (indexed and bool(first.heading)) - (len({c.heading.isdigit() for c in sheet.columns[indexed:]}) > 1)
        yield Block("columns", roles | ({0: Role("ignore")} if indexed else {}), merit)
