"""The layout ``rows``: a row for each agent, with one choice in each column.

The choices are found by their headings if those are numbered. Otherwise they are the columns that draw on one pool of
names or, as a last resort, all the columns after the name.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from tbls_core.files.tables.headings import VETO, numbered_heading
from tbls_core.files.tables.layouts.layout import FAIR, LINKED_SHARE, STRONG, WEAK, Block, Clues, Layout, OtherNames
from tbls_core.files.tables.layouts.pools import (
    could_be_a_choice,
    holds_ranks,
    likeliest_first,
    pools_in,
    seldom_repeat,
)
from tbls_core.files.tables.layouts.whole_lists import REASON, whole_list_block
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Column, Sheet, repeat_share, share_in
from tbls_core.files.tables.syntax import choice_number
from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.vocabulary import mentions, side_word

_KNOWN_PIECES = 0.8  # commas divide names if more than this share of the pieces between them are known names
_FREE_TEXT_VARIETY = 0.8  # sentences that vary more than this are people's own words, and not options' titles
_ENDING_LENGTH = 5  # the characters at the end of headings that are compared, as in "Best pick" and "Next pick"
_MEANINGLESS_STEMS = {"q#", "#"}  # headings like Q7, or 7, do not show that two columns belong together
_FEW_CELLS = 3


class Rows(Layout):
    name = "rows"
    description = "a row for each agent, with its choices across"
    own_roles = ("choice", "veto")
    precedence = 4

    def blocks_from_headings(self, clues: Clues) -> Iterator[Block]:
        block = _numbered_choices(clues)
        if block is None:
            return
        columns = [clues.sheet.columns[index] for index in block.roles]
        # A lone column such as "Rank them, first choice first" may hold whole lists.
        if len(columns) == 1 and all(text[-1] in ";]" for text in columns[0].texts):
            block = whole_list_block(clues.sheet, columns, clues.other_names) or block
        yield block

    def blocks_from_cells(self, clues: Clues) -> Iterator[Block]:
        has_only_numbers = all(column.holds_values for column in clues.beside_the_names)
        is_a_bare_grid = clues.sheet.header is None and has_only_numbers and clues.numbers_could_be_values
        if not is_a_bare_grid and (block := _unnumbered_choices(clues)):
            yield block

    def blocks_when_told(self, clues: Clues) -> Iterator[Block]:
        if block := _numbered_choices(clues) or _unnumbered_choices(clues):
            yield block

    def lists(self, reader: Reader) -> list[Row]:
        return reader.lists_in_rows()


class _Evidence(NamedTuple):
    """The signs that some columns hold choices, strongest first."""

    are_linked: bool  # another table knows the names
    names_recur: bool  # from row to row, but seldom within a row
    are_text: bool


def _numbered_choices(clues: Clues) -> Block | None:
    """The columns headed like "Choice 2" or "2nd preference"."""
    sheet, other_names = clues.sheet, clues.other_names
    numbers = _choice_numbers_in_headings(clues.free_columns)
    if not numbers or min(numbers.values()) > 1 or _are_headings_of_a_grid(numbers, sheet):
        return None
    starts_with_a_choice = sheet.columns[0] in numbers
    if starts_with_a_choice and not any(column.is_about_the_row or not column.heading for column in sheet.columns):
        # No column has names. One numbered heading is then too little to go by: it may be someone's name.
        return None if len(numbers) == 1 else _choice_block(numbers, other_names, is_certain=True)

    numbers, rival_roles = _without_competing_series(numbers, other_names)
    last_index, last_number = max(column.index for column in numbers), max(numbers.values())
    if not any(column.heading for column in sheet.columns[last_index + 1 :]):
        # Rows that run on past the last heading hold further choices.
        for column in clues.free_columns:
            if column.index > last_index:
                numbers[column] = last_number + column.index - last_index
    block = _choice_block(numbers, other_names, is_certain=True)
    block.rival_roles = rival_roles
    return block


def _choice_numbers_in_headings(columns: list[Column]) -> dict[Column, int]:
    numbers = {}
    for column in columns:
        number = choice_number(column.heading)
        if number is not None and not mentions(column.heading, REASON):
            numbers[column] = number
    numbered_headings = [folded(column.heading) for column in numbers]
    if numbered_headings == ["first"] and any(folded(column.heading) == "last" for column in columns):
        return {}  # "First" and "Last" are the parts of a name
    return numbers


def _are_headings_of_a_grid(numbers: dict[Column, int], sheet: Sheet) -> bool:
    """Whether these columns hold ranks or scores, although their headings seem to number choices."""
    if not all(column.holds_values for column in numbers):
        return False
    # Qualtrics repeats the question in every heading, and the question may say "first choice".
    repeat_one_question = bool(sheet.codes) and len(numbers) > 1 and len(set(numbers.values())) == 1
    are_called_options = all("option" in column.heading.lower() for column in numbers)
    return repeat_one_question or are_called_options


def _without_competing_series(
    numbers: dict[Column, int], other_names: OtherNames
) -> tuple[dict[Column, int], dict[int, Role]]:
    """Where two series of headings use the same numbers, keep the series that looks most like choices.

    A series is like "Project choice 1", "Project choice 2". Returns the numbers of the columns that are kept, and the
    roles of a dropped series that looked just as likely, if there was one.
    """
    series_by_stem: defaultdict[str, list[Column]] = defaultdict(list)
    for column in numbers:
        # An ordinal in words, such as "First choice", makes a series of one.
        stem = re.sub(r"\d+(?:st|nd|rd|th)?", "#", column.heading.casefold())
        series_by_stem[stem].append(column)
    if len(series_by_stem) == 1 or len(set(numbers.values())) == len(numbers):
        return numbers, {}

    main, *others = sorted(
        series_by_stem.values(), key=lambda series: (_evidence(series, other_names), len(series)), reverse=True
    )
    main_numbers = {numbers[column] for column in main}
    kept = dict(numbers)
    rival_roles = {}
    for series in others:
        if main_numbers.isdisjoint(numbers[column] for column in series):
            continue
        if _evidence(series, other_names) == _evidence(main, other_names):
            rival_roles = {column.index: Role("choice", str(numbers[column])) for column in series}
        for column in series:
            del kept[column]
    return kept, rival_roles


def _evidence(columns: list[Column], other_names: OtherNames) -> _Evidence:
    names = [name for column in columns for name in column.names]
    return _Evidence(
        are_linked=share_in(names, other_names()) > LINKED_SHARE,
        names_recur=len(set(names)) < len(names) and seldom_repeat(columns),
        are_text=columns[0].is_text,
    )


def _choice_block(
    numbers: dict[Column, int], other_names: OtherNames, plausibility: float = 0, is_certain: bool = False
) -> Block:
    """The block in which each of these columns is the choice with its number, or a veto if its heading says so."""
    offset = 1 if 0 in numbers.values() else 0  # the headings may count from 0
    roles = {
        column.index: Role("veto") if mentions(column.heading, VETO) else Role("choice", str(number + offset))
        for column, number in numbers.items()
    }
    other_word = next(filter(None, (side_word(column.heading) for column in numbers)), None)
    separator = "," if _commas_divide_names(list(numbers), other_names) else ""
    return Block("rows", roles, plausibility, is_certain, separator=separator, other_word=other_word)


def _commas_divide_names(columns: list[Column], other_names: OtherNames) -> bool:
    """Whether a comma divides tied names, as between a form's ticked boxes, and is not a part of one name."""
    texts = {text for column in columns for text in column.texts}
    with_commas = [text for text in texts if ", " in text]
    if not with_commas or any(folded(text) in other_names() for text in with_commas):
        return False
    known_names = {folded(text) for text in texts if "," not in text}.union(other_names())
    pieces = [folded(piece) for text in with_commas for piece in text.split(",")]
    return share_in(pieces, known_names) > _KNOWN_PIECES


