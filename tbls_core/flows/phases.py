"""Solving a new ``Flow``, for all the students at once.

Every student first takes what is cheapest, which overfills the popular places. A phase raises every price by the cost
of making room there, so that each surplus has a chain of moves that costs nothing, and then makes as many such chains
as fit together. A few dozen phases solve a hundred thousand students.
"""

from collections.abc import Iterator
from typing import NamedTuple

from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.flows.flow import (
    Flow,
    commit,
    cost_of_passing_fewer,
    cost_of_passing_more,
    outlay,
    revise_student,
    surplus,
    worth_to,
)
from tbls_core.flows.frontier import begin, is_nearer, next_node, queue_all_at, reach
from tbls_core.flows.paths import FORWARDS, follow_path
from tbls_core.model.lists import NOBODY, Ints, Lists, zeros

_DEAD_END = 2**30


class Phase(NamedTuple):
    """A free move may only lead to a node whose price was settled earlier, so that no chain goes in a circle."""

    turn: Ints  # by node: when its price was settled, or _DEAD_END
    tried: Ints  # by node: how many of its members, or of its children, lead nowhere
    unsettled: Ints  # ``unsettled[0]`` is NOBODY before the start, and then how many nodes have a surplus


def seating(lists: Lists, flow: Flow, stride: int) -> Iterator[None]:
    """Solve the flow, pausing whenever its tally of work has passed another multiple of the stride."""
    nodes = len(flow.network.parent)
    phase, work = Phase(zeros(nodes), zeros(nodes), zeros(1) + NOBODY), 0
    while phase.unsettled[0] != 0:
        work += stride
        seat_everyone(lists, flow, phase, work)
        yield


@entry_point
def seat_everyone(lists: Lists, flow: Flow, phase: Phase, work: int) -> None:
    if phase.unsettled[0] == NOBODY:
        for student in range(lists.left_count):
            revise_student(lists, flow, student)
    while phase.unsettled[0] != 0 and flow.tally.work < work:
        find_distances(lists, flow)
        for at in range(flow.tally.queued):
            node = flow.paths.queue[at]
            flow.nodes.price[node] += flow.paths.distance[node]
            phase.turn[node], phase.tried[node] = at, 0
        phase.unsettled[0] = 0
        for at in range(1, flow.tally.queued):
            node = flow.paths.queue[at]
            while surplus(flow, node) > 0 and find_free_chain(lists, flow, phase, node):
                follow_path(lists, flow, FORWARDS)
            if surplus(flow, node) > 0:
                phase.unsettled[0] += 1
        flow.tally.work += 2 * (lists.pair_count + len(lists.capacity))
    commit(flow)


@subroutine
def find_distances(lists: Lists, flow: Flow) -> None:
    """From every node to the root, by Dijkstra's algorithm backwards."""
    network, now = flow.network, flow.nodes
    begin(flow, network.root)
    for node in range(lists.left_count, network.root):
        if network.parent[node] == network.root and now.passed[node] < network.most[node]:
            offer(flow, node, cost_of_passing_more(flow, node), 0)
    for student in range(lists.left_count):
        from_its_places(lists, flow, student, worth_to(flow, student, now.load[student] - 1), 0)

    head = 1
    while next_node(flow, head) != NOBODY:
        node, head = flow.paths.queue[head], head + 1
        level = flow.paths.distance[node]
        queue_all_at(flow, level)
        if now.passed[node] > 0:
            offer(flow, network.parent[node], level + cost_of_passing_fewer(flow, node), level)
        for at in range(network.first_child[node], network.first_child[node + 1]):
            child = network.children[at]
            if now.passed[child] < network.most[child]:
                offer(flow, child, level + cost_of_passing_more(flow, child), level)
        for entry in range(lists.start[min(node, len(lists.capacity))], now.end[node]):
            student, pair = lists.other[entry], lists.twin[entry]
            if pair < now.end[student] and not flow.pairs.held[pair]:
                from_its_places(lists, flow, student, level + flow.pairs.cost[pair] + now.price[node], level)


@subroutine
def from_its_places(lists: Lists, flow: Flow, student: int, base: int, level: int) -> None:
    """The student could leave any of its places, for something that costs ``base`` with the rest of the way."""
    for slot in range(lists.start[student], lists.start[student] + flow.nodes.load[student]):
        pair = flow.members[slot]
        offer(flow, lists.other[pair], base - outlay(lists, flow, pair), level)


@subroutine
def offer(flow: Flow, node: int, distance: int, level: int) -> None:
    if is_nearer(flow, node, distance):
        reach(flow, node, distance, level)


@subroutine
def find_free_chain(lists: Lists, flow: Flow, phase: Phase, first: int) -> bool:
    """Search depth first, and leave the chain in ``flow.paths``."""
    came_from, node = flow.paths.came_from, first
    came_from[first] = NOBODY
    while node != NOBODY and node != flow.network.root:
        target = free_step(lists, flow, phase, node)
        if target == NOBODY:
            phase.turn[node], node = _DEAD_END, came_from[node]
        else:
            came_from[target], node = node, target
    flow.tally.last = node
    return node != NOBODY


@subroutine
def free_step(lists: Lists, flow: Flow, phase: Phase, node: int) -> int:
    """Returns where it leads, or NOBODY."""
    network, now, turn = flow.network, flow.nodes, phase.turn
    if turn[node] == _DEAD_END:
        return NOBODY
    parent = network.parent[node]
    if turn[parent] < turn[node] and now.passed[node] < network.most[node] and cost_of_passing_more(flow, node) == 0:
        return noted(flow, parent, NOBODY, NOBODY)
    while network.first_child[node] + phase.tried[node] < network.first_child[node + 1]:
        child = network.children[network.first_child[node] + phase.tried[node]]
        if turn[child] < turn[node] and now.passed[child] > 0 and cost_of_passing_fewer(flow, child) == 0:
            return noted(flow, child, NOBODY, NOBODY)
        phase.tried[node] += 1
    while node < len(lists.capacity) and phase.tried[node] < now.load[node]:
        given_up = lists.twin[flow.members[lists.start[node] + phase.tried[node]]]
        student, paid = lists.owner[given_up], outlay(lists, flow, given_up)
        if paid == worth_to(flow, student, now.load[student] - 1):
            return noted(flow, network.root, given_up, NOBODY)
        for pair in range(lists.start[student], now.end[student]):
            place = lists.other[pair]
            is_free = outlay(lists, flow, pair) == paid and turn[place] < turn[node]
            if is_free and lists.twin[pair] < now.end[place] and not flow.pairs.held[pair]:
                return noted(flow, place, given_up, pair)
        phase.tried[node] += 1
    return NOBODY


@subroutine
def noted(flow: Flow, target: int, given_up: int, taken: int) -> int:
    flow.paths.given_up[target], flow.paths.taken[target] = given_up, taken
    return target
