"""Generating the paper's random instances (Qiu, section 5.1, after Gent and Prosser 2002).

A seed must always give the same instance, so the number and the order of the random draws here must never change.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import PCG64, RandomState

from tbls_core.model.errors import InstanceError, as_instance_error, require_choice, require_number, require_whole
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_AGENTS, MAX_CAPACITY, MAX_PAIRS, MAX_SEED
from tbls_core.model.lists import Ints, build_lists, counting
from tbls_core.model.words import HOSPITALS, MARRIAGE, Side

TIE_RULES = ("short", "long")

_SPARE_LEAPS = 16  # drawn beyond the expected number, so that a batch is never empty


class _Naming(NamedTuple):
    """What one kind of generated instance, and its agents, are called."""

    problem: str
    sides: tuple[Side, Side]
    left_prefix: str
    right_prefix: str


_SMTI = _Naming("SMTI", MARRIAGE, "m", "w")
_HRT = _Naming("HRT", HOSPITALS, "r", "h")
_B_MATCHING = _Naming("b-matching", (Side.called("students"), Side.called("courses")), "s", "c")


def generate(
    n: int = 100,
    m: int | None = None,
    p1: float = 0.9,
    p2: float = 0.5,
    ties: str = "short",
    seed: int = 0,
    left_capacity: int = 1,
) -> Instance:
    """A random instance: ``n`` men and ``n`` women or, given ``m``, ``n`` residents and ``m`` hospitals.

    A pair is unacceptable with probability ``p1``; a list left empty is drawn again. Going down a list, a
    tie starts with probability ``p2`` and takes in Geom(``p2``) more agents if ``ties`` is ``"short"``, or
    Geom(1 - ``p2``) if it is ``"long"``. Each agent on the left takes up to ``left_capacity`` partners, and the right
    side shares ``n`` times that many seats as evenly as possible. The same arguments and ``seed`` always give the same
    instance.

    Raises :class:`InstanceError` if an argument is out of range, or if there would be too many acceptable pairs.
    Reference: Qiu, section 5.1.

    >>> generate(n=6, m=2, p1=0.0, seed=1)
    <Instance: 6 residents, 2 hospitals, 12 acceptable pairs>
    """
    check_arguments(n, m, p1, p2, ties, seed, left_capacity)
    n, right_count = int(n), int(n if m is None else m)
    # NumPy promises never to change the streams of RandomState, so a seed names one instance for good.
    random = RandomState(PCG64(int(seed)))

    # Pair i joins left[i] and right[i]. The pairs are put in the order of the left side's lists.
    left, right = _acceptable_pairs(random, n, right_count, 1 - float(p1))
    left, right = left.astype(np.int32), right.astype(np.int32)
    by_left = _shuffled_within_lists(random, left)
    left, right = left[by_left], right[by_left]
    by_right = _shuffled_within_lists(random, right)

    tie_end_chance = p2 if ties == "short" else 1 - p2
    left_tie = _tie_numbers(random, left, p2, tie_end_chance)
    right_tie = np.empty_like(left_tie)
    right_tie[by_right] = _tie_numbers(random, right[by_right], p2, tie_end_chance)
    capacity = np.concatenate([np.full(n, int(left_capacity)), _even_shares(n * int(left_capacity), right_count)])

    naming = _SMTI if m is None else _HRT
    sizes = f"n = {n:,}" if m is None else f"n = {n:,}, m = {m:,}"
    if left_capacity > 1:
        naming = _B_MATCHING
        sizes += f", {left_capacity:,} each"
    return Instance(
        left=tuple(f"{naming.left_prefix}{number}" for number in range(1, n + 1)),
        right=tuple(f"{naming.right_prefix}{number}" for number in range(1, right_count + 1)),
        lists=build_lists(n, capacity, left, right, left_tie, right_tie, by_right),
        sides=naming.sides,
        title=f"Random {naming.problem}, {sizes}",
        description=f"Generated with p1 = {p1:g}, p2 = {p2:g}, {ties} ties and seed {seed}.",
    )


def expected_pairs(n: int, m: int | None, p1: float) -> int:
    """About how many acceptable pairs ``generate`` would make with these arguments."""
    return round(int(n) * int(n if m is None else m) * (1 - p1))


def check_arguments(n: int, m: int | None, p1: float, p2: float, ties: str, seed: int, left_capacity: int = 1) -> None:
    """Raise the ``InstanceError`` that ``generate`` would raise for these arguments, if any, without generating."""
    with as_instance_error():
        require_whole("n", n, 1, MAX_AGENTS)
        if m is not None:
            require_whole("m", m, 1, MAX_AGENTS)
        require_number("p1", p1, 0, 1)
        require_number("p2", p2, 0, 1)
        require_choice("ties", ties, TIE_RULES)
        require_whole("The seed", seed, 0, MAX_SEED)
        # The right side's shares of the seats must stay within the limit too.
        max_left_capacity = min(MAX_CAPACITY, MAX_CAPACITY * int(m or n) // int(n))
        require_whole("The capacity on the left", left_capacity, 1, max_left_capacity)
    if p1 == 1:
        raise InstanceError("p1 = 1 would leave every list empty. Choose a value below 1.")
    if (pairs := expected_pairs(n, m, p1)) > MAX_PAIRS:
        raise InstanceError(
            f"These settings would make about {pairs:,} acceptable pairs, and the limit is {MAX_PAIRS:,}. "
            "Lower n or raise p1."
        )


def _even_shares(total: int, count: int) -> Ints:
    """Split a total into ``count`` whole shares that differ by at most one, the larger ones first."""
    share, remainder = divmod(total, count)
    shares = np.full(count, share)
    shares[:remainder] += 1
    return shares


def _acceptable_pairs(random: RandomState, n: int, m: int, keep_chance: float) -> tuple[Ints, Ints]:
    """The left and the right agent of each acceptable pair. Every agent is in at least one."""
    left, right = _random_cells(random, n, m, keep_chance)
    left, right = _redraw_empty_rows(random, left, right, n, m, keep_chance)
    right, left = _redraw_empty_rows(random, right, left, m, n, keep_chance)
    return left, right


def _geometric(random: RandomState, chance: float, size: int, cap: int) -> Ints:
    """Draw ``size`` times the number of trials up to the first success, or ``cap`` if that is lower."""
    if chance == 1:
        return np.ones(size, dtype=np.int64)
    if chance == 0:
        return np.full(size, cap, dtype=np.int64)
    # This is log(1 - u) / log(1 - chance), worked out in place: fresh memory costs more than the arithmetic.
    failures = random.random_sample(size)
    np.log1p(np.negative(failures, out=failures), out=failures)
    failures /= np.log1p(-chance)
    trials: Ints = np.minimum(failures, cap - 1, out=failures).astype(np.int64)
    trials += 1
    return trials


def _random_cells(random: RandomState, row_count: int, column_count: int, keep_chance: float) -> tuple[Ints, Ints]:
    """Keep each cell of a grid with this chance, and return the row and the column of each that is kept.

    It leaps from one kept cell to the next, so the time and the memory follow the cells kept and not the grid.
    """
    cell_count = row_count * column_count
    batches, last_cell = [], -1
    while last_cell < cell_count:
        expected = int((cell_count - last_cell) * keep_chance)
        leaps = _geometric(random, keep_chance, expected + _SPARE_LEAPS, cap=cell_count + 1)
        batches.append(last_cell + np.cumsum(leaps))
        last_cell = int(batches[-1][-1])
    cells = np.concatenate(batches)
    return np.divmod(cells[cells < cell_count], column_count)


def _redraw_empty_rows(
    random: RandomState, row: Ints, column: Ints, row_count: int, column_count: int, keep_chance: float
) -> tuple[Ints, Ints]:
    """Add cells to the empty rows, as if each were drawn again until it had one. Returns all the rows and columns.

    It takes one step, however rare cells are. Given that a row is not empty, its first cell has a geometric
    distribution that is cut at the row's end, and the later cells are drawn as usual.
    """
    empty_rows = np.flatnonzero(np.bincount(row, minlength=row_count) == 0)
    if len(empty_rows) == 0:
        return row, column
    log_miss_chance = np.log1p(-keep_chance)
    chance_of_any_cell = -np.expm1(column_count * log_miss_chance)
    misses = np.log1p(-random.random_sample(len(empty_rows)) * chance_of_any_cell) / log_miss_chance
    first_column = np.minimum(misses.astype(np.int64), column_count - 1)
    more_row, more_column = _random_cells(random, len(empty_rows), column_count, keep_chance)
    is_later = more_column > first_column[more_row]
    return (
        np.concatenate([row, empty_rows, empty_rows[more_row[is_later]]]),
        np.concatenate([column, first_column, more_column[is_later]]),
    )


def _shuffled_within_lists(random: RandomState, owner: Ints) -> Ints:
    """An order of the pairs that groups them by owner, and is random within each group."""
    size = len(owner)
    ticket_of_pair = counting(size)  # 32 bits, since narrow numbers are faster to visit in random order
    random.shuffle(ticket_of_pair)
    pair_of_ticket = np.empty_like(ticket_of_pair)
    pair_of_ticket[ticket_of_pair] = counting(size)
    # Sort by owner and then by ticket, with both packed into one number. That is far faster than argsort.
    keys = owner * np.int64(size)
    keys += ticket_of_pair
    keys.sort()
    keys %= size
    order: Ints = pair_of_ticket[keys]
    return order


def _tie_numbers(random: RandomState, owner: Ints, tie_start_chance: float, tie_end_chance: float) -> Ints:
    """By entry of lists that are laid end to end: a number that is equal within a tie, and rises from one to the next.

    A *group* is a tie or a single entry. A list of k entries draws k groups, and uses as many as fit.
    """
    size = len(owner)
    lengths = np.bincount(owner)
    list_end = np.cumsum(lengths)
    list_start = list_end - lengths
    is_single = random.random_sample(size) >= tie_start_chance
    group_size = _geometric(random, tie_end_chance, size, cap=size)
    group_size += 1
    np.putmask(group_size, is_single, 1)
    # Each group would begin after the earlier groups of its own list.
    group_start = np.cumsum(group_size)
    group_start -= group_size
    group_start -= np.repeat(group_start[list_start] - list_start, lengths)
    starts_a_group = np.zeros(size, dtype=bool)
    starts_a_group[group_start[group_start < np.repeat(list_end, lengths)]] = True
    return np.cumsum(starts_a_group, dtype=np.int32)
