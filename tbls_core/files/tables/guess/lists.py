"""Finding the columns that name people's choices: one choice in each, or a whole list in one."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from tbls_core.files.tables.guess.headings import VETO, is_capacity, stem_and_number
from tbls_core.files.tables.guess.sheet import Column, Sheet, repeating, share, shared_with_others
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.syntax import SEPARATORS, choice_number, list_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.vocabulary import ASIDE, CHOICE, RANK, mentions, side_word, word_set

Known = Callable[[], Collection[str]]  # the names that the other tables could be giving, worked out when needed

STRONG = 4  # the merit of a block that the cells themselves bear out
_WIDE = 60  # columns that are looked at for a whole list
_LINKED, _POOLED, _REPEATS = 0.6, 0.2, 0.34
_REASON = word_set("why reason reasons motivation explain comment comments justification")


@dataclass
class Block:
    """The columns that hold the preferences. A ``sure`` one leaves no other way to read the table."""

    layout: str
    roles: dict[int, Role]
    merit: float = 0
    sure: bool = False
    values: str | None = None
    separator: str = ""
    word: str | None = None
    other_word: str | None = None
    notes: list[str] = field(default_factory=list)
    rival: dict[int, Role] = field(default_factory=dict)  # other columns that could as well be the lists


def numbered_choices(sheet: Sheet, free: list[Column], known: Known) -> Block | None:
    """Columns headed like "Choice 2" or "2nd preference"."""
    numbers = {column: number for column in free if (number := choice_number(column.heading)) is not None}
    numbers = {column: number for column, number in numbers.items() if not mentions(column.heading, _REASON)}
    if not numbers or min(numbers.values()) > 1:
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
    recur = len(set(names)) < len(names) and repeating(columns) < _REPEATS
    return share(names, known()) > _LINKED, recur, all(column.is_text for column in columns[:1]), len(columns)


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
    linked = [column for column in texts if share(column.names, known()) >= _LINKED]
    pools = [linked] if linked else _pools([c for c in texts if not c.is_about_the_row and not _holds_ranks(c)])
    pools = [pool for pool in pools if repeating(pool) < _REPEATS or (pool is linked and repeating(pool) < 1)]
    if not pools:
        return None
    pool, *others = sorted(pools, key=lambda pool: (not pool[0].is_prose, len(pool)), reverse=True)
    block = _in_order(sheet, _with_kin(pool, free), known, STRONG if len(pool) > 1 else 2)
    if others and others[0][0].is_prose == pool[0].is_prose:
        block.rival = _in_order(sheet, others[0], known, 0).roles
    return block


def _holds_ranks(column: Column) -> bool:
    return column.holds_values and not any("option" in name for name in column.names)


def _pools(columns: list[Column]) -> list[list[Column]]:
    pools: list[tuple[set[str], list[Column]]] = []
    for column, shared in shared_with_others(columns).items():
        if shared >= _POOLED:
            near = [pool for pool in pools if not pool[0].isdisjoint(column.names)]
            pools = [pool for pool in pools if all(pool is not each for each in near)]
            names, members = near[0] if near else (set(), [])
            for more_names, more in near[1:]:
                names, members = names | more_names, members + more
            names.update(column.names)
            pools.append((names, [*members, column]))
    return [sorted(members, key=lambda column: column.at) for _, members in pools if len(members) > 1]


def _with_kin(pool: list[Column], free: list[Column]) -> list[Column]:
    """A late choice may hold nothing that the others do. Its heading shows that it is one of them."""
    stems = {stem[0] for column in pool if (stem := stem_and_number(column.heading))}
    endings = {column.heading.casefold()[-5:] for column in pool}
    return [
        column
        for column in free
        if column in pool
        or (not column.is_numeric and (stem_and_number(column.heading) or ("",))[0] in stems - {"q#", "#"})
        or (len(endings) == 1 and column.heading.casefold()[-5:] in endings and _could_name(column))
    ]


def _could_name(column: Column) -> bool:
    return not (column.is_numeric or column.is_prose or column.is_moment or column.is_email)


def _in_order(sheet: Sheet, columns: list[Column], known: Known, merit: float) -> Block:
    found = [stem_and_number(column.heading) for column in columns]
    numbers = [each[1] for each in found if each]
    numbered = len(set(numbers)) == len(columns) and len({each[0] for each in found if each}) == 1
    ordered = [column for _, column in sorted(zip(numbers, columns, strict=True))] if numbered else columns
    block = _choices({column: at for at, column in enumerate(ordered, 1)}, known, merit)
    if not numbered and len(columns) > 1 and sheet.header is not None:
        headings = ", ".join(sheet.keys[column.at] for column in columns[:6]) + ", and so on" * (len(columns) > 6)
        block.notes.append(f"{sheet.table.label}: the choices were taken to run from best to worst: {headings}.")
    return block


def remaining_choices(sheet: Sheet, free: list[Column], known: Known) -> Block | None:
    """When nothing recurs, as in a tiny table, or the names are numbers: all that follows the name."""
    columns = [
        c for c in free if not (c.is_about_the_row or c.is_moment or c.is_email or (c.is_prose and c.variety > 0.8))
    ]
    columns = [c for c in columns if not (c.is_text and _holds_ranks(c))] or [c for c in free if side_word(c.heading)][
        -1:
    ]
    named = [column for column in columns if column.is_text and not any(map(str.isdigit, column.names))]
    columns = [column for column in columns if not named or not column.is_numeric or column.at > named[0].at]
    if not any(column.texts for column in columns) or (len(columns) > 2 and named and repeating(columns) > 0.5):
        return None
    counted = [re.sub(r"\D", "", column.heading) for column in columns] == [str(at + 1) for at in range(len(columns))]
    headed = sheet.columns[0].is_about_the_row or (counted and len(columns) > 1)
    return _in_order(sheet, columns, known, headed)


def whole_lists(sheet: Sheet, free: list[Column], known: Known, insist: bool = False) -> Block | None:
    """A column whose cells hold whole lists, or that is headed as if they did."""
    possible = (column for column in free[:_WIDE] if column.texts and not column.is_moment and not column.is_numeric)
    found = {c: _as_a_list(c, free[:_WIDE], known) for c in possible if not mentions(c.heading, ASIDE | _REASON)}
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
    return _ListSigns(several and share(names, known()) >= _LINKED, titled, marked, several and (recurring or alone))


def _separator(column: Column) -> str:
    return next((mark for mark, text in product(SEPARATORS, column.texts) if mark in text), ";")


def downward_lists(sheet: Sheet, insist: bool) -> Iterator[Block]:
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
