"""A minimum-cost assignment that stays optimal through small changes, each of which can be taken back.

The *nodes* are the students, the places, the supervisors and one *root*, in that order. Students go to places by their
pairs. A place passes them on along its *link* to its parent, which is its supervisor or else the root, and a supervisor
passes them on to the root. Each seat of a student, and each seat along a link, has a *worth*, which is lost if it stays
empty. That is how the size, the spread, minimums and all that must be full come into the cost.

Every place and supervisor has a price, and two conditions always hold:

1. Each student has the pairs that are cheapest with their places' prices, as long as each is worth a seat.
2. Each link carries the seats that are worth the difference of the prices at its ends.

The assignment is optimal when, besides, every link carries just what comes into its node. ``phases.py`` first brings
that about, and ``paths.py`` restores it after a change. Until then the cost with the prices in it is a lower bound.
"""

from typing import Any, NamedTuple

import numpy as np

from tbls_core.compiled.compiler import subroutine
from tbls_core.compiled.pool import Pool, add, clear, empty_pool
from tbls_core.model.lists import NOBODY, Flags, Ints, Lists, nobody, zeros
from tbls_core.model.problem import Problem

UNLIMITED = 2**61

TALLY = np.dtype(
    [
        ("work", np.int64),  # about the number of list entries examined
        ("rise", np.int64),  # of the lower bound, since the last ``commit``
        ("visit", np.int64),  # numbers the searches for a path
        ("queued", np.int64),
        ("heaped", np.int64),
        ("shortest", np.int64),  # the length of the best path so far
        ("last", np.int64),  # the node at which that ends, or NOBODY
    ],
    align=True,
)


class Worths(NamedTuple):
    """By node. Its seat number k, from 0, is worth ``usual``, and ``extra`` more if k is under ``least``."""

    most: Ints  # how many seats it has
    least: Ints
    usual: Ints
    extra: Ints
    spread: int = 0  # each seat of a student is worth this much less than the one before


class Network(NamedTuple):
    """What no change alters."""

    root: int
    parent: Ints  # by node
    first_child: Ints  # supervisor k's places are children[first_child[k] : first_child[k + 1]]
    children: Ints
    most: Ints
    extra: Ints
    spread: int


class Nodes(NamedTuple):
    """What a change can alter, by node. The first three are given, and the others follow."""

    end: Ints  # a pair can be used if both of its entries come before their owners' ends
    least: Ints
    usual: Ints
    price: Ints
    load: Ints  # what comes in: an agent's pairs, or what a supervisor's places pass on
    passed: Ints  # what its link carries


class Pairs(NamedTuple):
    cost: Ints
    held: Flags


class Paths(NamedTuple):
    """Room for one run of Dijkstra's algorithm over the nodes that have a price."""

    visit: Ints  # by node: the search that last reached it
    distance: Ints
    came_from: Ints
    given_up: Ints  # the pair that a student leaves on the step to this node, or NOBODY
    taken: Ints  # the pair that the student takes. If both are NOBODY, the step is along a link
    queue: Ints  # the nodes whose distance is final, in order
    heap: Ints  # the other nodes that have been reached, the nearest on top
    heap_slot: Ints  # by node: where it is in the heap, or NOBODY


class Flow(NamedTuple):
    network: Network
    nodes: Nodes
    nodes_before: Nodes  # for those in ``touched``, as they were at the last ``commit``
    touched: Pool
    pairs: Pairs
    pairs_before: Pairs  # likewise, for those in ``changed``
    changed: Pool
    members: Ints  # the entries of an agent's pairs, from the start of its list on
    slot: Ints  # by entry: where it is among its owner's members
    paths: Paths
    tally: Any  # a TALLY record


def capacities_of(problem: Problem) -> Ints:
    """By node."""
    limits = problem.limits.capacity if problem.limits else zeros(0)
    return np.concatenate([problem.lists.capacity, limits, [0]], dtype=np.int64)


def parents_of(problem: Problem) -> Ints:
    """By node."""
    agents, root = len(problem.lists.capacity), len(capacities_of(problem)) - 1
    parent = np.full(root + 1, root, np.int32)
    parent[:agents] = np.where(problem.supervisor == NOBODY, root, agents + problem.supervisor)
    return parent