def _unnumbered_choices(clues: Clues) -> Block | None:
    """Choices that are known by their cells alone."""
    sheet, columns = clues.sheet, clues.beside_the_names
    if not (sheet.header is None or sheet.given_roles or sheet.is_surely_headed or sheet.header_is_unlike_its_cells):
        return None  # the supposed header is someone's row
    first_name_column = next((column.index for column in sheet.columns if column not in columns), -1)
    after_the_name = [column for column in columns if column.index > first_name_column]
    return _pooled_choices(sheet, columns, clues.other_names) or _remaining_choices(
        sheet, after_the_name, clues.other_names
    )


def _pooled_choices(sheet: Sheet, columns: list[Column], other_names: OtherNames) -> Block | None:
    """The columns that draw on the other tables' names, or else on one pool of their own, whatever their headings."""
    linked = [column for column in columns if column.is_text and share_in(column.names, other_names()) >= LINKED_SHARE]
    if linked:
        every_row_repeats = repeat_share(linked) >= 1
        pools = [] if every_row_repeats else [linked]
    else:
        pools = [pool for pool in pools_in(list(filter(could_be_a_choice, columns))) if seldom_repeat(pool)]
    if not pools:
        return None
    best, *others = likeliest_first(pools)
    plausibility = STRONG if len(best) > 1 else FAIR
    block = _block_in_order(sheet, _with_late_choices(best, columns), other_names, plausibility)
    if others and others[0][0].is_prose == best[0].is_prose:
        block.rival_roles = _block_in_order(sheet, others[0], other_names, 0).roles
    return block


