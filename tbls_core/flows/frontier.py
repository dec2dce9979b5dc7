"""The queue of Dijkstra's algorithm, for the searches of ``paths.py`` and ``phases.py``."""

from tbls_core.compiled.compiler import subroutine
from tbls_core.flows.flow import Flow
from tbls_core.model.lists import NOBODY

_NODE_OVERHEAD = 8  # what visiting a node costs, in list entries


@subroutine
def begin(flow: Flow, node: int) -> None:
    """Start a search there."""
    paths, tally = flow.paths, flow.tally
    tally.visit += 1
    tally.queued, tally.heaped = 1, 0
    paths.queue[0], paths.visit[node], paths.distance[node], paths.came_from[node] = node, tally.visit, 0, NOBODY


@subroutine
def is_nearer(flow: Flow, node: int, distance: int) -> bool:
    return bool(flow.paths.visit[node] != flow.tally.visit or distance < flow.paths.distance[node])


@subroutine
def reach(flow: Flow, node: int, distance: int, level: int) -> None:
    """A node no further than the one being examined, at ``level``, needs no heap. Most are such."""
    paths, tally = flow.paths, flow.tally
    is_new = paths.visit[node] != tally.visit
    paths.visit[node], paths.distance[node] = tally.visit, distance
    tally.work += _NODE_OVERHEAD
    if is_new and distance == level:
        paths.queue[tally.queued] = node
        tally.queued += 1
        return
    at = tally.heaped if is_new else paths.heap_slot[node]
    if is_new:
        tally.heaped += 1
    while at > 0 and paths.distance[paths.heap[(at - 1) >> 1]] > distance:
        paths.heap[at] = paths.heap[(at - 1) >> 1]
        paths.heap_slot[paths.heap[at]], at = at, (at - 1) >> 1
    paths.heap[at], paths.heap_slot[node] = node, at


@subroutine
def next_node(flow: Flow, head: int) -> int:
    """The node at this position of the queue, which is topped up from the heap; or NOBODY."""
    paths, tally = flow.paths, flow.tally
    if head == tally.queued:
        if tally.heaped == 0:
            return NOBODY
        paths.queue[head] = paths.heap[0]
        tally.queued += 1
        drop_nearest(flow)
    return int(paths.queue[head])


@subroutine
def queue_all_at(flow: Flow, level: int) -> None:
    """So that the nodes of one level are examined breadth first, from all the ways into it."""
    paths, tally = flow.paths, flow.tally
    while tally.heaped > 0 and paths.distance[paths.heap[0]] == level:
        paths.queue[tally.queued] = paths.heap[0]
        tally.queued += 1
        drop_nearest(flow)


@subroutine
def drop_nearest(flow: Flow) -> None:
    heap, distance = flow.paths.heap, flow.paths.distance
    flow.tally.heaped -= 1
    flow.tally.work += _NODE_OVERHEAD
    size, at = flow.tally.heaped, 0
    node = heap[size]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and distance[heap[child + 1]] < distance[heap[child]]:
            child += 1
        if distance[heap[child]] >= distance[node]:
            break
        heap[at] = heap[child]
        flow.paths.heap_slot[heap[at]], at = at, child
    heap[at], flow.paths.heap_slot[node] = node, at
