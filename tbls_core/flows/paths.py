"""Making a ``Flow`` optimal again after a change, by shortest augmenting paths.

A path goes *forwards* from a node with a positive surplus, and moves a student out of it. It goes *backwards* from a
node with a negative surplus, and moves a student in.

Each path raises the lower bound on the total cost by its length. So a change that is allowed to cost only so much is
given up as soon as that much is spent, and no search looks further than what is left.
"""

from tbls_core.compiled.compiler import subroutine
from tbls_core.flows.flow import (
    Flow,
    change_passed,
    cost_of_passing_fewer,
    cost_of_passing_more,
    hold,
    priced_cost,
    release,
    surplus,
    touch,
    worth_to,
)
from tbls_core.flows.frontier import begin_search, is_shorter_way, next_node, reach
from tbls_core.model.lists import NOBODY, Lists

FORWARDS, BACKWARDS = 1, -1  # the sign of the surplus that a path starts from

_STUDENT_OVERHEAD = 2  # the work of looking at a student, apart from its list


@subroutine
def settle(lists: Lists, flow: Flow, allowance: int) -> bool:
    """Make the flow optimal, unless that would raise its cost by more than ``allowance``. Returns whether it did.

    After False the flow is left half way, and the caller must roll it back.
    """
    tally = flow.tally
    for direction in (FORWARDS, BACKWARDS):
        for slot in range(flow.touched.used[0]):
            node = flow.touched.members[slot]
            while node >= lists.left_count and direction * surplus(flow, node) > 0:
                if tally.rise > allowance:
                    return False
                # Each unit of the surplus needs a path at least as long as this one, so only shorter ones are of use.
                tally.path_length = (allowance - tally.rise) // abs(surplus(flow, node)) + 1
                tally.path_end = NOBODY
                find_path(lists, flow, node, direction)
                if tally.path_end == NOBODY:
                    return False
                reprice(flow, direction)
                follow_path(lists, flow, direction)
    return bool(tally.rise <= allowance)


@subroutine
def find_path(lists: Lists, flow: Flow, first: int, direction: int) -> None:
    """Search for a path from ``first`` that is shorter than ``tally.path_length``, and leave the shortest in the tally.

    A path ends at the root, or at a node whose surplus has the opposite sign.
    """
    begin_search(flow, first)
    head, node = 0, first
    while node != NOBODY and flow.paths.distance[node] < flow.tally.path_length:
        try_links(flow, node, direction)
        is_a_place = node < len(lists.capacity)
        if is_a_place and flow.paths.distance[node] < flow.tally.path_length:
            if direction == FORWARDS:
                try_moves_out_of(lists, flow, node)
            else:
                try_moves_into(lists, flow, node)
        head += 1
        node = next_node(flow, head)


@subroutine
def try_links(flow: Flow, node: int, direction: int) -> None:
    """Try the steps from a node to its parent and to its children.

    Forwards, the node passes one more student on, or a child passes it one fewer. Backwards it is the other way round.
    """
    network = flow.network
    try_link(flow, node, network.parent[node], node, direction, direction)
    for position in range(network.first_child[node], network.first_child[node + 1]):
        child = network.children[position]
        try_link(flow, node, child, child, -direction, direction)


@subroutine
def try_link(flow: Flow, node: int, target: int, link: int, change: int, direction: int) -> None:
    """Try the step to ``target`` that adds ``change``, 1 or -1, to what the link of the node ``link`` carries."""
    if 0 <= flow.nodes.passed[link] + change <= flow.network.most[link]:
        cost = cost_of_passing_more(flow, link) if change > 0 else cost_of_passing_fewer(flow, link)
        distance = flow.paths.distance[node] + cost
        if distance < flow.tally.path_length and is_shorter_way(flow, target, distance):
            record_step(flow, node, target, distance, NOBODY, NOBODY, direction)


