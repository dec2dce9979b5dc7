"""Finding columns that draw on one pool of names, as choices do."""

from collections.abc import Sequence

from tbls_core.files.tables.sheet import Column, repeating, shared_with_others

FEW_REPEATS = 0.34  # the share of rows that may name someone twice, by a slip, in columns of choices
_POOLED = 0.2  # the share of a column's names that another must hold too


def holds_ranks(column: Column) -> bool:
    return column.holds_values and not any("option" in name for name in column.names)


def pools_in(columns: list[Column]) -> list[list[Column]]:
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


def likely_choices(columns: Sequence[Column]) -> list[Column]:
    """The largest pool among these columns in which rows seldom name anyone twice. It may be empty."""
    texts = [c for c in columns if c.is_text and not (c.is_about_the_row or c.is_prose or holds_ranks(c))]
    return max((pool for pool in pools_in(texts) if repeating(pool) < FEW_REPEATS), key=len, default=[])
