"""An upper bound on the size of a stable matching."""

import numpy as np

from tbls_core.model.lists import NOBODY, Lists
from tbls_core.model.rules import Limits


def maximum_matching_size(lists: Lists, limits: Limits | None = None) -> int:
    """The size of a maximum matching that ignores stability, as a flow from the left side to the right."""
    # SciPy takes longer to import than most runs take, so only those who ask for the bound wait for it.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    count, source = lists.pair_count, len(lists.capacity)
    sink = source + 1
    left, right = np.arange(lists.left_count), np.arange(lists.left_count, source)
    # The supervisors come after the sink.
    of, most = (limits.of[right], limits.capacity) if limits else (np.full(len(right), NOBODY), right[:0])
    tails = np.concatenate([np.full(len(left), source), lists.owner[:count], right, sink + 1 + np.arange(len(most))])
    heads = np.concatenate([left, lists.other[:count], sink + 1 + of, np.full(len(most), sink)])
    room = np.concatenate([lists.capacity[left], np.ones(count, np.int32), lists.capacity[right], most], dtype=np.int32)
    nodes = sink + 1 + len(most)
    network = csr_array((room, (tails.astype(np.int32), heads.astype(np.int32))), shape=(nodes, nodes))
    return int(maximum_flow(network, source, sink).flow_value)
