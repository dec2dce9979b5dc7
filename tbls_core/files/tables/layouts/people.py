"""The layout ``people``: a class list of everyone who is to be placed, whether or not they have answered."""

from collections.abc import Iterator

from tbls_core.files.tables.headings import is_about_the_row
from tbls_core.files.tables.layouts.layout import Block, Clues, Holds, Layout
from tbls_core.files.tables.reader import Reader
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.vocabulary import NAME, mentions


class People(Layout):
    """A class list can be recognised only by comparing it with the other tables. ``guess/extra_tables.py`` does so."""

    name = "people"
    description = "a list of everyone who is to be placed"
    holds = Holds.NO_SIDE

    def blocks_when_told(self, clues: Clues) -> Iterator[Block]:
        yield Block(self.name, {})

    def build(self, reader: Reader) -> Iterator[Reading]:
        reader.parts.people += [row for row in reader.agents() if row.name and not _is_a_heading(row.name)]
        yield from ()


def _is_a_heading(name: str) -> bool:
    """Whether a row's name is really a heading, like "Name" under a first row that groups the columns."""
    return is_about_the_row(name) and mentions(name, NAME)
