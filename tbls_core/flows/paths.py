"""Shortest augmenting paths, which make a ``Flow`` optimal again: forwards from a surplus, backwards from a lack.

Each path raises a lower bound on the total cost by its length. So a change that may cost only so much is given up as
soon as that is spent, and its searches never go further than that.
"""

from tbls_core.compiled.compiler import subroutine
from tbls_core.flows.flow import (
    Flow,
    cost_of_passing_fewer,
    cost_of_passing_more,
    hold,
    outlay,
    pass_on,
    release,
    surplus,
    touch,
    worth_to,
)
from tbls_core.flows.frontier import begin, is_nearer, next_node, reach
from tbls_core.model.lists import NOBODY, Lists

FORWARDS, BACKWARDS = 1, -1


@subroutine
def settle(lists: Lists, flow: Flow, allowance: int) -> bool:
    """Make the flow optimal, unless that would raise its cost by more than the allowance."""
    tally = flow.tally
    for direction in (FORWARDS, BACKWARDS):
        for slot in range(flow.touched.used[0]):
            node = flow.touched.members[slot]
            while node >= lists.left_count and direction * surplus(flow, node) > 0:
                if tally.rise > allowance:
                    return False
                tally.shortest, tally.last = (allowance - tally.rise) // abs(surplus(flow, node)) + 1, NOBODY
                find_path(lists, flow, node, direction)
                if tally.last == NOBODY:
                    return False
                reprice(flow, direction)
                follow_path(lists, flow, direction)
    return bool(tally.rise <= allowance)


@subroutine
def find_path(lists: Lists, flow: Flow, first: int, direction: int) -> None:
    """It ends at the root, or at a node that is out of balance the other way. The tally says where, if anywhere."""
    begin(flow, first)
    head, node = 0, first
    while node != NOBODY and flow.paths.distance[node] < flow.tally.shortest:
        along_links(flow, node, direction)
        if node < len(lists.capacity) and flow.paths.distance[node] < flow.tally.shortest:
            if direction == FORWARDS:
                out_of_place(lists, flow, node)
            else:
                into_place(lists, flow, node)
        head += 1
        node = next_node(flow, head)


@subroutine
def along_links(flow: Flow, node: int, direction: int) -> None:
    """Forwards, the node passes one more on, or a child passes it one fewer. Backwards it is the other way round."""
    network = flow.network
    step_by_link(flow, node, network.parent[node], node, direction, direction)
    for at in range(network.first_child[node], network.first_child[node + 1]):
        step_by_link(flow, node, network.children[at], network.children[at], -direction, direction)


@subroutine
def step_by_link(flow: Flow, node: int, target: int, link: int, change: int, direction: int) -> None:
    if 0 <= flow.nodes.passed[link] + change <= flow.network.most[link]:
        cost = cost_of_passing_more(flow, link) if change > 0 else cost_of_passing_fewer(flow, link)
        distance = flow.paths.distance[node] + cost
        if distance < flow.tally.shortest and is_nearer(flow, target, distance):
            step(flow, node, target, distance, NOBODY, NOBODY, direction)


@subroutine
def out_of_place(lists: Lists, flow: Flow, place: int) -> None:
    """One of its students moves to another place, or goes without."""
    now, tally, level = flow.nodes, flow.tally, flow.paths.distance[place]
    for slot in range(lists.start[place], lists.start[place] + now.load[place]):
        student, given_up = lists.other[flow.members[slot]], lists.twin[flow.members[slot]]
        base = level - flow.pairs.cost[given_up] - now.price[place]
        distance = base + worth_to(flow, student, now.load[student] - 1)
        if distance < tally.shortest:
            step(flow, place, flow.network.root, distance, given_up, NOBODY, FORWARDS)
        for pair in range(lists.start[student], now.end[student]):
            target, distance = lists.other[pair], base + outlay(lists, flow, pair)
            is_open = lists.twin[pair] < now.end[target] and not flow.pairs.held[pair]
            if distance < tally.shortest and is_open and is_nearer(flow, target, distance):
                step(flow, place, target, distance, given_up, pair, FORWARDS)
        tally.work += 2 + now.end[student] - lists.start[student]
        if tally.shortest == level:
            return


@subroutine
def into_place(lists: Lists, flow: Flow, place: int) -> None:
    """A student comes from another place, or takes it with an empty seat."""
    now, tally, level = flow.nodes, flow.tally, flow.paths.distance[place]
    tally.work += now.end[place] - lists.start[place]
    for entry in range(lists.start[place], now.end[place]):
        student, pair = lists.other[entry], lists.twin[entry]
        if pair >= now.end[student] or flow.pairs.held[pair]:
            continue
        base, load = level + flow.pairs.cost[pair] + now.price[place], now.load[student]
        if load < flow.network.most[student] and base - worth_to(flow, student, load) < tally.shortest:
            step(flow, place, flow.network.root, base - worth_to(flow, student, load), NOBODY, pair, BACKWARDS)
        for slot in range(lists.start[student], lists.start[student] + load):
            given_up = flow.members[slot]
            distance = base - outlay(lists, flow, given_up)
            if distance < tally.shortest and is_nearer(flow, lists.other[given_up], distance):
                step(flow, place, lists.other[given_up], distance, given_up, pair, BACKWARDS)
        if tally.shortest == level:
            return


@subroutine
def step(flow: Flow, node: int, target: int, distance: int, given_up: int, taken: int, direction: int) -> None:
    """Note a shorter way to the target. If a path can end there, it is the best so far."""
    paths = flow.paths
    paths.came_from[target], paths.given_up[target], paths.taken[target] = node, given_up, taken
    if target == flow.network.root or direction * surplus(flow, target) < 0:
        flow.tally.shortest, flow.tally.last = distance, target
        return
    reach(flow, target, distance, paths.distance[node])
    # Looking one step ahead often ends the search before the rest of this level is examined.
    change, root = direction, flow.network.root
    if flow.network.parent[target] == root and 0 <= flow.nodes.passed[target] + change <= flow.network.most[target]:
        distance += cost_of_passing_more(flow, target) if change > 0 else cost_of_passing_fewer(flow, target)
        if distance < flow.tally.shortest:
            paths.came_from[root], paths.given_up[root], paths.taken[root] = target, NOBODY, NOBODY
            flow.tally.shortest, flow.tally.last = distance, root


@subroutine
def reprice(flow: Flow, direction: int) -> None:
    """Shift the prices of the nodes nearer than the path's end, which makes every step of the path free."""
    for at in range(flow.tally.queued):
        node = flow.paths.queue[at]
        shift = direction * max(flow.tally.shortest - flow.paths.distance[node], 0)
        if shift != 0:
            touch(flow, node)
            flow.nodes.price[node] += shift
            flow.tally.rise += shift * surplus(flow, node)


@subroutine
def follow_path(lists: Lists, flow: Flow, direction: int) -> None:
    node = flow.tally.last
    while flow.paths.came_from[node] != NOBODY:
        take_step(lists, flow, node, direction)
        node = flow.paths.came_from[node]


@subroutine
def take_step(lists: Lists, flow: Flow, node: int, direction: int) -> None:
    """The one by which this node was reached."""
    earlier, given_up, taken = flow.paths.came_from[node], flow.paths.given_up[node], flow.paths.taken[node]
    if given_up != NOBODY:
        release(lists, flow, given_up)
    if taken != NOBODY:
        hold(lists, flow, taken)
    if given_up == NOBODY and taken == NOBODY:
        if flow.network.parent[earlier] == node:
            pass_on(flow, earlier, direction)
        else:
            pass_on(flow, node, -direction)
