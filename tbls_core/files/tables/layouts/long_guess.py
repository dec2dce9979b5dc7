"""Recognising a ``long`` table: which column holds the owners of the lists, which their choices, and which the values.

A value is a rank, a score or a word. In a long table each (owner, choice) pair comes once, and each owner many times.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from tbls_core.files.tables.cells import cell
from tbls_core.files.tables.headings import is_capacity, only_says
from tbls_core.files.tables.layouts.layout import FAIR, STRONG, WEAK, Block, Clues
from tbls_core.files.tables.layouts.values import with_meaning_of_values
from tbls_core.files.tables.roles import Role
from tbls_core.files.tables.sheet import Column, Sheet, share_in
from tbls_core.files.tables.syntax import name_in, value_in
from tbls_core.files.tables.words import NOT_MARKED, are_a_known_scale, words_of
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.values import Valued
from tbls_core.model.drafts.vocabulary import CHOICE, IDENTIFIER, RANK, SCORE, mentions, side_word, word_set

_VALUE_WORDS = RANK | SCORE | CHOICE
_BID_WORDS = RANK | SCORE | word_set("bid bids interest availability")

_PLAIN_WIDTH = 3  # the plainest long table has an owner, a choice and a value
_MAX_COLUMNS = 8  # a wider table is taken for a long one only if a heading shows its values
_MAX_VALUE_COLUMNS = 3  # more columns of numbers, with no heading to show which is the value, are a grid
_MAX_PAIRS_TRIED = 4
_RECURRING = 0.75  # the names in a column recur if its variety is no more than this
_SAME_POOL = 0.3  # two columns draw on the same names if they share more than this
# These leave room for a few mistakes: the least share of the rows that have a value, or a pair of their own, and of
# the rows with a value that also have both names.
_NEARLY_ALL_ROWS = 0.9
_COMPLETE_ROWS = 0.7
# To tell ranks from scores in a table of many rows, only the owners in its first rows are followed.
_MANY_ROWS = 5000
_FIRST_ROWS = 100


class _Pair(NamedTuple):
    """Two columns that could hold the owner of a list, and one of the owner's choices."""

    owner: Column
    chosen: Column


class _PairOrder(NamedTuple):
    """Sorts pairs of columns, likeliest first. The fields are compared in turn, and lower is likelier."""

    choice_heading: int  # -1 if only the chosen column is headed like "Choice", 1 if only the owner's is, else 0
    sides_unnamed: int  # how many of the two sides the headings do not name
    odd_columns: int  # one for a chosen column headed like "Email", and one for an owner's column of addresses
    owner_comes_second: bool
    owner_is_no_id: bool
    owner_from_the_left: int
    chosen_from_the_right: int


def long_blocks(clues: Clues, is_told: bool) -> Iterator[Block]:
    """The ways to read the table as a long one. Unlike other layouts' blocks, these include the column of names."""
    sheet = clues.sheet
    given = {role.kind: sheet.columns[index] for index, role in sheet.given_roles.items()}
    values, free = _evident_value_columns(clues)
    has_evident_values = bool(values)
    if "value" in given or "chosen" in given:
        values = [given[kind] for kind in ("value", "their-value") if kind in given] or values
    elif not values:
        values = _unheaded_value_columns(free, is_told)
    if not values and not is_told:
        return

    name_columns = [
        column
        for column in sheet.columns
        if (column in free or column in (given.get("name"), given.get("chosen")))
        and column not in values
        and column.texts
        and not column.is_timestamp
        and not is_capacity(column.heading)
    ]
    searched = name_columns[:_MAX_COLUMNS]
    all_pairs = [
        _Pair(owner, chosen)
        for owner, chosen in permutations(searched, 2)
        if given.get("name", owner) is owner and given.get("chosen", chosen) is chosen
    ]
    sound = [pair for pair in all_pairs if _could_be_the_pair(pair, searched, values)]
    recurring = [pair for pair in sound if pair.owner.variety <= _RECURRING]
    if has_evident_values:
        if not (recurring or is_told or _could_only_be_long(name_columns)):
            return
        pairs = (sound or all_pairs) if is_told else sound
    elif is_told:
        pairs = recurring or sound or all_pairs
    else:
        # A column in which no name repeats shows that each row is an agent, unless that column is one of the pair.
        unique = {column for column in name_columns if column.is_text and column.variety == 1 and not column.is_prose}
        pairs = [pair for pair in recurring if unique <= set(pair) and len(sheet.body) > 3]

    has_only_two_name_columns = sum(not _is_yes_or_no(column) for column in name_columns) == 2
    for pair in _likeliest(pairs):
        block = _block(sheet, pair, values, clues.values)
        values_are_rankings = block.plausibility > FAIR
        choices_recur = pair.chosen.is_text and pair.chosen.variety <= _RECURRING
        if has_evident_values:
            yield replace(block, is_certain=len(sheet.columns) >= _PLAIN_WIDTH)
        elif values_are_rankings:
            yield replace(block, plausibility=STRONG + 1)
        elif is_told or (choices_recur and has_only_two_name_columns):
            yield replace(block, plausibility=WEAK)


