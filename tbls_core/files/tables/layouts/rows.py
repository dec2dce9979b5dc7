"""A row for each agent, with one choice in each column."""

import re
from collections import defaultdict
from collections.abc import Iterator

from tbls_core.files.tables.headings import (
    VETO,
    stem_and_number,
)
from tbls_core.files.tables.layouts.layout import LINKED, STRONG, Block, Clues, Known, Layout
from tbls_core.files.tables.layouts.pools import FEW_REPEATS, holds_ranks, pools_in
from tbls_core.files.tables.layouts.whole_lists import REASON, whole_lists
from tbls_core.files.tables.reader import Reader
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Column, Sheet, repeating, share
from tbls_core.files.tables.syntax import choice_number
from tbls_core.model.drafts.draft import Row, folded
from tbls_core.model.drafts.vocabulary import (
    mentions,
    side_word,
)


class Rows(Layout):
    name, description = "rows", "a row for each agent, with its choices across"
    own_roles, precedence = ("choice", "veto"), 4

    def told_by_the_headings(self, clues: Clues) -> Iterator[Block]:
        if block := numbered_choices(clues.sheet, clues.free, clues.known):
            columns = [clues.sheet.columns[at] for at in block.roles]
            is_one_list = len(columns) == 1 and all(text[-1] in ";]" for text in columns[0].texts)
            yield (whole_lists(clues.sheet, columns, clues.known) if is_one_list else None) or block

    def possible(self, clues: Clues) -> Iterator[Block]:
        only_numbers = all(column.holds_values for column in clues.beside_the_names)
        if not (clues.sheet.header is None and only_numbers and clues.could_be_ranked):
            yield from _unheaded_choices(clues)

    def insisted_on(self, clues: Clues) -> Iterator[Block]:
        numbered = numbered_choices(clues.sheet, clues.free, clues.known)
        yield from [numbered] if numbered else _unheaded_choices(clues)

    def lists(self, reader: Reader) -> list[Row]:
        return reader.lists_in_rows()


def _unheaded_choices(clues: Clues) -> Iterator[Block]:
    sheet, rest = clues.sheet, clues.beside_the_names
    if sheet.header is None or sheet.given or sheet.is_surely_headed or sheet.header_is_unlike_its_cells:
        name = min({column.at for column in sheet.columns} - {column.at for column in rest}, default=-1)
        after_the_name = [column for column in rest if column.at > name]
        if block := pooled_choices(sheet, rest, clues.known) or remaining_choices(sheet, after_the_name, clues.known):
            yield block


def numbered_choices(sheet: Sheet, free: list[Column], known: Known) -> Block | None:
    """Columns headed like "Choice 2" or "2nd preference"."""
    numbers = {column: number for column in free if (number := choice_number(column.heading)) is not None}
    numbers = {column: number for column, number in numbers.items() if not mentions(column.heading, REASON)}
    if any(folded(column.heading) == "last" for column in free) and len(numbers) == 1:  # then "First" is a name
        numbers = {column: number for column, number in numbers.items() if folded(column.heading) != "first"}
    if not numbers or min(numbers.values()) > 1:
        return None
    # A question that says "best first" may stand in every heading of a grid.
    if len(numbers) > 1 and len(set(numbers.values())) == 1 and sheet.codes and all(c.holds_values for c in numbers):
        return None
    # "Option 1" over a column of numbers may as well be the name of an agent, in a grid.
    if all("option" in column.heading.lower() and column.holds_values for column in numbers):
        return None
    if min(column.at for column in numbers) == 0 and not any(
        c.is_about_the_row or not c.heading for c in sheet.columns
    ):
        return (
            None
            if len(numbers) == len(sheet.columns) == 1 or len(numbers) == 1
            else _choices(numbers, known, sure=True)
        )
    series: defaultdict[str, list[Column]] = defaultdict(list)
    for column in numbers:
        series[_series(column.heading)].append(column)
    main, *others = series.values()
    if len(set(numbers.values())) < len(numbers) and others:
        main, *others = sorted(series.values(), key=lambda columns: _likeness(columns, known), reverse=True)
    rival: dict[int, Role] = {}
    for columns in others:
        if {numbers[column] for column in columns} & {numbers[column] for column in main}:
            if _likeness(columns, known)[:3] == _likeness(main, known)[:3]:
                rival = {column.at: Role("choice", str(numbers[column])) for column in columns}
            numbers = {column: number for column, number in numbers.items() if column not in columns}
    last = max(column.at for column in numbers)
    if not any(column.heading for column in sheet.columns[last + 1 :]):  # cells that run on past the last heading
        numbers |= {column: max(numbers.values()) + column.at - last for column in free if column.at > last}
    block = _choices(numbers, known, sure=True)
    block.rival = rival
    return block


def _series(heading: str) -> str:
    """What is left of a heading without its number. Ordinals in words each make a series of their own."""
    return re.sub(r"\d+(?:st|nd|rd|th)?", "#", heading.casefold())


