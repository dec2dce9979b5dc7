"""A row for each agent, with its whole list in one cell."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from tbls_core.files.tables.layouts.layout import LINKED, STRONG, Block, Clues, Known, Layout
from tbls_core.files.tables.layouts.pools import FEW_REPEATS, holds_ranks, pools_in
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Column, Sheet, repeating, share
from tbls_core.files.tables.syntax import SEPARATORS, choice_number, list_in
from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.vocabulary import (
    ASIDE,
    CHOICE,
    RANK,
    mentions,
    side_word,
    word_set,
)

REASON = word_set("why reason reasons motivation explain comment comments justification")
_WIDE = 60  # columns that are looked at


class WholeLists(Layout):
    name, description = "list", "a row for each agent, with its whole list in one cell"
    own_roles, precedence = ("list",), 1

    def told_by_the_headings(self, clues: Clues) -> Iterator[Block]:
        if clues.header_spans_the_rows and (block := whole_lists(clues.sheet, clues.free, clues.known)):
            texts = [c for c in clues.free if c.is_text and not c.is_about_the_row and not holds_ranks(c)]
            pools = [pool for pool in pools_in(texts) if repeating(pool) < FEW_REPEATS]
            pool = max(pools, key=lambda pool: (not pool[0].is_prose, len(pool)), default=[])
            is_one_choice_of_several = block.roles.keys() <= {column.at for column in pool}
            if not is_one_choice_of_several and (block.sure or clues.sheet.header_is_unlike_its_cells):
                yield block

    def possible(self, clues: Clues) -> Iterator[Block]:
        if clues.sheet.header is None and (block := whole_lists(clues.sheet, clues.beside_the_names, clues.known)):
            yield block

    def insisted_on(self, clues: Clues) -> Iterator[Block]:
        if block := whole_lists(clues.sheet, clues.beside_the_names, clues.known, insist=True):
            yield block

    def lists(self, reader: Reader) -> list[Row]:
        return reader.lists_in_rows()


def whole_lists(sheet: Sheet, free: list[Column], known: Known, insist: bool = False) -> Block | None:
    """A column whose cells hold whole lists, or that is headed as if they did."""
    possible = (column for column in free[:_WIDE] if column.texts and not column.is_moment and not column.is_numeric)
    found = {c: _as_a_list(c, free[:_WIDE], known) for c in possible if not mentions(c.heading, ASIDE | REASON)}
    ranked = sorted((column for column in found if any(found[column])), key=found.__getitem__, reverse=True)
    if not (ranked := ranked or free[-1:] * insist):
        return None
    column, signs = ranked[0], found.get(ranked[0], _ListSigns(False, False, False, False))
    block = Block(
        "list", {column.at: Role("list")}, STRONG - 1, (signs.titled or signs.marked) and sheet.header is not None
    )
    block.separator, block.other_word = _separator(column), side_word(column.heading)
    block.rival = {other.at: Role("list") for other in ranked[1:2] if found[other] == signs}
    return block


class _ListSigns(NamedTuple):
    linked: bool  # another table knows its names
    titled: bool
    marked: bool  # by brackets, or by Microsoft Forms' closing semicolon
    recurring: bool


def _as_a_list(column: Column, neighbours: list[Column], known: Known) -> _ListSigns:
    texts, separator = column.texts, _separator(column)
    names = [folded(name) for text in texts for tie in list_in(text, separator) for name in tie]
    marked = 2 * sum(text.endswith(";") or (text[0], text[-1]) == ("[", "]") for text in texts) > len(texts)
    titled = mentions(column.heading, CHOICE | RANK) and not column.is_numeric and choice_number(column.heading) is None
    several = len(names) > 1.25 * len(texts) and not (separator == "," and column.is_numeric)
    # Beside other columns of the same names it is one choice, with ties.
    pool = {*names}
    fellows = (other for other in neighbours if other is not column and not other.is_about_the_row)
    several = several and (marked or not any(share(other.names, pool) >= 0.5 for other in fellows))
    several = several and not (separator == "," and share(map(folded, texts), known()))
    recurring = 2 * len(pool) <= len(names) and (separator != "," or column.variety > 0.5)
    alone = separator in ";>|" and len(neighbours) == 1
    return _ListSigns(several and share(names, known()) >= LINKED, titled, marked, several and (recurring or alone))


def _separator(column: Column) -> str:
    return next((mark for mark, text in product(SEPARATORS, column.texts) if mark in text), ";")
