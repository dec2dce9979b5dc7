"""Solving a new ``Flow``, for all the students at once.

Every student first takes what is cheapest, which overfills the popular places. A *phase* raises each node's price by
the cost of making room there, so that every surplus has a *free chain*: a chain of moves that costs nothing. It then
makes as many such chains as fit together. A few dozen phases solve a hundred thousand students.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tbls_core.compiled.compiler import entry_point, subroutine
from tbls_core.flows.flow import (
    Flow,
    commit,
    cost_of_passing_fewer,
    cost_of_passing_more,
    priced_cost,
    revise_student,
    surplus,
    worth_to,
)
from tbls_core.flows.frontier import begin_search, is_shorter_way, next_node, queue_level, reach
from tbls_core.flows.paths import FORWARDS, follow_path
from tbls_core.model.lists import NOBODY, Ints, Lists, zeros

_DEAD_END = 2**30  # later than any position in the queue
_NOT_STARTED = -1


class Phase(NamedTuple):
    """The state of the search for free chains."""

    # By node: its position in the queue of ``find_distances``, or _DEAD_END once no free chain can pass through it.
    # A free step must go to an earlier position, so that no chain goes in a circle.
    queue_position: Ints
    tried: Ints  # by node: how many of its students, or of its children, are known to lead nowhere
    nodes_with_surplus: Ints  # one number: how many the last phase left, or _NOT_STARTED


def seating(lists: Lists, flow: Flow, stride: int) -> Iterator[None]:
    """Solve a new flow in place. Yields whenever the work in its tally has passed another multiple of ``stride``."""
    node_count = len(flow.network.parent)
    phase = Phase(zeros(node_count), zeros(node_count), np.array([_NOT_STARTED], np.int32))
    work_limit = 0
    while phase.nodes_with_surplus[0] != 0:
        work_limit += stride
        seat_everyone(lists, flow, phase, work_limit)
        yield


@entry_point
def seat_everyone(lists: Lists, flow: Flow, phase: Phase, work_limit: int) -> None:
    """Run phases until no node has a surplus, or the work in the tally reaches the limit."""
    if phase.nodes_with_surplus[0] == _NOT_STARTED:
        for student in range(lists.left_count):
            revise_student(lists, flow, student)
    while phase.nodes_with_surplus[0] != 0 and flow.tally.work < work_limit:
        find_distances(lists, flow)
        for position in range(flow.tally.queue_size):
            node = flow.paths.queue[position]
            flow.nodes.price[node] += flow.paths.distance[node]
            phase.queue_position[node], phase.tried[node] = position, 0
        phase.nodes_with_surplus[0] = 0
        for position in range(1, flow.tally.queue_size):  # position 0 has the root
            node = flow.paths.queue[position]
            while surplus(flow, node) > 0 and find_free_chain(lists, flow, phase, node):
                follow_path(lists, flow, FORWARDS)
            if surplus(flow, node) > 0:
                phase.nodes_with_surplus[0] += 1
        # Each of the two searches has looked at about every pair and every agent.
        flow.tally.work += 2 * (lists.pair_count + len(lists.capacity))
    commit(flow)


@subroutine
def find_distances(lists: Lists, flow: Flow) -> None:
    """Find the cost of making room at every node: its distance to the root, by Dijkstra's algorithm run backwards."""
    network, nodes = flow.network, flow.nodes
    begin_search(flow, network.root)
    # The last step of a path either passes one more student to the root, or makes a student give up a seat.
    for node in range(lists.left_count, network.root):
        if network.parent[node] == network.root and nodes.passed[node] < network.most[node]:
            reach_if_shorter(flow, node, cost_of_passing_more(flow, node), 0)
    for student in range(lists.left_count):
        reach_places_of(lists, flow, student, worth_to(flow, student, nodes.load[student] - 1), 0)

    head = 1
    while next_node(flow, head) != NOBODY:
        node = flow.paths.queue[head]
        head += 1
        level = flow.paths.distance[node]
        queue_level(flow, level)
        if nodes.passed[node] > 0:
            reach_if_shorter(flow, network.parent[node], level + cost_of_passing_fewer(flow, node), level)
        for position in range(network.first_child[node], network.first_child[node + 1]):
            child = network.children[position]
            if nodes.passed[child] < network.most[child]:
                reach_if_shorter(flow, child, level + cost_of_passing_more(flow, child), level)
        # A supervisor has no list, so its range is empty.
        for entry in range(lists.start[min(node, len(lists.capacity))], nodes.end[node]):
            student, pair = lists.other[entry], lists.twin[entry]
            if pair < nodes.end[student] and not flow.pairs.held[pair]:
                reach_places_of(lists, flow, student, level + flow.pairs.cost[pair] + nodes.price[node], level)


