"""Where two runs on one instance part: the first iteration with different moves, and the first with different pairs.

Each iteration is reduced to two 64-bit hashes, so that a million of them can be compared at once.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbls_core.algorithms import ALGORITHMS
from tbls_core.model.errors import InputError
from tbls_core.runs.events import Event
from tbls_core.runs.result import Result
from tbls_core.runs.trace import Trace
from tbls_core.solvers.search.windows import stretches_of

MOST_ITERATIONS = 1_000_000  # that are searched again, where a log only sums up; that takes a second or two
_GROWTH = 30  # of the number of iterations compared, from one try to the next

Hashes = NDArray[np.uint64]


class Parting(NamedTuple):
    """An iteration is ``None`` if there is no such difference up to ``compared_until``."""

    first_move: int | None  # in which the runs reorder ties differently, or end on different pairs
    first_matching: int | None  # after which they have different pairs
    compared_until: int


class _Signature(NamedTuple):
    """By iteration."""

    moves: Hashes  # of the entries that it promoted, in order
    matchings: Hashes  # of the pairs after it


def has_iterations(result: Result) -> bool:
    """Whether the run's log is of moves in the tie-breaking, which is what can be set against another run's."""
    algorithm, instance = ALGORITHMS[result.settings.algorithm], result.instance
    begins_with_best = algorithm.has_goal or (algorithm.proves and bool(instance.limits or instance.minimums))
    return algorithm.plays and not begins_with_best


def parting_of(first: Result, second: Result) -> Parting:
    """Compare two runs as far as both go. A move by hand or by a rule is the same as that move drawn at random.

    Raises InputError unless both are on one instance, and ``has_iterations``.
    """
    if first.instance != second.instance or not (has_iterations(first) and has_iterations(second)):
        raise InputError("Only two searches by tie-breaking, on one instance, can be compared move by move.")
    end = min(first.iterations, second.iterations)
    parting = _compared(_logged_signature(first), _logged_signature(second))
    if _differ_only_in_length(first, second) and parting.first_move is None:
        return parting._replace(compared_until=end)
    while parting.first_matching is None and parting.compared_until < min(end, MOST_ITERATIONS):
        last = min(_GROWTH * (parting.compared_until + 1), end, MOST_ITERATIONS)
        further = _compared(_signature_up_to(first, last), _signature_up_to(second, last))
        if further.compared_until <= parting.compared_until:
            break
        parting = further
    return parting


def _differ_only_in_length(first: Result, second: Result) -> bool:
    one, other = (replace(run.settings, iterations=None, time_limit=None) for run in (first, second))
    return one == other and first.moves == second.moves and first.trace.agrees_with(second.trace)


def _compared(one: _Signature, other: _Signature) -> Parting:
    count = min(len(one.moves), len(other.moves))
    matchings_differ = one.matchings[:count] != other.matchings[:count]
    anything_differs = matchings_differ | (one.moves[:count] != other.moves[:count])
    return Parting(_first_true(anything_differs), _first_true(matchings_differ), count - 1)


def _first_true(flags: NDArray[np.bool_]) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def _logged_signature(result: Result) -> _Signature:
    """Of the iterations that the run's own log has one by one."""
    trace = result.trace
    return _signature([replace(trace, rows=trace.rows[: int(trace.is_single.sum())])])


def _signature_up_to(result: Result, last: int) -> _Signature:
    """Search again where the log only sums up, unless this release's search would not repeat the run."""
    logged = _logged_signature(result)
    if last < len(logged.moves):
        return logged
    again = _signature(stretches_of(result, last))
    return again if _compared(logged, again).first_move is None else logged


def _signature(stretches: Iterable[Trace]) -> _Signature:
    moves, changes = [], []
    for trace in stretches:
        ends = trace.rows["events_end"]
        kinds, subjects = trace.kinds[: ends[-1]], trace.subjects[: ends[-1]].astype(np.uint64)
        promotions = np.flatnonzero(kinds == Event.PROMOTED)
        promotion_ends = np.searchsorted(promotions, ends)
        counts = np.diff(promotion_ends, prepend=0)
        turns = np.arange(len(promotions)) - np.repeat(promotion_ends - counts, counts)  # within the iteration
        moves.append(_by_row(_mixed(subjects[promotions] + (turns.astype(np.uint64) << np.uint64(32))), promotion_ends))
        pairs = np.flatnonzero((kinds == Event.ADDED) | (kinds == Event.REMOVED))
        changes.append(_by_row(_mixed(subjects[pairs]), np.searchsorted(pairs, ends)))
    # A pair that is added and later removed cancels out.
    return _Signature(np.concatenate(moves), np.bitwise_xor.accumulate(np.concatenate(changes)))


def _by_row(hashes: Hashes, ends: NDArray[np.intp]) -> Hashes:
    """Combine the hashes of each row's events. ``ends`` says where each row's stop."""
    so_far = np.concatenate([np.zeros(1, np.uint64), np.bitwise_xor.accumulate(hashes)])
    combined: Hashes = so_far[ends] ^ so_far[np.concatenate([[0], ends[:-1]]).astype(np.intp)]
    return combined


def _mixed(numbers: Hashes) -> Hashes:
    """The output function of SplitMix64, which scatters neighbouring numbers."""
    bits = numbers + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed: Hashes = bits ^ (bits >> np.uint64(31))
    return mixed
