"""A minimum-cost assignment that is kept optimal through small changes, each of which can be taken back.

The *nodes* are the students, the places, the supervisors and one *root*, in that order. Students go to places by their
pairs. A place passes them on along its *link* to its parent, which is its supervisor or else the root, and a supervisor
passes them on to the root. Each seat of a student, and each seat along a link, has a *worth*, which is lost if it stays
empty. Worths are how the cost rewards a large matching, an even spread, met minimums, and filling what must be full.

Every place and supervisor has a price, and two conditions always hold:

1. Each student has the pairs that are cheapest with their places' prices, as long as each is worth a seat.
2. Each link carries the seats that are worth the difference of the prices at its ends.

A node's *surplus* is what comes into it, less what its link carries. The assignment is optimal when, besides the two
conditions, every surplus is zero. ``phases.py`` first brings that about, and ``paths.py`` restores it after a change.
Until then, the cost with the prices included is a lower bound on the optimal cost.

A change is kept by ``commit``, or taken back by ``roll_back``.
"""

from typing import Any, NamedTuple

import numpy as np

from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import Pool, add, clear, empty_pool
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, nobody, zeros
from tbls_core.model.problem import Problem

_INFINITY = 2**61  # more than any cost, and still safe to double in 64 bits
_STUDENT_OVERHEAD = 4  # the work of looking at a student, apart from its list

_TALLY = np.dtype(
    [
        # Roughly how many list entries have been examined. Runs are limited by this and not by a clock, so they repeat.
        ("work", np.int64),
        ("rise", np.int64),  # how far the lower bound has risen since the last ``commit``
        # The rest describe the current search for a shortest path.
        ("search", np.int64),  # its serial number
        ("queue_size", np.int64),
        ("heap_size", np.int64),
        ("path_length", np.int64),  # of the best path so far
        ("path_end", np.int64),  # the node at which that path ends, or NOBODY
    ],
    align=True,
)


class Worths(NamedTuple):
    """What each node's seats are worth. Seat number k, from 0, is worth ``usual``, plus ``extra`` if k < ``least``."""

    most: Ints  # by node: how many seats it has
    least: Ints  # by node: how many of them it should fill
    usual: Ints  # by node
    extra: Ints  # by node
    spread: int = 0  # each seat of a student is worth this much less than the one before


class Network(NamedTuple):
    """The part of a flow that never changes."""

    root: int
    parent: Ints  # by node
    first_child: Ints  # supervisor k's places are children[first_child[k] : first_child[k + 1]]
    children: Ints
    # These three are as in ``Worths``.
    most: Ints
    extra: Ints
    spread: int


class Nodes(NamedTuple):
    """The part of a flow that changes, by node. The caller sets the first three fields, and the flow the others."""

    end: Ints  # an entry of the node's list. A pair is usable if both of its entries come before their owners' ends
    least: Ints  # as in ``Worths``
    usual: Ints  # as in ``Worths``
    price: Ints
    load: Ints  # what comes in: an agent's pairs, or what a supervisor's places pass on
    passed: Ints  # what its link carries


class Pairs(NamedTuple):
    """The part of a flow that changes, by pair."""

    cost: Ints
    held: Flags  # whether the pair is in the assignment


class Paths(NamedTuple):
    """Scratch space for one run of Dijkstra's algorithm over the nodes that have a price."""

    reached_by: Ints  # by node: the number of the last search that reached it. Values from earlier searches are void
    distance: Ints  # by node
    came_from: Ints  # by node: the node before it on the path
    given_up: Ints  # by node: the pair that a student leaves on the step to it, or NOBODY
    taken: Ints  # by node: the pair that the student takes. If both are NOBODY, the step is along a link
    queue: Ints  # the nodes whose distance is final, in order
    heap: Ints  # the other nodes that have been reached, as a binary heap with the nearest on top
    heap_slot: Ints  # by node: where it is in the heap


class Flow(NamedTuple):
    """An assignment with its prices, and all that is needed to change it and to take the change back."""

    network: Network
    nodes: Nodes
    nodes_before: Nodes  # for the nodes in ``touched``: their values at the last ``commit``
    touched: Pool  # the nodes that have changed since the last ``commit``
    pairs: Pairs
    pairs_before: Pairs  # for the pairs in ``changed``: their values at the last ``commit``
    changed: Pool  # the pairs that have changed since the last ``commit``
    members: Ints  # the entries of the pairs that an agent holds are members[start[agent] : start[agent] + load[agent]]
    slot: Ints  # by entry of a held pair: where it is in ``members``
    paths: Paths
    tally: Any  # a _TALLY record


def capacities_of(problem: Problem) -> Ints:
    """By node: an agent's capacity or a supervisor's limit. The root's is 0."""
    limits = problem.limits.capacity if problem.limits else zeros(0)
    return np.concatenate([problem.lists.capacity, limits, [0]], dtype=np.int64)


