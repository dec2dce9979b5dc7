"""An upper bound on the size of a stable matching."""

import numpy as np

from tbls_core.model.lists import NOBODY, Lists
from tbls_core.model.rules import Limits


def maximum_matching_size(lists: Lists, limits: Limits | None = None) -> int:
    """The size of a maximum matching that ignores stability, as a flow from the left side to the right."""
    # SciPy takes longer to import than most runs take, so only those who ask for the bound wait for it.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    pair_count, agent_count = lists.pair_count, len(lists.capacity)
    students, places = np.arange(lists.left_count), np.arange(lists.left_count, agent_count)
    supervisor_of = limits.of[places] if limits else np.full(len(places), NOBODY)
    supervisor_limits = limits.capacity if limits else np.zeros(0, np.int32)

    # The nodes are the agents, the source, the sink, and then the supervisors.
    source, sink, first_supervisor = agent_count, agent_count + 1, agent_count + 2
    node_count = first_supervisor + len(supervisor_limits)
    supervisors = np.arange(first_supervisor, node_count)
    after_the_place = np.where(supervisor_of == NOBODY, sink, first_supervisor + supervisor_of)
    arcs = (  # from, to, capacity
        (np.full(len(students), source), students, lists.capacity[students]),
        (lists.owner[:pair_count], lists.other[:pair_count], np.ones(pair_count, np.int32)),
        (places, after_the_place, lists.capacity[places]),
        (supervisors, np.full(len(supervisors), sink), supervisor_limits),
    )
    tails, heads, capacities = (np.concatenate(column, dtype=np.int32) for column in zip(*arcs, strict=True))
    network = csr_array((capacities, (tails, heads)), shape=(node_count, node_count))
    return int(maximum_flow(network, source, sink).flow_value)
