"""One spell of annealing from a stable matching: what it charges for, and how it cools."""

from collections.abc import Iterator
from typing import NamedTuple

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

ROUND = 400_000  # list entries: a few thousandths of a second

_STEP = 10  # the cost of one rank, large enough for whole numbers to show fractions of it
_RATIO = 6  # of the costs of neighbouring aims, for the goals that are a series of them
_AIMS = 4  # how many of those aims are told apart so
_ENOUGH = 5000  # work for each pair; with less the search starts cooler, or it would never get back to its start
_CLOSING_SHARE, _STUDENT_SHARE = 0.3, 0.5  # of the moves, where there are such moves to make


class Tariff(NamedTuple):
    """The weights only steer. Which matching is best is judged by its score."""

    by_rank: Ints
    left_out: int  # for each empty seat of a student
    hottest: float
    coldest: float
    fine: int
    moving: int = 0  # for any pair that is not to be kept
    shortfall: int = 0  # for each seat short of a minimum
    spread: int = 0  # by which each seat of a student is worth less than the one before


def for_size(problem: Problem) -> list[Tariff]:
    """To be used in turn. Charging nothing for ranks lets the cut-offs wander, which finds the most seats.

    With several seats each, or places that close, one more seat can take several moves at once. Then the search is
    hotter, and a second spell has a fine so low that it passes through states that breach a rule.
    """
    free = np.zeros_like(problem.scale.weight)
    if problem.most_each > 1 or problem.may_close.any():
        return [Tariff(free, 100, 25, 10, fine=200), Tariff(free, 100, 30, 5, fine=40)]
    return [Tariff(free, 100, 13, 10, fine=200)]


def for_loads(problem: Problem) -> Tariff:
    """For the minimums, and the spread."""
    return _with_loads(problem, for_size(problem)[0])


def for_keeping(problem: Problem) -> Tariff:
    """Ranks are left to the polishing."""
    return _with_loads(problem, Tariff(np.zeros_like(problem.scale.weight), 1000, 8, 1, fine=1250, moving=10))


def for_goal(problem: Problem, matching: Ints, is_lenient: bool = False) -> Tariff:
    """A lenient tariff lets the search pass through states that place fewer, or that breach a rule."""
    ranks, worst = np.arange(len(problem.scale.weight)), int(problem.lists.rank[matching].max(initial=1))
    aims = min(max(worst - 1, 1), _AIMS)
    if problem.goal == "first-choices":
        top = _RATIO ** (aims - 1)
        steps = _RATIO ** np.clip(aims + 1 - ranks, 0, aims - 1)
    elif problem.goal == "worst-off":
        top = _RATIO ** (aims - 1)
        steps = _RATIO ** np.clip(ranks - worst + aims - 1, 0, aims)
    else:
        top, steps = 1, np.ones_like(ranks)
    by_rank = _STEP * np.cumsum(steps * (ranks > 1))
    if is_lenient:
        step = _STEP * top
        return _with_loads(problem, Tariff(by_rank, 10 * step, 3 * step, 0.2 * _STEP, fine=6 * step))
    left_out = 200 * _STEP * top + 4 * int(by_rank[worst])
    return _with_loads(problem, Tariff(by_rank, left_out, 2 * _STEP * top, 0.2 * _STEP, fine=left_out * 5 // 4))


def _with_loads(problem: Problem, tariff: Tariff) -> Tariff:
    """Put the spread, and then the minimums, where the tariff has the size. Each comes before all that is under it."""
    weight, spread, shortfall = tariff.left_out, 0, 0
    if problem.most_each > 1:
        spread, weight = weight, weight * (problem.most_each + 1)
    if problem.least[~problem.may_close].any():
        shortfall, weight = weight, 3 * weight
    dearest_seat = weight + spread * problem.most_each + shortfall
    fine = tariff.fine * dearest_seat // tariff.left_out
    return tariff._replace(left_out=weight, fine=fine, shortfall=shortfall, spread=spread)


def cool(problem: Problem, matching: Ints, tariff: Tariff, rounds: int, chance: Chance) -> Iterator[Ints | None]:
    """After each round, the best matching that passes nobody over, if the round has found a better one."""
    lists, annealing, done = problem.lists, _annealing(problem, matching, tariff, chance), 0
    for _ in seating(lists, annealing.flow, ROUND):
        yield None
        if (done := done + 1) == rounds:
            return
    _count_the_start(problem, annealing)
    warmth = min(rounds * ROUND / (_ENOUGH * lists.pair_count), 1)
    hottest = tariff.coldest * (tariff.hottest / tariff.coldest) ** warmth
    for heat in np.geomspace(hottest, tariff.coldest, rounds - done).tolist():
        done, improvements = done + 1, int(annealing.state["improvements"])
        anneal(lists, annealing, heat, done * ROUND)
        yield np.flatnonzero(annealing.best.held) if annealing.state["improvements"] > improvements else None


def _annealing(problem: Problem, matching: Ints, tariff: Tariff, chance: Chance) -> Annealing:
    """At the matching's cut-offs, with a flow that has yet to be solved."""
    lists, scale, students, count = problem.lists, problem.scale, problem.lists.left_count, problem.lists.pair_count
    cutoff, most = cutoffs_of(problem, matching), capacities_of(problem)
    claims_end, end, forced, must_fill = consequences(problem, cutoff)
    most[:students] = seats_of(lists)
    padding = 0, len(most) - len(lists.capacity)
    minimum = np.minimum(np.pad(problem.least, padding), most).astype(np.int32)
    may_close = np.pad(problem.may_close, padding)
    kept = np.zeros(count, bool) if problem.kept is None else problem.kept.copy()
    cost = (tariff.by_rank[lists.rank[:count]] + np.where(kept, 0, tariff.moving)).astype(np.int64)

    state = np.zeros(1, STATE)[0]
    state["fine"], state["usual_seat"] = tariff.fine, tariff.left_out + tariff.spread * problem.most_each
    state["excuses_empty_seats"], state["kept_figure"] = problem.minimums is not None, scale.kept
    state["student_share"] = _STUDENT_SHARE if problem.most_each > 1 else 0
    if may_close.any():
        state["closing_share"] = _CLOSING_SHARE if (problem.standing > 1).any() else 1

    usual = np.where(must_fill, tariff.fine, 0)
    usual[:students] += state["usual_seat"]
    # A place that runs one short of its minimum seats many, so the usual fine would be worth paying.
    extra = np.where(may_close, tariff.fine * np.maximum(minimum.astype(np.int64) // 2, 1), tariff.shortfall)
    worths = Worths(most, np.where(cutoff == CLOSED, 0, minimum), usual, extra, tariff.spread)
    flow = new_flow(problem, cost - np.where(forced, tariff.fine, 0), worths, end)
    figure, weight = (each.astype(np.int64) for each in (scale.figure, scale.weight))
    standing = problem.standing.astype(np.int32)
    facts = Facts(cost, standing, kept, minimum, may_close, np.flatnonzero(may_close), figure, weight)
    best = Best(np.array(problem.score(matching), np.int64), np.zeros(count, bool), pool_of(count, np.arange(count)))
    move, score = Move(nobody(2), nobody(2), nobody(2)), np.zeros(scale.length, np.int64)
    return Annealing(flow, cutoff, claims_end, move, facts, score, best, chance, state)


def _count_the_start(problem: Problem, annealing: Annealing) -> None:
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