def parents_of(problem: Problem) -> Ints:
    """By node: a place's supervisor, if it has one, and otherwise the root."""
    agents, root = len(problem.lists.capacity), len(capacities_of(problem)) - 1
    parent = np.full(root + 1, root, np.int32)
    parent[:agents] = np.where(problem.supervisor == NOBODY, root, agents + problem.supervisor)
    return parent


def new_flow(problem: Problem, cost: Ints, worths: Worths, end: Ints) -> Flow:
    """A flow in which nobody has a pair yet, for ``phases.seating`` to solve.

    ``cost`` is by pair. ``end`` is by agent: one past the last entry of its list that may be used.
    """
    lists = problem.lists
    network = _new_network(problem, worths)
    nodes = _new_nodes(lists, network, worths, end)
    node_count = len(network.parent)
    pairs = Pairs(cost.astype(np.int64), np.zeros(lists.pair_count, bool))
    paths = Paths(
        reached_by=np.zeros(node_count, np.int64),
        distance=np.zeros(node_count, np.int64),
        came_from=nobody(node_count),
        given_up=nobody(node_count),
        taken=nobody(node_count),
        queue=nobody(node_count),
        heap=nobody(node_count),
        heap_slot=nobody(node_count),
    )
    return Flow(
        network=network,
        nodes=nodes,
        nodes_before=Nodes(*map(np.copy, nodes)),
        touched=empty_pool(node_count),
        pairs=pairs,
        pairs_before=Pairs(pairs.cost.copy(), pairs.held.copy()),
        changed=empty_pool(lists.pair_count),
        members=zeros(len(lists.owner)),
        slot=zeros(len(lists.owner)),
        paths=paths,
        tally=np.zeros(1, _TALLY)[0],
    )


def _new_network(problem: Problem, worths: Worths) -> Network:
    parent = parents_of(problem)
    root = len(parent) - 1
    parent_has_seats = (parent == root) | (worths.most[parent] > 0)
    most = np.where(parent_has_seats, worths.most, 0).astype(np.int32)
    supervised = np.flatnonzero(parent != root)
    children = supervised[np.argsort(parent[supervised], kind="stable")].astype(np.int32)
    first_child = np.searchsorted(parent[children], np.arange(len(parent) + 1)).astype(np.int32)
    return Network(root, parent, first_child, children, most, worths.extra.astype(np.int64), int(worths.spread))


def _new_nodes(lists: Lists, network: Network, worths: Worths, end_by_agent: Ints) -> Nodes:
    agents, node_count = len(lists.capacity), len(network.parent)
    least = np.minimum(worths.least, network.most).astype(np.int32)
    # Each price starts where the first seat of its link is just worth carrying.
    price = -(worths.usual + np.where(least > 0, worths.extra, 0)).astype(np.int64)
    price[: lists.left_count] = price[network.root] = 0
    supervised = network.children
    price[supervised] += price[network.parent[supervised]]
    # An agent with no seats may use none of its list.
    end = zeros(node_count)
    end[:agents] = np.where(network.most[:agents] > 0, end_by_agent, lists.start[:-1])
    return Nodes(end, least, worths.usual.astype(np.int64), price, load=zeros(node_count), passed=zeros(node_count))


def matching_in(flow: Flow) -> Ints:
    """The pairs of the assignment, in ascending order."""
    return np.flatnonzero(flow.pairs.held)


@subroutine
def seat_worth(flow: Flow, node: int, seat: int) -> int:
    """The worth of a node's seat with this number, counted from 0. For a student, use ``worth_to``."""
    return int(flow.nodes.usual[node] + (flow.network.extra[node] if seat < flow.nodes.least[node] else 0))


@subroutine
def worth_to(flow: Flow, student: int, seat: int) -> int:
    """The worth of a student's seat with this number, counted from 0."""
    return int(seat_worth(flow, student, seat) - flow.network.spread * seat)


@subroutine
def priced_cost(lists: Lists, flow: Flow, pair: int) -> int:
    """The cost of a pair, plus the price of its place."""
    return int(flow.pairs.cost[pair] + flow.nodes.price[lists.other[pair]])


@subroutine
def surplus(flow: Flow, node: int) -> int:
    """What comes into a place or a supervisor, less what it passes on."""
    return int(flow.nodes.load[node] - flow.nodes.passed[node])


@subroutine
def price_gap(flow: Flow, node: int) -> int:
    """The price of a node's parent less its own: what the node pays to pass one student on."""
    return int(flow.nodes.price[flow.network.parent[node]] - flow.nodes.price[node])


@subroutine
def cost_of_passing_more(flow: Flow, node: int) -> int:
    """The net cost of sending one more student along the node's link. By condition 2 it is never negative."""
    return price_gap(flow, node) - seat_worth(flow, node, flow.nodes.passed[node])


