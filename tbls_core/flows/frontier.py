"""The priority queue of Dijkstra's algorithm, for the searches of ``paths.py`` and ``phases.py``.

The *level* is the distance of the node that is being examined. Most steps cost nothing, and so reach a node at the same
level. Such a node goes straight to the end of a plain queue. Only the others go through a heap.
"""

from tbls_core.compiled.compiler import subroutine
from tbls_core.flows.flow import Flow
from tbls_core.model.lists import NOBODY

_NODE_OVERHEAD = 8  # the work of reaching a node or of taking it off the heap, counted in list entries


@subroutine
def begin_search(flow: Flow, node: int) -> None:
    """Start a new search from this node."""
    paths, tally = flow.paths, flow.tally
    tally.search += 1
    tally.queue_size, tally.heap_size = 1, 0
    paths.queue[0] = node
    paths.reached_by[node] = tally.search
    paths.distance[node] = 0
    paths.came_from[node] = NOBODY


@subroutine
def is_shorter_way(flow: Flow, node: int, distance: int) -> bool:
    """Whether the search has not reached the node yet, or only at a greater distance."""
    return bool(flow.paths.reached_by[node] != flow.tally.search or distance < flow.paths.distance[node])


@subroutine
def reach(flow: Flow, node: int, distance: int, level: int) -> None:
    """Record a shorter way to the node, and put the node in the queue or in its right place in the heap."""
    paths, tally = flow.paths, flow.tally
    is_new = paths.reached_by[node] != tally.search
    paths.reached_by[node] = tally.search
    paths.distance[node] = distance
    tally.work += _NODE_OVERHEAD
    if is_new and distance == level:
        paths.queue[tally.queue_size] = node
        tally.queue_size += 1
        return
    slot = tally.heap_size if is_new else paths.heap_slot[node]
    if is_new:
        tally.heap_size += 1
    while slot > 0:  # sift up
        slot_above = (slot - 1) >> 1
        if paths.distance[paths.heap[slot_above]] <= distance:
            break
        put_in_heap(flow, paths.heap[slot_above], slot)
        slot = slot_above
    put_in_heap(flow, node, slot)


@subroutine
def next_node(flow: Flow, head: int) -> int:
    """The node at position ``head`` of the queue, which is topped up from the heap. NOBODY if both have run out."""
    paths, tally = flow.paths, flow.tally
    if head == tally.queue_size:
        if tally.heap_size == 0:
            return NOBODY
        queue_heap_top(flow)
    return int(paths.queue[head])


@subroutine
def queue_level(flow: Flow, level: int) -> None:
    """Move all the nodes of this level from the heap to the queue, so that the level is examined breadth first."""
    paths, tally = flow.paths, flow.tally
    while tally.heap_size > 0 and paths.distance[paths.heap[0]] == level:
        queue_heap_top(flow)


@subroutine
def queue_heap_top(flow: Flow) -> None:
    """Move the nearest node from the heap to the end of the queue."""
    heap, distance, tally = flow.paths.heap, flow.paths.distance, flow.tally
    flow.paths.queue[tally.queue_size] = heap[0]
    tally.queue_size += 1
    tally.heap_size -= 1
    tally.work += _NODE_OVERHEAD
    size, slot = tally.heap_size, 0
    last_node = heap[size]
    while 2 * slot + 1 < size:  # sift the last node down from the top
        child = 2 * slot + 1
        if child + 1 < size and distance[heap[child + 1]] < distance[heap[child]]:
            child += 1
        if distance[heap[child]] >= distance[last_node]:
            break
        put_in_heap(flow, heap[child], slot)
        slot = child
    put_in_heap(flow, last_node, slot)


@subroutine
def put_in_heap(flow: Flow, node: int, slot: int) -> None:
    flow.paths.heap[slot] = node
    flow.paths.heap_slot[node] = slot
