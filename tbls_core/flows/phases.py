"""Solving a new ``Flow``, for all the waiting students at once.

A phase raises every price by the cost of making room there, so that each waiting student has a chain of moves that
costs nothing, and then makes as many such chains as fit together. A few dozen phases solve a hundred thousand students.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.compiled.pool import remove
from tbls_core.flows.flow import UNLIMITED, Flow, commit, move, outlay
from tbls_core.flows.paths import begin, next_place, reach
from tbls_core.model.lists import NOBODY, Ints, Lists, zeros


class FreeMoves(NamedTuple):
    """For each place, a stack of the moves that make room there at no cost, each to a place that was found earlier."""

    top: Ints  # by place: a move, or NOBODY
    under: Ints  # by move: the next one down
    student: Ints  # by move
    entry: Ints  # by move: in the list of the place that she goes to, or NOBODY if she is left out
    used: Ints


def seating(lists: Lists, flow: Flow, stride: int) -> Iterator[None]:
    """Solve the flow, pausing whenever its tally of work has passed another multiple of the stride."""
    room = lists.pair_count + lists.left_count
    moves = FreeMoves(zeros(len(lists.capacity)), zeros(room), zeros(room), zeros(room), zeros(1))
    work = 0
    while flow.waiting.used[0]:
        work += stride
        seat_everyone(lists, flow, moves, work)
        yield


@entry_point
def seat_everyone(lists: Lists, flow: Flow, moves: FreeMoves, work: int) -> None:
    waiting = flow.waiting
    while waiting.used[0] > 0 and flow.tally.work < work:
        find_exits(lists, flow, moves)
        raise_prices(lists, flow, moves)
        for slot in range(waiting.used[0] - 1, -1, -1):
            student = waiting.members[slot]
            if seat_for_nothing(lists, flow, moves, student):
                remove(waiting, student)
        flow.tally.work += lists.pair_count + 2 * len(lists.capacity)
    commit(flow)


@subroutine
def find_exits(lists: Lists, flow: Flow, moves: FreeMoves) -> None:
    """A chain ends at an empty seat, or by leaving someone out. A student's ``distance`` is set to what she pays."""
    now, distance = flow.now, flow.paths.distance
    begin(flow)
    moves.used[0] = 0
    for place in range(lists.left_count, len(lists.capacity)):
        distance[place], moves.top[place] = 0 if now.seat[place] < lists.capacity[place] else UNLIMITED, NOBODY
    for student in range(lists.left_count):
        place = flow.place[student]
        distance[student] = -UNLIMITED if place == NOBODY else outlay(flow, student)
        if place != NOBODY and now.idle[student] - distance[student] <= distance[place]:
            note_move(flow, moves, student, NOBODY, now.idle[student] - distance[student])
            distance[place] = now.idle[student] - distance[student]
    for place in range(lists.left_count, len(lists.capacity)):
        if distance[place] < UNLIMITED:
            reach(flow, place, distance[place], NOBODY, 0)


@subroutine
def raise_prices(lists: Lists, flow: Flow, moves: FreeMoves) -> None:
    """Dijkstra's algorithm, backwards from the exits."""
    now, paths, head = flow.now, flow.paths, 0
    while next_place(flow, head) != NOBODY:
        place, head = paths.queue[head], head + 1
        level, paths.distance[place] = paths.distance[place], -1  # so that no move leads out of it to a later place
        now.price[place] += level
        price = now.price[place]
        for entry in range(lists.start[place], now.end[place]):
            student: Any = np.uint32(lists.other[entry])  # unsigned, which spares a test at each use as an index
            source: Any = np.uint32(max(flow.place[student], 0))
            distance = flow.cost[entry] + price - paths.distance[student]
            if distance <= paths.distance[source] and lists.twin[entry] < now.end[student]:
                note_move(flow, moves, student, entry, distance)
                if distance < paths.distance[source]:
                    reach(flow, source, distance, NOBODY, level)


@subroutine
def note_move(flow: Flow, moves: FreeMoves, student: int, entry: int, distance: int) -> None:
    place, at = flow.place[student], moves.used[0]
    moves.under[at] = moves.top[place] if distance == flow.paths.distance[place] else NOBODY
    moves.student[at], moves.entry[at], moves.top[place] = student, entry, at
    moves.used[0] += 1


@subroutine
def seat_for_nothing(lists: Lists, flow: Flow, moves: FreeMoves, student: int) -> bool:
    now, least = flow.now, flow.now.idle[student]
    for pair in range(lists.start[student], now.end[student]):
        if lists.twin[pair] < now.end[lists.other[pair]]:
            least = min(least, flow.cost[pair] + now.price[lists.other[pair]])
    if least == now.idle[student]:
        move(lists, flow, student, NOBODY)
        return True
    for pair in range(lists.start[student], now.end[student]):
        place = lists.other[pair]
        free = flow.cost[pair] + now.price[place] == least and lists.twin[pair] < now.end[place]
        if free and make_room(lists, flow, moves, place):
            move(lists, flow, student, pair)
            return True
    return False


@subroutine
def make_room(lists: Lists, flow: Flow, moves: FreeMoves, first: int) -> bool:
    """Search depth first. A move that leads nowhere, or whose student has gone, is taken off its stack."""
    trail, depth = flow.paths.queue, 0
    trail[0] = first
    while flow.now.seat[trail[depth]] == lists.capacity[trail[depth]]:
        place = trail[depth]
        top = moves.top[place]
        if top == NOBODY:
            if depth == 0:
                return False
            depth -= 1
            moves.top[trail[depth]] = moves.under[moves.top[trail[depth]]]
        elif flow.place[moves.student[top]] != place:
            moves.top[place] = moves.under[top]
        elif moves.entry[top] == NOBODY:
            move(lists, flow, moves.student[top], NOBODY)
        else:
            depth += 1
            trail[depth] = lists.owner[moves.entry[top]]
    for at in range(depth - 1, -1, -1):
        top = moves.top[trail[at]]
        move(lists, flow, moves.student[top], lists.twin[moves.entry[top]])
    return True