@subroutine
def cost_of_passing_fewer(flow: Flow, node: int) -> int:
    """The net cost of sending one student fewer along the node's link. By condition 2 it is never negative."""
    return seat_worth(flow, node, flow.nodes.passed[node] - 1) - price_gap(flow, node)


@subroutine
def touch(flow: Flow, node: int) -> None:
    """Save a node's values for ``roll_back``. Call this before changing any of them."""
    if flow.touched.slot[node] == NOBODY:
        add(flow.touched, node)
        copy_node(flow.nodes, flow.nodes_before, node)


@subroutine
def copy_node(source: Nodes, target: Nodes, node: int) -> None:
    target.end[node] = source.end[node]
    target.least[node] = source.least[node]
    target.usual[node] = source.usual[node]
    target.price[node] = source.price[node]
    target.load[node] = source.load[node]
    target.passed[node] = source.passed[node]


@subroutine
def touch_pair(flow: Flow, pair: int) -> None:
    """Save a pair's values for ``roll_back``. Call this before changing either of them."""
    if flow.changed.slot[pair] == NOBODY:
        add(flow.changed, pair)
        flow.pairs_before.cost[pair] = flow.pairs.cost[pair]
        flow.pairs_before.held[pair] = flow.pairs.held[pair]


@subroutine
def hold(lists: Lists, flow: Flow, pair: int) -> None:
    """Add a pair to the assignment."""
    touch_pair(flow, pair)
    flow.pairs.held[pair] = True
    add_member(lists, flow, pair)
    add_member(lists, flow, lists.twin[pair])


@subroutine
def release(lists: Lists, flow: Flow, pair: int) -> None:
    """Remove a pair from the assignment."""
    touch_pair(flow, pair)
    flow.pairs.held[pair] = False
    remove_member(lists, flow, pair)
    remove_member(lists, flow, lists.twin[pair])


@subroutine
def add_member(lists: Lists, flow: Flow, entry: int) -> None:
    """Record at one end of a pair that it is held: add the entry to its owner's ``members`` and load."""
    agent = lists.owner[entry]
    touch(flow, agent)
    flow.slot[entry] = lists.start[agent] + flow.nodes.load[agent]
    flow.members[flow.slot[entry]] = entry
    flow.nodes.load[agent] += 1


@subroutine
def remove_member(lists: Lists, flow: Flow, entry: int) -> None:
    """Undo ``add_member``. The owner's last member moves into the gap."""
    agent = lists.owner[entry]
    touch(flow, agent)
    flow.nodes.load[agent] -= 1
    last_member = flow.members[lists.start[agent] + flow.nodes.load[agent]]
    gap = flow.slot[entry]
    flow.members[gap] = last_member
    flow.slot[last_member] = gap


@subroutine
def change_passed(flow: Flow, node: int, change: int) -> None:
    """Add ``change``, which may be negative, to what the node's link carries."""
    parent = flow.network.parent[node]
    touch(flow, node)
    flow.nodes.passed[node] += change
    if parent != flow.network.root:
        touch(flow, parent)
        flow.nodes.load[parent] += change


@subroutine
def set_worths(flow: Flow, node: int, least: int, usual: int, filled: int) -> None:
    """Give new worths to a node that has ``filled`` seats filled. The caller must then restore condition 1 or 2."""
    nodes = flow.nodes
    touch(flow, node)
    # Every empty seat loses its worth. So the bound rises by the change in ``usual`` for each empty seat, and by
    # ``extra`` for each further seat by which the node is short of ``least``.
    added_shortfall = max(least - filled, 0) - max(nodes.least[node] - filled, 0)
    flow.tally.rise += (usual - nodes.usual[node]) * (flow.network.most[node] - filled)
    flow.tally.rise += flow.network.extra[node] * added_shortfall
    nodes.least[node], nodes.usual[node] = least, usual


@subroutine
def revise_link(flow: Flow, node: int, least: int, usual: int) -> None:
    """Give a place or a supervisor new worths, and restore condition 2 by changing what its link carries."""
    nodes, passed = flow.nodes, flow.nodes.passed[node]
    if least == nodes.least[node] and usual == nodes.usual[node]:
        return
    set_worths(flow, node, least, usual, passed)
    gap, extra = price_gap(flow, node), flow.network.extra[node]
    # The link must carry the seats that are worth more than the gap, and may carry those that are worth just as much.
    must_carry = seats_worth_at_least(flow, node, gap + 1)
    may_carry = seats_worth_at_least(flow, node, gap)
    new_passed = min(max(passed, must_carry), may_carry)
    flow.tally.rise += (gap - usual) * (new_passed - passed) - extra * (min(new_passed, least) - min(passed, least))
    change_passed(flow, node, new_passed - passed)


