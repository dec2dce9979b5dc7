"""A class list: everyone who is to be placed, whether or not they have answered."""

from collections.abc import Iterator

from tbls_core.files.tables.headings import is_about_the_row
from tbls_core.files.tables.layouts.layout import Block, Clues, Holds, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.vocabulary import NAME, mentions


class People(Layout):
    """Only the other tables can show that a table is one, so ``guess/bystanders.py`` recognises it."""

    name, description, holds = "people", "a list of everyone who is to be placed", Holds.NO_SIDE

    def insisted_on(self, clues: Clues) -> Iterator[Block]:
        yield Block(self.name, {})

    def build(self, reader: Reader) -> Iterator[Reading]:
        reader.parts.people += [row for row in reader.agents() if row.name and not _is_a_heading(row.name)]
        yield from ()


def _is_a_heading(name: str) -> bool:
    """As under a first row that groups the columns."""
    return is_about_the_row(name) and mentions(name, NAME)
