"""The layout ``list``: a row for each agent, with its whole list in one cell."""

from collections.abc import Iterator
from typing import NamedTuple

from tbls_core.files.tables.layouts.layout import GOOD, LINKED_SHARE, Block, Clues, Layout, OtherNames
from tbls_core.files.tables.layouts.pools import could_be_a_choice, likeliest_first, pools_in, seldom_repeat
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import SEARCHED_COLUMNS, Column, Sheet, share_in
from tbls_core.files.tables.syntax import SEPARATORS, choice_number, list_in
from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.vocabulary import ASIDE, CHOICE, RANK, mentions, side_word, word_set

REASON = word_set("why reason reasons motivation explain comment comments justification")
_NAMES_PER_CELL = 1.25  # a column of lists has more than this on average; a column of choices has only the odd tie


class WholeLists(Layout):
    name = "list"
    description = "a row for each agent, with its whole list in one cell"
    own_roles = ("list",)
    precedence = 1

    def blocks_from_headings(self, clues: Clues) -> Iterator[Block]:
        if not clues.header_spans_the_rows:
            return
        block = whole_list_block(clues.sheet, clues.free_columns, clues.other_names)
        if block is None or _is_one_choice_of_several(block, clues.free_columns):
            return
        if block.is_certain or clues.sheet.header_is_unlike_its_cells:
            yield block

    def blocks_from_cells(self, clues: Clues) -> Iterator[Block]:
        if clues.sheet.header is not None:
            return
        if block := whole_list_block(clues.sheet, clues.beside_the_names, clues.other_names):
            yield block

    def blocks_when_told(self, clues: Clues) -> Iterator[Block]:
        columns = clues.beside_the_names
        if block := whole_list_block(clues.sheet, columns, clues.other_names):
            yield block
        elif columns:
            yield _block(columns[-1], is_certain=False)

    def lists(self, reader: Reader) -> list[Row]:
        return reader.lists_in_rows()


class _ListSigns(NamedTuple):
    """The signs that a column holds whole lists, strongest first."""

    is_linked: bool  # the cells hold several names, which another table knows
    is_headed_so: bool
    is_marked: bool  # by brackets, or by Microsoft Forms' closing semicolon
    names_recur: bool  # the cells hold several names, which come again in other rows


def whole_list_block(sheet: Sheet, columns: list[Column], other_names: OtherNames) -> Block | None:
    """The block for the column that most looks as if it held whole lists, or ``None`` if none shows any sign of it."""
    searched = columns[:SEARCHED_COLUMNS]
    signs = {column: _list_signs(column, searched, other_names) for column in searched if _could_hold_lists(column)}
    likely = sorted((column for column in signs if any(signs[column])), key=lambda column: signs[column], reverse=True)
    if not likely:
        return None
    best, *others = likely
    block = _block(best, is_certain=sheet.header is not None and (signs[best].is_headed_so or signs[best].is_marked))
    if others and signs[others[0]] == signs[best]:
        block.rival_roles = {others[0].index: Role("list")}
    return block


def _block(column: Column, is_certain: bool) -> Block:
    roles = {column.index: Role("list")}
    return Block("list", roles, GOOD, is_certain, separator=_separator(column), other_word=side_word(column.heading))


def _could_hold_lists(column: Column) -> bool:
    if not column.texts or column.is_timestamp or column.is_numeric:
        return False
    return not mentions(column.heading, ASIDE | REASON)


def _is_one_choice_of_several(block: Block, columns: list[Column]) -> bool:
    """Whether the block's column is in the likeliest pool of choices, so that its cells hold ties and not lists."""
    pools = [pool for pool in pools_in(list(filter(could_be_a_choice, columns))) if seldom_repeat(pool)]
    return bool(pools) and any(column.index in block.roles for column in likeliest_first(pools)[0])


def _list_signs(column: Column, neighbours: list[Column], other_names: OtherNames) -> _ListSigns:
    """``neighbours`` are all the columns that are being searched, with this one among them."""
    texts, separator = column.texts, _separator(column)
    names = [folded(name) for text in texts for tie in list_in(text, separator) for name in tie]
    distinct_names = set(names)
    marked_cells = sum(text.endswith(";") or (text.startswith("[") and text.endswith("]")) for text in texts)
    is_marked = 2 * marked_cells > len(texts)
    is_headed_so = mentions(column.heading, CHOICE | RANK) and choice_number(column.heading) is None

    def is_one_choice_with_ties() -> bool:
        others = (other for other in neighbours if other is not column and not other.is_about_the_row)
        return not is_marked and any(share_in(other.names, distinct_names) >= 0.5 for other in others)

    def commas_are_inside_names() -> bool:
        return separator == "," and any(folded(text) in other_names() for text in texts)

    if len(names) <= _NAMES_PER_CELL * len(texts) or is_one_choice_with_ties() or commas_are_inside_names():
        return _ListSigns(is_linked=False, is_headed_so=is_headed_so, is_marked=is_marked, names_recur=False)
    is_linked = share_in(names, other_names()) >= LINKED_SHARE
    # If whole cells with commas recur, each is more likely one name, such as "Vale, Ana".
    names_recur = 2 * len(distinct_names) <= len(names) and (separator != "," or column.variety > 0.5)
    is_the_only_column = len(neighbours) == 1 and separator in (";", ">", "|")
    return _ListSigns(is_linked, is_headed_so, is_marked, names_recur or is_the_only_column)


def _separator(column: Column) -> str:
    """The likeliest separator that any of the cells holds."""
    return next((mark for mark in SEPARATORS if any(mark in text for text in column.texts)), ";")