def _evident_value_columns(clues: Clues) -> tuple[list[Column], list[Column]]:
    """The columns that a heading or a scale of words shows to be values, and the columns that are then still free."""
    free = clues.free_columns
    values = [column for column in free if _is_headed_as_a_value(column)]
    if len(free) > _PLAIN_WIDTH:  # among several columns, a mostly empty one is about something else
        values = [column for column in values if not column.is_mostly_empty]
    if not values and (bids := _column_of_bids_in_words(clues)):
        values, free = [bids], _without_ids_of_names(free)
    # A column headed Choice may hold the options' ids. If it has a negative number, it holds the values.
    for column in values:
        if mentions(column.heading, CHOICE) and min(column.numbers, default=0) < 0:
            return [column], [other for other in free if other is column or other not in values]
    return [column for column in values if mentions(column.heading, RANK | SCORE)] or values[-1:], free


def _unheaded_value_columns(free: list[Column], is_told: bool) -> list[Column]:
    """The last column of numbers in a narrow table, if it is nearly full. Otherwise none."""
    numeric = [column for column in free if column.texts and column.holds_values and not is_capacity(column.heading)]
    if len(free) > _MAX_COLUMNS or not numeric:
        return []
    last = numeric[-1]
    is_nearly_full = len(last.texts) > _NEARLY_ALL_ROWS * len(last.cells)
    return [last] if is_told or (is_nearly_full and len(numeric) <= _MAX_VALUE_COLUMNS) else []


def _is_headed_as_a_value(column: Column) -> bool:
    heading = column.heading
    is_headed_so = mentions(heading, _VALUE_WORDS) and only_says(heading.replace("'s", ""), _VALUE_WORDS | IDENTIFIER)
    return is_headed_so and bool(column.texts) and column.holds_values


def _is_yes_or_no(column: Column) -> bool:
    words = set(map(folded, column.texts))
    return len(words) == 2 and column.is_text and not words.isdisjoint(NOT_MARKED)


def _could_be_the_pair(pair: _Pair, name_columns: list[Column], values: list[Column]) -> bool:
    """Whether pairs seldom repeat, rows with a value have both names, and no third column holds the same names."""
    rows = list(zip(pair.owner.cells, pair.chosen.cells, strict=True))
    if len(set(rows)) < _NEARLY_ALL_ROWS * len(rows):
        return False
    if values:
        rows_with_a_value = [names for names, value in zip(rows, values[0].cells, strict=True) if value]
        if sum(all(names) for names in rows_with_a_value) < _COMPLETE_ROWS * len(rows_with_a_value):
            return False
    names_in_pair = {*pair.owner.names, *pair.chosen.names}
    third_columns = (column for column in name_columns if column.is_text and column not in pair)
    return not any(share_in(column.names, names_in_pair) > _SAME_POOL for column in third_columns)


def _could_only_be_long(name_columns: list[Column]) -> bool:
    """Whether a table is long although nobody has two rows. Beside further choices, a rank is an order of merit."""
    has_lists_in_cells = any(";" in text or "[" in text for column in name_columns for text in column.texts)
    possible_choices = sum(not column.is_about_the_row for column in name_columns)
    return not has_lists_in_cells and possible_choices <= 2 and len(name_columns) > 1


def _likeliest(pairs: list[_Pair]) -> list[_Pair]:
    """The few likeliest pairs. If a heading such as "Choice" shows the chosen column, only pairs that agree with it."""
    best = sorted(pairs, key=_pair_order)[:_MAX_PAIRS_TRIED]
    return [pair for pair in best if _pair_order(pair).choice_heading == _pair_order(best[0]).choice_heading]


def _pair_order(pair: _Pair) -> _PairOrder:
    owner, chosen = pair
    owner_side, chosen_side = side_word(owner.heading), side_word(chosen.heading)
    return _PairOrder(
        choice_heading=int(mentions(owner.heading, CHOICE)) - int(mentions(chosen.heading, CHOICE)),
        sides_unnamed=2 - len({owner_side, chosen_side} - {None}),
        odd_columns=[chosen.is_about_the_row and not chosen_side, owner.is_email].count(True),
        owner_comes_second=owner.index > chosen.index,
        owner_is_no_id=not mentions(owner.heading, IDENTIFIER),
        owner_from_the_left=owner.index,
        chosen_from_the_right=-chosen.index,
    )


