"""Annealing over the places' cut-offs, with the best assignment for them kept up by a warm flow.

Of the rules in ``flows/cutoffs.py``, the flow obeys the first, and never seats a student below a claim. It is only
fined for an empty seat under the second and for leaving out a student under the third.
Just the stable states are kept.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from tbls_core.compiled.chance import Chance, below, uniform
from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.compiled.pool import Pool, add, clear
from tbls_core.flows.flow import Flow, commit, outlay, revise, roll_back, touch
from tbls_core.flows.paths import settle
from tbls_core.model.goals import Scale
from tbls_core.model.lists import NOBODY, Ints, Lists

STATE = np.dtype(
    [
        ("left_out", np.int64),  # the cost of a student with no seat
        ("fine", np.int64),  # for each breach of a rule
        ("breaches", np.int64),
        ("moves", np.int64),  # tried so far
        ("improvements", np.int64),
    ],
    align=True,
)

# Set by measurement on real allocations and on generated markets with popular places, tiers and coarse marks.
_AIMED_SHARE = 0.7
_AIM_TRIES = 30
_QUIET_SHARE = 0.4  # of the other moves
_STRIDE = 0.05  # the mean length of the rest, as a share of the place's list
_MOVE_OVERHEAD = 40  # what a move costs besides its flow, in list entries


class Annealing(NamedTuple):
    flow: Flow
    cutoff: Ints  # as in ``Cutoffs``
    scale: Scale
    score: Ints  # of the present assignment
    best_score: Ints
    best: Ints  # by student: her pair, or NOBODY
    stale: Pool  # students whose seat may differ from that
    chance: Chance
    state: Any  # a STATE record


@entry_point
def anneal(lists: Lists, annealing: Annealing, heat: float, work: int) -> None:
    """Try moves until the flow's tally of work reaches ``work``."""
    flow, chance = annealing.flow, annealing.chance
    while flow.tally.work < work:
        flow.tally.work += _MOVE_OVERHEAD
        aimed = uniform(chance) < _AIMED_SHARE
        place, cutoff = draw_aimed_move(lists, annealing) if aimed else draw_blind_move(lists, annealing)
        if place == NOBODY or cutoff == annealing.cutoff[place]:
            continue
        # Drawing beforehand how much worse the move may be lets the flow give up on most moves early.
        old, allowance = annealing.cutoff[place], int(-heat * math.log(1 - uniform(chance)))
        annealing.state.moves += 1
        set_cutoff(lists, annealing, place, cutoff)
        if settle(lists, flow, allowance) and rise_in_cost(lists, flow) <= allowance:
            take_stock(lists, annealing)
            commit(flow)
        else:
            annealing.cutoff[place] = old
            roll_back(lists, flow)