def new_flow(problem: Problem, cost: Ints, worths: Worths, end: Ints) -> Flow:
    """Nobody has a pair yet. ``end`` is by agent."""
    lists, parent = problem.lists, parents_of(problem)
    agents, nodes, root = len(lists.capacity), len(parent), len(parent) - 1
    most = np.where((parent == root) | (worths.most[parent] > 0), worths.most, 0).astype(np.int32)
    supervised = np.flatnonzero(parent != root)
    children = supervised[np.argsort(parent[supervised], kind="stable")].astype(np.int32)
    first_child = np.searchsorted(parent[children], np.arange(nodes + 1)).astype(np.int32)
    network = Network(root, parent, first_child, children, most, worths.extra.astype(np.int64), int(worths.spread))

    # Each price starts where the first seat of its link is just worth carrying.
    least = np.minimum(worths.least, most).astype(np.int32)
    price = -(worths.usual + np.where(least > 0, worths.extra, 0)).astype(np.int64)
    price[: lists.left_count] = price[root] = 0
    price[supervised] += price[parent[supervised]]
    ends = zeros(nodes)
    ends[:agents] = np.where(most[:agents] > 0, end, lists.start[:-1])
    now = Nodes(ends, least, worths.usual.astype(np.int64), price, zeros(nodes), zeros(nodes))
    pairs = Pairs(cost.astype(np.int64), np.zeros(lists.pair_count, bool))

    wide = np.zeros(nodes, np.int64)
    paths = Paths(wide, wide.copy(), *(nobody(nodes) for _ in range(6)))
    return Flow(
        network=network,
        nodes=now,
        nodes_before=Nodes(*map(np.copy, now)),
        touched=empty_pool(nodes),
        pairs=pairs,
        pairs_before=Pairs(pairs.cost.copy(), pairs.held.copy()),
        changed=empty_pool(lists.pair_count),
        members=zeros(len(lists.owner)),
        slot=zeros(len(lists.owner)),
        paths=paths,
        tally=np.zeros(1, TALLY)[0],
    )


def matching_in(flow: Flow) -> Ints:
    return np.flatnonzero(flow.pairs.held)


@subroutine
def worth(flow: Flow, node: int, seat: int) -> int:
    """Of a seat along a link."""
    return int(flow.nodes.usual[node] + (flow.network.extra[node] if seat < flow.nodes.least[node] else 0))


@subroutine
def worth_to(flow: Flow, student: int, seat: int) -> int:
    return int(worth(flow, student, seat) - flow.network.spread * seat)


@subroutine
def outlay(lists: Lists, flow: Flow, pair: int) -> int:
    """What a pair costs with its place's price."""
    return int(flow.pairs.cost[pair] + flow.nodes.price[lists.other[pair]])


@subroutine
def surplus(flow: Flow, node: int) -> int:
    """What comes into a place or a supervisor, less what it passes on."""
    return int(flow.nodes.load[node] - flow.nodes.passed[node])


@subroutine
def price_gap(flow: Flow, node: int) -> int:
    """What it costs to pass a seat on from this node."""
    return int(flow.nodes.price[flow.network.parent[node]] - flow.nodes.price[node])


@subroutine
def cost_of_passing_more(flow: Flow, node: int) -> int:
    return price_gap(flow, node) - worth(flow, node, flow.nodes.passed[node])


@subroutine
def cost_of_passing_fewer(flow: Flow, node: int) -> int:
    return worth(flow, node, flow.nodes.passed[node] - 1) - price_gap(flow, node)


@subroutine
def touch(flow: Flow, node: int) -> None:
    """To be called before anything about a node changes."""
    if flow.touched.slot[node] == NOBODY:
        add(flow.touched, node)
        now, before = flow.nodes, flow.nodes_before
        before.end[node], before.least[node], before.usual[node] = now.end[node], now.least[node], now.usual[node]
        before.price[node], before.load[node], before.passed[node] = now.price[node], now.load[node], now.passed[node]


@subroutine
def touch_pair(flow: Flow, pair: int) -> None:
    if flow.changed.slot[pair] == NOBODY:
        add(flow.changed, pair)
        flow.pairs_before.cost[pair], flow.pairs_before.held[pair] = flow.pairs.cost[pair], flow.pairs.held[pair]


@subroutine
def hold(lists: Lists, flow: Flow, pair: int) -> None:
    touch_pair(flow, pair)
    flow.pairs.held[pair] = True
    add_member(lists, flow, pair)
    add_member(lists, flow, lists.twin[pair])


@subroutine
def release(lists: Lists, flow: Flow, pair: int) -> None:
    touch_pair(flow, pair)
    flow.pairs.held[pair] = False
    remove_member(lists, flow, pair)
    remove_member(lists, flow, lists.twin[pair])


@subroutine
def add_member(lists: Lists, flow: Flow, entry: int) -> None:
    agent = lists.owner[entry]
    touch(flow, agent)
    flow.slot[entry] = lists.start[agent] + flow.nodes.load[agent]
    flow.members[flow.slot[entry]] = entry
    flow.nodes.load[agent] += 1


@subroutine
def remove_member(lists: Lists, flow: Flow, entry: int) -> None:
    agent = lists.owner[entry]
    touch(flow, agent)
    flow.nodes.load[agent] -= 1
    last = flow.members[lists.start[agent] + flow.nodes.load[agent]]
    flow.members[flow.slot[entry]], flow.slot[last] = last, flow.slot[entry]