def _block(sheet: Sheet, pair: _Pair, values: list[Column], given_meaning: str | None) -> Block:
    chosen_side = side_word(pair.chosen.heading)
    # The first column of values is the owner's, unless its heading names the other side.
    if len(values) == 2 and chosen_side and chosen_side == side_word(values[0].heading):
        values = values[::-1]
    roles = {pair.owner.index: Role("name"), pair.chosen.index: Role("chosen")}
    roles |= {column.index: Role(kind) for column, kind in zip(values, ("value", "their-value"), strict=False)}
    block = Block("long", roles, FAIR, word=side_word(pair.owner.heading), other_word=chosen_side)
    if not values:
        return block
    owners_values = values[0]
    if not given_meaning and "choice" in owners_values.heading.lower():
        given_meaning = "ranks"
    lists = _values_by_owner(sheet, pair, owners_values)
    return with_meaning_of_values(sheet, block, lists, [owners_values], given_meaning, owners_values.heading)


def _values_by_owner(sheet: Sheet, pair: _Pair, values: Column) -> list[Valued]:
    owner, chosen = pair.owner.index, pair.chosen.index
    rows = [sheet.table.rows[row] for row in sheet.body]
    if len(rows) > _MANY_ROWS:
        first_owners = set(pair.owner.cells[:_FIRST_ROWS])
        rows = [row for row in rows if cell(row, owner) in first_owners]
    lists: defaultdict[str, Valued] = defaultdict(list)
    for row in rows:
        if (value := value_in(cell(row, values.index))) is not None:
            lists[folded(name_in(cell(row, owner)))].append((value, cell(row, chosen)))
    return list(lists.values())


def _column_of_bids_in_words(clues: Clues) -> Column | None:
    """The last column of a few words, such as yes and maybe, that depend on both names of a row."""
    free = clues.free_columns
    if len(free) > _MAX_COLUMNS or clues.sheet.header is None:
        return None
    return next((column for column in reversed(free) if _holds_bids_in_words(column, clues)), None)


def _holds_bids_in_words(column: Column, clues: Clues) -> bool:
    free = clues.free_columns
    words = words_of([column])
    if len(words) < 2 or column.is_mostly_empty:
        return False
    is_last_of_three = len(free) == _PLAIN_WIDTH and column is free[-1] and not mentions(column.heading, CHOICE)
    looks_like_bids = (
        are_a_known_scale(words, clues.scale)
        or only_says(column.heading, _BID_WORDS)
        or (is_last_of_three and column.variety <= 0.5)
    )
    if not looks_like_bids:
        return False
    others = [other for other in free if other is not column and other.texts and not other.is_timestamp]
    if any(share_in(column.names, set(other.names)) > _SAME_POOL for other in others):
        return False  # it is one column of a grid, or one of several choices
    if share_in(column.names, clues.other_names()) > 0.5:
        return False  # the words are agents' names
    possible_names = [other for other in others if _varies_for(column, other)]
    pairs = [_Pair(*two) for two in permutations(possible_names, 2) if _count_distinct(*two) == len(column.cells)]
    # If the pairs have scores, then a yes or a no beside them says something else.
    return bool(pairs) and not (len(words) == 2 and _has_scores_for_named_pairs(others, pairs))


def _has_scores_for_named_pairs(columns: list[Column], pairs: list[_Pair]) -> bool:
    """Whether one of the columns holds numbers that depend on both names of one of the pairs."""
    named = [pair for pair in pairs if pair.owner.is_text and pair.chosen.is_text]
    scores = [column for column in columns if column.is_numeric and column.variety < 1]
    return any(_varies_for(score, owner) and _varies_for(score, chosen) for owner, chosen in named for score in scores)


def _varies_for(column: Column, names: Column) -> bool:
    """Whether ``column`` differs between two rows that have the same text in ``names``."""
    return _count_distinct(names, column) > _count_distinct(names)


def _count_distinct(*columns: Column) -> int:
    """How many different rows these columns make."""
    return len(set(zip(*(map(folded, column.cells) for column in columns), strict=True)))


def _without_ids_of_names(columns: list[Column]) -> list[Column]:
    """Drop each column of numbers that matches a column of names one to one, so that the names are used."""
    name_columns = [column for column in columns if column.is_text and not column.is_email]

    def is_an_id(column: Column) -> bool:
        return column.is_numeric and any(
            not _varies_for(column, names) and not _varies_for(names, column) for names in name_columns
        )

    return [column for column in columns if not is_an_id(column)]