@subroutine
def seats_worth_at_least(flow: Flow, node: int, amount: int) -> int:
    """How many seats along the node's link are worth this amount or more."""
    if flow.nodes.usual[node] >= amount:
        return int(flow.network.most[node])
    if flow.nodes.usual[node] + flow.network.extra[node] >= amount:
        return int(flow.nodes.least[node])
    return 0


@subroutine
def set_cost(flow: Flow, pair: int, cost: int) -> None:
    """Give a pair a new cost. The caller must then call ``revise_student`` for its student."""
    touch_pair(flow, pair)
    if flow.pairs.held[pair]:
        flow.tally.rise += cost - flow.pairs.cost[pair]
    flow.pairs.cost[pair] = cost


@subroutine
def is_usable(lists: Lists, flow: Flow, pair: int) -> bool:
    end = flow.nodes.end
    return bool(pair < end[lists.owner[pair]] and lists.twin[pair] < end[lists.other[pair]])


@subroutine
def revise_student(lists: Lists, flow: Flow, student: int) -> None:
    """Restore condition 1, after the student's options, costs or worths have changed."""
    first, load = lists.start[student], flow.nodes.load
    for slot in range(first + load[student] - 1, first - 1, -1):
        if not is_usable(lists, flow, flow.members[slot]):
            give_up(lists, flow, flow.members[slot])
    while True:
        cheapest, dearest = cheapest_option(lists, flow, student), dearest_held(lists, flow, student)
        lowest_cost = _INFINITY if cheapest == NOBODY else priced_cost(lists, flow, cheapest)
        if load[student] < flow.network.most[student] and lowest_cost < worth_to(flow, student, load[student]):
            flow.tally.rise += lowest_cost - worth_to(flow, student, load[student])
            hold(lists, flow, cheapest)
            if dearest == NOBODY and flow.network.most[student] == 1:
                return  # its only seat has its cheapest pair, so there is no need to look again
            continue
        if dearest == NOBODY:
            return
        most_worth_paying = min(lowest_cost, worth_to(flow, student, load[student] - 1))
        if priced_cost(lists, flow, dearest) <= most_worth_paying:
            return
        give_up(lists, flow, dearest)


@subroutine
def give_up(lists: Lists, flow: Flow, pair: int) -> None:
    """Release a pair, and add what its student loses by that to the lower bound."""
    student = lists.owner[pair]
    flow.tally.rise += worth_to(flow, student, flow.nodes.load[student] - 1) - priced_cost(lists, flow, pair)
    release(lists, flow, pair)


@subroutine
def cheapest_option(lists: Lists, flow: Flow, student: int) -> int:
    """The cheapest usable pair that the student does not hold, or NOBODY. Among equals, a place with room wins."""
    nodes = flow.nodes
    cheapest, lowest_score = NOBODY, _INFINITY
    for pair in range(lists.start[student], nodes.end[student]):
        place = lists.other[pair]
        if lists.twin[pair] < nodes.end[place] and not flow.pairs.held[pair]:
            # The cost is doubled, so that the penalty only decides between equal costs.
            penalty_if_full = 1 if nodes.load[place] >= flow.network.most[place] else 0
            score = 2 * priced_cost(lists, flow, pair) + penalty_if_full
            if score < lowest_score:
                cheapest, lowest_score = pair, score
    flow.tally.work += _STUDENT_OVERHEAD + nodes.end[student] - lists.start[student]
    return cheapest


@subroutine
def dearest_held(lists: Lists, flow: Flow, student: int) -> int:
    """The pair with the highest priced cost among those that the student holds, or NOBODY."""
    dearest, highest_cost = NOBODY, -_INFINITY
    for slot in range(lists.start[student], lists.start[student] + flow.nodes.load[student]):
        pair = flow.members[slot]
        cost = priced_cost(lists, flow, pair)
        if cost >= highest_cost:
            dearest, highest_cost = pair, cost
    return dearest


@subroutine
def commit(flow: Flow) -> None:
    """Keep the changes so far. ``roll_back`` will return to this state."""
    clear(flow.touched)
    clear(flow.changed)
    flow.tally.rise = 0


@subroutine
def roll_back(lists: Lists, flow: Flow) -> None:
    """Take back every change since the last ``commit``."""
    for slot in range(flow.changed.used[0]):
        pair = flow.changed.members[slot]
        flow.pairs.cost[pair] = flow.pairs_before.cost[pair]
        if flow.pairs_before.held[pair] and not flow.pairs.held[pair]:
            hold(lists, flow, pair)
        elif flow.pairs.held[pair] and not flow.pairs_before.held[pair]:
            release(lists, flow, pair)
    for slot in range(flow.touched.used[0]):
        copy_node(flow.nodes_before, flow.nodes, flow.touched.members[slot])
    commit(flow)
