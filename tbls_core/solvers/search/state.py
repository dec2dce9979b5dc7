"""All that a run remembers, as named groups of arrays. Compiled code changes them in place."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbls_core.algorithms import ALGORITHMS
from tbls_core.compiled.chance import Chance, seeded
from tbls_core.compiled.pool import Pool, empty_pool, pool_of
from tbls_core.model.instance import Instance
from tbls_core.model.limits import MAX_ITERATIONS
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, counting, in_a_tie, nobody, seats_of, zeros
from tbls_core.runs.events import LOGGED_ONE_BY_ONE, ROW, TALLIES, Detail, Move
from tbls_core.runs.hand_moves import Moves
from tbls_core.runs.settings import REPAIR_BUDGET_FLOOR, Settings

RULES = np.dtype(
    [
        ("disruption_probability", np.float64),
        ("disrupted_left", np.int64),
        ("disrupted_right", np.int64),
        ("use_pdb", np.bool_),
        ("left_proposes", np.bool_),
        ("restricts_by_bias", np.bool_),
        ("on_plateaus", np.bool_),  # our moves, in place of the paper's
        ("evens_out", np.bool_),
        ("logged_from", np.int64),  # the iteration of the log's first row
        ("logged_until", np.int64),  # later iterations are not logged one by one
        ("final_size", np.int64),  # the search stops at this size
        ("detail_from", np.int64),  # the first iteration whose steps are logged
        ("detail_left", np.int64),  # how many more steps may be
        ("steered_until", np.int64),  # the iteration of the last move by hand
        # The rest depend on the opening matching, and are completed once it is known.
        ("repair_budget", np.int64),
        ("budget_from_base", np.bool_),
        ("big_m", np.float64),
        ("longest_lists", np.int64),
        ("places", np.int64),
        ("size_ratio", np.float64),
    ],
    align=True,
)


class TieBreaking(NamedTuple):
    """The strategy S: a strict order of each list, in which a tie keeps the positions of its entries."""

    order: Ints  # by position: the entry there
    position: Ints  # by entry


class Matching(NamedTuple):
    first_seat: Ints  # left agent u has the seats first_seat[u] .. first_seat[u + 1] - 1
    seat: Ints  # by seat: its pair, or NOBODY
    paired: Flags  # by entry
    load: Ints  # by agent: how many partners it has
    cutoff: Ints  # by agent: no partner lies past this position, and a full agent's worst lies on it
    previous: Ints  # ``seat`` when the iteration began
    was_paired: Flags  # by pair, likewise
    touched: Pool  # seats in which ``seat`` and ``previous`` may differ


class Adjustments(NamedTuple):
    """The balanced set of adjustments, kept up to date instead of being rebuilt."""

    held: Ints  # by tie: how many of its members are partners of its owner
    reach: Ints  # by agent: in how many lists its tie holds a partner of the owner, itself included
    weight: Ints  # by agent: its share of the balanced set
    left_tickets: Pool  # an agent of weight k has its first k entries here, as lottery tickets
    right_tickets: Pool


class Best(NamedTuple):
    """The best matching so far."""

    seat: Ints
    totals: Any  # the ROW of its iteration
    stale: Pool  # seats that may have changed since the best was saved


class Script(NamedTuple):
    """The moves by hand, as promotions in the order in which they are made."""

    iterations: Ints
    entries: Ints  # NOBODY is a disruption
    done: Ints  # ``done[0]`` of them have been


class Log(NamedTuple):
    kinds: NDArray[np.uint8]
    subjects: Ints
    rows: NDArray[np.void]


class Tally(NamedTuple):
    """Counts over every iteration, logged or not."""

    counts: Ints  # by kind of move, its ``TALLIES`` end to end
    reached: Ints  # by size: the first iteration whose best matching had it, or NOBODY


class Search(NamedTuple):
    """The whole state of one run."""

    rules: Any  # a RULES record
    now: Any  # a ROW record
    chance: Chance
    tie_breaking: TieBreaking
    matching: Matching
    adjustments: Adjustments
    best: Best
    pending: Pool  # agents that the repair has yet to examine
    free: Pool  # agents with room and a list; kept up only on plateaus
    tied: Ints  # the entries that are in a tie
    cursor: Ints  # by agent: how far down its list the base algorithm has come
    deck: Ints  # the agents of each side, in the order that disruptions have left them
    script: Script
    tally: Tally
    log: Log


def new_search(instance: Instance, settings: Settings, moves: Moves, detail: Detail) -> Search:
    """The state before iteration 0: nobody matched, and an empty log with no room in it."""
    lists = instance.lists
    agents, entries = len(lists.capacity), len(lists.owner)
    first_seat = np.concatenate([[0], np.cumsum(seats_of(lists))]).astype(np.int32)
    seats = int(first_seat[-1])
    now = np.zeros(1, ROW)[0]
    now["iteration"] = NOBODY
    now["slack"] = np.diff(lists.start).astype(np.int64) @ lists.capacity
    rules = _rules(instance, settings)
    rules["detail_from"], rules["detail_left"] = detail.first, detail.steps
    rules["logged_until"] = LOGGED_ONE_BY_ONE if rules["on_plateaus"] or detail.summed else MAX_ITERATIONS
    rules["steered_until"] = moves[-1].iteration if moves else 0
    return Search(
        rules=rules,
        now=now,
        chance=seeded(settings.seed),
        tie_breaking=TieBreaking(counting(entries), counting(entries)),
        matching=Matching(
            first_seat=first_seat,
            seat=nobody(seats),
            paired=np.zeros(entries, bool),
            load=zeros(agents),
            cutoff=nobody(agents),
            previous=nobody(seats),
            was_paired=np.zeros(lists.pair_count, bool),
            touched=empty_pool(seats),
        ),
        adjustments=Adjustments(
            zeros(entries), zeros(agents), zeros(agents), empty_pool(lists.pair_count), empty_pool(entries)
        ),
        best=Best(nobody(seats), np.zeros(1, ROW)[0], empty_pool(seats)),
        pending=empty_pool(agents),
        free=pool_of(agents, np.flatnonzero((np.diff(lists.start) > 0) & (lists.capacity > 0))),
        tied=np.flatnonzero(in_a_tie(lists)).astype(np.int32) if rules["on_plateaus"] else zeros(0),
        cursor=zeros(agents),
        deck=counting(agents),
        script=script_of(moves),
        tally=Tally(np.zeros(len(Move) * len(TALLIES), np.int64), nobody(seats + 1)),
        log=empty_log(),
    )


def empty_log() -> Log:
    return Log(np.empty(0, np.uint8), np.empty(0, np.int32), np.empty(0, ROW))


def _rules(instance: Instance, settings: Settings) -> np.void:
    rules: np.void = np.zeros(1, RULES)[0]
    rules["disruption_probability"] = settings.disruption_probability
    rules["disrupted_left"], rules["disrupted_right"] = settings.disrupted(instance)
    rules["use_pdb"] = settings.base_algorithm == "pdb"
    rules["left_proposes"] = settings.proposing == "left"
    algorithm = ALGORITHMS[settings.algorithm]
    rules["restricts_by_bias"] = algorithm.restricts_by_bias
    rules["on_plateaus"], rules["evens_out"] = algorithm.on_plateaus, algorithm.evens_out
    rules["final_size"], rules["places"] = sorted((instance.seats_wanted, instance.places))
    if algorithm.on_plateaus and not instance.has_ties:
        rules["final_size"] = 0  # there is no move to make
    elif algorithm.on_plateaus:
        rules["final_size"] = len(instance.left) + 1 if algorithm.evens_out else instance.largest_matching_size
    rules["budget_from_base"] = settings.repair_budget is None
    rules["repair_budget"] = REPAIR_BUDGET_FLOOR if settings.repair_budget is None else settings.repair_budget
    rules["longest_lists"] = _longest_lists(instance.lists)
    rules["size_ratio"] = settings.size_ratio
    return rules


def script_of(moves: Moves, past: int = NOBODY) -> Script:
    """The script of these moves, for a search that has done the iterations up to ``past``."""
    steps = [(move.iteration, entry) for move in moves for entry in reversed(move.entries or (NOBODY,))]
    iterations = np.array([iteration for iteration, _ in steps], np.int32)
    entries = np.array([entry for _, entry in steps], np.int32)
    return Script(iterations, entries, np.array([(iterations <= past).sum()], np.int32))


def _longest_lists(lists: Lists) -> int:
    """The length of the longest list on the left, plus that of the longest on the right. The paper's bigM needs it."""
    lengths = np.diff(lists.start)
    return int(lengths[: lists.left_count].max()) + int(lengths[lists.left_count :].max())
