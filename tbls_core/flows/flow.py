"""A minimum-cost assignment that stays optimal through small changes, each of which can be taken back.

Left agents are *students* here, and right agents *places*. Each place has a price. The assignment is optimal when
every student has what is cheapest for her, price included, and a place with an empty seat is at its lowest price.
``phases.py`` first meets those two conditions, and ``paths.py`` restores them after a change.
"""

from typing import Any, NamedTuple

import numpy as np

from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import Pool, add, clear, empty_pool, pool_of
from tbls_core.model.lists import NOBODY, Ints, Lists, nobody, zeros

WAITING = -2  # the seat of a student who has yet to be given one, or to be left out
UNLIMITED = 2**61

TALLY = np.dtype(
    [
        ("work", np.int64),  # about the number of list entries examined
        ("rise", np.int64),  # the total cost will have risen by at least this, when all is settled
        ("visit", np.int64),  # numbers the searches for a path
        ("queued", np.int64),
        ("heaped", np.int64),
    ],
    align=True,
)


class Terms(NamedTuple):
    """What a change can alter, by agent. All but the price and the load are given; those two follow."""

    end: Ints  # a pair can be used if both of its entries come before their owners' ends
    idle: Ints  # the cost of a student's being left out, or of each empty seat of a place
    price: Ints  # of a place, never below -idle; of a student, the cost of her seat without its price
    seat: Ints  # of a student: her pair, NOBODY or WAITING; of a place, how many it has


class Paths(NamedTuple):
    """Room for one run of Dijkstra's algorithm over the places."""

    visit: Ints  # by place: the search that last reached it
    distance: Ints
    via: Ints  # by place: the pair that it was reached through
    queue: Ints  # the places whose distance is final, in order
    heap_keys: Ints
    heap_places: Ints


class Flow(NamedTuple):
    cost: Ints  # by entry, the same for twins
    now: Terms
    before: Terms  # for the agents in ``touched``, as they were at the last ``commit``
    touched: Pool
    place: Ints  # by student: where she sits, or NOBODY
    members: Ints  # a place's students, from the start of its list on
    slot: Ints  # by student: where she is in ``members``
    waiting: Pool  # students without a seat
    vacated: Pool  # places that may have an empty seat at too high a price
    paths: Paths
    tally: Any  # a TALLY record


def new_flow(lists: Lists, pair_cost: Ints, idle: Ints, end: Ints) -> Flow:
    """Everyone is waiting, and every place is at its lowest price."""
    agents, students = len(lists.capacity), lists.left_count
    cost = np.concatenate([pair_cost, pair_cost[lists.twin[lists.pair_count :]]], dtype=np.int64)
    end, seat = np.where(lists.capacity > 0, end, lists.start[:-1]).astype(np.int32), zeros(agents)
    seat[:students] = WAITING
    now = Terms(end, idle.astype(np.int64), -idle.astype(np.int64), seat)
    now.price[:students] = 0
    wide, heap = np.zeros(agents, np.int64), lists.pair_count + agents
    return Flow(
        cost=cost,
        now=now,
        before=Terms(*map(np.copy, now)),
        touched=empty_pool(agents),
        place=nobody(students),
        members=zeros(len(cost)),
        slot=zeros(students),
        waiting=pool_of(students, np.arange(students)[::-1]),
        vacated=empty_pool(agents),
        paths=Paths(wide, wide.copy(), zeros(agents), zeros(agents), np.zeros(heap, np.int64), zeros(heap)),
        tally=np.zeros(1, TALLY)[0],
    )


def matching_in(flow: Flow) -> Ints:
    seats = flow.now.seat[: len(flow.place)]
    return seats[seats >= 0]


@subroutine
def touch(flow: Flow, agent: int) -> None:
    """To be called before any of an agent's terms change."""
    if flow.touched.slot[agent] == NOBODY:
        add(flow.touched, agent)
        now, before = flow.now, flow.before
        before.end[agent], before.idle[agent] = now.end[agent], now.idle[agent]
        before.price[agent], before.seat[agent] = now.price[agent], now.seat[agent]


@subroutine
def outlay(flow: Flow, student: int) -> int:
    """What her seat costs with its price."""
    place = flow.place[student]
    return int(flow.now.price[student] + (0 if place == NOBODY else flow.now.price[place]))


@subroutine
def move(lists: Lists, flow: Flow, student: int, seat: int) -> None:
    """Give her a pair, or NOBODY, or WAITING. Prices and capacities are the caller's concern."""
    now, old = flow.now, flow.place[student]
    touch(flow, student)
    if old != NOBODY:
        touch(flow, old)
        now.seat[old] -= 1
        last = flow.members[lists.start[old] + now.seat[old]]
        flow.members[flow.slot[student]], flow.slot[last] = last, flow.slot[student]
    now.seat[student], now.price[student], flow.place[student] = seat, now.idle[student], NOBODY
    if seat >= 0:
        place = lists.other[seat]
        touch(flow, place)
        flow.slot[student] = lists.start[place] + now.seat[place]
        flow.members[flow.slot[student]] = student
        now.seat[place] += 1
        now.price[student], flow.place[student] = flow.cost[seat], place


@subroutine
def revise(lists: Lists, flow: Flow, student: int, paid: int) -> None:
    """Her options or their prices have changed since her outlay was ``paid``. Unless her seat is still best, she waits.

    While she waits, her ``price`` holds the least that she will pay.
    """
    now, seat = flow.now, flow.now.seat[student]
    least = now.idle[student]
    stays = seat == NOBODY
    for pair in range(lists.start[student], now.end[student]):
        place = lists.other[pair]
        if lists.twin[pair] < now.end[place]:
            least = min(least, flow.cost[pair] + now.price[place])
            stays |= pair == seat
    flow.tally.work += 4 + now.end[student] - lists.start[student]
    flow.tally.rise += least - paid
    if seat == NOBODY:
        touch(flow, student)
        now.price[student] = now.idle[student]
    if not (stays and outlay(flow, student) == least):
        if seat >= 0:
            add(flow.vacated, flow.place[student])
        move(lists, flow, student, WAITING)
        now.price[student] = least
        add(flow.waiting, student)


@subroutine
def commit(flow: Flow) -> None:
    clear(flow.touched)
    flow.tally.rise = 0


@subroutine
def roll_back(lists: Lists, flow: Flow) -> None:
    """Return to the last ``commit``, at which nobody was waiting."""
    now, before = flow.now, flow.before
    for slot in range(flow.touched.used[0]):
        agent = flow.touched.members[slot]
        if agent < lists.left_count and now.seat[agent] != before.seat[agent]:
            move(lists, flow, agent, before.seat[agent])
        now.end[agent], now.idle[agent], now.price[agent] = before.end[agent], before.idle[agent], before.price[agent]
    clear(flow.waiting)
    clear(flow.vacated)
    commit(flow)