@subroutine
def reach_places_of(lists: Lists, flow: Flow, student: int, cost_onwards: int, level: int) -> None:
    """Reach each place that the student could leave. ``cost_onwards`` is the cost from its new seat to the root."""
    for slot in range(lists.start[student], lists.start[student] + flow.nodes.load[student]):
        pair = flow.members[slot]
        reach_if_shorter(flow, lists.other[pair], cost_onwards - priced_cost(lists, flow, pair), level)


@subroutine
def reach_if_shorter(flow: Flow, node: int, distance: int, level: int) -> None:
    if is_shorter_way(flow, node, distance):
        reach(flow, node, distance, level)


@subroutine
def find_free_chain(lists: Lists, flow: Flow, phase: Phase, first: int) -> bool:
    """Search depth first for a free chain from ``first`` to the root, and return whether there is one.

    The chain is left in ``flow.paths``, for ``follow_path``.
    """
    came_from, node = flow.paths.came_from, first
    came_from[first] = NOBODY
    while node != NOBODY and node != flow.network.root:
        target = find_free_step(lists, flow, phase, node)
        if target == NOBODY:
            phase.queue_position[node] = _DEAD_END
            node = came_from[node]
        else:
            came_from[target] = node
            node = target
    flow.tally.path_end = node
    return node != NOBODY


@subroutine
def find_free_step(lists: Lists, flow: Flow, phase: Phase, node: int) -> int:
    """Find and record a step from the node that costs nothing. Returns the node that it leads to, or NOBODY."""
    network, nodes, position = flow.network, flow.nodes, phase.queue_position
    if position[node] == _DEAD_END:
        return NOBODY
    # The node passes one more student to its parent.
    parent = network.parent[node]
    link_has_room = nodes.passed[node] < network.most[node]
    if position[parent] < position[node] and link_has_room and cost_of_passing_more(flow, node) == 0:
        return record_move(flow, parent, NOBODY, NOBODY)
    # A supervisor takes one student fewer from one of its places.
    while network.first_child[node] + phase.tried[node] < network.first_child[node + 1]:
        child = network.children[network.first_child[node] + phase.tried[node]]
        if position[child] < position[node] and nodes.passed[child] > 0 and cost_of_passing_fewer(flow, child) == 0:
            return record_move(flow, child, NOBODY, NOBODY)
        phase.tried[node] += 1
    # A place's student gives up the seat, or moves to a place that is as cheap.
    while node < len(lists.capacity) and phase.tried[node] < nodes.load[node]:
        given_up = lists.twin[flow.members[lists.start[node] + phase.tried[node]]]
        student, current_cost = lists.owner[given_up], priced_cost(lists, flow, given_up)
        if current_cost == worth_to(flow, student, nodes.load[student] - 1):
            return record_move(flow, network.root, given_up, NOBODY)
        for pair in range(lists.start[student], nodes.end[student]):
            place = lists.other[pair]
            is_free_step = priced_cost(lists, flow, pair) == current_cost and position[place] < position[node]
            if is_free_step and lists.twin[pair] < nodes.end[place] and not flow.pairs.held[pair]:
                return record_move(flow, place, given_up, pair)
        phase.tried[node] += 1
    return NOBODY


@subroutine
def record_move(flow: Flow, target: int, given_up: int, taken: int) -> int:
    """Record which pairs change on the step to ``target``, and return ``target``."""
    flow.paths.given_up[target], flow.paths.taken[target] = given_up, taken
    return target
