"""Collecting, before a table's layout is known, every text in it that could be the name of one of its agents.

The guess for each other table uses these, to see which of its columns refer to this table's agents.
"""

from itertools import pairwise

from tbls_core.files.tables.cells import Table, cell
from tbls_core.files.tables.guess.headers import HEADER_SEARCH_ROWS
from tbls_core.files.tables.sheet import SAMPLED_ROWS, SEARCHED_COLUMNS
from tbls_core.files.tables.syntax import name_in
from tbls_core.model.drafts.draft import folded
from tbls_core.model.drafts.values import number_in

_MIN_VARIETY = 0.7  # more than this share of the cells in a column of names differ
_MIN_FILLED_TENTHS = 7  # more than this many in ten begin with a letter or a digit
_MAX_LONG_WIDTH = 5  # a table this narrow may be a long one, whose column of names repeats itself
_JOINED_COLUMNS = 6  # how many columns are tried as halves of a name
# To stay fast, a table of this many rows gives only its first few columns of names, and no joined ones.
_MANY_ROWS = 5000
_COLUMNS_OF_A_LARGE_TABLE = 3


def possible_names(table: Table) -> set[str]:
    """The folded texts of the header, of the columns with few repeats, and of neighbouring columns joined."""
    rows = table.rows
    samples = [
        [cell(row, column) for row in rows[:SAMPLED_ROWS]] for column in range(min(table.width, SEARCHED_COLUMNS))
    ]
    word_columns = [column for column, texts in enumerate(samples) if _are_mostly_words(texts)]
    could_be_long = (
        bool(rows) and table.width <= _MAX_LONG_WIDTH and any(number_in(text) is not None for text in rows[-1])
    )
    name_columns = [
        column
        for column in word_columns
        if len(set(samples[column])) > _MIN_VARIETY * len(samples[column])
        or (could_be_long and column == word_columns[0])
    ]

    header = next((row for row in rows[:HEADER_SEARCH_ROWS] if 2 * len(row) > table.width), [])
    names = set(header)
    if len(rows) >= _MANY_ROWS:
        name_columns = name_columns[:_COLUMNS_OF_A_LARGE_TABLE]
    else:
        names |= _joined_names(rows, word_columns[:_JOINED_COLUMNS])
    names.update(cell(row, column) for column in name_columns for row in rows)
    return {folded(name_in(name)) for name in names} - {""}


def _are_mostly_words(texts: list[str]) -> bool:
    filled = sum(text[:1].isalnum() for text in texts)
    with_a_letter = sum(any(map(str.isalpha, text)) for text in texts)
    return 10 * filled > _MIN_FILLED_TENTHS * len(texts) and 2 * with_a_letter > len(texts)


def _joined_names(rows: list[list[str]], columns: list[int]) -> set[str]:
    """Each of these columns joined to the next in both orders, as a given name and a family name would be."""
    names = set()
    for left, right in pairwise(columns):
        for row in rows:
            first, second = cell(row, left), cell(row, right)
            if first and second:
                names |= {f"{first} {second}", f"{second} {first}"}
    return names
