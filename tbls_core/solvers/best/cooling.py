"""One pass of annealing from a stable matching: the costs that steer it, and how its temperature falls."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tbls_core.compiled.chance import Chance
from tbls_core.compiled.pool import pool_of
from tbls_core.flows.cutoffs import CLOSED, consequences, cutoffs_of
from tbls_core.flows.flow import Worths, capacities_of, matching_in, new_flow
from tbls_core.flows.phases import seating
from tbls_core.model.lists import Ints, nobody, seats_of
from tbls_core.model.problem import Problem
from tbls_core.solvers.best.annealing import anneal
from tbls_core.solvers.best.state import STATE, Annealing, Best, Facts, Move

ROUND = 400_000  # the work of one round, in list entries: a few thousandths of a second

_RANK_COST = 10  # large enough for whole numbers to show fractions of a rank
# The goals ``first-choices`` and ``worst-off`` are a series of aims, one for each rank.
_AIM_RATIO = 6  # each aim costs this many times the next
_MOST_AIMS = 4  # so many aims get costs of their own
_COLDEST_FOR_A_GOAL = 0.2 * _RANK_COST
_WORK_FOR_FULL_HEAT = 5000  # for each pair; a shorter pass starts cooler, or it would never get back to its start
_CLOSING_SHARE = 0.3  # of the moves, if places may close
_STUDENT_SHARE = 0.5  # of the moves, if students take several places


class Tariff(NamedTuple):
    """The costs and temperatures of one pass, all in one unit. The functions below give one for each purpose.

    The costs only steer the search. Which matching is best is judged by its score.
    """

    by_rank: Ints  # the cost of a pair
    left_out: int  # for each empty seat of a student
    hottest: float
    coldest: float
    fine: int  # for each breach of a rule of the cut-offs
    moving: int = 0  # for any pair that is not to be kept
    shortfall: int = 0  # for each seat short of a minimum
    spread: int = 0  # by which each seat of a student is worth less than the one before


def for_size(problem: Problem) -> list[Tariff]:
    """Return the tariffs that place more students, to be used in turn.

    Ranks cost nothing, which lets the cut-offs wander and so finds the most seats. With several seats each, or places
    that close, one more seat can take several moves at once. Then the search is hotter, and a second pass has a fine
    so low that it goes through states that breach a rule.
    """
    free_ranks = np.zeros_like(problem.scale.weight)
    if problem.most_each > 1 or problem.may_close.any():
        return [
            Tariff(free_ranks, left_out=100, hottest=25, coldest=10, fine=200),
            Tariff(free_ranks, left_out=100, hottest=30, coldest=5, fine=40),
        ]
    return [Tariff(free_ranks, left_out=100, hottest=13, coldest=10, fine=200)]


def for_loads(problem: Problem) -> Tariff:
    """Return the tariff that fills the minimums, and spreads the seats evenly over the students."""
    return _with_loads(problem, for_size(problem)[0])


def for_keeping(problem: Problem) -> Tariff:
    """Return the tariff that moves the fewest. Ranks cost nothing here, because polishing improves them afterwards."""
    free_ranks = np.zeros_like(problem.scale.weight)
    return _with_loads(problem, Tariff(free_ranks, left_out=1000, hottest=8, coldest=1, fine=1250, moving=10))


def for_goal(problem: Problem, matching: Ints, is_lenient: bool = False) -> Tariff:
    """Return the tariff that improves ``matching`` for the problem's goal.

    A lenient tariff lets the search go through states that place fewer, or that breach a rule.
    """
    ranks = np.arange(len(problem.scale.weight))
    worst = int(problem.lists.rank[matching].max(initial=1))
    aims = min(max(worst - 1, 1), _MOST_AIMS)
    # ``steps`` is by rank: how much more it costs than the rank before. ``top_step`` is that of the first aim.
    if problem.goal == "first-choices":
        top_step = _AIM_RATIO ** (aims - 1)
        steps = _AIM_RATIO ** np.clip(aims + 1 - ranks, 0, aims - 1)
    elif problem.goal == "worst-off":
        top_step = _AIM_RATIO ** (aims - 1)
        steps = _AIM_RATIO ** np.clip(ranks - worst + aims - 1, 0, aims)
    else:
        top_step, steps = 1, np.ones_like(ranks)
    by_rank = _RANK_COST * np.cumsum(np.where(ranks > 1, steps, 0))
    unit = _RANK_COST * top_step
    if is_lenient:
        tariff = Tariff(by_rank, left_out=10 * unit, hottest=3 * unit, coldest=_COLDEST_FOR_A_GOAL, fine=6 * unit)
    else:
        # Leaving a student out costs far more than any gain in ranks, and a breach costs a quarter more than that.
        left_out = 200 * unit + 4 * int(by_rank[worst])
        tariff = Tariff(by_rank, left_out, hottest=2 * unit, coldest=_COLDEST_FOR_A_GOAL, fine=left_out * 5 // 4)
    return _with_loads(problem, tariff)


def _with_loads(problem: Problem, tariff: Tariff) -> Tariff:
    """Add costs for the spread and the minimums, where the problem has them.

    The spread takes the weight that the size had. The minimums outweigh that, and the size outweighs both.
    """
    weight, spread, shortfall = tariff.left_out, 0, 0
    if problem.most_each > 1:
        spread, weight = weight, weight * (problem.most_each + 1)
    if problem.least[~problem.may_close].any():
        shortfall, weight = weight, 3 * weight
    dearest_seat = weight + spread * problem.most_each + shortfall
    fine = tariff.fine * dearest_seat // tariff.left_out
    return tariff._replace(left_out=weight, fine=fine, shortfall=shortfall, spread=spread)


def cool(problem: Problem, matching: Ints, tariff: Tariff, rounds: int, chance: Chance) -> Iterator[Ints | None]:
    """Run one pass of ``rounds`` rounds from a stable matching, and yield after each round.

    It yields the best matching so far if the round improved on it, and otherwise None. That matching passes nobody
    over, but may waste a seat. The first rounds go to solving the flow.
    """
    lists, annealing = problem.lists, _new_annealing(problem, matching, tariff, chance)
    rounds_done = 0
    for _ in seating(lists, annealing.flow, ROUND):
        yield None
        rounds_done += 1
        if rounds_done == rounds:
            return
    _count_the_start(problem, annealing)
    warmth = min(rounds * ROUND / (_WORK_FOR_FULL_HEAT * lists.pair_count), 1)
    hottest = tariff.coldest * (tariff.hottest / tariff.coldest) ** warmth
    for heat in np.geomspace(hottest, tariff.coldest, rounds - rounds_done).tolist():
        rounds_done += 1
        improvements_before = int(annealing.state["improvements"])
        anneal(lists, annealing, heat, rounds_done * ROUND)
        has_improved = annealing.state["improvements"] > improvements_before
        yield np.flatnonzero(annealing.best.held) if has_improved else None


def _new_annealing(problem: Problem, matching: Ints, tariff: Tariff, chance: Chance) -> Annealing:
    """Set up a pass at the matching's cut-offs, with a flow that has yet to be solved."""
    lists, scale, students, count = problem.lists, problem.scale, problem.lists.left_count, problem.lists.pair_count
    cutoff, most = cutoffs_of(problem, matching), capacities_of(problem)
    claims_end, end, forced, must_fill = consequences(problem, cutoff)
    most[:students] = seats_of(lists)
    padding = 0, len(most) - len(lists.capacity)  # lengthens an array by agent to one by node
    minimum = np.minimum(np.pad(problem.least, padding), most).astype(np.int32)
    may_close = np.pad(problem.may_close, padding)
    kept = np.zeros(count, bool) if problem.kept is None else problem.kept.copy()
    cost = (tariff.by_rank[lists.rank[:count]] + np.where(kept, 0, tariff.moving)).astype(np.int64)

    state = _new_state(problem, tariff)
    usual = np.where(must_fill, tariff.fine, 0)
    usual[:students] += state["usual_seat"]
    # A place that runs one short of its minimum seats many, so the usual fine would be worth paying.
    extra = np.where(may_close, tariff.fine * np.maximum(minimum.astype(np.int64) // 2, 1), tariff.shortfall)
    worths = Worths(most, np.where(cutoff == CLOSED, 0, minimum), usual, extra, tariff.spread)
    flow = new_flow(problem, cost - np.where(forced, tariff.fine, 0), worths, end)
    facts = Facts(
        cost=cost,
        standing=problem.standing.astype(np.int32),
        kept=kept,
        minimum=minimum,
        may_close=may_close,
        closable=np.flatnonzero(may_close),
        figure=scale.figure.astype(np.int64),
        weight=scale.weight.astype(np.int64),
    )
    best = Best(
        score=np.array(problem.score(matching), np.int64),
        held=np.zeros(count, bool),
        stale=pool_of(count, np.arange(count)),
    )
    move, score = Move(nobody(2), nobody(2), nobody(2)), np.zeros(scale.length, np.int64)
    return Annealing(flow, cutoff, claims_end, move, facts, score, best, chance, state)


def _new_state(problem: Problem, tariff: Tariff) -> Any:
    """Return the ``STATE`` record for the start of a pass."""
    state = np.zeros(1, STATE)[0]
    state["fine"] = tariff.fine
    state["usual_seat"] = tariff.left_out + tariff.spread * problem.most_each
    state["excuses_empty_seats"] = problem.minimums is not None
    state["kept_figure"] = problem.scale.kept
    state["student_share"] = _STUDENT_SHARE if problem.most_each > 1 else 0
    if problem.may_close.any():
        # If the places have no preferences, which of them run is all that there is to search.
        state["closing_share"] = _CLOSING_SHARE if (problem.standing > 1).any() else 1
    return state


def _count_the_start(problem: Problem, annealing: Annealing) -> None:
    """Compute the score and the breaches of the solved flow. The moves then keep both up to date."""
    flow, facts, nodes = annealing.flow, annealing.facts, annealing.flow.nodes
    annealing.score[:] = problem.score(matching_in(flow))
    is_student = np.arange(len(nodes.load)) < problem.lists.left_count
    is_fined = nodes.usual > np.where(is_student, annealing.state["usual_seat"], 0)
    breaches = (
        is_fined & (nodes.load < flow.network.most),
        facts.may_close & (nodes.load < nodes.least),
        (flow.pairs.cost < facts.cost) & ~flow.pairs.held,
    )
    annealing.state["breaches"] = sum(map(np.count_nonzero, breaches))