@subroutine
def draw_aimed_move(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """Find a pair that the prices favour and a cut-off bars, and move that cut-off to the student."""
    flow, now = annealing.flow, annealing.flow.now
    for _ in range(_AIM_TRIES):
        flow.tally.work += 4
        pair = below(annealing.chance, lists.pair_count)
        student, place = lists.owner[pair], lists.other[pair]
        if flow.cost[pair] + max(now.price[place], 0) < outlay(flow, student):
            if lists.twin[pair] >= now.end[place]:
                return place, lists.tie_start[lists.twin[pair]]
            claim = best_claim(lists, annealing, student)
            if claim != NOBODY:
                return lists.other[claim], lists.tie_start[lists.twin[claim]]
    return NOBODY, NOBODY


@subroutine
def draw_blind_move(lists: Lists, annealing: Annealing) -> tuple[int, int]:
    """Move a cut-off a little or, quietly, as far as it can go without disturbing anyone."""
    chance, flow = annealing.chance, annealing.flow
    place = lists.other[below(chance, lists.pair_count)]
    cutoff, first, end = annealing.cutoff[place], lists.start[place], lists.start[place + 1]
    tighter = uniform(chance) < 0.5
    if uniform(chance) >= _QUIET_SHARE:
        step = int(-math.log(1 - uniform(chance)) * _STRIDE * (end - first))
        entry = max(cutoff - 1 - step, first) if tighter else flow.now.end[place] + step
    else:
        entry = flow.now.end[place] - 1 if tighter else cutoff
        while tighter and entry > first and flow.place[lists.other[entry]] != place:
            entry -= 1
        while not tighter and entry < end and not would_rather(lists, flow, lists.twin[entry]):
            entry += 1
        flow.tally.work += abs(entry - cutoff)
    return place, lists.tie_start[entry] if entry < end else end


@subroutine
def would_rather(lists: Lists, flow: Flow, pair: int) -> bool:
    seat = flow.now.seat[lists.owner[pair]]
    return bool(seat == NOBODY or seat >= lists.tie_end[pair])


@subroutine
def best_claim(lists: Lists, annealing: Annealing, student: int) -> int:
    for pair in range(lists.start[student], lists.start[student + 1]):
        if lists.twin[pair] < annealing.cutoff[lists.other[pair]]:
            return pair
    return NOBODY


@subroutine
def set_cutoff(lists: Lists, annealing: Annealing, place: int, cutoff: int) -> None:
    """Change the flow's terms, and unseat whoever is no longer best off where she is."""
    flow, now, state = annealing.flow, annealing.flow.now, annealing.state
    old, old_end, is_open = annealing.cutoff[place], now.end[place], cutoff == lists.start[place + 1]
    touch(flow, place)
    annealing.cutoff[place] = cutoff
    now.end[place], now.idle[place] = (cutoff, 0) if is_open else (lists.tie_end[cutoff], state.fine)
    add(flow.vacated, place)
    dearer = max(-now.idle[place] - now.price[place], 0)  # opening a place can raise its lowest price
    now.price[place] += dearer
    flow.tally.rise -= dearer * lists.capacity[place]

    first, last = lists.start[place] if dearer else min(old, cutoff), max(old_end, now.end[place])
    flow.tally.work += last - first
    for entry in range(first, last):
        student = lists.other[entry]
        if lists.twin[entry] < now.end[student]:  # or she has a better claim, and this place is nothing to her
            paid = outlay(flow, student) - (dearer if flow.place[student] == place else 0)
            claim = best_claim(lists, annealing, student)
            touch(flow, student)
            now.end[student] = lists.start[student + 1] if claim == NOBODY else lists.tie_end[claim]
            now.idle[student] = state.left_out + (0 if claim == NOBODY else state.fine)
            revise(lists, flow, student, paid)


@subroutine
def rise_in_cost(lists: Lists, flow: Flow) -> int:
    now, before, rise = flow.now, flow.before, 0
    for slot in range(flow.touched.used[0]):
        agent = flow.touched.members[slot]
        if agent < lists.left_count:
            rise += now.price[agent] - before.price[agent]
        else:
            seats = lists.capacity[agent]
            rise += (seats - now.seat[agent]) * now.idle[agent] - (seats - before.seat[agent]) * before.idle[agent]
    flow.tally.work += 4 * flow.touched.used[0]
    return rise


@subroutine
def take_stock(lists: Lists, annealing: Annealing) -> None:
    """Bring the score and the breaches up to date, and keep the assignment if it is stable and the best yet."""
    flow, state = annealing.flow, annealing.state
    for slot in range(flow.touched.used[0]):
        agent = flow.touched.members[slot]
        count_agent(lists, annealing, agent, flow.now.seat[agent], flow.now.idle[agent], 1)
        count_agent(lists, annealing, agent, flow.before.seat[agent], flow.before.idle[agent], -1)
    if state.breaches == 0 and beats_the_best(annealing):
        state.improvements += 1
        for at in range(len(annealing.score)):
            annealing.best_score[at] = annealing.score[at]
        for slot in range(annealing.stale.used[0]):
            student = annealing.stale.members[slot]
            annealing.best[student] = flow.now.seat[student]
        clear(annealing.stale)


@subroutine
def count_agent(lists: Lists, annealing: Annealing, agent: int, seat: int, idle: int, sign: int) -> None:
    state = annealing.state
    if agent >= lists.left_count:
        state.breaches += sign * (idle > 0 and seat < lists.capacity[agent])
        return
    rank = 0 if seat == NOBODY else lists.rank[seat]
    annealing.score[annealing.scale.level[rank]] += sign * annealing.scale.weight[rank]
    annealing.score[1] -= sign * (seat != NOBODY and lists.other[seat] == annealing.scale.home[agent])
    state.breaches += sign * (seat == NOBODY and idle > state.left_out)
    add(annealing.stale, agent)


@subroutine
def beats_the_best(annealing: Annealing) -> bool:
    for at in range(len(annealing.score)):
        annealing.flow.tally.work += 1
        if annealing.score[at] != annealing.best_score[at]:
            return bool(annealing.score[at] < annealing.best_score[at])
    return False
