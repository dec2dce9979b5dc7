"""The paper's random instances (Qiu, section 5.1, after Gent and Prosser 2002)."""

import numpy as np
from numpy.random import PCG64, RandomState

from tbls_core.model.errors import InstanceError, as_instance_error, require_choice, require_number, require_whole
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_AGENTS, MAX_CAPACITY, MAX_PAIRS, MAX_SEED
from tbls_core.model.lists import Ints, build_lists, counting
from tbls_core.model.words import HOSPITALS, MARRIAGE, Side

TIE_RULES = ("short", "long")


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
    side shares ``n`` times that many seats as evenly as possible.

    Raises :class:`InstanceError` if an argument is out of range. Reference: Qiu, section 5.1.

    >>> generate(n=6, m=2, p1=0.0, seed=1)
    <Instance: 6 residents, 2 hospitals, 12 acceptable pairs>
    """
    check_arguments(n, m, p1, p2, ties, seed, left_capacity)
    n, right_count = int(n), int(n if m is None else m)
    # NumPy promises never to change the streams of RandomState, so a seed names one instance for good.
    random = RandomState(PCG64(int(seed)))

    left, right = _acceptable_pairs(random, n, right_count, 1 - float(p1))
    left, right = left.astype(np.int32), right.astype(np.int32)
    by_left = _shuffled_within(random, left)
    left, right = left[by_left], right[by_left]
    by_right = _shuffled_within(random, right)
    tie_ends = p2 if ties == "short" else 1 - p2
    left_key = _tie_numbers(random, left, p2, tie_ends)
    right_key = np.empty_like(left_key)
    right_key[by_right] = _tie_numbers(random, right[by_right], p2, tie_ends)
    seats = n * int(left_capacity)
    shares = seats // right_count + (np.arange(right_count) < seats % right_count)
    capacity = np.concatenate([np.full(n, int(left_capacity)), shares])

    letters, problem, sides = ("mw", "SMTI", MARRIAGE) if m is None else ("rh", "HRT", HOSPITALS)
    sizes = f"n = {n:,}" if m is None else f"n = {n:,}, m = {m:,}"
    if left_capacity > 1:
        letters, problem, sides = "sc", "b-matching", (Side.called("students"), Side.called("courses"))
        sizes += f", {left_capacity:,} each"
    return Instance(
        left=tuple(f"{letters[0]}{number}" for number in range(1, n + 1)),
        right=tuple(f"{letters[1]}{number}" for number in range(1, right_count + 1)),
        lists=build_lists(n, capacity, left, right, left_key, right_key, by_right),
        sides=sides,
        title=f"Random {problem}, {sizes}",
        description=f"Generated with p1 = {p1:g}, p2 = {p2:g}, {ties} ties and seed {seed}.",
    )


def expected_pairs(n: int, m: int | None, p1: float) -> int:
    return round(int(n) * int(n if m is None else m) * (1 - p1))


def check_arguments(n: int, m: int | None, p1: float, p2: float, ties: str, seed: int, left_capacity: int = 1) -> None:
    with as_instance_error():
        require_whole("n", n, 1, MAX_AGENTS)
        if m is not None:
            require_whole("m", m, 1, MAX_AGENTS)
        require_number("p1", p1, 0, 1)
        require_number("p2", p2, 0, 1)
        require_choice("ties", ties, TIE_RULES)
        require_whole("The seed", seed, 0, MAX_SEED)
        require_whole(
            "The capacity on the left", left_capacity, 1, min(MAX_CAPACITY, MAX_CAPACITY * int(m or n) // int(n))
        )
    if p1 == 1:
        raise InstanceError("p1 = 1 would leave every list empty. Choose a value below 1.")
    if (pairs := expected_pairs(n, m, p1)) > MAX_PAIRS:
        raise InstanceError(
            f"These settings would make about {pairs:,} acceptable pairs, and the limit is {MAX_PAIRS:,}. "
            "Lower n or raise p1."
        )


def _acceptable_pairs(random: RandomState, n: int, m: int, keep: float) -> tuple[Ints, Ints]:
    left, right = _sparse_grid(random, n, m, keep)
    left, right = _redraw_empty(random, left, right, n, m, keep)
    right, left = _redraw_empty(random, right, left, m, n, keep)
    return left, right


def _geometric(random: RandomState, chance: float, size: int, most: int) -> Ints:
    """Trials up to the first success, cut at ``most``, which is also the answer when none can succeed."""
    if chance in (0, 1):
        return np.full(size, 1 if chance else most, dtype=np.int64)
    trials = random.random_sample(size)
    np.log1p(np.negative(trials, out=trials), out=trials)  # in place: fresh memory costs more than the arithmetic
    trials /= np.log1p(-chance)
    whole: Ints = np.minimum(trials, most - 1, out=trials).astype(np.int64)
    whole += 1
    return whole


def _sparse_grid(random: RandomState, rows: int, columns: int, keep: float) -> tuple[Ints, Ints]:
    """Keep each cell with probability ``keep``, leaping from one kept cell to the next."""
    cells = rows * columns
    batches, last = [], -1
    while last < cells:
        leaps = _geometric(random, keep, int((cells - last) * keep) + 16, cells + 1)
        batches.append(last + np.cumsum(leaps))
        last = int(batches[-1][-1])
    kept = np.concatenate(batches)
    return np.divmod(kept[kept < cells], columns)


def _redraw_empty(
    random: RandomState, row: Ints, column: Ints, rows: int, columns: int, keep: float
) -> tuple[Ints, Ints]:
    """Draw each empty row again until it has a cell, in one step however rare cells are.

    Given that a row is not empty, its first cell is geometric, cut at the row's end; the rest are as usual.
    """
    empty = np.flatnonzero(np.bincount(row, minlength=rows) == 0)
    if not len(empty):
        return row, column
    log_miss = np.log1p(-keep)
    first = np.log1p(random.random_sample(len(empty)) * np.expm1(columns * log_miss)) / log_miss
    first = np.minimum(first.astype(np.int64), columns - 1)
    more_row, more_column = _sparse_grid(random, len(empty), columns, keep)
    later = more_column > first[more_row]
    return (
        np.concatenate([row, empty, empty[more_row[later]]]),
        np.concatenate([column, first, more_column[later]]),
    )


def _shuffled_within(random: RandomState, owner: Ints) -> Ints:
    """An order that groups the pairs by owner, at random within each group."""
    size = len(owner)
    lot = counting(size)  # narrow numbers, since these are visited in random order
    random.shuffle(lot)
    holder = np.empty_like(lot)
    holder[lot] = counting(size)
    keys = owner * np.int64(size)
    keys += lot
    keys.sort()  # far faster than argsort
    keys %= size
    order: Ints = holder[keys]
    return order


def _tie_numbers(random: RandomState, owner: Ints, p2: float, tie_ends: float) -> Ints:
    """Number the ties of lists laid end to end. A list of k entries draws k groups and uses those that fit."""
    size = len(owner)
    ends = np.cumsum(lengths := np.bincount(owner))
    starts_a_tie = random.random_sample(size) < p2
    group = _geometric(random, tie_ends, size, size)
    group *= starts_a_tie
    group += 1
    # Where each group would begin: after those before it in its own list.
    opening = np.cumsum(group)
    opening -= group
    opening -= np.repeat(opening[ends - lengths] - (ends - lengths), lengths)
    opens_tie = np.zeros(size, dtype=bool)
    opens_tie[opening[opening < np.repeat(ends, lengths)]] = True
    return np.cumsum(opens_tie, dtype=np.int32)