@subroutine
def try_moves_out_of(lists: Lists, flow: Flow, place: int) -> None:
    """Try the forward steps from a place: one of its students moves to another place, or gives up the seat."""
    nodes, tally, level = flow.nodes, flow.tally, flow.paths.distance[place]
    for slot in range(lists.start[place], lists.start[place] + nodes.load[place]):
        student, given_up = lists.other[flow.members[slot]], lists.twin[flow.members[slot]]
        base_distance = level - flow.pairs.cost[given_up] - nodes.price[place]
        distance = base_distance + worth_to(flow, student, nodes.load[student] - 1)
        if distance < tally.path_length:
            record_step(flow, place, flow.network.root, distance, given_up, NOBODY, FORWARDS)
        for pair in range(lists.start[student], nodes.end[student]):
            target, distance = lists.other[pair], base_distance + priced_cost(lists, flow, pair)
            is_available = lists.twin[pair] < nodes.end[target] and not flow.pairs.held[pair]
            if distance < tally.path_length and is_available and is_shorter_way(flow, target, distance):
                record_step(flow, place, target, distance, given_up, pair, FORWARDS)
        tally.work += _STUDENT_OVERHEAD + nodes.end[student] - lists.start[student]
        if tally.path_length == level:
            return  # no path can be shorter


@subroutine
def try_moves_into(lists: Lists, flow: Flow, place: int) -> None:
    """Try the backward steps from a place: a student comes from another place, or fills an empty seat of its own."""
    nodes, tally, level = flow.nodes, flow.tally, flow.paths.distance[place]
    tally.work += nodes.end[place] - lists.start[place]
    for entry in range(lists.start[place], nodes.end[place]):
        student, pair = lists.other[entry], lists.twin[entry]
        if pair >= nodes.end[student] or flow.pairs.held[pair]:
            continue
        base_distance, load = level + flow.pairs.cost[pair] + nodes.price[place], nodes.load[student]
        if load < flow.network.most[student]:
            distance = base_distance - worth_to(flow, student, load)
            if distance < tally.path_length:
                record_step(flow, place, flow.network.root, distance, NOBODY, pair, BACKWARDS)
        for slot in range(lists.start[student], lists.start[student] + load):
            given_up = flow.members[slot]
            distance = base_distance - priced_cost(lists, flow, given_up)
            if distance < tally.path_length and is_shorter_way(flow, lists.other[given_up], distance):
                record_step(flow, place, lists.other[given_up], distance, given_up, pair, BACKWARDS)
        if tally.path_length == level:
            return  # no path can be shorter


@subroutine
def record_step(flow: Flow, node: int, target: int, distance: int, given_up: int, taken: int, direction: int) -> None:
    """Record a shorter way to ``target``. If a path can end there, that path is the best so far."""
    paths = flow.paths
    paths.came_from[target] = node
    paths.given_up[target], paths.taken[target] = given_up, taken
    if target == flow.network.root or direction * surplus(flow, target) < 0:
        flow.tally.path_length, flow.tally.path_end = distance, target
        return
    reach(flow, target, distance, paths.distance[node])
    # Looking one step ahead, to the root, often ends the search before the rest of this level is examined.
    change, root = direction, flow.network.root
    if flow.network.parent[target] == root and 0 <= flow.nodes.passed[target] + change <= flow.network.most[target]:
        distance += cost_of_passing_more(flow, target) if change > 0 else cost_of_passing_fewer(flow, target)
        if distance < flow.tally.path_length:
            paths.came_from[root] = target
            paths.given_up[root], paths.taken[root] = NOBODY, NOBODY
            flow.tally.path_length, flow.tally.path_end = distance, root


@subroutine
def reprice(flow: Flow, direction: int) -> None:
    """Shift the prices of the nodes nearer than the path's end, so that every step of the path costs nothing."""
    for position in range(flow.tally.queue_size):
        node = flow.paths.queue[position]
        shift = direction * max(flow.tally.path_length - flow.paths.distance[node], 0)
        if shift != 0:
            touch(flow, node)
            flow.nodes.price[node] += shift
            flow.tally.rise += shift * surplus(flow, node)


@subroutine
def follow_path(lists: Lists, flow: Flow, direction: int) -> None:
    """Make every move of the path that ends at ``tally.path_end``, from its end back to its start."""
    node = flow.tally.path_end
    while flow.paths.came_from[node] != NOBODY:
        apply_step(lists, flow, node, direction)
        node = flow.paths.came_from[node]


@subroutine
def apply_step(lists: Lists, flow: Flow, node: int, direction: int) -> None:
    """Make the move by which the search reached this node."""
    earlier = flow.paths.came_from[node]
    given_up, taken = flow.paths.given_up[node], flow.paths.taken[node]
    if given_up != NOBODY:
        release(lists, flow, given_up)
    if taken != NOBODY:
        hold(lists, flow, taken)
    if given_up == NOBODY and taken == NOBODY:
        if flow.network.parent[earlier] == node:
            change_passed(flow, earlier, direction)
        else:
            change_passed(flow, node, -direction)
