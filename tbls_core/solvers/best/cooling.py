"""One spell of annealing from a stable matching: what it charges for, and how it cools."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tbls_core.compiled.chance import Chance
from tbls_core.compiled.pool import pool_of
from tbls_core.flows.cutoffs import Cutoffs, loosest_cutoffs
from tbls_core.flows.flow import Flow, matching_in, new_flow
from tbls_core.flows.phases import seating
from tbls_core.model.goals import Aim, scale_of
from tbls_core.model.lists import Ints, Lists, nobody
from tbls_core.solvers.best.annealing import STATE, Annealing, anneal

ROUND = 400_000  # list entries: a few thousandths of a second

_STEP = 10  # the cost of one rank, large enough for whole numbers to show fractions of it
_RATIO = 6  # of the costs of neighbouring aims, for the goals that are a series of them
_AIMS = 4  # how many of those aims are told apart so
_ENOUGH = 5000  # work for each pair; with less the search starts cooler, or it would never get back to its start


class Tariff(NamedTuple):
    by_rank: Ints
    left_out: int
    fine: int
    hottest: float
    coldest: float
    moving: int = 0  # for any pair that is not to be kept


def for_size(lists: Lists) -> Tariff:
    """Charging nothing for ranks lets the cut-offs wander, which finds more seats than any other tariff tried."""
    return Tariff(np.zeros(lists.rank.max(initial=0) + 1, np.int64), 100, 200, 13, 10)


def for_keeping(lists: Lists) -> Tariff:
    """Ranks are left to the polishing."""
    return Tariff(for_size(lists).by_rank, 1000, 1250, 8, 1, moving=10)


def for_goal(goal: str, lists: Lists, matching: Ints) -> Tariff:
    """The weights only steer. Which matching is best is judged by the goal itself."""
    ranks, worst = np.arange(lists.rank.max(initial=0) + 1), int(lists.rank[matching].max(initial=1))
    aims = min(max(worst - 1, 1), _AIMS)
    if goal == "first-choices":
        top = _RATIO ** (aims - 1)
        steps = _RATIO ** np.clip(aims + 1 - ranks, 0, aims - 1)
    elif goal == "worst-off":
        top = _RATIO ** (aims - 1)
        steps = _RATIO ** np.clip(ranks - worst + aims - 1, 0, aims)
    else:
        top, steps = 1, np.ones_like(ranks)
    by_rank = _STEP * np.cumsum(steps * (ranks > 1))
    left_out = 200 * _STEP * top + 4 * int(by_rank[worst])
    return Tariff(by_rank, left_out, left_out * 5 // 4, 2 * _STEP * top, 0.2 * _STEP)


def cool(lists: Lists, matching: Ints, aim: Aim, tariff: Tariff, rounds: int, chance: Chance) -> Iterator[Ints | None]:
    """After each round, the best stable matching for the goal if the round has found a better one."""
    students, cutoffs = lists.left_count, loosest_cutoffs(lists, matching)
    idle = tariff.fine * cutoffs.must_fill.astype(np.int64)
    idle[:students] += tariff.left_out
    cost = tariff.by_rank[lists.rank[: lists.pair_count]] + tariff.moving * ~aim.kept(lists)
    flow = new_flow(lists, cost, idle, cutoffs.end)
    done = 0
    for _ in seating(lists, flow, ROUND):
        yield None
        if (done := done + 1) == rounds:
            return

    annealing = _annealing(lists, flow, cutoffs, matching, aim, tariff, chance)
    warmth = min(rounds * ROUND / (_ENOUGH * lists.pair_count), 1)
    hottest = tariff.coldest * (tariff.hottest / tariff.coldest) ** warmth
    for heat in np.geomspace(hottest, tariff.coldest, rounds - done).tolist():
        done, improvements = done + 1, int(annealing.state["improvements"])
        anneal(lists, annealing, heat, done * ROUND)
        yield annealing.best[annealing.best >= 0] if annealing.state["improvements"] > improvements else None


def _annealing(
    lists: Lists, flow: Flow, cutoffs: Cutoffs, matching: Ints, aim: Aim, tariff: Tariff, chance: Chance
) -> Annealing:
    students, scale, start = lists.left_count, scale_of(aim, lists), matching_in(flow)
    loads = np.bincount(np.concatenate([lists.owner[start], lists.other[start]]), minlength=len(lists.capacity))
    state = np.zeros(1, STATE)[0]
    state["left_out"], state["fine"] = tariff.left_out, tariff.fine
    state["breaches"] = np.count_nonzero(cutoffs.must_fill & (loads < lists.capacity))
    scores = scale.score(lists, start), scale.score(lists, matching)
    everyone = pool_of(students, np.arange(students))
    return Annealing(flow, cutoffs.cutoff, scale, *scores, nobody(students), everyone, chance, state)