def _with_late_choices(pool: list[Column], columns: list[Column]) -> list[Column]:
    """The pool, and the columns that are headed like it. A late choice may share no name with the earlier ones."""
    stems = {numbered.stem for column in pool if (numbered := numbered_heading(column.heading))} - _MEANINGLESS_STEMS
    endings = {_ending(column) for column in pool}

    def is_in_the_series(column: Column) -> bool:
        numbered = numbered_heading(column.heading)
        return numbered is not None and numbered.stem in stems and not column.is_numeric

    def has_the_same_ending(column: Column) -> bool:
        if endings != {_ending(column)}:
            return False
        if column.is_numeric or column.is_prose or column.is_timestamp or column.is_email:
            return False
        # With no heading, it must follow a choice, and must be unlike a class or a group that many rows share.
        is_varied = column.variety > 0.5 or len(column.texts) <= _FEW_CELLS
        return bool(column.heading) or (column.index > pool[0].index and is_varied)

    return [column for column in columns if column in pool or is_in_the_series(column) or has_the_same_ending(column)]


def _ending(column: Column) -> str:
    return column.heading.casefold()[-_ENDING_LENGTH:]


def _block_in_order(sheet: Sheet, columns: list[Column], other_names: OtherNames, plausibility: float) -> Block:
    """The columns as choices: in the order of their headings' numbers if those are one series, else left to right."""
    headings = {column: numbered for column in columns if (numbered := numbered_heading(column.heading))}
    stems = {heading.stem for heading in headings.values()}
    numbers = {heading.number for heading in headings.values()}
    are_one_series = len(stems) == 1 and len(numbers) == len(columns)
    if are_one_series:
        columns = sorted(columns, key=lambda column: headings[column].number)
    block = _choice_block({column: number for number, column in enumerate(columns, 1)}, other_names, plausibility)
    block.order_is_assumed = not are_one_series and sheet.header is not None
    return block


def _remaining_choices(sheet: Sheet, after_the_name: list[Column], other_names: OtherNames) -> Block | None:
    """All that could be a choice. This is for a tiny table in which no name recurs, or for names that are numbers."""
    columns = [column for column in after_the_name if not _is_clearly_no_choice(column)]
    if not columns:  # a heading that names a side, such as "Project", may stand over the only choice
        columns = [column for column in after_the_name if side_word(column.heading)][-1:]
    of_words = [column for column in columns if column.is_text and not any(map(str.isdigit, column.names))]
    if of_words:  # then a number before the first of them is something else, such as a capacity
        columns = [column for column in columns if not column.is_numeric or column.index > of_words[0].index]
    if not any(column.texts for column in columns):
        return None
    if of_words and len(columns) > 2 and repeat_share(columns) > 0.5:
        return None
    digits_in_headings = [re.sub(r"\D", "", column.heading) for column in columns]
    headings_count_up = len(columns) > 1 and digits_in_headings == [str(n) for n in range(1, len(columns) + 1)]
    plausibility = WEAK if sheet.columns[0].is_about_the_row or headings_count_up else 0
    return _block_in_order(sheet, columns, other_names, plausibility)


def _is_clearly_no_choice(column: Column) -> bool:
    is_free_text = column.is_prose and column.variety > _FREE_TEXT_VARIETY
    is_ranks_in_words = column.is_text and holds_ranks(column)
    return column.is_about_the_row or column.is_timestamp or column.is_email or is_free_text or is_ranks_in_words
