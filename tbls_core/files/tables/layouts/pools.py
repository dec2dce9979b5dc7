"""Finding pools: groups of columns that draw on the same set of names, as columns of choices do."""

from collections.abc import Sequence
from typing import NamedTuple

from tbls_core.files.tables.sheet import Column, overlaps, repeat_share

_MAX_REPEAT_SHARE = 0.34  # among choices, one row in three may name someone twice by mistake
_MIN_OVERLAP = 0.2  # a column joins a pool if other columns hold at least this share of its names


class _Pool(NamedTuple):
    names: set[str]
    columns: list[Column]


def holds_ranks(column: Column) -> bool:
    """Whether the cells are ranks or scores. "Option 2" would read as a rank, but is more likely a name."""
    return column.holds_values and not any("option" in name for name in column.names)


def could_be_a_choice(column: Column) -> bool:
    """Whether the column holds text that is neither a rank nor a detail of the row's own agent."""
    return column.is_text and not column.is_about_the_row and not holds_ranks(column)


def seldom_repeat(columns: Sequence[Column]) -> bool:
    """Whether few rows name someone twice in these columns."""
    return repeat_share(columns) < _MAX_REPEAT_SHARE


def pools_in(columns: list[Column]) -> list[list[Column]]:
    """The groups of two or more columns that shared names connect, each from left to right."""
    pools: list[_Pool] = []
    for column, overlap in overlaps(columns).items():
        if overlap < _MIN_OVERLAP:
            continue
        apart, connected = [], []
        for pool in pools:
            if pool.names.isdisjoint(column.names):
                apart.append(pool)
            else:
                connected.append(pool)
        merged = connected[0] if connected else _Pool(set(), [])
        for pool in (*connected[1:], _Pool(set(column.names), [column])):
            merged.names.update(pool.names)
            merged.columns.extend(pool.columns)
        pools = [*apart, merged]
    return [sorted(pool.columns, key=lambda column: column.index) for pool in pools if len(pool.columns) > 1]


def likeliest_first(pools: list[list[Column]]) -> list[list[Column]]:
    """Sort pools by how much they look like choices: names before sentences, and then the larger first."""
    return sorted(pools, key=lambda pool: (pool[0].is_prose, -len(pool)))


def likely_choices(columns: Sequence[Column]) -> list[Column]:
    """The largest pool among these columns in which rows seldom name anyone twice. It may be empty."""
    possible = [column for column in columns if could_be_a_choice(column) and not column.is_prose]
    return max(filter(seldom_repeat, pools_in(possible)), key=len, default=[])
