"""Shortest augmenting paths, which make a ``Flow`` optimal again: forwards from a student, backwards from a seat.

Each path raises a lower bound on the total cost by its length. So a change that may cost only so much is given up as
soon as that is spent, and its searches never go further than that.
"""

from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import pop_last
from tbls_core.flows.flow import UNLIMITED, Flow, move, outlay, touch
from tbls_core.model.lists import NOBODY, Lists

_PLACE_OVERHEAD = 8  # what visiting a place costs, in list entries


@subroutine
def settle(lists: Lists, flow: Flow, allowance: int) -> bool:
    """Make the flow optimal, unless that would raise its cost by more than the allowance."""
    now, tally = flow.now, flow.tally
    while flow.waiting.used[0] > 0 and tally.rise <= allowance:
        student = pop_last(flow.waiting)
        tally.rise -= now.price[student]
        tally.rise += seat(lists, flow, student, allowance - tally.rise + 1)
    while flow.vacated.used[0] > 0 and tally.rise <= allowance:
        place = pop_last(flow.vacated)
        while now.seat[place] < lists.capacity[place] and now.price[place] > -now.idle[place]:
            tally.rise += fill(lists, flow, place, allowance - tally.rise + 1)
            if tally.rise > allowance:
                break
    return bool(tally.rise <= allowance)


@subroutine
def seat(lists: Lists, flow: Flow, student: int, too_far: int) -> int:
    """Seat her by the cheapest chain of moves, raising prices along the way. Returns its cost, or ``too_far``."""
    now, paths, tally = flow.now, flow.paths, flow.tally
    begin(flow)
    shortest, last = too_far, NOBODY  # the chain ends with a student left out, or at a place with room
    mover, base, level = student, 0, -UNLIMITED
    head = at = end = 0
    while True:
        if base + now.idle[mover] < shortest:
            shortest, last = base + now.idle[mover], mover
        for pair in range(lists.start[mover], now.end[mover]):
            place = lists.other[pair]
            distance = base + flow.cost[pair] + now.price[place]
            if distance < shortest and lists.twin[pair] < now.end[place] and is_nearer(flow, place, distance):
                reach(flow, place, distance, pair, level)
                if now.seat[place] < lists.capacity[place]:
                    shortest, last = distance, place
        tally.work += 2 + now.end[mover] - lists.start[mover]
        while at == end and level < shortest:
            place = next_place(flow, head)
            level = UNLIMITED if place == NOBODY else paths.distance[place]
            head, at = head + 1, lists.start[place]
            end = at + now.seat[place]
        if level >= shortest:
            break
        mover, at = flow.members[at], at + 1
        base = level - outlay(flow, mover)
    if last == NOBODY:
        return too_far

    reprice(flow, shortest, 1)
    place = last
    if last < lists.left_count:
        place = flow.place[last]
        move(lists, flow, last, NOBODY)
    while place != NOBODY:
        pair = paths.via[place]
        place = flow.place[lists.owner[pair]]
        move(lists, flow, lists.owner[pair], pair)
    return shortest


@subroutine
def fill(lists: Lists, flow: Flow, vacant: int, too_far: int) -> int:
    """Lower prices until a chain of moves fills a seat or it is at its lowest. Returns by how much, or ``too_far``."""
    now, paths = flow.now, flow.paths
    begin(flow)
    reach(flow, vacant, 0, NOBODY, 0)
    # The chain begins with a student who was left out, or at a place that can afford an empty seat.
    shortest, first = now.price[vacant] + now.idle[vacant], NOBODY
    head = 0
    while True:
        place, head = next_place(flow, head), head + 1
        if place == NOBODY or paths.distance[place] >= min(shortest, too_far):
            break
        level = paths.distance[place]
        for entry in range(lists.start[place], now.end[place]):
            student, pair = lists.other[entry], lists.twin[entry]
            if pair >= now.end[student]:
                continue
            distance = level + flow.cost[entry] + now.price[place] - outlay(flow, student)
            source = flow.place[student]
            if distance < shortest and (source == NOBODY or is_nearer(flow, source, distance)):
                if source != NOBODY:
                    reach(flow, source, distance, pair, level)
                    distance += now.price[source] + now.idle[source]
                if distance < shortest:
                    shortest, first = distance, pair
                    if shortest == level:
                        break
        flow.tally.work += now.end[place] - lists.start[place]
    if shortest >= too_far:
        return too_far

    reprice(flow, shortest, -1)
    while first != NOBODY:
        move(lists, flow, lists.owner[first], first)
        first = paths.via[lists.other[first]]
    return int(shortest)


@subroutine
def begin(flow: Flow) -> None:
    flow.tally.visit += 1
    flow.tally.queued = flow.tally.heaped = 0


@subroutine
def is_nearer(flow: Flow, place: int, distance: int) -> bool:
    return bool(flow.paths.visit[place] != flow.tally.visit or distance < flow.paths.distance[place])


@subroutine
def reach(flow: Flow, place: int, distance: int, pair: int, level: int) -> None:
    """A place no further than the one being examined needs no heap. Most are such, since costs are so often equal."""
    paths, tally = flow.paths, flow.tally
    paths.visit[place], paths.distance[place], paths.via[place] = tally.visit, distance, pair
    tally.work += _PLACE_OVERHEAD
    if distance == level:
        paths.queue[tally.queued] = place
        tally.queued += 1
        return
    at = tally.heaped
    tally.heaped += 1
    while at > 0 and paths.heap_keys[(at - 1) >> 1] > distance:
        paths.heap_keys[at], paths.heap_places[at] = paths.heap_keys[(at - 1) >> 1], paths.heap_places[(at - 1) >> 1]
        at = (at - 1) >> 1
    paths.heap_keys[at], paths.heap_places[at] = distance, place


@subroutine
def next_place(flow: Flow, head: int) -> int:
    """The place at this position of the queue, which is topped up from the heap; or NOBODY."""
    paths, tally = flow.paths, flow.tally
    while head == tally.queued and tally.heaped > 0:
        place = paths.heap_places[0]
        if paths.heap_keys[0] == paths.distance[place]:  # or it has since been reached by a shorter way
            paths.queue[head] = place
            tally.queued += 1
        drop_nearest(flow)
    return int(paths.queue[head]) if head < tally.queued else NOBODY


@subroutine
def drop_nearest(flow: Flow) -> None:
    keys, places = flow.paths.heap_keys, flow.paths.heap_places
    flow.tally.heaped -= 1
    flow.tally.work += _PLACE_OVERHEAD
    size, at = flow.tally.heaped, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[at], places[at], at = keys[child], places[child], child
    keys[at], places[at] = keys[size], places[size]


@subroutine
def reprice(flow: Flow, shortest: int, direction: int) -> None:
    """Shift the prices of the places nearer than the chain's end, which makes every move of the chain free."""
    for at in range(flow.tally.queued):
        place = flow.paths.queue[at]
        if flow.paths.distance[place] >= shortest:
            break
        touch(flow, place)
        flow.now.price[place] += direction * (shortest - flow.paths.distance[place])