@subroutine
def pass_on(flow: Flow, node: int, change: int) -> None:
    """Change what a link carries."""
    parent = flow.network.parent[node]
    touch(flow, node)
    flow.nodes.passed[node] += change
    if parent != flow.network.root:
        touch(flow, parent)
        flow.nodes.load[parent] += change


@subroutine
def set_worths(flow: Flow, node: int, least: int, usual: int, filled: int) -> None:
    """For a node of which so many seats are filled. The caller then restores condition 1 or 2."""
    now = flow.nodes
    touch(flow, node)
    more_short = max(least - filled, 0) - max(now.least[node] - filled, 0)
    flow.tally.rise += (usual - now.usual[node]) * (flow.network.most[node] - filled)
    flow.tally.rise += flow.network.extra[node] * more_short
    now.least[node], now.usual[node] = least, usual


@subroutine
def revise_link(flow: Flow, node: int, least: int, usual: int) -> None:
    """Give a link new worths, and restore condition 2."""
    now, most, passed = flow.nodes, flow.network.most[node], flow.nodes.passed[node]
    if least == now.least[node] and usual == now.usual[node]:
        return
    set_worths(flow, node, least, usual, passed)
    gap, extra = price_gap(flow, node), flow.network.extra[node]
    fewest = most if usual > gap else least if usual + extra > gap else 0
    at_most = most if usual >= gap else least if usual + extra >= gap else 0
    fitting = min(max(passed, fewest), at_most)
    flow.tally.rise += (gap - usual) * (fitting - passed) - extra * (min(fitting, least) - min(passed, least))
    pass_on(flow, node, fitting - passed)


@subroutine
def set_cost(flow: Flow, pair: int, cost: int) -> None:
    """The caller then revises the student."""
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
        asked = UNLIMITED if cheapest == NOBODY else outlay(lists, flow, cheapest)
        if load[student] < flow.network.most[student] and asked < worth_to(flow, student, load[student]):
            flow.tally.rise += asked - worth_to(flow, student, load[student])
            hold(lists, flow, cheapest)
            if dearest == NOBODY and flow.network.most[student] == 1:
                return
        elif dearest != NOBODY and outlay(lists, flow, dearest) > min(
            asked, worth_to(flow, student, load[student] - 1)
        ):
            give_up(lists, flow, dearest)
        else:
            return


@subroutine
def give_up(lists: Lists, flow: Flow, pair: int) -> None:
    student = lists.owner[pair]
    flow.tally.rise += worth_to(flow, student, flow.nodes.load[student] - 1) - outlay(lists, flow, pair)
    release(lists, flow, pair)


@subroutine
def cheapest_option(lists: Lists, flow: Flow, student: int) -> int:
    """Of equally cheap pairs that the student lacks, one whose place has room. NOBODY if there is none."""
    now, cheapest, least = flow.nodes, NOBODY, UNLIMITED
    for pair in range(lists.start[student], now.end[student]):
        place = lists.other[pair]
        if lists.twin[pair] < now.end[place] and not flow.pairs.held[pair]:
            doubled = 2 * outlay(lists, flow, pair) + (now.load[place] >= flow.network.most[place])
            if doubled < least:
                cheapest, least = pair, doubled
    flow.tally.work += 4 + now.end[student] - lists.start[student]
    return cheapest


@subroutine
def dearest_held(lists: Lists, flow: Flow, student: int) -> int:
    dearest, most = NOBODY, -UNLIMITED
    for slot in range(lists.start[student], lists.start[student] + flow.nodes.load[student]):
        pair = flow.members[slot]
        if outlay(lists, flow, pair) >= most:
            dearest, most = pair, outlay(lists, flow, pair)
    return dearest


@subroutine
def commit(flow: Flow) -> None:
    clear(flow.touched)
    clear(flow.changed)
    flow.tally.rise = 0


@subroutine
def roll_back(lists: Lists, flow: Flow) -> None:
    """Return to the last ``commit``."""
    now, before = flow.nodes, flow.nodes_before
    for slot in range(flow.changed.used[0]):
        pair = flow.changed.members[slot]
        flow.pairs.cost[pair] = flow.pairs_before.cost[pair]
        if flow.pairs_before.held[pair] and not flow.pairs.held[pair]:
            hold(lists, flow, pair)
        elif flow.pairs.held[pair] and not flow.pairs_before.held[pair]:
            release(lists, flow, pair)
    for slot in range(flow.touched.used[0]):
        node = flow.touched.members[slot]
        now.end[node], now.least[node], now.usual[node] = before.end[node], before.least[node], before.usual[node]
        now.price[node], now.load[node], now.passed[node] = before.price[node], before.load[node], before.passed[node]
    commit(flow)