def _likeness(columns: list[Column], known: Known) -> tuple[bool, bool, bool, int]:
    """How much these look like choices. Only rivals are asked, so the other tables are seldom read for it."""
    names = [name for column in columns for name in column.names]
    recur = len(set(names)) < len(names) and repeating(columns) < FEW_REPEATS
    return share(names, known()) > LINKED, recur, all(column.is_text for column in columns[:1]), len(columns)


def _choices(numbers: dict[Column, int], known: Known, merit: float = 0, sure: bool = False) -> Block:
    shift = 0 in numbers.values()
    roles = {column.at: Role("choice", str(number + shift)) for column, number in numbers.items()}
    roles |= {column.at: Role("veto") for column in numbers if mentions(column.heading, VETO)}
    other_word = next(filter(None, (side_word(column.heading) for column in numbers)), None)
    return Block("rows", roles, merit, sure, separator=_commas(list(numbers), known), other_word=other_word)


def _commas(columns: list[Column], known: Known) -> str:
    """Whether a comma divides tied names, as ticked boxes do, and is not a part of one name."""
    texts = {text for column in columns for text in column.texts}
    several = [text for text in texts if ", " in text]
    if not several:
        return ""
    names = {folded(text) for text in texts if "," not in text}.union(known())
    pieces = [folded(piece) for text in several for piece in text.split(",")]
    return "," if share(pieces, names) > 0.8 and not share(map(folded, several), known()) else ""


def pooled_choices(sheet: Sheet, free: list[Column], known: Known) -> Block | None:
    """Columns that draw on the other tables' names, or on one pool of their own, whatever their headings."""
    texts = [column for column in free if column.is_text]
    linked = [column for column in texts if share(column.names, known()) >= LINKED]
    pools = [linked] if linked else pools_in([c for c in texts if not c.is_about_the_row and not holds_ranks(c)])
    pools = [pool for pool in pools if repeating(pool) < FEW_REPEATS or (pool is linked and repeating(pool) < 1)]
    if not pools:
        return None
    pool, *others = sorted(pools, key=lambda pool: (not pool[0].is_prose, len(pool)), reverse=True)
    block = _in_order(sheet, _with_kin(pool, free), known, STRONG if len(pool) > 1 else 2)
    if others and others[0][0].is_prose == pool[0].is_prose:
        block.rival = _in_order(sheet, others[0], known, 0).roles
    return block


def _with_kin(pool: list[Column], free: list[Column]) -> list[Column]:
    """A late choice may hold nothing that the others do. Its heading shows that it is one of them."""
    stems = {stem[0] for column in pool if (stem := stem_and_number(column.heading))}
    endings = {column.heading.casefold()[-5:] for column in pool}

    def could_be_late(column: Column) -> bool:
        """With no heading, it must come after a choice, and be unlike a class or a group that many share."""
        is_varied = column.variety > 0.5 or len(column.texts) <= 3
        return _could_name(column) and (bool(column.heading) or (column.at > pool[0].at and is_varied))

    return [
        column
        for column in free
        if column in pool
        or (not column.is_numeric and (stem_and_number(column.heading) or ("",))[0] in stems - {"q#", "#"})
        or (len(endings) == 1 and column.heading.casefold()[-5:] in endings and could_be_late(column))
    ]


def _could_name(column: Column) -> bool:
    return not (column.is_numeric or column.is_prose or column.is_moment or column.is_email)


def _in_order(sheet: Sheet, columns: list[Column], known: Known, merit: float) -> Block:
    found = [stem_and_number(column.heading) for column in columns]
    numbers = [each[1] for each in found if each]
    numbered = len(set(numbers)) == len(columns) and len({each[0] for each in found if each}) == 1
    ordered = [column for _, column in sorted(zip(numbers, columns, strict=True))] if numbered else columns
    block = _choices({column: at for at, column in enumerate(ordered, 1)}, known, merit)
    block.order_is_assumed = not numbered and sheet.header is not None
    return block


def remaining_choices(sheet: Sheet, free: list[Column], known: Known) -> Block | None:
    """When nothing recurs, as in a tiny table, or the names are numbers: all that follows the name."""
    columns = [
        c for c in free if not (c.is_about_the_row or c.is_moment or c.is_email or (c.is_prose and c.variety > 0.8))
    ]
    columns = [c for c in columns if not (c.is_text and holds_ranks(c))] or [c for c in free if side_word(c.heading)][
        -1:
    ]
    named = [column for column in columns if column.is_text and not any(map(str.isdigit, column.names))]
    columns = [column for column in columns if not named or not column.is_numeric or column.at > named[0].at]
    if not any(column.texts for column in columns) or (len(columns) > 2 and named and repeating(columns) > 0.5):
        return None
    counted = [re.sub(r"\D", "", column.heading) for column in columns] == [str(at + 1) for at in range(len(columns))]
    headed = sheet.columns[0].is_about_the_row or (counted and len(columns) > 1)
    return _in_order(sheet, columns, known, headed)
