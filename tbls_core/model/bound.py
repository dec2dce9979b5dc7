"""An upper bound on the size of a stable matching."""

import numpy as np

from tbls_core.model.lists import Lists


def maximum_matching_size(lists: Lists) -> int:
    """The size of a maximum matching that ignores stability, as a flow from the left side to the right."""
    # SciPy takes longer to import than most runs take, so only those who ask for the bound wait for it.
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    count, source = lists.pair_count, len(lists.capacity)
    sink = source + 1
    left, right = np.arange(lists.left_count), np.arange(lists.left_count, source)
    tails = np.concatenate([np.full(len(left), source), lists.owner[:count], right])
    heads = np.concatenate([left, lists.other[:count], np.full(len(right), sink)])
    room = np.concatenate([np.ones(len(left) + count, dtype=np.int32), lists.capacity[right]])
    network = csr_array((room, (tails.astype(np.int32), heads.astype(np.int32))), shape=(sink + 1, sink + 1))
    return int(maximum_flow(network, source, sink).flow_value)
